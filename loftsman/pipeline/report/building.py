"""The chapters that a builder reads first: the boat, and what to buy, to cut and to do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from loftsman.builders.assembly.order import listed
from loftsman.core.units import Units
from loftsman.exports.html.document import (
    Chapter,
    Instruction,
    Instructions,
    Picture,
    TextGrid,
    ViewedPart,
)
from loftsman.exports.pictures.steps import colour_of
from loftsman.exports.shop.plan import stock_name
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh
from loftsman.pipeline.report import blocks

if TYPE_CHECKING:
    from loftsman.pipeline.whole_boat import WholeBoat

_DETAIL = 1e-4  # of her length: the least that the view shows


def viewed_parts(whole: WholeBoat, length: float) -> tuple[ViewedPart, ...]:
    assert whole.proved is not None
    step_of = {name: number for number, step in enumerate(whole.steps) for name in step.parts}
    return tuple(
        ViewedPart(
            part.name,
            raw_mesh(as_manifold(part.mesh).simplify(_DETAIL * length)),
            colour_of(part),
            part.hands or (),
            step_of[part.name],
            part.role == "jig",
        )
        for part in whole.proved.in_role("boat", "jig")
        if part.mesh is not None
    )


def construction_chapter(whole: WholeBoat, files: Sequence[str]) -> Chapter:
    ours = [path for path in files if path.startswith(("construction-plan.", "boat.step"))]
    plan = Picture("construction-plan.svg", "Her parts by name. The PDF is to scale.")
    return Chapter("Construction", (plan, blocks.by_name(ours)) if whole.proved else ())


def buying_chapter(whole: WholeBoat, files: Sequence[str]) -> Chapter:
    def amount(quantity: float, unit: str) -> str:
        is_counted = unit not in ("lb", "kg", "ft", "m")
        return f"{quantity:g} {unit}{'s' * (is_counted and quantity != 1)}".replace(
            " eachs", ""
        ).replace(" each", "")

    rows = tuple(
        (each.name, each.size, amount(each.quantity, each.unit), listed(each.used_for))
        for each in whole.materials
    )
    links = blocks.by_name(path for path in files if path == "materials.csv")
    return Chapter(
        "What to buy",
        (TextGrid("", ("Material", "Size", "Quantity", "For"), rows, stacked=True), links),
    )


def cutting_chapter(whole: WholeBoat, files: Sequence[str], units: Units) -> Chapter:
    """One row for each part, in words that fit a phone."""
    rows = []
    for cells in whole.cut_list.rows if whole.cut_list else ():
        name, _, count, handed, material, thickness, length, width, pieces, joints, sheets, kit = (
            cells
        )
        stock = stock_name(str(material), float(thickness), units)
        size = f"{units.shop.length(float(length))} x {units.stock(float(width))}"
        number = "a handed pair" if (handed, count) == ("yes", "2") else str(count)
        made = (
            f"{pieces} layers"
            if joints == "laminated"
            else f"{pieces} pieces, {joints} joints" * bool(joints)
        )
        where = f"{kit} {str(sheets).replace(' ', ', ')}" if sheets else ""
        rows.append((str(name), number, stock, size, made, where))
    headings = ("Part", "Make", "From", "Size", "In", "Sheet")
    links = blocks.by_name(path for path in files if path == "cut-list.csv")
    return Chapter("What to cut", (TextGrid("", headings, tuple(rows), stacked=True), links))


def doing_chapter(whole: WholeBoat) -> Chapter:
    steps = tuple(
        Instruction(step.title, step.text, step.parts, step.fastenings, picture)
        for step, picture in zip(whole.steps, whole.pictures, strict=True)
    )
    return Chapter("What to do", (Instructions(steps),))
