"""The drawing that the window holds, and what can be done to it. Nothing here needs OpenGL."""

import math
import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plumbago.app.clock import Clock
from plumbago.app.jobs import Job
from plumbago.app.opened import Opened, open_source
from plumbago.app.pencil_case import PencilCase
from plumbago.app.player import Player
from plumbago.app.recording import Recording, read_recording
from plumbago.app.wear import Wear
from plumbago.app.work import Work
from plumbago.devices.mouse import Mouse
from plumbago.drawing.easel import Progress
from plumbago.drawing.exporting import DRAWING_SUFFIXES
from plumbago.drawing.replay import Replay
from plumbago.drawing.storage import document, recovery
from plumbago.drawing.storage.journal import Journal
from plumbago.drawing.underlay import Underlay, read_underlay
from plumbago.errors import PlumbagoError
from plumbago.media.tools import Tool, tool
from plumbago.scene.opening import SUFFIXES, Choices, redrawn

_ADVICE_ON_FLAGS = re.compile(r"; [^;]*--(page|fit)\b[^;]*$")


class Workspace(Work):
    KIND, SUFFIX, OPENED_SUFFIXES, EXPORTED_SUFFIXES = "drawing", document.SUFFIX, SUFFIXES, DRAWING_SUFFIXES
    NOTICE_LINES = 12  # its panel shows a few, and a dialog all

    def __init__(self, source: Path | None, choices: Choices) -> None:
        """A document that does not exist is made."""
        super().__init__()
        self.case, self.mouse, self._chosen_backend = PencilCase(tool(**choices.tool)), Mouse(), choices.backend
        self.wake: Callable[[], None] = lambda: None
        """Called from any thread when there is news."""
        self._told, self._folder = "", source.parent if source else None
        self._take(open_source(source, choices))
        self.orphans = recovery.orphans()
        """Unnamed drawings that are on offer for recovery."""

    def _take(self, opened: Opened) -> None:
        self.easel, self.name = opened.easel, opened.name
        self.journal = Journal(self.easel, opened.held, lambda: self.wake())
        self.path, self.clock = self.journal.path, Clock(self.easel.timeline)
        self.player, self.wear = Player(opened, self.clock), Wear(self.easel)

    def _adopt(self, opened: Opened) -> None:
        self.close()
        self._take(opened)
        self.orphans = [orphan for orphan in self.orphans if orphan.path != opened.held]

    @property
    def _backend(self) -> str:
        """A GPU that has failed is not tried again."""
        return "cpu" if self.easel.lost_gpu else self._chosen_backend

    def close(self) -> None:
        """The user has been asked about anything unsaved."""
        self.journal.close(keep_spare=False)

    @property
    def unsaved(self) -> bool:
        return bool(self.journal.error) if self.path else self.journal.has_unnamed_work

    @property
    def is_displaced(self) -> bool:
        return self.journal.is_displaced

    def settle(self) -> None:
        if self.path:
            self.journal.write()
            self._told = self.journal.error

    def take_news(self) -> bool:
        """Says whether the journal has begun to fail, or has got over it."""
        if self.job or (trouble := self.journal.error) == self._told:
            return False
        if not trouble:
            self.notice = "Changes are being kept on disk again."
        elif not self._told:
            self.notice = "Changes are not being kept where they belong."
            self.error = f"{trouble}\n\n{self.journal.advice()} Mend that, or save the drawing somewhere else."
        self._told = trouble
        return True

    @property
    def tool(self) -> Tool:
        return self.case.tool

    def refusal(self, used: Tool) -> str:
        """Why the sheet cannot be drawn on with that, if so."""
        try:
            self.easel.check_tool(used)
        except PlumbagoError as error:
            return str(error)
        return ""

    def accepts(self, used: Tool) -> bool:
        """If not, the panel says why."""
        self.notice = (refusal := self.refusal(used)) or self.notice
        return not refusal

    def sharpen(self) -> None:
        if self.tool.wears:
            self.easel.sharpen(self.tool)

    def undo(self) -> None:
        self.player.stop()
        self.easel.undo()

    def redo(self) -> None:
        self.player.stop()
        self.easel.redo()

    @property
    def replay(self) -> Replay | None:
        return self.player.replay

    def _wait_for(self, job: Job) -> None:
        for stroke in [] if self.replay else list(self.easel.in_hand):  # the job's thread needs the easel to itself
            stroke.lift(forget_miss=True)
        self.job = job

    def run(self, job: Job, patience_s: float) -> None:
        """For a job that leaves the easel alone. If it is quick, nobody is interrupted, and its result is dropped."""
        job.start()
        assert job.thread
        job.thread.join(patience_s)
        if job.is_awaited:
            self._wait_for(job)

    def _start(self, job: Job) -> None:
        self._wait_for(job)
        self.notice = ""
        if not (job.after_replay and self.replay):
            job.start()

    def advance(self, elapsed_s: float) -> None:
        """Let time pass for the job, or else the replay."""
        job = self.job
        if job is None:
            self.player.advance(elapsed_s)
        elif job.thread is None and not job.cancelled:
            if self.replay:
                self.player.advance(math.inf)
            else:
                job.start()
        else:
            self._end_job_if_done()

    def _write_rescued(self, path: Path) -> None:
        document.save_document(self.easel, path)

    def rescue(self) -> Path | None:
        self.stop_job()
        for stroke in list(self.easel.in_hand):
            stroke.lift(forget_miss=True)
        self.journal.close(keep_spare=True)
        if not self.journal.is_safe:
            return super().rescue()
        return self.journal.spare.path if self.journal.spare else None

    def _is_own(self, path: object) -> bool:
        """Reading its document as anything else would cost the window its lock."""
        stores = self.easel.shelf.store, self.journal.spare
        if isinstance(path, Path) and any(store and store.holds(path) for store in stores):
            self.notice = f"{path.name} is the drawing that is open"
            return True
        return False

    def new_sheet(self, sheet: dict[str, Any]) -> None:
        choices = Choices(sheet, backend=self._backend)
        if not self._is_own(sheet.get("paper")):
            self._start(Job("Making the sheet", lambda _: open_source(None, choices), self._adopt))

    def redraw(self, sheet: dict[str, Any]) -> None:
        """The same history on another sheet, as a new drawing."""

        def draw(progress: Progress) -> Opened:
            easel = redrawn(self.easel, Choices(sheet, backend=self._backend), progress=progress)
            return Opened(easel, f"{self.name.removesuffix('-redrawn')}-redrawn")

        if not self._is_own(sheet.get("paper")):
            self._start(Job("Drawing it again", draw, self._adopt, after_replay=True))

    def note(self, message: str) -> None:
        """The panel has no room for the folder of the file just read or written, and has a button for the flags."""
        super().note(_ADVICE_ON_FLAGS.sub("", message.removeprefix(f"{self._folder}{os.sep}")))

    def open(self, path: Path, choices: Choices | None = None) -> None:
        if not self._is_own(path):
            chosen, self._folder = replace(choices or Choices(), backend=self._backend), path.parent
            self._start(Job(f"Opening {path.name}", lambda _: open_source(path, chosen), self._adopt))

    @property
    def recording(self) -> Recording | None:
        """The stroke file that was opened, while the drawing holds nothing else and so may be made anew."""
        return None if self.path else self.player.recording

    def open_again(self, fit: bool, page: int | None) -> None:
        if recording := self.recording:
            self.open(recording.path, replace(recording.choices, fit=fit, page=page))

    def replay_file(self, path: Path, placing: Choices | None = None) -> None:
        """On the present sheet, with the tool in hand for strokes that name none."""
        choices, in_hand = placing or Choices(), self.tool

        def read(_: Progress) -> Recording:
            return read_recording(path, choices, in_hand, self.easel)

        def replay(recording: Recording) -> None:
            if recording.leaves_a_choice and not placing:
                self.player.unplaced = recording
            elif recording.marks:
                self.player.add(recording.marks)

        if not self._is_own(path):
            self._folder = path.parent
            self._start(Job(f"Reading {path.name}", read, replay, after_replay=True))

    def lay_under(self, path: Path) -> None:
        def lay(underlay: Underlay) -> None:
            self.easel.arrange(replace(self.easel.sheet.arrangement, underlay=underlay))

        if not self._is_own(path):
            self._start(Job(f"Reading {path.name}", lambda _: read_underlay(path, self.easel.sheet.size_mm), lay))

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        def saved(_: None) -> None:
            self.path, self.name, self.notice, self._told = path, path.stem, f"Saved {path.name}", ""
            then()

        write = partial(self.journal.save_as, path)
        self._start(Job(f"Saving {path.name}", write, saved, after_replay=True, cancellable=False))

    def export(self, path: Path) -> None:
        def exported(_: None) -> None:
            self.note(f"Exported {path.name}")  # after any word of what the format left out

        self._folder = path.parent
        self._start(Job(f"Exporting {path.name}", partial(self.easel.export, path), exported, after_replay=True))
