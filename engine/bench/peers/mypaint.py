"""From samples to deposited tiles on A4 at 300 dpi, beside libmypaint's stock pencil at the same width.

libmypaint gets its fastest thread count and flush interval, a surface allocated beforehand, and the cost of ctypes
taken off. Plumbago starts each run on a new sheet, so its time includes quilting the paper and allocating the tiles.
It is also timed with those made beforehand, as the peer's are, by drawing the strokes again.
"""

from functools import partial
from importlib.resources import as_file, files
from typing import Any

from plumbago.bench.examples import A4_MM, Sketch, sketch_in
from plumbago.bench.peers import row_of
from plumbago.bench.peers.libmypaint import MyPaint, events_of
from plumbago.bench.work import Rows, best_in_turns, milliseconds, waves
from plumbago.drawing.drawing import Drawing
from plumbago.errors import PlumbagoError
from plumbago.kernels.jit import thread_count
from plumbago.media.tools import tool
from plumbago.units import texels_per_mm

TIME = "ms"
DPI, RUNS = 300, 7
PER_MM = texels_per_mm(DPI)
WIDTHS_MM = (0.7, 2.0, 8.0)
EVENTS_PER_FLUSH = (4, 64, 1024, 10**9)


def _row(peer: MyPaint, sketch: Sketch, width_mm: float, backend: str) -> dict[str, Any]:
    events, pencil = [events_of(stroke, PER_MM) for stroke in sketch.strokes], tool("2B", width_mm=width_mm)
    peer.set_width(width_mm * PER_MM, events_of(waves(1)[0], PER_MM))

    def peer_ms(threads: int, flush: int) -> float:
        peer.use_threads(threads)
        peer.clear()
        return milliseconds(partial(peer.replay, events, flush))

    def own_ms() -> tuple[float, float]:
        draw = partial(Drawing(size="A4", dpi=DPI, backend=backend).draw, sketch.strokes, pencil)
        return milliseconds(draw), milliseconds(draw)

    settings = [(threads, flush) for threads in sorted({1, thread_count()}) for flush in EVENTS_PER_FLUSH]
    threads, flush = min(settings, key=lambda setting: min(peer_ms(*setting) for _ in range(min(RUNS, 2))))
    own_ms()
    ours, again, theirs = zip(*((*own_ms(), peer_ms(threads, flush)) for _ in range(RUNS)), strict=True)
    (ctypes_ms,) = best_in_turns([partial(peer.replay, events, flush, idle=True)], RUNS)
    flushing = "one flush" if flush == EVENTS_PER_FLUSH[-1] else f"a flush per {flush} samples"
    work = f"{sketch.name}, {width_mm:g} mm"
    row = row_of(work, min(ours), min(theirs) - ctypes_ms, f"{threads} threads, {flushing}")
    return row | {"allocated_ms": min(again), "times_peer_allocated": row["peer_ms"] / min(again)}


def _own_sketches() -> list[Sketch]:
    with as_file(files("plumbago.scenes") / "architect.csv") as path:
        return [Sketch("waves", waves()), sketch_in(path)]


def measure(backend: str, sketch: Sketch | None = None) -> Rows:
    try:
        peer = MyPaint(*(round(side_mm * PER_MM) for side_mm in A4_MM))
    except OSError as error:
        raise PlumbagoError(f"{error}; on Debian or Ubuntu, apt install libmypaint-1.5-1 mypaint-brushes") from None
    sketches = [sketch] if sketch else _own_sketches()
    return [_row(peer, each, width_mm, backend) for each in sketches for width_mm in WIDTHS_MM]
