"""Line off the planking: where each seam runs on the skin.

Seams are set down from the sheer, at fixed shares of a girth. That girth is a fair curve that
bridges the hull's own, so where the rabbet sweeps up a stem or sternpost the lower seams do not
follow it, but run out on it.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d

from loftsman.builders.planks.settings import PlankSettings
from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.core.errors import InputError
from loftsman.geometry.closing import has_flat_bottom
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch, subdivide

ALONG, AROUND = 240, 120
NARROWEST = 0.6  # of its greatest width: a plank tapers no more than this, but runs out instead
USUAL_STRAKES, MOST_STRAKES = 14, 200


@dataclass(frozen=True, eq=False)
class Belt:
    """The planking of one patch of the skin, sampled at `u`.

    `girths` is (u, v): the girth down from the upper edge. `seams` is (seam, u): that girth at
    each seam from the top down, the first and last being the patch's edges.
    """

    patch: Patch
    u: Floats
    v: Floats
    girths: Floats
    seams: Floats

    def v_at(self, girth: Floats) -> Floats:
        """The v at which each u has this girth; the lower edge where it has less."""
        rows = zip(girth, self.girths[:, ::-1], strict=True)
        return np.array([np.interp(wanted, row, self.v[::-1]) for wanted, row in rows])


def line_off(hull: Hull, settings: PlankSettings) -> tuple[Floats, ...]:
    """Each seam between two planks, as points on the outer skin. Each is (n, 3)."""
    seams = []
    for belt in belts(hull, settings):
        for girth in belt.seams[1:-1]:
            on_skin = girth <= belt.girths[:, 0] + 1e-9 * hull.length
            points = belt.patch.at(belt.u, belt.v_at(girth))
            seams += [points[run] for run in index_runs(on_skin)]
    return tuple(seams)


def index_runs(flags: Bools) -> list[Ints]:
    """The indices of each run of two or more that are set."""
    indices = np.flatnonzero(flags)
    return [
        run for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1) if len(run) > 1
    ]


def belts(hull: Hull, settings: PlankSettings) -> list[Belt]:
    """From the keel up. Each chine is a seam, so the strakes are shared out between them."""
    u = subdivide(hull.strakes[0].u_breaks, 1 + ALONG // len(hull.strakes[0].u_breaks))
    u = np.union1d(u, np.linspace(0, 1, ALONG // 2 + 1)).round(12)
    u, v = np.unique(u), np.linspace(0, 1, AROUND + 1)
    real = [_girths(strake, u, v)[:, 0] for strake in hull.strakes]
    # A chine, or the edge of a flat bottom that does not climb a stem, is fair to start with.
    run, _, rise = np.abs(np.diff(hull.rabbet(u), axis=0)).T
    fair_rabbet = has_flat_bottom(hull) and (rise < run).all()
    bridged = [real[0] if fair_rabbet else _bridged(u, real[0]), *real[1:]]
    found = []
    for patch, girth, fair, shares in zip(
        hull.strakes, real, bridged, _shares([b.max() for b in bridged], settings), strict=True
    ):
        # Samples are added where seams run out, so that those planks end exactly there.
        spare = girth - shares[1:-1, None] * fair
        seam, at = np.nonzero(spare[:, 1:] * spare[:, :-1] < 0)
        ends = u[at] + np.diff(u)[at] * spare[seam, at] / (spare[seam, at] - spare[seam, at + 1])
        sites = np.union1d(u, ends)
        girths = _girths(patch, sites, v)
        seams = np.outer(shares, np.interp(sites, u, fair))
        landing = np.searchsorted(sites, ends)
        seams[seam + 1, landing] = girths[landing, 0]
        seams[-1] = np.inf
        found.append(Belt(patch, sites, v, girths, seams))
    return found


def _girths(patch: Patch, u: Floats, v: Floats) -> Floats:
    """The girth down from the upper edge: shape (u, v)."""
    steps = np.linalg.norm(np.diff(patch.grid(u, v[::-1]), axis=1), axis=-1)
    return np.asarray(np.cumsum(np.insert(steps, 0, 0, axis=1), axis=1)[:, ::-1])


def _bridged(u: Floats, girth: Floats) -> Floats:
    """A fair curve that is nowhere less than the girth, and has no hollow.

    It is the girth's upper convex hull, smoothed by a Gaussian filter.
    """
    floored = np.maximum(girth, NARROWEST * girth.max()) / girth.max()
    corners = np.vstack([np.column_stack([u, floored]), [[0, -1], [1, -1]]])
    roof = shapely.get_coordinates(shapely.MultiPoint(corners).convex_hull)
    roof = np.unique(roof[roof[:, 1] > 0], axis=0)
    even = np.linspace(0, 1, 401)
    padded = np.pad(np.interp(even, *roof.T), 200, mode="reflect", reflect_type="odd")
    fair = np.interp(u, even, gaussian_filter1d(padded, 24)[200:-200])
    return np.asarray(fair * (girth / fair).max())


def _shares(girths: list[float], settings: PlankSettings) -> list[Floats]:
    """For each belt, the share of its girth at which each seam lies, from 0 to 1."""
    extra = [0.0] * (len(girths) - 1) + [settings.sheer_strake - 1]
    if settings.width is not None:
        widest = [max(1 + more, 1) for more in extra]
        counts = [
            max(ceil(g * w / settings.width - more - 1e-9), 1)
            for g, w, more in zip(girths, widest, extra, strict=True)
        ]
    else:
        wanted = settings.strakes or (USUAL_STRAKES if len(girths) < 3 else len(girths))
        if wanted < len(girths):
            raise InputError(f"planks.strakes: her chines need at least {len(girths)} strakes.")
        counts = [1] * len(girths)
        for _ in range(wanted - len(girths)):
            counts[int(np.argmax(np.divide(girths, np.add(counts, extra))))] += 1
    if sum(counts) > MOST_STRAKES:
        raise InputError(
            f"planks.width would make {sum(counts)} strakes, and the most is {MOST_STRAKES}."
        )
    widths = [
        np.array([0, 1 + more, *[1] * (count - 1)])
        for count, more in zip(counts, extra, strict=True)
    ]
    return [np.cumsum(each) / each.sum() for each in widths]
