"""What pens do in the real window, whatever their source."""

import numpy as np
import pytest

from plumbago.app.canvas import Drag
from plumbago.app.jobs import Job
from plumbago.devices.feel import Feel
from plumbago.formats.stroke import PRESSURE, TILT_X
from plumbago.media.tip import leaning
from support.marks import line
from support.pens import GRADE_8B, desk_in, window_on


@pytest.fixture(scope="module")
def window(display):
    with window_on(display) as window:
        yield window


@pytest.fixture
def desk(window):
    with desk_in(window) as desk:
        yield desk


def pressures(desk, index=-1):
    return desk.marks[index][0].samples[:, PRESSURE]


def tap(desk, place, pen="pen", **state):
    desk.pens.put(place, pen, touching=True, pressure=0.5, **state)
    desk.pens.lift(pen)
    desk.settle()


def test_every_sample_between_frames_is_drawn_under_the_pen(desk):
    places = np.linspace((400.25, 300.5), (800, 400), 300)
    for index, place in enumerate(places):
        desk.pens.put(place, touching=True, pressure=(index + 1) / 300)
        if index % 70 == 0:
            desk.frame()
    desk.pens.lift()
    desk.frame()
    assert desk.path_px() == pytest.approx(places)
    assert pressures(desk) == pytest.approx(np.arange(1, 301) / 300)


def test_four_pens_draw_at_once_and_one_uses_its_eraser_end(desk):
    for step in range(40):
        for pen in range(4):
            desk.pens.put((400 + 5 * step, 250 + 50 * pen), pen, touching=True, pressure=0.5, eraser=pen == 3)
        if step % 10 == 0:
            desk.frame()
    for pen in range(4):
        desk.pens.lift(pen)
    desk.frame()
    assert [(len(stroke), tool.name) for stroke, tool in desk.marks] == [(40, "2B")] * 3 + [(40, "eraser")]
    assert [desk.path_px(pen)[:, 1].mean() for pen in range(4)] == pytest.approx([250, 300, 350, 400])


def test_a_device_with_no_window_spans_this_one(desk):
    tap(desk, (), window=None, surface=(0.75, 0.5))
    assert desk.path_px()[0] == pytest.approx((675, 350))


def test_on_a_display_scaled_by_two_the_mark_is_under_the_pen(desk):
    desk.studio.controls.sizes = (450, 350), (900, 700)
    tap(desk, (300, 200))
    assert desk.path_px()[0] == pytest.approx((600, 400))


@pytest.mark.parametrize("turn_deg", [0, 70])
@pytest.mark.parametrize("mapping", [[[1, 0], [0, 1]], [[-1, 0], [0, 1]], [[0, 1], [-1, 0]]])
def test_the_flank_lies_where_the_pen_leans_in_a_turned_or_mirrored_view(desk, monkeypatch, mapping, turn_deg):
    def locate(sample):
        return tuple((np.subtract(sample.surface, 0.5) * (400, 200)) @ mapping + (600, 350))

    monkeypatch.setattr(desk.studio, "locate", locate)
    desk.canvas.turn_to(turn_deg)
    tap(desk, (), window=None, surface=(0.6, 0.4), tilt_deg=(50, 20))
    angle, *lean, _ = leaning(*desk.marks[0][0].samples[0, TILT_X:])
    held_angle, *held_lean, _ = leaning(50.0, 20.0)
    on_screen = np.diff(desk.canvas.camera.to_px([(0, 0), lean]), axis=0)[0] / desk.canvas.camera.px_per_mm
    assert [angle, *on_screen] == pytest.approx([held_angle, *np.dot(held_lean, mapping)])


def test_a_device_with_neither_pressure_nor_tilt_takes_the_panels(desk):
    desk.workspace.mouse.pressure, desk.workspace.mouse.tilt_deg, desk.workspace.mouse.lean_deg = 0.8, 40, 0
    desk.pens.slide((400, 300), (500, 300), pressure=None)
    desk.pens.lift()
    desk.frame()
    assert desk.marks[0][0].samples[:, PRESSURE:] == pytest.approx(np.tile([0.8, 40, 0], (20, 1)))


def test_a_pen_works_the_panel_while_another_draws_on(desk):
    desk.pens.slide((400, 300), (500, 300), pen="other")
    tap(desk, GRADE_8B)
    assert desk.workspace.tool.name == "8B"
    desk.pens.slide((500, 300), (100, 190), pen="other")
    desk.pens.lift("other")
    desk.settle()
    assert [(len(stroke), tool.name) for stroke, tool in desk.marks] == [(40, "2B")]
    assert desk.workspace.tool.name == "8B"


def test_a_pen_answers_a_dialog_while_another_draws_beside_it(desk):
    from plumbago.app.dialogs import Question

    desk.studio.commands.dialog = Question("Well?", "One line.", {})
    desk.settle()
    tap(desk, (850, 350), "other")
    tap(desk, (600, 350))
    assert len(desk.marks) == 1 and desk.studio.commands.dialog
    for y in range(360, 400, 12):
        if desk.studio.commands.dialog:
            tap(desk, (240, y))
    assert desk.studio.commands.dialog is None


