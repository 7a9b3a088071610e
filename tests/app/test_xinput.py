"""A simulated pen on a real Xorg, through XInput2 and the real window."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.devices.pens import describe_pens
from plumbago.devices.xinput import is_pen, tilt_deg_of
from plumbago.devices.xlib import Device
from plumbago.formats.axes import Axis
from plumbago.formats.stroke import PRESSURE
from support.display import Driven, WindowProcess, on_display, until
from support.pens import desk_in, window_on
from support.xorg import SIZE, TOUCH_BEGIN, TOUCH_END, TOUCH_UPDATE, xorg_rig

CORNER = np.array([650, 120])
"""Of the window. It lies on what would be a second monitor, as far as X11 is concerned."""


@pytest.fixture(scope="module")
def rig():
    with xorg_rig() as rig:
        yield rig


@pytest.fixture
def desk(rig):
    with window_on(rig.display, at=CORNER.tolist()) as window, desk_in(window) as desk:
        yield desk


def at(x, y):
    return np.add(CORNER, (x, y))


def test_a_pen_draws_once_with_every_sample_in_place_and_the_mouse_still_draws(rig, desk, monkeypatch):
    seen, locate = [], desk.studio.locate
    monkeypatch.setattr(desk.studio, "locate", lambda sample: seen.append(sample) or locate(sample))
    places, pressures = np.linspace((320.25, 300.5), (850, 420), 200), np.linspace(0.1, 1, 200)
    rig.stylus.stroke(CORNER + places, pressures)
    desk.until(lambda: desk.marks, "the stroke")
    samples = desk.marks[0][0].samples
    moves = np.diff(samples[:, 1], prepend=-1) != 0  # a press comes as a move and a press
    assert desk.path_px()[moves] == pytest.approx(places, abs=0.05)
    assert samples[moves, PRESSURE] == pytest.approx(pressures, abs=0.002)
    assert np.multiply(seen[0].surface, SIZE) == pytest.approx(CORNER + places[0], abs=0.05)

    rig.stylus.press(at(400, 500), 0.2)
    rig.stylus.move(pressure=0.9)
    rig.stylus.move(at(420, 500))
    rig.stylus.lift(at(420, 500))
    desk.until(lambda: len(desk.marks) > 1, "the stroke that leaves axes out")
    rows = np.column_stack([desk.path_px(), desk.marks[1][0].samples[:, PRESSURE]])
    assert rows[:3] == pytest.approx(np.array([(400, 500, 0.2), (400, 500, 0.9), (420, 500, 0.9)]), abs=0.05)

    rig.eraser.stroke([at(400, 300), at(400, 400)], [0.5, 0.5])
    rig.stylus.stroke([at(*desk.button("8B"))], [0.5])
    desk.until(lambda: desk.workspace.tool.name == "8B", "the click in the panel")
    desk.until(lambda: not desk.studio.pens.outlines_pointer, "the pen to leave")
    x, y = at(500, 250).tolist()
    Driven(rig.display)._xdotool("mousemove", x, y, "mousedown", 1, "mousemove", x + 50, y, "mouseup", 1)
    desk.until(lambda: len(desk.marks) > 3, "the mouse's stroke")
    assert [tool.name for _, tool in desk.marks] == ["2B", "2B", "eraser", "8B"]
    assert desk.path_px()[[0, -1]] == pytest.approx(np.array([(500.5, 250.5), (550.5, 250.5)]))


@pytest.mark.pitfall("palm")
def test_a_palm_on_the_glass_leaves_the_stroke_alone_and_a_finger_draws_once(rig, desk):
    rig.glass.touch(TOUCH_BEGIN, at(400, 200))
    rig.glass.touch(TOUCH_UPDATE, at(500, 200))
    rig.glass.touch(TOUCH_END, at(500, 200))
    desk.until(lambda: desk.marks, "the finger's stroke")
    assert desk.path_px()[[0, -1]] == pytest.approx(np.array([(400, 200), (500, 200)]), abs=1)
    rig.stylus.press(at(400, 300), 0.5)
    desk.until(lambda: desk.studio.pens.outlines_pointer, "the pen")
    rig.glass.touch(TOUCH_BEGIN, at(600, 450))
    rig.glass.touch(TOUCH_UPDATE, at(640, 450))
    rig.glass.touch(TOUCH_END, at(640, 450))
    rig.stylus.move(at(500, 300), 0.5)
    rig.stylus.lift(at(500, 300))
    desk.until(lambda: len(desk.marks) > 1 and not desk.studio.pens.outlines_pointer, "the pen to finish and leave")
    assert len(desk.marks) == 2
    assert desk.path_px()[[0, -1]] == pytest.approx(np.array([(400, 300), (500, 300)]), abs=0.05)


@pytest.mark.pitfall("second monitor")
def test_a_tablet_that_is_mapped_to_one_monitor_marks_under_the_pointer(rig, desk):
    def map_to(left, width):
        rig.xinput(
            "set-prop", "Test stylus", "Coordinate Transformation Matrix", *f"{width} 0 {left} 0 1 0 0 0 1".split()
        )

    map_to(0.5, 0.5)
    try:
        rig.stylus.stroke([(600, 400), (800, 500)], [0.5, 0.5])
        desk.until(lambda: desk.marks, "the stroke")
    finally:
        map_to(0, 1)
    assert desk.path_px()[[0, -1]] + CORNER == pytest.approx(np.array([(1100, 400), (1200, 500)]), abs=0.05)


@pytest.mark.pitfall("direction of tilt")
def test_tilt_is_read_by_label_and_a_tablets_other_parts_are_no_pens():
    axes = {"Abs Pressure": (2, Axis(0, 2047)), "Abs Tilt Y": (3, Axis(-64, 63)), "Abs Tilt X": (4, Axis(-64, 63))}
    pens = ["Wacom Intuos Pen stylus", "Wacom Intuos Pen eraser", "xwayland-tablet stylus:14", "Touch Screen Pen (0)"]
    others = ["Wacom Intuos Pad pad", "Wacom Intuos Finger touch", "xwayland-tablet cursor:14", "ELAN Touchpad"]
    devices = [Device(name, axes, {2: 0, 3: 20, 4: -45}, False) for name in pens + others]
    assert [device.name for device in devices if is_pen(device)] == pens
    assert tilt_deg_of(devices[0]) == (-45, 20)


def test_doctor_lists_the_pens(rig):
    with on_display(rig.display):
        assert "Test stylus (XInput2); Test eraser (XInput2)" in describe_pens()


def test_a_sleeping_window_takes_a_pen_that_is_plugged_in_and_saves_its_pressure(tmp_path):
    with xorg_rig() as rig:
        rig.xinput("disable", "Test stylus")
        window = WindowProcess(rig.display, tmp_path, "draw", "--size", "60x40mm", "--dpi", "200")
        try:
            window.wait_until_open()
            rig.xinput("enable", "Test stylus")
            stylus = rig.connect("stylus")
            window.do("sleep", 0)
            for x, pressure in zip(range(600, 1000, 10), np.linspace(0.2, 0.9, 40), strict=True):
                (stylus.move if x > 600 else stylus.press)((x, 400), pressure)
            window.do("sleep", 0)
            rig.xinput("disable", "Test stylus")  # with its tip still down
            until(lambda: "*" in window.title, "the stroke to end")
            window.keys("ctrl+s")
            window.answer("saved")
            assert window.is_idle_for(0.5)
        finally:
            window.process.kill()
            window.process.wait()
    ((stroke, _),) = pb.Drawing.open(tmp_path / "saved.plumbago")._easel.history
    assert np.unique(stroke.samples[:, PRESSURE]) == pytest.approx(np.linspace(0.2, 0.9, 40), abs=0.002)
