"""What a design file's sections are made of: values that carry their unit, read into SI."""

from collections.abc import Callable
from typing import Annotated, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from loftsman.errors import InputError
from loftsman.materials import parse_material
from loftsman.units import parse_length


class Section(BaseModel):
    """A section of the design file. Each field's docstring is its entry in the manual."""

    model_config = ConfigDict(
        frozen=True,
        defer_build=True,  # so that each is built once, as part of the design
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )


def written_as(parse: Callable[[str], float]) -> BeforeValidator:
    """Read a key with a parser from `units`. A bare number goes to it too, to be refused."""

    def read(value: object) -> float:
        try:
            return parse(str(value))
        except InputError as error:
            raise ValueError(str(error)) from error

    return BeforeValidator(read)


Thickness: TypeAlias = Annotated[float, written_as(parse_length), Field(gt=0)]
Material: TypeAlias = Annotated[float, written_as(parse_material), Field(gt=0)]
Allowance: TypeAlias = Annotated[float, written_as(parse_length), Field(ge=0)]
