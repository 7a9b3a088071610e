"""From samples to deposited tiles on a new A4 sheet at 300 dpi, beside the numpy backend."""

from functools import partial

from plumbago.bench.work import PEN_HZ, Rows, milliseconds, waves
from plumbago.drawing.easel import Easel
from plumbago.media.tools import tool

TIME = "ms"
WIDTHS_MM = (0.7, 2.0, 8.0)
RUNS = 5
SHARED_STROKES = 2
"""The numpy backend is too slow for more, so both are timed on these for the ratio."""


def measure(backend: str) -> Rows:
    rows = []
    for width_mm in WIDTHS_MM:
        marks = tool("2B", width_mm=width_mm).paired_with(waves())
        whole_ms, part_ms, numpy_ms = (
            min(milliseconds(partial(Easel(backend=name).draw, some)) for _ in range(1 if name == "numpy" else RUNS))
            for name, some in ((backend, marks), (backend, marks[:SHARED_STROKES]), ("numpy", marks[:SHARED_STROKES]))
        )
        samples = sum(len(stroke) for stroke, _ in marks)
        rows.append(
            {
                "width_mm": width_mm,
                "samples": samples,
                "ms": whole_ms,
                "times_real_time": samples / PEN_HZ * 1000 / whole_ms,
                "times_numpy": numpy_ms / part_ms,
            }
        )
    return rows
