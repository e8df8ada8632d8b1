"""What is written of the boat as a whole, once every kit is: what to buy, to cut and to do."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.order import Step, listed, steps_of
from loftsman.builders.joining import Supply
from loftsman.builders.keel.room import kinds_cast
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.design.boat import Boat
from loftsman.exports.formats.by_suffix import SUFFIXES, write_drawing
from loftsman.exports.formats.step import write_assembly
from loftsman.exports.formats.tables import without_formulas, write_csv
from loftsman.exports.lines.construction import construction_plan
from loftsman.exports.pictures.steps import draw_boat, draw_steps
from loftsman.exports.shop.bill import bill_of
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.pipeline.kits import WrittenKit, solids_of
from loftsman.pipeline.proof import prove

BILL, CUT_LIST, PLAN, BOAT, STEPS = (
    "materials.csv",
    "cut-list.csv",
    "construction-plan",
    "boat",
    "steps",
)
WAYS = (("panels",), ("moulds", "planks"))  # the builders of each boat that is proved as a whole


@dataclass(frozen=True, eq=False)
class WholeBoat:
    """`pictures` has the path of one for each step, or none. `proved` holds those of her kits
    that were put together and checked.
    """

    assembly: Assembly
    steps: Sequence[Step]
    pictures: Sequence[str | None]
    materials: Sequence[Supply]
    cut_list: Table | None
    proved: Assembly | None
    checks: tuple[Check, ...]

    @property
    def record(self) -> dict[str, object]:
        """Its part of build.json."""
        return {
            "joints": [asdict(joint) for joint in self.assembly.joints],
            "fastenings": [asdict(fastening) for fastening in self.assembly.fastenings],
            "materials": [asdict(supply) for supply in self.materials],
            "steps": [
                {"title": s.title, "text": s.text, "parts": s.parts, "fastenings": s.fastenings}
                | ({"picture": picture} if picture else {})
                for s, picture in zip(self.steps, self.pictures, strict=True)
            ],
        }


def write_whole_boat(boat: Boat, written: Mapping[str, WrittenKit], folder: Path) -> WholeBoat:
    units, assembly = boat.units, Assembly({name: each.kit for name, each in written.items()})
    materials = bill_of(
        assembly, [sheet for each in written.values() for sheet in each.stock], units
    )
    cuts = _cut_list(written)
    if materials:
        rows = tuple(
            (each.name, each.size, f"{each.quantity:g}", each.unit, listed(each.used_for))
            for each in materials
        )
        table = Table("Materials", dict.fromkeys(("Name", "Size", "Quantity", "Unit", "For")), rows)
        write_csv(without_formulas(table), units, folder / BILL)
    if cuts is not None:
        write_csv(without_formulas(cuts), units.shop, folder / CUT_LIST)

    proofs = [_proof(boat, way, written, folder) for way in _ways(boat)]
    groups = [each for each, _ in proofs if each is not None]
    proved, checks = next(iter(groups), None), [check for _, its in proofs for check in its]
    rest = {n: k for n, k in assembly.kits.items() if all(n not in each.kits for each in groups)}
    steps = [step for each in (*groups, Assembly(rest)) for step in steps_of(each, units)]
    # Kits of other ways of building her stand in the same place, so each is drawn by itself.
    groups += [Assembly({name: kit}) for name, kit in rest.items()]
    paths = draw_steps(steps, groups, boat.hull.bow, folder / STEPS)
    if proved is not None:
        parts = proved.in_role("boat")
        write_assembly(boat.design.name, list(solids_of(parts)), folder / f"{BOAT}.step")
        draw_boat(parts, boat.hull.bow, folder / f"{BOAT}.png")
        plan = construction_plan(parts, boat.hull, boat.design.name, units)
        for suffix in SUFFIXES:
            write_drawing(plan, folder / f"{PLAN}{suffix}")
    pictures = [path.relative_to(folder).as_posix() if path else None for path in paths]
    return WholeBoat(assembly, steps, pictures, materials, cuts, proved, tuple(checks))


def _ways(boat: Boat) -> list[list[str]]:
    """The builders of each boat that her design makes. Her keel and blades go to the first."""
    design = boat.design
    ways = [[name for name in way if getattr(design, name) is not None] for way in WAYS]
    ways = [way for way in ways if way]
    if design.panels is not None or design.moulds is not None:
        is_cast = design.panels is not None or (
            design.keel is not None and kinds_cast(boat.hull, design.keel)
        )
        shared = (*["keel"] * bool(is_cast), *APPENDAGES)
        ways[0] += [name for name in shared if getattr(design, name) is not None]
    return ways


def _proof(
    boat: Boat, wanted: Sequence[str], written: Mapping[str, WrittenKit], folder: Path
) -> tuple[Assembly | None, list[Check]]:
    if not any(name in written for way in WAYS for name in way if name in wanted):
        return None, []
    if missing := [name for name in wanted if name not in written]:
        unproved = Check(f"Assembly: not proved without {', '.join(missing)}", 0, 0, 0)
        return None, [replace(unproved, conclusive=False)]
    proved = Assembly({name: written[name].kit for name in wanted})
    files = {
        part.name: {kind: folder / path for kind, path in record["files"].items()}
        for name in wanted
        for part, record in zip(written[name].kit.parts, written[name].parts, strict=True)
        if proved.parts[part.name] is part
    }
    return proved, prove(boat, proved, files)


def _cut_list(written: Mapping[str, WrittenKit]) -> Table | None:
    """Every kit's, each row with the folder that its files are in."""
    rows = tuple((*row, name) for name, each in written.items() for row in each.cut_list.rows)
    first = next(iter(written.values()), None)
    return (
        Table("Cut list", {**first.cut_list.columns, "Kit": None}, rows) if first and rows else None
    )
