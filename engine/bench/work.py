"""Strokes to measure with, a clock, and a gauge of memory."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from plumbago.formats.stroke import Stroke
from plumbago.kernels import checked_cuda

HAND_MM_PER_S, PEN_HZ = 200.0, 240.0

Work = Callable[[], object]
Rows = list[dict[str, Any]]


def waves(count: int = 54) -> list[Stroke]:
    """Lines 5 mm apart across A4. Fine ones share few tiles, which is the worst case for a sparse sheet."""
    x_mm = np.arange(10, 200, HAND_MM_PER_S / PEN_HZ)
    return [Stroke(x_mm, 15 + 5 * row + 3.4 * np.sin(x_mm / 10), 0.6, t_s=x_mm / HAND_MM_PER_S) for row in range(count)]


def peak_mib() -> float | None:
    if sys.platform == "linux":  # getrusage would count the parent's peak too
        peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(errors="replace"))
        return int(peak[1]) / 1024 if peak else None
    elif sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    else:
        return None


@contextmanager
def on_threads(count: int) -> Iterator[None]:
    before, os.environ["PLUMBAGO_THREADS"] = os.environ.get("PLUMBAGO_THREADS", ""), str(count)
    try:
        yield
    finally:
        os.environ["PLUMBAGO_THREADS"] = before


def _wait_for_gpu() -> None:
    """If this process has opened one."""
    if checked_cuda.cache_info().currsize and not isinstance(gpu := checked_cuda(), str):
        gpu.wait()


def milliseconds(work: Work) -> float:
    """A GPU returns before it is done. What it had queued before is left out, and what `work` queues is counted."""
    _wait_for_gpu()
    started_s = time.perf_counter()
    work()
    _wait_for_gpu()
    return (time.perf_counter() - started_s) * 1000


def best_in_turns(works: Iterable[Work], runs: int) -> list[float]:
    """The best milliseconds of each. They take turns, so that a busy spell falls on all alike."""
    turn = list(works)
    return [min(times) for times in zip(*([milliseconds(work) for work in turn] for _ in range(runs)), strict=True)]
