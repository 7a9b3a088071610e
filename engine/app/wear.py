"""How worn each tool's point is. That is asked for every frame, and takes a search of the history."""

from dataclasses import replace

from plumbago.drawing.easel import Easel
from plumbago.media.tools import Tool
from plumbago.media.wear import worn_width_mm


class Wear:
    def __init__(self, easel: Easel) -> None:
        self._easel = easel
        self._state: object = None
        self._worn_mm: dict[Tool, float] = {}

    def worn_mm(self, used: Tool) -> float:
        if not used.wears:
            return 0.0
        timeline, points = self._easel.timeline, self._easel.points
        state = points, timeline.done and timeline.steps[timeline.done - 1], set(points.sharpened)
        if state != self._state:
            self._state, self._worn_mm = state, {}
        if used not in self._worn_mm:
            self._worn_mm[used] = points.worn_mm(used)
        return self._worn_mm[used]

    def worn_width_mm(self, used: Tool) -> float:
        return worn_width_mm(used, self.worn_mm(used)) if used.wears else used.mark_width_mm

    def as_worn(self, used: Tool) -> Tool:
        """For showing its tip."""
        return replace(used, width_mm=round(self.worn_width_mm(used), 2)) if used.wears else used