def test_a_pen_that_is_also_the_mouse_draws_once_and_the_mouse_still_draws(desk):
    controls, handle = desk.studio.controls, desk.window.handle

    def drag_mouse():
        controls.moved(handle, 400, 300)
        controls.clicked(handle, 0, 1, 0)
        controls.moved(handle, 500, 300)
        controls.clicked(handle, 0, 0, 0)

    for frames_before_echo in (0, 1):
        desk.pens.slide((400, 300), (500, 300), echoed=True)
        desk.pens.lift()
        for _ in range(frames_before_echo):
            desk.frame()
        drag_mouse()
        desk.frame()
    assert [len(stroke) for stroke, _ in desk.marks] == [20, 20]
    drag_mouse()
    assert len(desk.marks) == 3


def test_the_mouse_and_a_pen_lift_apart(desk):
    controls, handle = desk.studio.controls, desk.window.handle
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    controls.moved(handle, 400, 400)
    controls.clicked(handle, 0, 1, 0)
    controls.clicked(handle, 0, 0, 0)
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.lift()
    desk.frame()
    assert sorted(len(stroke) for stroke, _ in desk.marks) == [2, 40]


def test_barrel_buttons_pan_turn_and_move_the_lamp_but_spare_a_stroke(desk):
    def drag(buttons):
        for place in [(700, 350), (588, 450)]:
            desk.pens.put(place, buttons=buttons)
        desk.pens.put((588, 450))
        desk.frame()

    camera, lamp = desk.canvas.camera, desk.workspace.easel.lamp
    drag(0b01)
    assert desk.canvas.camera == camera.panned(-112, 100)
    drag(0b10)
    assert desk.canvas.camera.turn_deg == pytest.approx(90)
    drag(0b11)
    assert desk.workspace.easel.lamp != lamp and not desk.marks
    desk.canvas.fit()
    desk.pens.slide((400, 300), (500, 300))
    desk.pens.slide((500, 300), (600, 300), buttons=1)
    desk.pens.lift()
    desk.frame()
    assert len(desk.marks[0][0]) == 40 and desk.canvas.camera == camera


def test_releasing_the_canvas_lifts_every_pen_until_it_lands_again(desk):
    desk.canvas.press(Drag.DRAW, (400, 450))
    for pen in "ab":
        desk.pens.slide((400, 300), (500, 300), pen=pen)
    desk.frame()
    desk.canvas.release()
    assert len(desk.marks) == 3
    desk.pens.slide((500, 300), (600, 300), pen="a")
    desk.pens.lift("a", in_reach=True)
    tap(desk, (700, 300), "a")
    assert [len(stroke) for stroke, _ in desk.marks[1:]] == [20, 20, 1]


@pytest.mark.parametrize("busy", ["job", "replay"])
def test_no_stroke_starts_or_goes_on_during_a_job_or_a_replay(desk, monkeypatch, busy):
    workspace = desk.workspace
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    monkeypatch.setattr(workspace, "advance", lambda _: None)
    if busy == "job":
        workspace.job = Job("Waiting", lambda _: None, lambda _: None)
    else:
        workspace._start_replay([(line(0, 0, 9, 9), workspace.tool)])
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.slide((800, 400), (850, 400), pen="late")
    desk.frame()
    workspace.job = workspace.replay = None
    for pen in ("pen", "late"):
        desk.pens.slide((600, 300), (700, 300), pen=pen)
        desk.pens.lift(pen)
    desk.frame()
    assert [len(stroke) for stroke, _ in desk.marks] == [20]


def test_a_stroke_does_not_carry_over_to_a_new_sheet(desk):
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    old = desk.workspace.easel
    desk.workspace.new_sheet({"size": "50x40mm", "dpi": 200})
    desk.until(lambda: desk.workspace.easel is not old, "the new sheet")
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.lift()
    desk.frame()
    assert not desk.marks and not len(desk.workspace.easel.sheet.touched())


def test_the_pressure_curve_and_smoothing_shape_the_stroke(desk):
    desk.studio.pens.feel = Feel(softness=1.0, full_at=0.5, smoothing_mm=4.0)
    for step in range(200):
        desk.pens.put((400 + 2 * step, 300 + 2 * (-1) ** step), touching=True, pressure=0.5 / 8)
    desk.pens.lift()
    desk.frame()
    assert pressures(desk) == pytest.approx(0.5)
    assert np.ptp(desk.path_px()[30:-1, 1]) < 1
    assert desk.path_px()[-1] == pytest.approx((798, 298))


def test_closing_the_window_closes_its_pens(window):
    with desk_in(window) as desk:
        assert not desk.pens.closed
    assert desk.pens.closed
