"""What InkML channels measure, and in which units."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.stroke import COLUMNS, DEFAULT_PRESSURE, PRESSURE, T_S, TILT_X, TILT_Y, X_MM, Y_MM
from plumbago.units import MM_PER_INCH

Values = NDArray[np.float64]

MM = {"m": 1000.0, "cm": 10.0, "mm": 1.0, "himetric": 0.01, "in": MM_PER_INCH}
MM |= {"pt": MM_PER_INCH / 72, "pc": MM_PER_INCH / 6, "px": MM_PER_INCH / 96, "dev": MM_PER_INCH / 96}
MM |= {"em": 16 * MM["px"], "ex": 8 * MM["px"]}
SECONDS = {"s": 1.0, "ms": 0.001, "dev": 0.001}
DEGREES = {"deg": 1.0, "rad": 180 / math.pi, "dev": 1.0}
FULL_PRESSURE = {"%": 100.0, "n": 4.0, "lb": 0.9, "kg": 0.4, "g": 400.0, "mg": 4e5}
"""For a force channel that states no maximum."""
ASSUMED_RATE_HZ = 120.0
UNDRAWN = {"C", "CR", "CG", "CB", "CC", "CM", "CY", "CK", "A", "W", "BW", "BH"}


@dataclass(frozen=True)
class Channel:
    name: str  # in upper case
    units: str = ""
    default: float = 0.0
    low: float = 0.0
    high: float | None = None
    reversed: bool = False
    resolution: float = 0.0  # 0 if unknown
    resolution_units: str = ""
    respect_to: str | None = None  # the timestamp that its times count from

    def steps(self, default_units: str) -> tuple[float, str]:
        """How many of its values make one of which unit. A resolution is as "1000 1/in" or as "0.1 mm"."""
        units = self.resolution_units
        if self.resolution <= 0:
            return 1.0, self.units or default_units
        is_count = not units or units.startswith("1/") or (units in MM and self.resolution > 1)  # no pen is so coarse
        units = units.removeprefix("1/") or self.units or default_units
        return self.resolution if is_count else 1 / self.resolution, units

    def measured(self, values: Values, scales: dict[str, float], default_units: str) -> Values:
        steps, units = self.steps(default_units)
        if units not in scales:
            raise unknown_name(f"unit of channel {self.name}", units, scales)
        return values * (scales[units] / steps)


def _position(channel: Channel, values: Values) -> Values:
    return channel.measured((channel.high or 0.0) - values if channel.reversed else values, MM, "mm")


def _angle(channel: Channel, values: Values) -> Values:
    return channel.measured(-values if channel.reversed else values, DEGREES, "deg")


def _pressure(channel: Channel, values: Values, greatest: float, warn: Callable[[str], None]) -> Values:
    steps, units = channel.steps("")
    if channel.units == "%" and greatest <= 1:  # InkML writes 100% as 1, whatever the range; some programs write 100
        channel = replace(channel, low=0.0, high=1.0)
    full = channel.high or FULL_PRESSURE.get(units, 0) * steps or FULL_PRESSURE.get(channel.units, 0)
    if not full and greatest > 1:
        warn(f"channel F states no max, so its greatest value, {greatest:g}, is taken as full pressure")
    full = full or max(greatest, 1.0)
    if full <= channel.low:
        raise PlumbagoError(f"channel F has a max of {full:g}, which is not above its min")
    shares = np.clip((values - channel.low) / (full - channel.low), 0, 1)
    return 1 - shares if channel.reversed else shares


def samples_of(
    points: Values, channels: tuple[Channel, ...], rate_hz: float, greatest_force: float, warn: Callable[[str], None]
) -> Values:
    """Decoded points as the rows of a Stroke. `greatest_force` is the file's highest F."""
    found = {channel.name: (channel, points[:, index]) for index, channel in enumerate(channels)}
    if missing := [name for name in "XY" if name not in found]:
        raise PlumbagoError(f"its trace format has no {missing[0]} channel")
    if UNDRAWN & found.keys():
        warn("its channels of colour and width are ignored; a trace has those of its brush")
    samples = np.zeros((len(points), len(COLUMNS)))
    samples[:, X_MM], samples[:, Y_MM] = _position(*found["X"]), _position(*found["Y"])
    samples[:, T_S] = np.arange(len(points)) / (rate_hz or ASSUMED_RATE_HZ)
    if "T" in found:
        samples[:, T_S] = found["T"][0].measured(found["T"][1], SECONDS, "ms")
    samples[:, PRESSURE] = _pressure(*found["F"], greatest_force, warn) if "F" in found else DEFAULT_PRESSURE
    if "S" in found:
        samples[:, PRESSURE] *= found["S"][1] != 0
    if "OE" in found:
        azimuth = np.radians(_angle(*found["OA"])) if "OA" in found else np.zeros(len(points))
        elevation = np.radians(np.abs(_angle(*found["OE"])))
        reach, height = np.cos(elevation), np.abs(np.sin(elevation))
        samples[:, TILT_X] = np.degrees(np.arctan2(reach * np.sin(azimuth), height))
        samples[:, TILT_Y] = np.degrees(np.arctan2(-reach * np.cos(azimuth), height))
    for name, column in (("OTX", TILT_X), ("OTY", TILT_Y)):
        if name in found:
            samples[:, column] = _angle(*found[name])
    return samples
