"""The ballast that a design calls for."""

from collections.abc import Iterator
from functools import cache, lru_cache

from loftsman.analysis.weights import Weight, remainder, total_weight
from loftsman.builders.keel.ballast import NAME, Ballast, WantedWeight, solve_ballast
from loftsman.builders.keel.bolts import Surroundings
from loftsman.builders.keel.lead_line import LeadLine
from loftsman.builders.keel.room import BallastRoom, room_in
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.triangulation import default_tolerance, triangulate
from loftsman.studies.scantlings import scantlings_of
from loftsman.studies.weights.aboard import Aboard, aboard, as_a_whole, level_lcg
from loftsman.studies.weights.layouts import planked_layout, plywood_layout

LEAST_BALLAST = 0.02  # of her displacement: any less, and the other weights surely include it


@lru_cache(maxsize=2)
def ballast_of(boat: Boat) -> Ballast:
    """Her casting, by `[keel]` and `[loading]`."""
    settings, hull = boat.design.keel or KeelSettings(), boat.hull
    rest, room = aboard(boat), room_in(hull, boat.waterline, settings)
    want = _as_given(boat, settings) if rest is None else _to_make_up(boat, settings, rest, room)
    floors, siding = _floors(boat, settings)
    around = Surroundings(
        triangulate(hull, 4 * default_tolerance(hull)),
        boat.waterline,
        floors,
        siding,
        boat.design.scantlings.bolts,
        boat.units,
    )
    return solve_ballast(room, want, boat.hydrostatics().lwl, around, settings)


def assumed_of_ballast(boat: Boat) -> Iterator[str]:
    settings = boat.design.keel or KeelSettings()
    if aboard(boat) is None and settings.lcg is None:
        yield "Her other weights are unknown, so the ballast is centred as she is (keel.lcg)."
    elif settings.lcg is None:
        yield "The ballast is centred so as to trim her level (keel.lcg)."
    if settings.weight is None:
        yield "The ballast is what remains of her displacement (keel.weight)."
    if settings.slot is None and boat.design.centreboard is not None:
        yield "The slot is where the centreboard hangs: lengthen it if that pivots (keel.slot)."


def _as_given(boat: Boat, settings: KeelSettings) -> WantedWeight:
    whole, units = as_a_whole(boat), boat.units
    if settings.weight is None:
        raise InputError(
            "keel.weight is needed, as nothing says what the rest of her weighs. Give it; or give "
            "loading.mass and loading.lcg for all but the ballast, or list loading.items. She "
            f"displaces {units.mass(boat.hydrostatics().displacement)}, and a keel yacht carries "
            "0.40 to 0.55 of that as ballast, a centreboarder 0.25 to 0.40 (Skene)."
        )
    if settings.weight >= whole.mass:
        raise InputError(
            f"keel.weight is {units.mass(settings.weight)}, but the whole boat weighs only "
            f"{units.mass(whole.mass)}. Check it and hull.scale; or, if loading.mass leaves the "
            "ballast out, set loading.includes_keel = false."
        )
    wanted = Weight(NAME, settings.weight, whole.lcg if settings.lcg is None else settings.lcg)
    return lambda line: wanted


def _to_make_up(
    boat: Boat, settings: KeelSettings, rest: Aboard, room: BallastRoom
) -> WantedWeight:
    level, units = boat.hydrostatics(), boat.units

    @cache
    def level_at(tenths_of_percent: int) -> float:
        """Her LCB moves so little with her weight that it need not be found anew each pass."""
        return level_lcg(boat, tenths_of_percent * level.displacement / 1000, "keel.weight")

    def want(line: LeadLine | None) -> Weight:
        replaced = [] if line is None else [rest.structure.replaced_by(room, line)]
        others = total_weight([*rest.items, *replaced])
        whole = Weight("", level.displacement, level.lcb)
        if settings.weight is not None:
            mass = others.mass + settings.weight
            whole = Weight("", mass, level_at(round(1000 * mass / level.displacement)))
        elif whole.mass - others.mass < LEAST_BALLAST * whole.mass:
            raise InputError(
                f"keel.weight: she displaces {units.mass(whole.mass)} and already weighs "
                f"{units.mass(others.mass)}, which leaves next to nothing for ballast. Give "
                "keel.weight, or see that loading.mass, items and structure leave the ballast out."
            )
        left = remainder(whole, [others], NAME)
        return Weight(NAME, left.mass, left.lcg if settings.lcg is None else settings.lcg)

    return want


def _floors(boat: Boat, settings: KeelSettings) -> tuple[list[float], float]:
    """The middle x of each floor or frame that crosses her keel, and half their thickness."""
    design = boat.design
    layouts = [
        *([plywood_layout(boat)] if design.panels else []),
        *([planked_layout(boat)] if design.moulds else []),
    ]
    spans = [(each.shell.brief.aft, span) for each in layouts for span in each.shell.frames]
    half = max(((span.stop - span.start) / 2 for _, span in spans), default=0.0)
    if settings.floors is None:
        return [aft * (span.start + span.stop) / 2 for aft, span in spans], half
    # One that is given may lie on either side of its x.
    usual = scantlings_of(boat).schedules["herreshoff"].sizes["floor_siding"].exact
    return list(settings.floors), 2 * half or usual
