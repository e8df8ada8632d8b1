"""The set-up drawn as it stands in the shop, with the dimensions to build and level it by."""

from collections.abc import Sequence

import numpy as np
import shapely

from loftsman.builders.common.marking import LETTER_WIDTH, polygons
from loftsman.builders.moulds.backbone import BACKBONE
from loftsman.builders.moulds.set_up import SetUp
from loftsman.builders.part import Diagram, Label, Part, Scene
from loftsman.builders.structure.openings import PLAN
from loftsman.builders.structure.pieces import outline_of
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.figures import Table
from loftsman.geometry.meshes.booleans import bounds_of, union
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import Plane

_SHOWN = (*BACKBONE, "transom", "transom-knee")


def set_up_plan(set_up: SetUp) -> Diagram:
    """In profile, in plan and from the bow. Distances are from the fore end of the strongback."""
    shell, pieces = set_up.layout.shell, set_up.layout.work.pieces
    jig = [piece for piece in pieces if piece.role == "jig"]
    (start, _, _), (stop, half, floor) = bounds_of(union(piece.whole for piece in jig))
    base = next(piece for piece in jig if piece.kind in ("strongback", "building-board"))
    (zero, _, datum), (end, outer, under) = bounds_of(base.body)
    height, length = (stop - start) / 150, shell.brief.units.length
    keel = float(shell.hull.bounds[0, 2])
    below = -floor - 30 * height - half  # the plan's centreline
    aside = max(stop, shell.hull.bounds[1, 0]) + 14 * height + half  # the end view's

    views = (
        (Plane((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, -1.0)), (0.0, 0.0)),
        (PLAN, (0.0, below)),
        (Plane((0.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, -1.0)), (aside, 0.0)),
    )
    moulds = [piece for piece in jig if piece.kind == "mould"]
    largest_mould = max(moulds, key=lambda piece: piece.body.volume())
    heavy, light = list[Floats](), list[Floats]()
    for number, (plane, shift) in enumerate(views):
        for piece in pieces:
            is_drawn = piece.role == "jig" or (piece.kind in _SHOWN and not number)
            if is_drawn and (
                number < 2
                or piece is largest_mould
                or piece.kind not in ("mould", "end-form", "jig-cleat")
            ):
                shape = outline_of(piece.whole, plane).simplify(shell.sizes.fit)
                rings = [
                    shapely.get_coordinates(ring) + shift
                    for ring in shapely.get_rings(polygons(shape))
                ]
                (heavy if piece.role == "jig" else light).extend(rings)
    light += [
        np.array([[zero - 2 * height, below], [end + 2 * height, below]]),
        np.array([[aside, -floor], [aside, -keel + height]]),
    ]
    labels = [
        Label(
            "Set-up, with her bow to the left",
            (start + 20 * height, -keel + 9 * height),
            1.5 * height,
        )
    ]

    def dimension(first: Sequence[float], second: Sequence[float], words: str) -> None:
        line = np.array([first, second], float)
        square = height / 2 * unit_vectors(line[1] - line[0])[::-1] * [-1, 1]
        light.extend([line, *(np.array([tip - square, tip + square]) for tip in line)])
        clear = (
            1.5 * height + LETTER_WIDTH * height * len(words) / 2 * (first[0] == second[0])
        ) * unit_vectors(square)
        x, y = line.mean(axis=0) + clear
        labels.append(Label(words, (x, y), height))

    for number, (name, faces) in enumerate(set_up.moulds.items()):
        x, level = faces.station.x, -floor - height * (4 + 5 * (number % 4))
        top = -float(bounds_of(next(p for p in moulds if p.name == name).body)[0, 2])
        light.append(np.array([[x, -datum], [x, level + height]]))
        labels += [
            Label(name.removeprefix("Mould "), (x, -keel + 5 * height), 1.2 * height),
            Label(length(datum + top), (x, -keel + height * (1 + 2 * (number % 2))), 0.8 * height),
            Label(length(x - zero), (x, level), height),
            Label(
                "fore face" if faces.sense > 0 else "after face",
                (x, level - 1.6 * height),
                0.7 * height,
            ),
        ]
    dimension(
        (zero, below - half - 4 * height), (end, below - half - 4 * height), length(end - zero)
    )
    dimension(
        (aside - outer, -floor - 4 * height),
        (aside + outer, -floor - 4 * height),
        length(2 * outer),
    )
    left = min(start, shell.hull.bounds[0, 0]) - 3 * height
    dimension((left, -datum), (left, -keel), length(datum - keel))
    if floor > under:
        dimension((left, -floor), (left, -datum), length(floor - datum))
    if shell.hull.waterline is not None:
        level = -shell.hull.waterline
        light.append(np.array([[left, level], [aside + half, level]]))
        dimension(
            (aside + half + 2 * height, level),
            (aside + half + 2 * height, -datum),
            f"LWL {length(datum + level)}",
        )
    return Diagram("Set-up plan", tuple(heavy), tuple(light), tuple(labels))


def set_up_table(set_up: SetUp) -> Table:
    """Where each mould's station face stands, from the fore end of the strongback."""
    pieces = {piece.name: piece for piece in set_up.layout.work.pieces}
    zero = bounds_of(pieces.get("Strongback", pieces.get("Building board")).body)[0, 0]  # type: ignore[union-attr]
    rows = tuple(
        (
            name,
            faces.station.x - zero,
            "aft" if faces.sense > 0 else "forward",
            set_up.datum - bounds_of(pieces[name].body)[0, 2],
        )
        for name, faces in set_up.moulds.items()
    )
    return Table(
        "Set-up",
        {"Mould": None, "From the fore end": "length", "Thickness lies": None, "Height": "length"},
        rows,
    )


def set_up_picture(parts: Sequence[Part]) -> Scene:
    """The moulds and the backbone, upside down as she is built."""
    meshes, colours = [], []
    for part in parts:
        if part.mesh is not None and (part.role == "jig" or part.kind in _SHOWN):
            for mesh in (part.mesh, part.mesh.other_hand)[: 1 + part.mirrored]:
                meshes.append(Mesh(mesh.vertices * [1, -1, -1], mesh.faces))
                colours.append(
                    "#a9713f"
                    if part.role == "boat"
                    else "#e6d3ae"
                    if part.form == "sheet"
                    else "#8d9299"
                )
    return Scene("Set-up", tuple(meshes), tuple(colours))
