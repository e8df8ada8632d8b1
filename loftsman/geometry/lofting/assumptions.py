"""Tell the user what the loft supplied that the table did not."""

import numpy as np

from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.height_field import HeightField
from loftsman.geometry.lofting.normalised import BOW, STERN, NormalisedTable
from loftsman.geometry.lofting.skin import Skin
from loftsman.offsets.model import Role

MOST_NAMED = 6
OVERHEAD = np.sin(np.radians(50))


def assumptions(table: NormalisedTable, edges: Edges, skin: Skin, hull: Hull) -> list[str]:
    notes = [*_ends(table), *_edges(table, edges)]
    left = np.flatnonzero(table.whole & ~table.zeros & ~edges.used & ~skin.placed)
    if len(left):
        named = [
            f"{table.points[row].line.name} at station {table.station_name(table.xyz[row, 0])}"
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
        if isinstance(panel.field, HeightField)
    ]
    if any(strake.normal_grid(shares, shares)[..., 2].max() > OVERHEAD for strake in rounded):
        notes.append(
            "Her topsides turn in by more than 50°, and so much tumblehome may loft with ripples. "
            "Look at the body plan, or end the sections at a lower sheer."
        )
    if table.offsets.planking:
        thickness = table.offsets.notation.format(table.offsets.planking)
        notes.append(f"The hull is grown outward by its planking, {thickness} (offsets.to).")
    return notes


def _ends(table: NormalisedTable) -> list[str]:
    notes, ends = [], table.offsets.ends
    for end, name, key, rake in (
        (BOW, "bow", "stem_rake", ends.stem_rake),
        (STERN, "stern", "transom_rake", ends.transom_rake),
    ):
        face, station = table.faces[end], table.station_name(end)
        traced = np.ptp([table.points[row].x for row in table.columns[end]]) > 0
        if face is not None and rake is None and not traced:
            notes.append(
                f"The table ends at station {station} with the {name} still open, so it is "
                f"closed there with an upright face (offsets.{key})."
            )
        elif rake and (traced or (face is None and len(table.columns[end]) < 2)):
            why = "gives its own positions" if traced else "has no foot to swing"
            notes.append(f"offsets.{key} is not used, as station {station} {why}.")
        heights = table.columns[end][np.isfinite(table.xyz[table.columns[end], 2])]
        if face is None and table.having(Role.SHEER, Role.DECK)[heights].all():
            notes.append(
                f"Station {station} gives the {name} only at the sheer, so its profile is faired "
                "from there into her bottom. To shape it, give that station lower points too."
            )
    return notes


def _edges(table: NormalisedTable, edges: Edges) -> list[str]:
    notes = []
    _, y, z = table.xyz[table.having(Role.SHEER)].T
    if not np.isfinite(z).any():
        notes.append("The table has no sheer, so the deck is laid across the top of its sections.")
    elif not (y > table.narrow).any():
        notes.append("The table has no sheer breadths, so each section is carried up to the sheer.")
    heights = table.having(Role.SHEER) & np.isfinite(table.xyz[:, 2])
    for end in (BOW, STERN):
        column = table.columns[end]
        if heights.any() and table.having(Role.SHEER)[column].any() and not heights[column].any():
            notes.append(
                f"The sheer has no height at station {table.station_name(end)}, so its curve is "
                "carried on. See that no cell of that row was left out."
            )
    if not table.having(Role.RABBET).any():
        flat = edges.lines[0].points[:, 1].max() > table.narrow
        notes.append(
            "The table has no keel line, so the bottom is closed flat below its lowest offsets."
            if flat
            else "The table has no keel line, so its lines are carried on to the centreline."
        )
    return notes
