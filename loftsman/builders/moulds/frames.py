"""What stands across her inside the planking: bent ribs or sawn frames, and floors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

import numpy as np
import shapely
from shapely import LineString
from shapely.ops import substring

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.moulds.places import named_places, placed
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.moulds.sizes import SAWN_APART
from loftsman.builders.planks.chart import RUN_ON
from loftsman.builders.structure.battens import batten
from loftsman.builders.structure.pieces import Need, Passage, Piece, Work, athwart, sawn
from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.core.errors import InputError
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of, with_other_hand
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.tools import Rod
from loftsman.geometry.polylines import lengths_along, points_at, turns

KEY = "moulds.frames"
STEAMED = 10.0  # depths: the tightest radius that a rib takes without being split
LET_IN = 0.1  # of the planking: how far a rib is fitted over each lap, to bear on it
SHORTEST = 5  # depths, of a frame
GRAIN = np.radians(35)  # the most that a futtock turns through
LAP = 3  # depths by which futtocks lap
ARM = 7  # times the frame's size: how far a floor laps it (Herreshoff)
LIMBER = 0.3  # of a floor's depth: the radius


@dataclass(frozen=True)
class Station:
    """Where a pair of frames stands. `inboard` is 1 if amidships is aft of it, or else -1."""

    name: str
    x: float
    inboard: float


def frame_stations(shell: PlankedShell) -> list[Station]:
    """All along her, at the spacing; but not where she is too fine, or a transom is in the way."""
    sizes, hull = shell.sizes, shell.hull
    ends = hull.sheer([0.0, 1.0])[:, 0]
    for end, inboard in ((0, 1), (1, -1)):
        if (face := end_surface(hull, end)) is not None:
            corners = np.concatenate(
                [belt.grid([float(end)], [0.0, 1.0])[0] for belt in hull.strakes]
            )
            clear = 1.5 * sizes.unframed * np.hypot(1, face.rake) + 2 * sizes.rib.width
            ends[end] = inboard * (inboard * corners[:, 0]).max() + inboard * clear
    finest = 2 * (sizes.skin + sizes.rib.thickness) + sizes.siding / 2
    places = [x for _, x in named_places(hull, "frames", sizes.spacing, "spacing")]
    places = [x for x in places if ends[0] < x < ends[1] and shell.sheer_at(x)[0] > finest]
    middle = float(hull.bounds[:, 0].mean())
    return [Station(str(n), x, 1.0 if x < middle else -1.0) for n, x in enumerate(places, start=1)]


def skin_at(shell: PlankedShell, x: float) -> tuple[Floats, Floats]:
    """The inside of a smooth skin at a station, from the rabbet up, and its outward normals.

    Both are (n, 3), and may be empty.
    """
    chart = shell.planking.chart
    outer, inner = chart.flush.at(chart.station(x, inner=True))
    if not len(inner):
        return inner, inner
    apart = np.diff(lengths_along(inner), prepend=-np.inf) > shell.sizes.fit
    return inner[apart], unit_vectors(outer - inner)[apart]


def make_frames(shell: PlankedShell, stations: Sequence[Station], taken: Sequence[Piece]) -> Work:
    sizes, pieces = shell.sizes, list[Piece]()
    for station in stations if sizes.frames != "none" else ():
        line, normals = skin_at(shell, station.x)
        if (
            len(line) > 1
            and lengths_along(line)[-1] > SHORTEST * sizes.rib.thickness + RUN_ON * sizes.skin
        ):
            make = _rib if sizes.frames == "bent" else _futtocks
            pieces += [
                p for p in make(shell, station, line, normals, taken) if not p.body.is_empty()
            ]
    return Work(tuple(pieces))


def _rib(
    shell: PlankedShell, station: Station, line: Floats, normals: Floats, taken: Sequence[Piece]
) -> Iterator[Piece]:
    """It is twisted to lie flat on the planking."""
    sizes = shell.sizes
    let_in = LET_IN * sizes.skin * sizes.planking.is_lapped
    middle = line - (sizes.rib.thickness / 2 - let_in) * normals
    across = unit_vectors(np.cross(np.gradient(line, axis=0), normals))
    spare = sizes.fit * (not let_in)
    name = f"Rib {station.name}"
    rib = batten(
        shell,
        name,
        "rib",
        KEY,
        middle,
        across,
        sizes.rib,
        taken,
        paired=True,
        run_on=0.0,
        spare=spare,
    )
    yield replace(rib, stock=replace(rib.stock, bends=STEAMED))


def _futtocks(
    shell: PlankedShell, station: Station, line: Floats, normals: Floats, taken: Sequence[Piece]
) -> Iterator[Piece]:
    """Each is short enough to keep its grain. They lie by turns on either side of the station, and
    lap.
    """
    sizes, along = shell.sizes, lengths_along(line[:, 1:])
    siding, depth = sizes.rib.width, sizes.rib.thickness
    depth += siding * float(np.median(np.abs(normals[:, 0]) / norms(normals[:, 1:])))
    bends = np.abs(turns(line[:, 1:]))
    joints, turned = [0.0], 0.0
    for at, bend in zip(along[1:-1], bends, strict=True):
        turned += bend
        if turned > GRAIN and joints[-1] + 1.5 * LAP * depth < at < along[-1] - LAP * depth:
            joints, turned = [*joints, at], 0.0
    edge, last = LineString(line[:, 1:]), ""
    for number, (start, stop) in enumerate(pairwise([*joints, along[-1]]), start=1):
        run = substring(edge, max(start - LAP * depth / 2, 0), stop + LAP * depth / 2)
        outline = run.buffer(depth, cap_style="flat", join_style="mitre").simplify(sizes.tolerance)
        sense = station.inboard * (-1) ** number
        outline = shapely.transform(outline, lambda points, sense=sense: points * [sense, 1])
        name = f"Frame {station.name}" + f".{number}" * (len(joints) > 1)
        plane = athwart(station.x, sense)
        piece = sawn(
            name, "frame", shell.board(siding), KEY, plane, outline, shell.room, taken, paired=True
        )
        yield piece.needing(Need(last, depth / 3)) if last else piece
        last = name


def floor_places(
    shell: PlankedShell, stations: Sequence[Station], keel: tuple[float, float]
) -> list[Station]:
    """Beside the frames along her `keel`, between two x; in a small boat, beside only some."""
    brief, sizes, given = shell.brief, shell.sizes, shell.brief.settings.floors
    middle = float(shell.hull.bounds[:, 0].mean())
    if given is not None and given != "frames":
        places = placed(brief, given, sizes.spacing, "floors")
        return [Station(name, x, 1.0 if x < middle else -1.0) for name, x in places]
    if given is None and sizes.frames == "none" and not shell.decked:
        return []
    step = 1 if given or sizes.is_model else ceil(SAWN_APART / 2 / sizes.spacing)
    beside = sizes.rib.width / 2 * (sizes.frames == "bent")
    along = [each for each in stations if keel[0] < each.x < keel[1]]
    return [replace(each, x=each.x + each.inboard * beside) for each in along[::step]]


def make_floors(shell: PlankedShell, places: Sequence[Station], taken: Sequence[Piece]) -> Work:
    """Each bears on the planking, is notched over the backbone, and has a limber each side."""
    pieces, passages, asked = list[Piece](), [], shell.brief.settings.floors
    for place in places:
        made = _floor(shell, place, [*taken, *pieces])
        if made is not None:
            pieces.append(made[0])
            passages.append(made[1])
        elif isinstance(asked, tuple):
            raise InputError(
                f"moulds.floors: there is no room at {shell.brief.said(place.x)}. Move it "
                "toward amidships."
            )
    return Work(tuple(pieces), passages=tuple(passages))


def _floor(
    shell: PlankedShell, place: Station, taken: Sequence[Piece]
) -> tuple[Piece, Passage] | None:
    sizes, plane = shell.sizes, athwart(place.x, place.inboard)
    depth, siding = sizes.floor.width, sizes.floor.thickness
    x = place.x + place.inboard * siding / 2
    seat = float(np.max([shell.heights(shell.room, x + way * siding / 2)[0] for way in (-1, 1)]))
    line, section = skin_at(shell, x)[0][:, 1:], largest(section_at(shell.inside, 0, x))
    if len(line) < 2 or not np.isfinite(seat) or section.is_empty:
        return None
    line = points_at(line, np.linspace(0, 1, 1 + ceil(4 * lengths_along(line)[-1] / sizes.skin)))
    # It starts where the planking comes clear of the backbone.
    line = line[np.argmax(shapely.dwithin(section, shapely.points(line), 2 * sizes.fit)) :]
    if len(line) < 2:
        return None
    arm = points_at(line, np.array([ARM * sizes.rib.width / lengths_along(line)[-1]]))[0]
    top = float(np.clip(arm[1], seat + depth, seat + 2 * depth))
    if top > shell.sheer_at(x)[1] - 2 * sizes.width:
        return None
    reach = max(arm[0], line[0, 0] + 3 * depth)
    outline = shapely.box(-reach, shell.hull.bounds[0, 2], reach, top)
    name, stock = f"Floor {place.name}", shell.board(siding)
    floor = sawn(
        name, "floor", stock, "moulds.floors", plane, outline, shell.room, taken, several=True
    )
    if floor.body.is_empty() or bounds_of(floor.body)[1, 1] < siding:
        return None
    span = np.array([-1, 1]) * (siding / 2 + 1.5 * sizes.rib.width)
    fore, aft = (np.array([at, *line[0]]) for at in x + span)
    limber = with_other_hand(Rod(fore, aft, LIMBER * depth).manifold(16))
    return floor, Passage(limber, only=("floor", "rib", "frame"))
