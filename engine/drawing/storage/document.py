"""Opens and saves the .plumbago document: one SQLite file with the paper, the history and the tiles."""

import os
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from plumbago.drawing.easel import Easel, Progress
from plumbago.drawing.packing import DAMAGE
from plumbago.drawing.storage.database import (
    SMALL_BYTES,
    SUFFIX,
    check_name,
    damaged,
    in_memory,
    journal_of,
    keeping_writers_from,
    new_database,
    open_database,
    unwritten,
    version_of,
)
from plumbago.drawing.storage.restoring import restore, restore_version_1
from plumbago.drawing.storage.rows import lamp_from, sheet_from, sheet_row
from plumbago.drawing.storage.schema import SCHEMA
from plumbago.drawing.storage.scribe import catch_up
from plumbago.drawing.storage.store import Store
from plumbago.errors import PlumbagoError, warn
from plumbago.formats.files import replacing
from plumbago.profiling import span

__all__ = ["SUFFIX", "can_write", "open_document", "save_document", "start_document"]

TILES_SAVED_AT_ONCE = 1024


def _read(database: sqlite3.Connection, path: Path, backend: str, writable: bool) -> Easel:
    row = database.execute("SELECT settings, swatch FROM sheet").fetchone()
    paper, settings, losses = sheet_from(row, version_of(database))
    easel = Easel(paper, settings["size_mm"], paper.dpi, settings["seed"], backend, settings["model"])
    ground, is_small = easel.sheet.ground, path.stat().st_size <= SMALL_BYTES
    if version_of(database) == 1:
        with closing(database):
            easel.lamp = lamp_from(settings["lamp"])
            restore_version_1(database, easel)
        if easel.model == "classic":  # its tiles only show a state that is kept elsewhere
            easel.start_over(ground.backend)
        return easel
    is_held = writable or not is_small
    database = database if is_held else in_memory(database)
    store = Store(database, path, ground.rows * ground.columns)
    if is_held:
        store.hold(database, path)
    if losses := losses + restore(database, store, easel, thoroughly=is_small):
        store.damage = str(damaged(path, "; ".join(losses)))
        warn(store.damage)
    easel.surviving(lambda: easel.start_over(easel.sheet.backend))
    return easel


def can_write(path: Path) -> bool:
    """SQLite needs the folder too, for its journal."""
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def open_document(path: Path, backend: str, writable: bool = False) -> Easel:
    """If `writable`, the file is kept from everyone else, and `easel.shelf.store` can be written to.

    A file of an older format has no store.
    """
    with span("open document"):
        database = open_database(path, writable)
        try:
            easel = _read(database, path, backend, writable)
        except BaseException as error:
            database.close()
            if isinstance(error, PlumbagoError):
                cause = str(error).removeprefix(f"{path.absolute()}: ").removeprefix(f"{path}: ")
                raise PlumbagoError(f"{path}: {cause}") from None
            if isinstance(error, (sqlite3.Error, *DAMAGE)):
                raise damaged(path, error) from None
            raise
    return easel


def _write(easel: Easel, pending: Path, path: Path, progress: Progress | None, with_tiles: bool) -> Store:
    ground = easel.sheet.ground
    try:
        with closing(new_database(pending)) as database:
            database.executescript(SCHEMA)
            database.execute("INSERT INTO sheet VALUES (?, ?)", sheet_row(ground, easel.model))
            store = Store(database, path, ground.rows * ground.columns)
            owed = total = catch_up(easel, store, 0)
            while with_tiles and owed:
                owed = catch_up(easel, store, TILES_SAVED_AT_ONCE, hurry=True)
                if progress:
                    progress(1 - owed / total)
            if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("what was written does not read back")
    except sqlite3.Error as error:
        raise unwritten(path, error) from None
    return store


def start_document(easel: Easel, path: Path) -> Store:
    """A new file, kept for writing, that has the history and owes every tile."""
    with replacing(path) as pending:
        store = _write(easel, pending, path, None, with_tiles=False)
    store.hold(open_database(path, writable=True), path)
    return store


def save_document(easel: Easel, path: Path, progress: Progress | None = None, keep_writing: bool = False) -> None:
    """Write it whole. With `keep_writing`, the new file becomes the easel's, as from `open_document(writable=True)`."""
    check_name(path)
    old = easel.shelf.store
    own = old if old and old.holds(path) else None
    with span("save document"), ExitStack() as after:
        try:
            with replacing(path) as pending:
                with ExitStack() as before:
                    if not own:
                        before.enter_context(keeping_writers_from(path))
                    store = _write(easel, pending, path, progress, with_tiles=True)
                if own:  # Windows replaces no open file
                    after.enter_context(own.lock)
                    own.close()
                with suppress(OSError):  # one left by a crash would be played into the new file
                    journal_of(path).unlink()
        except BaseException:
            if own and not own.holds(path):
                own.hold(open_database(path, keep_writing), path)
            raise
        if own or keep_writing:
            store.hold(open_database(path, keep_writing), path)
            easel.shelf.store = store
            if old:
                old.close()
