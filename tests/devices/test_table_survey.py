"""Calibration's sums and steps, without windows."""

import numpy as np
import pytest

from plumbago.devices.samples import PenSample
from plumbago.devices.table.homography_fit import BadPoints, fit_to_table
from plumbago.devices.table.report import doubts, findings
from plumbago.devices.table.survey import LANDMARKS
from plumbago.devices.table.touches import Touches
from support.rig import BEAMERS, PEN_AT, SIZE_MM, Beamer, Surveyor, patch, pen_at

MARKS_MM = np.array(list(LANDMARKS)) * SIZE_MM
TABLE_MM = patch(0, 0, *SIZE_MM, 20).reshape(-1, 2)


def worst_gap_mm(table, beamers=BEAMERS):
    """Between the pen, and the light that is meant to be under it."""
    believed_mm, gaps_mm = table.pen.to_table(PEN_AT(TABLE_MM)), []
    for projector, beamer in zip(table.projectors, beamers, strict=True):
        shown_mm = beamer.to_table(projector.to_table.inverse(believed_mm) * beamer.pixels)
        gaps_mm += np.linalg.norm(shown_mm - TABLE_MM, axis=1)[projector.inwardness(believed_mm) > 0].tolist()
    return max(gaps_mm)


def test_exact_touches_give_the_true_table_and_no_target_falls_off_it():
    surveyor = Surveyor()
    table = surveyor.go_on()
    for projector, beamer in zip(table.projectors, BEAMERS, strict=True):
        np.testing.assert_allclose(projector.corners_mm, beamer.corners_mm, atol=0.002)
    assert (surveyor.skips, doubts(table)) == (0, [])
    assert findings(surveyor.survey, table)[0] == "Pen: residual 0.00 mm over 8 touches, at worst 0.00 mm"


def test_a_shaky_hand_is_accepted_and_the_residual_measures_it():
    tables = [Surveyor(shake_mm=0.7, seed=seed).go_on() for seed in range(6)]
    residuals_mm = [device.residual_mm for table in tables for device in (table.pen, *table.projectors)]
    assert np.sqrt(np.mean(np.square(residuals_mm))) == pytest.approx(0.7 * 2**0.5, rel=0.12)
    assert any("over 1 mm" in doubt for table in tables for doubt in doubts(table))


def test_a_careful_hand_puts_the_light_within_half_a_millimetre_everywhere():
    assert max(worst_gap_mm(Surveyor(shake_mm=0.1, seed=seed).go_on()) for seed in range(3)) < 0.5


@pytest.mark.parametrize(
    "corners_mm",
    [
        [(-700, -400), (1900, -450), (1850, 1300), (-650, 1250)],  # twice too large
        [(800, 100), (1750, 80), (1760, 700), (790, 720)],  # its middle is off the table
        [(1100, -200), (1100, 500), (100, 520), (120, -220)],  # on its side
        [(1150, 20), (30, 40), (50, 800), (1120, 820)],  # through a mirror
    ],
)
def test_a_picture_that_overhangs_or_is_turned_is_measured_where_it_can_be_touched(corners_mm):
    beamers = [Beamer((1280, 800), 0, corners_mm)]
    surveyor = Surveyor(beamers, shake_mm=0.05)
    assert worst_gap_mm(surveyor.go_on(), beamers) < 0.5
    assert surveyor.skips <= 5


def test_a_monitor_that_is_not_on_the_table_is_left_out_but_not_all_of_them():
    laptop = Beamer((800, 500), 2000, [(2000, 0), (2300, 0), (2300, 200), (2000, 200)])
    surveyor = Surveyor([laptop, BEAMERS[0]])
    table = surveyor.go_on()
    assert [projector.screen for projector in table.projectors] == [BEAMERS[0].screen]
    assert "left out" in findings(surveyor.survey, table)[1]
    surveyor = Surveyor([laptop])
    assert surveyor.go_on() is None
    assert "every target was skipped" in surveyor.survey.complaint


def changed(points, **changes):
    points = points.copy()
    for name, point in changes.items():
        points[int(name[1:])] = point
    return points


