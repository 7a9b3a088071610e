"""A hand's tremor on clean lines."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.curves.sketching import sketched
from plumbago.curves.tremor import tremor_of
from support.needs import sample

WAVE_MM, HEIGHT_MM = 8.0, 0.25


@pytest.fixture(scope="module")
def tremor():
    """From a wide arc that ends in a zigzag, with a known wave on it."""
    along = np.arange(0, 600, 0.3)
    radii = 400 + HEIGHT_MM * np.sin(along * 2 * np.pi / WAVE_MM)
    x, y = radii * np.cos(along / 400), radii * np.sin(along / 400)
    zigzag = np.arange(1, 12)
    return tremor_of([pb.Stroke(np.r_[x, x[-1] - 6 * zigzag], np.r_[y, y[-1] + 12 * (zigzag % 2)])])


def test_tremor_is_the_wavering_and_not_the_drawing(tremor):
    assert tremor.rms_mm == pytest.approx(HEIGHT_MM / np.sqrt(2), rel=0.15)
    assert np.abs(tremor.rows[:, 0]).max() < 2 * HEIGHT_MM


@pytest.mark.parametrize("length_mm", [16, 60, 2000])
def test_long_and_short_lines_waver_alike(tremor, length_mm):
    lines = [pb.Stroke([0, length_mm], [0, 0])] * (4000 // length_mm)
    offsets = [stroke.samples[:, 2] for stroke in sketched(lines, tremor, overshoot_mm=0)]
    assert np.concatenate(offsets).std() == pytest.approx(HEIGHT_MM / np.sqrt(2), rel=0.15)
    slopes = np.concatenate([np.diff(offset) for offset in offsets]) / 0.25
    assert 2 * np.pi * np.concatenate(offsets).std() / slopes.std() == pytest.approx(WAVE_MM, rel=0.1)


def test_corners_are_kept_and_overshot(tremor):
    corners = np.array([[0, 0], [50, 0], [50, 30], [0, 30], [0, 0]])
    box = pb.Stroke(*corners.T, tool="HB", width_mm=0.3)
    sides = sketched([box], tremor, gain=2)
    assert [side.style for side in sides] == [box.style] * 4
    for side, start, end in zip(sides, corners, corners[1:], strict=False):
        for corner, tip in ((start, 0), (end, -1)):
            distances = np.hypot(*(side.samples[:, 1:3] - corner).T)
            assert distances.min() < 1e-9
            assert 0.4 < distances[tip] < 2.2
    assert (np.diff(np.concatenate([side.samples[:, 0] for side in sides])) >= 0).all()
    ends = [side.samples[[0, -1], 1:3] for side in sketched([box], tremor, overshoot_mm=0)]
    np.testing.assert_allclose(ends, np.stack([corners[:-1], corners[1:]], axis=1), atol=1e-9)


def test_a_circle_stays_one_closed_stroke_and_a_dot_a_dot(tremor):
    turn = np.linspace(0, 2 * np.pi, 200)
    circle, dot = sketched([pb.Stroke(20 * np.cos(turn), 20 * np.sin(turn)), pb.Stroke([5, 5], [7, 7])], tremor)
    np.testing.assert_allclose(circle.samples[0, 1:3], circle.samples[-1, 1:3], atol=1e-9)
    assert 0.1 < np.hypot(*circle.samples[:, 1:3].T).std() < 0.25
    np.testing.assert_array_equal(dot.samples[:, 1:3], [[5, 7], [5, 7]])


def test_gaps_stay_gaps(tremor):
    dashed = pb.Stroke([0, 10, 10, 20, 20, 30], 0, [0.6, 0.6, 0, 0, 0.6, 0.6])
    x, _, pressure = sketched([dashed], tremor)[0].samples[:, 1:4].T
    assert not pressure[(x > 10) & (x < 20)].any()
    assert pressure[(x < 10) | (x > 20)].all()


def test_the_seed_picks_each_lines_own_tremor(tremor):
    lines = [pb.Stroke([0, 90], 0)] * 2
    first, again, other = (
        [stroke.samples[:, 2] for stroke in sketched(lines, tremor, overshoot_mm=0, seed=seed)] for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)
    assert not np.allclose(*first)


@pytest.mark.parametrize("strokes", [[], [pb.Stroke([0, 300], [0, 100])], [pb.Stroke([0, 1, 2], [0, 0.1, 0])]])
def test_a_ruled_or_tiny_line_has_no_tremor(strokes):
    with pytest.raises(pb.PlumbagoError, match="no tremor"):
        tremor_of(strokes)


def test_a_real_recording_gives_a_fraction_of_a_millimetre():
    found = tremor_of(pb.read_strokes(sample("strokes/painting30sec.csv")))
    assert 0.03 < found.rms_mm < 0.5
    assert found.rows[:, 1].std() > 0.01
