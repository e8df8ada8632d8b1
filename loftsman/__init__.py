"""Loft a fair hull from a table of offsets, and cut from it what a builder needs.

    boat = loftsman.load("monsoon.toml")
    print(loftsman.vary(boat, {"vary.beam": 1.05}).hydrostatics().displacement)
    assert loftsman.build(boat, "monsoon-build").passed

The names here are the public interface, and docs/python.md is its manual. Each is imported
when first used, since the CAD kernel takes seconds to load. None may be a submodule's name too.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from loftsman.core.errors import InputError, LoftsmanError

__all__ = [
    "Boat",
    "Build",
    "InputError",
    "Kit",
    "LoftsmanError",
    "Part",
    "Sweep",
    "build",
    "export",
    "kit_of",
    "load",
    "make",
    "mesh_of",
    "rating_of",
    "scantlings_of",
    "solid_of",
    "stability_of",
    "sweep",
    "vary",
]

if TYPE_CHECKING:
    from loftsman.boat import Boat, load, make, vary
    from loftsman.builders.part import Kit, Part
    from loftsman.pipeline import Build, build
    from loftsman.rating import rating_of
    from loftsman.scantlings import scantlings_of
    from loftsman.scripting import export, kit_of, mesh_of, solid_of, stability_of
    from loftsman.sweeps.results import Sweep
    from loftsman.sweeps.run import sweep
else:
    _HOMES = {
        "boat": ("Boat", "load", "make", "vary"),
        "builders.part": ("Kit", "Part"),
        "pipeline": ("Build", "build"),
        "rating": ("rating_of",),
        "scantlings": ("scantlings_of",),
        "scripting": ("export", "kit_of", "mesh_of", "solid_of", "stability_of"),
        "sweeps.results": ("Sweep",),
        "sweeps.run": ("sweep",),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
