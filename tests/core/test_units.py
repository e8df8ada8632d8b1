import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loftsman.core.check import Check
from loftsman.core.errors import InputError
from loftsman.core.units import Units, parse_density, parse_length, parse_mass, parse_scale

YACHT, MODEL = Units(imperial=True), Units(imperial=True, model=True)
METRIC_YACHT, METRIC_MODEL = Units(), Units(model=True)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("18 mm", 0.018),
        ("18MM", 0.018),
        (" .5\u00a0m ", 0.5),
        ("1 1/8 in", 0.028575),
        ("1-1/8 in.", 0.028575),
        ("1⅛ inches", 0.028575),
        ("3/4in", 0.01905),
        ("4 ft 6 in", 1.3716),
        ("4 ft 6", 1.3716),
        ("4'-6\"", 1.3716),
        ("4\u2032 6\u2033", 1.3716),
        ("-4 ft 6 in", -1.3716),
    ],
)
def test_lengths_are_read_as_people_write_them(text, metres):
    assert parse_length(text) == pytest.approx(metres, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    ["", "18", "mm", "18 kg", "6 in 4 ft", "4 m 6", "1/0 in", "1,250 mm", "1 250 mm"],
)
def test_a_doubtful_length_is_refused_and_quoted(text):
    with pytest.raises(InputError, match=f'"{text}"'):
        parse_length(text)


def test_weights_densities_and_scales_are_read():
    assert parse_mass("26 lb 12 oz") == pytest.approx(12.1335959)
    assert parse_mass("3.5 t") == 3500
    assert parse_density("11340 kg/m3") == parse_density("11340 kg/m³") == 11340
    assert parse_density("64 lb/ft^3") == pytest.approx(1025.1817)
    assert parse_scale("1:12") == 1 / 12
    assert parse_scale("3/4 : 12") == 1 / 16


@pytest.mark.parametrize("text", ["12", "1:0", "0:1", "-1:2", "1:12:2", "1/0:2"])
def test_a_scale_needs_two_positive_sides(text):
    with pytest.raises(InputError, match="1:12"):
        parse_scale(text)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (YACHT.length(1.3716), "4 ft 6 in"),
        (YACHT.length(0.3047), "1 ft"),
        (YACHT.length(-0.028575), "-1 1/8 in"),
        (YACHT.length(0.0001), "0.004 in"),
        (YACHT.length(0), "0 in"),
        (MODEL.length(0.9144 + 0.0254 / 64), "36 1/64 in"),
        (METRIC_YACHT.length(15.24), "15.240 m"),
        (METRIC_YACHT.length(0.018), "18 mm"),
        (METRIC_MODEL.length(1.33352), "1333.5 mm"),
        (YACHT.volume(11.0577), "390.5 ft³"),
        (MODEL.area(0.064516), "100.0 in²"),
        (YACHT.mass(12065.557), "26600 lb"),
        (MODEL.mass(12.1335959), "26 lb 12 oz"),
        (METRIC_MODEL.mass(0.25), "250.0 g"),
        (YACHT.format(21.26, "angle"), "21.3°"),
    ],
)
def test_figures_are_shown_as_a_builder_would_say_them(shown, expected):
    assert shown == expected


@settings(derandomize=True)
@given(st.floats(-100, 100), st.sampled_from([YACHT, MODEL, METRIC_YACHT, METRIC_MODEL]))
def test_a_length_as_shown_reads_back_within_half_a_sixteenth(metres, units):
    assert abs(parse_length(units.length(metres)) - metres) <= 0.0254 / 32 + 1e-12


@pytest.mark.parametrize(
    ("value", "passed"), [(10.5, True), (9.5, True), (10.6, False), (float("nan"), False)]
)
def test_a_check_passes_only_within_its_tolerance(value, passed):
    assert Check("volume", value, 10.0, 0.5).passed is passed
