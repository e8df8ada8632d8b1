"""The cutting plan: every flat part divided, nested and checked. Nothing is written here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from loftsman.builders.common.stock import BOARD_WIDTHS, LENGTHS, stock_for
from loftsman.builders.part import Part
from loftsman.core.check import Check
from loftsman.core.errors import InputError
from loftsman.core.units import MILLIMETRE, Units
from loftsman.exports.shop.joints import Division, divide
from loftsman.exports.shop.nesting import SKEW, nest
from loftsman.exports.shop.pieces import (
    Piece,
    extents,
    lengthwise,
    polygons_in,
    whole_piece,
    with_label,
)
from loftsman.exports.shop.settings import SheetSettings
from loftsman.exports.shop.toolpaths import holes_too_small, toolpath

OTHER_HAND = "mirrored"
_SLACK = 4 * MILLIMETRE  # across a board, for its edges to be shot
_SMALLEST_ROOM = 20 * MILLIMETRE
_HAIR = 0.001 * MILLIMETRE
_CROSS = np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]) * 2 * MILLIMETRE


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet, its corner at the origin. `paths` are what the tool goes round, piece by piece.

    `settings` are those that it was laid out by. One that `is_board` is of solid wood.
    """

    name: str
    material: str
    thickness: float | None
    size: tuple[float, float]
    pieces: tuple[Piece, ...]
    paths: tuple[shapely.Geometry, ...]
    settings: SheetSettings
    is_board: bool = False

    @property
    def used_length(self) -> float:
        """How far along the sheet the cuts reach."""
        return float(shapely.total_bounds(self.paths)[2 + int(np.argmax(self.size))])

    @property
    def share_used(self) -> float:
        """The yield: the pieces' area over the whole sheet's."""
        return float(sum(piece.shape.area for piece in self.pieces) / np.prod(self.size))


@dataclass(frozen=True, eq=False)
class Plan:
    """`divisions` has each flat part's pieces, and `places` the sheets on which they lie."""

    sheets: tuple[Sheet, ...]
    divisions: Mapping[Part, Division]
    places: Mapping[Part, tuple[str, ...]]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def plan_cutting(parts: Sequence[Part], settings: SheetSettings, units: Units) -> Plan:
    """Lay out those of the parts that are flat, each kind of stock on sheets of its own."""
    flat = [part for part in parts if part.shape is not None]
    if not flat:
        return Plan((), {}, {}, (), ())
    if min(settings.room) < _SMALLEST_ROOM:
        raise InputError(
            "sheet.size leaves under 20 mm to cut from, once sheet.margin and the tool's width "
            "are taken from each edge. Give a larger sheet, or less of those."
        )
    cutting = {p: _on_a_board(p, settings, units) if p.form == "board" else settings for p in flat}
    # Neighbours are divided from opposite ends, which staggers their joints.
    divisions = {part: _divided(part, cutting[part], n % 2 == 1) for n, part in enumerate(flat)}
    stocks: dict[tuple[str, float | None, SheetSettings], list[Part]] = {}
    for part in flat:
        stock = part.material, part.thickness and round(part.thickness, 6), cutting[part]
        stocks.setdefault(stock, []).append(part)

    sheets: list[Sheet] = []
    places: dict[Part, dict[str, None]] = {part: {} for part in flat}
    for (material, _, how), alike in stocks.items():
        copies = [(piece, part) for part in alike for piece in _copies(part, divisions[part])]
        owners = {piece.name: part for piece, part in copies}
        for laid in nest([piece for piece, _ in copies], how):
            if how.sides[0] < how.sides[1]:
                laid = [piece.moved(np.pi / 2, (how.sides[0], 0.0)) for piece in laid]
            name, paths = str(len(sheets) + 1), tuple(toolpath(piece.shape, how) for piece in laid)
            sheet = Sheet(name, material, alike[0].thickness, how.sides, tuple(laid), paths, how)
            if alike[0].form == "board":
                length = stock_for(sheet.used_length, LENGTHS[units.imperial])
                sheet = replace(sheet, size=(length, how.sides[1]), is_board=True)
            sheets.append(sheet)
            for piece in laid:
                places[owners[piece.name]][name] = None
    return Plan(
        tuple(sheets),
        divisions,
        {part: tuple(names) for part, names in places.items()},
        check_sheets(sheets, divisions, settings),
        _notes(sheets, divisions, settings, units.shop),
    )


def _on_a_board(part: Part, settings: SheetSettings, units: Units) -> SheetSettings:
    """Solid wood is sawn to the line, from the narrowest board sold that will give it."""
    own, width = (extents(_to_cut(part, settings).shape) + _SLACK).tolist()
    length = part.board_length or LENGTHS[units.imperial][-1]
    if 3 * settings.scarf * (part.thickness or 0.0) > length:  # a baulk is got in one length
        length = max(length, own)
    size = length, stock_for(width, BOARD_WIDTHS[units.imperial])
    plain = {"kerf": 0.0, "bit": None, "margin": 0.0, "grain": True, "joint": "scarf"}
    return settings.model_copy(update={"size": size, **plain})


def stock_name(material: str, thickness: float | None, units: Units) -> str:
    """Such as "6 mm plywood"."""
    return f"{units.stock(thickness) if thickness else ''} {material or 'stock'}".strip()


