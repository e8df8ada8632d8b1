"""What stays in the boat and stands across her: floors and deck beams, and the beam mould."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry, Polygon

from loftsman.builders.common.framing.faces import HAIR, largest, with_mirror_image, without_slivers
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.common.marking import label, ruled, scribed
from loftsman.builders.moulds.backbone import TEMPLATE
from loftsman.builders.moulds.rabbet import Backbone
from loftsman.builders.moulds.sizes import MouldSizes
from loftsman.builders.part import Frame, Part
from loftsman.core.arrays import Floats
from loftsman.geometry.closing import crowns_of, end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.blocks import simplify_outline

USUAL_CAMBER = 1 / 24  # of her beam: half an inch to the foot, as Davis and Herreshoff allow
LONGEST_ARM = 3  # times a floor's moulding and the backbone's siding, from the centreline
ACROSS = np.linspace(0, 1, 41)


@dataclass(frozen=True, eq=False)
class Deck:
    """The top of the beams: the hull's own deck, or with `camber` one curve for every beam."""

    hull: Hull
    camber: float | None

    @cached_property
    def _sheer(self) -> Floats:
        """The sheer's x, y and z, and the crown above it."""
        sheer = self.hull.sheer(np.linspace(0, 1, 801))
        crown = crowns_of(self.hull).deck(sheer)
        if self.camber is not None:
            crown = 2 * self.camber * sheer[:, 1] ** 2 / sheer[:, 1].max()
        return np.column_stack([sheer, crown])

    @property
    def widest(self) -> float:
        return float(self._sheer[np.argmax(self._sheer[:, 1]), 0])

    def arch(self, x: float) -> Floats:
        """In (y, z), from the centreline to the sheer."""
        _, half, height, crown = (np.interp(x, self._sheer[:, 0], c) for c in self._sheer.T)
        return np.column_stack([half * ACROSS, height + crown * (1 - ACROSS**2)])

    def added_crown(self, end: int) -> float:
        """What a transom at the low-x (0) or high-x (1) end needs on top, to meet the beams."""
        if self.camber is None or end_surface(self.hull, end) is None:
            return 0.0
        return float(self._sheer[-end, 3])

    @property
    def proud(self) -> float:
        """How far a transom so crowned stands above the hull's highest point."""
        head = max(self._sheer[-end, 2] + self.added_crown(end) for end in (0, 1))
        return max(float(head - self.hull.bounds[1, 2]), 0.0)


def choose_deck(hull: Hull, camber: float | None, *, beams: bool) -> Deck:
    """Beams get the usual crown if the hull has none, unless the design's `camber` says so."""
    return Deck(hull, USUAL_CAMBER if beams and camber is None and is_flat_decked(hull) else None)


def is_flat_decked(hull: Hull) -> bool:
    return bool(np.abs(crowns_of(hull).deck(hull.sheer(ACROSS))).max() < HAIR * hull.length)


def make_floor(
    name: str, inner: InnerSkin, x: float, sense: float, size: Scantling, backbone: Backbone | None
) -> Part | None:
    """It bears on the planking and is notched over the backbone. None if there is no room."""
    places = (x, x + sense * size.thickness)
    halves = {at: inner.section(at) for at in places}
    notches = [Polygon() if backbone is None else backbone.notch(at) for at in places]
    halves = {at: largest(halves[at] - notch) for at, notch in zip(places, notches, strict=True)}
    if any(half.is_empty or half.bounds[0] > HAIR * inner.hull.length for half in halves.values()):
        return None
    centre = shapely.box(-1, -1e6, HAIR * inner.hull.length, 1e6)
    top = size.width + max((half & centre).bounds[1] for half in halves.values())
    if top > min(map(inner.sheer_at, places)):
        return None
    siding = max((2 * notch.bounds[2] for notch in notches if not notch.is_empty), default=0.0)
    arms = shapely.box(0, inner.hull.bounds[0, 2], LONGEST_ARM * (size.width + siding), top)
    return _timber(name, "floor", inner.hull, x, sense, size, lambda at: halves[at] & arms)


def make_beam(
    name: str, inner: InnerSkin, x: float, sense: float, size: Scantling, deck: Deck
) -> Part | None:
    """From planking to planking, with its top at the sheer. None if there is no room."""

    def half(at: float) -> Geometry:
        section, arch = inner.section(at), deck.arch(at)
        if section.is_empty:
            return section
        y, z = shapely.get_coordinates(section).T
        hair = HAIR * inner.hull.length
        above = shapely.box(0, z.max() - hair, y[z > z.max() - hair].max(), arch[0, 1] + size.width)
        return Polygon([*arch, *(arch[::-1] - [0, size.width])]) & (section | above)

    return _timber(name, "deck-beam", inner.hull, x, sense, size, half)


def _timber(
    name: str,
    kind: str,
    hull: Hull,
    x: float,
    sense: float,
    size: Scantling,
    half_at: Callable[[float], Geometry],
) -> Part | None:
    """A blank that covers both faces, with the outline of each marked on it."""
    hair = HAIR * hull.length
    faces = [with_mirror_image(half_at(at)) for at in (x, x + sense * size.thickness)]
    if any(
        face.is_empty or not face.bounds[0] < -size.thickness < 0 < face.bounds[2] for face in faces
    ):
        return None
    shape = simplify_outline(largest(without_slivers(faces[0] | faces[1], hair)), 5 * hair)
    marks = scribed([face.exterior for face in faces], shape.buffer(-20 * hair), size.width / 10)
    return Part(
        name,
        kind,
        shape=shape,
        thickness=size.thickness,
        marks=(*marks, *ruled(shape, [0.0])),
        labels=(label(name, shape, size.width / 2),),
        frame=Frame((x, 0.0, 0.0), (0.0, sense, 0.0), (0.0, 0.0, 1.0)),
        material="timber",
        form="board",
        grain=True,
    )


def make_beam_mould(deck: Deck, sizes: MouldSizes) -> Part:
    """The curve of her widest beam, over a straight edge."""
    arch = deck.arch(deck.widest)
    arch -= [0, arch[-1, 1]]
    depth = 2 * sizes.beam.width
    shape = with_mirror_image(Polygon([*arch, (arch[-1, 0], -depth), (0, -depth)])).simplify(
        depth / 1e4
    )
    part = Part("Beam mould", "beam-mould", shape=shape, thickness=sizes.template)
    labels = (label(part.name, shape, depth / 3),)
    return replace(
        part, marks=ruled(shape, [0.0], [0.0]), labels=labels, material=TEMPLATE, role="template"
    )
