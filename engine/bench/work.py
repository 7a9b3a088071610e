"""Strokes to measure with, and a clock."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from plumbago.formats.stroke import Stroke

HAND_MM_PER_S, PEN_HZ = 200.0, 240.0

Rows = list[dict[str, Any]]


def waves(count: int = 54) -> list[Stroke]:
    """Lines 5 mm apart across A4. Fine ones share few tiles, which is the worst case for a sparse sheet."""
    x_mm = np.arange(10, 200, HAND_MM_PER_S / PEN_HZ)
    return [Stroke(x_mm, 15 + 5 * row + 3.4 * np.sin(x_mm / 10), 0.6, t_s=x_mm / HAND_MM_PER_S) for row in range(count)]


def milliseconds(work: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    work()
    return (time.perf_counter() - started_s) * 1000
