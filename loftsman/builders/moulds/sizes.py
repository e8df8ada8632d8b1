"""The sizes of a planked boat and her set-up: as given, by a rule, or else to suit her."""

from dataclasses import dataclass
from math import isclose, sqrt

from loftsman.builders.common.framing.sizes import Scantling, girth_size
from loftsman.builders.common.stock import RODS, SIZES, stock_for, stock_size
from loftsman.builders.moulds.brief import PlankedBrief
from loftsman.builders.moulds.settings import Framing
from loftsman.builders.planks.skin import Skin
from loftsman.builders.structure.sizes import MODEL, Sizes, fit_of
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import FOOT, MILLIMETRE
from loftsman.geometry.closing import has_flat_bottom
from loftsman.rules.scantlings.compare import CAUTION
from loftsman.rules.scantlings.schedule import Size

THINNEST_BACKBONE = 2.5  # times the planking: any less, and the two rabbets all but meet
LANDING = 2.0  # times the planking: the least that it lands on the backbone
OPEN = 2.2  # metres: a boat whose `girth_size` is less has no deck, unless she is a model
SAWN_ABOVE = 40 * FOOT  # of waterline (Skene)
SAWN_APART = 0.4  # metres: the closest that sawn frames usually stand, and floors half as close
THINNEST_BOLT = 0.004  # metres
SCARF_SPACES = 2.5  # frame spaces: the length of a scarf in the backbone (Herreshoff)


@dataclass(frozen=True)
class PlankedSizes(Sizes):
    """As `MouldSettings` describes them. `mould` is their thickness, and `deduction` all that lies
    outside them. The `foot` is the section of the cleat that each stands on.

    A `rib`'s width is its siding, and so is a `strongback`'s; a floor's or a beam's is its depth.
    A transom that is thinner than `unframed` has fashion pieces. `notes` say what was assumed.
    """

    planking: Skin
    frames: Framing
    rib: Scantling
    spacing: float
    deducted_ribs: float
    ribbands: float
    deduction: float
    mould: float
    strongback: Scantling | None
    foot: float
    siding: float
    keel_siding: float
    moulding: float
    stem_moulding: float
    scarf: float
    unframed: float
    floor: Scantling
    beam: Scantling
    stringer: Scantling | None
    bolt: float
    floor_bolt: float
    notes: tuple[str, ...]

    def figures(self) -> tuple[Figure, ...]:
        lengths = {
            "Planking": self.skin,
            "Ribs": self.deducted_ribs,
            "Ribbands": self.ribbands,
            "Frame spacing": self.spacing,
            "Mould thickness": self.mould,
            "Backbone siding": self.siding,
            "Keel moulding": self.moulding,
            "Stem moulding": self.stem_moulding,
            "Backbone scarfs": self.scarf,
            "Transom thickness": self.transom,
        }
        for member, names in (
            (self.rib if self.frames != "none" else None, ("Frame siding", "Frame moulding")),
            (self.floor, ("Floor moulding", "Floor siding")),
            (self.beam, ("Beam moulding", "Beam siding")),
            (self.inwale, ("Inwale width", "Inwale thickness")),
            (self.stringer, ("Bilge stringer width", "Bilge stringer thickness")),
            (self.strongback, ("Strongback width", "Strongback depth")),
        ):
            if member is not None:
                lengths |= dict(zip(names, (member.width, member.thickness), strict=True))
        return tuple(Figure(name, length, "length") for name, length in lengths.items())


def is_decked(brief: PlankedBrief) -> bool:
    given = brief.settings
    if given.deck is not None:
        return given.deck
    if given.beams is not None or given.cockpit or given.hatch:
        return given.beams != ()
    return not MODEL <= girth_size(brief.hull.bare) < OPEN


