"""The little of Xlib and XInput2 that pens need, on a connection of their own."""

import ctypes
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import POINTER, Structure, byref, c_char_p, c_double, c_int, c_long, c_ubyte, c_uint, c_ulong, c_void_p
from dataclasses import dataclass

from plumbago.devices.layouts import bits_set_in, fields
from plumbago.devices.samples import Point
from plumbago.formats.axes import Axis

XI_DeviceChanged, XI_ButtonPress, XI_ButtonRelease, XI_Motion, XI_HierarchyChanged = 1, 4, 5, 6, 11
XI_TouchBegin, XI_TouchUpdate, XI_TouchEnd = 18, 19, 20
XIAllDevices, XISlavePointer, XIFloatingSlave = 0, 3, 5
XIValuatorClass, XITouchClass, XIDirectTouch, XIModeAbsolute = 2, 8, 1, 1
GenericEvent, EVENT_LONGS = 35, 24
POINTER_EVENTS, TOUCH_EVENTS = (
    (XI_ButtonPress, XI_ButtonRelease, XI_Motion),
    (XI_TouchBegin, XI_TouchUpdate, XI_TouchEnd),
)


_HEADER = (
    (c_int, "type"),
    (c_ulong, "serial"),
    (c_int, "send_event"),
    (c_void_p, "display"),
    (c_int, "extension evtype"),
)


class XGenericEventCookie(Structure):
    _fields_ = fields(*_HEADER, (c_uint, "cookie"), (c_void_p, "data"))


class XIButtonState(Structure):
    _fields_ = fields((c_int, "mask_len"), (POINTER(c_ubyte), "mask"))


class XIValuatorState(Structure):
    _fields_ = fields((c_int, "mask_len"), (POINTER(c_ubyte), "mask"), (POINTER(c_double), "values"))


class XIDeviceEvent(Structure):
    _fields_ = fields(
        *_HEADER,
        (c_ulong, "time"),
        (c_int, "deviceid sourceid detail"),
        (c_ulong, "root event child"),
        (c_double, "root_x root_y event_x event_y"),
        (c_int, "flags"),
        (XIButtonState, "buttons"),
        (XIValuatorState, "valuators"),
    )


class XIEventMask(Structure):
    _fields_ = fields((c_int, "deviceid mask_len"), (c_char_p, "mask"))


class XIValuatorClassInfo(Structure):
    _fields_ = fields(
        (c_int, "type sourceid number"), (c_ulong, "label"), (c_double, "min max value"), (c_int, "resolution mode")
    )


class XITouchClassInfo(Structure):
    _fields_ = fields((c_int, "type sourceid mode num_touches"))


class XIDeviceInfo(Structure):
    _fields_ = fields(
        (c_int, "deviceid"),
        (c_char_p, "name"),
        (c_int, "use attachment enabled num_classes"),
        (POINTER(POINTER(XITouchClassInfo)), "classes"),  # all begin with their type
    )


@dataclass
class Device:
    name: str
    axes: dict[str, tuple[int, Axis]]  # the absolute ones by label, each with its number
    readings: dict[int, float]  # by number
    is_touchscreen: bool


@dataclass(frozen=True)
class Event:
    kind: int
    device: int
    detail: int  # the button, or the touch
    time_ms: int
    on_root: Point
    in_window: Point
    held: set[int]  # the buttons that were down before it
    readings: dict[int, float]  # those that have changed


def _bits(state: XIButtonState | XIValuatorState) -> list[int]:
    return bits_set_in(bytes(state.mask[: state.mask_len]))


def _copied(event: XIDeviceEvent) -> Event:
    readings = {number: event.valuators.values[index] for index, number in enumerate(_bits(event.valuators))}
    places = (event.root_x, event.root_y), (event.event_x, event.event_y)
    return Event(event.evtype, event.deviceid, event.detail, event.time, *places, {*_bits(event.buttons)}, readings)


