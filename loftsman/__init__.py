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
    from loftsman.builders.part import Kit, Part
    from loftsman.design.boat import Boat, load, make, vary
    from loftsman.pipeline.build import Build, build
    from loftsman.pipeline.scripting import export, kit_of, mesh_of, solid_of, stability_of
    from loftsman.pipeline.sweeps.results import Sweep
    from loftsman.pipeline.sweeps.run import sweep
    from loftsman.studies.rating import rating_of
    from loftsman.studies.scantlings import scantlings_of
else:
    _HOMES = {
        "design.boat": ("Boat", "load", "make", "vary"),
        "builders.part": ("Kit", "Part"),
        "pipeline.build": ("Build", "build"),
        "studies.rating": ("rating_of",),
        "studies.scantlings": ("scantlings_of",),
        "pipeline.scripting": ("export", "kit_of", "mesh_of", "solid_of", "stability_of"),
        "pipeline.sweeps.results": ("Sweep",),
        "pipeline.sweeps.run": ("sweep",),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        if name in ("analysis", "weighing"):  # the manual names a function in each
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
