"""The skin as panels that fit one another, and the room that it leaves inside.

On chine logs a panel laps the one above it and is planed off; where the skin turns too little for
that, it butts. In stitch and glue every edge is square, and the inner corners meet.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from contourpy import contour_generator
from manifold3d import Manifold
from shapely import Geometry, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.panels.seams import Panel, Seam, beyond, panel_of, seams_between
from loftsman.builders.panels.sheets import deck_sheet, skin_sheets
from loftsman.builders.panels.sizes import PlywoodBrief, PlywoodSizes
from loftsman.builders.structure.pieces import PLYWOOD, Piece, Stock, fitted, starboard
from loftsman.builders.structure.shell import Shell
from loftsman.geometry.closing import NARROW, body_of
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, union, with_other_hand
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.plywood.bending import layer

LAP = np.radians(30)  # the least turn that is lapped: any less, and the lap would be a feather
RUN_OUT = 4  # thicknesses by which a panel is carried past an edge, to be cut off there


@dataclass(frozen=True, eq=False)
class PlywoodShell(Shell):
    """`panels` run from the bottom up, and then come the transoms."""

    brief: PlywoodBrief
    sizes: PlywoodSizes
    panels: tuple[Panel, ...]
    seams: tuple[Seam, ...]

    @cached_property
    def deck(self) -> Panel:
        """It is laid flat only if she has one."""
        sheet = deck_sheet(self.hull, self.sizes.skin, self.brief.settings.strain)
        return panel_of(sheet, 3 * _reach(self.hull, self.sizes), self.sizes.tolerance)

    @property
    def side(self) -> Panel:
        return [panel for panel in self.panels if panel.sheet.kind == "skin"][-1]

    def plate(self, thickness: float | None = None) -> Stock:
        return Stock(PLYWOOD, "sheet", thickness or self.sizes.frame)


def make_shell(brief: PlywoodBrief, sizes: PlywoodSizes) -> PlywoodShell:
    hull = body_of(brief.hull)
    reach = _reach(hull, sizes)
    panels = [
        panel_of(s, 3 * reach, sizes.tolerance)
        for s in skin_sheets(hull, sizes.skin, sizes.transom)
    ]
    seams = seams_between([panel for panel in panels if panel.sheet.kind != "end"])
    outside = as_manifold(triangulate(hull, sizes.tolerance))

    room, pieces = outside, list[Piece]()
    skin: list[Manifold] = []
    for panel in panels:
        region = _region(panel, seams, reach, sizes.skin, square=False)
        tool = _slab(panel, region, sizes)
        if panel.sheet.kind == "end":
            room -= tool
            tool -= union(skin)  # it stops short of the grooves of a stitched seam too
        else:
            skin.append(_space(panel, tool, sizes))
            room -= skin[-1]
        if sizes.chine is None and panel.sheet.kind != "end":
            region = _region(panel, seams, reach, sizes.skin + sizes.tolerance, square=True)
            if panel.sheet.paired and sizes.kelson is None and not sizes.stem:
                region = largest(region - _across_the_centre(panel, sizes))
            tool = _slab(panel, region, sizes)
        paired, stock = panel.sheet.paired, Stock(PLYWOOD, "sheet", panel.sheet.thickness)
        body = fitted(
            starboard(tool) if paired else tool,
            outside,
            pieces if panel.sheet.kind != "end" else (),
        )
        key = "panels.transom" if panel.sheet.kind == "end" else "panels.thickness"
        space = _space(panel, tool, sizes)
        pieces.append(Piece(panel.name, "panel", body, stock, key, panel.surface, space, paired))
    room = max(room.decompose(), key=lambda body: body.volume())
    decked = brief.settings.deck
    return PlywoodShell(
        brief, sizes, hull, outside, room, tuple(pieces), decked, (), tuple(panels), tuple(seams)
    )


def _reach(hull: Hull, sizes: PlywoodSizes) -> float:
    """A stem's face or a keel's land is narrower than this, and the panels run on across it."""
    return RUN_OUT * max(sizes.skin, sizes.transom) + NARROW * float(hull.bounds[1, 1])


def _region(
    panel: Panel, seams: list[Seam], reach: float, thickness: float, *, square: bool
) -> Geometry:
    """The panel on the flat: ended at its seams, and running out everywhere else."""
    region = panel.outline.buffer(reach, 2)
    for seam in seams:
        if seam.lower is panel:
            short = seam.set_back(thickness)
            if not square:
                short = np.where(seam.turns >= LAP, -RUN_OUT / 2 * thickness, short)
            region -= beyond(panel, seam.points, seam.down, short, 2 * reach)
        elif seam.upper is panel:
            # It fills whatever the one below has left.
            past = thickness * (0.25 + np.tan(np.minimum(np.abs(seam.turns), np.pi / 4)))
            short = seam.set_back(thickness) if square else -past
            region -= beyond(panel, seam.points, seam.up, short, 2 * reach)
    return Polygon(largest(region).exterior).simplify(thickness / 500)


def _across_the_centre(panel: Panel, sizes: PlywoodSizes) -> Geometry:
    """Where on the flat a panel's inner face would reach the centre plane."""
    surface = panel.surface
    u, v = (np.linspace(knots[0], knots[-1], 200) for knots in (surface.u_knots, surface.v_knots))
    inner = surface.grid(u, v) - sizes.skin / 2 * surface.normal_grid(u, v)
    outer = inner + sizes.skin * surface.normal_grid(u, v)
    breadths = np.minimum(inner[..., 1], outer[..., 1])
    rings, starts, *_ = contour_generator(v, u, breadths).filled(-np.inf, sizes.tolerance)
    areas = [
        Polygon(np.asarray(ring)[: int(np.asarray(each)[1]), ::-1])
        for ring, each in zip(rings, starts, strict=True)
    ]
    return shapely.union_all(shapely.make_valid(areas)).simplify(sizes.tolerance / 4)


def _slab(panel: Panel, region: Geometry, sizes: PlywoodSizes) -> Manifold:
    thickness = panel.sheet.thickness
    return layer(panel.surface, region, -thickness, thickness / 2, sizes.tolerance)


def _space(panel: Panel, tool: Manifold, sizes: PlywoodSizes) -> Manifold:
    if not panel.sheet.paired:
        return tool
    return with_other_hand(tool.trim_by_plane((0, 1, 0), -sizes.fit))
