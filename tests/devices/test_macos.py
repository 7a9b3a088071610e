"""macOS's tablet events, with dictionaries for AppKit's objects."""

import ctypes
import gc
import platform
import subprocess
import sys

import pytest

from plumbago.devices import appkit, macos
from plumbago.devices.appkit import NSPoint, NSRect
from plumbago.devices.sources import NativeWindow
from support import needs

WINDOW, DOWN, UP, MOVED, DRAGGED, KEY, POINT, PROXIMITY = 0x10, 1, 2, 5, 6, 10, 23, 24


class Kit:
    """A window of 800 x 600 on the second of two screens. As in AppKit, an object refuses what it does not know."""

    def __init__(self):
        self.watcher, screens = None, [{"frame": NSRect(x, 0, 1000, 800)} for x in (0, 1000)]
        self._screens = {"screens": {"count": 2, "objectAtIndex:": lambda index: screens[index.value]}}
        self._window = {
            "contentView": {"frame": NSRect(0, 0, 800, 600)},
            "convertPointToScreen:": lambda point: NSPoint(point.x + 1100, point.y + 100),
        }

    def class_named(self, name):
        return {"NSScreen": self._screens}[name]

    def send(self, target, selector, returns=None, arguments=()):
        answer = (self._window if target == WINDOW else target)[selector]
        return answer(*arguments) if arguments else answer

    def watch_events(self, _, watcher):
        self.watcher = watcher
        return lambda: setattr(self, "watcher", None)

    def post(self, **event):
        self.watcher(WINDOW, event)

    def point(self, kind, y=500.0, **state):
        usual = {"deviceID": 3, "timestamp": 5.0, "pressure": 0.5, "tilt": NSPoint(), "buttonMask": 0}
        self.post(type=kind, locationInWindow=NSPoint(200.25, y), **{"subtype": 1} | usual | state)

    def approach(self, end, entering=True):
        self.post(type=PROXIMITY, deviceID=3, isEnteringProximity=entering, pointingDeviceType=end)


@pytest.fixture
def kit(reader, monkeypatch):
    kit = Kit()
    monkeypatch.setattr(macos, "AppKit", lambda: kit)
    reader.open(NativeWindow("cocoa", WINDOW))
    return kit


@pytest.mark.pitfall("direction of tilt")
def test_a_stroke_has_y_down_in_position_and_tilt(reader, kit):
    kit.approach(end=1)
    kit.point(MOVED)
    kit.point(DOWN, tilt=NSPoint(0.5, 0.25))
    kit.point(POINT, pressure=0.75)
    kit.point(DRAGGED, y=400.0, timestamp=5.01, buttonMask=0b101)
    kit.point(UP)
    ((first, second, third),) = reader.strokes()
    assert (first.window, first.tilt_deg, first.eraser, first.echoed) == ((200.25, 100), (30, -15), False, True)
    assert first.surface == pytest.approx((1300.25 / 2000, 200 / 800))
    assert (second.pressure, third.window, third.buttons) == (0.75, (200.25, 200), 0b10)
    assert third.t_s - first.t_s == pytest.approx(0.01, abs=1e-6)


def test_the_eraser_end_is_known_until_it_leaves(reader, kit):
    kit.approach(end=3)
    kit.point(DOWN)
    kit.approach(end=3, entering=False)
    kit.approach(end=1)
    kit.point(POINT)
    states = [(sample.eraser, sample.touching, sample.in_reach) for sample in reader.take()]
    assert states == [(True, True, True), (True, False, False), (False, False, True)]


def test_the_mouse_the_keys_and_the_title_bar_draw_nothing(reader, kit):
    kit.post(type=KEY)
    kit.post(type=DOWN, subtype=0)
    kit.point(DOWN, y=610.0)
    kit.point(DRAGGED)
    kit.post(type=MOVED, subtype=0)
    assert [(sample.touching, sample.in_reach) for sample in reader.take()] == [(False, True)] * 2 + [(False, False)]
    assert not reader.said
    reader.pens.close()
    assert kit.watcher is None


def test_a_failure_in_mid_stroke_lifts_the_pen_and_leaves_it_to_the_mouse(reader, kit):
    kit.point(DOWN)
    kit.post(type=POINT)
    kit.point(DOWN)
    assert len(reader.take()) == 2 and len(reader.strokes()) == 1 and "use the mouse" in reader.said[0]


@pytest.mark.parametrize(("system", "cause"), [("cocoa", "no-runtime"), ("wayland", "XWayland")])
def test_a_desktop_whose_pens_cannot_be_read_falls_back_to_the_mouse(reader, monkeypatch, tmp_path, system, cause):
    monkeypatch.setattr(appkit, "RUNTIME", str(tmp_path / "no-runtime"))
    reader.open(NativeWindow(system, WINDOW))
    assert not reader.take() and cause in reader.said[0] and "as a mouse" in reader.said[0]


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="the stand-in is built for that")
def test_events_are_watched_on_their_way_to_the_window_until_told_to_stop(monkeypatch, tmp_path):
    needs.programs("gcc")
    monkeypatch.setattr(appkit, "RUNTIME", str(tmp_path / "runtime.so"))
    source = needs.ROOT / "tests/support/objc_runtime.c"
    subprocess.run(["gcc", "-shared", "-fPIC", source, "-o", appkit.RUNTIME], check=True, timeout=60)
    kit, seen, window = appkit.AppKit(), [], 2**41

    def deliver(event):
        gc.collect()
        kit.send(window, "sendEvent:", None, [ctypes.c_void_p(event)])
        return [ctypes.c_long.in_dll(ctypes.CDLL(appkit.RUNTIME), name).value for name in ("delivered", "merging")]

    stop = kit.watch_events(window, lambda *arguments: seen.append(arguments))
    assert deliver(2**42) == [2**42, False]
    stop()
    assert deliver(7) == [7, True] and seen == [(window, 2**42)]
    assert kit.send(window, "frame", NSRect).height == window
