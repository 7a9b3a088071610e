"""An open document: its connection, and a record of what it holds. Any thread may use it."""

import os
import sqlite3
import threading
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.history import Patch, Step
from plumbago.drawing.marks import COLOURED_BYTES, MARK_BYTES, joined
from plumbago.drawing.packing import DAMAGE, unsealed
from plumbago.drawing.planes import OF_LEAD, blank, depth_of, lay_texels
from plumbago.drawing.storage.database import VERSION, damaged, unwritten
from plumbago.drawing.storage.shelf import GLIMPSE_LEVEL
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import TILE, Array
from plumbago.kernels.jit import in_parallel

MAX_TILE_BYTES = 2**20
UNMARKED, STORED, OWED = range(3)
"""What the `layers` table says of a tile. One that is owed is drawn again from the strokes when the file is opened."""
REDRAWN = "some marks are drawn again from the strokes"

Statements = list[tuple[str, list[tuple[Any, ...]]]]


def tile_keys(layer: int, tiles: Array) -> list[int]:
    keys: list[int] = (tiles.astype(np.int64) + (layer << 32)).tolist()
    return keys


class Store:
    def __init__(self, database: sqlite3.Connection, path: Path, tile_count: int) -> None:
        self.lock, self.path = threading.RLock(), path
        self._database = database
        self._file: os.stat_result | None = None
        self.damage = ""
        """Once some is found, nothing more is written to it."""
        self.state: dict[str, Any] = {}
        self.steps: list[Step] = []
        self.patches: dict[int, Patch] = {}
        self.pictures: set[str] = set()
        self.maps: dict[int, Array] = {}
        self._editions: dict[int, Array] = defaultdict(lambda: np.zeros(tile_count, np.int32))

    def __del__(self) -> None:
        self.close()

    def hold(self, database: sqlite3.Connection, path: Path) -> None:
        """Go on in a file, which has what this had."""
        self._database, self.path, self._file = database, path.absolute(), path.stat()

    def holds(self, path: Path) -> bool:
        try:
            return self._file is not None and os.path.samestat(self._file, path.stat())
        except (OSError, ValueError):
            return False

    def _is_overwritten(self) -> bool:
        """By a program that ignores locks, as POSIX allows."""
        with self.lock, suppress(OSError):
            if (known := self._file) and os.name == "posix" and os.path.samestat(known, now := self.path.stat()):
                return (known.st_size, known.st_mtime_ns) != (now.st_size, now.st_mtime_ns)
        return False

    def is_in_place(self) -> bool:
        return self.holds(self.path) and not self._is_overwritten()

    def close(self) -> None:
        with self.lock, suppress(sqlite3.Error):
            self._file = None
            self._database.close()

    def editions_of(self, layer: int) -> Array:
        """Which edition of each tile it has."""
        return self._editions[layer]

    def _rows(self, table: str, column: str, keys: list[int]) -> dict[int, bytes]:
        """Those that can be read."""
        if self._is_overwritten():
            return {}
        query = f"SELECT key, {column} FROM {table} WHERE key IN ({','.join(map(str, keys))})"
        try:
            with self.lock:
                return dict(self._database.execute(query))
        except sqlite3.Error:
            halves = (keys[: len(keys) // 2], keys[len(keys) // 2 :]) * (len(keys) > 1)
            return {key: row for half in halves for key, row in self._rows(table, column, half).items()}

    def read_tiles(self, layer: int, tiles: Array) -> tuple[Array, NDArray[np.intp]]:
        """Their planes, and the indices of those that are damaged, which are left blank."""
        keys, depths = tile_keys(layer, tiles), np.zeros(len(tiles), int)
        rows = self._rows("tiles", "texels", keys)

        def unpack(first: int, end: int) -> None:
            for index in range(first, end):
                with suppress(*DAMAGE):
                    rows[keys[index]] = unsealed(rows[keys[index]], keys[index], MAX_TILE_BYTES)
                    depths[index] = depth_of(rows[keys[index]])

        def lay(first: int, end: int) -> None:
            for index in np.flatnonzero(depths[first:end]) + first:
                lay_texels(rows[keys[index]], planes[index])

        in_parallel(unpack, len(keys), grain=32)
        planes = blank(len(keys), depths.max(initial=OF_LEAD.stop))
        in_parallel(lay, len(keys), grain=32)
        if not depths.all():
            self.damage = self.damage or str(damaged(self.path, REDRAWN))
        return planes, np.flatnonzero(depths == 0)

    def read_glimpses(self, layer: int, tiles: Array) -> NDArray[np.uint8] | None:
        keys, side = tile_keys(layer, tiles), TILE >> GLIMPSE_LEVEL
        rows = self._rows("glimpses", "marks", keys)
        try:
            glimpses = [rows[key] for key in keys]
            if (sizes := {len(glimpse) / side**2 for glimpse in glimpses}) == {MARK_BYTES}:
                return np.frombuffer(b"".join(glimpses), np.uint8).reshape(len(keys), side, side, MARK_BYTES)
            marks = [np.frombuffer(glimpse, np.uint8).reshape(1, side, side, -1) for glimpse in glimpses]
            return joined(marks) if sizes <= {MARK_BYTES, COLOURED_BYTES} else None
        except DAMAGE:
            return None

    def check_in_place(self) -> None:
        if self.damage:
            raise PlumbagoError(self.damage)
        if self._file and not self.is_in_place():
            raise PlumbagoError(f"{self.path}: cannot be written: it has been moved, replaced or deleted")

    def commit(self, statements: Statements) -> None:
        """All of them reach the disk, or none."""
        with self.lock:
            try:
                self._database.execute("BEGIN IMMEDIATE")
                self._database.execute(f"PRAGMA user_version = {VERSION}")  # it may have been opened as an older one
                for statement, rows in statements:
                    self._database.executemany(statement, rows)
                self._database.execute("COMMIT")
            except BaseException as error:
                with suppress(sqlite3.Error):
                    self._database.rollback()
                if isinstance(error, sqlite3.Error):
                    raise unwritten(self.path, error) from None
                raise
            finally:
                with suppress(OSError):
                    self._file = self.path.stat() if self.holds(self.path) else self._file
