"""Opens and saves the .plumbago document: one SQLite file with the paper, the history and the tiles."""

import json
import os
import sqlite3
import warnings
import zlib
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import numpy as np

from plumbago.drawing.database import (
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
from plumbago.drawing.easel import Easel, Progress
from plumbago.drawing.history import Patch, steps_for
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.packing import DAMAGE, is_intact, unpacked
from plumbago.drawing.rows import sheet_from, sheet_row, steps_from, unpacked_json
from plumbago.drawing.scribe import catch_up
from plumbago.drawing.store import SCHEMA, STORED, UNMARKED, Store, tile_keys
from plumbago.drawing.underlay import Backdrop
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.files import replacing
from plumbago.formats.stroke import COLUMNS, stroke_of
from plumbago.kernels.interface import LEAD, PLANES, TILE
from plumbago.media.tools import tool
from plumbago.profiling import span

__all__ = ["SUFFIX", "can_write", "open_document", "save_document"]

TILES_SAVED_AT_ONCE = 1024


def _restore_version_1(database: sqlite3.Connection, easel: Easel) -> None:
    """It had one layer, no undone strokes, and whole tiles."""
    marks = [
        (stroke_of(unpacked(samples, "<f8", (-1, len(COLUMNS)), zlib.decompress)), tool(**json.loads(used)))
        for used, samples in database.execute("SELECT tool, samples FROM strokes ORDER BY number")
    ]
    easel.timeline.add(steps_for(marks, easel.layer, 0))
    layer, rows = easel.sheet.tiles(easel.layer), database.execute("SELECT number, planes FROM tiles")
    while some := rows.fetchmany(TILES_SAVED_AT_ONCE):
        tiles = np.array([number for number, _ in some])
        if tiles.min() < 0:
            raise IndexError(f"it has a tile {tiles.min()}")
        layer.write(
            tiles,
            np.array([unpacked(planes, "<f4", (PLANES, TILE, TILE), zlib.decompress)[LEAD:] for _, planes in some]),
        )
        layer.count_change(tiles)


def _restore(database: sqlite3.Connection, store: Store, easel: Easel) -> None:
    store.state = state = unpacked_json(database.execute("SELECT facts FROM state").fetchone()[0])
    pictures = (Backdrop(png) for (png,) in database.execute("SELECT png FROM pictures"))
    backdrops = {backdrop.digest: backdrop for backdrop in pictures}
    store.steps = steps_from(database.execute("SELECT * FROM steps ORDER BY place").fetchall(), backdrops)
    if not 0 <= state["done"] <= state["steps"] == len(store.steps):
        raise ValueError(f"it has {len(store.steps)} of its {state['steps']} steps")
    patches = database.execute("SELECT place, CAST(texels AS BLOB) FROM patches")
    store.patches, store.pictures = {place: Patch(texels) for place, texels in patches}, set(backdrops)
    easel.timeline.add(store.steps)
    easel.timeline.done, easel.timeline.patches = state["done"], dict(store.patches)
    easel.lamp, easel.layer, easel.shelf.store = Lamp(**state["lamp"]), state["layer"], store
    for key, blob in database.execute("SELECT key, tiles FROM layers").fetchall():
        editions = easel.sheet.tiles(key).editions
        store.maps[key] = kinds = unpacked(blob, "u1", editions.shape)
        editions[:], store.editions_of(key)[:] = kinds != UNMARKED, kinds == STORED
    if easel.model == "swept" and {step.layer for step in easel.timeline.drawn()} - store.maps.keys():
        raise ValueError("a layer is missing")


def _look_for_damage(database: sqlite3.Connection, store: Store) -> None:
    is_sound = False
    with suppress(sqlite3.Error, *DAMAGE):
        sound = {key for key, texels in database.execute("SELECT key, texels FROM tiles") if is_intact(texels, key)}
        wanted = (tile_keys(layer, np.flatnonzero(kinds == STORED)) for layer, kinds in store.maps.items())
        is_sound = all(map(sound.issuperset, wanted)) and database.execute("PRAGMA quick_check").fetchone() == ("ok",)
    if not is_sound:
        store.damage = str(damaged(store.path, "parts of it do not read back"))
        warnings.warn(f"{store.damage}; any marks there are drawn again from the strokes", PlumbagoWarning, 1)


def _read(database: sqlite3.Connection, path: Path, backend: str, writable: bool) -> Easel:
    paper, settings = sheet_from(
        database.execute("SELECT settings, swatch FROM sheet").fetchone(), version_of(database)
    )
    easel = Easel(paper, settings["size_mm"], paper.dpi, settings["seed"], backend, settings["model"])
    ground, is_small = easel.sheet.ground, path.stat().st_size <= SMALL_BYTES
    if version_of(database) == 1:
        with closing(database):
            easel.lamp = Lamp(**settings["lamp"])
            _restore_version_1(database, easel)
        if easel.model == "classic":  # its tiles only show a state that is kept elsewhere
            easel.start_over(ground.backend)
        return easel
    is_held = writable or not is_small
    database = database if is_held else in_memory(database)
    store = Store(database, path, ground.rows * ground.columns)
    if is_held:
        store.hold(database, path)
    _restore(database, store, easel)
    if is_small:
        _look_for_damage(database, store)
    easel.surviving(lambda: easel.start_over(easel.sheet.backend))
    return easel


def can_write(path: Path) -> bool:
    """SQLite needs the folder too, for its journal."""
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def open_document(path: Path, backend: str, writable: bool = False) -> Easel:
    """If `writable`, the file is kept from everyone else, and `easel.shelf.store` can be written to.

    An older format is then rewritten in the present one.
    """
    with span("open document"):
        database = open_database(path, writable)
        try:
            easel = _read(database, path, backend, writable)
        except BaseException as error:
            database.close()
            if isinstance(error, PlumbagoError):
                raise PlumbagoError(f"{path}: {error}") from None
            if isinstance(error, (sqlite3.Error, *DAMAGE)):
                raise damaged(path, error) from None
            raise
    if writable and not easel.shelf.store:
        save_document(easel, path, keep_writing=True)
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


def save_document(
    easel: Easel, path: Path, progress: Progress | None = None, keep_writing: bool = False, with_tiles: bool = True
) -> None:
    """Write it whole. With `keep_writing`, the new file becomes the easel's, as from `open_document(writable=True)`.

    Tiles may be left for `catch_up` only if the easel has no document yet.
    """
    check_name(path)
    old = easel.shelf.store
    own = old if old and old.holds(path) else None
    with span("save document"), ExitStack() as after:
        try:
            with replacing(path) as pending:
                with ExitStack() as before:
                    if not own:
                        before.enter_context(keeping_writers_from(path))
                    store = _write(easel, pending, path, progress, with_tiles)
                if own:  # Windows replaces no open file
                    after.enter_context(own.lock)
                    own.close()
                with suppress(FileNotFoundError):  # one left by a crash would be played into the new file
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
