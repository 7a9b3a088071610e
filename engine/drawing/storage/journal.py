"""Keeps a drawing on disk as it is made, from a thread of its own."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from plumbago.drawing.easel import Easel, Progress
from plumbago.drawing.storage import recovery
from plumbago.drawing.storage.document import save_document, start_document
from plumbago.drawing.storage.scribe import TILES_AT_ONCE, catch_up
from plumbago.drawing.storage.store import Store
from plumbago.errors import PlumbagoError

GATHERING_S = 0.1
"""Changes that come this close together share a transaction."""
RETRY_S = 1.0
MAX_OWED = 2048
"""While a pen is down only strokes are written, until so many tiles wait. After a crash they are drawn again."""


class Journal:
    """A drawing goes to its own document. While it has none, or that fails, it goes to a spare for recovery."""

    def __init__(self, easel: Easel, path: Path | None, wake: Callable[[], None] = lambda: None) -> None:
        """`path` is the document that the easel holds for writing, if any. `wake` is called when `error` changes."""
        self._easel, self._wake = easel, wake
        is_recovered = path is not None and recovery.is_unnamed(path)
        self.path = None if is_recovered else path
        self.spare: Store | None = easel.shelf.store if is_recovered else None
        self._original = self._history() if path is None and easel.shelf.store else None
        self.error = ""
        """Why the drawing is not where it belongs. It keeps trying."""
        self.is_safe = True
        """Whether every step was on some disk after the last try."""
        self._writing, self._changed, self._stopping = threading.RLock(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="plumbago-journal", daemon=True)
        self._foresight = threading.Thread()
        easel.on_change = self._changed.set
        self._changed.set()
        self._thread.start()

    def _history(self) -> object:
        return self._easel.timeline.steps[-1:], self._easel.timeline.done

    @property
    def has_unnamed_work(self) -> bool:
        """A copy of a document counts only once it has been changed."""
        return not self.path and bool(self._easel.timeline.steps) and self._history() != self._original

    @property
    def is_displaced(self) -> bool:
        """Whether something else now has its document's name."""
        store = self._easel.shelf.store
        return bool(self.path and store and self.path.exists() and not store.is_in_place())

    def _catch_up(self, store: Store, room: int) -> int:
        try:
            return catch_up(self._easel, store, room)
        except PlumbagoError:
            if room:  # strokes take little room, and are all that it takes to lose nothing
                catch_up(self._easel, store, 0)
                self.is_safe = True
            raise

    def _write_spare(self, room: int) -> int:
        if self.spare and (self.spare.damage or not self.spare.is_in_place()):
            self.spare = None
        self.spare = self.spare or start_document(self._easel, recovery.new_path())
        return self._catch_up(self.spare, room)

    def _drop_spare(self) -> None:
        if spare := self.spare:
            self.spare = None
            spare.close()
            recovery.discard(spare.path)

    def _write(self, room: int) -> int:
        if not self.path:
            return self._write_spare(room) if self.spare or self.has_unnamed_work else 0
        assert self._easel.shelf.store
        try:
            owed = self._catch_up(self._easel.shelf.store, room)
        except PlumbagoError:
            if not self.is_safe:
                with suppress(PlumbagoError):
                    self._write_spare(0)
                    self.is_safe = True
            raise
        self._drop_spare()
        return owed

    def write(self, room: int = 0) -> int:
        """Make every step durable now, with up to `room` tiles, or else set `error`. Returns how many are owed."""
        with self._writing:
            before, owed, self.is_safe = self.error, 0, False
            try:
                owed = self._write(room)
                self.error, self.is_safe = "", True
            except PlumbagoError as error:
                self.error = str(error)
            except Exception as error:  # whatever it was, the user must hear that the drawing is not being kept
                self.error = f"the drawing cannot be written: {error!r}"
            if self.error != before:
                self._wake()
            return owed

    def advice(self) -> str:
        """What an `error` means for the drawing."""
        with self._writing:
            if not self.is_safe:
                return "The latest changes are in this window only."
            kept = "kept for recovery" if self.spare else "in the file"
            return f"So far every stroke is {kept}."

    def _room(self, owed: int) -> int:
        return 0 if self._easel.in_hand and owed < MAX_OWED and not self.error else TILES_AT_ONCE

    def _run(self) -> None:
        owed = 0
        while True:
            if not (goes_on := owed and self._room(owed)):
                self._changed.wait(RETRY_S if self.error else None)
            if self._easel.is_undoing and not self._foresight.is_alive():
                self._foresight = threading.Thread(target=self._easel.prepare_undo, name="plumbago-undo", daemon=True)
                self._foresight.start()
            if self._stopping.wait(0 if goes_on else GATHERING_S):
                return
            self._changed.clear()
            if self._stopping.is_set():  # `close` has only just come, and its call was cleared too
                return
            owed = self.write(self._room(owed))

    def flush(self) -> None:
        """Write all that is owed, or else set `error`."""
        while self.write(TILES_AT_ONCE):
            pass

    def save_as(self, path: Path, progress: Progress | None = None) -> None:
        """From now on, changes go there."""
        with self._writing:
            store = self._easel.shelf.store
            is_own = self.path and store and store.holds(path)
            self.flush() if is_own else self.write()
            if self.error or not is_own:
                save_document(self._easel, path, progress, keep_writing=True)
            if self.spare and self.spare.path == path.absolute():
                self.spare = None
            self._drop_spare()
            self.path, self.error, self.is_safe = path, "", True

    def close(self, keep_spare: bool) -> None:
        """Afterwards, `is_safe` says whether what was to be kept is on disk."""
        self._stopping.set()
        self._changed.set()
        self._thread.join()
        if self._foresight.is_alive():
            self._foresight.join()
        if self.path:
            self.flush()
        elif keep_spare:
            self.write(TILES_AT_ONCE)
        if not keep_spare:
            self._drop_spare()
        for store in (self._easel.shelf.store, self.spare) * (self.is_safe or not keep_spare):  # else a rescue needs it
            if store:
                store.close()
