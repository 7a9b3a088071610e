"""The time that samples are stamped with. Ink tells wet from dry by it, and blots while it passes."""

import math
import time

from plumbago.drawing.history import History
from plumbago.drawing.placing import DRYING_TIMES
from plumbago.formats.stroke import T_S
from plumbago.media.recipes import INK
from plumbago.media.tools import Tool

REST_S, REST_SHARE = 0.04, 0.05
"""A pen that is silent this long rests. A blot grows ever more slowly, so later waits are this share of the rest."""


class Clock:
    """One for all the pens of a drawing."""

    def __init__(self, history: History) -> None:
        self._origin_s = time.perf_counter()
        self.skip_past(history)

    def at(self, moment_s: float) -> float:
        """The drawing's time at one of `time.perf_counter`."""
        return max(moment_s - self._origin_s, 0.0)

    def skip_past(self, history: History) -> None:
        """To when all its ink is dry, even what may be redone. Other strokes stay packed, except the last."""
        steps = history.drawn(range(len(history.steps)))
        ends_s = [
            float(step.stroke.samples[:, T_S].max()) + DRYING_TIMES * step.tool.recipe.drying_s * is_ink
            for step in steps
            if (is_ink := step.tool.medium == INK) or step is steps[-1]
        ]
        self._origin_s = min(self._origin_s, time.perf_counter() - max(ends_s, default=0.0))


class Rest:
    """A pen that keeps still sends nothing, so this says when to repeat its last sample."""

    def __init__(self, tool: Tool) -> None:
        self._blots = tool.medium == INK
        self._since_s, self.due_s = 0.0, math.inf

    def begin(self) -> None:
        """At every real sample."""
        if self._blots:
            self._since_s = time.perf_counter()
            self.due_s = self._since_s + REST_S

    def take(self) -> float:
        """How long it has lasted, if a sample is due; otherwise 0."""
        if (now_s := time.perf_counter()) < self.due_s:
            return 0.0
        self.due_s = now_s + max(REST_S, REST_SHARE * (now_s - self._since_s))
        return now_s - self._since_s
