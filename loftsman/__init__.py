"""Loft a fair hull from a table of offsets, and cut from it what a builder needs.

    boat = loftsman.load("monsoon.toml")
    print(boat.hydrostatics().displacement)
    assert loftsman.build(boat, "monsoon-build").passed

The names here are the public interface. Each is imported when first used, since the CAD
kernel takes seconds to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from loftsman.errors import InputError, LoftsmanError

__all__ = ["Boat", "Build", "InputError", "LoftsmanError", "build", "load"]

if TYPE_CHECKING:
    from loftsman.boat import Boat, load
    from loftsman.pipeline import Build, build
else:
    _HOMES = {"Boat": "boat", "load": "boat", "Build": "pipeline", "build": "pipeline"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
