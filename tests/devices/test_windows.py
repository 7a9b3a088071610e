"""Windows' pointer messages, with a stand-in for user32 behind the real ctypes calls."""

import ctypes
from types import SimpleNamespace

import pytest

from plumbago.devices import winuser as win
from plumbago.devices.sources import NativeWindow

WINDOW, OTHER_WINDOW, GLFW_PROCEDURE, PASSED_ON = 0x10, 0x20, 0x1234, 77
HOVER, CONTACT = win.POINTER_FLAG_INRANGE, win.POINTER_FLAG_INRANGE | win.POINTER_FLAG_INCONTACT


class System:
    """Two monitors of 1920 x 1080. The pen's is to the left of the main one, at 20 fine units to a pixel."""

    def __init__(self):
        self.procedures, self.kind, self.infos = {}, win.PT_PEN, []
        metrics = {76: -1920, 77: 0, 78: 3840, 79: 1080, 94: 0}
        self.dll = SimpleNamespace(
            SetWindowLongPtrW=lambda window, _, new: self.procedures.update({window.value: new}) or GLFW_PROCEDURE,
            CallWindowProcW=lambda procedure, *_: PASSED_ON * (procedure.value == GLFW_PROCEDURE),
            QueryPerformanceFrequency=lambda out: self._fill(out, value=10**7),
            GetSystemMetrics=metrics.get,
            GetPointerType=lambda _, out: self._fill(out, value=self.kind),
            GetPointerPenInfoHistory=self._history,
            GetPointerTouchInfoHistory=self._history,
            GetPointerDeviceRects=lambda _, own, shown: (
                self._fill(own, right=38400, bottom=21600) and self._fill(shown, left=-1920, bottom=1080)
            ),
            ClientToScreen=lambda _, out: self._fill(out, x=-1800, y=100),
        )

    def _fill(self, reference, **values):
        for name, value in values.items():
            setattr(reference._obj, name, value)
        return 1

    def _history(self, _, count, out):
        if out is not None:
            out[:] = self.infos[::-1]
        return self._fill(count, value=len(self.infos))

    def post(self, message, *infos, kind=win.PT_PEN, window=WINDOW):
        self.kind, self.infos = kind, list(infos)
        return self.procedures[window](window, message, 0x2000_0000 | 9, 0)


def pointer(flags, x=-1499.75, ms=0):
    pixel, fine = win.POINT(int(x // 1), 300), win.POINT(round((x + 1920) * 20), 6010)
    places = {"ptPixelLocationRaw": pixel, "ptHimetricLocationRaw": fine}
    return win.POINTER_INFO(pointerId=9, pointerFlags=flags, PerformanceCount=10**9 + ms * 10**4, **places)


def pen(*arguments, **state):
    return win.POINTER_PEN_INFO(pointer(*arguments), **{"penMask": 0xF, "pressure": 256} | state)


@pytest.fixture
def system(reader, monkeypatch):
    system = System()
    monkeypatch.setattr(win, "load", lambda _: system.dll)
    reader.open(NativeWindow("win32", WINDOW), NativeWindow("win32", OTHER_WINDOW))
    return system


@pytest.mark.pitfall("second monitor")
def test_merged_samples_come_oldest_first_finer_than_a_pixel_on_a_second_monitor(reader, system):
    assert system.post(win.WM_POINTERDOWN, pen(CONTACT)) == 0
    system.post(win.WM_POINTERUPDATE, *(pen(CONTACT, -1499.75 + step / 4, 4 * step) for step in range(1, 5)))
    system.post(win.WM_POINTERUP, pen(HOVER, -1498.75, 20))
    (stroke,) = reader.strokes()
    assert [sample.window for sample in stroke] == [(300.25 + step / 4, 200.5) for step in range(5)]
    assert [sample.t_s - stroke[0].t_s for sample in stroke] == pytest.approx([0, 0.004, 0.008, 0.012, 0.016], abs=1e-6)
    assert stroke[0].surface == pytest.approx((420.25 / 3840, 300.5 / 1080))
    assert (stroke[0].pressure, stroke[0].echoed, reader.pens.name) == (0.25, False, "Windows Ink pen")


@pytest.mark.pitfall("direction of tilt")
def test_tilt_eraser_barrel_and_missing_axes(reader, system):
    system.post(win.WM_POINTERUPDATE, pen(HOVER, tiltX=-30, tiltY=45, penFlags=win.PEN_FLAG_INVERTED))
    system.post(win.WM_POINTERUPDATE, pen(HOVER, tiltX=9, penMask=0, penFlags=win.PEN_FLAG_BARREL), window=OTHER_WINDOW)
    states = [(s.tilt_deg, s.eraser, s.buttons, s.pressure, s.touching) for s in reader.take()]
    assert states == [((-30, 45), True, 0, 0.25, False), ((0, 0), False, 1, None, False)]


def test_a_fine_position_that_disagrees_with_the_pixel_is_not_used(reader, system):
    info = pen(HOVER)
    info.pointerInfo.ptHimetricLocationRaw = win.POINT(6010, 8405)
    system.post(win.WM_POINTERUPDATE, info)
    assert reader.take()[0].window == (300.5, 200.5)


@pytest.mark.parametrize("message", [win.WM_POINTERLEAVE, win.WM_POINTERCAPTURECHANGED, win.WM_POINTERUP])
def test_a_pen_that_is_taken_away_lifts(reader, system, message):
    system.post(win.WM_POINTERDOWN, pen(CONTACT))
    system.post(message)
    assert [sample.in_reach for sample in reader.take()] == [True, False]


def test_a_touch_that_windows_takes_back_is_a_palm(reader, system):
    for message, flags in [(win.WM_POINTERDOWN, CONTACT), (win.WM_POINTERUP, win.POINTER_FLAG_CANCELED)]:
        system.post(message, win.POINTER_TOUCH_INFO(pointer(flags)), kind=win.PT_TOUCH)
    assert [(s.finger, s.touching, s.palm) for s in reader.take()] == [(True, True, False), (True, False, True)]


def test_other_messages_reach_glfw_which_gets_its_window_back(reader, system):
    assert [system.post(0x200), system.post(win.WM_POINTERDOWN, pen(CONTACT), kind=4)] == [PASSED_ON] * 2
    assert not reader.take()
    reader.pens.close()
    assert [ctypes.cast(new, ctypes.c_void_p).value for new in system.procedures.values()] == [GLFW_PROCEDURE] * 2


def test_a_failure_in_mid_stroke_lifts_the_pen_and_leaves_it_to_the_mouse(reader, system):
    system.post(win.WM_POINTERDOWN, pen(CONTACT))
    del system.dll.ClientToScreen
    assert [system.post(win.WM_POINTERUPDATE, pen(CONTACT)) for _ in range(2)] == [PASSED_ON] * 2
    assert len(reader.strokes()) == len(reader.said) == 1 and "use the mouse" in reader.said[0]


def test_a_windows_without_pointer_messages_falls_back_to_the_mouse(reader, monkeypatch):
    monkeypatch.setattr(win, "load", lambda _: SimpleNamespace())
    reader.open(NativeWindow("win32", WINDOW))
    assert not reader.take() and "GetPointerPenInfoHistory" in reader.said[0] and "as a mouse" in reader.said[0]
