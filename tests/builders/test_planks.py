from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapes import box, half_cylinder, patch_of
from shared_hulls import read_shared

from loftsman.builders.forms import Forms
from loftsman.builders.planks import kit as planks
from loftsman.builders.planks.lining import line_off
from loftsman.builders.planks.settings import PlankSettings
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.nearest import nearest_points


def kit_of(hull, **settings):
    return planks.make_planks(Forms(hull, 1e-4), PlankSettings(**settings), 0.01)


def sizes(kit):
    return np.array([np.ptp(np.reshape(part.shape.bounds, (2, 2)), axis=0) for part in kit.parts])


def figure(kit, name):
    return next(figure.value for figure in kit.figures if figure.name == name)


def test_a_trough_is_lined_off_by_girth_with_a_wider_sheer_strake():
    kit = kit_of(half_cylinder(6, 1), strakes=5, sheer_strake=1.5)
    share = np.pi / 2 / 5.5
    assert sizes(kit) == pytest.approx(np.array([[6, share]] * 4 + [[6, 1.5 * share]]), rel=1e-3)
    assert {(part.kind, part.quantity, part.mirrored) for part in kit.parts} == {("plank", 2, True)}


def test_no_plank_is_wider_than_asked():
    widths = sizes(kit_of(half_cylinder(6, 1), width="200 mm"))[:, 1]
    assert len(widths) == 10
    assert 0.18 < widths.max() <= 0.2


def test_a_plank_round_a_cone_is_spiled_to_an_arc():
    """Slant heights 2.5 to 5 from the apex, and 1.2 radians when unrolled."""

    def cone(u, v):
        return -1.5 * (1 + v) * np.cos(2 * u + 0.5), 1.5 * (1 + v) * np.sin(2 * u + 0.5), 2 * v

    kit = kit_of(
        close_hull([patch_of(cone, degrees=(3, 1), spans=(16, 1))]), strakes=5, sheer_strake=1
    )
    inner = np.arange(2.5, 5, 0.5)
    lengths, widths = sizes(kit).T
    assert lengths == pytest.approx(2 * (inner + 0.5) * np.sin(0.6), rel=1e-3)
    assert widths == pytest.approx(inner + 0.5 - inner * np.cos(0.6), rel=1e-3)


def test_a_lapstrake_plank_is_wider_by_its_lap_but_the_garboard_is_not():
    kit = kit_of(box(4, 2, 1), style="lapstrake", strakes=4, sheer_strake=1, lap="20 mm")
    assert sizes(kit)[:, 1] == pytest.approx([0.25, 0.27, 0.27, 0.27])
    (land,) = kit.parts[1].marks
    assert land[:, 1] == pytest.approx(0.25)
    assert all(check.passed for check in kit.checks)


def test_stations_are_marked_across_each_plank():
    for part in kit_of(replace(box(4, 2, 1), stations=(("A", 1.0),)), strakes=3).parts:
        (mark,) = part.marks
        assert mark[:, 0] == pytest.approx(1)


def test_strips_and_veneers_are_counted_from_the_skins_area():
    trough = half_cylinder(6, 1)
    strip = kit_of(trough, style="strip", width="20 mm")
    assert figure(strip, "Length of strip on the hull") == pytest.approx(6 * np.pi / 0.02)
    assert figure(strip, "Strips on each side, amidships") == 79
    veneer = kit_of(trough, style="cold-moulded", wood="400 kg/m3")
    assert figure(veneer, "Area of veneer to buy") == pytest.approx(1.2 * 3 * 6 * np.pi)
    assert figure(veneer, "Weight of the skin") == pytest.approx(6 * np.pi * 0.01 * 400)


def test_a_plank_spiled_short_fails_both_checks(monkeypatch):
    spile = planks.spile

    def short(belt, strake):
        return [replace(p, flat=p.flat * (0.95 if strake == 1 else 1)) for p in spile(belt, strake)]

    monkeypatch.setattr(planks, "spile", short)
    assert [check.passed for check in kit_of(box(), strakes=4).checks] == [False, False]


def test_too_many_strakes_are_refused():
    with pytest.raises(InputError, match=r"planks\.width"):
        kit_of(box(), width="1 mm")


@pytest.mark.parametrize(
    "name", ["monsoon.csv", "block-island-boat.csv", "fran-canoe.md", "long-keel-yacht.csv"]
)
def test_a_real_hull_is_planked_whole(name):
    hull = loft(read_shared(name)).hull
    kit = kit_of(hull)
    assert [check.passed for check in kit.checks] == [True, True]
    assert all(
        isinstance(part.shape, shapely.Polygon) and part.shape.is_valid for part in kit.parts
    )
    for seam in line_off(hull, PlankSettings()):
        assert np.abs(nearest_points(hull.strakes, seam[::20]).distances).max() < 1e-5
