"""What a design file's sections are made of: values that carry their unit, read into SI."""

import ast
import inspect
from collections.abc import Callable
from copy import copy
from itertools import pairwise
from typing import Annotated, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.fields import FieldInfo

from loftsman.core.errors import InputError
from loftsman.core.materials import parse_material
from loftsman.core.units import parse_length


class Section(BaseModel):
    """A section of the design file. Each field's docstring is its entry in the manual."""

    model_config = ConfigDict(
        frozen=True,
        defer_build=True,  # so that each is built once, as part of the design
        extra="forbid",
        allow_inf_nan=False,
    )


def fields_of(section: type[BaseModel]) -> dict[str, FieldInfo]:
    """A section's fields, each described by its docstring.

    pydantic can do this itself, but would then parse the source at the start of every command.
    """
    fields = {name: copy(field) for name, field in section.model_fields.items()}
    for owner in section.__mro__[: section.__mro__.index(BaseModel)]:
        (source,) = ast.parse(inspect.getsource(owner)).body
        for statements in pairwise(ast.iter_child_nodes(source)):
            match statements:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    fields[name].description = fields[name].description or inspect.cleandoc(text)
    return fields


def as_list(value: object) -> object:
    """For a key that takes either a list or one value alone."""
    return value if isinstance(value, list | tuple) else [value]


def written_as(parse: Callable[[str], float]) -> BeforeValidator:
    """Read a key with a parser from `units`. A bare number goes to it too, to be refused."""

    def read(value: object) -> float:
        try:
            return parse(str(value))
        except InputError as error:
            raise ValueError(str(error)) from error

    return BeforeValidator(read)


Position: TypeAlias = Annotated[float, written_as(parse_length)]
Thickness: TypeAlias = Annotated[float, written_as(parse_length), Field(gt=0)]
Material: TypeAlias = Annotated[float, written_as(parse_material), Field(gt=0)]
Allowance: TypeAlias = Annotated[float, written_as(parse_length), Field(ge=0)]
PositionPair: TypeAlias = Annotated[tuple[Position, ...], Field(min_length=2, max_length=2)]


def two_ends(example: str) -> AfterValidator:
    """For a key that gives the x of each end of something, or none."""

    def checked(ends: tuple[float, ...]) -> tuple[float, ...]:
        if len(ends) not in (0, 2) or len(set(ends)) < len(ends):
            raise ValueError(f"give the x of each end, such as {example}, or [] for none")
        return tuple(sorted(ends))

    return AfterValidator(checked)
