"""Outside section templates, to carve against."""

from collections.abc import Sequence

import numpy as np
import shapely

from loftsman.builders.common.marking import label, polygons, ruled
from loftsman.builders.forms import Forms
from loftsman.builders.lifts.stack import Slab
from loftsman.builders.part import Frame, Label, Part
from loftsman.geometry.meshes.slices import section_at

MOST = 21  # a table with more stations than this gets a template at every second or third
BORDER = 0.03  # of her length


def section_templates(forms: Forms, slabs: Sequence[Slab], thickness: float) -> list[Part]:
    """One for each station, fitting either side from the centreline to the sheer.

    Its straight edges are level and plumb, and its marks fall on the joints and the waterline.
    """
    hull, border = forms.hull, BORDER * forms.hull.length
    sheer = hull.sheer(np.linspace(0, 1, 1001))
    margin = hull.length / 200
    stations = [s for s in hull.stations if sheer[0, 0] + margin < s[1] < sheer[-1, 0] - margin]
    joints = [slab.low for slab in slabs[1:]]
    parts = []
    for name, x in stations[:: 1 + len(stations) // (MOST + 1)]:
        section = section_at(forms.mesh, 0, x)
        _, bottom, side, _ = section.bounds
        top = float(np.interp(x, sheer[:, 0], sheer[:, 2]))
        card = shapely.box(0, bottom - border, side + border, top - forms.tolerance)
        shape = max(polygons(card - section), key=lambda piece: piece.area)
        levels = joints if slabs[0].axis == 2 else []
        labels = [label(f"St {name}", shape, border / 3)]
        if hull.waterline is not None and bottom < hull.waterline < top - border / 2:
            levels = [*levels, hull.waterline]
            labels.append(
                Label("LWL", (side + border / 2, hull.waterline + border / 7), border / 6)
            )
        parts.append(
            Part(
                f"Template {name}",
                "template",
                shape=shape,
                thickness=thickness,
                marks=ruled(shape, joints if slabs[0].axis == 1 else (), sorted(set(levels))),
                labels=tuple(labels),
                frame=Frame((x, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)),
                material="template",
                role="template",
            )
        )
    return parts
