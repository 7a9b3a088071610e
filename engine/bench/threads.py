"""The cpu backend on one thread, on two, and on all that it may use."""

from collections.abc import Iterator
from functools import partial

from plumbago.bench.examples import own_example
from plumbago.bench.work import Rows, Work, best_in_turns, on_threads, waves
from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.picture import picture_of
from plumbago.formats.export import FORMATS, encoded
from plumbago.kernels.jit import thread_count
from plumbago.media.tools import tool
from plumbago.texture.synthesis import synthesize

SHEET, SIDE, RUNS = "A4", 2048, 5
WIDTHS_MM = (0.7, 8.0)


def _works() -> Iterator[tuple[str, Work]]:
    for width_mm in WIDTHS_MM:
        marks = tool("2B", width_mm=width_mm).paired_with(waves())
        easel = Easel(size=SHEET, backend="cpu")
        yield f"deposition, {width_mm:g} mm, new sheet", partial(_on_new_sheet, marks)
        yield f"deposition, {width_mm:g} mm, again", partial(easel.draw, marks)
    make = partial(synthesize, size=(SIDE, SIDE), backend="cpu")
    yield "quilting", partial(make, "quilt", example=own_example().grey)
    yield "cascade", partial(make, "cascade")
    yield "noise", partial(make, "noise")
    (easel := Easel(size=SHEET, backend="cpu")).draw(tool("2B", width_mm=2).paired_with(waves()))
    yield "compositing", (light := partial(picture_of, easel.sheet, easel.lamp))
    yield "encoding PNG", partial(encoded, FORMATS["png"], light())


def _on_new_sheet(marks: list[Mark]) -> None:
    Easel(size=SHEET, backend="cpu").draw(marks)


def measure(backend: str) -> Rows:
    """Whatever the backend."""
    counts, rows = sorted({1, 2, thread_count()}), []
    for name, work in _works():
        work()
        one_ms, *others_ms = best_in_turns([on_threads(count)(work) for count in counts], RUNS)
        gains = {f"times_on_{count}": one_ms / ms for count, ms in zip(counts[1:], others_ms, strict=True)}
        rows.append({"work": name, "one_thread_ms": one_ms, **gains})
    return rows
