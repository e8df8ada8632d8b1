"""A sail plan, as the rules measure it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import dist

import numpy as np
from scipy.optimize import brentq
from shapely import Polygon

from loftsman.analysis.heeled.sails import Sail
from loftsman.core.arrays import Floats
from loftsman.rules.ratings.tape import UnmeasurableError

FORE_TRIANGLE_SHARE = 0.85


@dataclass(frozen=True)
class Rigging:
    """Inches. `rig`, `fore_triangle` and `boom` are heights above the deck, along the mast."""

    rig: float
    fore_triangle: float
    base: float
    boom: float
    roach: float


@dataclass(frozen=True)
class Canvas:
    """Square inches: by the I.Y.R.U.'s method, and as the Marblehead rule takes it.

    `rigging` is known only where there is a sail plan.
    """

    rated: float
    actual: float
    rigging: Rigging | None = None


def measure_sails(sails: Sequence[Sail], deck_at: Callable[[float], float]) -> Canvas:
    """The sails are in inches with the bow towards low x. A luff stands for its mast."""
    masted = [each for each in sails if each.kind != "headsail"]
    headsails = [each for each in sails if each.kind == "headsail"]
    if not masted:
        raise UnmeasurableError("[sails] has no sail on a mast to measure. Give rating.sail_area.")
    foremast = min(masted, key=lambda each: each.corners[0][0])
    height = base = 0.0
    if headsails:
        height, base = _fore_triangle(
            min(headsails, key=lambda s: s.corners[0][0]), foremast, deck_at
        )
    # A mainsail's roach is free, so long as its battens are within the limits.
    mains = sum(Polygon(each.corners).area for each in masted)
    rigging = Rigging(
        rig=max(_height(each, deck_at) for each in masted),
        fore_triangle=height,
        base=base,
        boom=max(dist(_on_deck(each, deck_at), each.corners[0]) for each in masted),
        roach=max(each.roach for each in sails),
    )
    rated = mains + FORE_TRIANGLE_SHARE * height * base / 2
    return Canvas(rated, mains + sum(each.area for each in headsails), rigging)


def _luff(sail: Sail) -> tuple[Floats, Floats]:
    """Its tack, and a unit vector up it."""
    tack, head = np.array(sail.corners[:2])
    return tack, (head - tack) / np.linalg.norm(head - tack)


def _on_deck(sail: Sail, deck_at: Callable[[float], float]) -> Floats:
    """Where the line of its luff meets the deck."""
    tack, up = _luff(sail)

    def clearance(along: float) -> float:
        x, z = (tack + along * up).tolist()
        return float(z - deck_at(x))

    reach = 2 * (abs(clearance(0.0)) + dist(*sail.corners[:2])) / float(up[1])
    return np.asarray(tack + brentq(clearance, -reach, reach, xtol=1e-6) * up)


def _height(sail: Sail, deck_at: Callable[[float], float]) -> float:
    return float(((np.array(sail.corners) - _on_deck(sail, deck_at)) @ _luff(sail)[1]).max())


def _fore_triangle(
    headsail: Sail, mainsail: Sail, deck_at: Callable[[float], float]
) -> tuple[float, float]:
    """I and J: from the foot of the mast to where the stay meets it, and meets the deck."""
    foot, stem = _on_deck(mainsail, deck_at), _on_deck(headsail, deck_at)
    (mast_x, mast_z), (stay_x, stay_z) = _luff(mainsail)[1], _luff(headsail)[1]
    closing = stay_x * mast_z - stay_z * mast_x
    run, rise = foot - stem
    if closing <= 0 or run <= 0:
        raise UnmeasurableError(
            f"The luff of {headsail.name} does not lead up to the mast from ahead of it, so there "
            "is no fore-triangle to measure. Move its head (sails.headsails), or give "
            "rating.sail_area."
        )
    return float((run * stay_z - rise * stay_x) / closing), float(run)
