"""All that a planked boat is laid out from."""

from collections.abc import Sequence
from dataclasses import dataclass

from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.structure.brief import Brief
from loftsman.rules.scantlings.compare import Scantlings


@dataclass(frozen=True, eq=False, kw_only=True)
class PlankedBrief(Brief):
    """`rules` give the sizes that the settings leave out. `grown` is the planking that was added to
    offsets taken to its inside, and `camber` the design's own, if it has one.

    `sheet` is the size of her plywood. `slot` is the two x and the width of one that her ballast
    has, with no board drawn for it. `waterlines` and `buttocks` are marked on the moulds.
    """

    settings: MouldSettings
    planks: PlankSettings
    rules: Scantlings
    grown: float = 0.0
    camber: float | None = None
    sheet: tuple[float, float] = (2.44, 1.22)
    slot: tuple[float, float, float] | None = None
    waterlines: Sequence[float] = ()
    buttocks: Sequence[float] = ()

    def by_rule(self, member: str) -> float:
        """A stock size. Herreshoff's rule, the fullest, supplies what another leaves out."""
        return self.ruled(member) or self.rules.schedules["herreshoff"].sizes[member].stock(
            self.rules.units
        )

    def ruled(self, member: str) -> float | None:
        """A stock size, if the rule that she names has one."""
        rule = self.settings.rule
        size = self.rules.schedules[rule].sizes.get(member) if rule else None
        return size.stock(self.rules.units) if size else None
