"""Tells the hand that holds a pen from somebody else's finger, by how near the pen it is."""

import math
from collections.abc import Hashable

from plumbago.devices.samples import PenSample, Point

HAND_MM = 150.0
LINGER_S = 0.5
"""The hand stays down while the pen hops out of reach between strokes."""
SETTLING_S, CREEP_MM = 0.5, 15.0
"""A touch that is older and has gone further than this is somebody drawing."""


class Palms:
    """Places are in millimetres on the screen or table."""

    def __init__(self) -> None:
        self._pens: dict[Hashable, tuple[Point, float]] = {}

    def follow(self, pen: PenSample, place: Point | None) -> None:
        self._pens = {key: seen for key, seen in self._pens.items() if seen[1] >= pen.t_s}
        if place is None and pen.pen in self._pens:
            place = self._pens[pen.pen][0]
        if place:
            self._pens[pen.pen] = place, math.inf if pen.in_reach else pen.t_s + LINGER_S

    def is_palm(self, place: Point, t_s: float, age_s: float = 0.0, moved_mm: float = 0.0) -> bool:
        if age_s > SETTLING_S and moved_mm > CREEP_MM:
            return False
        return any(t_s <= until_s and math.dist(place, pen) <= HAND_MM for pen, until_s in self._pens.values())
