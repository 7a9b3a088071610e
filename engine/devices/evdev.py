"""Pens read straight from Linux, for a table with no desktop."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from plumbago.devices.evdev_node import EventNode
from plumbago.devices.pens import linux_pens
from plumbago.devices.reporting import DeviceClock, Listening, Say, Wake
from plumbago.devices.samples import PenSample
from plumbago.errors import PlumbagoError
from plumbago.formats import input_codes as linux
from plumbago.formats.input_codes import PEN_TOOLS, TIP_KEYS

SEARCH_S = 1.0


class Tablet:
    """The kernel sends only what has changed, so this keeps the rest."""

    def __init__(self, node: EventNode) -> None:
        self.node, self._clock = node, DeviceClock()
        self._down: set[int] = set()
        self._readings: dict[int, int] = {}

    def _sample(self, device_s: float) -> PenSample:
        node, down, readings = self.node, self._down, self._readings
        shares = {code: axis.share(readings[code]) for code, axis in node.axes.items()}
        pressure = shares.get(linux.ABS_PRESSURE)
        x_deg, y_deg = (
            node.axes[code].tilt_deg(readings[code]) if code in node.axes else 0.0
            for code in (linux.ABS_TILT_X, linux.ABS_TILT_Y)
        )
        touching = bool(down & TIP_KEYS if node.keys & TIP_KEYS else pressure)
        finger = linux.BTN_TOOL_FINGER in down or not node.keys & PEN_TOOLS
        in_reach = touching if finger else bool(down & PEN_TOOLS)
        return PenSample(
            node.path,
            self._clock.ours(device_s),
            surface=(shares[linux.ABS_X], shares[linux.ABS_Y]),
            pressure=pressure,
            tilt_deg=(x_deg, y_deg),
            touching=touching and in_reach,
            in_reach=in_reach,
            eraser=linux.BTN_TOOL_RUBBER in down,
            buttons=(linux.BTN_STYLUS in down) | (linux.BTN_STYLUS2 in down) << 1,
            finger=finger,
            device=node.name,
            serial=node.path,
        )

    def samples(self) -> Iterator[PenSample | None]:
        """None marks a gap, in which the pen may have lifted and landed elsewhere."""
        if not self._readings:
            self._down, self._readings = self.node.state()
        events = self.node.events()
        for device_s, kind, code, value in events:
            if kind == linux.EV_ABS:
                self._readings[code] = value
            elif kind == linux.EV_KEY:
                self._down = self._down | {code} if value else self._down - {code}
            elif (kind, code) == (linux.EV_SYN, linux.SYN_REPORT):
                yield self._sample(device_s)
            elif (kind, code) == (linux.EV_SYN, linux.SYN_DROPPED):
                # What follows builds on the lost changes. The kernel's own state is newer than all of it.
                yield None
                self._down, self._readings = self.node.state()
                yield self._sample(events[-1][0])
                return


class EvdevPens(Listening):
    def __init__(self, paths: Sequence[Path] | None, wake: Wake, say: Say) -> None:
        """With no `paths`, every pen that is plugged in, now or later."""
        if sys.platform != "linux":
            raise PlumbagoError("evdev devices exist only on Linux")
        super().__init__(wake, say)
        self._paths, self._search_s = paths, time.perf_counter() + SEARCH_S
        self._tablets: dict[Path, Tablet] = {}
        try:
            for path in self._missing():
                self._tablets[path] = Tablet(EventNode(path))
        except PlumbagoError:
            self._release()
            raise
        if not self._tablets:
            self._messages.append("no evdev pen is plugged in; one will be used as soon as it is")
        self._read()
        self._start()

    def _missing(self) -> list[Path]:
        wanted = dict.fromkeys(linux_pens() if self._paths is None else map(Path, self._paths))
        return [path for path in wanted if path not in self._tablets]

    def _descriptors(self) -> list[int]:
        return [tablet.node.descriptor for tablet in self._tablets.values()]

    def _due_s(self) -> float:
        return self._search_s if self._paths is None or self._missing() else math.inf

    def _search(self) -> None:
        self._search_s = time.perf_counter() + SEARCH_S
        for path in self._missing():
            with suppress(PlumbagoError):  # a new device gets its permissions a moment after its name
                self._tablets[path] = Tablet(EventNode(path))

    def _read(self) -> None:
        if time.perf_counter() >= self._due_s():
            self._search()
        for path, tablet in list(self._tablets.items()):
            try:
                for sample in tablet.samples():
                    self._report(sample) if sample else self._leave(path)
            except OSError:
                self._leave(path)
                self._tablets.pop(path).node.close()
                self._search_s = time.perf_counter() + SEARCH_S
                self._messages.append(f"{tablet.node.name} was unplugged; it will be used again when it is back")
        self.name = "\n".join(f"{tablet.node.name} ({path.name})" for path, tablet in self._tablets.items())

    def _release(self) -> None:
        for tablet in self._tablets.values():
            tablet.node.close()
