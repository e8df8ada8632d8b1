"""The `[balance]` section."""

from typing import Annotated

from pydantic import Field

from loftsman.core.settings import Section


class BalanceSettings(Section):
    """How her balance is tried: see [Balance](balance.md)."""

    heel: Annotated[float, Field(ge=1, le=60, strict=True)] | None = Field(
        default=None, examples=[20]
    )
    """The heel, in degrees, for her wedges and her shelf. Left out: 25, or 20 if that would put
    her deck edge under."""
