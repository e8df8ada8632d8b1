"""The proof that each fastening can be put in, and has something to hold."""

from collections.abc import Iterator

import numpy as np
from manifold3d import Manifold

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.joining import Fastening
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.meshes.contact import are_near
from loftsman.geometry.meshes.tools import Rod

COVER = 0.9  # diameters from its axis, at which there must be material all round
CLEAR = 0.47  # diameters from its axis, within which there must be none
ROUND = np.linspace(0, 2 * np.pi, 12, endpoint=False) + 0.1


def check_holes(solids: Solids) -> Check:
    faults = (fault for each in solids.assembly.fastenings for fault in _faults(solids, each))
    return counted("holes that are blocked, or break out", faults)


def _faults(solids: Solids, fastening: Fastening) -> Iterator[str]:
    rod = fastening.hole()
    within = rod.manifold()
    for name in solids.named("boat"):
        body = solids.wholes[name]
        blocked = are_near(body, within) and any(
            spans(body, rod, share * CLEAR * fastening.diameter)[0].any() for share in (0.1, 0.6, 1)
        )
        if blocked:
            yield f"{name} is not drilled for {fastening.name}{solids.keys(name)}"
    for name in dict.fromkeys(fastening.through):
        if not spans(solids.wholes[name], rod, COVER * fastening.diameter)[0].all():
            yield f"{fastening.name} has too little of {name} round it{solids.keys(name)}"


def spans(body: Manifold, rod: Rod, radius: float) -> tuple[Floats, Floats]:
    """For lines beside a rod's axis, all round it: the length of each that is in a solid, and how
    far along the rod each first enters it and last leaves. Shapes (n,) and (n, 2), NaN for none.
    """
    lengths, limits = np.zeros(len(ROUND)), np.full((len(ROUND), 2), np.nan)
    first, second, along = rod.axes
    # From well outside, so that every crossing has its fellow.
    far = 2 * float(np.abs(body.bounding_box()).max() + np.abs(rod.start).max())
    for number, angle in enumerate(ROUND):
        start = rod.start + radius * (np.cos(angle) * first + np.sin(angle) * second)
        hits = body.ray_cast(start - far * along, start + far * along)
        places = np.clip([(np.array(hit.position) - start) @ along for hit in hits], 0, rod.length)
        runs = places[: len(places) // 2 * 2].reshape(-1, 2)
        if len(runs := runs[runs[:, 1] - runs[:, 0] > 1e-3 * rod.radius]):
            lengths[number], limits[number] = np.ptp(runs, axis=1).sum(), (runs.min(), runs.max())
    return lengths, limits
