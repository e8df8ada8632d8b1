"""What runs fore and aft inside her: chine logs, the clamp or inwale, and bilge stringers."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.planks.laps import lapped_seams
from loftsman.builders.planks.strakes import index_runs
from loftsman.builders.structure.battens import Corner, batten, chine_log, rubbing_strake
from loftsman.builders.structure.pieces import Piece, Work
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.meshes.booleans import union

NOTCH = 0.35  # of a beam's depth: how far it is let down over the clamp


def make_chine_logs(shell: PlankedShell, taken: Sequence[Piece]) -> Work:
    """One behind each chine that is not a lap."""
    sizes, planking = shell.sizes, shell.planking
    sections, lining = planking.chart.sections, planking.chart.lining
    seams = np.flatnonzero(lining.chines)
    if planking.skin.is_lapped:
        seams = seams[~lapped_seams(sections, lining)[seams - 1]]
    thickness = sizes.wood_for(1.5 * sizes.skin)
    size, pieces = Scantling(sizes.wood_for(5 * sizes.skin), thickness), list[Piece]()
    for number, seam in enumerate(seams, start=1):
        girths = lining.girths[:, seam : seam + 1] + np.array([-1, 0, 1]) * sizes.fit
        real = max(index_runs(girths[:, 2] < sections.depths), key=len, default=np.empty(0, int))
        if len(real) < 4:
            continue
        points, normals = (each[real] for each in sections.at(girths))
        corners = points[:, 1] - sizes.skin * normals[:, 1]
        above, below = unit_vectors(normals[:, 0]), unit_vectors(normals[:, 2])
        up = unit_vectors(np.cross(np.gradient(corners, axis=0), above))
        angles = np.arctan2(-(below * up).sum(axis=1), (below * above).sum(axis=1))
        name = "Chine log" + f" {number}" * (len(seams) > 1)
        corner = Corner(corners, up, -above, angles)
        pieces.append(chine_log(shell, name, "moulds.planking", corner, size, [*taken, *pieces]))
    return Work(tuple(piece for piece in pieces if not piece.body.is_empty()))


def make_stringers(shell: PlankedShell, taken: Sequence[Piece]) -> Work:
    """They lie on the frames. A clamp is low enough for the beams to rest on it."""
    sizes, sections, pieces = shell.sizes, shell.planking.chart.sections, list[Piece]()
    if sizes.inwale is not None:
        drop = sizes.inwale.width / 2 + shell.decked * (1 - NOTCH) * sizes.width
        name = "Clamp" if shell.decked else "Inwale"
        girths = np.full(len(sections.places), drop)
        pieces += _stringer(shell, name, "moulds.inwale", girths, sizes.inwale, taken)
    if sizes.stringer is not None:
        seams = shell.planking.chart.lining.girths
        girths = Polynomial.fit(sections.places, seams[:, seams.shape[1] // 2], 2)(sections.places)
        pieces += _stringer(
            shell, "Bilge stringer", "moulds.stringer", girths, sizes.stringer, [*taken, *pieces]
        )
    return Work(tuple(pieces))


def _stringer(
    shell: PlankedShell,
    name: str,
    key: str,
    girths: Floats,
    size: Scantling,
    taken: Sequence[Piece],
) -> list[Piece]:
    sizes, sections = shell.sizes, shell.planking.chart.sections
    real = max(index_runs(girths < sections.depths), key=len, default=np.empty(0, int))
    if len(real) < 4:
        return []
    points, normals = (each[real, 0] for each in sections.at(girths[:, None]))
    middle = points - (sizes.skin + sizes.ribs + size.thickness / 2) * normals
    up = unit_vectors(np.cross(np.gradient(middle, axis=0), normals))
    spare = (
        (sizes.ribs / 8 if sizes.planking.is_lapped or sizes.frames == "sawn" else sizes.fit)
        if sizes.ribs
        else None
    )
    kind = name.lower().replace(" ", "-")
    piece = batten(shell, name, kind, key, middle, up, size, taken, paired=True, spare=spare)
    return [] if piece.body.is_empty() else [piece]


def make_rubbing_strakes(shell: PlankedShell, taken: Sequence[Piece]) -> Work:
    if (size := shell.sizes.rubbing_strake) is None:
        return Work()
    skin = shell.outside + shell.ends.translate((0, 0, -2 * shell.sizes.fit))
    if shell.planking.skin.is_lapped:  # whose planks stand out from her lines
        skin += union(
            each.plain.between(0.0, 2.0).solid(each.outline) for each in shell.planking.strakes[-2:]
        )
    return Work((rubbing_strake(shell, size, skin, taken),))
