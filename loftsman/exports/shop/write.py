"""A cutting plan's files: the sheets, the paper patterns and the cut list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from loftsman.core.figures import Table
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import Polyline
from loftsman.exports.formats.dxf import write_dxf
from loftsman.exports.formats.pdf import write_pages
from loftsman.exports.formats.svg import write_svg
from loftsman.exports.formats.tables import without_formulas, write_csv
from loftsman.exports.shop.drawings import contours, scribing, sheet_drawing
from loftsman.exports.shop.paper import PAPERS, Tiling, joint_page, pages, tile
from loftsman.exports.shop.plan import Plan, stock_name
from loftsman.exports.shop.settings import SheetSettings

MOST_TILES = 100  # that anyone would paste together without having asked for them


@dataclass(frozen=True)
class ShopFiles:
    """The plan's own files by what they are, and each sheet's by format."""

    files: Mapping[str, Path]
    sheets: tuple[Mapping[str, Path], ...]
    notes: tuple[str, ...]


def write_plan(
    plan: Plan, cuts: Table, title: str, settings: SheetSettings, units: Units, folder: Path
) -> ShopFiles:
    """Write everything in the folder's "sheets", but for the cut list."""
    if not plan.sheets:
        return ShopFiles({}, (), ())
    units = units.shop
    office_paper = "Letter" if units.imperial else "A4"
    files = {"cut_list": folder / "cut-list.csv"}
    folder = folder / "sheets"
    folder.mkdir()
    write_csv(without_formulas(cuts), units, files["cut_list"])

    sheet_files, patterns = [], []
    for sheet in plan.sheets:
        stock = stock_name(sheet.material, sheet.thickness, units)
        name = f"{title}, {'board' if sheet.is_board else 'sheet'} {sheet.name}: {stock}"
        stem = f"sheet-{sheet.name.zfill(len(plan.sheets[-1].name))}"
        scribed = scribing(sheet)
        drawing = sheet_drawing(sheet, name, scribed)
        sheet_files.append({kind: folder / f"{stem}.{kind}" for kind in ("dxf", "svg")})
        write_dxf(drawing, sheet_files[-1]["dxf"])
        write_svg(drawing, sheet_files[-1]["svg"])
        # Whoever saws to a paper line allows for the saw, so these are the true shapes.
        outlines = [line for piece in sheet.pieces for line in contours(piece.shape)]
        patterns.append((name, [*scribed, *outlines]))

    notes = []
    if settings.paper != "none":
        paper = settings.paper or office_paper
        tilings = _tilings(patterns, paper, MOST_TILES if settings.paper is None else None)
        if tilings is None:
            paper, tilings = "roll", [tile(name, lines, "roll") for name, lines in patterns]
        files["patterns"] = folder / "full-size.pdf"
        write_pages(title, (page for each in tilings for page in pages(each)), files["patterns"])
        count = sum(len(tiling.cells) for tiling in tilings)
        notes.append(
            f"The full-size patterns take {count} page{'s' * (count > 1)} of "
            f"{paper if paper in PAPERS else 'a roll'} (sheet.paper)."
        )
    if divided := {part.name: each.pieces for part, each in plan.divisions.items() if each.joints}:
        files["joints"] = folder / "joints.pdf"
        keys = (joint_page(name, pieces, PAPERS[office_paper]) for name, pieces in divided.items())
        write_pages(title, keys, files["joints"])
    return ShopFiles(files, tuple(sheet_files), tuple(notes))


def _tilings(
    patterns: Sequence[tuple[str, list[Polyline]]], paper: str | float, most: int | None
) -> list[Tiling] | None:
    """None, as soon as they come to more than the `most` pages."""
    tilings = []
    for name, lines in patterns:
        tilings.append(tile(name, lines, paper))
        if most is not None and sum(len(tiling.cells) for tiling in tilings) > most:
            return None
    return tilings
