"""Documents that lie, with checksums that agree."""

import json
import sqlite3
from contextlib import closing

import numpy as np

import plumbago as pb
from plumbago.drawing.packing import checksum
from plumbago.drawing.storage.rows import packed_json, unpacked_json
from support.marks import layered, line, live

PAPER = np.random.default_rng(0).normal(size=(48, 48))


def small_document(folder):
    """With layers, an underlay, a recipe, wear and an undone stroke."""
    drawing = layered(folder, paper=PAPER, dpi=75)
    for used in (pb.tool("charcoal", wears=True),) * 2:
        live(drawing, line(2, 3, 30, 9), used)
    drawing.undo()
    drawing.save(path := folder / "whole.plumbago")
    return path


def alter(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement, values).fetchall()


def facts_in(path):
    """All its JSON: the sheet's, the state's and each step's."""
    ((settings, state),) = alter(path, "SELECT settings, facts FROM sheet, state")
    steps = [json.loads(facts) for (facts,) in alter(path, "SELECT facts FROM steps ORDER BY place")]
    return {"sheet": unpacked_json(settings), "state": unpacked_json(state)} | dict(enumerate(steps))


def put_facts(path, part, facts, samples=None):
    if part in ("sheet", "state"):
        return alter(path, f"UPDATE {part} SET {'settings' if part == 'sheet' else 'facts'} = ?", packed_json(facts))
    text, samples = json.dumps(facts), samples or alter(path, "SELECT samples FROM steps WHERE place = ?", part)[0][0]
    alter(path, "REPLACE INTO steps VALUES (?, ?, ?, ?)", part, text, samples, checksum(part, text.encode(), samples))


def used_in_every_way(path):
    """Its picture, after all has been undone and redone, and more drawn; and it saves again."""
    drawing = pb.Drawing.open(path, "cpu")
    drawing._easel.timeline.patches.clear()
    while drawing.undo():
        pass
    while drawing.redo():
        pass
    drawing.draw(line(1, 1, 9, 9), pb.tool("charcoal", wears=True))
    drawing.save(path.with_stem("again"))
    return drawing.image()
