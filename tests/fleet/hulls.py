"""A seeded boat, as a fine grid of points on her true surface. Nothing here uses Loftsman.

x runs aft from the stemhead, in metres. A grid is (along, round, 3), from the keel to the sheer.
"""

from dataclasses import dataclass

import numpy as np

SECTIONS = ("round", "vee", "flat", "many-chined", "fading-chined", "tumblehome", "long keel")
BOWS = ("plumb", "raked", "knuckled", "spoon", "pram")
STERNS = ("transom", "raked transom", "double-ended")
ALONG, ROUND = 321, 120


@dataclass(frozen=True, eq=False)
class TrueBoat:
    """`seams` are the grid's columns that are chines, each with the x from which it is sharp.

    `keel` is the (x, z) of a keel's lower edge, from its toe to its heel, where a plumb post ends
    it. It is as thick as the grid's first column is wide.
    """

    section: str
    bow: str
    stern: str
    grid: np.ndarray
    seams: dict
    keel: np.ndarray | None
    transom_rake: float

    @property
    def length(self):
        return float(np.ptp(self.grid[..., 0]))

    @property
    def kind(self):
        return f"{self.section}, {self.bow}, {self.stern}"

    def section_at(self, x):
        """The half section's columns in the grid, and its (y, z). A stem's foot has column -1."""
        columns, points = [], []
        for column, line in enumerate(self.grid.swapaxes(0, 1)):
            if line[0, 0] - 1e-9 <= x <= line[-1, 0] + 1e-9:
                columns.append(column)
                points.append([np.interp(x, line[:, 0], line[:, axis]) for axis in (1, 2)])
        if 1 < len(columns) <= ROUND:
            stem = self.grid[0, ::-1] if x < self.length / 2 else self.grid[-1]
            columns.insert(0, -1)
            points.insert(0, [np.interp(x, stem[:, 0], stem[:, axis]) for axis in (1, 2)])
        return np.array(columns), np.array(points)

    def keel_at(self, x):
        """The height of the keel's bottom, or None beyond its ends."""
        if self.keel is None or not self.keel[0, 0] < x <= self.keel[-1, 0] + 1e-9:
            return None
        return float(np.interp(x, *self.keel.T))

    def surfaces(self):
        """Grids that cover all of one side of her but the deck."""
        grids, rims = [self.grid], [self.grid[0], self.grid[-1], self.grid[:, 0]]
        if self.keel is not None:
            x, z = self.keel.T
            rabbet = self.grid[:, 0]
            y, top = (np.interp(x, rabbet[:, 0], rabbet[:, axis]) for axis in (1, 2))
            side = np.linspace(np.c_[x, y, z], np.c_[x, y, top], 12, axis=1)
            grids.append(side)
            ahead, abaft = rabbet[rabbet[:, 0] <= x[0]], rabbet[rabbet[:, 0] >= x[-1]]
            rims[2:] = [ahead, side[:, 0], side[-1], abaft]
        return grids + [np.linspace(rim * [1, 0, 1], rim, 12, axis=1) for rim in rims]


