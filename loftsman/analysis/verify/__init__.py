"""Checks of the hull against her table, and of the written files against the hull."""
