"""The pens of a lines plan. Each family of lines keeps its colour in every view."""

from loftsman.exports.formats.drawing import Layer

GRID = Layer("GRID", "#a9b0b8", 0.13)
AXES = Layer("AXES", "#30343a", 0.25)
SECTIONS = Layer("SECTIONS", "#14181f", 0.3)
WATERLINES = Layer("WATERLINES", "#2a6fb0", 0.25)
LOAD_WATERLINE = Layer("LWL", "#0b3f91", 0.55)
BUTTOCKS = Layer("BUTTOCKS", "#2e7d4f", 0.25)
DIAGONALS = Layer("DIAGONALS", "#a8641c", 0.25)
DIAGONAL_GRID = Layer("DIAGONAL-GRID", "#c9985f", 0.15)
OUTLINE = Layer("OUTLINE", "#000000", 0.5)
SHEER = Layer("SHEER", "#000000", 0.5)
CHINES = Layer("CHINES", "#000000", 0.35)
RABBET = Layer("RABBET", "#000000", 0.25)
DECK = Layer("DECK", "#000000", 0.25, (3.0, 1.2))
LEAD_LINE = Layer("LEAD-LINE", "#7b2d8e", 0.5)
OFFSETS = Layer("OFFSETS", "#5a1f1f", 0.13)
SUSPECTS = Layer("SUSPECTS", "#d81e1e", 0.3)
LEADERS = Layer("LEADERS", "#6b7280", 0.1)
LETTERING = Layer("LETTERING", "#14181f", 0.18)
BORDER = Layer("BORDER", "#000000", 0.6)
