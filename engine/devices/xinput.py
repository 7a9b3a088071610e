"""Pens and touchscreens under X11 and XWayland."""

import math
import re
import time
from collections.abc import Sequence

from plumbago.devices import xlib
from plumbago.devices.reporting import DeviceClock, Listening, Say, Wake
from plumbago.devices.samples import PenSample, Point
from plumbago.devices.xlib import Connection, Device, Event

TIP, LOWER_BUTTON, UPPER_BUTTON = 1, 2, 3
HOVER_S, CONTACT_S = 1.0, 10.0
"""XInput2 does not say when a pen leaves, but one that is held never keeps still for this long."""
_NOT_PENS = re.compile(r"\b(pad|cursor|touch|finger)(:\d+)?$|touchpad|trackpad", re.I)
"""Drivers give these parts of a tablet a pressure axis too."""


def is_pen(device: Device) -> bool:
    return "Abs Pressure" in device.axes and not device.is_touchscreen and not _NOT_PENS.search(device.name)


def tilt_deg_of(device: Device) -> Point:
    axes = (device.axes.get(f"Abs Tilt {name}") for name in "XY")
    x, y = (found[1].tilt_deg(device.readings[found[0]]) if found else 0.0 for found in axes)
    return x, y


class XInputPens(Listening):
    def __init__(self, windows: Sequence[int], wake: Wake, say: Say) -> None:
        super().__init__(wake, say)
        self._server, self._windows, self._clock = Connection(), list(windows), DeviceClock()
        self._devices: dict[int, Device] = {}
        self._pressed: dict[int, set[int]] = {}
        self._heard_s: dict[int, float] = {}
        self._server.select(self._server.root, xlib.XIAllDevices, [xlib.XI_HierarchyChanged])
        self._desktop, self._outdated, self.name = self._server.desktop_size(), True, ""
        self._catch_up()
        self._start()

    def _find_devices(self) -> None:
        with self._server.forgiving():
            found = self._server.pointers()
            found = {number: device for number, device in found.items() if is_pen(device) or device.is_touchscreen}
            for number, device in found.items():
                # By the device's own id: any wider selection would take the pointer away from glfw.
                kinds = xlib.TOUCH_EVENTS if device.is_touchscreen else xlib.POINTER_EVENTS
                for window in self._windows:
                    self._server.select(window, number, [*kinds, xlib.XI_DeviceChanged])
        for pen, last in list(self._in_reach.items()):
            now = found.get(pen[0] if isinstance(pen, tuple) else pen)  # type: ignore[arg-type]
            if not now or now.name != last.device:  # the server gives a freed id to the next device
                self._leave(pen)
        self._pressed = {number: pressed for number, pressed in self._pressed.items() if number in found}
        self._devices, self._outdated, self._desktop = found, False, self._server.desktop_size()
        self.name = "\n".join(device.name for device in found.values())

    def _on_desktop(self, event: Event, device: Device) -> Point:
        """From the axes, since the event's own position is that of the sample before."""
        if device.is_touchscreen or not {"Abs X", "Abs Y"} <= device.axes.keys():
            return event.on_root
        x, y = (
            (device.readings[number] - axis.low) / (axis.high - axis.low + 1) * pixels
            for (number, axis), pixels in zip((device.axes["Abs X"], device.axes["Abs Y"]), self._desktop, strict=True)
        )
        return x, y

    def _buttons(self, event: Event) -> set[int]:
        """Only those pressed in the window count: a pen may be dragging something across it."""
        pressed = self._pressed.get(event.device, set()) & event.held
        if event.kind == xlib.XI_ButtonPress:
            pressed.add(event.detail)
        elif event.kind == xlib.XI_ButtonRelease:
            pressed.discard(event.detail)
        self._pressed[event.device] = pressed
        return pressed

    def _sample(self, event: Event, device: Device) -> PenSample:
        finger, (x, y) = device.is_touchscreen, self._on_desktop(event, device)
        pressed = {TIP} if finger else self._buttons(event)
        force = None if finger else device.axes["Abs Pressure"]
        return PenSample(
            (event.device, event.detail) if finger else event.device,
            self._clock.ours(event.time_ms / 1000),
            surface=(x / self._desktop[0], y / self._desktop[1]),
            window=(x - event.on_root[0] + event.in_window[0], y - event.on_root[1] + event.in_window[1]),
            pressure=force[1].share(device.readings[force[0]]) if force else None,
            tilt_deg=tilt_deg_of(device),
            touching=TIP in pressed and event.kind != xlib.XI_TouchEnd,
            in_reach=event.kind != xlib.XI_TouchEnd,
            eraser="eraser" in device.name.lower(),
            buttons=(LOWER_BUTTON in pressed) | (UPPER_BUTTON in pressed) << 1,
            finger=finger,
            device=device.name,
            echoed=True,
            serial=event.device,
        )

    def _follow(self, event: Event, device: Device) -> None:
        device.readings |= event.readings
        sample = self._sample(event, device)
        if not sample.finger:
            if sample.pen not in self._in_reach:  # it may be the other end of a pen that was turned over
                for other in list(self._in_reach.values()):
                    if other.eraser != sample.eraser and not other.touching:
                        self._leave(other.pen)
            self._heard_s[event.device] = time.perf_counter()
        self._report(sample)

    def _leaving_s(self) -> dict[int, float]:
        return {
            pen: heard_s + (CONTACT_S if self._in_reach[pen].touching else HOVER_S)
            for pen, heard_s in self._heard_s.items()
            if pen in self._in_reach
        }

    def _descriptors(self) -> list[int]:
        return [self._server.descriptor]

    def _due_s(self) -> float:
        return min(self._leaving_s().values(), default=math.inf)

    def _news(self) -> object:
        return super()._news(), self._outdated

    def _read(self) -> None:
        for event in self._server.events():
            if event is None:
                self._outdated = True
            elif event.device in self._devices:
                self._follow(event, self._devices[event.device])
        for pen, leaving_s in self._leaving_s().items():
            if time.perf_counter() >= leaving_s:
                self._leave(pen)

    def _catch_up(self) -> None:
        """Waits for the server's answer, so that a press is known here before glfw's echo of it is judged."""
        if self._devices:
            self._desktop = self._server.desktop_size()
        self._read()
        while self._outdated:
            self._find_devices()
            self._read()

    def _release(self) -> None:
        self._server.close()