def choose_sizes(brief: PlankedBrief) -> PlankedSizes:
    hull, given, units = brief.hull.bare, brief.settings, brief.rules.units
    size, decked, by_rule = girth_size(hull), is_decked(brief), brief.by_rule
    planking, notes = _planking(brief)
    plank = planking or by_rule("planking")
    wood = brief.materials.get("planking", "cedar")
    skin = Skin(
        brief.planks, plank, wood, brief.sheet, units.imperial, fit_of(hull.length, brief.units)
    )

    def sold(length: float) -> float:
        return stock_size(length, SIZES[units.imperial])

    def least(length: float) -> float:
        return Size(length).stock(units)

    def member(asked: tuple[float, ...] | None, usual: Scantling | None) -> Scantling | None:
        return usual if asked is None else Scantling(*asked) if asked else None

    def of_area(area: float) -> Scantling:
        thickness = least(sqrt(area / 2))
        return Scantling(least(area / thickness), thickness)

    frames, rib, spacing = _frames(brief, skin, size)
    ribs = rib.thickness * (frames != "none")
    # Only carvel is planked over its ribs.
    is_over_ribs = given.rule is not None and brief.planks.style == "carvel" and frames == "bent"
    deducted = ribs * is_over_ribs if given.ribs is None else given.ribs
    if given.ribs is None and frames == "bent" and not deducted:
        notes.append("Nothing is deducted from the moulds for ribs (moulds.ribs).")
    siding, moulding, stem_moulding = least(4 * plank), least(2.5 * plank), least(4 * plank)
    if given.rule is not None:
        siding = max(by_rule("stem_siding"), THINNEST_BACKBONE * plank)
        moulding, stem_moulding = by_rule("keel_moulding"), by_rule("stem_moulding")
    if given.siding and given.siding < THINNEST_BACKBONE * planking:
        raise InputError(
            "moulds.siding is too thin to take the rabbets: give at least "
            f'{THINNEST_BACKBONE * planking / MILLIMETRE + 0.05:.1f} mm, or "0 mm" for none.'
        )
    thinnest = THINNEST_BOLT * (size >= MODEL)
    # The bolts are rounded first, so that the timbers keep their proportion to them.
    bolt = stock_size(max(min(plank / 2, siding / 7), thinnest), RODS[units.imperial])
    floor_bolt = stock_for(max(rib.width / 5, thinnest), RODS[units.imperial])
    floor = Scantling(
        least(2.5 * by_rule("frame_moulding")), least(max(by_rule("floor_siding"), 3 * floor_bolt))
    )
    beam = Scantling(by_rule("deck_beam_moulding"), by_rule("deck_beam_siding"))
    clamp, stringer = brief.ruled("clamp_and_shelf_area"), brief.ruled("stringer_area")
    unframed = max(by_rule("transom_reinforcing"), least(LANDING * plank))
    rubbing = Scantling(sold(min(size / 45, 3 * plank)), sold(min(size / 75, 1.5 * plank)))
    strongback = Scantling(sold(min(size / 32, 0.075)), sold(min(size / 13, 0.25)))
    if ruled := [f"moulds.{key}" for key in ("planking", "spacing") if getattr(given, key) is None]:
        name = given.rule or "herreshoff"
        ruled = ruled[bool(brief.grown or brief.planks.thickness) and given.planking is None :]
        notes.append(
            f"{name.capitalize()}'s rule (moulds.rule) gives {', '.join([*ruled, 'her timbers'])}."
        )
        notes += [*brief.rules.schedules[name].warnings[:1], CAUTION]
    return PlankedSizes(
        size=size,
        imperial=units.imperial,
        fit=skin.fit,
        skin=plank,
        transom=given.transom or (max(by_rule("transom"), plank) if decked else unframed),
        deck=by_rule("deck"),
        frame=least(max(by_rule("floor_siding"), 1.25 * plank)),
        width=max(beam.width, least(2.5 * plank)),
        ribs=ribs,
        kelson=None,
        inwale=member(
            given.inwale, of_area(clamp or by_rule("clamp") ** 2 * (1 if decked else 1.5))
        ),
        rubbing_strake=member(given.rubbing_strake, rubbing if size >= MODEL else None),
        timber=brief.materials.get("timber", "oak"),
        planking=skin,
        frames=frames,
        rib=rib,
        spacing=spacing,
        deducted_ribs=deducted,
        ribbands=given.ribbands,
        deduction=planking + deducted + given.ribbands,
        mould=given.thickness or sold(min(max(size / 120, 0.003), 0.018)),
        strongback=member(given.strongback, strongback),
        foot=sold(min(size / 35, 0.07)),
        siding=siding if given.siding is None else given.siding,
        keel_siding=brief.ruled("keel_siding") or 0.0,
        moulding=given.moulding or moulding,
        stem_moulding=given.moulding or stem_moulding,
        scarf=min(SCARF_SPACES * by_rule("frame_spacing"), hull.length / 10),
        unframed=unframed,
        floor=floor,
        beam=beam,
        stringer=member(
            given.stringer, of_area(stringer) if stringer and decked and ribs else None
        ),
        bolt=bolt,
        floor_bolt=floor_bolt,
        notes=tuple(notes),
    )


def _planking(brief: PlankedBrief) -> tuple[float, list[str]]:
    given = brief.settings.planking
    if given is None and brief.planks.thickness is None and brief.grown:
        return brief.grown, ["The planking is that by which the hull was grown (moulds.planking)."]
    planking = (brief.planks.thickness or brief.by_rule("planking")) if given is None else given
    if brief.planks.thickness is not None and not isclose(planking, brief.planks.thickness):
        raise InputError(
            "planks.thickness differs from what the moulds allow: give moulds.planking alone."
        )
    return planking, []


def _frames(brief: PlankedBrief, skin: Skin, size: float) -> tuple[Framing, Scantling, float]:
    """Their kind, their section and their spacing."""
    hull, given, units = brief.hull.bare, brief.settings, brief.rules.units
    is_hard = len(hull.strakes) > 1 or has_flat_bottom(hull)  # no rib will bend round a chine
    if given.frames == "bent" and is_hard:
        raise InputError('moulds.frames: ribs will not bend round her chines. Give "sawn".')
    is_large = brief.rules.particulars.lwl > SAWN_ABOVE
    usual: Framing = (
        "none" if skin.is_glued and not given.ribs else "sawn" if is_hard or is_large else "bent"
    )
    kind, ruled = given.frames or usual, brief.by_rule("frame_spacing")
    rib = Scantling(brief.by_rule("frame_siding"), given.ribs or brief.by_rule("frame_moulding"))
    spacing = given.spacing or (ruled if kind == "bent" or size < MODEL else max(ruled, SAWN_APART))
    if kind == "sawn":
        # Nevins would have half as much wood again, and it goes with the spacing.
        side = sqrt(1.5 * max(spacing / ruled, 1) * rib.width * rib.thickness / 2)
        rib = Scantling(Size(side).stock(units), given.ribs or Size(2 * side).stock(units))
    return kind, rib, spacing
