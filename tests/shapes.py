"""Hulls whose every figure is known in closed form, and tables of offsets taken off them.

Each runs from x = 0 to its length, with its lowest point at z = 0.
"""

from dataclasses import replace

import numpy as np

from loftsman.geometry.closing import close_hull
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_poles
from loftsman.offsets.model import Cell, Line, Offsets, Point, Role, Station

ACROSS, UP = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def patch_of(surface, degrees=(1, 1), spans=(1, 1), kind="skin", u_range=(0.0, 1.0)):
    """The patch through surface(u, v) -> (x, y, z): exact for a polynomial of these degrees."""
    u_knots = clamped_knots(np.linspace(*u_range, spans[0] + 1), degrees[0])
    v_knots = clamped_knots(np.linspace(0.0, 1.0, spans[1] + 1), degrees[1])
    u, v = np.meshgrid(greville(u_knots, degrees[0]), greville(v_knots, degrees[1]), indexing="ij")
    points = np.stack(np.broadcast_arrays(*surface(u, v)), axis=-1).astype(float)
    poles = interpolate_poles(
        v_knots, interpolate_poles(u_knots, points, degrees[0]), degrees[1], axis=1
    )
    return Patch(kind, u_knots, v_knots, poles)


def box(length=4.0, beam=2.0, depth=1.0, waterline=0.4):
    side = patch_of(lambda u, v: (length * u, beam / 2, depth * v))
    return replace(close_hull([side]), waterline=waterline)


def wigley_breadth(x, z, length=10.0, beam=1.0, draught=0.625):
    """Parabolic waterlines and sections, wall-sided above the waterline."""
    return beam / 2 * (1 - (2 * x / length - 1) ** 2) * (1 - np.minimum(z / draught - 1, 0) ** 2)


def wigley(length=10.0, beam=1.0, draught=0.625, freeboard=0.0):
    """With no freeboard she is decked at her waterline, as her table usually is."""

    def strake(foot, height):
        def surface(u, v):
            x, z = length * u, foot + height * v
            return x, wigley_breadth(x, z, length, beam, draught), z

        return patch_of(surface, (3, 3), (4, 2))

    strakes = [strake(0.0, draught)] + ([strake(draught, freeboard)] if freeboard else [])
    return replace(close_hull(strakes), waterline=draught)


def cylinder(length=6.0, radius=1.0, sweep=np.pi / 2, waterline=0.6):
    """A circular section carried `sweep` radians up from the keel: true to 1e-8 of the radius."""

    def surface(u, v):
        return length * u, radius * np.sin(sweep * v), radius * (1 - np.cos(sweep * v))

    return replace(close_hull([patch_of(surface, (1, 5), (1, 16))]), waterline=waterline)


def half_cylinder(length=6.0, radius=1.0, waterline=0.6):
    return cylinder(length, radius, np.pi / 2, waterline)


def tumblehome(length=6.0, radius=1.0, waterline=0.6):
    """Widest at z = radius, and decked at one and a half times that."""
    return cylinder(length, radius, 2 * np.pi / 3, waterline)


def rockered_punt(length=4.0, beam=2.0, depth=1.0, lowest=0.5, waterline=0.4):
    """Wall-sided, with a parabolic bottom that is deepest at this fraction of the length.

    At 0.5 the bottom rises to the deck at both ends, where the sides collapse to points.
    """

    def surface(u, v):
        bottom = depth * ((u - lowest) / max(lowest, 1 - lowest)) ** 2
        return length * u, beam / 2, bottom + (depth - bottom) * v

    return replace(close_hull([patch_of(surface, (2, 1))]), waterline=waterline)


def keeled_box(length=4.0, beam=2.0, depth=1.0, siding=0.2, drop=0.5, deadrise=0.0, waterline=0.9):
    """A box on a plank keel, `drop` deep, that runs along the middle half of her length."""
    spans = (4, 1)
    floor = patch_of(
        lambda u, v: (length * u, (siding + (beam - siding) * v) / 2, drop + deadrise * v),
        spans=spans,
    )
    side = patch_of(lambda u, v: (length * u, beam / 2, drop + deadrise + depth * v), spans=spans)
    keel = patch_of(
        lambda u, v: (length * u, siding / 2, drop * v), (1, 1), (2, 1), "keel", (0.25, 0.75)
    )
    return replace(close_hull([floor, side], keel), waterline=waterline)


def grid_offsets(breadth, positions, heights, waterline):
    """A station-by-waterline table of breadth(x, z), whose top and foot are sheer and rabbet."""
    lines = [Line(f"WL {i}", Role.WATERLINE, float(z)) for i, z in enumerate(heights)]
    edges = [(Line("Rabbet", Role.RABBET), heights[0]), (Line("Sheer", Role.SHEER), heights[-1])]
    stations = []
    for number, x in enumerate(map(float, positions)):
        points = []
        for line, z in [*((line, line.level) for line in lines), *edges]:
            y = float(breadth(x, z))
            cells = [Cell(str(number), line.name, f"{y:.6f}", y, ACROSS)]
            if line.role is not Role.WATERLINE:
                cells.append(Cell(str(number), line.name, f"{z:.6f}", float(z), UP))
            points.append(Point(line, x, y, float(z), tuple(cells)))
        stations.append(Station(str(number), x, tuple(points)))
    return Offsets("sampled", tuple(stations), "low-x", waterline)


def box_offsets(length=4.0, beam=2.0, depth=1.0, waterline=0.4, stations=5, waterlines=3):
    positions, heights = np.linspace(0, length, stations), np.linspace(0, depth, waterlines)
    return grid_offsets(lambda x, z: beam / 2, positions, heights, waterline)


def wigley_offsets(length=10.0, beam=1.0, draught=0.625, stations=21, waterlines=9):
    positions, heights = np.linspace(0, length, stations), np.linspace(0, draught, waterlines)
    return grid_offsets(
        lambda x, z: wigley_breadth(x, z, length, beam, draught), positions, heights, draught
    )


def cylinder_offsets(length=6.0, radius=1.0, depth=1.0, waterline=0.6, stations=7, waterlines=9):
    """A `depth` greater than the radius gives her tumblehome."""
    positions, heights = np.linspace(0, length, stations), np.linspace(0, depth, waterlines)
    return grid_offsets(lambda x, z: np.sqrt(z * (2 * radius - z)), positions, heights, waterline)
