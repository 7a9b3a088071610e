"""A document's tables. SQLite would run whatever else a file declares, so a file may declare nothing that runs."""

import re
import sqlite3
from collections.abc import Iterator
from operator import length_hint
from typing import Any

SCHEMA = """
CREATE TABLE sheet (settings BLOB NOT NULL, swatch BLOB NOT NULL);
CREATE TABLE state (facts BLOB NOT NULL);
CREATE TABLE steps (place INTEGER PRIMARY KEY, facts TEXT NOT NULL, samples BLOB NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE patches (place INTEGER PRIMARY KEY, texels BLOB NOT NULL);
CREATE TABLE pictures (digest TEXT PRIMARY KEY, png BLOB NOT NULL);
CREATE TABLE layers (key INTEGER PRIMARY KEY, tiles BLOB NOT NULL);
CREATE TABLE tiles (key INTEGER PRIMARY KEY, texels BLOB NOT NULL);
CREATE TABLE glimpses (key INTEGER PRIMARY KEY, marks BLOB NOT NULL);
"""
_OF_VERSION_1 = """
CREATE TABLE strokes (number INTEGER PRIMARY KEY, tool TEXT NOT NULL, samples BLOB NOT NULL);
CREATE TABLE tiles (number INTEGER PRIMARY KEY, planes BLOB NOT NULL);
"""
_OURS = {statement.strip() for statement in (SCHEMA + _OF_VERSION_1).split(";")[:-1]}
_OUR_NAMES = {statement.split()[2] for statement in _OURS}
_PLAIN_TABLE = re.compile(r"CREATE TABLE (\w+) ?\([\w\s,]*\)", re.ASCII)
_LEAST_ROW_BYTES = 4


def stored_bytes(database: sqlite3.Connection) -> int:
    count, size = (database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size"))
    return int(count * size)


def rows_of(database: sqlite3.Connection, query: str) -> Iterator[Any]:
    """Of a scan of one table. Pages that point to the same pages can make a small file give rows without end."""
    room = stored_bytes(database)
    for row in database.execute(query):
        if (room := room - _LEAST_ROW_BYTES - sum(map(length_hint, row))) < 0:
            raise sqlite3.DatabaseError("a table holds more than the file does")
        yield row


def check_schema(database: sqlite3.Connection) -> None:
    """Other programs may add plain tables, which we never read."""
    for (statement,) in rows_of(database, "SELECT CAST(sql AS TEXT) FROM sqlite_master"):
        if statement is None or statement in _OURS:
            continue
        if not (plain := _PLAIN_TABLE.fullmatch(statement)) or plain[1].lower() in _OUR_NAMES:
            raise sqlite3.DatabaseError(f"it declares more than a drawing's plain tables: {statement[:60]!r}")
