"""Reads a document's tables into an easel. What is damaged is made good from the rest, where it can be."""

import gc
import itertools
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from plumbago.drawing.arrangement import checked_layer_key
from plumbago.drawing.easel import Easel
from plumbago.drawing.history import Patch, steps_for, unpacked_stroke
from plumbago.drawing.packing import DAMAGE, inflated, is_intact, unpacked
from plumbago.drawing.storage.rows import lamp_from, named_tool, steps_from, unpacked_json
from plumbago.drawing.storage.schema import rows_of
from plumbago.drawing.storage.store import REDRAWN, STORED, UNMARKED, Store, tile_keys
from plumbago.drawing.sweeping import tiles_under
from plumbago.drawing.tiles import TILES_AT_ONCE
from plumbago.drawing.underlay import Backdrop
from plumbago.kernels.interface import LEAD, PLANES, TILE


def restore_version_1(database: sqlite3.Connection, easel: Easel) -> None:
    """It had one layer, no undone strokes, and whole tiles."""
    marks = [
        (unpacked_stroke(samples, inflated), named_tool(**json.loads(used)))
        for used, samples in rows_of(database, "SELECT tool, samples FROM strokes ORDER BY number")
    ]
    easel.timeline.add(steps_for(marks, easel.layer, 0))
    layer, rows = easel.sheet.tiles(easel.layer), rows_of(database, "SELECT number, planes FROM tiles")
    while some := list(itertools.islice(rows, TILES_AT_ONCE)):
        tiles = np.array([number for number, _ in some])
        if tiles.min() < 0:
            raise IndexError(f"it has a tile {tiles.min()}")
        planes = [unpacked(blob, "<f4", (PLANES, TILE, TILE), inflated)[LEAD:] for _, blob in some]
        layer.write(tiles, np.array(planes))
        layer.count_change(tiles)


@contextmanager
def _uncollected() -> Iterator[None]:
    """Making many objects would set off a search of all memory for garbage, which takes as long as the opening."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _restore_history(database: sqlite3.Connection, store: Store, easel: Easel) -> list[str]:
    store.state = state = unpacked_json(database.execute("SELECT facts FROM state").fetchone()[0])
    name = str(store.path)
    pictures = {
        digest: Backdrop(png, name)
        for digest, png in rows_of(database, "SELECT digest, CAST(png AS BLOB) FROM pictures")
    }
    backdrops = {digest: one for digest, one in pictures.items() if one.digest == digest and one.is_plausible}
    rows = list(rows_of(database, "SELECT place, CAST(facts AS BLOB), samples, checksum FROM steps ORDER BY place"))
    with _uncollected():
        steps, losses = steps_from(rows, backdrops, name)
    store.steps, store.pictures = list(steps.values()), set(backdrops)
    if missing := state["steps"] - len(steps):
        losses.append(f"{missing} of its {state['steps']} steps can no longer be undone or redrawn")
    else:
        patches = rows_of(database, "SELECT place, CAST(texels AS BLOB) FROM patches")
        store.patches = {place: Patch(texels) for place, texels in patches}
    easel.timeline.add(store.steps)
    easel.timeline.done, easel.timeline.patches = sum(place < state["done"] for place in steps), dict(store.patches)
    easel.lamp, easel.layer = lamp_from(state["lamp"]), checked_layer_key(state["layer"])
    easel.points.sharpened = set(map(str, state.get("sharpened", ())))
    return losses


def _restore_layers(database: sqlite3.Connection, store: Store, easel: Easel) -> list[str]:
    sheet = easel.sheet
    for key, blob in rows_of(database, "SELECT key, tiles FROM layers"):
        with suppress(*DAMAGE):
            checked_layer_key(key)
            store.maps[key] = kinds = unpacked(blob, "u1", (sheet.ground.rows * sheet.ground.columns,))
            sheet.tiles(key).editions[:], store.editions_of(key)[:] = kinds != UNMARKED, kinds == STORED
    unmapped = [step for step in easel.timeline.drawn() if step.layer not in store.maps and easel.model == "swept"]
    for step in unmapped:
        sheet.tiles(step.layer).editions[tiles_under(sheet.ground, step)] = 1
    return [REDRAWN] * bool(unmapped)


def _is_sound(database: sqlite3.Connection, store: Store) -> bool:
    with suppress(sqlite3.Error, *DAMAGE):
        rows = rows_of(database, "SELECT key, texels FROM tiles")
        sound = {key for key, texels in rows if is_intact(texels, key)}
        wanted = (tile_keys(layer, np.flatnonzero(kinds == STORED)) for layer, kinds in store.maps.items())
        return all(map(sound.issuperset, wanted)) and database.execute("PRAGMA quick_check").fetchone() == ("ok",)
    return False


def restore(database: sqlite3.Connection, store: Store, easel: Easel, thoroughly: bool) -> list[str]:
    """Returns what has come of any damage. Only if `thoroughly` are the tiles looked at."""
    losses = _restore_history(database, store, easel) + _restore_layers(database, store, easel)
    if thoroughly and not losses and not _is_sound(database, store):
        losses.append(REDRAWN)
    easel.shelf.store = store
    return losses