class Connection:
    """For one thread at a time. Only `events` may be called from another than the window's."""

    def __init__(self) -> None:
        self._x, self._xi = ctypes.CDLL("libX11.so.6"), ctypes.CDLL("libXi.so.6")
        self._x.XOpenDisplay.restype = self._x.XGetAtomName.restype = self._x.XSetErrorHandler.restype = c_void_p
        self._x.XDefaultRootWindow.restype, self._xi.XIQueryDevice.restype = c_ulong, POINTER(XIDeviceInfo)
        self._display = c_void_p(self._x.XOpenDisplay(None))
        if not self._display:
            raise OSError("the X server refused a connection")
        self.descriptor: int = self._x.XConnectionNumber(self._display)
        self.root: int = self._x.XDefaultRootWindow(self._display)
        major, minor = c_int(2), c_int(2)
        if self._xi.XIQueryVersion(self._display, byref(major), byref(minor)) or (major.value, minor.value) < (2, 2):
            self.close()
            raise OSError("the X server lacks XInput 2.2")

    @contextmanager
    def forgiving(self) -> Iterator[None]:
        """A device may go between two requests, and Xlib's answer to that is to end the process."""
        ignore = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)(lambda *_: 0)
        previous = self._x.XSetErrorHandler(ignore)
        try:
            yield
        finally:
            self._x.XSync(self._display, 0)
            self._x.XSetErrorHandler(c_void_p(previous))

    def _text_of(self, atom: int) -> str:
        if not (atom and (text := self._x.XGetAtomName(self._display, c_ulong(atom)))):
            return ""
        copy = ctypes.string_at(text).decode(errors="replace")
        self._x.XFree(c_void_p(text))
        return copy

    def _described(self, info: XIDeviceInfo) -> Device:
        device = Device(info.name.decode(errors="replace"), {}, {}, is_touchscreen=False)
        for part in info.classes[: info.num_classes]:
            if part[0].type == XITouchClass:
                device.is_touchscreen = part[0].mode == XIDirectTouch
            elif part[0].type == XIValuatorClass:
                axis = ctypes.cast(part, POINTER(XIValuatorClassInfo))[0]
                if axis.mode == XIModeAbsolute and axis.max > axis.min:
                    device.axes[self._text_of(axis.label)] = axis.number, Axis(axis.min, axis.max)
                    device.readings[axis.number] = axis.value
        return device

    def pointers(self) -> dict[int, Device]:
        """The physical ones, by id."""
        count = c_int()
        if not (infos := self._xi.XIQueryDevice(self._display, XIAllDevices, byref(count))):
            return {}
        physical = [info for info in infos[: count.value] if info.use in (XISlavePointer, XIFloatingSlave)]
        devices = {info.deviceid: self._described(info) for info in physical if info.enabled}
        self._xi.XIFreeDeviceInfo(infos)
        return devices

    def select(self, window: int, device: int, kinds: Iterable[int]) -> None:
        mask = XIEventMask(device, 4, sum(1 << kind for kind in kinds).to_bytes(4, "little"))
        self._xi.XISelectEvents(self._display, c_ulong(window), byref(mask), 1)

    def desktop_size(self) -> tuple[int, int]:
        """It asks the server, so every earlier event has arrived by the time that it returns."""
        _, _, width, height, _, _ = numbers = [c_uint() for _ in range(6)]
        self._x.XGetGeometry(self._display, c_ulong(self.root), byref(c_ulong()), *map(byref, numbers))
        return width.value, height.value

    def events(self) -> Iterator[Event | None]:
        """All that wait. None means that the devices have changed."""
        cookie = XGenericEventCookie.from_buffer((c_long * EVENT_LONGS)())
        while self._x.XPending(self._display):
            self._x.XNextEvent(self._display, byref(cookie))
            if cookie.type == GenericEvent and self._x.XGetEventData(self._display, byref(cookie)):
                is_input = cookie.evtype in POINTER_EVENTS + TOUCH_EVENTS
                event = _copied(XIDeviceEvent.from_address(cookie.data)) if is_input else None
                self._x.XFreeEventData(self._display, byref(cookie))
                yield event

    def close(self) -> None:
        self._x.XCloseDisplay(self._display)
