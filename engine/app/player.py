"""Replays a recording in the window."""

import math
from collections.abc import Sequence

from plumbago.app.clock import Clock
from plumbago.app.opened import Opened
from plumbago.app.recording import Recording
from plumbago.drawing.easel import Mark
from plumbago.drawing.placing import once_dry
from plumbago.drawing.replay import Replay
from plumbago.media.recipes import INK
from plumbago.media.tools import Tool

LONGEST_REPLAY_S = 15.0


class Player:
    def __init__(self, opened: Opened, clock: Clock) -> None:
        self._easel, self._clock = opened.easel, clock
        self._recording, self._last_replayed = opened.recording, list[object]()
        self.replay: Replay | None = None
        self.speed = 1.0
        self.tools: list[Tool] = []
        """One of each medium in the latest replay."""
        self.unplaced: Recording | None = None
        """One that is not replayed until the user has been asked about it."""
        self._start(opened.marks)

    def _start(self, marks: Sequence[Mark]) -> None:
        if marks:
            self.replay = Replay(self._easel, marks)
            self.speed = max(self.replay.duration_s / LONGEST_REPLAY_S, 1.0)
            self.tools = list({used.medium: used for _, used in marks}.values())

    def add(self, marks: Sequence[Mark]) -> None:
        """Replay them over what has been drawn."""
        inked = [(step.stroke, step.tool) for step in self._easel.timeline.drawn() if step.tool.medium == INK]
        self._recording = None
        self._start(once_dry(marks, inked))

    def advance(self, elapsed_s: float) -> None:
        if replay := self.replay:
            replay.advance(max(elapsed_s, 1e-9) * self.speed)
            if replay.share_done == 1:
                self.stop()

    def finish(self) -> None:
        self.speed = math.inf

    def stop(self) -> None:
        if self.replay:
            self.replay.lift()
            self._clock.skip_past(self._easel.timeline)
            self._last_replayed = [*self._easel.timeline.steps[-1:]]
        self.replay = None

    @property
    def recording(self) -> Recording | None:
        """The stroke file that was opened, while the drawing holds nothing else."""
        is_untouched = self.replay or self._easel.timeline.steps[-1:] == self._last_replayed
        return self._recording if is_untouched else None
