import math

import pytest
import shapes

from loftsman.builders.forms import Forms
from loftsman.builders.lifts import make_lifts
from loftsman.builders.settings import LiftSettings
from loftsman.errors import InputError
from loftsman.geometry import solid
from loftsman.geometry.closing import close


def lifts_of(hull, **settings):
    return make_lifts(Forms(hull, 1e-4), LiftSettings(**settings))


def test_the_pitch_of_the_stack_is_board_plus_glue():
    kit = lifts_of(shapes.box(4, 2, 1), thickness="290 mm", glue="10 mm")
    assert [part.frame.origin[2] for part in kit.parts] == pytest.approx([0, 0.3, 0.6, 0.9])
    assert [part.thickness for part in kit.parts] == pytest.approx([0.29] * 4)
    assert [part.shape.area for part in kit.parts] == pytest.approx([8] * 4)
    volumes = [solid.measure(part.solid)[0] for part in kit.parts]
    assert volumes == pytest.approx([2.4, 2.4, 2.4, 0.8])


def test_boards_that_just_reach_the_deck_need_no_other():
    assert len(lifts_of(shapes.box(4, 2, 1), thickness="100 mm").parts) == 10


def test_a_blank_covers_the_hull_through_its_thickness_even_with_tumblehome():
    # A circle of radius 1 about z = 1: widest at the top, within, and at the foot of a lift.
    kit = lifts_of(shapes.tumblehome(6, 1), thickness="600 mm")
    half_breadths = [part.shape.bounds[3] for part in kit.parts]
    assert half_breadths == pytest.approx([math.sqrt(0.84), 1, math.sqrt(0.96)], abs=1e-4)


def test_a_lift_that_the_sheer_cuts_in_two_gives_a_part_for_each_end():
    side = shapes.patch_of(lambda u, v: (4 * u, 1, v * (1 + (2 * u - 1) ** 2)), degrees=(2, 1))
    _, *ends = lifts_of(close([side]), thickness="1250 mm").parts
    assert [part.name for part in ends] == ["Lift 2.1", "Lift 2.2"]
    for part, start in zip(ends, (0, 3), strict=True):
        assert part.shape.bounds == pytest.approx((start, -1, start + 1, 1), abs=1e-6)
        assert solid.measure(part.solid)[0] == pytest.approx(2 / 3)


def test_marks_and_labels_lie_on_their_lift():
    for part in lifts_of(shapes.wigley(), thickness="200 mm").parts:
        (centreline,) = part.marks
        assert sorted(centreline[:, 0]) == pytest.approx([0, 10], abs=1e-6)
        (label,) = part.labels
        assert label.text == part.name
        assert abs(label.at[1]) + label.height < part.shape.bounds[3]


def test_a_lost_lift_fails_the_check(monkeypatch):
    assert all(check.passed for check in lifts_of(shapes.box(), thickness="300 mm").checks)
    split = solid.split
    monkeypatch.setattr(solid, "split", lambda *arguments: [*split(*arguments)[:-1], []])
    assert not all(check.passed for check in lifts_of(shapes.box(), thickness="300 mm").checks)


def test_absurdly_many_lifts_are_refused():
    with pytest.raises(InputError, match=r"lifts\.thickness would make 1000 lifts"):
        lifts_of(shapes.box(), thickness="1 mm")
