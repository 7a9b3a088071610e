"""Opening A5 and A0 at 300 dpi: forming the paper and drawing a first stroke, or showing a window's first frame.

Each size gets a process of its own, for its peak memory. Python's start-up would hide a difference, so is left out.
"""

from contextlib import ExitStack, suppress

from plumbago.bench.apart import in_own_process
from plumbago.bench.work import Rows, milliseconds, peak_mib, waves
from plumbago.drawing.easel import Easel
from plumbago.errors import PlumbagoError
from plumbago.media.tools import tool
from plumbago.paper.builtin import builtin_paper

TIME = "ms"
RUNS = 6


def _open_headless(size: str, backend: str) -> float:
    return milliseconds(lambda: Easel(size=size, backend=backend).draw(tool().paired_with(waves(1))))


def _open_window(size: str, backend: str) -> float:
    from plumbago.app.scripted import scripted_studio

    with ExitStack() as stack:
        return milliseconds(lambda: stack.enter_context(scripted_studio(size, backend)))


def _best_of_runs(where: str, size: str, backend: str, runs: int) -> tuple[float, float | None]:
    times_ms = []
    for _ in range(runs):
        builtin_paper.cache_clear()
        times_ms.append((_open_window if where == "window" else _open_headless)(size, backend))
    return min(times_ms), peak_mib()


def measure(backend: str) -> Rows:
    rows: Rows = []
    for where in ("headless", "window"):
        with suppress(*[PlumbagoError] * (where == "window")):  # the frame benchmark says why there is none
            found = {size: in_own_process(_best_of_runs, where, size, backend, RUNS) for size in ("A5", "A0")}
            rows += [
                {"where": where, "sheet": size, "ms": ms, "of_a5": ms / found["A5"][0], "peak_mib": mib}
                for size, (ms, mib) in found.items()
            ]
    return rows
