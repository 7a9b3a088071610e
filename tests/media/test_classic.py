"""The printed equations, against values worked out from the text."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.media import classic
from plumbago.media.recipes import grades
from support.marks import darkness, drawn, line

GRAIN = np.array([0.8, 0.6, 0.4, 0.2])[:, None]
SQUARE = np.array([[0, 0, 1], [2, 0, 0.5], [0, 2, 0.5], [-2, 0, 0.5], [0, -2, 0.5]])


def test_capacity_follows_the_grain_volume_and_jumps_at_a_flat_grain():
    # V = 0.8 - 0.5 = 0.3, which maps into 1000 to 3000.
    assert classic.most_lead(GRAIN) == pytest.approx(1600)
    assert classic.most_lead(np.full((4, 1), 0.7)) == 500
    assert classic.most_lead(np.array([[0.7], [0.7], [0.7], [0.7 - 1e-9]])) == pytest.approx(1000)


def test_a_partly_bitten_grain_shares_its_lead_by_height():
    # D = 0.8 - 0.8 * 0.375 = 0.5, half-way down. 1600 / 2 * 0.1 = 80, shared as 0.4, 0.3, 0.2, 0.1.
    assert classic.lead_on_corners(GRAIN, np.array([0.375]), 0.1)[:, 0] == pytest.approx([32, 24, 16, 8])


def test_a_grain_bitten_to_its_lowest_corner_fills():
    assert classic.lead_on_corners(GRAIN, np.array([0.9]), 0.1)[:, 0] == pytest.approx([64, 48, 32, 16])


def one_grain():
    state = np.zeros((4, 2, 2))
    state[classic.HEIGHT] = [[0.8, 0.2], [0.6, 0.4]]
    return state


def test_a_stamp_splits_lead_by_composition_and_damages_the_paper():
    # 8B: e = 0.4, so 320 particles, 128 of them on the top corner. Damage: 0.375 * 0.002 * 150 / 300.
    state = one_grain()
    classic.stamp(state, np.full((2, 2), 0.375), grades()["8B"], 150)
    assert state[:, 0, 0] == pytest.approx([0.8 - 0.000375, 115.2, 5.12, 7.68])
    assert classic.intensity(state) == pytest.approx(1 - 115.2 / 1600)


def test_as_printed_intensity_and_height_go_negative():
    state = one_grain()
    for _ in range(25):
        classic.stamp(state, np.ones((2, 2)), grades()["HB"], 300)
    assert classic.intensity(state) < 0
    assert state[classic.HEIGHT].min() < 0


@pytest.mark.parametrize(("pressure", "left"), [(1, 30), (0.5, 65)])
def test_the_eraser_lifts_pressure_times_seven_tenths(pressure, left):
    state = one_grain()
    state[classic.GRAPHITE] = 100
    classic.stamp(state, np.full((2, 2), pressure), None, 150)
    assert state[classic.GRAPHITE] == pytest.approx(np.full((2, 2), left))


def test_pressure_is_interpolated_over_the_polygon():
    found = classic.pressure_map(SQUARE, 0.8, np.array([0, 1, 0.5, 2, 1.5]), np.array([0, 0, 0.5, 0, 1.5]))
    assert found == pytest.approx([0.8, 0.6, 0.6, 0.4, 0])


def test_the_polygon_stretches_from_its_fixed_corner_and_turns():
    assert classic.tilted_2d(SQUARE, np.pi / 3, 0)[:, 1] == pytest.approx([-2, -2, 2, -2, -6])
    assert classic.tilted_2d(SQUARE, np.pi / 3, np.pi / 2)[4] == pytest.approx([-6, 0, 0.5])


def test_the_polyhedron_turns_about_y_and_then_z():
    assert classic.tilted_3d(np.array([[0.0, 0, 1]]), np.pi / 6, np.pi / 2)[0] == pytest.approx([0, 0.5, 3**0.5 / 2])


def test_corners_lie_45_to_60_degrees_apart():
    tip = classic.new_tip(np.uint64(5), 3, "sharp")
    gaps = np.diff(np.degrees(np.arctan2(tip[1:, 1], tip[1:, 0])) % 360, prepend=0)
    assert 45 <= gaps.min() <= gaps.max() <= 60
    assert np.hypot(*tip[1:, :2].T) == pytest.approx(3)


@pytest.mark.parametrize("tip", ["2d", "3d"])
def test_tone_depends_on_sample_spacing_as_it_does_in_the_thesis(tip):
    strokes = (pb.Stroke(np.linspace(5, 35, count), 10, tilt_x_deg=10) for count in (10, 40))
    sparse, dense = (darkness(drawn(one, pb.tool(tip=tip), backend="auto", model="classic")).sum() for one in strokes)
    assert dense > 3 * sparse > 0


def test_it_runs_on_numpy_alone():
    assert drawn(line(1, 1, 5, 5), backend="auto", model="classic").backend == "numpy"
    with pytest.raises(pb.PlumbagoError, match="numpy backend alone"):
        pb.Drawing(backend="cpu", model="classic")
