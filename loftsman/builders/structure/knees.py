"""Knees and breasthooks, and any block that lies flush with her sheer."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from loftsman.builders.structure.pieces import (
    Piece,
    Work,
    in_profile,
    polygon,
    sawn,
    vector,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.slices import Plane

ARM = 1 / 7  # of her size: the length of each arm of a knee


def knee_outline(
    first: Floats, corner: Floats, second: Floats, toe: float, back: float
) -> Geometry:
    """A knee in the angle at a `corner`, with arms along it to two points. Each is (2,).

    Its toes stand out by `toe`, and its back runs on by `back` into what it is to be fitted to.
    """
    arms = unit_vectors(np.array([first - corner, second - corner]))
    # Square to each arm, on the side toward the other.
    inward = unit_vectors(arms[::-1] - arms * (arms[0] @ arms[1]))
    toes = np.array([first, second]) + toe * inward
    throat = corner + 1.6 * toe * inward.sum(axis=0) / (1 + inward[0] @ inward[1])
    shares = np.linspace(0, 1, 13)[:, None]
    curve = (1 - shares) ** 2 * toes[0] + 2 * shares * (1 - shares) * throat + shares**2 * toes[1]
    heel = corner - back * inward.sum(axis=0) / (1 + inward[0] @ inward[1])
    return polygon(first - back * inward[0], *curve, second - back * inward[1], heel)


def make_transom_knees(shell: Shell, frames: Sequence[Piece], taken: Sequence[Piece]) -> Work:
    """Between each of the transoms' `frames` and her backbone, where it is deep enough."""
    sizes, pieces = shell.sizes, []
    floor = sizes.kelson.thickness if sizes.kelson else 0.0
    for frame in frames:
        assert isinstance(frame.lies, Plane)
        up, inboard = np.array(frame.lies.y)[::2], frame.lies.x[1]
        on_face = (frame.lies.origin + frame.stock.thickness * frame.lies.normal)[::2]
        corner = on_face + up * (bounds_of(frame.body)[0, 2] - on_face[1]) / up[1]
        for _ in range(4):
            level = shell.heights(shell.room, corner[0])[0] + floor
            corner = on_face + up * (np.nan_to_num(level, nan=corner[1]) - on_face[1]) / up[1]
        arm = min(ARM * sizes.size, (bounds_of(frame.body)[1, 2] - corner[1]) / up[1] - sizes.width)
        x = corner[0] + inboard * arm
        along = np.array([x, shell.heights(shell.room, x)[0] + floor])
        if not (arm > 1.5 * sizes.width and np.isfinite(along).all()):
            continue
        siding = sizes.wood(1 / 45)
        outline = knee_outline(along, corner, corner + arm * up, arm / 7, sizes.frame / 2)
        name, plane = frame.name.removesuffix(" frame") + " knee", in_profile(siding / 2)
        knee = sawn(
            name, "transom-knee", shell.board(siding), frame.key, plane, outline, shell.room, taken
        )
        pieces += [] if knee.body.is_empty() else [knee]
    return Work(tuple(pieces))


def make_knees(shell: Shell, taken: Sequence[Piece]) -> Work:
    """A breasthook behind each stem and knees at each transom, flush with the sheer."""
    sizes, settings, pieces = shell.sizes, shell.brief.settings, list[Piece]()
    knees = not shell.decked and not sizes.is_model if settings.knees is None else settings.knees
    hooks = not sizes.is_model if settings.breasthook is None else settings.breasthook
    inset = sizes.skin + sizes.ribs + (sizes.inwale.thickness if sizes.inwale else 0.0)
    for end, inboard in ((0, 1.0), (1, -1.0)):
        x, y, _ = shell.hull.sheer(float(end))
        arm, toe = ARM * sizes.size, ARM * sizes.size / 8
        if end_surface(shell.hull, end) is not None:
            arm = min(arm, 0.8 * (y - inset))
            x += inboard * (sizes.transom + sizes.frame)
            along = np.array([x + inboard * arm, shell.sheer_at(x + inboard * arm)[0] - inset])
            corner = np.array([x, shell.sheer_at(x)[0] - inset])
            if knees and arm > 3 * toe:
                plan = knee_outline(along, corner, corner - [0, arm], toe, 2 * inset)
                name = "Quarter knee" if end else "Bow knee"
                pieces += under_the_deck(
                    shell, name, "knee", shell.brief.key("knees"), plan, taken, True
                )
        elif hooks:
            # It starts where there is room between the inwales, and is as wide as that is long.
            places = x + inboard * np.linspace(0, shell.hull.length / 3, 200)
            breadths = np.array([shell.sheer_at(at)[0] for at in places]) - inset
            toes = int(np.argmax(breadths >= min(arm / 2, breadths.max())))
            shares = np.linspace(-1, 1, 13)
            throat = np.column_stack(
                [
                    places[toes] - inboard * arm / 5 * (1 - shares**2),
                    shares * (breadths[toes] - toe / 2),
                ]
            )
            wide, ahead = breadths[toes] + 2 * inset, x - inboard * inset
            plan = polygon(
                (ahead, -wide), (places[toes], -wide), *throat, (places[toes], wide), (ahead, wide)
            )
            name = "Stern hook" if end else "Breasthook"
            pieces += under_the_deck(
                shell, name, "breasthook", shell.brief.key("breasthook"), plan, taken, False
            )
    return Work(tuple(pieces))


def under_the_deck(
    shell: Shell,
    name: str,
    kind: str,
    key: str,
    plan: Geometry,
    taken: Sequence[Piece],
    paired: bool,
    thickness: float | None = None,
) -> list[Piece]:
    """A board that lies in her top as nearly as a flat one can, and is planed down to that."""
    sizes = shell.sizes
    left, near, right, far = plan.bounds
    x, y = (
        each.ravel()
        for each in np.meshgrid(np.linspace(left, right, 15), np.linspace(near, far, 15))
    )
    z = np.array([shell.heights(shell.outside, *place)[1] for place in zip(x, y, strict=True)])
    sheer = np.array([shell.sheer_at(at) for at in x])
    known = np.isfinite(z) & shapely.contains_xy(plan.buffer(sizes.skin), x, y)
    known &= (np.abs(y) < sheer[:, 0]) & (z > sheer[:, 1] - sizes.fit)
    if known.sum() < 6:
        return []
    points = np.column_stack([x, y, z])[known]
    middle = points.mean(axis=0)
    normal = np.linalg.svd(points - middle, full_matrices=False)[2][-1]
    normal *= np.sign(normal[2])
    heights = (points - middle) @ normal
    thickness = sizes.wood_for((thickness or sizes.wood(1 / 70)) + np.ptp(heights))
    along = unit_vectors(np.cross([0.0, 1.0, 0.0], normal))
    origin = middle + (heights.max() + sizes.fit / 2 - thickness) * normal
    plane = Plane(vector(origin), vector(along), vector(np.cross(normal, along)))

    def onto(flat: Floats) -> Floats:
        rise = origin[2] - (flat - origin[:2]) @ normal[:2] / normal[2]
        return plane.local(np.column_stack([flat, rise]))[:, :2]

    stock = shell.board(thickness)
    piece = sawn(
        name,
        kind,
        stock,
        key,
        plane,
        shapely.transform(plan, onto),
        shell.room,
        taken,
        paired=paired,
    )
    return [] if piece.body.is_empty() else [piece]
