"""The steps of a build, one at a time, for scripts."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from loftsman.analysis.heeled.stability import Stability
from loftsman.builders.forms import Forms
from loftsman.builders.part import Kit
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.pipeline.registry import BUILDERS
from loftsman.studies.context import StudyContext
from loftsman.studies.stability.righting import ASK_FOR_VCG

if TYPE_CHECKING:
    from loftsman.geometry.kernel.solid import Solid


def mesh_of(boat: Boat) -> Mesh:
    """Her watertight mesh, appendages and all: `vertices` in metres, and `faces`."""
    return _forms(boat).mesh


def solid_of(boat: Boat) -> Solid:
    """Her cadquery solid, in millimetres, to carry on modelling with."""
    return _forms(boat).solid.copy()  # cadquery moves a shape in place


def stability_of(boat: Boat) -> Stability:
    """Her righting arms from 0 to 180 degrees. The design must give her centre of gravity."""
    curve = StudyContext(boat, mesh_of(boat)).curve
    if curve is None:
        raise InputError(ASK_FOR_VCG)
    return curve


def kit_of(boat: Boat, builder: str) -> Kit:
    """The parts that a builder makes of her, such as "lifts". The design needs its section."""
    if builder not in BUILDERS:
        raise InputError(f'There is no builder "{builder}". Choose from: {", ".join(BUILDERS)}.')
    if getattr(boat.design, builder) is None:
        raise InputError(
            f"{boat.source} has no [{builder}] section. "
            f'Add one with vary(boat, {{"{builder}": {{...}}}}).'
        )
    return BUILDERS[builder](boat, _forms(boat))


def export(boat: Boat, kit: Kit, folder: str | PathLike[str]) -> Kit:
    """Write a kit as a build would: each part's files, nested sheets, patterns and cut list.

    The folder must be new or empty. Returns the kit with the checks on her loft and on its files
    added.
    """
    from loftsman.pipeline.build import write_failure
    from loftsman.pipeline.kits import write_kit

    target = Path(folder).resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{folder} is in the way. Name a new or empty folder.")
    target.parent.mkdir(parents=True, exist_ok=True)
    # Half a kit must never be left where it could be taken for a whole one.
    with TemporaryDirectory(prefix=".loftsman-", dir=target.parent) as scratch:
        stage = Path(scratch, target.name)
        written = write_kit(boat, kit, stage, _forms(boat)).kit
        written = replace(written, checks=(*boat.checks, *written.checks))
        write_failure(written.checks, stage)
        target.mkdir(exist_ok=True)
        for each in sorted(stage.iterdir()):
            each.rename(target / each.name)
    return written


@lru_cache(maxsize=2)
def _forms(boat: Boat) -> Forms:
    return Forms(boat.hull, boat.chord_tolerance)
