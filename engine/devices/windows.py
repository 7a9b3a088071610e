"""Pens and fingers on Windows, from pointer messages."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from plumbago.devices import winuser as win
from plumbago.devices.reporting import DeviceClock, Reporting, Say
from plumbago.devices.samples import PenSample, Point

FULL_PRESSURE = 1024
PEN_NAME, FINGER_NAME = "Windows Ink pen", "Touchscreen"
ROUNDING_PX = 2.0


def on_desktop(info: win.POINTER_INFO, rects: tuple[win.RECT, win.RECT] | None) -> Point:
    """Finer than a pixel, unless the fine position disagrees, as it can on a turned screen."""
    pixel = info.ptPixelLocationRaw
    if rects:
        (own, shown), fine = rects, info.ptHimetricLocationRaw
        x = shown.left + (fine.x - own.left) * (shown.right - shown.left) / (own.right - own.left)
        y = shown.top + (fine.y - own.top) * (shown.bottom - shown.top) / (own.bottom - own.top)
        if max(abs(x - pixel.x), abs(y - pixel.y)) <= ROUNDING_PX:
            return x, y
    return pixel.x + 0.5, pixel.y + 0.5


def _as_pen(sample: PenSample, info: win.POINTER_PEN_INFO) -> PenSample:
    x_deg = info.tiltX if info.penMask & win.PEN_MASK_TILT_X else 0
    y_deg = info.tiltY if info.penMask & win.PEN_MASK_TILT_Y else 0
    return replace(
        sample,
        pressure=min(info.pressure / FULL_PRESSURE, 1.0) if info.penMask & win.PEN_MASK_PRESSURE else None,
        tilt_deg=(float(x_deg), float(y_deg)),
        eraser=bool(info.penFlags & (win.PEN_FLAG_INVERTED | win.PEN_FLAG_ERASER)),
        buttons=int(bool(info.penFlags & win.PEN_FLAG_BARREL)),
        device=PEN_NAME,
    )


class WindowsPens(Reporting):
    """The messages that it reads go no further, so Windows makes no mouse events of them."""

    def __init__(self, windows: Sequence[int], say: Say) -> None:
        super().__init__(say)
        self._system, self._clock = win.User32(), DeviceClock()
        self.name = PEN_NAME if self._system.has_pen() else ""
        with ExitStack() as hooks:
            for window in windows:
                hooks.callback(self._system.intercept(window, self._consumes))
            self._hooks = hooks.pop_all()

    def _follow(self, window: int, history: list[win.Info]) -> None:
        system = self._system
        rects, origin = system.device_rects(history[0].pointerInfo.sourceDevice), system.client_origin(window)
        left, top, width, height = system.desktop()
        for entry in history:
            info = entry.pointerInfo
            (x, y), flags = on_desktop(info, rects), info.pointerFlags
            device_s = info.PerformanceCount / system.counts_per_s if info.PerformanceCount else info.dwTime / 1000
            sample = PenSample(
                info.pointerId,
                self._clock.ours(device_s),
                surface=((x - left) / width, (y - top) / height),
                window=(x - origin[0], y - origin[1]),
                touching=bool(flags & win.POINTER_FLAG_INCONTACT),
                in_reach=bool(flags & (win.POINTER_FLAG_INRANGE | win.POINTER_FLAG_INCONTACT)),
            )
            if isinstance(entry, win.POINTER_PEN_INFO):
                self.name = PEN_NAME
                self._report(_as_pen(sample, entry))
            else:
                palm = bool(flags & win.POINTER_FLAG_CANCELED)  # which is how Windows takes a touch back
                self._report(replace(sample, finger=True, palm=palm, device=FINGER_NAME))

    def _consumes(self, window: int, message: int, wparam: int) -> bool:
        pointer = wparam & 0xFFFF
        if message in (win.WM_POINTERLEAVE, win.WM_POINTERCAPTURECHANGED):
            self._leave(pointer)
        elif message in (win.WM_POINTERDOWN, win.WM_POINTERUPDATE, win.WM_POINTERUP) and not self._failed:
            with self._falling_back():
                if history := self._system.history(pointer):
                    self._follow(window, history)
                    return True
                if message == win.WM_POINTERUP:
                    self._leave(pointer)
        return False

    def close(self) -> None:
        self._hooks.close()
