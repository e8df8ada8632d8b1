"""The bill of materials: all that must be bought for a boat, in sizes that are sold."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import ceil

import shapely

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.common.stock import BOARD_WIDTHS, LENGTHS, SIZES, stock_for
from loftsman.builders.joining import Fastening, Supply
from loftsman.builders.part import Part
from loftsman.core.units import FOOT, INCH, MILLIMETRE, Units
from loftsman.exports.shop.plan import Sheet, stock_name

_PLAINLY = {"template": "hardboard or card, for templates", "": "wood"}
_FASTENERS = {
    "screw": "Screws, countersunk, bronze or stainless",
    "rivet": "Copper nails, with roves",
    "bolt": "Bolts for the frames, with nuts and washers",
}
SCARF = 8  # thicknesses
SAW_CUT = 5 * MILLIMETRE
SPARE_SCREWS = 1.1
NUT_AND_WASHERS = 2.0  # diameters that a bolt is longer than what it passes through


def bill_of(assembly: Assembly, sheets: Sequence[Sheet], units: Units) -> list[Supply]:
    parts = [part for kit in assembly.kits.values() for part in kit.parts]
    every = (
        *_sheets((sheet for sheet in sheets if not sheet.is_board), units),
        *_boards((sheet for sheet in sheets if sheet.is_board), units),
        *_lengths((part for part in parts if part.length is not None), units),
        *_bought((part for part in parts if part.form == "bought"), units),
        *(supply for each in assembly.fastenings for supply in _hardware(each, units)),
        *_screws(assembly),
        *assembly.supplies,
    )
    alike: dict[tuple[str, str, str], list[Supply]] = defaultdict(list)
    for supply in every:
        alike[supply.name, supply.size, supply.unit].append(supply)
    return [
        replace(
            same[0],
            quantity=round(sum(each.quantity for each in same), 2),
            used_for=tuple(dict.fromkeys(name for each in same for name in each.used_for)),
        )
        for same in alike.values()
    ]


def _sold_length(metres: float, units: Units) -> str:
    return f"{metres / FOOT:.3g} ft" if units.imperial else f"{metres:.3g} m"


def _rounded_up(metres: float, units: Units) -> str:
    step = INCH if units.imperial else 10 * MILLIMETRE
    return units.shop.length(ceil(metres / step - 1e-6) * step)


def _sheets(sheets: Iterable[Sheet], units: Units) -> Iterator[Supply]:
    """Of one that is mostly left over, only a piece."""
    for sheet in sheets:
        name = stock_name(_PLAINLY.get(sheet.material, sheet.material), sheet.thickness, units)
        used = shapely.total_bounds(sheet.paths)[2:] + sheet.settings.margin
        if used.prod() < sheet.size[0] * sheet.size[1] / 4:
            yield Supply(name, " x ".join(_rounded_up(side, units) for side in used), 1, "piece")
        else:
            yield Supply(name, " x ".join(map(units.stock, sheet.size)), 1, "sheet")


def _timber(material: str, thickness: float, width: float, length: float, units: Units) -> Supply:
    is_named = any(abs(size - thickness) < 1e-9 for size, _ in units.names)
    sold = thickness if is_named else stock_for(thickness, SIZES[units.imperial])
    size = f"{units.stock(sold)} x {units.stock(width)} x {_sold_length(length, units)}"
    return Supply((material or "timber").capitalize(), size, 1, "length")


def _boards(boards: Iterable[Sheet], units: Units) -> Iterator[Supply]:
    """One that is wider than any sold is glued up from several."""
    widths = BOARD_WIDTHS[units.imperial]
    for board in boards:
        length, width = board.size
        count = ceil(width / widths[-1] - 1e-6)
        each = stock_for(width / count, widths)
        timber = _timber(board.material, board.thickness or 0.0, each, length, units)
        names = tuple(piece.name.partition(",")[0] for piece in board.pieces)
        yield replace(timber, quantity=count, used_for=names)


def _lengths(parts: Iterable[Part], units: Units) -> Iterator[Supply]:
    """Each section is cut from the fewest lengths, longest first. What is too long is scarfed."""
    sold = LENGTHS[units.imperial]
    wanted: dict[tuple[str, bool, tuple[float, ...]], list[float]] = defaultdict(list)
    names: dict[tuple[str, bool, tuple[float, ...]], tuple[str, ...]] = defaultdict(tuple)
    for part in parts:
        section, length = part.section, part.length or 0.0
        if part.layers > 1:
            section = (section[0], stock_for(section[1] / part.layers, SIZES[units.imperial]))
        scarf = SCARF * min(section)
        pieces = ceil((length - scarf) / (sold[-1] - scarf))
        cuts = [(length + (pieces - 1) * scarf) / pieces] * pieces
        wanted[part.material, part.round, section] += cuts * part.quantity * part.layers
        names[part.material, part.round, section] += (part.name,)
    for (material, is_round, section), cuts in wanted.items():
        used: list[float] = []
        for cut in sorted(cuts, reverse=True):
            # Short pieces share a length, but no two make one that is awkward to carry home.
            room = (
                n
                for n, each in enumerate(used)
                if each + SAW_CUT + cut <= max(sold[-5], stock_for(each, sold))
            )
            if (at := next(room, None)) is None:
                used.append(cut)
            else:
                used[at] += SAW_CUT + cut
        for length in (stock_for(each, sold) for each in used):
            if not is_round:
                timber = _timber(material, section[1], section[0], length, units)
                yield replace(timber, used_for=names[material, is_round, section])
                continue
            bore = "".join(f", {units.stock(each)} bore" for each in section[1:])
            size = f"{units.stock(section[0])}{bore} x {_sold_length(length, units)}"
            yield Supply(f"{material.capitalize()} {'tube' if bore else 'rod'}", size, 1, "length")


def _bought(parts: Iterable[Part], units: Units) -> Iterator[Supply]:
    for part in parts:
        outer, *bore = map(units.stock, part.section)
        thickness = units.stock(part.thickness or 0.0)
        size = f"{outer} pin" + f", for a blade {thickness} thick" * bool(part.thickness)
        if bore:
            size = f"{outer} across, {bore[0]} bore, {thickness} thick"
        yield Supply(part.material.capitalize(), size, part.quantity, "each")


def _hardware(fastening: Fastening, units: Units) -> Iterator[Supply]:
    is_bolt = fastening.kind == "bolt"
    step = INCH / 4 if units.imperial else 5 * MILLIMETRE
    length = fastening.length + is_bolt * NUT_AND_WASHERS * fastening.diameter
    diameter = units.stock(fastening.diameter)
    size = f"{diameter} x {units.shop.length(ceil(length / step - 1e-6) * step)}"
    yield Supply(f"{fastening.kind.capitalize()}s", size, 1, "each")
    if is_bolt:
        yield Supply("Nuts", diameter, 1, "each")
        yield Supply("Washers", diameter, 2, "each")


def _screws(assembly: Assembly) -> Iterator[Supply]:
    counts: Counter[tuple[str, str]] = Counter()
    for joint in (joint for joint in assembly.joints if joint.screws):
        counts[_FASTENERS[joint.fastener], joint.screw] += joint.screws
    for (name, size), count in sorted(counts.items()):
        yield Supply(name, size, ceil(SPARE_SCREWS * count), "each")
