"""Input that trips other drawing programs."""

import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from support.marks import darkness, drawn, line, part, plane, wave

MM = 25.4 / 300


def marked_mm(drawing, least=0.01):
    rows, columns = np.nonzero(plane(drawing) > least)
    return (columns + 0.5) * MM, (rows + 0.5) * MM


@pytest.mark.pitfall("hook at the start")
def test_a_fast_stroke_whose_first_samples_jitter_has_no_hook():
    x, y = [5, 5.1, 4.95, 5.05, 12, 20, 28, 36], [10, 10.1, 9.9, 10.05, 10, 10, 10, 10]
    across, down = marked_mm(drawn(pb.Stroke(x, y, 0.7, t_s=np.arange(8) / 120)))
    assert np.abs(down - 10).max() < 0.55
    assert across.min() > 4.5


@pytest.mark.parametrize("first", [0.01, 1.0])
@pytest.mark.parametrize("slip_mm", [0, 0.03])
@pytest.mark.pitfall("wild first pressure")
def test_a_tap_with_a_wild_first_pressure_is_a_small_dot(first, slip_mm):
    def tap(pressure):
        return drawn(pb.Stroke(20 + slip_mm * np.arange(4), 10, [pressure, 0.4, 0.4, 0.4], t_s=np.arange(4) / 200))

    across, down = marked_mm(tap(first))
    assert np.hypot(across - 20, down - 10).max() < 0.55
    assert plane(tap(first)).sum() == pytest.approx(plane(tap(0.4)).sum(), rel=0.35)


def test_a_single_sample_is_a_dot():
    assert 0.3 < np.ptp(marked_mm(drawn(pb.Stroke(20, 10)))[0]) < 0.8


@pytest.mark.pitfall("zero in mid-stroke")
def test_zero_pressure_in_mid_stroke_leaves_no_mark_there():
    x = np.arange(2.0, 39)
    graphite = plane(drawn(pb.Stroke(x, 10, np.where(abs(x - 20) <= 5, 0, 0.7), t_s=x / 200)))
    assert not part(graphite, 15.5, 0, 24.5, 20).any()
    assert part(graphite, 3, 0, 13, 20).any(axis=0).all()
    assert part(graphite, 27, 0, 37, 20).any(axis=0).all()


@pytest.mark.pitfall("no pressure at all")
def test_a_device_that_always_reports_zero_draws_at_the_default_and_says_so(tmp_path):
    path = tmp_path / "mouse.csv"
    path.write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,10,0\n0,0,38,10,0\n")
    with pytest.warns(pb.PlumbagoWarning, match="every pressure is 0"):
        strokes = pb.read_strokes(path)
    assert np.array_equal(plane(drawn(strokes)), plane(drawn(line(2, 10, 38, 10, 0.5))))


@pytest.mark.parametrize("turn_deg", [0, 10, 45, 90, 135])
@pytest.mark.parametrize("width_mm", [0.7, 3])
@pytest.mark.pitfall("joints")
def test_a_joint_has_no_gap_and_is_no_darker_than_two_passes(turn_deg, width_mm):
    end = np.array([np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg))]) * 9 + (20, 10)
    pencil, joints, legs = pb.tool("HB", width_mm=width_mm), [], []
    for seed in range(12):
        bent = plane(drawn(pb.Stroke([5, 20, end[0]], [10, 10, end[1]]), pencil, paper="bristol", seed=seed))
        reach = width_mm / 5
        joints.append(part(bent, 20 - reach, 10 - reach, 20 + reach, 10 + reach).mean())
        legs.append(part(bent, 8, 10 - reach, 14, 10 + reach).mean())
    assert np.mean(joints) == pytest.approx(np.mean(legs), rel=0.12)


def test_cutting_a_line_into_pieces_changes_nothing_much():
    pencil, cuts = pb.tool(width_mm=2), np.sort(np.random.default_rng(0).uniform(0, 1, 40))
    cuts = np.concatenate([[0], cuts, [1]])
    whole, pieces = (plane(drawn(pb.Stroke(2 + 36 * at, 3 + 14 * at), pencil)) for at in (np.array([0, 1]), cuts))
    assert np.abs(whole - pieces).max() < 0.01


@pytest.mark.pitfall("joints")
def test_tile_edges_do_not_show():
    tone = plane(drawn([line(-5, y, 205, y + 3) for y in range(-4, 64, 2)], pb.tool(width_mm=5), (200, 60)))
    steps = np.abs(np.diff(tone, axis=1))
    assert steps[:, 63::64].mean() == pytest.approx(steps.mean(), rel=0.03)
    assert tone[:, ::64].mean() == pytest.approx(tone.mean(), rel=0.02)


@pytest.mark.pitfall("speed of the hand")
def test_one_path_drawn_slowly_and_quickly_has_the_same_tone():
    tones = [darkness(drawn(wave(3, 37, 10, speed_mm_s=speed))).sum() for speed in (2, 30, 600)]
    assert max(tones) / min(tones) < 1.02


def test_a_trembling_pen_at_rest_does_not_bore_a_hole():
    x, y = 20 + np.random.default_rng(0).uniform(-0.02, 0.02, (2, 2000))
    resting = plane(drawn(pb.Stroke(x, y - 10, t_s=np.arange(2000) / 240))).sum()
    assert resting == pytest.approx(plane(drawn(pb.Stroke(20, 10))).sum(), rel=0.25)


@pytest.mark.pitfall("very long stroke")
def test_a_stroke_of_200000_samples_is_drawn_whole():
    angle = np.sqrt(np.linspace(1, 250**2, 200_000))
    x, y = 60 + angle * 0.23 * np.cos(angle), 60 + angle * 0.23 * np.sin(angle)
    graphite = plane(drawn(pb.Stroke(x, y, 0.7, t_s=np.arange(200_000) / 1000), size=(120, 120)))
    assert ndimage.maximum_filter(graphite, 3)[(y / MM).astype(int), (x / MM).astype(int)].min() > 0.1


def test_a_stroke_from_far_off_the_sheet_crosses_it_in_the_right_place():
    across, down = marked_mm(drawn(line(-1e6, 10, 1e6, 10)))
    assert across.min() < 0.1 and across.max() > 39.8
    assert np.abs(down - 10).max() < 0.45
