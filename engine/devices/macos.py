"""Pens on macOS, from tablet events."""

from collections.abc import Sequence
from ctypes import c_bool, c_double, c_float, c_short, c_ulong

from plumbago.devices.appkit import AppKit, NSPoint, NSRect
from plumbago.devices.reporting import DeviceClock, Reporting, Say
from plumbago.devices.samples import PenSample, Point

LEFT_DOWN, LEFT_UP, MOVED, TABLET_POINT, TABLET_PROXIMITY = 1, 2, 5, 23, 24
MOUSE_EVENTS = {1, 2, 3, 4, 5, 6, 7, 25, 26, 27}
"""Presses, releases and moves. Asking any other event for its subtype may raise an exception that ends the process."""
SUBTYPES = {1: TABLET_POINT, 2: TABLET_PROXIMITY}
ERASER_END = 3
FULL_TILT_DEG = 60.0
"""AppKit scales tilt to 1 at the tablet's limit, which is about this."""
NAME = "Tablet pen"


class MacPens(Reporting):
    def __init__(self, windows: Sequence[int], say: Say) -> None:
        super().__init__(say)
        self._kit, self._windows, self._clock, self.name = AppKit(), list(windows), DeviceClock(), ""
        self._erasers: set[int] = set()
        self._touching = False
        self._stop = self._kit.watch_events(windows[0], self._watch)

    def _on_desktop(self, window: int, place: NSPoint) -> Point:
        """As a share of all the screens together."""
        send = self._kit.send
        screens = send(self._kit.class_named("NSScreen"), "screens")
        each = (
            send(screens, "objectAtIndex:", arguments=[c_ulong(at)]) for at in range(send(screens, "count", c_ulong))
        )
        frames = [send(screen, "frame", NSRect) for screen in each]
        left, right = min(frame.x for frame in frames), max(frame.x + frame.width for frame in frames)
        bottom, top = min(frame.y for frame in frames), max(frame.y + frame.height for frame in frames)
        point = send(window, "convertPointToScreen:", NSPoint, arguments=[place])
        return (point.x - left) / (right - left), (top - point.y) / (top - bottom)

    def _follow_proximity(self, event: int) -> None:
        send = self._kit.send
        pen, self._touching = send(event, "deviceID", c_ulong), False
        self._leave(pen)
        self._erasers.discard(pen)
        if send(event, "isEnteringProximity", c_bool) and send(event, "pointingDeviceType", c_ulong) == ERASER_END:
            self._erasers.add(pen)

    def _follow_point(self, window: int, event: int, kind: int) -> None:
        """AppKit's y runs up, in positions and in tilt."""
        send = self._kit.send
        pen, tilt = send(event, "deviceID", c_ulong), send(event, "tilt", NSPoint)
        place, content = send(event, "locationInWindow", NSPoint), send(send(window, "contentView"), "frame", NSRect)
        if kind in (LEFT_DOWN, LEFT_UP, MOVED):
            self._touching = kind == LEFT_DOWN and place.y <= content.height  # above it is the title bar
        sample = PenSample(
            pen,
            self._clock.ours(send(event, "timestamp", c_double)),
            surface=self._on_desktop(window, place),
            window=(place.x, content.height - place.y),
            pressure=min(max(send(event, "pressure", c_float), 0.0), 1.0),
            tilt_deg=(tilt.x * FULL_TILT_DEG, -tilt.y * FULL_TILT_DEG),
            touching=self._touching,
            eraser=pen in self._erasers,
            buttons=send(event, "buttonMask", c_ulong) >> 1 & 0b11,
            device=NAME,
            echoed=True,
            serial=pen,
        )
        self.name = NAME
        self._report(sample)

    def _watch(self, window: int, event: int) -> None:
        if self._failed or window not in self._windows:
            return
        with self._falling_back():
            kind = self._kit.send(event, "type", c_ulong)
            tablet_kind = SUBTYPES.get(self._kit.send(event, "subtype", c_short)) if kind in MOUSE_EVENTS else kind
            if tablet_kind == TABLET_PROXIMITY:
                self._follow_proximity(event)
            elif tablet_kind == TABLET_POINT:
                self._follow_point(window, event, kind)
            elif kind in (LEFT_UP, MOVED):  # the mouse has taken over
                self._touching = False
                for pen in list(self._in_reach):
                    self._leave(pen)

    def close(self) -> None:
        self._stop()
