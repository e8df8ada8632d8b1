import pytest
from designs import BOX_DESIGN

from loftsman.core.errors import InputError
from loftsman.design.load import encoding_notes, load_design, parse_override


def test_values_are_read_into_si(box_design):
    overrides = {"hull.scale": "1:12", "hull.water": "Fresh", "lifts.glue": "1/64 in"}
    design = load_design(box_design, overrides)
    assert (design.hull.scale, design.hull.water) == (1 / 12, 1000)
    assert (*design.lifts.thickness, design.lifts.glue) == pytest.approx((0.3, 0.0254 / 64))


def test_a_bare_table_is_a_design_with_every_default(box_design):
    design = load_design(box_design.with_suffix(".csv"), {})
    assert (design.name, design.offsets.file, design.lifts) == ("box", "box.csv", None)
    assert (design.hull.scale, design.hull.water) == (1, 1025)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_design_saved_by_notepad_is_the_same_design(box_design, encoding):
    saved = box_design.with_name("box.toml.txt")
    saved.write_bytes(BOX_DESIGN.replace("\n", "\r\n").encode(encoding))
    assert load_design(saved, {}) == load_design(box_design, {})
    assert bool(encoding_notes(saved)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("assignment", "value"),
    [
        ("k=4-0-0", "4-0-0"),
        ("k = 18 mm", "18 mm"),
        ('k="18 mm"', "18 mm"),
        ("k=0.04", 0.04),
        ('k=["a", "b"]', ["a", "b"]),
        ("k=2001-01-01", "2001-01-01"),
    ],
)
def test_an_override_is_toml_where_it_can_be_and_otherwise_text(assignment, value):
    assert parse_override(assignment) == ("k", value)


def test_an_override_reaches_a_quoted_name(box_design):
    design = load_design(box_design, {'offsets.levels."W.L. 1"': "2-0-0"})
    assert design.offsets.levels == {"W.L. 1": "2-0-0"}


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("lifts.thicknes", "1 in", "unknown key lifts.thicknes. Did you mean lifts.thickness?"),
        ("lift.thickness", "1 in", "unknown key lift. Did you mean lifts?"),
        (
            "hull.waterline",
            "1",
            "Did you mean offsets.waterline or sharpie.waterline or inclining.waterline?",
        ),
        ("hull.zzz", 1, "The keys of [hull] are scale, water"),
        ("offsets.diagonals.D", {"height": 1, "angel": 3}, "Did you mean offsets.diagonals"),
        ("lifts.thickness", 18, 'lifts.thickness: "18" is not a length, such as "18 mm"'),
        ("lifts.thickness", "0 mm", "lifts.thickness is '0 mm', but should be greater than 0"),
        ("lifts", {}, "lifts.thickness is needed"),
        ("lifts", 3, "lifts is 3, but should be a section"),
        ("hull.water", "64 kg/m3", "water is about 1000"),
        ("hull.camber", 4, "hull.camber is 4, but should be less than or equal to 0.25"),
        ("hull.camber", float("nan"), "hull.camber is nan"),
        ("offsets.chines", "chine", "should be a list"),
        ("name.first", "x", "name is not a section"),
        ("two words", "x", "is not a key"),
    ],
)
def test_a_bad_key_is_named_with_its_cure(box_design, key, value, message):
    with pytest.raises(InputError) as error:
        load_design(box_design, {key: value})
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("glue = 1 mm", "with the quotes"),
        ("glue = \u201c1 mm\u201d", "straight quotes"),
        ('file = "C:\\Users\\box.csv"', "with / in place"),
        ('thickness = "1 in"', "only once"),
    ],
)
def test_bad_toml_is_quoted_with_its_line_and_cure(box_design, line, cure):
    box_design.write_text(BOX_DESIGN + line, encoding="utf-8")
    with pytest.raises(InputError, match=r"box\.toml.*line 11") as error:
        load_design(box_design, {})
    assert line in str(error.value)
    assert cure in str(error.value)
