"""A rudder that is free to turn, with its tiller: on a stock in a tube, or on the transom."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import LineString

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import RODS, stock_for
from loftsman.builders.joining import Motion
from loftsman.builders.structure.blades import UNDER_HER, across, blade_piece, root_of, solid_of
from loftsman.builders.structure.cases import floor_line
from loftsman.builders.structure.pieces import (
    Hole,
    Need,
    Passage,
    Piece,
    Stock,
    Work,
    in_profile,
    outline_of,
    sawn,
    through,
    vector,
)
from loftsman.builders.structure.shell import Shell
from loftsman.builders.structure.steering import (
    HELM,
    KEY,
    KIT,
    Axis,
    cut_free,
    make_tiller,
    tiller_depth,
    tiller_level,
)
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.geometry.appendages.settings import RudderSettings
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of, union

BALANCE = 0.2  # of its chord: how much of a spade rudder lies ahead of its stock
BURY = 0.6  # of its depth: how far down a blade its stock goes
BORED = 1.6  # diameters: the least thickness of a blade that is bored for its stock


def make_rudder(shell: Shell, taken: Sequence[Piece]) -> Work:
    body, settings = shell.brief.appendage(KIT), shell.brief.appendages.get(KIT)
    if body is None or not isinstance(settings, RudderSettings):
        return Work()
    whole = solid_of(shell, body)
    fixed = union(p.body for p in taken if p.kind in (*UNDER_HER, "skeg", "fin", "bulb"))
    is_unsaid = "hung" not in settings.model_fields_set and end_surface(shell.hull, 1) is not None
    # One that was put mostly abaft her can only hang on the transom.
    is_astern = is_unsaid and bounds_of(whole)[:, 0].mean() > shell.hull.rabbet(1.0)[0]
    hang = _on_the_transom if settings.hung == "transom" or is_astern else _on_a_stock
    work, axis = hang(shell, settings, whole, fixed, taken)
    turning = tuple(p.name for p in work.pieces if p.kind in (KIT, "stock", "tiller", "pintle"))
    up = vector(np.insert(axis.up, 1, 0.0))
    motion = Motion(
        "The rudder turns", turning, "turn", vector(axis.point(0, 0)), up, -HELM, HELM, KEY
    )
    how = 'The rudder is on a stock; rudder.hung = "transom" would hang it on her transom.'
    how = "The rudder stands abaft her, so is on the transom (rudder.hung)." if is_astern else how
    return work + Work(
        motions=(motion,),
        notes=(how,) * bool(is_astern or (is_unsaid and not shell.sizes.is_model)),
    )


def _on_a_stock(
    shell: Shell, settings: RudderSettings, whole: Manifold, fixed: Manifold, taken: Sequence[Piece]
) -> tuple[Work, Axis]:
    sizes, rods = shell.sizes, RODS[shell.sizes.imperial]
    root, tip = root_of(shell, whole), float(bounds_of(whole)[0, 2])
    half, chord = float(bounds_of(whole)[1, 1]), float(np.ptp(root[:, 0]))
    diameter = settings.stock or stock_for(np.sqrt(chord * (root[0, 1] - tip)) / 18, rods)
    # A blade is either bored for its stock, or thin enough to go in a slot in it.
    if settings.stock is None and 2 * half < BORED * diameter:
        thinner = [rod for rod in rods if 0.7 * diameter <= rod <= 2 * half / BORED]
        diameter = thinner[-1] if thinner else stock_for(max(diameter, 3.2 * half), rods)
    is_bored = 2 * half >= BORED * diameter
    heel = root[:, 1].min() - BURY * (root[:, 1].min() - tip)
    profile = outline_of(whole, in_profile(0.0))
    leading = max(
        (profile & LineString([(-1e9, z), (1e9, z)])).bounds[0]
        for z in (heel, root[:, 1].min() - sizes.fit)
    )
    ahead = bounds_of(fixed ^ whole.translate((-diameter, 0, 0)))[1, 0]
    x = leading + max(BALANCE * chord, diameter)
    if np.isfinite(ahead):
        x = max(
            ahead + 0.8 * diameter + 4 * sizes.fit,
            leading + (diameter if is_bored else 0.6 * diameter),
        )
    # It goes forward in the blade if it must, to keep its block clear of the transom's frame.
    furthest = shell.hull.rabbet(1.0)[0] - sizes.transom - 2 * (sizes.frame + diameter)
    x = x if np.isfinite(ahead) else max(min(x, furthest), leading + diameter)
    bottom, deck = shell.heights(shell.outside, x)
    tube, block = stock_for(1.3 * diameter, rods), 1.5 * diameter + sizes.frame / 2
    floor = floor_line(shell, x - block, x + block, tube)
    if not (np.isfinite(floor).all() and deck - floor[:, 1].max() > diameter):
        raise InputError(
            f"{KEY}: at {shell.brief.said(x)} there is no room in her for the rudder's tube. "
            'Move the rudder forward, or set rudder.hung = "transom".'
        )
    axis, level = Axis(np.array([x, 0.0])), tiller_level(shell, x)
    free = cut_free(shell, whole, axis, fixed)
    rod = axis.rod(heel, level + tiller_depth(shell), diameter)
    pin = stock_for(diameter / 4, rods)
    metal = "brass" if sizes.is_model else "stainless steel"

    def round_piece(name: str, kind: str, body: Manifold, *section: float) -> Piece:
        stock = Stock(metal, "length", section=section, round=True)
        return Piece(name, kind, body, stock, "rudder.stock", kit=KIT, moves=kind == "stock")

    stock = round_piece("Rudder stock", "stock", rod if is_bored else rod - free, diameter)
    blade = blade_piece(
        shell,
        KIT,
        free - rod if is_bored else free,
        Need(stock.name, min(half, diameter / 2), "glued"),
    )
    outside = axis.rod(bottom - sizes.size, level, tube)
    lining = (outside ^ shell.outside) + outside.trim_by_plane((0, 0, 1), (bottom + deck) / 2)
    lining -= axis.rod(heel - 1, level + 1, diameter)
    lining = round_piece("Rudder tube", "tube", lining, tube, diameter)
    top = min(deck + sizes.skin, floor[:, 1].max() + 6 * tube)
    outline = shapely.box(x - block, bottom - sizes.width, x + block, top)
    siding = sizes.wood_for(2 * block)
    support = sawn(
        "Tube block",
        "tube-block",
        shell.board(siding),
        KEY,
        in_profile(siding / 2),
        outline,
        shell.room,
        taken,
    )
    tiller = make_tiller(
        shell,
        x,
        level,
        1.5 * diameter,
        2.2 * diameter,
        axis.rod(level - 1, level + 1, diameter),
        taken,
    )

    head = shell.heights(free, x)[1]
    outer, inner = (blade.name, stock.name) if is_bored else (stock.name, blade.name)
    reach = 2 * max(half, diameter)
    holes = [
        replace(
            across(
                f"Rudder pin {n}",
                pin,
                np.array([x, head + share * (heel - head)]),
                reach,
                outer,
                inner,
                outer,
            ),
            kind="pin",
        )
        for n, share in enumerate((0.25, 0.75), start=1)
    ]
    spot = np.array([x, level + tiller_depth(shell) / 2])
    holes.append(
        replace(
            across("Tiller pin", pin, spot, 3 * diameter, tiller.name, stock.name, tiller.name),
            kind="pin",
        )
    )
    pieces = (
        support,
        lining.needing(Need(support.name, diameter / 2, "glued")),
        stock.needing(Need(lining.name, diameter / 2, "bearing")),
        replace(blade, moves=True),
        tiller.needing(Need(stock.name, diameter / 4, "bolted")),
    )
    figures = (Figure("Rudder stock's diameter", diameter, "length"),)
    return Work(pieces, tuple(holes), (Passage(outside, (lining.name,)),), figures=figures), axis


def _on_the_transom(
    shell: Shell, settings: RudderSettings, whole: Manifold, fixed: Manifold, taken: Sequence[Piece]
) -> tuple[Work, Axis]:
    sizes, face = shell.sizes, end_surface(shell.hull, 1)
    assert face is not None  # `appendages.fitting` has seen to that
    half = float(bounds_of(whole)[1, 1])
    pin, strap = sizes.rod(1 / 140), sizes.rod(1 / 500)
    # The axis stands off the transom far enough for the blade's edge to swing behind the eyes.
    stand_off = 1.5 * pin + strap + half * np.tan(np.radians(HELM))
    foot = float(shell.hull.rabbet(1.0)[2])
    on_transom = np.array([float(face.x(np.array([0.0, 0.0, foot]))), foot])
    axis = Axis(on_transom, face.rake)
    axis = replace(axis, origin=on_transom + stand_off * axis.aft)

    edge, level = 1.5 * pin, tiller_level(shell, float(shell.hull.bounds[1, 0]))
    top, depth = axis.height(level), tiller_depth(shell)
    chord = float(np.ptp(root_of_blade := _chord_at(whole, foot - sizes.fit)))
    breadth = max(0.45 * chord, 6 * pin)
    corner = axis.point(edge, -edge)[::2]
    head = axis.in_profile(shapely.box(edge, 0, edge + breadth, top + 2 * depth / axis.up[1]))
    head |= shapely.MultiPoint(
        [
            corner,
            (root_of_blade[1], min(foot, corner[1]) - sizes.fit),
            (root_of_blade[1], foot),
            axis.point(edge + breadth, top / 2)[::2],
            axis.point(edge, top / 2)[::2],
        ]
    ).convex_hull
    head &= shapely.box(-1e9, -1e9, 1e9, level + depth)
    profile = outline_of(whole, in_profile(0.0))
    body = (
        through(largest(profile | head), half)
        if settings.thickness
        else whole + through(head, half)
    )
    ahead = axis.in_profile(shapely.box(-sizes.size, 0, edge, sizes.size * 2))
    free = cut_free(shell, body - through(ahead, 2 * half), axis, fixed)
    blade = replace(blade_piece(shell, KIT, free), moves=True)

    height = axis.height(float(shell.hull.sheer(1.0)[2]))
    eye, pieces = 1.5 * pin, list[Piece]()
    if height < 12 * eye:
        raise InputError('rudder.hung: her transom is too shallow for gudgeons. Give "stock".')
    for name, up in (("Lower", 0.15 * height + eye), ("Upper", 0.85 * height - 2 * eye)):
        plate = axis.in_profile(
            shapely.box(-stand_off - sizes.skin / 2, up - 2 * eye, strap - stand_off, up)
        )
        lug = axis.in_profile(shapely.box(-stand_off, up - eye, 0, up))
        body = through(plate, 4 * pin) + through(lug, 0.9 * pin) + axis.rod(up - eye, up, 2.2 * pin)
        body = body - axis.rod(up - 3 * eye, up + eye, pin) - shell.outside
        size = Stock("gudgeon", "bought", section=(pin,), round=True)
        gudgeon = Piece(
            f"{name} gudgeon", "gudgeon", body, size, "rudder.hung", kit=KIT, moves=True
        )
        straps = axis.in_profile(
            shapely.box(edge - strap, up, edge + 0.7 * breadth, up + 1.5 * eye)
        )
        nose = axis.in_profile(shapely.box(0, up, edge - strap / 2, up + 1.5 * eye))
        body = (
            through(straps, half + strap)
            + through(nose, 0.7 * pin)
            + axis.rod(up, up + 1.5 * eye, 2 * pin)
        )
        body = body - through(
            axis.in_profile(shapely.box(edge, up - eye, sizes.size, up + 3 * eye)), half
        )
        body += axis.rod(up - (3 if name == "Lower" else 2) * eye, up + eye, pin)
        size = Stock("pintle", "bought", 2 * half, (pin,), round=True)
        pintle = Piece(f"{name} pintle", "pintle", body, size, "rudder.hung", kit=KIT, moves=True)
        pieces += [
            gudgeon.needing(Need("Transom", eye / 2, "screwed")),
            pintle.needing(
                Need(blade.name, eye / 2, "screwed"), Need(gudgeon.name, pin / 4, "bearing")
            ),
        ]

    fore, aft = _chord_at(free, level + depth / 2)
    cheek = max(sizes.wood(1 / 100), half)
    mortice = through(
        shapely.box(
            fore - depth * abs(face.rake), level - depth, aft + sizes.size, level + 2 * depth
        ),
        half,
    )
    tiller = make_tiller(
        shell, (fore + aft) / 2, level, (aft - fore) / 2, 2 * (half + cheek), mortice, taken
    )
    bolt = sizes.rod(1 / 200)
    holes: list[Hole] = [
        across(
            f"Tiller bolt {n}",
            bolt,
            np.array([fore + share * (aft - fore), level + depth / 2]),
            4 * (half + cheek),
            tiller.name,
            blade.name,
            tiller.name,
        )
        for n, share in enumerate((0.3, 0.7), start=1)
    ]
    return Work(
        (*pieces, blade, tiller.needing(Need(blade.name, depth / 2, "bolted"))), tuple(holes)
    ), axis


def _chord_at(blade: Manifold, z: float) -> Floats:
    """The x of a blade's two edges at a height."""
    cut = outline_of(blade, in_profile(0.0)) & LineString([(-1e9, z), (1e9, z)])
    return np.array(cut.bounds[::2])
