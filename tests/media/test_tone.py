"""Laws that graphite on paper obeys."""

import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from plumbago.kernels.interface import DENT, LEAD
from plumbago.media.recipes import grades
from plumbago.paper.catalogue import recipes
from support.marks import correlation, darkness, drawn, grey, heights, line, part, plane, wave

BROAD = pb.tool("2B", width_mm=8)
MIDDLE = (8, 8, 32, 12)


def band(pressure, tool=BROAD, passes=1, **options):
    return drawn([line(0, 10, 40, 10, pressure)] * passes, tool, **options)


def shading(pressure, tool="2B", **options):
    """Overlapping passes with the flank, as a hand shades."""
    return drawn([line(0, y, 40, y, pressure, tilt_y_deg=58) for y in np.arange(-4, 20, 2.0)], tool, **options)


@pytest.mark.parametrize("paper", recipes())
@pytest.mark.parametrize("grade", ["4H", "HB", "6B"])
def test_tone_rises_with_pressure(paper, grade):
    tones = [darkness(band(pressure, grade, paper=paper)).sum() for pressure in np.linspace(0, 1, 11)]
    assert tones[0] == 0
    assert (np.diff(tones) > 0).all()


@pytest.mark.parametrize("pressure", [0.2, 0.6, 1.0])
def test_tone_rises_with_every_grade(pressure):
    assert list(grades()) == [*(f"{n}H" for n in range(9, 1, -1)), "H", "F", "HB", "B", *(f"{n}B" for n in range(2, 9))]
    tones = [darkness(band(pressure, pb.tool(name, width_mm=2))).sum() for name in grades()]
    assert (np.diff(tones) > 0).all()
    assert tones[-1] > 2 * tones[0]


def test_each_lead_is_wholly_graphite_clay_and_binder():
    assert [grade.graphite + grade.clay + grade.binder for grade in grades().values()] == pytest.approx([1] * 19)
    assert (grades()["9H"].graphite, grades()["HB"].graphite, grades()["8B"].graphite) == pytest.approx(
        (0.41, 0.68, 0.9)
    )


@pytest.mark.parametrize("grade", ["4H", "8B"])
def test_passes_build_up_to_a_limit_short_of_black(grade):
    levels = [part(grey(band(0.7, pb.tool(grade, width_mm=8), n)), *MIDDLE) for n in (1, 2, 4, 60, 120)]
    means = [level.mean() for level in levels]
    assert means[0] > means[1] > means[2] > means[3]
    assert means[3] == pytest.approx(means[4], abs=0.5)
    assert means[4] > 25
    assert levels[4].min() > 5


def test_a_soft_lead_darkens_a_hard_one_but_not_the_reverse():
    hard, soft = (band(1, pb.tool(name, width_mm=8), 30) for name in ("4H", "8B"))
    hard_before, soft_before = (part(grey(drawing), *MIDDLE).mean() for drawing in (hard, soft))
    hard.draw(line(0, 10, 40, 10, 1), pb.tool("8B", width_mm=8))
    soft.draw(line(0, 10, 40, 10, 1), pb.tool("4H", width_mm=8))
    assert part(grey(hard), *MIDDLE).mean() < hard_before - 20
    assert part(grey(soft), *MIDDLE).mean() == pytest.approx(soft_before, abs=1)


@pytest.mark.parametrize("width_mm", [0.3, 0.7, 4])
@pytest.mark.parametrize("pressure", [0.2, 0.7, lambda done: 0.1 + 0.8 * np.sin(np.pi * done)])
def test_sampling_rate_does_not_change_tone(width_mm, pressure):
    pencil = pb.tool("2B", width_mm=width_mm)
    tones = [darkness(drawn(wave(5, 95, 10, pressure, hz), pencil, (100, 20))).sum() for hz in (60, 240, 1000)]
    assert max(tones) / min(tones) < 1.02


@pytest.mark.parametrize("paper", recipes())
@pytest.mark.parametrize(("width_mm", "pressure"), [(0.5, 0.6), (3, 0.25), (3, 0.9)])
def test_resolution_does_not_change_tone(paper, width_mm, pressure):
    strokes, pencil = [wave(4, 56, y, pressure) for y in range(5, 56, 5)], pb.tool("2B", width_mm=width_mm)
    tones = [darkness(drawn(strokes, pencil, (60, 60), paper=paper, dpi=dpi)).mean() for dpi in (150, 300, 600)]
    assert max(tones) / min(tones) < 1.05


