"""Loft a fair hull from a table of offsets, and cut from it what a builder needs."""
