"""Pictures of a boat as she is put together."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.order import Step
from loftsman.builders.part import Part
from loftsman.exports.pictures.render import WOODS, off_the_bow, render
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.offsets.model import Bow

NEW, JIG, METAL, EPOXY = "#e0662a", "#b9c0c7", "#7d8794", "#a89070"
(SKIN, TIMBER), FRAMING = WOODS, "#d3b583"
SIZE = (760, 400)  # pixels
_METALS = ("aluminium", "brass", "bronze", "iron", "lead", "steel", "stainless steel")


def colour_of(part: Part) -> str:
    if part.role != "boat":
        return JIG
    if part.material in _METALS or part.form == "bought" or part.kind == "keel-casting":
        return METAL
    if part.form == "sheet":
        return FRAMING if part.bent is None else SKIN
    return EPOXY if part.kind == "fillet" else TIMBER


def _hands(part: Part) -> list[Mesh]:
    return [] if part.mesh is None else [part.mesh, part.mesh.other_hand][: 1 + part.mirrored]


def draw_boat(parts: Iterable[Part], bow: Bow, path: Path) -> None:
    meshes, colours = zip(*((mesh, colour_of(p)) for p in parts for mesh in _hands(p)), strict=True)
    render(meshes, path, azimuth=off_the_bow(bow), elevation=28.0, colours=colours)


def draw_steps(
    steps: Sequence[Step], groups: Sequence[Assembly], bow: Bow, folder: Path
) -> list[Path | None]:
    """One for each step that adds a solid: its group so far, with the new parts picked out."""
    paths: list[Path | None] = []
    placed: list[str] = []
    for number, step in enumerate(steps, start=1):
        placed += step.parts
        group = next((each.parts for each in groups if set(step.parts) & set(each.parts)), {})
        new = [mesh for name in step.parts if name in group for mesh in _hands(group[name])]
        if not new:
            paths.append(None)
            continue
        earlier = [group[name] for name in placed if name in group and name not in step.parts]
        earlier = [part for part in earlier if part.role == "boat" or step.inverted]
        old = [(mesh, colour_of(part)) for part in earlier for mesh in _hands(part)]
        meshes = [*new, *(mesh for mesh, _ in old)]
        if step.inverted:
            meshes = [Mesh(mesh.vertices * (1, -1, -1), mesh.faces) for mesh in meshes]
        folder.mkdir(exist_ok=True)
        paths.append(path := folder / f"step-{number:02}.png")
        azimuth, elevation = _view(meshes[: len(new)], meshes[len(new) :], bow)
        colours = [NEW] * len(new) + [colour for _, colour in old]
        render(meshes, path, azimuth=azimuth, elevation=elevation, size=SIZE, colours=colours)
    return paths


def _view(new: Sequence[Mesh], old: Sequence[Mesh], bow: Bow) -> tuple[float, float]:
    """From above the bow; but from below for what hangs under her, and aft for what is astern."""
    azimuth = off_the_bow(bow)
    if not old:
        return azimuth, 30.0
    ours, theirs = (np.concatenate([mesh.vertices for mesh in each]) for each in (new, old))
    (start, _, bottom), (stop, _, top) = theirs.min(axis=0), theirs.max(axis=0)
    beyond = ours[:, 0].max() - stop if bow == "low-x" else start - ours[:, 0].min()
    is_under = ours[:, 2].min() < bottom - (top - bottom) / 10
    return -180 - azimuth if beyond > (stop - start) / 100 else azimuth, 4.0 if is_under else 36.0
