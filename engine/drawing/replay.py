"""Draws recorded strokes over time. It ends with the same bytes as drawing them at once."""

from collections.abc import Sequence

import numpy as np

from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.retracing import SAMPLES_AT_ONCE
from plumbago.formats.stroke import T_S, X_MM, Y_MM

PAUSE_S, LONGEST_STEP_S = 0.1, 0.25
UNTIMED_MM_PER_S = 150.0


def _steps_s(mark: Mark) -> np.ndarray:
    """The wait before each sample."""
    changes = np.diff(mark[0].samples, axis=0)
    steps = (
        changes[:, T_S] if changes[:, T_S].any() else np.hypot(changes[:, X_MM], changes[:, Y_MM]) / UNTIMED_MM_PER_S
    )
    return np.concatenate([[PAUSE_S], np.clip(steps, 0, LONGEST_STEP_S)])


class Replay:
    def __init__(self, easel: Easel, marks: Sequence[Mark]) -> None:
        """There must be at least one mark, and nothing else may draw on the easel until this is over."""
        self._easel, self._marks = easel, marks
        self._due_s = np.cumsum(np.concatenate([_steps_s(mark) for mark in marks]))
        self._starts = np.cumsum([0, *(len(stroke) for stroke, _ in marks)])
        self._clock_s, self._samples_done, self._strokes_done = 0.0, 0, 0
        self._live: LiveStroke | None = None
        self.duration_s = float(self._due_s[-1])

    @property
    def share_done(self) -> float:
        return self._samples_done / len(self._due_s)

    def advance(self, elapsed_s: float) -> None:
        """Draw what falls due in that much more of the recording's time, or as much of it as makes one batch."""
        limit = min(self._samples_done + SAMPLES_AT_ONCE, len(self._due_s))
        self._clock_s = min(self._clock_s + elapsed_s, self._due_s[limit - 1])
        due = min(int(np.searchsorted(self._due_s, self._clock_s, side="right")), limit)
        while self._samples_done < due:
            first, whole = self._strokes_done, int(np.searchsorted(self._starts, due, side="right")) - 1
            if self._live is None and whole > first:
                self._easel.draw(self._marks[first:whole])
                self._strokes_done, self._samples_done = whole, int(self._starts[whole])
                continue
            stroke, tool = self._marks[first]
            self._live = self._live or LiveStroke(self._easel, tool, stroke.style.worn_mm if tool.wears else None)
            self._live.extend(stroke.samples[self._samples_done - self._starts[first] : due - self._starts[first]])
            self._samples_done = min(due, int(self._starts[first + 1]))
            if whole > first:
                self.lift()
                self._strokes_done += 1

    def lift(self) -> None:
        """End the stroke in hand; call it when giving up early."""
        if self._live:
            self._live.lift()
        self._live = None
