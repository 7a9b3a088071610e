"""Keeps a drawing on disk as it is made, from a thread of its own."""

import threading
from collections.abc import Callable
from pathlib import Path

from plumbago.drawing import recovery
from plumbago.drawing.document import save_document
from plumbago.drawing.easel import Easel, Progress
from plumbago.drawing.scribe import TILES_AT_ONCE, catch_up
from plumbago.errors import PlumbagoError

GATHERING_S = 0.1
"""Changes that come this close together share a transaction."""
RETRY_S = 1.0
MAX_OWED = 2048
"""While a pen is down only strokes are written, until so many tiles wait. After a crash they are drawn again."""


class Journal:
    def __init__(self, easel: Easel, path: Path | None, wake: Callable[[], None] = lambda: None) -> None:
        """`path` is the document that the easel holds for writing. Without one, a file for recovery is made when
        there is something to keep. `wake` is called when `error` changes.
        """
        self._easel, self.path, self._wake = easel, path, wake
        self.error = ""
        """Why the latest changes are not on disk. It keeps trying."""
        self._writing, self._changed, self._stopping = threading.RLock(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="plumbago-journal", daemon=True)
        easel.on_change = self._changed.set
        self._changed.set()
        self._thread.start()

    def _write(self, room: int) -> int:
        easel = self._easel
        if self.path is None:
            if not easel.timeline.steps:
                return 0
            path = recovery.new_path()
            save_document(easel, path, keep_writing=True, with_tiles=easel.shelf.store is not None)
            self.path = path
        assert easel.shelf.store
        if room and threading.current_thread() is self._thread:
            easel.prepare_undo()
        return catch_up(easel, easel.shelf.store, room)

    def write(self, room: int = 0) -> int:
        """Make every step durable now, with up to `room` tiles, or else set `error`. Returns how many are owed."""
        with self._writing:
            before, owed = self.error, 0
            try:
                try:
                    owed = self._write(room)
                except PlumbagoError:
                    if not room:
                        raise
                    self._write(0)  # strokes take little room, and are all that it takes to lose nothing
                    raise
                self.error = ""
            except PlumbagoError as error:
                self.error = str(error)
            except Exception as error:  # whatever it was, the user must hear that the drawing is not being kept
                self.error = f"the drawing cannot be written: {error!r}"
            if self.error != before:
                self._wake()
            return owed

    def _room(self, owed: int) -> int:
        return 0 if self._easel.in_hand and owed < MAX_OWED and not self.error else TILES_AT_ONCE

    def _run(self) -> None:
        owed = 0
        while True:
            if not (goes_on := owed and self._room(owed)):
                self._changed.wait(RETRY_S if self.error else None)
            if self._stopping.wait(0 if goes_on else RETRY_S if self.error else GATHERING_S):
                return
            self._changed.clear()
            owed = self.write(self._room(owed))

    def flush(self) -> None:
        """Write all that is owed, or else set `error`."""
        while self.write(TILES_AT_ONCE):
            pass

    def save_as(self, path: Path, progress: Progress | None = None) -> None:
        """From now on, changes go there."""
        with self._writing:
            store = self._easel.shelf.store
            self.flush() if self.path and store and store.holds(path) else self.write()
            if self.error or not (self.path and store and store.holds(path)):
                save_document(self._easel, path, progress, keep_writing=True)
                if self.path and recovery.is_unnamed(self.path) and self.path != path.absolute():
                    recovery.discard(self.path)
            self.path, self.error = path, ""

    def close(self, keep_unnamed: bool) -> None:
        """Afterwards, `error` says if anything is not on disk."""
        self._stopping.set()
        self._changed.set()
        self._thread.join()
        keep = keep_unnamed or (self.path is not None and not recovery.is_unnamed(self.path))
        if keep:
            self.flush()
        if self._easel.shelf.store and not (keep and self.error):  # its tiles may yet be wanted for a rescue
            self._easel.shelf.store.close()
        if self.path and not keep:
            recovery.discard(self.path)
