"""Boats whose true shape is known, tabulated in the ways that people do it, lofted and scored."""
