"""The volume inside a scan, straight from its loose points and without the loft."""

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.offsets.model import Offsets

# Stems, posts and transoms face fore and aft, and their points pull a slice's breadth inward.
END_FACES = 0.005  # of the volume


def is_scan(offsets: Offsets) -> bool:
    """Whether the stations are slices of loose points, each as thick as they are far apart."""
    spread = sum(np.ptp([point.x for point in s.points]) for s in offsets.stations if s.points)
    return bool(spread > 0.6 * (offsets.stations[-1].x - offsets.stations[0].x))


def scan_sums(offsets: Offsets, waterline: float) -> Floats:
    """Volume, moment about x = 0, and uncertainty.

    Points lie thicker where the skin is flatter, which makes a thick slice look too lean.
    The uncertainty is therefore what changes when the slices are made twice as thick.
    """
    points = np.array([(p.x, p.y, p.z) for s in offsets.stations for p in s.points], dtype=float)
    count = max(2, round(np.sqrt(len(points)) / 4))
    thin, thick = (_sliced(points, n, waterline, offsets.planking) for n in (2 * count, count))
    return np.asarray(thin + np.array([0, 0, abs(thin[0] - thick[0]) + END_FACES * thin[0]]))


def _sliced(points: Floats, count: int, waterline: float, planking: float) -> Floats:
    """Volume, moment and uncertainty of (n, 3) points, by the midpoint rule on slices."""
    edges, width = np.linspace(points[:, 0].min(), points[:, 0].max(), count + 1, retstep=True)
    slices = np.searchsorted(edges[1:-1], points[:, 0])
    order = np.lexsort((points[:, 2], slices))
    used, starts = np.unique(slices[order], return_index=True)
    found = [
        _section(part, waterline, planking) for part in np.split(points[order, 1:], starts[1:])
    ]
    x = edges[:-1] + width / 2
    areas, uncertainties = (np.interp(x, x[used], column) for column in np.array(found).T)
    return np.asarray(width * np.array([areas.sum(), areas @ x, uncertainties.sum()]))


def _section(points: Floats, waterline: float, planking: float) -> tuple[float, float]:
    """Area and uncertainty, going straight from point to point upward: the zigzag averages out.

    `points` is (n, 2): y and z, in order of z.
    """
    y, z = points.T
    wet = z < waterline
    if not wet.any():
        return 0.0, 0.0
    y, z = np.append(y[wet], np.interp(waterline, z, y)), np.append(z[wet], waterline)
    shell = 2 * planking * np.hypot(y.max(), waterline - z[0])
    scatter = np.linalg.norm(np.diff(y) * np.diff(z))
    return float(2 * np.trapezoid(y, z) + shell), float(scatter + shell / 2)
