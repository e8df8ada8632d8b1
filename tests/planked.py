"""Planked boats for tests: laid out from a bare hull, and proved without writing any file."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapes

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.proof import check_assembly
from loftsman.builders.assembly.solids import Solids
from loftsman.builders.moulds.brief import PlankedBrief
from loftsman.builders.moulds.kit import mould_kit
from loftsman.builders.moulds.layout import lay_out
from loftsman.builders.moulds.set_up import set_up
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.part import Kit
from loftsman.builders.planks.kit import plank_kit
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.structure.blanks import part_of
from loftsman.builders.structure.finish import finish
from loftsman.core.units import Units
from loftsman.geometry.closing import body_of, close_hull
from loftsman.rules.scantlings.compare import apply_rules
from loftsman.rules.scantlings.settings import ScantlingSettings

# Nothing in her but what a test asks for.
BARE = {
    "planking": "30 mm",
    "frames": "none",
    "inwale": [],
    "floors": [],
    "deck": False,
    "thwarts": [],
    "knees": False,
    "breasthook": False,
    "rubbing_strake": [],
    "thickness": "20 mm",
    "at": ["2 m"],
}
DEADRISE = np.radians(30)


def trough():
    """4 m long, with a V bottom and a transom at each end."""
    skin = shapes.patch_of(lambda u, v: (4 * u, v, v * np.tan(DEADRISE)))
    return replace(close_hull([skin]), waterline=0.3)


@dataclass(frozen=True, eq=False)
class Planked:
    """Her kits are made when they are first asked for."""

    layout: object
    ballast: object = None

    @cached_property
    def set_up(self):
        return set_up(self.layout)

    @cached_property
    def structure(self):
        return finish(self.set_up.layout, self.ballast)

    @cached_property
    def moulds(self):
        return mould_kit(self.structure, self.set_up)

    @cached_property
    def planks(self):
        layout = self.layout
        return plank_kit(self.structure, layout.shell.planking, layout.planks, layout.frames)

    @cached_property
    def assembly(self):
        pieces = (piece for piece in self.structure.pieces if piece.kit not in ("", "planks"))
        others = Kit(tuple(part_of(piece, self.structure) for piece in pieces))
        return Assembly({"moulds": self.moulds, "planks": self.planks, "others": others})

    @property
    def hull(self):
        return body_of(self.layout.shell.brief.drawn)

    def of_kind(self, kind):
        return [part for part in self.assembly.parts.values() if part.kind == kind]

    def solids(self, **changed):
        meshes = {n: p.mesh for n, p in self.assembly.parts.items() if p.mesh is not None}
        return Solids(self.assembly, meshes | changed, self.layout.shell.sizes.fit, Units())

    @property
    def blanks(self):
        return {n: p.shape for n, p in self.assembly.parts.items() if p.shape is not None}

    def failures(self):
        """Of the kits' own checks and of the assembly's, with their advice."""
        proof = check_assembly(self.solids(), self.blanks, self.hull)
        checks = (*self.moulds.checks, *self.planks.checks, *proof)
        return [f"{check.name} {check.advice}".strip() for check in checks if not check.passed]


def brief_for(hull, planks=None, *, brief=None, **moulds):
    return PlankedBrief(
        hull,
        section="moulds",
        units=Units(),
        settings=MouldSettings(**moulds),
        planks=PlankSettings(**planks or {}),
        rules=apply_rules(hull, ScantlingSettings()),
        **brief or {},
    )


def planked(hull, planks=None, *, brief=None, **moulds):
    return Planked(lay_out(brief_for(hull, planks, brief=brief, **(BARE | moulds))))
