"""Carries a pen's tilt from its device to the sheet, through whatever turns or mirrors lie between."""

import math
from collections.abc import Callable
from dataclasses import replace

from plumbago.devices.mouse import tilts_deg
from plumbago.devices.samples import PenSample
from plumbago.view.camera import Point

NUDGE = 1e-3
STEEPEST_DEG = 89.0

Locate = Callable[[PenSample], Point | None]
Axes = tuple[Point, Point]
"""Which ways a device's x and y run on the screen."""


def _direction(sample: PenSample, place: Point, locate: Locate, along: Point) -> Point:
    for step in (NUDGE, -NUDGE):  # at an edge, only one side can be located
        surface, window = (
            at and (at[0] + along[0] * step, at[1] + along[1] * step) for at in (sample.surface, sample.window)
        )
        there = locate(replace(sample, surface=surface, window=window))
        if there and (length := math.copysign(math.dist(there, place), step)):
            return (there[0] - place[0]) / length, (there[1] - place[1]) / length
    return along


def axes_at(sample: PenSample, place: Point, locate: Locate) -> Axes:
    return _direction(sample, place, locate, (1.0, 0.0)), _direction(sample, place, locate, (0.0, 1.0))


def tilt_on_sheet_deg(tilt_deg: Point, axes: Axes, view_turn_deg: float) -> Point:
    x, y = (math.tan(math.radians(min(max(angle, -STEEPEST_DEG), STEEPEST_DEG))) for angle in tilt_deg)
    on_screen = math.atan2(x * axes[0][1] + y * axes[1][1], x * axes[0][0] + y * axes[1][0])
    return tilts_deg(math.hypot(x, y), on_screen - math.radians(view_turn_deg))
