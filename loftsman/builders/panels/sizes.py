"""The sizes of a plywood boat's parts: as given, or else to suit her.

Those that are left out are common practice, in proportion to her size, and come from no rule.
"""

from dataclasses import dataclass

from loftsman.builders.common.framing.sizes import Scantling, girth_size
from loftsman.builders.common.stock import PLY, SIZES, stock_size
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.structure.brief import Brief
from loftsman.builders.structure.sizes import MODEL, Sizes, fit_of
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.closing import end_surface, face_breadth

THICKEST = 0.1  # of the half-breadth or the depth


@dataclass(frozen=True, eq=False)
class PlywoodBrief(Brief):
    """Her hull is as `plywood.developable` gives it."""

    settings: PanelSettings


@dataclass(frozen=True)
class PlywoodSizes(Sizes):
    """As the settings describe them. `skin` and `frame` are thicknesses as measured."""

    stitched: bool
    clearance: float
    floor_depth: float
    chine: Scantling | None
    stem: float
    limber: float
    lightening: float
    stitches: float | None

    @property
    def fillet(self) -> float:
        """How far a fillet spreads on each panel."""
        return max(3 * self.skin, self.size / 80)

    def figures(self) -> tuple[Figure, ...]:
        lengths = {
            "Frame thickness": self.frame,
            "Frame width": self.width,
            "Floor depth": self.floor_depth,
            "Limber radius": self.limber,
            "Largest lightening hole": self.lightening,
        }
        members = {
            "Kelson": self.kelson,
            "Chine stringer": self.chine,
            "Inwale": self.inwale,
            "Rubbing strake": self.rubbing_strake,
        }
        for name, member in members.items():
            if member is not None:
                lengths |= {f"{name} width": member.width, f"{name} thickness": member.thickness}
        if self.chine is None:
            lengths["Fillet, on each panel"] = self.fillet
        return tuple(Figure(name, length, "length") for name, length in lengths.items())


def choose_sizes(brief: PlywoodBrief) -> PlywoodSizes:
    hull, given, frames = brief.hull.bare, brief.settings, brief.settings.frames
    size, imperial = girth_size(hull), brief.units.imperial
    skin = given.measured or given.thickness
    (_, _, keel), (_, half_beam, top) = hull.bounds
    for key, thickness in (("thickness", skin), ("transom", (given.transom or 0.0) / 4)):
        if thickness > THICKEST * min(half_beam, top - keel):
            raise InputError(
                f"panels.{key} is too much for so small a boat. Use thinner ply, or set hull.scale."
            )
    no_logs = frames.chine == () or (frames.chine is None and given.stitches is not None)
    stitched = no_logs if given.method is None else given.method == "stitch-and-glue"
    if given.method is not None and frames.chine is not None and stitched == bool(frames.chine):
        raise InputError(
            f'panels.frames.chine is at odds with panels.method = "{given.method}": leave it out.'
        )

    def wood(wanted: float) -> float:
        return stock_size(wanted, SIZES[imperial])

    def member(asked: tuple[float, ...] | None, width: float, usual: bool) -> Scantling | None:
        if asked is not None:
            return Scantling(*asked) if asked else None
        thickness = wood(max(size / 75, 1.7 * skin))
        return Scantling(wood(max(width, 1.5 * thickness)), thickness) if usual else None

    frame = frames.measured or frames.thickness or stock_size(size / 110, PLY[imperial])
    # A slot takes its own width from the kelson, and leaves the sides of a case to stand on it.
    slots = [brief.appendage(kind) for kind in ("fin", "centreboard")]
    slot = max((2 * each.bounds[1, 1] + 2 * frame for each in slots if each), default=0.0)
    kelson = member(frames.kelson, size / 20 + slot, not stitched)
    chine = member(frames.chine, max(size / 40, 4 * skin), not stitched)
    inwale = member(frames.inwale, size / 40, True)
    rubbing = member(given.rubbing_strake, size / 45, size >= MODEL)
    deepest = max((each.thickness for each in (kelson, chine, inwale) if each), default=0.0)
    width = frames.width or wood(max(size / 22, 2.5 * deepest, 2 * frame))
    limber = wood(0.6 * (kelson.thickness if kelson else size / 75))
    fit = fit_of(hull.length, brief.units)
    return PlywoodSizes(
        size=size,
        imperial=imperial,
        fit=fit,
        stitched=stitched,
        skin=skin,
        transom=given.transom or skin,
        deck=skin,
        frame=frame,
        ribs=0.0,
        clearance=min(fit, 0.2 * MILLIMETRE) if frames.clearance is None else frames.clearance,
        width=width,
        floor_depth=frames.floor_depth or wood(2 * width),
        kelson=kelson,
        chine=chine,
        inwale=inwale,
        rubbing_strake=rubbing,
        stem=_stem_siding(brief, size, skin, stitched),
        limber=limber if frames.limber is None else frames.limber,
        lightening=width if frames.lightening is None else frames.lightening,
        stitches=given.stitches or (stock_size(size / 9, SIZES[imperial]) if stitched else None),
        timber=brief.materials.get("timber", "fir"),
    )


def _stem_siding(brief: PlywoodBrief, size: float, skin: float, stitched: bool) -> float:
    hull, given = brief.hull.bare, brief.settings.frames.stem
    faces = [face_breadth(hull, end) for end in (0, 1) if end_surface(hull, end) is None]
    if given == 0 or not faces or (given is None and stitched):
        return 0.0
    # Any thinner, and the skin would have too little of it to land on.
    least = max(2.5 * skin, 1.02 * max(faces))
    if given is not None and given < least:
        raise InputError(
            "panels.frames.stem is too thin for her skin to land on: "
            f'give at least {least / MILLIMETRE + 0.05:.1f} mm, or "0 mm" for no stem.'
        )
    return given or stock_size(max(size / 32, max(faces) + 4 * skin), SIZES[brief.units.imperial])
