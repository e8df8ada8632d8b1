"""Each builder's section of the design file.

They stand apart from the builders so that reading a design loads none of those.
"""

from pydantic import Field

from loftsman.keys import Allowance, Section, Thickness


class LiftSettings(Section):
    """A solid hull glued up from boards, each sawn to a waterline."""

    thickness: Thickness = Field(examples=["18 mm"])
    """The thickness of each board."""

    glue: Allowance = Field(default="0 mm", validate_default=True)
    """The thickness of each glue line."""
