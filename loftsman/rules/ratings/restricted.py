"""The 36-inch Restricted class: whatever fits the box."""

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from loftsman.core.arrays import Floats
from loftsman.rules.ratings.certificate import READING, Certificate, limit, term
from loftsman.rules.ratings.tape import InTank

TITLE = "36-inch Restricted"
BOX = {"Length overall": 36.0, "Beam": 9.0, "Depth": 11.0}
MOST_WEIGHT = 12.0
WIDEST_STEM = 0.1  # of her beam. The rule bars bow transoms, but does not say what one is.


def rate(afloat: InTank) -> Certificate:
    model, box = afloat.model, np.array([*BOX.values()])
    fore, aft = model.hull.bare.bounds[:, 0]
    _, half_beam, highest = model.hull.bounds[1]
    sizes = np.array([aft - fore, 2 * half_beam, highest - model.lowest])
    terms, notes, how = [term("LWL", afloat.lwl)], [], ""
    if (sizes > box + READING).any():
        # A rudder may stand out beyond her length.
        points = np.clip(model.whole.vertices, [fore, -np.inf, -np.inf], [aft, np.inf, np.inf])
        slewed = slewed_sizes(points, box)
        if (slewed <= box + READING).all():
            terms += [term(name, size) for name, size in zip(BOX, sizes.tolist(), strict=True)]
            sizes, how = slewed, ", slewed"
            notes.append("She fits the box only when slewed in it, which the rule allows.")
        else:
            notes.append("No way was found to slew her into the box.")
    limits = [
        *(
            limit(name + how, size, most=most)
            for (name, most), size in zip(BOX.items(), sizes.tolist(), strict=True)
        ),
        limit("Weight", afloat.weight, "mass", most=MOST_WEIGHT),
        limit("Width of the bow", model.bow_width, most=WIDEST_STEM * model.beam),
    ]
    notes.append("Bow transoms are barred. A bow wider than a tenth of her beam is taken for one.")
    return Certificate(
        TITLE,
        tuple(terms),
        tuple(limits),
        barred=("Centreboards are prohibited.",) if model.has("centreboard") else (),
        notes=tuple(notes),
    )


def slewed_sizes(points: Floats, box: Floats) -> Floats:
    """Her length, breadth and depth in the box's axes, when turned to fit it best.

    `points` is (n, 3) and `box` (3,). The turn is found by the simplex method of Nelder and Mead
    (1965), from several starts.
    """
    outside = points[ConvexHull(points).vertices].T

    def sizes(angles: Floats) -> Floats:
        turn = Rotation.from_euler("xyz", angles, degrees=True).as_matrix()
        return np.asarray(np.ptp(turn @ outside, axis=1))

    def overflow(angles: Floats) -> float:
        return float((sizes(angles) - box).max())

    # She is symmetrical, so heeling her one way tries both.
    starts = [np.array([heel, 0.0, 0.0]) for heel in range(0, 91, 15)]
    steps = np.vstack([np.zeros(3), np.diag([7.0, 3.0, 3.0])])
    options = {"xatol": 0.01, "fatol": READING / 10}
    tries = [
        minimize(
            overflow, s, method="Nelder-Mead", options=options | {"initial_simplex": s + steps}
        )
        for s in starts
    ]
    return sizes(min(tries, key=lambda found: found.fun).x)