def draw_boat(rng, stations):
    """A heel is put on one of her `stations`, as a designer would put a station on her heel."""
    section = rng.choice(SECTIONS, p=[0.24, 0.13, 0.12, 0.15, 0.11, 0.1, 0.15])
    is_round = section in ("round", "tumblehome", "long keel")
    bows = BOWS if is_round else ("plumb", "knuckled", "knuckled", "pram")
    bow, stern = rng.choice(bows), rng.choice(STERNS)
    if section in ("long keel", "fading-chined"):
        bow, stern = ("knuckled" if bow == "pram" else bow), rng.choice(STERNS[:2])
    if bow == "pram" and stern == "double-ended":
        stern = "transom"
    between = rng.uniform
    slender = stern == "double-ended" and rng.random() < 0.6  # a canoe or a kayak
    beam = between(0.06, 0.09) if slender else between(0.12, 0.18)
    beam = between(0.2, 0.25) if bow == "pram" else beam
    depth = beam * between(0.8, 1.2)

    t, s = np.linspace(0, 1, ALONG)[:, None], np.linspace(0, 1, ROUND + 1)
    ends = (between(0.3, 0.5) * (bow == "pram"), between(0.5, 0.8) * (stern != "double-ended"))
    phase = np.interp(t, [0, 1], [np.arcsin(ends[0]), np.pi - np.arcsin(ends[1])])
    wave = np.sin(phase)
    breadth = beam * wave * (1 + between(-0.1, 0.3) * (1 - wave))
    sheer = depth * (1 + between(0.3, 1.0) * (t - between(0.55, 0.7)) ** 2)
    rises = [between(0.05, 0.25), between(0.05, 0.2 if stern == "double-ended" else 0.45)]
    rises[0] = between(0.35, 0.55) if bow in ("pram", "spoon") else rises[0]
    rises[1] = between(0.55, 0.7) if section == "long keel" else rises[1]
    turn = np.sqrt(rises[0]) / np.sqrt(rises).sum()
    bottom = depth * rises[0] * (t / turn - 1) ** 2
    if bow == "spoon":
        bottom = bottom + (0.999 * sheer[0] - bottom[0]) * (1 - t) ** between(7, 12)

    out, up, seams = _shares(rng, section, t, s, wave if bow != "pram" else wave**0.3)
    siding = between(0.004, 0.006) if section == "long keel" else 0.0
    if is_round and not siding and rng.random() < 0.3:
        siding = between(0.015, 0.03) * beam
    y, z = siding + breadth * out, bottom + (sheer - bottom) * up

    # The ends are raked by shearing her, which leaves a straight stem or a flat transom.
    def stem_shift(end, kind):
        drop, height = sheer[end] - z, float((sheer - bottom)[end, 0])
        rake = {"raked": between(0.1, 0.5), "knuckled": between(0.2, 0.6)}.get(kind, 0.0)
        forefoot = between(0.3, 0.7) * height * (kind == "raked")
        return rake * drop + forefoot * (1 - np.sqrt(1 - (1 - up) ** 3))

    transom_rake = round(between(10, 30)) if stern == "raked transom" else 0
    aft = np.tan(np.radians(transom_rake)) * (sheer[-1] - z)
    if stern == "double-ended":
        aft = stem_shift(-1, "raked" if bow == "spoon" else bow)
    x = t + stem_shift(0, bow) * (1 - t) ** 3 - aft * t**3
    grid = np.stack(np.broadcast_arrays(x, y, z), axis=-1)

    keel = None
    if section == "long keel":
        heel = min(round(between(0.72, 0.85) * (stations - 1)), stations - 2) / (stations - 1)
        along = np.linspace(between(0.12, 0.25), heel, 120)
        share = np.linspace(0, 1, 120)
        toe = np.interp(along[0], grid[:, 0, 0], grid[:, 0, 2])
        line = toe - (toe + between(0.3, 0.6) * depth) * (
            0.2 * share + 0.8 * (1 - (1 - share) ** 3)
        )
        keel = np.c_[along, np.minimum(line, np.interp(along, grid[:, 0, 0], grid[:, 0, 2]))]

    base = min(grid[..., 2].min(), 0 if keel is None else keel[:, 1].min())
    base -= depth * rng.choice([0, 0, between(0.05, 0.3)])
    size = between(8, 14) if section == "long keel" else rng.choice([1.0, 3.0, 4.5, 6.0, 9.0, 12.0])
    return TrueBoat(
        str(section),
        str(bow),
        str(stern),
        size * (grid - [0, 0, base]),
        {column: size * start for column, start in seams.items()},
        None if keel is None else size * (keel - [0, base]),
        transom_rake,
    )


def _shares(rng, section, t, s, fullness):
    """Each point's share of the half-breadth and of the depth, and the seams among them."""
    between = rng.uniform
    if section in ("round", "long keel"):
        return (
            *_round(s, fullness, between(0.7, 1.0), between(0.1, 0.45) * (len(section) > 5)),
            {},
        )
    if section == "tumblehome":
        sweep = np.radians(90 + between(15, 70) * fullness**2)
        out = np.sin(sweep * s)
        return out, (1 - np.cos(sweep * s)) / (1 - np.cos(sweep)), {}
    if section == "flat":
        foot = between(0.65, 0.88) * (0.75 + 0.25 * fullness)
        return foot + (1 - foot) * s, s + 0 * t, {}
    if section == "many-chined":
        count = int(rng.choice([3, 4]))
        corners = np.linspace(0, 1, count + 1)
        out, up = _round(corners, fullness, between(0.8, 1.0), 0.0)
    else:
        corners = np.array([0, 0.5, 1])
        chine = (
            between(0.78, 0.92) * (0.7 + 0.3 * fullness),
            between(0.12, 0.3) + 0.25 * (1 - t) ** 3,
        )
        out, up = (np.hstack(np.broadcast_arrays(0 * t, middle, 1 + 0 * t)) for middle in chine)
    columns = np.rint(corners[1:-1] * ROUND).astype(int).tolist()
    hard = [np.array([np.interp(s, corners, row) for row in rows]) for rows in (out, up)]
    if section != "fading-chined":
        return (*hard, dict.fromkeys(columns, 0.0))
    start = between(0.25, 0.4)
    fade = np.clip((t - start + 0.15) / 0.4, 0, 1)
    fade = fade**3 * (10 - 15 * fade + 6 * fade**2)
    soft = [2 * s * (1 - s) * rows[:, 1:2] + s**2 for rows in (out, up)]
    return (*(a + fade * (b - a) for a, b in zip(soft, hard, strict=True)), {columns[0]: start})


def _round(s, fullness, firmness, hollow):
    """A cubic Bézier section: a V at a sharp end, a firm bilge amidships, and any hollow below."""
    full = firmness * fullness
    out = [0, 1 / 3 + full * (0.4 - 1.6 * hollow), 2 / 3 + full * (0.3 + 0.3 * hollow), 1]
    up = [0, 1 / 3 + full * (hollow * 1.2 - 0.3), 2 / 3 - full * 0.5, 1]
    weights = [(1 - s) ** 3, 3 * s * (1 - s) ** 2, 3 * s**2 * (1 - s), s**3]
    return tuple(sum(w * p for w, p in zip(weights, poles, strict=True)) for poles in (out, up))
