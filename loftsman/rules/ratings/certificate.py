"""What a rule makes of a boat."""

from dataclasses import dataclass

from loftsman.core.figures import Figure
from loftsman.core.units import INCH, POUND, Measure, Unit

RULE_UNITS: dict[Measure, Unit] = {
    "length": Unit("in", INCH),
    "area": Unit("in²", INCH**2),
    "volume": Unit("in³", INCH**3),
    "mass": Unit("lb", POUND),
    "ratio": Unit("", 1.0),
}
READING = 0.005  # a measurer reads to two decimals, so cannot see a limit missed by less
UNSEEN_GAP = 0.02  # inches: what may show under a batten or a gauge, and the hull still be fair


@dataclass(frozen=True)
class Limit:
    """A figure and its bounds. Outside them she pays `penalty`, or if that is None is barred."""

    name: str
    value: float
    measure: Measure
    least: float | None
    most: float | None
    met: bool
    penalty: float | None

    @property
    def bars(self) -> bool:
        return not self.met and self.penalty is None

    @property
    def allowed(self) -> str:
        """The bounds, in words."""
        least, most = (b if b is None else shown(b, self.measure) for b in (self.least, self.most))
        if least and most:
            return f"{least.split()[0]} to {most}"
        return f"at least {least}" if least else f"at most {most}"


@dataclass(frozen=True)
class Certificate:
    """One class's verdict, in SI.

    `rating` is None if the class has no formula or her sail is unknown. `most_sail` is None if
    the class sets no limit. `unchecked` is what the rule asks that a design does not show.
    """

    title: str
    terms: tuple[Figure, ...]
    limits: tuple[Limit, ...]
    rating: float | None = None
    most_sail: float | None = None
    barred: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    unchecked: str = ""

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why she is out of the class; nothing if she is in."""
        broken = [
            f"{each.name} is {shown(each.value, each.measure)}, and must be {each.allowed}."
            for each in self.limits
            if each.bars
        ]
        no_sail = ["Her hull alone takes the whole rating."] if self.most_sail == 0 else []
        return (*broken, *no_sail, *self.barred)

    @property
    def in_class(self) -> bool:
        return not self.reasons


def term(name: str, value: float, measure: Measure = "length") -> Figure:
    """From a value in the rule's units."""
    return Figure(name, value * RULE_UNITS[measure].size, measure)


def limit(
    name: str,
    value: float,
    measure: Measure = "length",
    *,
    least: float | None = None,
    most: float | None = None,
    penalty: float | None = None,
) -> Limit:
    """From values in the rule's units. A penalty is in inches."""
    short = least is not None and value < least - READING
    over = most is not None and value > most + READING
    size = RULE_UNITS[measure].size
    return Limit(
        name,
        value * size,
        measure,
        None if least is None else least * size,
        None if most is None else most * size,
        met=not (short or over or penalty),
        penalty=None if penalty is None else penalty * INCH,
    )


def excess(value: float, allowed: float) -> float:
    return max(value - allowed, 0.0)


def shown(value: float, measure: Measure) -> str:
    """An SI value as a measurer would write it."""
    unit = RULE_UNITS[measure]
    return f"{round(value / unit.size, 2) + 0.0:.2f} {unit.symbol}".strip()
