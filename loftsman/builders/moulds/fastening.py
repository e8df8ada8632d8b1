"""How a planked boat's joints are made: her planking by rule, the rest as the wood allows."""

from dataclasses import dataclass, replace
from math import ceil, inf

from loftsman.builders.joining import Joint
from loftsman.builders.moulds.backbone import BACKBONE
from loftsman.builders.moulds.sizes import THINNEST_BOLT, PlankedSizes
from loftsman.builders.structure.joints import PITCH, Meeting, screwed
from loftsman.core.units import INCH, MILLIMETRE, Units
from loftsman.rules.scantlings.fastenings import PlankScrew
from loftsman.rules.scantlings.schedule import Size

ALONG_THE_RABBET = 4.0  # thicknesses between screws, which are staggered
RIVETS_APART = 7.0  # thicknesses, along a lap
TO_A_FRAME = {"herreshoff": 3, "nevins": 4, "skene": 3}  # bolts in each arm of a floor
RIVET_OVER = INCH / 4  # what a nail is longer than the wood, to be cut off and riveted
_UNDER_PLANKS = ("floor", "transom", "fashion-piece", "butt-block", "chine-log")
_FRAMES = {"rib", "frame"}


@dataclass(frozen=True)
class Fastenings:
    """`bolted` are the pairs of parts that share a bolt. `arm` is the number in a floor's arm."""

    sizes: PlankedSizes
    screw: PlankScrew
    arm: int
    units: Units
    bolted: frozenset[frozenset[str]]

    def __call__(self, meeting: Meeting) -> Joint:
        joint = self._joint(meeting)
        is_bedded = joint.kind == "screwed" and not self.sizes.planking.is_glued
        return replace(joint, kind="bedded") if is_bedded else joint

    def _joint(self, meeting: Meeting) -> Joint:
        sizes, piece, host = self.sizes, meeting.piece, meeting.host
        kinds = {piece.kind, host.kind}
        if "jig" in (piece.role, host.role):
            joint = meeting.joint("tacked")
            count = meeting.sides * 2 * (joint.kind == "tacked" and not sizes.is_model)
            return replace(joint, screws=count, screw="for the set-up" * bool(count))
        if frozenset((piece.name, host.name)) in self.bolted:
            return meeting.joint("bolted")
        if kinds == {"plank"}:
            return self._seam(meeting)
        if sizes.is_model or piece.stock.round or host.stock.round or kinds == {"plank", "thwart"}:
            joint = meeting.joint("glued")
        elif "plank" in kinds and kinds & {*_FRAMES, *BACKBONE, *_UNDER_PLANKS}:
            return self._planked(meeting, kinds)
        elif kinds & _FRAMES and kinds <= {*_FRAMES, "floor"}:
            return self._framed(meeting)
        elif "rib" in kinds and kinds & set(BACKBONE):  # its heel, which the garboard holds
            joint = meeting.joint("bearing")
        elif "rib" in kinds and "inwale" in kinds and sizes.inwale is not None:
            through = sizes.skin + sizes.rib.thickness + sizes.inwale.thickness
            return self._riveted(meeting, meeting.sides, through)
        elif "deck" in kinds:
            joint = meeting.joint("screwed")
            count = meeting.sides * ceil(meeting.shared.length / (ALONG_THE_RABBET * sizes.deck))
            return replace(joint, screws=count, screw=self._screw(smaller=1))
        else:
            joint = meeting.joint("screwed")
        return (
            screwed(joint, meeting, sizes, PITCH * sizes.size) if joint.kind == "screwed" else joint
        )

    def _seam(self, meeting: Meeting) -> Joint:
        skin = self.sizes.planking
        strakes = {each.name.partition(".")[0] for each in (meeting.piece, meeting.host)}
        is_scarf = len(strakes) == 1 and meeting.shared.width > 1.5 * skin.thickness
        if skin.is_glued or is_scarf or self.sizes.is_model:
            return meeting.joint("glued")
        if not skin.is_lapped:
            return meeting.joint("caulked")
        count = meeting.sides * ceil(meeting.shared.length / (RIVETS_APART * skin.thickness))
        return self._riveted(meeting, count, 2 * skin.thickness)

    def _planked(self, meeting: Meeting, kinds: set[str]) -> Joint:
        sizes, skin = self.sizes, self.sizes.planking
        if skin.is_glued:
            return meeting.joint("glued")
        if kinds & set(BACKBONE) and meeting.shared.width < 1.5 * skin.thickness:  # its edge alone
            return meeting.joint("caulked")
        if skin.is_lapped and "rib" in kinds:
            return self._riveted(meeting, meeting.sides, 2 * skin.thickness + sizes.rib.thickness)
        # Each plank has two in every frame, or more if it is wide; a butt has five in each end.
        count = max(ceil(meeting.shared.length / (ALONG_THE_RABBET * skin.thickness)), 2)
        count = 5 if "butt-block" in kinds and meeting.need else count
        under = (
            sizes.rib.thickness
            if kinds & _FRAMES
            else skin.thickness
            if "butt-block" in kinds
            else inf
        )
        screw = self._screw(wood=skin.thickness + under)
        return replace(meeting.joint("screwed"), screws=meeting.sides * count, screw=screw)

    def _framed(self, meeting: Meeting) -> Joint:
        """A floor's arm, or the lap of two futtocks."""
        sizes, count = self.sizes, self.arm * meeting.sides
        bolt, through = sizes.rib.width / 6, sizes.rib.width + sizes.floor.thickness
        if bolt < THINNEST_BOLT:
            return self._riveted(meeting, count, through)
        bolt = Size(bolt, "rod").stock(self.units)
        size = f"{self.units.stock(bolt)} x {self._length(through + 2 * bolt)}"
        return replace(meeting.joint("bolted"), screws=count, screw=size, fastener="bolt")

    def _riveted(self, meeting: Meeting, count: int, through: float) -> Joint:
        size = self._length(through + RIVET_OVER)
        return replace(meeting.joint("riveted"), screws=count, screw=size, fastener="rivet")

    def _screw(self, smaller: int = 0, wood: float = inf) -> str:
        """It is the rule's, unless that would come through so much `wood`."""
        length = min(self.screw.length, wood - INCH / 8)
        return f"No. {self.screw.smaller(smaller).gauge} x {self._length(length)}"

    def _length(self, least: float) -> str:
        step = INCH / 8 if self.units.imperial else MILLIMETRE
        return self.units.shop.length(ceil(least / step - 1e-6) * step)
