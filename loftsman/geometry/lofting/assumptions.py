"""Tell the user what the loft supplied that the table did not."""

import numpy as np

from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.field import Field
from loftsman.geometry.lofting.floor import BOW, STERN, Floor
from loftsman.geometry.lofting.skin import Skin
from loftsman.offsets.model import Role

MOST_NAMED = 6
OVERHEAD = np.sin(np.radians(50))


def assumptions(floor: Floor, edges: Edges, skin: Skin, hull: Hull) -> list[str]:
    notes = [*_ends(floor), *_edges(floor, edges)]
    left = np.flatnonzero(floor.whole & ~floor.zeros & ~edges.used & ~skin.placed)
    if len(left):
        named = [
            f"{floor.points[row].line.name} at station {floor.station_name(floor.xyz[row, 0])}"
            for row in left[:MOST_NAMED]
        ]
        more = f" and {len(left) - MOST_NAMED} more" if len(left) > MOST_NAMED else ""
        notes.append(
            f"Not used, as they lie below the rabbet where the table gives no keel: "
            f"{', '.join(named)}{more}."
        )
    shares = np.linspace(0.05, 0.95, 19)
    rounded = [
        s
        for s, panel in zip(hull.strakes, skin.strakes, strict=True)
        if isinstance(panel.field, Field)
    ]
    if any(strake.normal_grid(shares, shares)[..., 2].max() > OVERHEAD for strake in rounded):
        notes.append(
            "Her topsides turn in by more than 50°, and so much tumblehome may loft with ripples. "
            "Look at the body plan, or end the sections at a lower sheer."
        )
    if floor.offsets.planking:
        thickness = floor.offsets.notation.format(floor.offsets.planking)
        notes.append(f"The hull is grown outward by its planking, {thickness} (offsets.to).")
    return notes


def _ends(floor: Floor) -> list[str]:
    notes, ends = [], floor.offsets.ends
    for end, name, key, rake in (
        (BOW, "bow", "stem_rake", ends.stem_rake),
        (STERN, "stern", "transom_rake", ends.transom_rake),
    ):
        face, station = floor.faces[end], floor.station_name(end)
        traced = np.ptp([floor.points[row].x for row in floor.columns[end]]) > 0
        if face is not None and rake is None and not traced:
            notes.append(
                f"The table ends at station {station} with the {name} still open, so it is "
                f"closed there with an upright face (offsets.{key})."
            )
        elif rake and (traced or (face is None and len(floor.columns[end]) < 2)):
            why = "gives its own positions" if traced else "has no foot to swing"
            notes.append(f"offsets.{key} is not used, as station {station} {why}.")
        heights = floor.columns[end][np.isfinite(floor.xyz[floor.columns[end], 2])]
        if face is None and floor.having(Role.SHEER, Role.DECK)[heights].all():
            notes.append(
                f"Station {station} gives the {name} only at the sheer, so its profile is faired "
                "from there into her bottom. To shape it, give that station lower points too."
            )
    return notes


def _edges(floor: Floor, edges: Edges) -> list[str]:
    notes = []
    _, y, z = floor.xyz[floor.having(Role.SHEER)].T
    if not np.isfinite(z).any():
        notes.append("The table has no sheer, so the deck is laid across the top of its sections.")
    elif not (y > floor.narrow).any():
        notes.append("The table has no sheer breadths, so each section is carried up to the sheer.")
    heights = floor.having(Role.SHEER) & np.isfinite(floor.xyz[:, 2])
    for end in (BOW, STERN):
        column = floor.columns[end]
        if heights.any() and floor.having(Role.SHEER)[column].any() and not heights[column].any():
            notes.append(
                f"The sheer has no height at station {floor.station_name(end)}, so its curve is "
                "carried on. See that no cell of that row was left out."
            )
    if not floor.having(Role.RABBET).any():
        flat = edges.lines[0].points[:, 1].max() > floor.narrow
        notes.append(
            "The table has no keel line, so the bottom is closed flat below its lowest offsets."
            if flat
            else "The table has no keel line, so its lines are carried on to the centreline."
        )
    return notes
