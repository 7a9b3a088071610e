"""The tables of CUDA kernels in docs/performance.md. They are counts, so they need no GPU.

PLUMBAGO_EXTRAS=nvrtc python tools/run.py python tests/cuda_figures.py
"""

from collections import Counter
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

import plumbago as pb
from plumbago.bench.examples import own_example
from plumbago.bench.work import waves
from plumbago.drawing.easel import Easel
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.picture import picture_of
from plumbago.kernels.interface import TILE
from support import cuda_resources, fake_cupy
from support.device_arrays import traffic

SAMPLES_PER_FRAME = 4
COUNTS = ("launches", "array calls", "uploads", "downloads", "waits")


class Counted(NamedTuple):
    unit: str
    units: int
    totals: Counter
    kernels: Counter


class Ledger:
    def __init__(self, launches):
        self.works, self._launches = {}, launches

    @contextmanager
    def counting(self, work, unit, units):
        """`units` says afterwards how many frames or tiles that was."""
        traffic.clear()
        self._launches.clear()
        yield
        self.works[work] = Counted(unit, units(), +traffic, Counter(self._launches))


def _drawn_live(ledger, easel, name, where, stroke):
    """As the window does: a frame's samples, and then the marks of the tiles that changed. Returns it, still down."""
    live, sheet = LiveStroke(easel, pb.tool(name)), easel.sheet
    frames = np.split(stroke.samples, range(SAMPLES_PER_FRAME, len(stroke), SAMPLES_PER_FRAME))
    sheet.take_changed()
    with ledger.counting(f"Live `{name}` {where}", "frame", lambda: len(frames)):
        for samples in frames:
            live.extend(samples)
            sheet.tile_marks(sheet.take_changed(), 0)
    return live


def count_drawing(ledger, size="A4", strokes=None):
    strokes, easel = strokes or waves(), Easel(size=size, backend="cuda")
    _drawn_live(ledger, easel, "2B", "on new paper", strokes[0]).lift()
    live = _drawn_live(ledger, easel, "2B", "over marks", strokes[0])
    under = len(live.tiles)
    with ledger.counting("Lifting that pen", "tile", lambda: under):
        live.lift()
    with ledger.counting("Undoing that stroke", "tile", lambda: under):
        easel.undo()
    for name in ("stump", "felt-pen"):
        _drawn_live(ledger, easel, name, "over marks", strokes[0]).lift()

    sheet = (easel := Easel(size=size, backend="cuda")).sheet
    for work in ("Replay on new paper", "Replay over marks"):
        with ledger.counting(work, "tile", lambda: sheet.pool.count):
            easel.draw(pb.tool("2B", width_mm=2).paired_with(strokes))
    with ledger.counting("Export", "tile", lambda: sheet.ground.rows * sheet.ground.columns):
        picture_of(sheet, easel.lamp)


def count_textures(ledger, side=1024):
    example = own_example().grey
    for method, given in (("quilt", example), ("cascade", None), ("heeger-bergen", example[:128, :128])):
        with ledger.counting(f"`{method}`", "tile", lambda: (side // TILE) ** 2):
            pb.synthesize(method, size=(side, side), example=given, backend="cuda")


def _table(head, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (head, ["---"] * len(head), *rows))


def kernel_table():
    rows = []
    for name in cuda_resources.KERNELS:
        found = [cuda_resources.resources_of(name, architecture) for architecture in cuda_resources.LIMITS]
        cells = (f"{each.registers}, {each.occupancy:.0%}" for each in found)
        rows.append([f"`{name}`", found[0].threads, max(each.shared_bytes for each in found), *cells])
    return _table(["Kernel", "Threads", "Shared bytes", *(f"sm_{each}" for each in cuda_resources.LIMITS)], rows)


def traffic_table():
    with fake_cupy.array_gpu(launches := []):
        count_drawing(ledger := Ledger(launches))
        count_textures(ledger)
    rows = []
    for work, (unit, units, totals, kernels) in ledger.works.items():
        launched = ", ".join(f"{count} `{name}`" for name, count in sorted(kernels.items())) or 0
        moved = (f"{totals[way] / units / 1024:.1f}" for way in ("bytes up", "bytes down"))
        rows.append([work, f"{units} {unit}s", launched, *(totals[name] for name in COUNTS[1:]), *moved])
    return _table(["Work", "Of", *map(str.capitalize, COUNTS), "KiB up, each", "KiB down, each"], rows)


if __name__ == "__main__":
    print(kernel_table(), traffic_table(), sep="\n\n")
