"""Brings a document up to date with its drawing, one transaction at a time."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from plumbago.drawing.easel import Easel
from plumbago.drawing.history import Arranged, Patch, Step
from plumbago.drawing.marks import MARK_BYTES, marks_of
from plumbago.drawing.packing import sealed
from plumbago.drawing.planes import texels_unlike
from plumbago.drawing.storage.rows import packed_json, step_row
from plumbago.drawing.storage.shelf import GLIMPSE_LEVEL
from plumbago.drawing.storage.store import OWED, STORED, UNMARKED, Statements, Store, tile_keys
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import in_parallel
from plumbago.profiling import span

TILES_AT_ONCE = 192
"""Few enough that copying them hardly holds up drawing, and writing them hardly holds up the next stroke."""


@dataclass
class _Snapshot:
    state: dict[str, Any]
    first: int  # the place of the first step that the document lacks
    steps: list[Step]
    patches: dict[int, Patch]
    maps: dict[int, Array]
    tiles: list[tuple[int, Array, Array, Array]]  # a layer, and some tiles with their editions and planes


def _snapshot(easel: Easel, store: Store, room: int) -> _Snapshot:
    timeline = easel.timeline
    first = min(len(timeline.steps), len(store.steps))
    while first and timeline.steps[first - 1] is not store.steps[first - 1]:
        first -= 1
    state = {"steps": len(timeline.steps), "done": timeline.done, "layer": easel.layer, "lamp": asdict(easel.lamp)}
    state |= {"sharpened": sorted(easel.points.sharpened)} if easel.points.sharpened else {}
    snapshot = _Snapshot(state, first, timeline.steps[first:], dict(timeline.patches), {}, [])
    for key, layer in easel.sheet.layers.items() if easel.model == "swept" else ():
        behind = np.flatnonzero(layer.editions != store.editions_of(key))
        taken, room = behind[:room], max(room - len(behind), 0)
        snapshot.maps[key] = np.where(layer.editions > 0, np.uint8(STORED), np.uint8(UNMARKED))
        snapshot.maps[key][behind[len(taken) :]] = OWED
        if len(taken):
            snapshot.tiles.append((key, taken, layer.editions[taken], layer.read_settled(taken)))
    return snapshot


def _pictures_in(steps: list[Step]) -> dict[str, bytes]:
    underlays = [step.arrangement.underlay for step in steps if isinstance(step, Arranged)]
    return {one.backdrop.digest: one.backdrop.png for one in underlays if one}


def _tile_statements(layer: int, tiles: Array, planes: Array, grain: int) -> Statements:
    keys, rows = tile_keys(layer, tiles), dict[int, tuple[Any, ...]]()
    glimpses = dict[int, tuple[Any, ...]]()

    def pack(first: int, end: int) -> None:
        for index, marks in enumerate(marks_of(planes[first:end], GLIMPSE_LEVEL), first):
            rows[index] = keys[index], sealed(texels_unlike(planes[index]), keys[index])
            glimpses[index] = (
                keys[index],
                (marks if marks[..., MARK_BYTES:].any() else marks[..., :MARK_BYTES]).tobytes(),
            )

    in_parallel(pack, len(keys), grain=grain)
    return [
        ("REPLACE INTO tiles VALUES (?, ?)", [rows[index] for index in range(len(keys))]),
        ("REPLACE INTO glimpses VALUES (?, ?)", [glimpses[index] for index in range(len(keys))]),
    ]


def catch_up(easel: Easel, store: Store, room: int = TILES_AT_ONCE, hurry: bool = False) -> int:
    """Write every step that it lacks, and up to `room` tiles with all patches. Returns how many are still owed.

    With `hurry` it takes all threads.
    """
    store.check_in_place()
    now = easel.exclusively(partial(_snapshot, easel, store, room))
    pictures, unused = _pictures_in(now.steps), set[str]()
    if replaced := _pictures_in(store.steps[now.first :]).keys() - pictures.keys():
        unused = replaced - _pictures_in(store.steps[: now.first]).keys()
    maps = {key: kinds for key, kinds in now.maps.items() if not np.array_equal(kinds, store.maps.get(key, ()))}
    kept = {place: patch for place, patch in store.patches.items() if now.patches.get(place) is patch}
    patches = {place: patch for place, patch in now.patches.items() if room and place not in kept}
    dropped = store.patches.keys() - kept.keys()
    if now.state != store.state or now.steps or now.tiles or maps or patches or dropped:
        with span("write document", steps=len(now.steps)):
            statements: Statements = [
                ("DELETE FROM pictures WHERE digest = ?", [(digest,) for digest in unused]),
                ("DELETE FROM state", [()]),
                ("INSERT INTO state VALUES (?)", [(packed_json(now.state),)]),
                ("DELETE FROM steps WHERE place >= ?", [(now.first,)]),
                (
                    "INSERT INTO steps VALUES (?, ?, ?, ?)",
                    [step_row(*step) for step in enumerate(now.steps, now.first)],
                ),
                ("DELETE FROM patches WHERE place = ?", [(place,) for place in dropped]),
                ("REPLACE INTO patches VALUES (?, ?)", [(place, patch.packed()) for place, patch in patches.items()]),
                (
                    "REPLACE INTO pictures VALUES (?, ?)",
                    [row for row in pictures.items() if row[0] not in store.pictures],
                ),
                (
                    "REPLACE INTO layers VALUES (?, ?)",
                    [(key, sealed(kinds.tobytes())) for key, kinds in maps.items()],
                ),
            ]
            for layer, tiles, _, planes in now.tiles:
                statements += _tile_statements(layer, tiles, planes, grain=16 if hurry else len(tiles))
            store.commit(statements)
    store.state, store.steps[now.first :], store.patches, store.maps = now.state, now.steps, kept | patches, now.maps
    store.pictures = store.pictures - unused | pictures.keys()
    for layer, tiles, editions, _ in now.tiles:
        store.editions_of(layer)[tiles] = editions
    owed_tiles = sum(int(np.count_nonzero(kinds == OWED)) for kinds in now.maps.values())
    return owed_tiles + len(now.patches) - len(store.patches)
