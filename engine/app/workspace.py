"""The drawing that the window holds, and what can be done to it. Nothing here needs OpenGL."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from plumbago.devices.mouse import Mouse
from plumbago.drawing import document
from plumbago.drawing.easel import Easel, Mark, Progress
from plumbago.drawing.replay import Replay
from plumbago.errors import PlumbagoError
from plumbago.media.tools import ERASER, Tool, tool
from plumbago.scene.opening import Choices, marks_in, open_work, warn_of_overrun

LONGEST_REPLAY_S = 15.0


@dataclass
class Job:
    """Slow work, done on a thread while the window shows its progress and the sheet is left alone."""

    label: str
    then: Callable[[Any], None]
    share_done: float = 0.0
    finished: bool = False
    result: Any = None
    error: Exception | None = None


class Workspace:
    def __init__(self, source: Path | None, choices: Choices) -> None:
        chosen = tool(**choices.tool)
        self.pencil, self.eraser = (chosen, tool(ERASER)) if chosen.grade else (tool(), chosen)
        self.erasing, self.mouse, self._backend = not chosen.grade, Mouse(), choices.backend
        self.job: Job | None = None
        self.replay: Replay | None = None
        self.replay_speed, self.notice, self.error = 1.0, "", ""
        self._adopt(source, *open_work(source, choices))

    def _adopt(self, source: Path | None, easel: Easel, marks: Sequence[Mark]) -> None:
        self.easel, self.replay, self.notice = easel, None, ""
        self.name = source.stem if source else "Untitled"
        # A drawing that is being redone on another sheet must not replace its original unasked.
        self.path = source if source and source.suffix.lower() == document.SUFFIX and not marks else None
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

    def _start(self, label: str, work: Callable[[Progress], Any], then: Callable[[Any], None]) -> None:
        self.stop_replay()
        job = self.job = Job(label, then)

        def report(share_done: float) -> None:
            job.share_done = share_done

        def run() -> None:
            try:
                job.result = work(report)
            except Exception as error:  # whatever it was, the drawing must outlive it
                job.error = error
            job.finished = True

        threading.Thread(target=run, name="plumbago-job").start()

    def advance(self, elapsed_s: float) -> None:
        """Let time pass for the replay or the job."""
        if self.replay:
            self.replay.advance(max(elapsed_s, 1e-9) * self.replay_speed)
            if self.replay.share_done == 1:
                self.replay = None
        if (job := self.job) and job.finished:
            self.job = None
            if job.error is None:
                job.then(job.result)
            else:
                self.error = str(job.error) if isinstance(job.error, PlumbagoError) else f"{job.label}: {job.error!r}"

    def new_sheet(self, sheet: dict[str, Any]) -> None:
        choices = Choices(sheet, backend=self._backend)
        self._start("Making the sheet", lambda _: open_work(None, choices), lambda work: self._adopt(None, *work))

    def open(self, path: Path) -> None:
        choices = Choices(backend=self._backend)
        self._start(f"Opening {path.name}", lambda _: open_work(path, choices), lambda work: self._adopt(path, *work))

    def replay_file(self, path: Path) -> None:
        """On the present sheet, with the tool in hand for strokes that name none."""

        def read(_: Progress) -> list[Mark]:
            marks = marks_in(path, asdict(self.tool))
            warn_of_overrun(path, marks, self.easel.sheet.size_mm)
            return marks

        self._start(f"Reading {path.name}", read, self._start_replay)

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        def saved(_: None) -> None:
            self.path, self.name, self.notice = path, path.stem, f"Saved {path.name}"
            self._kept = self._state()
            then()

        self._start(f"Saving {path.name}", lambda _: document.save_document(self.easel, path), saved)

    def export(self, path: Path) -> None:
        def exported(_: None) -> None:
            self.notice = f"Exported {path.name}"

        self._start(f"Exporting {path.name}", lambda report: self.easel.export(path, report), exported)
