import numpy as np
import pytest
import trimesh
from scipy.integrate import quad
from shapes import box

from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.builders.appendages.kit import make_appendage
from loftsman.builders.forms import Forms
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.appendages.fitting import fit_appendages
from loftsman.geometry.appendages.settings import BladeSettings, BulbSettings
from loftsman.geometry.kernel import solid
from loftsman.geometry.meshes.triangulation import triangulate

METRIC = Units()

PLATE = BladeSettings(
    root_chord="1 m", tip_chord="0.6 m", draught="1.4 m", at="1 m", thickness="50 mm"
)
FOIL = BladeSettings(root_chord="1 m", draught="1.4 m", at="1 m", section="NACA 0012")
BULB = BulbSettings(length="2 m", diameter="0.3 m")


def barge(**sections):
    """4 x 2 x 1 m, drawing 0.4 m."""
    return fit_appendages(box(), sections, METRIC)[0]


def naca(x):
    return 5 * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)


def test_a_plate_adds_only_what_stands_outside_the_hull():
    found = at_waterline(barge(fin=PLATE), 0.4, 1000)
    assert found.volume == pytest.approx(3.2 + 0.8 * 0.05, rel=1e-9)
    assert found.body_volume == pytest.approx(3.2, rel=1e-9)
    assert found.draught == pytest.approx(1.4)
    assert found.lwl == pytest.approx(4)
    # Its trailing edge is plumb at x = 2, so it is a rectangle less a triangle.
    moment = 1 * 1.5 - 0.2 * (1 + 0.4 / 3)
    assert found.lateral_area == pytest.approx(1.6 + 0.8, rel=1e-9)
    assert found.lateral_x == pytest.approx((1.6 * 2 + moment) / 2.4, rel=1e-9)
    edges = 0.05 * (np.hypot(1, 0.4) + 1 + 0.6 - 1)
    assert found.wetted_area == pytest.approx(12.8 + 1.6 + edges, rel=1e-9)


def test_a_foil_has_its_published_area():
    """A four-digit section fills 0.685 of its box."""
    found = at_waterline(barge(fin=FOIL), 0.4, 1000)
    assert found.volume - 3.2 == pytest.approx(0.685 * 0.12, rel=1e-3)


def test_a_bulb_is_not_counted_again_where_the_fin_is_in_it():
    hull = barge(fin=PLATE, bulb=BULB)
    bulb = np.pi * 0.3**2 * 2 * quad(lambda x: naca(x) ** 2, 0, 1)[0]
    nose = hull.appendages[1].body.bounds[0, 0]
    shared = 0.05 * quad(lambda x: 0.3 * naca((x - nose) / 2), 1.4, 2)[0]
    assert at_waterline(hull, 0.4, 1000).volume == pytest.approx(
        3.24 + bulb - shared, abs=0.04 * shared + 2e-4
    )


def test_integrals_mesh_and_solid_agree():
    rudder = BladeSettings(root_chord="0.2 m", draught="0.9 m", thickness="10 mm")
    skeg = BladeSettings(root_chord="0.5 m", tip_chord="0.1 m", draught="1 m", thickness="20 mm")
    hull = barge(fin=FOIL, bulb=BULB, skeg=skeg, rudder=rudder)
    added = at_waterline(hull, 0.4, 1000).volume - 3.2
    mesh = triangulate(hull)
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).is_volume
    assert mesh.volume - 8 == pytest.approx(added, rel=3e-3)
    assert solid.volume_and_centroid(solid.make_solid(hull))[0] - 8 == pytest.approx(
        added, rel=1e-3
    )


def test_a_fin_sweeps_aft_whichever_end_the_bow_is():
    turned = fit_appendages(
        box().mapped((-1, 1, 1)), {"fin": PLATE.model_copy(update={"at": -1.0})}, METRIC
    )[0]
    first, second = (at_waterline(hull, 0.4, 1000) for hull in (barge(fin=PLATE), turned))
    assert second.lateral_x == pytest.approx(-first.lateral_x)


def test_with_only_the_fin_wet_she_still_has_a_waterplane():
    assert at_waterline(barge(fin=PLATE), -0.5, 1000).waterplane_area == pytest.approx(0.04)


def test_a_foil_gets_templates_that_fit_it_and_lifts_that_make_it():
    settings = FOIL.model_copy(update={"lifts": 0.3})
    kit = make_appendage(Forms(barge(fin=settings), 2e-4), "fin", settings)
    assert "no account of a lead line" in kit.notes[-1]
    profile, *sections = (part for part in kit.parts if part.kind == "template")
    assert np.array(profile.shape.bounds[:3]) == pytest.approx([1, -1, 2])
    for card in sections:
        assert card.shape.envelope.area - card.shape.area == pytest.approx(0.685 * 0.06, rel=2e-3)
    assert sum(part.kind == "lift" for part in kit.parts) == 4
    assert all(check.passed for check in kit.checks)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"fin": PLATE.model_copy(update={"at": 9.0})}, r"fin\.at"),
        ({"fin": PLATE.model_copy(update={"draught": 0.3})}, r"fin\.draught"),
        ({"bulb": BULB}, r"add \[fin\]"),
        ({"fin": PLATE, "bulb": BULB.model_copy(update={"at": 3.0})}, r"bulb\.at"),
    ],
)
def test_what_cannot_be_hung_is_refused_by_key(sections, message):
    with pytest.raises(InputError, match=message):
        barge(**sections)
