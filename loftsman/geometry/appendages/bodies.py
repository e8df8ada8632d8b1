"""The closed shape of a blade or a bulb, with its nose at low x."""

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import clamped_knots, greville, interpolate_patch

# The four-digit NACA thickness, in powers of the square root of the chord (NACA Report 460).
_FOIL = np.polynomial.Polynomial([0, 0.2969, -0.1260, 0, -0.3516, 0, 0.2843, 0, -0.1015])
_ROOTS = clamped_knots(np.linspace(0, 1, 11))
_STRAIGHT = clamped_knots(np.array([0.0, 1.0]))


def blade(tip: Floats, top: Floats, foil: float | None, thickness: float) -> Hull:
    """`tip` and `top` are (leading x, chord, z). It is a `foil` that thick, or else a plate."""
    knots = _STRAIGHT if foil is None else _ROOTS
    u, v = greville(knots)[:, None], greville(_STRAIGHT)
    leading, chord, z = (tip + v[:, None] * (top - tip)).T
    if foil is None:
        x, y = leading + u * chord, np.full((len(u), len(v)), thickness / 2)
    else:
        x, y = leading + u**2 * chord, 5 * foil * _FOIL(u) * chord
    return close_hull(
        [interpolate_patch("skin", knots, _STRAIGHT, np.stack([x, y, z + 0 * x], axis=-1))]
    )


def bulb(length: float, diameter: float) -> Hull:
    """The same foil spun about the x axis, its tail rounded off to a point."""
    u_knots, v_knots = (
        clamped_knots(np.append(np.linspace(0, 0.95, 12), [0.98, 1])),
        clamped_knots(np.linspace(0, 1, 13)),
    )
    u, turn = greville(u_knots)[:, None], np.pi * greville(v_knots)
    radius = 5 * diameter * (_FOIL(u) - _FOIL(1.0) * u**40)
    x = length * u**2 + 0 * turn
    points = np.stack([x, radius * np.sin(turn), -radius * np.cos(turn)], axis=-1)
    points[:, [0, -1], 1] = points[[0, -1], :, 1:] = 0.0
    patch = interpolate_patch("skin", u_knots, v_knots, points)
    for end in (0, -1):
        patch.poles[end] = points[end]
    return close_hull([patch])
