"""Densities of what boats are made of, in kg/m³. Woods are air-dry, and vary by a tenth or more."""

from loftsman.core.errors import InputError
from loftsman.core.units import parse_density

DENSITIES = {
    "balsa": 160.0,
    "paulownia": 280.0,
    "white cedar": 350.0,
    "red cedar": 370.0,
    "cedar": 370.0,
    "obeche": 380.0,
    "pine": 420.0,
    "basswood": 420.0,
    "spruce": 430.0,
    "jelutong": 450.0,
    "okoume": 450.0,
    "fir": 520.0,
    "lime": 540.0,
    "plywood": 550.0,
    "mahogany": 560.0,
    "larch": 580.0,
    "teak": 660.0,
    "ash": 680.0,
    "birch": 680.0,
    "mdf": 750.0,
    "oak": 760.0,
    "abs": 1040.0,
    "pla": 1240.0,
    "petg": 1270.0,
    "aluminium": 2700.0,
    "iron": 7200.0,
    "steel": 7850.0,
    "brass": 8500.0,
    "bronze": 8800.0,
    "lead": 11340.0,
}


def parse_material(text: str) -> float:
    """The density of a material given by name, or of one given by its density."""
    if (name := text.strip().lower()) in DENSITIES:
        return DENSITIES[name]
    try:
        return parse_density(text)
    except InputError as error:
        raise InputError(f"{error}; nor is it one of: {', '.join(sorted(DENSITIES))}") from error
