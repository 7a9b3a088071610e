"""Turns a pen's samples into whole touches, for calibrating."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from plumbago.devices.samples import PenSample, Point

SWIPE = 0.05
"""Of the pen's surface."""
MAX_SAMPLES = 4096
"""Of one touch. Later ones only move its end."""


@dataclass(frozen=True)
class Touch:
    """On the pen's surface."""

    first: Point
    last: Point
    place: Point  # where it rested, whatever skid there was in landing and lifting

    @property
    def is_swipe(self) -> bool:
        return math.dist(self.first, self.last) > SWIPE


class Touches:
    """Fingers count only on a table that has shown no pen, and one at a time; the rest are palms."""

    def __init__(self) -> None:
        self._paths: dict[Hashable, list[Point]] = {}
        self._crowded: set[Hashable] = set()
        self._has_pen = False

    def ended_by(self, samples: Iterable[PenSample]) -> list[Touch]:
        ended = []
        for sample in samples:
            self._has_pen |= not sample.finger
            if sample.touching and sample.in_reach:
                if sample.surface and not sample.palm:
                    self._paths.setdefault(sample.pen, [])[MAX_SAMPLES - 1 :] = [sample.surface]
                if len(self._paths) > 1:
                    self._crowded.update(self._paths)
            elif path := self._paths.pop(sample.pen, None):
                if not (sample.finger and (self._has_pen or sample.pen in self._crowded)):
                    x, y = np.median(path, axis=0).tolist()
                    ended.append(Touch(path[0], path[-1], (x, y)))
                self._crowded.discard(sample.pen)
        return ended
