"""Shaded pictures and plots."""
