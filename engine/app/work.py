"""What a window holds: something that is opened, changed and saved, with one job running at a time."""

import itertools
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from plumbago.app.jobs import Job
from plumbago.errors import PlumbagoError
from plumbago.formats.export import EXPORT_SUFFIXES


class Work(ABC):
    KIND: ClassVar[str]
    """What users call it."""
    SUFFIX: ClassVar[str]
    OPENED_SUFFIXES: ClassVar[tuple[str, ...]]
    EXPORTED_SUFFIXES: ClassVar[tuple[str, ...]] = EXPORT_SUFFIXES
    NOTICE_LINES: ClassVar[int] = 4
    """More would push the panel out of sight."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self.path: Path | None = None
        self.name, self.notice, self.error = "Untitled", "", ""

    @property
    @abstractmethod
    def unsaved(self) -> bool: ...

    @abstractmethod
    def open(self, path: Path) -> None: ...

    @abstractmethod
    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None: ...

    @abstractmethod
    def export(self, path: Path) -> None: ...

    @abstractmethod
    def _write_rescued(self, path: Path) -> None: ...

    def note(self, message: str) -> None:
        self.notice = "\n".join(f"{self.notice}\n{message}".strip().splitlines()[-self.NOTICE_LINES :])

    def _end_job_if_done(self) -> None:
        if (job := self.job) and not job.is_awaited:
            self.job, self.error = None, job.error
            if not job.error and not job.cancelled:
                job.then(job.result)

    @property
    def is_displaced(self) -> bool:
        """Whether saving under its name would replace what another program has put there."""
        return False

    def settle(self) -> None:  # noqa: B027 - only work that keeps itself on disk has anything to do
        """Make sure of `unsaved`, before it decides anything."""

    def stop_job(self) -> None:
        if self.job and self.job.thread:
            self.job.cancel()
            self.job.thread.join(None if self.job.is_awaited else 0)

    def rescue(self) -> Path | None:
        """Save unsaved work under a new name, when the window cannot go on to ask. Returns where, if any was."""
        self.stop_job()
        for folder in (self.path.parent if self.path else Path(), Path(tempfile.gettempdir())) * self.unsaved:
            names = (folder / f"{self.name}-recovered-{count}{self.SUFFIX}" for count in itertools.count(1))
            with suppress(PlumbagoError, OSError):
                self._write_rescued(path := next(name for name in names if not name.exists()))
                return path.absolute()
        if self.unsaved:
            raise PlumbagoError(f"its latest changes are lost, since the {self.KIND} could be written nowhere")
        return None
