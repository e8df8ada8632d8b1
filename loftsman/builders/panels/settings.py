"""The `[panels]` section."""

from typing import Annotated

from pydantic import Field

from loftsman.builders.common.framing.settings import FramingSettings
from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Thickness


class PanelSettings(BuilderSettings):
    """A chine hull planked in plywood: see [Plywood panels](panels.md)."""

    make_kit = "loftsman.builders.panels.kit:make_panels"

    thickness: Thickness = Field(examples=["6 mm"])
    """The thickness of the ply."""

    wood: Material = Field(default="plywood", validate_default=True)
    """A wood by name, or a density, for the panels' weight."""

    bend_radius: Thickness | None = Field(default=None, examples=["600 mm"])
    """The tightest bend that the ply will take. Left out: 50 times its thickness."""

    strain: Annotated[float, Field(gt=0, le=0.05)] = 0.004
    """The most that the ply may be stretched or crushed in its own plane: 0.004 is 0.4 %."""

    allowance: Allowance = Field(default="0 mm", validate_default=True)
    """Spare left all round each panel, to trim after fitting. Its true edge is then marked."""

    stitches: Thickness | None = Field(default=None, examples=["150 mm"])
    """The greatest spacing of stitch holes along the seams. Left out: no holes."""

    deck: bool = True
    """Whether to cut a deck."""

    frames: FramingSettings = FramingSettings()
