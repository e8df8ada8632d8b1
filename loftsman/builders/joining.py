"""What a builder says of how its parts go together. Parts are named, and lengths are in metres."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist
from typing import Literal, TypeAlias

import numpy as np

from loftsman.core.arrays import Vector, unit_vectors
from loftsman.geometry.meshes.tools import Rod

JointKind: TypeAlias = Literal[
    "glued",
    "screwed",
    "taped",
    "filleted",
    "bolted",
    "bearing",
    "slotted",
    "uncut",
    "bedded",
    "riveted",
    "caulked",
    "tacked",
]


@dataclass(frozen=True)
class Joint:
    """Two parts that touch. A handed pair has the same joint on each side.

    `landing` is the least width that they must lie together over, and `length` how far the joint
    runs, on both sides of her together. A "screwed" joint is glued as well, a "bedded"
    one is screwed on compound, and a "tacked" one is to come apart. Any may have so many `screws`
    of the size named, or as many of another `fastener` that is drilled for where it is driven.
    """

    parts: tuple[str, str]
    kind: JointKind
    landing: float
    length: float = 0.0
    screws: int = 0
    screw: str = ""
    fastener: Literal["screw", "rivet", "bolt"] = "screw"


@dataclass(frozen=True)
class Fastening:
    """Something that needs a hole, from `start` to `end`. `through` names parts in that order."""

    name: str
    kind: Literal["bolt", "pin", "dowel"]
    diameter: float
    start: Vector
    end: Vector
    through: tuple[str, ...]

    @property
    def length(self) -> float:
        return dist(self.start, self.end)

    def hole(self, fullness: float = 1.0) -> Rod:
        """Its own size, or that many times it; running on by a diameter at each end."""
        start, end = np.array(self.start), np.array(self.end)
        past = self.diameter * unit_vectors(end - start)
        return Rod(start - past, end + past, fullness * self.diameter / 2)


@dataclass(frozen=True)
class Motion:
    """Parts that must move together from `start` to `stop` without striking any other.

    They turn by so many degrees about the `axis` through `origin`, or slide so far along it.
    What `houses` must be wholly above her bottom at `stop`. `key` is the one to change.
    `before` are parts that are not yet in her when it is made.
    """

    name: str
    parts: tuple[str, ...]
    kind: Literal["turn", "slide"]
    origin: Vector
    axis: Vector
    start: float
    stop: float
    key: str
    houses: bool = False
    before: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stage:
    """A stage of the work, in which parts of some `kinds` or `names` go on, by order of rank.

    `advice` is what must be said beyond what joins what. With `apart`, each part is a step. One
    that `starts` something afresh need not be joined to what is there. One with no parts of its own
    is a step all the same. In an `inverted` one she is upside down.

    `first` is what to do before any joint is made. Joints of the kinds that it `leaves` are not
    made until a stage that `takes` them.
    """

    rank: float
    title: str
    kinds: tuple[str, ...] = ()
    advice: str = ""
    apart: bool = False
    starts: bool = False
    inverted: bool = False
    names: tuple[str, ...] = ()
    first: str = ""
    leaves: tuple[JointKind, ...] = ()
    takes: tuple[JointKind, ...] = ()


@dataclass(frozen=True)
class Supply:
    """Something to buy, and the parts that it is `used_for`."""

    name: str
    size: str
    quantity: float
    unit: str
    used_for: tuple[str, ...] = ()


def stage_of(stages: Sequence[Stage], name: str, kind: str) -> Stage | None:
    """The first that names a part, or else the first for its kind."""
    named = [stage for stage in stages if name in stage.names]
    alike = [stage for stage in stages if kind in stage.kinds]
    return min(named or alike, key=lambda stage: stage.rank, default=None)
