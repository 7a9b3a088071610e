"""Strokes to measure with, a clock, and a gauge of memory."""

import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from plumbago.formats.stroke import Stroke

HAND_MM_PER_S, PEN_HZ = 200.0, 240.0

Result = TypeVar("Result")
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


def in_own_process(work: Callable[..., Result], *arguments: Any) -> Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def milliseconds(work: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    work()
    return (time.perf_counter() - started_s) * 1000