@pytest.mark.parametrize(
    ("touched_mm", "message", "culprits"),
    [
        (np.linspace((0, 0), (1000, 700), 8), "on one line", ()),
        (changed(np.linspace((0, 0), (1000, 700), 8), _3=(100, 600)), "on one line", ()),
        (changed(MARKS_MM, _5=MARKS_MM[2]), "same place", (2, 5)),
        (changed(MARKS_MM, _4=(1189, 830)), "a touch is 11 mm from", (4,)),
        (changed(MARKS_MM, _1=(300, 300)), "a touch is 4.. mm from", (1,)),
        (changed(MARKS_MM, _2=MARKS_MM[4], _4=MARKS_MM[2]), "folded", ()),
        (MARKS_MM[[0, 1, 2, 7, 6, 5, 4, 3]], "folded", ()),
        (MARKS_MM + np.random.default_rng(1).normal(0, 12, (8, 2)), "disagree by", ()),
    ],
)
def test_degenerate_touches_are_refused_with_the_cause(touched_mm, message, culprits):
    with pytest.raises(BadPoints, match=message) as refusal:
        fit_to_table(PEN_AT(touched_mm), MARKS_MM)
    assert refusal.value.culprits == culprits


@pytest.mark.parametrize("bad", [2, 8, 10, 13, 19, 31])
def test_only_a_wild_touch_is_asked_for_again(bad):
    surveyor = Surveyor()
    surveyor.go_on(bad)
    target = surveyor.survey.target
    surveyor.answer(off_mm=(-12, 9))
    assert surveyor.survey.complaint or surveyor.go_on() is None
    assert surveyor.survey.complaint.startswith("Refused: a touch is 15 mm")
    assert surveyor.survey.target == target
    assert worst_gap_mm(surveyor.go_on()) < 0.01


def test_two_wild_touches_are_both_found():
    places = patch(0.1, 0.1, 1, 1, 0.27).reshape(-1, 2)[:12]
    touched_mm = BEAMERS[0].to_table(places * BEAMERS[0].pixels)
    touched_mm[[1, 6]] += (20, 0)
    with pytest.raises(BadPoints, match="two touches are 20 mm") as refusal:
        fit_to_table(places, touched_mm)
    assert refusal.value.culprits == (1, 6)


def test_a_bounce_is_ignored_and_a_line_of_touches_starts_its_step_again():
    surveyor = Surveyor()
    survey = surveyor.survey
    surveyor.go_on(8)
    survey.touch(pen_at(MARKS_MM[-1]))
    assert (survey.complaint, survey.stage.answers) == ("That place has been touched already.", {})
    for along_mm in (100, 200, 300, 400):
        survey.touch(pen_at((along_mm, along_mm)))
    assert survey.complaint == "Refused: the touches lie on one line. This step starts again."
    assert worst_gap_mm(surveyor.go_on()) < 0.01


def test_going_back_retraces_every_step():
    surveyor, asked = Surveyor(), []
    while not surveyor.survey.table:
        asked.append((surveyor.survey.step, surveyor.survey.target))
        surveyor.answer()
    for expected in [*reversed(asked), asked[0]]:
        surveyor.survey.back()
        assert (surveyor.survey.step, surveyor.survey.target) == expected
    assert worst_gap_mm(surveyor.go_on()) < 0.01


def test_starting_at_the_wrong_corner_leaves_no_residual_but_is_doubted():
    surveyor = Surveyor()
    for mark_mm in np.roll(MARKS_MM, 2, axis=0):
        surveyor.survey.touch(pen_at(mark_mm))
    table = surveyor.go_on()
    assert table.pen.residual_mm < 0.01
    assert doubts(table) == ["Pixels come out far from square: is the table 1189 mm wide and 841 mm deep?"]


def contact(name, *places, finger=False):
    down = [PenSample(name, 0, place, touching=True, finger=finger) for place in places]
    return [*down, PenSample(name, 0, (0.9, 0.9), finger=finger)]


def test_a_touch_is_where_the_pen_rested_and_palms_are_not_touches():
    touches, palm = Touches(), contact("palm", (0.7, 0.7), finger=True)
    assert [touch.place for touch in touches.ended_by(contact(1, (0.1, 0.1), finger=True))] == [(0.1, 0.1)]
    assert touches.ended_by([palm[0], *contact(2, (0.1, 0.1), finger=True), palm[1]]) == []
    [touch] = touches.ended_by([palm[0], *contact(3, (0.21, 0.2), *[(0.2, 0.2)] * 3, (0.2, 0.22)), palm[1], *palm])
    assert (touch.place, touch.is_swipe) == ((0.2, 0.2), False)
