"""The builders, each under the name of the section that starts it and the folder that it fills."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pkgutil import resolve_name
from typing import TypeAlias

from loftsman.builders.forms import Forms
from loftsman.builders.part import Kit
from loftsman.builders.settings import BuilderSettings
from loftsman.design.boat import Boat
from loftsman.design.model import Design, section_of
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.pipeline.adapters import appendage_for, keel_for, moulds_for, panels_for, planks_for

Builder: TypeAlias = Callable[[Boat, Forms], Kit]

_ADAPTERS: Mapping[str, Builder] = {
    "moulds": moulds_for,
    "planks": planks_for,
    "panels": panels_for,
    "keel": keel_for,
}


def builders_of(design: type[Design]) -> Iterator[tuple[str, Builder]]:
    """In the order of their sections, and then one for each kind of appendage."""
    for name, field in design.model_fields.items():
        section = section_of(field)
        if section is not None and issubclass(section, BuilderSettings):
            yield name, _ADAPTERS.get(name) or partial(_from_section, name)
    for kind in APPENDAGES:
        yield kind, partial(appendage_for, kind)


def _from_section(name: str, boat: Boat, forms: Forms) -> Kit:
    settings: BuilderSettings = getattr(boat.design, name)
    kit: Kit = resolve_name(settings.make_kit)(forms.bare, settings)
    return kit


BUILDERS: Mapping[str, Builder] = dict(builders_of(Design))
