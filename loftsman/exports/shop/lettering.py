"""Words as single strokes, which any cutter can scribe. The face is Hershey's simplex Roman."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from anyascii import anyascii
from HersheyFonts import HersheyFonts
from shapely import Polygon

from loftsman.core.arrays import Floats
from loftsman.exports.formats.drawing import printable

# In the font's own units, in which y runs down.
_CAPITAL, _MIDDLE = 21.0, -1.5
_DEPTH = 1.7  # of a line with its tails, to the height of a capital
_FRACTION = re.compile("[\u00bc-\u00be\u2150-\u215e]")


@dataclass(frozen=True)
class Lettering:
    """A line of text centred on `at`. `height` is a capital's, and `angle` is in radians."""

    text: str
    at: tuple[float, float]
    height: float
    angle: float = 0.0

    @property
    def strokes(self) -> list[Floats]:
        """Polylines of shape (n, 2)."""
        to_place = self.height * rotation_matrix(self.angle).T
        return [stroke @ to_place + self.at for stroke in _set_line(self.text)[0]]

    @property
    def box(self) -> Polygon:
        return Polygon(text_corners(self.text, self.height, self.angle) + self.at)


def rotation_matrix(angle: float) -> Floats:
    """The matrix that turns a column vector anticlockwise: exactly so, for quarter turns.

    Shape (2, 2).
    """
    cosine, sine = (
        0.0 if abs(ratio) < 1e-12 else ratio for ratio in (np.cos(angle), np.sin(angle))
    )
    return np.array([[cosine, -sine], [sine, cosine]])


def text_corners(text: str, height: float, angle: float) -> Floats:
    """The corners of the space that a line needs, about its centre: shape (4, 2)."""
    half = height * np.array([_set_line(text)[1], _DEPTH]) / 2
    return np.asarray(half * [[-1, -1], [1, -1], [1, 1], [-1, 1]] @ rotation_matrix(angle).T)


@lru_cache(maxsize=4096)
def _set_line(text: str) -> tuple[list[Floats], float]:
    """A line's strokes about its centre, and its width, with capitals one unit high."""
    glyphs, strokes, pen = _glyphs(), [], 0.0
    # The font has ASCII alone. The space keeps "1½" from reading as eleven halves.
    spaced = _FRACTION.sub(r" \g<0>", printable(text))
    for letter in " ".join(anyascii(spaced).split()):
        outlines, width = glyphs.get(letter, glyphs["?"])
        strokes += [outline + np.array([pen, 0]) for outline in outlines]
        pen += width
    return [stroke - (pen / 2, 0) for stroke in strokes], pen


@cache
def _glyphs() -> dict[str, tuple[list[Floats], float]]:
    font = HersheyFonts()
    font.load_default_font("futural")
    return {
        letter: (
            [
                np.subtract(stroke, (glyph.left_offset, _MIDDLE)) / (_CAPITAL, -_CAPITAL)
                for stroke in glyph.strokes
                if len(stroke) > 1
            ],
            glyph.char_width / _CAPITAL,
        )
        for letter, glyph in font.all_glyphs.items()
    }
