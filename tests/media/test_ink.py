"""The felt pen and the highlighter."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.kernels.coats import CLOCK_TICKS, FIBRE, TICK_S
from plumbago.kernels.interface import field_of
from plumbago.paper.wicking import fibre_words
from support.marks import colour, darkness, drawn, line, part, patch, state, wave

MM2_PER_TEXEL = (25.4 / 300) ** 2


def inked_mm2(drawing):
    return darkness(drawing).clip(0).sum() * MM2_PER_TEXEL / 0.9


def resting(rest_s, hz, jitter_mm=0.0):
    t_s = np.linspace(0, rest_s, max(round(rest_s * hz), 1) + 1)
    x, y = np.random.default_rng(0).uniform(-jitter_mm, jitter_mm, (2, len(t_s)))
    return drawn(pb.Stroke(20 + x, 10 + y, 0.6, t_s=t_s), "felt-pen")


def test_a_felt_pen_is_black_and_as_wide_as_it_says():
    drawing = drawn(line(5, 10, 35, 10, 0.6, t_s=[0, 0.2]), pb.tool("felt-pen", width_mm=2))
    assert part(drawing.image(), 8, 9.5, 32, 10.5).max() < 50
    assert inked_mm2(drawing) / 31.6 == pytest.approx(2, rel=0.12)


def test_a_blot_grows_while_the_pen_rests_until_it_runs_dry():
    areas = [inked_mm2(resting(rest_s, 240)) for rest_s in (0.01, 0.5, 3, 12, 100)]
    assert np.divide(areas[1:4], areas[:3]).min() > 1.7
    assert areas[4] == pytest.approx(areas[3], rel=0.02)


@pytest.mark.parametrize(("hz", "jitter_mm"), [(0, 0), (30, 0), (240, 0.02)])
def test_a_blot_follows_the_time_and_not_the_samples(hz, jitter_mm):
    assert inked_mm2(resting(2, hz, jitter_mm)) == pytest.approx(inked_mm2(resting(2, 240)), rel=0.06)


def test_a_pen_that_hovers_leaves_no_blot():
    hovering = pb.Stroke([20, 20, 20, 25], [10] * 4, [0, 0, 0.6, 0.6], t_s=[0, 5, 5.01, 5.05])
    assert inked_mm2(drawn(hovering, "felt-pen")) < 1.1 * inked_mm2(
        drawn(line(20, 10, 25, 10, 0.6, t_s=[0, 0.04]), "felt-pen")
    )


def test_ink_runs_out_along_fibres():
    drawing = resting(10, 0)
    ground = drawing._easel.sheet.ground
    words = fibre_words(ground.paper, ground.surface, ground.origins(np.arange(32)))
    fibres = field_of(words, FIBRE).reshape(4, 8, 64, 64).swapaxes(1, 2).reshape(256, 512)[:236, :472]
    y, x = (np.indices(fibres.shape) + 0.5) * 25.4 / 300
    ring = np.abs(np.hypot(x - 20, y - 10) - 1.5) < 0.12
    on, off = (darkness(drawing)[ring & chosen].mean() for chosen in (fibres > 0.5, fibres < 0.15))
    assert on > 0.2 and on > 4 * off


def test_ink_wicks_further_in_rough_paper_than_in_card():
    stroke = pb.Stroke([20, 20], [10, 10], t_s=[0, 3])
    assert inked_mm2(drawn(stroke, "felt-pen", paper="pastel")) > 1.5 * inked_mm2(
        drawn(stroke, "felt-pen", paper="bristol")
    )


def test_a_chisel_is_broad_one_way_and_fine_the_other():
    broad, fine = (darkness(drawn(line(14, y, 26, 20 - y), "highlighter")).sum() for y in (4, 16))
    assert broad > 2.3 * fine


def test_a_highlighter_leaves_pencil_as_legible_as_it_was():
    drawing = drawn(patch(0.6), "2B")
    before = part(drawing.image(), 10, 9, 30, 11).astype(int)
    drawing.draw(line(0, 10, 40, 10), "highlighter")
    after = part(drawing.image(), 10, 9, 30, 11)
    assert np.abs(after - before)[..., 0].max() <= 6 and after[..., 2].mean() < 0.5 * before[..., 2].mean()


def overlap_gain(first_s, second_s):
    """The density at a crossing, over that of one stroke."""
    strokes = [line(2, 10, 38, 10, t_s=[first_s, first_s + 0.2]), line(20, -8, 20, 28, t_s=[second_s, second_s + 0.2])]
    blue = drawn(strokes, "highlighter").image()[..., 2] / 241
    return np.log(part(blue, 19, 9, 21, 11).mean()) / np.log(part(blue, 8, 9, 14, 11).mean())


@pytest.mark.parametrize("start_s", [0, -40, 1.8e9, CLOCK_TICKS * TICK_S - 0.3])
def test_a_wet_overlap_merges_and_a_dry_one_darkens(start_s):
    wet, damp, dry, old = (overlap_gain(start_s, start_s + wait_s) for wait_s in (0.5, 2.3, 3.5, 3600))
    assert wet < 1.08 and wet + 0.2 < damp < dry - 0.2 and dry > 1.7
    assert old == pytest.approx(dry, abs=0.01)


@pytest.mark.parametrize(("hz", "speed_mm_s"), [(240, 200), (60, 20), (1, 1), (0.1, 0.5)])
def test_a_stroke_never_darkens_where_its_own_steps_meet(hz, speed_mm_s):
    stroke = wave(0, 40, 10, hz=hz, speed_mm_s=speed_mm_s, amplitude_mm=0)
    blue = part(drawn(stroke, "highlighter", paper="bristol").image()[..., 2], 12, 9, 34, 11).mean(axis=0)
    assert blue.min() > 0.85 * blue.max()


@pytest.mark.parametrize("name", ["eraser", "kneaded-eraser", "stump", "finger"])
@pytest.mark.parametrize("pen", ["felt-pen", "highlighter"])
def test_nothing_lifts_or_moves_ink(pen, name):
    drawing = drawn(wave(2, 38, 10), pen)
    before = state(drawing)
    drawing.draw([wave(2, 38, 10, 1.0)] * 5, name)
    assert state(drawing) == before


def test_a_line_finer_than_the_texels_keeps_its_weight():
    def weight(dpi):
        return darkness(drawn(wave(2, 38, 10), pb.tool("felt-pen", width_mm=0.3), dpi=dpi, paper="bristol")).mean()

    assert weight(50) == pytest.approx(weight(600), rel=0.3)


def test_ink_takes_any_colour():
    red, green, blue = colour(drawn(patch(0.6), pb.tool("felt-pen", colour="red")))
    assert red > 190 and max(green, blue) < 55
