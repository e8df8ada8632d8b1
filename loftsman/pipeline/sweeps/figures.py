"""What a sweep finds of each case, unless it is told otherwise."""

from collections.abc import Collection, Iterator

from loftsman.core.errors import LoftsmanError
from loftsman.core.figures import Figure
from loftsman.core.units import Measure
from loftsman.design.boat import Boat
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.pipeline.registry import BUILDERS
from loftsman.pipeline.scripting import kit_of, mesh_of
from loftsman.studies.context import StudyContext
from loftsman.studies.rating import rating_of
from loftsman.studies.weights.ballast import ballast_of

HYDROSTATICS: dict[str, Measure] = {
    "displacement": "mass",
    **dict.fromkeys(("lwl", "bwl", "draught", "freeboard", "lcb", "vcb", "lcf", "bm_t"), "length"),
    **dict.fromkeys(("waterplane_area", "wetted_area"), "area"),
    "cp": "ratio",
}
STABILITY: dict[str, Measure] = {"gm": "length", "max_gz": "length", "vanishing_angle": "angle"}
# The builders whose keys change only their own parts, which must be made for a sweep to tell.
KITS = tuple(name for name in BUILDERS if name not in ("keel", *APPENDAGES))


def usual_figures(boat: Boat, sections: Collection[str]) -> Iterator[Figure]:
    """Whatever the design has enough for, and the kit of any builder among the swept sections."""
    design, context = boat.design, StudyContext(boat, mesh_of(boat))
    yield from _fields(context.afloat, HYDROSTATICS)
    if design.keel is not None:
        yield Figure("ballast", ballast_of(boat).weight.mass, "mass")
    if context.curve is not None:
        yield from _fields(context.curve, STABILITY)
    if context.rig is not None:
        yield Figure("sail_area", context.rig.area, "area")
        yield Figure("lead", context.rig.lead, "length")
        if context.rig.heel is not None:
            yield Figure("heel", context.rig.heel, "angle")
    if design.rating is not None:
        yield from _ratings(boat)
    for builder in KITS:
        if builder in sections and getattr(design, builder) is not None:
            yield from _kit(boat, builder)


def _fields(result: object, measures: dict[str, Measure]) -> Iterator[Figure]:
    return (Figure(name, getattr(result, name), measure) for name, measure in measures.items())


def _ratings(boat: Boat) -> Iterator[Figure]:
    for name, found in rating_of(boat).classes.items():
        yield Figure(f"{name}.in_class", float(found.in_class), "ratio")
        for each in found.limits:
            if each.name == "Rating":
                yield Figure(f"{name}.rating", each.value, each.measure)
        if found.most_sail is not None:
            yield Figure(f"{name}.most_sail", found.most_sail, "area")


def _kit(boat: Boat, builder: str) -> Iterator[Figure]:
    kit = kit_of(boat, builder)
    if failed := [check.name for check in kit.checks if not check.passed]:
        raise LoftsmanError(f"These checks failed: {'; '.join(failed)}.")
    yield Figure(f"{builder}.parts", sum(part.quantity for part in kit.parts), "ratio")
    for each in kit.figures:
        yield Figure(f"{builder}.{each.name.lower().replace(' ', '_')}", each.value, each.measure)
