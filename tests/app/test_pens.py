"""What pens do in the real window, whatever their source."""

import socket

import numpy as np
import pytest

from plumbago.app import pen_stroke
from plumbago.devices.feel import Feel, load_feel
from plumbago.devices.sources import PenOptions
from support.pens import desk_in
from support.tuio import cursors, free_port


def test_every_sample_between_frames_is_drawn_under_the_pen(desk):
    places = np.linspace((400.25, 300.5), (800, 400), 300)
    for index, place in enumerate(places):
        desk.pens.put(place, touching=True, pressure=(index + 1) / 300)
        if index % 70 == 0:
            desk.frame()
    desk.pens.lift()
    desk.frame()
    assert desk.path_px() == pytest.approx(places)
    assert desk.pressures() == pytest.approx(np.arange(1, 301) / 300)


def test_a_device_with_no_window_spans_this_one(desk):
    desk.tap((), window=None, surface=(0.75, 0.5))
    assert desk.path_px()[0] == pytest.approx((675, 350))


@pytest.mark.pitfall("scaled display")
def test_on_a_display_scaled_by_two_the_mark_is_under_the_pen(desk):
    desk.studio.controls.sizes = (450, 350), (900, 700)
    desk.tap((300, 200))
    assert desk.path_px()[0] == pytest.approx((600, 400))


def test_a_pen_works_the_panel_while_another_draws_on(desk):
    desk.pens.slide((400, 300), (500, 300), pen="other")
    desk.tap(desk.button("8B"))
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
    desk.tap((850, 350), "other")
    desk.tap((600, 350))
    assert len(desk.marks) == 1 and desk.studio.commands.dialog
    desk.tap(desk.button("Close"))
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


def test_a_stroke_does_not_carry_over_to_a_new_sheet(desk):
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    old = desk.workspace.easel
    desk.workspace.new_sheet({"size": "50x40mm", "dpi": 200})
    desk.until(lambda: desk.workspace.easel is not old, "the new sheet")
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.lift()
    desk.frame()
    assert not desk.marks and not desk.graphite().any()


def test_closing_the_window_closes_its_pens(window):
    with desk_in(window) as desk:
        assert not desk.pens.closed
    assert desk.pens.closed


def back_buffer(desk):
    """What the frame would swap, in grey."""
    import glfw
    from OpenGL import GL

    shown = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            glfw,
            "swap_buffers",
            lambda _: shown.append(GL.glReadPixels(0, 0, 900, 700, GL.GL_RGB, GL.GL_UNSIGNED_BYTE)),
        )
        desk.frame()
    return np.frombuffer(shown[0], np.uint8).reshape(700, 900, 3)[::-1].mean(axis=2) if shown else None


def test_a_hovering_pen_shows_its_tip_at_no_cost_in_layouts_and_leaves_nothing(desk, monkeypatch):
    desk.studio.controls.wake_gui()
    blank = back_buffer(desk)
    desk.settle()
    monkeypatch.setattr(desk.studio, "_lay_out_gui", lambda: pytest.fail("the panel was laid out"))
    for x in (500, 600):
        desk.pens.put((x, 300), eraser=True)
        rows, columns = np.nonzero(blank - back_buffer(desk) > 60)
        assert np.hypot(columns + 0.5 - x, rows + 0.5 - 300) == pytest.approx(3 * desk.canvas.camera.px_per_mm, abs=1.2)
        assert len(rows) > 150
    assert back_buffer(desk) is None and desk.studio._patience_s() is None
    desk.pens.lift()
    assert np.array_equal(back_buffer(desk), blank)


def test_the_tail_runs_ahead_of_the_pen_and_goes_when_it_stops(desk, monkeypatch):
    monkeypatch.setattr(pen_stroke, "TAIL_S", 600)
    desk.pens.slide((400, 300), (600, 300), pressure=0.9)
    ahead = np.s_[299:301, 615:640]
    assert back_buffer(desk)[ahead].max() < 170 and desk.studio._patience_s() > 0
    monkeypatch.setattr(pen_stroke, "TAIL_S", 0)
    desk.pens.put((600, 300), touching=True, pressure=0.9)
    assert back_buffer(desk)[ahead].min() > 200 and desk.studio._patience_s() is None


def test_tuio_wakes_the_sleeping_window_and_works_the_pencil_case(window):
    import glfw

    port = free_port()
    with desk_in(window, PenOptions(tuio_port=port)) as desk, socket.socket(type=socket.SOCK_DGRAM) as tracker:
        for number, places in enumerate([{1: np.divide(desk.button("8B"), (900, 700))}, {}], 1):
            tracker.sendto(cursors(number, places), ("127.0.0.1", port))
        glfw.wait_events()
        desk.until(lambda: desk.workspace.tool.name == "8B", "the tap")
        assert not desk.marks and f"TUIO on 127.0.0.1 port {port}" in desk.studio.pens.connected


def test_the_panels_section_changes_the_feel_and_keeps_it(desk, monkeypatch):
    from slimgui import imgui

    from plumbago.app.pen_panel import show_pens
    from plumbago.app.widgets import side_panel

    last_item = []

    def show(width):
        with side_panel("Pens alone", width):
            imgui.set_next_item_open(True)
            show_pens(desk.studio.pens)
            last_item[:] = np.add(imgui.get_item_rect_min(), 5).tolist()

    monkeypatch.setattr(desk.studio._panel, "show", show)
    desk.studio.controls.wake_gui()
    desk.settle()
    desk.tap(last_item)
    assert desk.studio.pens.feel == load_feel() == Feel(prediction=False)
