"""Coordinates in which a strake is a height field: no part of a section hides another."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from loftsman.core.arrays import Floats, as_complex

DEGREE = 4  # of the polynomials that stand for the edges, so that no corner of one creases the skin
GLANCING = np.radians(66)  # from square: a skin seen more aslant than this needs a nearer eye
EYE = 0.8  # of a section's chord: how far behind that a near eye stands

SHORTEST = 1e-3  # of her length: a shorter chord shows no direction
NARROWEST = 0.3  # of its greatest width: a strake that comes to a point is charted as if this wide


@dataclass(frozen=True)
class View:
    """A parallel view of the sections. `angle` is their mean slope. Points are (..., 3)."""

    angle: float

    @property
    def up(self) -> Floats:
        return np.array([0.0, np.cos(self.angle), np.sin(self.angle)])

    @property
    def out(self) -> Floats:
        return np.array([0.0, np.sin(self.angle), -np.cos(self.angle)])

    def girth(self, points: Floats) -> Floats:
        return np.asarray(points @ self.up)

    def height(self, points: Floats) -> Floats:
        return np.asarray(points @ self.out)

    def outward(self, points: Floats) -> Floats:
        """The direction in which height grows and girth stays, at each point."""
        return np.broadcast_to(self.out, points.shape)


@dataclass(frozen=True)
class NearView(View):
    """A view from an eye just inboard of each section, which sees round deep tumblehome.

    The eye's girth and height in the parallel view are polynomials in x.
    """

    eye: tuple[Polynomial, Polynomial]

    def _from_eye(self, points: Floats) -> tuple[Floats, Floats]:
        x = points[..., 0]
        return points @ self.up - self.eye[0](x), points @ self.out - self.eye[1](x)

    def girth(self, points: Floats) -> Floats:
        return np.asarray(np.arctan2(*self._from_eye(points)))

    def height(self, points: Floats) -> Floats:
        return np.asarray(np.hypot(*self._from_eye(points)))

    def outward(self, points: Floats) -> Floats:
        bearing = self.girth(points)[..., None]
        return np.asarray(np.sin(bearing) * self.up + np.cos(bearing) * self.out)


@dataclass(frozen=True)
class Chart:
    """Coordinates in which the bilge and other features run roughly straight along the boat."""

    view: View
    top: Polynomial
    width: Polynomial
    widest: float
    taper: float = 1.0  # how far features crowd together as the strake narrows
    stretch: float = 0.0  # how much faster things change at the ends

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        """From 0 at the upper edge to about 1 at the lower, and from -0.5 to 0.5 along."""
        x = points[..., 0]
        width = np.hypot(self.width(x) / self.widest, NARROWEST) ** self.taper * self.widest
        middle = 2 * x - 1
        along = (middle + self.stretch * middle**3) / (2 + self.stretch)
        return along, (self.top(x) - self.view.girth(points)) / width


def choose_view(sections: list[Floats], lower: Floats, upper: Floats) -> View:
    """The view that sees some `sections`, each (n, 3) from the bottom up, most squarely.

    `lower` and `upper` are points of the strake's edges, in pairs at one x.
    """
    thinned = [_turned_on(section[:: 1 + len(section) // 40]) for section in sections]
    steps = np.concatenate([np.diff(section, axis=0) for section in thinned])[:, 1:] @ [1, 1j]
    middles = np.concatenate([(section[1:] + section[:-1]) / 2 for section in thinned])
    clear = np.abs(steps) > SHORTEST
    slopes, middles = np.angle(steps[clear] * 1j**-0.9) + 0.45 * np.pi, middles[clear]
    flattest, steepest = np.quantile(slopes if len(slopes) else [np.pi / 4], [0.04, 0.96])
    flattest = max(flattest - np.radians(20), 0.0)  # a floor is flatter than its first chord
    degrees = 5 * np.round(np.degrees(flattest + steepest) / 10)  # so that rounding cannot sway it
    parallel = View(float(np.radians(np.clip(degrees, 25, 80))))
    if steepest - parallel.angle < GLANCING:
        return parallel

    chords = (upper - lower)[:, 1:] @ [1, 1j]
    square = View(float(np.angle(chords.sum())))
    behind = EYE * np.hypot(np.abs(chords), NARROWEST * np.abs(chords).max())
    centres, x = (upper + lower) / 2, upper[:, 0]
    eye = (square.girth(centres), square.height(centres) - behind)
    near = NearView(
        square.angle, (Polynomial.fit(x, eye[0], DEGREE), Polynomial.fit(x, eye[1], DEGREE))
    )
    aslant = np.quantile(np.abs(slopes - near.angle - near.girth(middles)), 0.96)
    return near if aslant < steepest - parallel.angle else parallel


def _turned_on(section: Floats) -> Floats:
    """With a last short chord along its tangent, which tumblehome takes past the chord before."""
    chords = np.diff(as_complex(section[-3:, 1:]))
    if len(chords) < 2 or np.abs(chords).min() < SHORTEST or chords[1].real >= 0:
        return section
    turn = np.angle(chords[1] / chords[0]) * abs(chords[1]) / np.abs(chords).sum()
    step = 2 * SHORTEST * chords[1] / abs(chords[1]) * np.exp(1j * turn)
    return np.vstack([section, section[-1] + [0, step.real, step.imag]])


def chart_of(view: View, lower: Floats, upper: Floats) -> Chart:
    x, top = upper[:, 0], view.girth(upper)
    width = top - view.girth(lower)
    fits = Polynomial.fit(x, top, DEGREE), Polynomial.fit(x, width, DEGREE)
    return Chart(view, *fits, float(np.abs(width).max()))
