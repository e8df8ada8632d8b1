"""The sizes of a planked hull's set-up: as given, by a rule, or else to suit the boat."""

from dataclasses import dataclass

from loftsman.builders.common.framing.faces import HAIR
from loftsman.builders.common.framing.sizes import Scantling, choose_datum, girth_size
from loftsman.builders.common.stock import stock_size
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import INCH, MILLIMETRE
from loftsman.geometry.hull import Hull
from loftsman.rules.scantlings.compare import CAUTION, Scantlings
from loftsman.rules.scantlings.schedule import Size

THINNEST_BACKBONE = 2.5  # times the planking: any less, and the two rabbets all but meet


@dataclass(frozen=True)
class SkinSizes:
    """What lies outside the moulds, and the frames' spacing. `notes` say what was assumed."""

    planking: float
    ribs: float
    ribbands: float
    spacing: float
    notes: tuple[str, ...] = ()

    @property
    def deduction(self) -> float:
        return self.planking + self.ribs + self.ribbands


@dataclass(frozen=True)
class MouldSizes:
    """As `MouldSettings` describes them. A `strongback`'s thickness is its depth.

    The `foot` is the wood that a mould keeps round the strongback. `template` is the thickness
    of the patterns for the backbone.
    """

    skin: SkinSizes
    thickness: float
    template: float
    inwale: Scantling | None
    strongback: Scantling | None
    foot: float
    datum: float
    siding: float
    moulding: float
    stem_moulding: float
    transom: float
    floor: Scantling
    beam: Scantling

    def figures(self) -> tuple[Figure, ...]:
        lengths = {
            "Planking": self.skin.planking,
            "Ribs": self.skin.ribs,
            "Ribbands": self.skin.ribbands,
            "Frame spacing": self.skin.spacing,
            "Mould thickness": self.thickness,
            "Datum height": self.datum,
            "Backbone siding": self.siding,
            "Keel moulding": self.moulding,
            "Stem moulding": self.stem_moulding,
            "Transom thickness": self.transom,
        }
        for member, names in (
            (self.floor, ("Floor moulding", "Floor siding")),
            (self.beam, ("Beam moulding", "Beam siding")),
            (self.inwale, ("Inwale width", "Inwale thickness")),
            (self.strongback, ("Strongback width", "Strongback depth")),
        ):
            if member is not None:
                lengths |= dict(zip(names, (member.width, member.thickness), strict=True))
        return tuple(Figure(name, length, "length") for name, length in lengths.items())


def choose_skin_sizes(settings: MouldSettings, rules: Scantlings, grown: float = 0.0) -> SkinSizes:
    """`grown` is the planking that was added to offsets taken to its inside, as built."""
    name = settings.rule or "herreshoff"
    notes, ruled = [], []

    def chosen(given: float | None, key: str, member: str) -> float:
        if given is not None:
            return given
        ruled.append(f"moulds.{key}")
        return _by_rule(rules, settings, member)

    planking = settings.planking
    if planking is None and grown:
        planking = grown
        notes.append("The planking is that by which the hull was grown (moulds.planking).")
    planking = chosen(planking, "planking", "planking")
    if settings.ribs is None and settings.rule is None:
        ribs = 0.0
        notes.append("Nothing is deducted for ribs, as when they are bent in later (moulds.ribs).")
    else:
        ribs = chosen(settings.ribs, "ribs", "frame_moulding")
    spacing = chosen(settings.spacing, "spacing", "frame_spacing")
    if ruled:
        notes.append(f"{name.capitalize()}'s rule (moulds.rule) gives {', '.join(ruled)}.")
        notes += [*rules.schedules[name].warnings[:1], CAUTION]
    return SkinSizes(planking, ribs, settings.ribbands, spacing, tuple(notes))


def choose_mould_sizes(
    hull: Hull, settings: MouldSettings, skin: SkinSizes, rules: Scantlings, proud: float = 0.0
) -> MouldSizes:
    """`proud` is how far a transom's crown stands above the hull, toward the datum."""
    size = girth_size(hull)

    def sold(length: float) -> float:
        if not rules.units.imperial:
            return stock_size(length)
        step = INCH / (16 if length < INCH / 4 else 8 if length < 1.5 * INCH else 2)
        return step * max(1, round(length / step))

    def by_rule(member: str) -> float:
        return _by_rule(rules, settings, member)

    def member(given: tuple[float, ...] | None, width: float, depth: float) -> Scantling | None:
        if given is None:
            return Scantling(sold(width), sold(depth))
        return Scantling(*given) if given else None

    plank = skin.planking or by_rule("planking")
    siding, moulding = (Size(times * plank).stock(rules.units) for times in (4, 2.5))
    stem_moulding = siding
    if settings.rule is not None:
        siding = max(by_rule("stem_siding"), THINNEST_BACKBONE * plank)
        moulding, stem_moulding = by_rule("keel_moulding"), by_rule("stem_moulding")
    if settings.siding and settings.siding < THINNEST_BACKBONE * skin.planking:
        raise InputError(
            "moulds.siding is too thin to take the rabbets: give at least "
            f'{THINNEST_BACKBONE * skin.planking / MILLIMETRE + 0.05:.1f} mm, or "0 mm" for none.'
        )
    strongback = member(settings.strongback, size / 45, size / 25)
    foot = sold(size / 50)
    taken = proud + (strongback.thickness if strongback else 0.0)
    datum = choose_datum(hull, settings.datum, foot + taken, "moulds")
    if (strongback or proud > HAIR * hull.length) and datum < (least := hull.bounds[1, 2] + taken):
        what = "strongback" if strongback else "transom's crown"
        raise InputError(
            f"moulds.datum leaves no room for the {what}: give at least "
            f"{least / MILLIMETRE + 0.5:.0f} mm"
            + (", or a shallower moulds.strongback." if strongback else ".")
        )
    return MouldSizes(
        skin=skin,
        thickness=settings.thickness or sold(min(max(size / 120, 0.003), 0.018)),
        template=sold(min(max(size / 400, 0.003), 0.006)),
        inwale=member(settings.inwale, size / 50, size / 100),
        strongback=strongback,
        foot=foot,
        datum=datum,
        siding=siding if settings.siding is None else settings.siding,
        moulding=settings.moulding or moulding,
        stem_moulding=settings.moulding or stem_moulding,
        transom=settings.transom or max(by_rule("transom"), plank),
        floor=Scantling(2.5 * by_rule("frame_moulding"), by_rule("floor_siding")),
        beam=Scantling(by_rule("deck_beam_moulding"), by_rule("deck_beam_siding")),
    )


def _by_rule(rules: Scantlings, settings: MouldSettings, member: str) -> float:
    """A stock size. Herreshoff's rule, the fullest, supplies what another leaves out."""
    named = rules.schedules[settings.rule or "herreshoff"].sizes
    return named.get(member, rules.schedules["herreshoff"].sizes[member]).stock(rules.units)
