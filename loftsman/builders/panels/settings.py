"""The `[panels]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loftsman.builders.common.framing.settings import FramingSettings
from loftsman.builders.structure.settings import FitOutSettings
from loftsman.core.settings import Allowance, Material, Thickness


class PanelSettings(FitOutSettings):
    """A chine hull planked in plywood: see [Plywood boats](panels.md)."""

    thickness: Thickness = Field(examples=["6 mm"])
    """The thickness of the ply."""

    measured: Thickness | None = Field(default=None, examples=["5.7 mm"])
    """What that ply really measures, which is what she is drawn to. Left out: its thickness."""

    method: Literal["chine-logs", "stitch-and-glue"] | None = Field(
        default=None, examples=["stitch-and-glue"]
    )
    """`"chine-logs"` or `"stitch-and-glue"`: how her seams are made. Left out: on chine logs,
    unless `frames.chine` is `[]`, or is left out and there are `stitches`."""

    wood: Material = Field(default="plywood", validate_default=True)
    """A wood by name, or a density, for the panels' weight."""

    timber: Material = Field(default="fir", validate_default=True)
    """Likewise for her solid wood: stringers, stem, thwarts and knees."""

    transom: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of the transom's ply, inside which it is framed. Left out: as her skin."""

    bend_radius: Thickness | None = Field(default=None, examples=["600 mm"])
    """The tightest bend that the ply will take. Left out: 50 times its thickness."""

    strain: Annotated[float, Field(gt=0, le=0.05)] = 0.004
    """The most that the ply may be stretched or crushed in its own plane: 0.004 is 0.4 %."""

    allowance: Allowance = Field(default="0 mm", validate_default=True)
    """Spare left all round each panel, to trim after fitting. Its true edge is then marked."""

    stitches: Thickness | None = Field(default=None, examples=["150 mm"])
    """The greatest spacing of stitch holes along the seams. Left out: to suit the ply in stitch
    and glue, and none on chine logs."""

    deck: bool = True
    """Whether to cut a deck."""

    frames: FramingSettings = FramingSettings()
