import numpy as np
import pytest
import trimesh
from designs import MONSOON, ROOT
from shapes import wigley

import loftsman
from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.analysis.variation.settings import VarySettings
from loftsman.analysis.variation.vary import vary_hull
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.kernel import solid
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate

FOOT, POUND = 0.3048, 0.45359237
THIRTY_FOOTER = ROOT / "examples/thirty-footer/thirty-footer.toml"
WIGLEY = 4 / 9 * 10 * 0.625


def vary(hull, **keys):
    return vary_hull(hull, VarySettings(**keys), 1000.0, Units())[0]


def cut_by_trimesh(hull):
    """Volume, LCB as a share of the waterline, Cp and LWL, from her mesh alone."""
    mesh = triangulate(hull)
    wet = trimesh.Trimesh(mesh.vertices, mesh.faces).slice_plane(
        (0, 0, hull.waterline - 1e-7), (0, 0, -1), cap=True
    )
    start, _, stop, _ = section_at(mesh, 2, hull.waterline - 1e-7).bounds

    body = Mesh(np.array(wet.vertices), np.array(wet.faces))
    greatest = max(
        section_at(body, 0, x).area for x in start + (stop - start) * np.linspace(0.35, 0.7, 36)
    )
    share = (wet.center_mass[0] - start) / (stop - start)
    return (
        wet.volume,
        share if hull.bow == "low-x" else 1 - share,
        wet.volume / greatest / (stop - start),
        stop - start,
    )


def test_each_dimension_stretches_by_a_factor_or_to_a_size():
    hull = vary(wigley(), length=1.2, beam="1.5 m", depth=0.8)
    assert np.ptp(hull.bounds, axis=0) == pytest.approx([12, 1.5, 0.5])
    assert at_waterline(hull, hull.waterline, 1000).volume == pytest.approx(
        WIGLEY * 1.2 * 1.5 * 0.8
    )


def test_a_displacement_is_reached_by_what_is_left_free():
    hull = vary(wigley(), beam=1.0, displacement="3500 kg")
    assert np.ptp(hull.bounds, axis=0) == pytest.approx([10, 1, 0.625 * 3.5 / WIGLEY])


@pytest.mark.parametrize("bow", [1, -1])
def test_sections_shift_to_a_prismatic_and_a_centre(bow):
    hull = vary(wigley(freeboard=0.3).mapped((bow, 1, 1)), cp=0.62, lcb=0.53)
    volume, lcb, cp, lwl = cut_by_trimesh(hull)
    assert volume == pytest.approx(0.62 * 10 * 2 / 3 * 0.625, rel=1e-3)
    assert (lcb, cp, lwl) == pytest.approx((0.53, 0.62, 10), abs=1e-3)


def test_a_varied_monsoon_meets_every_target_and_is_still_a_solid():
    keys = {"length": "52 ft", "cp": 0.53, "lcb": 0.55, "displacement": "28000 lb"}
    hull = loftsman.load(MONSOON, {f"vary.{key}": value for key, value in keys.items()}).hull
    volume, lcb, cp, _ = cut_by_trimesh(hull)
    assert volume * 1025 == pytest.approx(28000 * POUND, rel=1e-3)
    assert (lcb, cp) == pytest.approx((0.55, 0.53), abs=1e-3)
    assert hull.length == pytest.approx(52 * FOOT, rel=1e-4)
    assert solid.volume_and_centroid(solid.make_solid(hull))[0] == pytest.approx(
        triangulate(hull).volume, rel=1e-3
    )


def test_a_wave_form_has_the_areas_of_skenes_table():
    keys = {"vary.curve": "wave-form", "vary.cp": 0.519}
    afloat = loftsman.load(ROOT / "examples/model-yacht/printed-yacht.toml", keys).hydrostatics()
    curve = afloat.area_curve
    areas = np.interp(
        np.arange(1, 10) / 10, [afloat.along_waterline(x) for x in curve.x], curve.areas
    )
    table = [0.080, 0.285, 0.560, 0.808, 0.972, 0.983, 0.823, 0.507, 0.167]
    assert areas / curve.greatest == pytest.approx(table, abs=0.025)
    assert afloat.along_waterline(afloat.lcb) == pytest.approx(0.534, abs=0.003)


def test_a_target_out_of_reach_is_refused_with_a_range_that_can_be_reached():
    with pytest.raises(InputError, match=r"vary\.cp") as refusal:
        vary(wigley(), cp=0.9)
    most = float(str(refusal.value).rstrip(".").split()[-1])
    hull = vary(wigley(), cp=most)
    assert at_waterline(hull, hull.waterline, 1000).cp == pytest.approx(most, abs=0.002)


def test_the_thirty_footer_has_skenes_particulars():
    hull = loftsman.load(THIRTY_FOOTER).hull
    volume, lcb, cp, lwl = cut_by_trimesh(hull)
    assert volume * 64 / FOOT**3 == pytest.approx(24207, rel=1e-3)
    assert (lcb, cp) == pytest.approx((0.548, 0.522), abs=1e-3)
    sheer = hull.sheer(np.linspace(0, 1, 501))[:, 2] - hull.waterline
    found = [
        hull.length,
        lwl,
        2 * hull.bounds[1, 1],
        hull.waterline,
        sheer[0],
        sheer.min(),
        sheer[-1],
    ]
    feet = [45.75, 30, 12, 5 + 2.5 / 12, 3 + 7 / 12, 2 + 5 / 12, 2 + 8 / 12]
    assert np.divide(found, FOOT) == pytest.approx(feet, abs=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        'lwl = "8 m"\nbeam = "2.8 m"\ndisplacement = "3500 kg"',
        'lwl = "50 in"\nbeam = "13 in"\ndisplacement = "26 lb"\nsheer = "arc"\ndraught = "11 in"',
        'lwl = "6 m"\nbeam = "2.2 m"\ndisplacement = "900 kg"\noverhangs = ["0.3 m", "0.4 m"]',
    ],
)
def test_a_few_particulars_give_a_hull(keys, tmp_path):
    (tmp_path / "yacht.toml").write_text(f"[yacht]\n{keys}\n")
    boat = loftsman.load(tmp_path / "yacht.toml")
    wanted = boat.design.yacht
    volume, lcb, cp, lwl = cut_by_trimesh(boat.hull)
    assert (volume * 1025, lwl) == pytest.approx((wanted.displacement, wanted.lwl), rel=1e-3)
    assert (lcb, cp) == pytest.approx((wanted.lcb, wanted.cp), abs=1e-3)
    assert solid.make_solid(boat.hull).isValid()


def test_a_displacement_that_the_midsection_cannot_hold_is_refused_with_its_range():
    with pytest.raises(InputError, match=r"yacht\.displacement: .* from .* to "):
        loftsman.load(THIRTY_FOOTER, {"yacht.displacement": "40000 lb"})
