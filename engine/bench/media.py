"""What each kind of tool costs beside graphite of the same width, on an A4 sheet at 300 dpi that has been shaded."""

from functools import partial

from plumbago.bench.work import PEN_HZ, Rows, milliseconds, waves
from plumbago.drawing.easel import Easel
from plumbago.media.tools import Tool, tool

TIME = "ms"
NAMES = ("coloured-pencil", "charcoal", "felt-pen", "highlighter", "kneaded-eraser", "stump", "finger")
RUNS = 3


def _best_ms(backend: str, used: Tool) -> float:
    times_ms = []
    for _ in range(RUNS):
        easel = Easel(backend=backend)
        easel.draw(tool("2B", width_mm=used.mark_width_mm).paired_with(waves()))
        times_ms.append(milliseconds(partial(easel.draw, used.paired_with(waves()))))
    return min(times_ms)


def measure(backend: str) -> Rows:
    rows, drawing_ms = [], sum(map(len, waves())) / PEN_HZ * 1000
    for used in map(tool, NAMES):
        ms, graphite_ms = (_best_ms(backend, each) for each in (used, tool("2B", width_mm=used.mark_width_mm)))
        row = {"tool": used.name, "width_mm": used.mark_width_mm, "ms": ms}
        rows.append(row | {"times_real_time": drawing_ms / ms, "of_graphite": ms / graphite_ms})
    return rows
