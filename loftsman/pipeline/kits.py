"""From a builder's kit to its folder, and to its entries in the manifest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from loftsman.builders.forms import Forms
from loftsman.builders.part import ColourMap, Diagram, Kit, Part
from loftsman.core.figures import Table
from loftsman.core.units import MILLIMETRE
from loftsman.design.boat import Boat
from loftsman.exports.file_names import file_stem
from loftsman.exports.formats.by_suffix import SUFFIXES, write_drawing
from loftsman.exports.formats.step import write_assembly
from loftsman.exports.formats.tables import without_formulas, write_csv
from loftsman.exports.lines.diagrams import drawing_of
from loftsman.exports.pictures.kits import assembled, write_colour_map
from loftsman.exports.pictures.render import WOODS, off_the_bow, render
from loftsman.exports.shop.cut_list import cut_list
from loftsman.exports.shop.parts import write_part
from loftsman.exports.shop.plan import OTHER_HAND, Sheet, plan_cutting
from loftsman.exports.shop.write import write_plan
from loftsman.geometry.kernel.assembly import other_hand
from loftsman.geometry.kernel.solid import Shape, to_mesh
from loftsman.studies.weights.checks import check_casting

ASSEMBLY = "assembly"
PICTURE = (1000, 560)  # pixels
_RESERVED = (ASSEMBLY, "cut-list")


@dataclass(frozen=True, eq=False)
class WrittenKit:
    """The `kit` with the shop's checks and notes added, and what the manifest says of it.

    `stock` and `cut_list` go to make up those of the whole boat.
    """

    kit: Kit
    files: Mapping[str, str]
    parts: Sequence[Mapping[str, Any]]
    sheets: Sequence[Mapping[str, object]]
    stock: Sequence[Sheet]
    cut_list: Table


def write_kit(boat: Boat, kit: Kit, folder: Path, forms: Forms) -> WrittenKit:
    """Fill a new folder, named for the builder. A casting is checked from its written file."""

    def relative(paths: Mapping[str, Path]) -> dict[str, str]:
        return {key: path.relative_to(folder.parent).as_posix() for key, path in paths.items()}

    folder.mkdir()
    title = f"{boat.design.name}, {folder.name}"
    plan = plan_cutting(kit.parts, boat.design.sheet, boat.units)
    cuts = cut_list(kit.parts, plan)
    shop = write_plan(plan, cuts, title, boat.design.sheet, boat.units, folder)
    parts = [_meshed(part, forms.tolerance) for part in kit.parts]
    part_records = [
        _part_record(part, relative(write_part(part, folder, stem, printable=kit.printable)))
        for part, stem in zip(parts, _stems([part.name for part in parts]), strict=True)
    ]
    for table, stem in zip(kit.tables, _stems([table.name for table in kit.tables]), strict=True):
        write_csv(
            without_formulas(table),
            boat.units.shop if table.fine else boat.units,
            folder / f"{stem}.csv",
        )
    files = {**shop.files, **_write_pictures(boat, replace(kit, parts=tuple(parts)), folder)}
    if solids := list(solids_of(parts)):
        files[ASSEMBLY] = folder / f"{ASSEMBLY}.step"
        write_assembly(title, solids, files[ASSEMBLY])

    heading = folder.name.capitalize()
    checks = [replace(check, name=f"{heading}: {check.name}") for check in plan.checks]
    if any(part.kind == "keel-casting" for part in kit.parts):
        checks += check_casting(boat, forms.mesh, folder)
    return WrittenKit(
        replace(kit, checks=(*kit.checks, *checks), notes=(*kit.notes, *plan.notes, *shop.notes)),
        relative(files),
        part_records,
        [
            _sheet_record(folder.name, sheet, relative(paths))
            for sheet, paths in zip(plan.sheets, shop.sheets, strict=True)
        ],
        plan.sheets,
        cuts,
    )


def _stems(names: Sequence[str]) -> list[str]:
    """A file name for each, numbered where two would be alike, as "-1" and "1" would."""
    taken = dict.fromkeys(_RESERVED)
    for name in names:
        stem, numbers = file_stem(name), count(2)
        while stem in taken:
            stem = f"{file_stem(name)}_{next(numbers)}"
        taken[stem] = None
    return list(taken)[len(_RESERVED) :]


def _meshed(part: Part, tolerance: float) -> Part:
    if part.solid is None or part.mesh is not None:
        return part
    return replace(part, mesh=to_mesh(part.solid, tolerance))


def solids_of(parts: Sequence[Part]) -> Iterator[tuple[str, Shape]]:
    for part in parts:
        if part.solid is not None:
            hands = [f", {side}" for side in part.hands] if part.hands else ["", f" {OTHER_HAND}"]
            yield part.name + hands[0], part.solid
            if part.mirrored and part.quantity > 1:
                yield part.name + hands[1], other_hand(part.solid)


def _write_pictures(boat: Boat, kit: Kit, folder: Path) -> dict[str, Path]:
    """Draw them all, and return the one of the assembly, if there is anything to show."""
    azimuth = off_the_bow(boat.hull.bow)
    stems = _stems([picture.name for picture in kit.pictures])
    for picture, stem in zip(kit.pictures, stems, strict=True):
        path = folder / f"{stem}.png"
        if isinstance(picture, ColourMap):
            write_colour_map(picture, path)
        elif isinstance(picture, Diagram):
            drawing = drawing_of(picture, boat.design.name, imperial=boat.units.imperial)
            for suffix in SUFFIXES:
                write_drawing(drawing, path.with_suffix(suffix))
        else:
            colours = picture.colours or WOODS
            render(
                picture.meshes, path, azimuth=azimuth, elevation=22.0, size=PICTURE, colours=colours
            )
    shown = [part for part in kit.parts if part.role != "jig" or not kit.joints]
    meshes = assembled(shown, kit.exploded)
    if not meshes:
        return {}
    path = folder / f"{ASSEMBLY}.png"
    render(meshes, path, azimuth=azimuth, elevation=22.0, size=PICTURE)
    return {"picture": path}


def _part_record(part: Part, files: Mapping[str, str]) -> dict[str, object]:
    record: dict[str, object] = {"name": part.name, "kind": part.kind, "quantity": part.quantity}
    record["role"] = part.role
    if part.length is not None:
        record |= {"length": part.length, "section": part.section, "layers": part.layers}
    if part.mirrored:
        record["mirrored"] = True
    if part.material:
        record["material"] = part.material
    if part.thickness is not None:
        record["thickness"] = part.thickness
    if part.frame is not None:
        origin = [metres / MILLIMETRE for metres in part.frame.origin]
        record["frame"] = asdict(part.frame) | {"origin": origin}
    return record | {"files": files}


def _sheet_record(kit: str, sheet: Sheet, files: Mapping[str, str]) -> dict[str, object]:
    return {
        "kit": kit,
        "name": sheet.name,
        "material": sheet.material,
        "thickness": sheet.thickness,
        "board": sheet.is_board,
        "size": sheet.size,
        "used_length": sheet.used_length,
        "yield": sheet.share_used,
        "pieces": [piece.name for piece in sheet.pieces],
        "files": files,
    }
