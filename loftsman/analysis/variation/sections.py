"""Find the shift of sections that gives a hull a volume, a centre, or a curve of areas.

The shift is a polynomial that is nothing at the ends of the waterline and of the hull, so she
keeps both lengths and her greatest section, and stays as fair as she was.

This is Lackenby's method (On the systematic geometrical variation of ship forms, 1950) with
Legendre polynomials for the shift. Their weights are found by sequential least-squares programming
(SLSQP: Kraft, 1988).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from loftsman.analysis.upright.hydrostatics import Hydrostatics, at_waterline
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError, LoftsmanError
from loftsman.geometry.hull import Hull
from loftsman.geometry.shifting import shift_sections

CROWDING = 0.6  # sections may close up, or spread, by this share of their spacing
PLUMB = 0.03  # of the waterline: a shorter overhang moves with the waterline's end
TOLERANCE = 2e-5
MOST_ROUNDS = 8

# Skene, Elements of Yacht Design (1904), table VI: areas at each tenth of the waterline from
# forward, as shares of the greatest, for four prismatic coefficients.
WAVE_CP = (0.507, 0.519, 0.530, 0.557)
WAVE_FORE = (0.0, 0.080, 0.285, 0.560, 0.808, 0.972)
WAVE_AFT = (
    (0.978, 0.800, 0.447, 0.138, 0.0),
    (0.983, 0.823, 0.507, 0.167, 0.0),
    (0.983, 0.850, 0.557, 0.200, 0.0),
    (0.988, 0.900, 0.677, 0.296, 0.0),
)


def wave_form(cp: float) -> Callable[[Floats], Floats]:
    """Skene's curve of areas, by share of the waterline from forward."""
    aft = [np.interp(cp, WAVE_CP, column) for column in np.transpose(WAVE_AFT)]
    curve = CubicSpline(np.linspace(0, 1, 11), [*WAVE_FORE, *aft])
    return lambda shares: np.asarray(np.maximum(curve(np.clip(shares, 0, 1)), 0))


@dataclass(frozen=True, eq=False)
class _ShiftModel:
    """The curve of areas under a shift. Places are shares of the waterline from forward.

    `modes` and `slopes` are (place, mode) at `places`; `crowds` are the slopes all along her.
    """

    places: Floats
    areas: Floats
    modes: Floats
    slopes: Floats
    crowds: Floats

    def figures(self, weights: Floats) -> Floats:
        """Cp and LCB. For weights of shape (mode,)."""
        strips = self.areas * (1 + self.slopes @ weights) * np.gradient(self.places)
        return np.array(
            [strips.sum(), strips @ (self.places + self.modes @ weights) / strips.sum()]
        )

    def best(self, cost: Callable[[Floats], float], wanted: Floats) -> Floats | None:
        """The weights of least cost that give the figures wanted; NaN is any figure.

        `wanted` is Cp and LCB, of shape (2,).
        """
        given = np.isfinite(wanted)
        limits = np.vstack([self.crowds, -self.crowds])
        rules = [{"type": "ineq", "fun": lambda w: CROWDING - limits @ w, "jac": lambda _: -limits}]
        if given.any():
            rules.append({"type": "eq", "fun": lambda w: (self.figures(w) - wanted)[given]})
        found = minimize(
            cost, np.zeros(self.modes.shape[1]), constraints=rules, method="SLSQP", tol=1e-12
        )
        met = np.abs(self.figures(found.x) - wanted)[given].max(initial=0) < TOLERANCE / 10
        return np.asarray(found.x) if met and (limits @ found.x).max() < CROWDING + 1e-6 else None