def check_sheets(
    sheets: Sequence[Sheet], divisions: Mapping[Part, Division], settings: SheetSettings
) -> tuple[Check, ...]:
    """Measure the finished layout with exact geometry, which the nesting itself does not use."""
    crowded = astray = severed = 0
    for sheet in sheets:
        apart = max(sheet.settings.gap + 2 * sheet.settings.tool - _HAIR, 0.0)
        shapes = np.array([piece.shape for piece in sheet.pieces])
        first, second = shapely.STRtree(shapes).query(shapes, "dwithin", apart)
        crowded += int((first < second).sum())
        bounds = shapely.bounds(sheet.paths)
        borders = np.hstack([bounds[:, :2], sheet.size - bounds[:, 2:]])
        astray += int((borders < sheet.settings.margin - _HAIR).any(axis=1).sum())
        severed += sum(len(polygons_in(path)) != 1 for path in sheet.paths)
    wanted = sum(part.quantity * len(division.pieces) for part, division in divisions.items())
    misfit = max(_misfit(_to_cut(part, settings).shape, each) for part, each in divisions.items())
    return (
        Check("pieces too close", crowded, 0, 0),
        Check("pieces over the margin", astray, 0, 0),
        Check("pieces severed by the tool", severed, 0, 0),
        Check("pieces laid out", sum(len(sheet.pieces) for sheet in sheets), wanted, 0),
        Check("share of a part missed", round(misfit, 9), 0, 1e-6),
    )


def _misfit(shape: shapely.Polygon, division: Division) -> float:
    joined = shapely.union_all([piece.shape for piece in division.pieces], grid_size=1e-10)
    return float(shapely.symmetric_difference(joined, shape, grid_size=1e-10).area / shape.area)


def _to_cut(part: Part, settings: SheetSettings) -> Piece:
    """The whole part, with a cross in place of each hole that the tool cannot enter."""
    whole = whole_piece(part)
    if part.form == "board":
        return whole if part.grain else whole.moved(-lengthwise(whole.shape))
    small = holes_too_small(whole.shape, settings)
    crosses = [line + hole.centroid.coords[0] for hole in small for line in _CROSS]
    rings = [ring for ring in whole.shape.interiors if shapely.Polygon(ring) not in small]
    plugged = shapely.Polygon(whole.shape.exterior, rings)
    return replace(whole, shape=plugged, marks=(*whole.marks, *crosses))


def _divided(part: Part, settings: SheetSettings, from_far_end: bool) -> Division:
    whole = _to_cut(part, settings)
    if settings.grain is not None:
        whole = replace(whole, grain=settings.grain)
    return divide(whole, part.thickness or 0.0, settings, from_far_end=from_far_end)


def _copies(part: Part, division: Division) -> list[Piece]:
    """Every piece to be cut for a part, each bearing its name."""
    named = len(division.pieces) == 1 and any(part.name in label.text for label in part.labels)
    hands = [[piece if named else with_label(piece, piece.name) for piece in division.pieces]]
    if part.hands is not None:
        hands = [
            [with_label(replace(each, name=f"{each.name}, {side}"), side) for each in pieces]
            for side, pieces in zip(
                part.hands, (hands[0], [p.mirrored() for p in hands[0]]), strict=True
            )
        ]
    elif part.mirrored:
        others = [replace(p.mirrored(), name=f"{p.name} {OTHER_HAND}") for p in division.pieces]
        hands.append([with_label(piece, OTHER_HAND if named else piece.name) for piece in others])
    return [piece for copy in range(part.quantity) for piece in hands[copy % len(hands)]]


def _notes(
    sheets: Sequence[Sheet],
    divisions: Mapping[Part, Division],
    settings: SheetSettings,
    units: Units,
) -> tuple[str, ...]:
    notes = []
    if settings.size is None and not all(sheet.is_board for sheet in sheets):
        notes.append("Sheets are taken to be 2440 by 1220 mm (sheet.size).")
    if any(sheet.is_board for sheet in sheets):
        notes.append("Solid wood is laid out on boards of its own, with no kerf: saw to the line.")
    sheets = [sheet for sheet in sheets if not sheet.is_board]
    stocks = [stock_name(sheet.material, sheet.thickness, units) for sheet in sheets]
    for stock, number in Counter(stocks).items():
        alike = [sheet for sheet, name in zip(sheets, stocks, strict=True) if name == stock]
        share = sum(sheet.share_used for sheet in alike) / number
        last = "the last" if number > 1 else "it"
        notes.append(
            f"{number} sheet{'s' * (number > 1)} of {stock}, at a yield of {100 * share:.0f} %; "
            f"the cuts reach {units.length(alike[-1].used_length)} along {last}."
        )
    if divided := [division for division in divisions.values() if division.joints]:
        kinds = " and ".join(sorted({joint.kind for each in divided for joint in each.joints}))
        notes.append(
            f"Too large for a sheet: {len(divided)} of the parts, cut in "
            f"{sum(len(each.pieces) for each in divided)} pieces with {kinds} joints (sheet.joint)."
        )
    if settings.grain is None and any(part.grain for part in divisions):
        skew = np.degrees(SKEW)
        notes.append(f"Parts that need the grain lie within {skew:.0f}° of it (sheet.grain).")
    if settings.kerf:
        kerf = settings.kerf / MILLIMETRE
        notes.append(f"The sheets' paths allow for a kerf of {kerf:g} mm: add none at the cutter.")
    else:
        notes.append("The sheets' paths allow for no kerf (sheet.kerf).")
    if small := sum(
        len(holes_too_small(part.shape, settings)) for part in divisions if part.form != "board"
    ):
        notes.append(f"Narrower than the tool: {small} of the holes, marked with a cross to drill.")
    return tuple(notes)
