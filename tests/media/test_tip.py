"""The shape of the mark."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.stroke import TIP_MODELS
from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.interface import KNOTS
from plumbago.kernels.jit import compiled
from plumbago.media.profile import profile
from plumbago.media.tip import MAX_CORNERS, new_polygon
from plumbago.media.tools import POINTS
from support.marks import drawn, line, part, plane

MM = 25.4 / 300
both_models = pytest.mark.parametrize("tip", TIP_MODELS)


def section(tool, pressure=0.6, seed=0, **tilt):
    """Mean graphite across a stroke along y = 10."""
    return part(plane(drawn(line(0, 10, 40, 10, pressure, **tilt), tool, seed=seed)), 8, 0, 32, 20).mean(axis=1)


def width_mm(values):
    return (values > 0.1 * values.max()).sum() * MM


@both_models
@pytest.mark.parametrize("wanted_mm", [0.7, 2, 8])
def test_an_upright_mark_is_as_wide_as_asked(tip, wanted_mm):
    widths = [width_mm(section(pb.tool(width_mm=wanted_mm, tip=tip), seed=seed)) for seed in range(6)]
    assert np.mean(widths) == pytest.approx(wanted_mm, rel=0.12)


def test_points_mark_three_to_seven_tenths_of_a_millimetre():
    assert width_mm(section("9H")) == pytest.approx(0.3, abs=0.1)
    assert width_mm(section("8B")) == pytest.approx(0.7, abs=0.1)


def test_each_stroke_gets_a_new_tip():
    flat = np.random.default_rng(0).normal(size=(300, 600))
    first, second = (
        drawn([line(-50, -50, -40, -50)] * n + [pb.Stroke(20, 10)], pb.tool(width_mm=8), paper=flat) for n in (0, 1)
    )
    assert ((plane(first) > 0) != (plane(second) > 0)).sum() > 100


@compiled
def polygon_for(key, polygon):
    return new_polygon(key, 0.5, 0.75, 1.0, polygon)


@compiled
def profile_of(mesh, corners, chords):
    return profile(mesh, corners, chords)


def sliced(mesh, corners=None):
    chords = np.zeros((3, LANES), np.float32)
    return *profile_of(mesh, corners or len(mesh) - 1, chords), chords[:, :KNOTS]


def test_a_polygon_has_six_to_eight_corners_on_the_circle():
    counts = set()
    for key in range(500):
        polygon = np.zeros((MAX_CORNERS + 4, 3))
        count = polygon_for(np.uint64(key), polygon)
        counts.add(count)
        np.testing.assert_allclose(np.hypot(*polygon[:count, :2].T), 1)
        assert 0.5 <= polygon[:count, 2].min() <= polygon[:count, 2].max() <= 0.75
    assert counts <= {6, 7, 8} and len(counts) > 1


def test_the_profile_of_a_diamond():
    side, width, chords = sliced(np.array([[0, 0, 1], [1, 0, 0.5], [0, 1, 0.5], [-1, 0, 0.5], [0, -1, 0.5]]))
    off_centre = np.abs(np.linspace(side, side + width, KNOTS))
    np.testing.assert_allclose(chords, [off_centre - 1, 1 - off_centre, 0.75 - off_centre / 4], rtol=1e-6)


@pytest.mark.parametrize("key", range(20))
def test_a_fan_has_the_profile_of_the_same_mesh_with_a_skirt_off_the_paper(key):
    polygon = np.zeros((MAX_CORNERS, 3))
    rim = polygon[: polygon_for(np.uint64(key), polygon)] * [9, 4, 1]
    fan = np.vstack([[0, 0, 1], rim])
    skirted = np.vstack([fan, rim * [1 + 1e-7, 1 + 1e-7, -1]])
    for quick, general in zip(sliced(fan), sliced(skirted, len(rim)), strict=True):
        np.testing.assert_allclose(quick, general, atol=2e-5)


@both_models
def test_a_sharp_point_bears_on_its_middle_more_than_a_blunt_one(tip):
    def flank_share(point):
        values = np.mean([section(pb.tool("HB", width_mm=6, point=point, tip=tip), seed=seed) for seed in range(6)], 0)
        return values[round(11.6 / MM) : round(12.2 / MM)].mean() / values[round(9.7 / MM) : round(10.3 / MM)].mean()

    assert flank_share("sharp") < flank_share("blunt") - 0.03


@both_models
def test_a_chisel_is_fine_one_way_and_broad_the_other(tip):
    chisel = pb.tool(width_mm=3, point="chisel", tip=tip)
    rising, falling = ((plane(drawn(line(13, y, 27, 20 - y), chisel)) > 0.02).sum() for y in (17, 3))
    assert falling > 2 * rising


@both_models
def test_tilt_lays_the_flank_down_wider_and_paler(tip):
    sections = [section(pb.tool(tip=tip), tilt_y_deg=tilt) for tilt in (0, 45, 53, 62)]
    widths = [width_mm(values) for values in sections]
    assert (np.diff(widths) > 0).all()
    assert 3 < widths[-1] < 8
    assert sections[-1].sum() / widths[-1] < 0.8 * sections[0].sum() / widths[0]


@both_models
@pytest.mark.parametrize("azimuth_deg", range(0, 360, 45))
@pytest.mark.pitfall("direction of tilt")
def test_the_flank_lies_where_the_pen_leans(tip, azimuth_deg):
    toward = np.array([np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))])
    tilt_x, tilt_y = np.degrees(np.arctan(np.tan(np.radians(60)) * toward))
    turn = np.linspace(0, 2 * np.pi, 40)
    ring = pb.Stroke(10 + np.cos(turn), 10 + np.sin(turn), tilt_x_deg=tilt_x, tilt_y_deg=tilt_y)
    graphite = plane(drawn(ring, pb.tool(tip=tip), (20, 20), paper="bristol"))
    centre = (np.indices(graphite.shape)[::-1] * graphite).sum(axis=(1, 2)) / graphite.sum() * MM - 10
    assert centre @ toward > max(0.5, 0.9 * np.hypot(*centre))


@both_models
@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize("name", ["9H", "8B", "eraser"])
def test_extremes_stay_finite(tip, point, name):
    random = np.random.default_rng(1)
    for width in (0.05, 1, 50):
        tilts = random.choice([-90, -45, 0, 1e-9, 89.9, 90], (2, 60))
        pressure = random.choice([0, 1e-9, 0.5, 1], 60)
        stroke = pb.Stroke(*random.uniform(0, 20, (2, 60)), pressure, tilt_x_deg=tilts[0], tilt_y_deg=tilts[1])
        drawing = drawn(line(0, 10, 20, 10), size=(20, 20), dpi=100)
        drawing.draw(stroke, pb.tool(name, width_mm=width, point=point, tip=tip))
        assert 0 <= plane(drawing).min() <= plane(drawing).max() < 1.2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "erazer"}, "did you mean 'eraser'"),
        ({"name": "12B"}, "unknown tool '12B'"),
        ({"width_mm": 0}, "width_mm must be a number from 0.05 to 50"),
        ({"width_mm": float("nan")}, "width_mm"),
        ({"point": "round"}, "sharp, blunt, chisel"),
        ({"tip": 3}, "2d, 3d"),
    ],
)
def test_a_bad_tool_is_refused(arguments, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.tool(**arguments)
