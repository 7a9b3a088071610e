"""The one stream that every kind of pen reports in."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

Point = tuple[float, float]

MAX_SURFACES_OFF, MAX_WINDOW_UNITS = 100.0, 1e6
"""A pen that is dragged out of the window, or across several monitors, stays well within these."""


@dataclass(frozen=True, slots=True)
class PenSample:
    """The whole state of one pen at one moment. On a screen and on a tablet alike, x runs right and y down."""

    pen: Hashable  # the same for as long as this pen is in reach, and no other pen's
    t_s: float  # on the clock of time.perf_counter
    surface: Point | None = None  # from 0 to 1 across the tablet, table or desktop, whichever the source spans
    window: Point | None = None  # in the window's units, if the system says where it is there
    pressure: float | None = None  # from 0 to 1; None if the device has no such axis
    tilt_deg: Point = (0.0, 0.0)  # of the pen's top, from upright toward +x and +y
    touching: bool = False
    in_reach: bool = True  # a pen's last sample says False
    eraser: bool = False
    buttons: int = 0  # a bit for each on the barrel, from the one nearest the tip
    finger: bool = False  # a touch, which may be a palm
    palm: bool = False  # the device itself says so
    device: str = ""  # what to call it; pens of one device sense the same things
    echoed: bool = False  # the system also reports it as the mouse
    serial: Hashable = None  # tells the pens of one device apart from one stroke to the next, if anything does

    @property
    def identity(self) -> Hashable:
        """Unlike `pen`, it outlasts a spell out of reach."""
        return self.device, self.serial

    @property
    def is_sound(self) -> bool:
        """Whether its numbers are finite, and such as a pen could have. NaN fails every comparison."""
        return (
            math.isfinite(self.t_s)
            and all(abs(share) <= MAX_SURFACES_OFF for share in self.surface or ())
            and all(abs(units) <= MAX_WINDOW_UNITS for units in self.window or ())
            and 0 <= (self.pressure or 0) <= 1
            and all(abs(angle_deg) <= 180 for angle_deg in self.tilt_deg)
        )


class PenSource(Protocol):
    name: str

    def take(self) -> list[PenSample]:
        """Every sample since the last call, in order. It never waits."""

    def close(self) -> None: ...