def with_sections_shifted(
    hull: Hull, section: str, cp: float | None, lcb: float | None, wave: bool = False
) -> Hull:
    """The hull with this Cp and LCB, as near her own curve of areas or Skene's as may be.

    What is not given stays as it is, but for the LCB of a wave form. `section` is for errors.
    """
    level = hull.waterline or 0.0
    now = first = at_waterline(hull, level, 1.0)
    wanted = np.array([cp or first.cp, lcb or (np.nan if wave else _figures(first)[1])])
    if wave and not WAVE_CP[0] <= wanted[0] <= WAVE_CP[-1]:
        raise InputError(
            f"{section}.cp: Skene's wave forms run from {WAVE_CP[0]} to {WAVE_CP[-1]}, "
            f"and {wanted[0]:.3f} is outside that. Give one within it."
        )
    modes = _modes(hull, first, 7 if wave else 4)
    model = _model(first, modes, hull)
    bends = np.array([mode.deriv(2)(model.places) for mode in modes]).T
    target = wave_form(wanted[0])

    def cost(weights: Floats) -> float:
        unfair = float(np.mean((bends @ weights) ** 2))
        if not wave:
            return unfair
        misses = model.areas - target(model.places + model.modes @ weights)
        return 1e3 * float(np.mean(misses**2)) + 0.02 * unfair

    # The model is a little out, so each round allows for what the real hull last came to.
    weights, varied = np.zeros(len(modes)), hull
    ends = first.waterline_forward, first.waterline_aft
    length = ends[1] - ends[0]
    for turn in range(MOST_ROUNDS):
        real = np.array([first.cp * now.volume / first.volume, _figures(now)[1]])
        if (turn or not wave) and np.nanmax(np.abs(real - wanted)) < TOLERANCE:
            return varied
        error = real - model.figures(weights)
        found = model.best(cost, wanted - error)
        if found is None:
            raise _out_of_reach(model, section, wanted, error)
        weights = found
        move = sum((w * mode for w, mode in zip(weights, modes, strict=True)), Polynomial([0]))
        varied = shift_sections(hull, Polynomial((move * length).coef, ends, (0, 1)))
        now = at_waterline(varied, level, 1.0)
    raise LoftsmanError(f"[{section}]: her sections could not be shifted to those figures.")


def _figures(afloat: Hydrostatics) -> tuple[float, float]:
    return afloat.cp, afloat.along_waterline(afloat.lcb)


def _extent(hull: Hull, afloat: Hydrostatics) -> list[float]:
    return sorted(afloat.along_waterline(x) for x in hull.bounds[:, 0].tolist())


def _modes(hull: Hull, afloat: Hydrostatics, count: int) -> list[Polynomial]:
    ends = [end for end in _extent(hull, afloat) if not -PLUMB < end < 1 + PLUMB]
    still = Polynomial.fromroots([0.0, 1.0, *ends])
    still = still / abs(still(0.5)) / 10
    return [still * Legendre.basis(n, (0, 1)).convert(kind=Polynomial) for n in range(count)]


def _model(afloat: Hydrostatics, modes: list[Polynomial], hull: Hull) -> _ShiftModel:
    curve = afloat.area_curve
    shares = np.array([afloat.along_waterline(x) for x in curve.x])
    order = np.argsort(shares)
    places = np.linspace(shares.min(), shares.max(), 401)
    places = (places[1:] + places[:-1]) / 2
    areas = np.interp(places, shares[order], np.array(curve.areas)[order] / curve.greatest)
    start, stop = _extent(hull, afloat)
    slopes, crowds = (
        np.array([m.deriv()(at) for m in modes]).T for at in (places, np.linspace(start, stop, 61))
    )
    return _ShiftModel(places, areas, np.array([mode(places) for mode in modes]).T, slopes, crowds)


def _out_of_reach(model: _ShiftModel, section: str, wanted: Floats, error: Floats) -> InputError:
    def reach(index: int, held: Floats) -> str | None:
        least = model.best(lambda w: model.figures(w)[index], held)
        most = model.best(lambda w: -model.figures(w)[index], held)
        found = [model.figures(w)[index] + error[index] for w in (least, most) if w is not None]
        return f"{found[0] + 5e-4:.3f} to {found[1] - 5e-4:.3f}" if len(found) == 2 else None

    cp, lcb = wanted
    if np.isfinite(lcb) and (span := reach(0, np.array([np.nan, lcb]) - error)):
        return InputError(
            f"{section}.cp: shifting her sections cannot give {cp:.3f} with the LCB at {lcb:.3f}. "
            f"There it reaches from {span}."
        )
    anything = np.full(2, np.nan)
    return InputError(
        f"{section}.lcb: shifting her sections cannot give {lcb:.3f} with a Cp of {cp:.3f}. "
        f"It reaches an LCB from {reach(1, anything)}, and a Cp from {reach(0, anything)}."
    )
