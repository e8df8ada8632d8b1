"""Flat parts, nested on sheets and written for a laser, a router or a printer."""