@pytest.mark.parametrize("paper", recipes())
def test_light_pressure_marks_the_peaks(paper):
    drawing = shading(0.2, paper=paper)
    assert correlation(part(darkness(drawing), *MIDDLE), part(heights(drawing), *MIDDLE)) > 0.5


def test_rough_paper_still_shows_under_heavy_pressure():
    rough, smooth = band(1, paper="watercolour"), band(1, paper="bristol")
    assert correlation(part(darkness(rough), *MIDDLE), part(heights(rough), *MIDDLE)) > 0.5
    assert part(grey(rough), *MIDDLE).std() > max(20, 1.5 * part(grey(smooth), *MIDDLE).std())


@pytest.mark.parametrize(("tool", "pressure"), [("HB", 0.6), ("2B", 0.5), ("6B", 0.4)])
def test_mid_tone_shading_is_grainy_but_soft(tool, pressure):
    levels = part(grey(shading(pressure, tool)), 5, 4, 35, 16)
    assert 100 < levels.mean() < 180
    assert 10 < levels.std() < 30


@pytest.mark.parametrize("axis", [0, 1])
def test_streaks_run_along_the_stroke(axis):
    stroke = line(0, 15, 30, 15) if axis else line(15, 0, 15, 30)
    levels = part(grey(drawn(stroke, pb.tool("2B", width_mm=16), (30, 30))), 11, 11, 19, 19)
    grain = levels - ndimage.gaussian_filter(levels, 12)
    along, across = (correlation(grain, np.roll(grain, 3, direction)) for direction in (axis, 1 - axis))
    assert along > across + 0.15


@pytest.mark.parametrize("paper", recipes())
def test_one_firm_eraser_pass_lifts_about_seven_tenths_and_leaves_a_ghost(paper):
    drawing = band(0.7, paper=paper)
    before = part(darkness(drawing), 8, 8.5, 32, 11.5)
    drawing.draw(line(0, 10, 40, 10, 0.9), "eraser")
    ghost = part(darkness(drawing), 8, 8.5, 32, 11.5)
    assert 1 - ghost.mean() / before.mean() == pytest.approx(0.7, abs=0.05)
    assert correlation(ghost, before) > 0.4


def test_a_light_eraser_lifts_less_and_clean_paper_stays_clean():
    left = []
    for pressure in (0.2, 0.5, 1):
        drawing = band(0.7)
        drawing.draw(line(0, 10, 40, 10, pressure), "eraser")
        left.append(plane(drawing).sum())
    assert left[0] > left[1] > left[2]
    assert not darkness(band(1, "eraser")).any()


@pytest.mark.parametrize(("pressure", "grooved"), [(1.0, True), (0.25, False)])
def test_a_hard_line_erased_and_shaded_over_shows_as_a_pale_groove(pressure, grooved):
    drawing = drawn(line(20, 0, 20, 20, pressure), "4H")
    drawing.draw([line(20, -4, 20, 24, 1)] * 5, "eraser")
    assert plane(drawing).max() < 0.06
    drawing.draw([line(0, y, 40, y, 0.5, tilt_y_deg=58) for y in np.arange(-4, 20, 2.0)], "2B")
    tone = darkness(drawing)
    share = part(tone, 19.9, 2, 20.1, 18).mean() / part(tone, 22, 2, 30, 18).mean()
    assert share < 0.5 if grooved else share > 0.85


def test_damage_is_bounded_and_greater_for_a_hard_lead():
    depths = {(name, n): plane(band(1, name, n), DENT).max() for name in ("6H", "6B") for n in (50, 200)}
    assert depths["6H", 200] == pytest.approx(depths["6H", 50], rel=0.05)
    assert depths["6H", 50] > 2 * depths["6B", 50] > 0


def test_graphite_never_exceeds_the_lead_that_carried_it():
    drawing = band(1, pb.tool("8B", width_mm=8), 20)
    drawing.draw([line(0, 9, 40, 11, 0.8, tool=name) for name in ("9H", "eraser", "HB")])
    assert (plane(drawing) >= 0).all()
    assert (plane(drawing) <= 0.9001 * plane(drawing, LEAD)).all()
