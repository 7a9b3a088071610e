"""Slow work, done on a thread while the window shows its progress and the sheet is left alone."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from plumbago.drawing.easel import Progress
from plumbago.errors import PlumbagoError
from plumbago.texture.abandoning import abandon_windows_when


class _CancelledError(PlumbagoError):
    """Of that kind, so that the work does not take it for a failed GPU."""


def described(error: Exception, label: str) -> str:
    if isinstance(error, PlumbagoError):
        return str(error)
    return f"{label}: {'out of memory' if isinstance(error, MemoryError) else repr(error)}"


@dataclass
class Job:
    label: str
    work: Callable[[Progress], Any]
    then: Callable[[Any], None]
    """Runs on the window's thread, with the result."""
    after_replay: bool = False
    cancellable: bool = True
    harmless: bool = False
    """It changes nothing, so once it is cancelled nobody waits for it."""
    cancelled: bool = False
    share_done: float = 0.0
    result: Any = None
    error: str = ""
    thread: threading.Thread | None = None

    def _report(self, share_done: float) -> None:
        if self.cancelled:
            raise _CancelledError
        self.share_done = share_done

    def _run(self) -> None:
        abandon_windows_when(lambda: self.cancelled)
        try:
            self.result = self.work(self._report)
        except Exception as error:  # whatever it was, the drawing must outlive it
            self.error = "" if self.cancelled else described(error, self.label)

    def start(self) -> None:
        self.thread = threading.Thread(target=self._run, name="plumbago-job", daemon=self.harmless)
        self.thread.start()

    @property
    def is_awaited(self) -> bool:
        return bool(self.thread and self.thread.is_alive()) and not (self.cancelled and self.harmless)

    def cancel(self) -> None:
        self.cancelled = self.cancellable or not self.thread
