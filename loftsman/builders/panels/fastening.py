"""How the joints of a plywood boat are made."""

from loftsman.builders.joining import Joint, JointKind
from loftsman.builders.panels.sizes import PlywoodSizes
from loftsman.builders.structure.joints import PITCH, Meeting, screwed
from loftsman.builders.structure.pieces import Piece

TIMBER = ("length", "board")


def fasten(sizes: PlywoodSizes, meeting: Meeting) -> Joint:
    joint = meeting.joint(_usual(meeting.piece, meeting.host, sizes))
    return screwed(joint, meeting, sizes, PITCH * sizes.size) if joint.kind == "screwed" else joint


def _usual(piece: Piece, host: Piece, sizes: PlywoodSizes) -> JointKind:
    kinds, forms = {piece.kind, host.kind}, {piece.stock.form, host.stock.form}
    if "fillet" in kinds:
        return "filleted"
    if kinds == {"panel", "thwart"}:  # its cleat carries it
        return "glued"
    if forms & set(TIMBER) and "bulk" not in forms and not (piece.stock.round or host.stock.round):
        return "glued" if sizes.is_model else "screwed"
    if "transom-frame" in kinds or not sizes.stitched or "deck" in kinds:
        return "glued"
    return "taped" if len(kinds) > 1 and "panel" in kinds else "glued"
