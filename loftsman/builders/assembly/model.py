"""The parts of all her kits, and how they go together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from loftsman.builders.joining import Fastening, Joint, Motion, Stage, Supply, stage_of
from loftsman.builders.part import Cladding, Kit, Part
from loftsman.geometry.meshes.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Assembly:
    """Its fields are those of `Kit`, gathered. `kits` are by builder."""

    kits: Mapping[str, Kit]

    @cached_property
    def parts(self) -> dict[str, Part]:
        """By name. Where two kits use one name, as for their templates, it is the boat's."""
        every = sorted(
            chain(*(kit.parts for kit in self.kits.values())), key=lambda p: p.role != "boat"
        )
        named: dict[str, Part] = {}
        for part in every:
            named.setdefault(part.name, part)
        return named

    def in_role(self, *roles: str) -> list[Part]:
        return [part for part in self.parts.values() if part.role in roles]

    @cached_property
    def joints(self) -> tuple[Joint, ...]:
        """Only those between parts that are here: a build may be of some kits alone."""
        every = chain(*(kit.joints for kit in self.kits.values()))
        return tuple(joint for joint in every if self._has(joint.parts))

    @cached_property
    def fastenings(self) -> tuple[Fastening, ...]:
        every = chain(*(kit.fastenings for kit in self.kits.values()))
        return tuple(each for each in every if self._has(each.through))

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        every = chain(*(kit.motions for kit in self.kits.values()))
        return tuple(motion for motion in every if self._has(motion.parts))

    @property
    def supplies(self) -> tuple[Supply, ...]:
        return tuple(chain(*(kit.supplies for kit in self.kits.values())))

    @property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(dict.fromkeys(chain(*(kit.stages for kit in self.kits.values()))))

    @property
    def wells(self) -> tuple[Mesh, ...]:
        return tuple(chain(*(kit.wells for kit in self.kits.values())))

    @property
    def skin(self) -> Cladding | None:
        return next((kit.skin for kit in self.kits.values() if kit.skin), None)

    def is_on_the_jig(self, name: str) -> bool:
        """Whether a part goes on while she is upside down."""
        stage = stage_of(self.stages, name, self.parts[name].kind)
        return stage is not None and stage.inverted

    def _has(self, names: Iterable[str]) -> bool:
        return all(name in self.parts for name in names)
