"""Everything in a boat but her ballast keel, so far as the design tells it."""

from dataclasses import dataclass, field
from functools import lru_cache

from loftsman.analysis.upright.hydrostatics import for_mass
from loftsman.analysis.weights import Weight, total_weight
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.design.sections.loading import LoadingSettings
from loftsman.studies.weights.structure import Structure, structure_of, ways_built
from loftsman.studies.weights.table import read_weights

REST = "All but the ballast"


@dataclass(frozen=True, eq=False)
class Aboard:
    """`items` include those of the `structure`."""

    items: tuple[Weight, ...]
    structure: Structure = field(default_factory=Structure)
    notes: tuple[str, ...] = ()


@lru_cache(maxsize=2)
def aboard(boat: Boat) -> Aboard | None:
    """None where the design gives only the whole boat's weight, or nothing at all."""
    given, keel = boat.design.loading or LoadingSettings(), boat.design.keel
    _require_within_her(boat, given.lcg, given.vcg, "loading.{}")
    to_be_found = keel is not None and keel.weight is None
    if keel is not None and given.mass is not None:
        whole = not to_be_found if given.includes_keel is None else given.includes_keel
        return None if whole else _in_one_sum(boat, given, given.mass)
    from_structure = to_be_found and given.lcg is None and given.structure is None
    if not (given.itemised or (from_structure and ways_built(boat))):
        return None
    structure = structure_of(boat, given)
    listed = [Weight(item.name, item.mass, item.lcg, item.vcg) for item in given.items]
    if given.file is not None:
        listed += read_weights(boat.source.parent / given.file.replace("\\", "/"), given.sheet)
    items, notes = (*structure.items, *listed), list(structure.notes)
    if (summed := total_weight(items)).mass <= 0:
        raise InputError("loading.items add up to no weight at all: check their signs.")
    # One item may well hang outside her, on a bowsprit, but not all of them together.
    key = "loading.items" if given.file is None else "loading.file"
    _require_within_her(boat, summed.lcg, summed.vcg, f"The {{}} of all her weights ({key})")
    if to_be_found and not listed:
        notes.append(
            "WARNING: the ballast is all that her bare structure leaves, so with anything else "
            "aboard she will float deep. List the rest as loading.items before casting it."
        )
    return Aboard(items, structure, tuple(notes))


def _require_within_her(boat: Boat, lcg: float | None, vcg: float | None, subject: str) -> None:
    """Catches a centre measured from the wrong place. `subject` has a gap for "lcg" or "vcg"."""
    (low, _, keel), (high, _, _) = boat.hull.bounds.tolist()
    length = boat.units.length
    if vcg is not None and vcg < keel:
        raise InputError(
            f"{subject.format('vcg')} is {length(vcg)}, which is below her lowest point. A vcg is "
            "z, up from the table's base and not from the waterline: the bottom of her keel is "
            f"at z = {length(keel)} and her waterline at z = {length(boat.waterline)}. If she has "
            "a fin that the table lacks, add it as [fin]."
        )
    if lcg is not None and not low <= lcg <= high:
        raise InputError(
            f"{subject.format('lcg')} is {length(lcg)}, which is beyond her ends. An lcg is x, as "
            f"the table places its stations: she runs from x = {length(low)} to {length(high)}."
        )


def _in_one_sum(boat: Boat, given: LoadingSettings, mass: float) -> Aboard:
    notes = []
    if given.includes_keel is None:
        notes.append(
            "As keel.weight is left out, loading.mass, lcg and vcg are taken to be of all but "
            "the ballast (loading.includes_keel)."
        )
    if given.lcg is None:
        notes.append("All but the ballast is taken to be centred over her LCB (loading.lcg).")
    lcg = boat.hydrostatics().lcb if given.lcg is None else given.lcg
    return Aboard((Weight(REST, mass, lcg, given.vcg),), notes=tuple(notes))


def as_a_whole(boat: Boat) -> Weight:
    """By `loading.mass`, `lcg` and `vcg`, or else floating level."""
    given = boat.design.loading or LoadingSettings()
    mass = given.mass or boat.hydrostatics().displacement
    lcg = level_lcg(boat, given.mass, "loading.mass") if given.lcg is None else given.lcg
    return Weight("The whole boat", mass, lcg, given.vcg)


def level_lcg(boat: Boat, mass: float | None, key: str) -> float:
    """Where her centre must be for her to float level at a weight, or on her waterline."""
    if mass is None:
        return boat.hydrostatics().lcb
    return for_mass(boat.hull, mass, boat.design.hull.water, key=key, units=boat.units).lcb
