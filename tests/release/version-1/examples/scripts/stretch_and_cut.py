"""Stretch Monsoon by a tenth, and cut the lifts for a model of her at 1:24."""

from pathlib import Path

import loftsman

monsoon = loftsman.load(Path(__file__).parents[1] / "monsoon/monsoon.toml")
model = loftsman.vary(
    monsoon, {"hull.scale": "1:24", "vary.length": 1.1, "lifts": {"thickness": "3/4 in"}}
)
print(f"She displaces {model.hydrostatics().displacement:.3f} kg.")

kit = loftsman.export(model, loftsman.kit_of(model, "lifts"), "stretched-lifts")
assert all(check.passed for check in kit.checks)
print("Cut:", ", ".join(part.name for part in kit.parts))
