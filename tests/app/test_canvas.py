"""The pointer's way from the screen to the sheet."""

import numpy as np
import pytest

from plumbago.app.canvas import Canvas, Drag
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import Mouse, pixel_at
from plumbago.media.tip import leaning
from plumbago.scene.opening import Choices
from plumbago.view.camera import Area, Camera


@pytest.fixture
def workspace():
    return Workspace(None, Choices({"size": "A6"}, backend="cpu"))


@pytest.mark.pitfall("scaled display")
def test_on_a_scaled_display_the_pointer_is_found_in_pixels():
    assert pixel_at((100, 50), (800, 600), (1600, 1200)) == (201, 101)
    assert pixel_at((100, 50), (800, 600), (800, 600)) == (100.5, 50.5)


def test_a_camera_turns_clockwise_and_keeps_its_pivot():
    camera = Camera((100, 50), 2, 90)
    assert camera.to_px((10, 0)) == pytest.approx((100, 70))
    moved = camera.zoomed_to(7, (30, 40)).turned_to(-33, (30, 40))
    assert moved.to_px(camera.to_mm((30, 40))) == pytest.approx((30, 40))


@pytest.mark.parametrize("turn_deg", [0, 30, -135])
def test_the_mouse_leans_the_same_way_on_screen_however_the_view_is_turned(turn_deg):
    angle, *lean, _ = leaning(*Mouse(tilt_deg=50, lean_deg=90).tilt_on_sheet_deg(turn_deg))
    assert np.degrees(angle) == pytest.approx(50)
    assert Camera(turn_deg=turn_deg).to_px(lean) == pytest.approx((0, 1))


def test_the_staircase_of_a_slow_mouse_is_smoothed(workspace):
    canvas = Canvas(workspace, Area(0, 0, 800, 600))
    canvas.press(Drag.DRAW, (300, 200))
    for step in range(1, 121):
        canvas.move((300 + (step + 1) // 2, 200 + step // 2))
    canvas.release()
    path = canvas.camera.to_px(workspace.easel.history[0][0].samples[:, 1:3])
    assert np.ptp((path[:, 0] - path[:, 1])[20:-1]) < 0.3
    assert path[-1] == pytest.approx((360, 260))


def test_the_mouse_draws_no_further_once_a_pen_has_moved_the_view(workspace):
    canvas = Canvas(workspace, Area(0, 0, 800, 600))
    canvas.press(Drag.DRAW, (300, 200))
    canvas.move((320, 200))
    canvas.zoom_by(2)
    canvas.move((340, 200))
    canvas.release()
    assert len(workspace.easel.history[0][0]) == 2


def test_zoom_is_bounded_both_ways(workspace):
    canvas = Canvas(workspace, Area(0, 0, 800, 600))
    whole = canvas.zoom
    canvas.zoom_by(1e9)
    assert canvas.zoom == pytest.approx(16)
    canvas.zoom_by(1e-9)
    assert canvas.zoom == pytest.approx(whole / 2)
