"""Hydrostatics of a hull floating level, integrated over her own surface."""
