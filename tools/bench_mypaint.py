"""Replay speed beside libmypaint's stock pencil: python tools/run.py python tools/bench_mypaint.py [STROKES...]

Both get the same samples, upright, on A4 at 300 dpi. libmypaint gets its fastest thread count and flush interval, a
surface allocated beforehand, and the cost of ctypes taken off. Plumbago starts each run on a new sheet, so its time
includes quilting the paper and allocating the tiles.
"""

import argparse
import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from peers.mypaint import MyPaint, events_of

import plumbago as pb
from plumbago.bench.work import waves

DPI = 300
PER_MM = DPI / 25.4
WIDTHS_MM = (0.7, 2.0, 8.0)
EVENTS_PER_FLUSH = (4, 64, 1024, 10**9)


def upright(stroke: pb.Stroke) -> pb.Stroke:
    t_s, x_mm, y_mm, pressure = stroke.samples.T[:4]
    return pb.Stroke(x_mm, y_mm, pressure, t_s=t_s)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def compare(peer: MyPaint, strokes: list[pb.Stroke], width_mm: float, runs: int) -> tuple[float, float, str]:
    """The best seconds of Plumbago and of libmypaint, in alternating runs, and the settings that the latter got."""
    events, pencil = [events_of(stroke, PER_MM) for stroke in strokes], pb.tool("2B", width_mm=width_mm)
    peer.set_width(width_mm * PER_MM, events_of(waves(1)[0], PER_MM))

    def peer_seconds(threads: int, flush: int) -> float:
        peer.use_threads(threads)
        peer.clear()
        return seconds(partial(peer.replay, events, flush))

    def own_seconds() -> float:
        return seconds(partial(pb.Drawing(size="A4", dpi=DPI, backend="cpu").draw, strokes, pencil))

    settings = [(threads, flush) for threads in sorted({1, os.cpu_count() or 1}) for flush in EVENTS_PER_FLUSH]
    threads, flush = min(settings, key=lambda setting: min(peer_seconds(*setting) for _ in range(min(runs, 2))))
    own_seconds()
    own_s, peer_s = np.min([(own_seconds(), peer_seconds(threads, flush)) for _ in range(runs)], axis=0)
    ctypes_s = min(seconds(partial(peer.replay, events, flush, idle=True)) for _ in range(runs))
    flushing = "one flush" if flush == EVENTS_PER_FLUSH[-1] else f"a flush per {flush} samples"
    return own_s, peer_s - ctypes_s, f"{threads} threads, {flushing}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="stroke files that fit A4; by default, built-in waves")
    parser.add_argument("--runs", type=int, default=7)
    arguments = parser.parse_args()
    try:
        drawings = {path.name: list(map(upright, pb.read_strokes(path))) for path in arguments.files}
        peer = MyPaint(round(210 * PER_MM), round(297 * PER_MM))
    except pb.PlumbagoError as error:
        parser.error(str(error))
    except OSError as error:
        parser.error(f"{error}; install libmypaint-1.5-1 and mypaint-brushes")
    print("| Drawing | Width, mm | Plumbago, ms | libmypaint, ms | Ratio | libmypaint's best settings |")
    print("|---|---|---|---|---|---|")
    for name, strokes in (drawings or {"waves": waves()}).items():
        for width_mm in WIDTHS_MM:
            own_s, peer_s, settings = compare(peer, strokes, width_mm, arguments.runs)
            times = f"{own_s * 1000:.1f} | {peer_s * 1000:.1f} | {peer_s / own_s:.1f}"
            print(f"| {name} | {width_mm:g} | {times} | {settings} |", flush=True)


if __name__ == "__main__":
    main()
