"""A mouse standing in for a pen: its pressure and tilt are settings."""

import math
from dataclasses import dataclass

from plumbago.devices.samples import Point

MIN_PRESSURE, MAX_TILT_DEG = 0.05, 70.0
STEADYING_PX = 2.0
"""The point trails the pointer by this much, which hides the staircase of whole pixels."""


def tilts_deg(slope: float, lean_rad: float) -> Point:
    """Toward x and y, of a pen whose angle from upright has that tangent."""
    return math.degrees(math.atan(slope * math.cos(lean_rad))), math.degrees(math.atan(slope * math.sin(lean_rad)))


@dataclass
class Mouse:
    pressure: float = 0.6
    tilt_deg: float = 0.0  # from upright
    lean_deg: float = 45.0  # which way on the screen, clockwise from the right

    def press_by(self, change: float) -> None:
        self.pressure = min(max(self.pressure + change, MIN_PRESSURE), 1.0)

    def tilt_on_sheet_deg(self, view_turn_deg: float) -> tuple[float, float]:
        """Toward the sheet's x and y, so that the flank lies the same way on screen however the view is turned."""
        return tilts_deg(math.tan(math.radians(self.tilt_deg)), math.radians(self.lean_deg - view_turn_deg))


def pixel_at(place: Point, window_size: tuple[int, int], framebuffer_size: tuple[int, int]) -> Point:
    """The pointer is placed in the window's units, of which a scaled display has fewer than it has pixels."""
    across, down = (pixels / max(units, 1) for pixels, units in zip(framebuffer_size, window_size, strict=True))
    return (place[0] + 0.5) * across, (place[1] + 0.5) * down


def steadied(point: Point, previous: Point, pointer: Point, trail_px: float = STEADYING_PX) -> Point:
    """Where the point goes when the pointer moves on from `previous`."""
    kept = math.exp(-math.dist(previous, pointer) / trail_px)
    return pointer[0] + (point[0] - pointer[0]) * kept, pointer[1] + (point[1] - pointer[1]) * kept
