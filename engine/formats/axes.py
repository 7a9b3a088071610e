"""Scales the readings of a device's axes."""

import math
from typing import NamedTuple

USUAL_TILT_DEG = 64.0
"""What the ends of a tilt axis mean on nearly every tablet."""


class Axis(NamedTuple):
    low: float
    high: float
    resolution: float = 0.0  # readings to a radian of tilt or a millimetre of position, if the device says

    def share(self, reading: float) -> float:
        return min(max((reading - self.low) / (self.high - self.low), 0.0), 1.0)

    def tilt_deg(self, reading: float) -> float:
        upright = 0.0 if self.low < 0 < self.high else math.ceil((self.low + self.high) / 2)
        if self.resolution:
            angle_deg = math.degrees((reading - upright) / self.resolution)
        else:
            reach = max(self.high - upright, upright - self.low)
            angle_deg = (reading - upright) / reach * (90.0 if reach in (90, 900, 9000) else USUAL_TILT_DEG)
        return min(max(angle_deg, -90.0), 90.0)
