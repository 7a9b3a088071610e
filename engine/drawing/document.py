"""The .plumbago document: one SQLite file with the paper, the strokes and the tiles. docs/formats.md describes it."""

import json
import sqlite3
import zlib
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from plumbago.drawing.easel import Easel
from plumbago.drawing.lighting import Lamp
from plumbago.errors import PlumbagoError
from plumbago.formats.files import replacing, unreadable
from plumbago.formats.stroke import COLUMNS, stroke_of
from plumbago.kernels.interface import PLANES, TILE, Array
from plumbago.media.tools import tool
from plumbago.paper.paper import Paper

SUFFIX = ".plumbago"
VERSION = 1
APPLICATION_ID = int.from_bytes(b"Plmb")
_SQLITE_MARK = b"SQLite format 3\0"
_PAPER_FACTS = ("name", "dpi", "grammage_gsm", "tint", "tooth", "relief_um", "mottle")
_SCHEMA = f"""
PRAGMA journal_mode = OFF;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE sheet (settings BLOB NOT NULL, swatch BLOB NOT NULL);
CREATE TABLE strokes (number INTEGER PRIMARY KEY, tool TEXT NOT NULL, samples BLOB NOT NULL);
CREATE TABLE tiles (number INTEGER PRIMARY KEY, planes BLOB NOT NULL);
"""


def _packed(array: Array) -> bytes:
    """Deflated, with like bytes of all elements together, since those resemble each other."""
    return zlib.compress(np.ascontiguousarray(array).view(np.uint8).reshape(-1, array.itemsize).T.tobytes(), 1)


def _unpacked(blob: bytes, dtype: str, shape: tuple[int, ...]) -> Array:
    planes = np.frombuffer(zlib.decompress(blob), np.uint8).reshape(np.dtype(dtype).itemsize, -1)
    return planes.T.copy().view(dtype).reshape(shape)


def check_name(path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise PlumbagoError(f"{path}: a drawing's name must end in {SUFFIX}")


def save_document(easel: Easel, path: Path) -> None:
    check_name(path)
    sheet, paper = easel.sheet, easel.sheet.paper
    settings = {"size_mm": sheet.size_mm, "seed": sheet.seed, "model": easel.model, "lamp": asdict(easel.lamp)}
    settings |= {"paper": {fact: getattr(paper, fact) for fact in _PAPER_FACTS}}
    settings |= {"swatch_shape": paper.swatch.shape, "lattice": paper.lattice.tolist()}
    strokes = ((n, json.dumps(asdict(used)), _packed(stroke.samples)) for n, (stroke, used) in enumerate(easel.history))
    tiles = (
        (int(number), _packed(sheet.backend.to_host(sheet.pool.tile(sheet.slots.flat[number]))))
        for number in sheet.touched()
    )
    try:
        with replacing(path) as pending, closing(sqlite3.connect(pending)) as database:
            database.executescript(_SCHEMA)
            database.execute(
                "INSERT INTO sheet VALUES (?, ?)", (zlib.compress(json.dumps(settings).encode()), _packed(paper.swatch))
            )
            database.executemany("INSERT INTO strokes VALUES (?, ?, ?)", strokes)
            database.executemany("INSERT INTO tiles VALUES (?, ?)", tiles)
            database.commit()
            if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("what was written does not read back")
    except sqlite3.Error as error:
        raise PlumbagoError(f"{path}: cannot be written: {error}") from None


def _restore(database: sqlite3.Connection, backend: str) -> Easel:
    packed_settings, packed_swatch = database.execute("SELECT settings, swatch FROM sheet").fetchone()
    settings: dict[str, Any] = json.loads(zlib.decompress(packed_settings))
    swatch = _unpacked(packed_swatch, "<u4", tuple(settings["swatch_shape"]))
    paper = Paper(swatch=swatch, lattice=np.array(settings["lattice"], float).reshape(-1, 4), **settings["paper"])
    easel = Easel(paper, settings["size_mm"], paper.dpi, settings["seed"], backend, settings["model"])
    easel.lamp = Lamp(**settings["lamp"])
    history = [
        (stroke_of(_unpacked(samples, "<f8", (-1, len(COLUMNS)))), tool(**json.loads(used)))
        for used, samples in database.execute("SELECT tool, samples FROM strokes ORDER BY number")
    ]
    if easel.model == "classic":  # its tiles only show a state that is kept elsewhere
        easel.draw(history)
        return easel
    easel.history = history
    for number, planes in database.execute("SELECT number, planes FROM tiles"):
        if number < 0:
            raise IndexError(f"it has a tile {number}")
        easel.sheet.restore(number, _unpacked(planes, "<f4", (PLANES, TILE, TILE)))
    return easel


def open_document(path: Path, backend: str) -> Easel:
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if not header.startswith(_SQLITE_MARK) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise PlumbagoError(f"{path}: is not a Plumbago drawing")
    if (version := int.from_bytes(header[60:64])) > VERSION:
        raise PlumbagoError(
            f"{path}: has format version {version}, and this Plumbago reads up to {VERSION}; upgrade it"
        )
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            return _restore(database, backend)
    except PlumbagoError as error:
        raise PlumbagoError(f"{path}: {error}") from None
    except (sqlite3.Error, zlib.error, LookupError, TypeError, ValueError) as error:
        raise PlumbagoError(f"{path}: is damaged: {error}") from None
