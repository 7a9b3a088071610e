"""The drawing that the window holds, and what can be done to it. Nothing here needs OpenGL."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from plumbago.app.jobs import Job
from plumbago.app.work import Work
from plumbago.devices.mouse import Mouse
from plumbago.drawing import document
from plumbago.drawing.easel import Easel, Mark, Progress
from plumbago.drawing.replay import Replay
from plumbago.media.tools import ERASER, Tool, tool
from plumbago.scene.opening import SUFFIXES, Choices, marks_in, open_work, warn_of_overrun

LONGEST_REPLAY_S = 15.0


class Workspace(Work):
    KIND, SUFFIX, OPENED_SUFFIXES = "drawing", document.SUFFIX, SUFFIXES

    def __init__(self, source: Path | None, choices: Choices) -> None:
        super().__init__()
        chosen = tool(**choices.tool)
        self.pencil, self.eraser = (chosen, tool(ERASER)) if chosen.grade else (tool(), chosen)
        self.erasing, self.mouse, self._backend = not chosen.grade, Mouse(), choices.backend
        self.replay: Replay | None = None
        self.replay_speed = 1.0
        self._adopt(source, *open_work(source, choices))

    def _adopt(self, source: Path | None, easel: Easel, marks: Sequence[Mark]) -> None:
        self.easel, self.replay = easel, None
        self.name = source.stem if source else "Untitled"
        self.path = source if source and source.suffix.lower() == document.SUFFIX else None
        if self.path and marks:  # it is being redone on another sheet, and must not replace its original
            self.name, self.path = f"{self.name}-redrawn", None
        self._kept = self._state()
        self._start_replay(marks)

    def _state(self) -> tuple[int, object]:
        return len(self.easel.history), self.easel.lamp if self.path else None

    @property
    def unsaved(self) -> bool:
        return self._state() != self._kept

    @property
    def tool(self) -> Tool:
        return self.eraser if self.erasing else self.pencil

    def change_tool(self, **changes: Any) -> None:
        changed = tool(**asdict(self.tool) | changes)
        self.pencil, self.eraser = (self.pencil, changed) if self.erasing else (changed, self.eraser)

    def _start_replay(self, marks: Sequence[Mark]) -> None:
        if marks:
            self.replay = Replay(self.easel, marks)
            self.replay_speed = max(self.replay.duration_s / LONGEST_REPLAY_S, 1.0)

    def finish_replay(self) -> None:
        self.replay_speed = math.inf

    def stop_replay(self) -> None:
        if self.replay:
            self.replay.lift()
        self.replay = None

    def _start(self, job: Job) -> None:
        self.job, self.notice = job, ""
        if not (job.after_replay and self.replay):
            job.start()

    def _advance_replay(self, replay: Replay, recorded_s: float) -> None:
        replay.advance(recorded_s)
        if replay.share_done == 1:
            self.replay = None

    def advance(self, elapsed_s: float) -> None:
        """Let time pass for the job, or else the replay."""
        job = self.job
        if job is None:
            if self.replay:
                self._advance_replay(self.replay, max(elapsed_s, 1e-9) * self.replay_speed)
        elif job.thread is None and not job.cancelled:
            if self.replay:
                self._advance_replay(self.replay, math.inf)
            else:
                job.start()
        else:
            self._end_job_if_done()

    def _write_rescued(self, path: Path) -> None:
        document.save_document(self.easel, path)

    def new_sheet(self, sheet: dict[str, Any]) -> None:
        choices = Choices(sheet, backend=self._backend)
        self._start(Job("Making the sheet", lambda _: open_work(None, choices), lambda work: self._adopt(None, *work)))

    def open(self, path: Path) -> None:
        choices = Choices(backend=self._backend)
        self._start(
            Job(f"Opening {path.name}", lambda _: open_work(path, choices), lambda new: self._adopt(path, *new))
        )

    def replay_file(self, path: Path) -> None:
        """On the present sheet, with the tool in hand for strokes that name none."""

        def read(_: Progress) -> list[Mark]:
            marks = marks_in(path, asdict(self.tool))
            warn_of_overrun(path, marks, self.easel.sheet.size_mm)
            return marks

        self._start(Job(f"Reading {path.name}", read, self._start_replay, after_replay=True))

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        def saved(_: None) -> None:
            self.path, self.name, self.notice = path, path.stem, f"Saved {path.name}"
            self._kept = self._state()
            then()

        def write(_: Progress) -> None:
            document.save_document(self.easel, path)

        self._start(Job(f"Saving {path.name}", write, saved, after_replay=True, cancellable=False))

    def export(self, path: Path) -> None:
        def exported(_: None) -> None:
            self.notice = f"Exported {path.name}"

        self._start(Job(f"Exporting {path.name}", partial(self.easel.export, path), exported, after_replay=True))
