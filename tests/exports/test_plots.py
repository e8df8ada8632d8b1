import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapes

from loftsman.analysis.upright.hydrostatics import at_waterline, over_draughts
from loftsman.core.units import Units
from loftsman.exports.pictures.plots import plot_area_curve, plot_hydrostatic_curves

IMPERIAL = Units(imperial=True)


@pytest.fixture(scope="module")
def wigley():
    hull = shapes.wigley(freeboard=0.3)
    return over_draughts(hull, 1025.0, 4), at_waterline(hull, 0.625, 1025.0)


def test_plots_repeat_byte_for_byte_and_speak_the_designs_units(tmp_path, wigley):
    table, design = wigley
    for run in "ab":
        plot_hydrostatic_curves(table, design, "$5 & $6", IMPERIAL, tmp_path / f"curves-{run}.svg")
        plot_area_curve(design, "$5 & $6", IMPERIAL, tmp_path / f"areas-{run}.svg")
    for name, label in (("curves", "Displacement (lb)"), ("areas", "Immersed area (ft²)")):
        first, second = ((tmp_path / f"{name}-{run}.svg").read_bytes() for run in "ab")
        assert first == second
        words = "".join(ElementTree.fromstring(first).itertext())
        assert label in words
        assert "$5 & $6" in words


def test_the_curve_of_areas_is_drawn_to_its_shape_with_the_bow_to_the_right(tmp_path, wigley):
    plot_area_curve(wigley[1], "Wigley", IMPERIAL, tmp_path / "areas.svg")
    (path,) = ElementTree.parse(tmp_path / "areas.svg").find(".//*[@id='areas']")
    x, y = np.array(re.findall(r"[\d.]+", path.get("d")), float).reshape(-1, 2).T
    along = (x[0] - x) / np.ptp(x)
    assert (y[0] - y) / np.ptp(y) == pytest.approx(4 * along * (1 - along), abs=2e-3)


def test_wild_coefficients_do_not_stretch_their_axis(tmp_path, wigley):
    (first, *rest), design = wigley
    drawn = []
    for table in ([first, *rest], [replace(first, cb=15.0, cm=15.0), *rest]):
        plot_hydrostatic_curves(table, design, "Wigley", IMPERIAL, tmp_path / "curves.svg")
        (path,) = ElementTree.parse(tmp_path / "curves.svg").find(".//*[@id='cp']")
        drawn.append(path.get("d"))
    assert drawn[0] == drawn[1]
