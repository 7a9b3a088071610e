"""One of Linux's /dev/input/event* files, as linux/input.h describes it."""

import errno
import os
import struct
import sys
from pathlib import Path

from plumbago.devices.layouts import bits_set_in
from plumbago.errors import PlumbagoError
from plumbago.formats.axes import Axis
from plumbago.formats.input_codes import ABS_PRESSURE, ABS_TILT_X, ABS_TILT_Y, ABS_X, ABS_Y, EV_ABS, EV_KEY, Event

EVENT, ABSINFO = struct.Struct("llHHi"), struct.Struct("6i")
BITS_BYTES, NAME_BYTES, EVENTS_AT_ONCE = 96, 256, 1024


def _request(number: int, size: int, direction: int = 2) -> int:
    return direction << 30 | size << 16 | ord("E") << 8 | number


GET_NAME, GET_KEYS, GRAB = _request(0x06, NAME_BYTES), _request(0x18, BITS_BYTES), _request(0x90, 4, direction=1)
GET_KEY_BITS, GET_ABS_BITS = (_request(0x20 + kind, BITS_BYTES) for kind in (EV_KEY, EV_ABS))
GET_ABS = _request(0x40, ABSINFO.size)
"""Plus the axis."""


_CAUSES: dict[object, str] = {
    errno.EACCES: "no permission to read it; join the group that owns it, usually 'input', and log in again",
    errno.EBUSY: "another program has taken it for itself",
    **dict.fromkeys((errno.ENOTTY, errno.EINVAL), "it is not an input device like /dev/input/event5"),
}


def _ioctl(descriptor: int, request: int, argument: int | bytearray) -> None:
    assert sys.platform == "linux"
    import fcntl

    fcntl.ioctl(descriptor, request, argument)


class EventNode:
    """It is grabbed while open, or a desktop would report the same pen again."""

    def __init__(self, path: Path) -> None:
        self.path, self.descriptor = path, -1
        try:
            self.descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
            self.name = self._ask(GET_NAME).partition(b"\0")[0].decode(errors="replace") or path.name
            self.keys, self.axes = self._bits(GET_KEY_BITS), self._axes()
            if not {ABS_X, ABS_Y} <= self.axes.keys():
                raise ValueError(f"it is {self.name!r}, which reports no position")
            _ioctl(self.descriptor, GRAB, 1)
        except (OSError, ValueError) as error:
            if self.descriptor >= 0:
                self.close()
            cause = _CAUSES.get(getattr(error, "errno", None)) or getattr(error, "strerror", None) or error
            raise PlumbagoError(f"{path}: cannot be used as a pen: {cause}") from None

    def _ask(self, request: int) -> bytearray:
        _ioctl(self.descriptor, request, answer := bytearray(request >> 16 & 0x3FFF))
        return answer

    def _bits(self, request: int) -> set[int]:
        return set(bits_set_in(self._ask(request)))

    def _axes(self) -> dict[int, Axis]:
        codes = self._bits(GET_ABS_BITS) & {ABS_X, ABS_Y, ABS_PRESSURE, ABS_TILT_X, ABS_TILT_Y}
        described = {code: ABSINFO.unpack(self._ask(GET_ABS + code)) for code in codes}
        return {code: Axis(low, high, per) for code, (_, low, high, _, _, per) in described.items() if high > low}

    def state(self) -> tuple[set[int], dict[int, int]]:
        """The keys that are down now, and each axis's reading."""
        return self._bits(GET_KEYS), {code: ABSINFO.unpack(self._ask(GET_ABS + code))[0] for code in self.axes}

    def events(self) -> list[Event]:
        """All that wait. Raises OSError if there are none and the device has gone."""
        events: list[Event] = []
        try:
            while data := os.read(self.descriptor, EVENTS_AT_ONCE * EVENT.size):
                events += [(s + us / 1e6, kind, code, value) for s, us, kind, code, value in EVENT.iter_unpack(data)]
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        except OSError as error:
            if events or isinstance(error, BlockingIOError):
                return events
            raise

    def close(self) -> None:
        os.close(self.descriptor)
