"""A day's work on an A0 table: opening it, four pens drawing on it at once, undoing, and shading all of it."""

import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from plumbago.bench.apart import in_own_process
from plumbago.bench.work import HAND_MM_PER_S, PEN_HZ, Rows, milliseconds, peak_mib
from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.storage.document import open_document, save_document
from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import Stroke
from plumbago.media.tools import tool

TIME = "value"
SIZE_MM, STROKES, RUNS = (1189.0, 841.0), 10_000, 3
STROKE_MM = (20.0, 180.0)
SHADING_MM = 12.0


def sketch() -> list[Mark]:
    """Arcs of every length and heading, anywhere, in five tools. They touch nearly every tile."""
    random, marks = np.random.default_rng(0), []
    tools = [tool("2H"), tool("HB"), tool("2B"), tool("6B"), tool("4B", width_mm=2)]
    for number in range(STROKES):
        along_mm = np.arange(0, random.uniform(*STROKE_MM), HAND_MM_PER_S / PEN_HZ)
        heading = random.uniform(0, 2 * np.pi) + along_mm * random.normal(0, 0.005)
        path = np.cumsum([np.cos(heading), np.sin(heading)], axis=1).T * HAND_MM_PER_S / PEN_HZ
        x_mm, y_mm = (path - path.mean(axis=0) + random.uniform(0, SIZE_MM)).T
        pressure = 0.2 + 0.5 * np.sin(np.pi * along_mm / along_mm[-1])
        stroke = Stroke(x_mm, y_mm, pressure, t_s=along_mm / HAND_MM_PER_S, tilt_x_deg=20, tilt_y_deg=10)
        marks.append((stroke, tools[number % len(tools)]))
    return marks


def _row(
    what: str, value: float | None, unit: str, against: str = "", reference: float | None = 0
) -> dict[str, object]:
    ratio = value / reference if value and reference else None
    return {"what": what, "value": value, "unit": unit, "against": against or None, "ratio": ratio}


def _percentile(times_ms: list[float], rank: float = 50) -> float | None:
    """A very slow machine may show no frame while the pens are down."""
    return float(np.percentile(times_ms, rank)) if times_ms else None


def _replay_ms(marks: list[Mark], backend: str, path: Path | None) -> float:
    started_s = time.perf_counter()
    (easel := Easel(size=SIZE_MM, backend=backend)).draw(marks)  # which waits for a GPU
    replay_ms = (time.perf_counter() - started_s) * 1000
    if path:
        save_document(easel, path)
    return replay_ms


def _open_and_look(path: Path, backend: str) -> None:
    sheet = open_document(path, backend).sheet
    sheet.marks(range(sheet.ground.rows), range(sheet.ground.columns), level=3)


def _shade_all_over(size_mm: tuple[float, float], backend: str, folder: Path) -> tuple[float, float, float | None]:
    easel, lines_mm = Easel(size=size_mm, backend=backend), np.arange(0, size_mm[1] + SHADING_MM, SHADING_MM / 2)
    easel.draw(tool("4B", width_mm=SHADING_MM).paired_with([Stroke([0, size_mm[0]], y_mm, 0.6) for y_mm in lines_mm]))
    save_ms = milliseconds(partial(save_document, easel, folder / "shaded.plumbago"))
    return save_ms, milliseconds(partial(easel.export, folder / "shaded.png")), peak_mib()


def _in_the_window(path: Path, backend: str) -> Rows:
    from plumbago.bench.crowd import crowd_on

    empty, full = crowd_on(path, SIZE_MM, backend)
    frame_ms = _percentile(full.frames_ms)
    return [
        _row("samples sent by four pens", full.sent + empty.sent, "samples"),
        _row("dropped", full.sent + empty.sent - full.kept - empty.kept, "samples"),
        _row("frame, median", frame_ms, "ms", "empty sheet", _percentile(empty.frames_ms)),
        _row("frame, 99th", _percentile(full.frames_ms, 99), "ms", "empty sheet", _percentile(empty.frames_ms, 99)),
        _row("lift to disk, worst", max(full.durable_ms, default=None), "ms"),
        _row("undo a recent stroke", _percentile(full.undo_ms), "ms", "frame", frame_ms),
        _row("undo old ones, with pauses", _percentile(full.old_undo_ms), "ms", "frame", frame_ms),
        _row("undo old ones, without", _percentile(full.hurried_undo_ms), "ms", "frame", frame_ms),
        _row("open a window on it", min(full.opening_ms), "ms", "empty sheet", min(empty.opening_ms)),
    ]


def measure(backend: str) -> Rows:
    marks = sketch()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sketch.plumbago"
        Easel(size=SIZE_MM, backend=backend).draw(marks[:1])  # loads the kernels, and forms the paper
        replay_ms = min(_replay_ms(marks, backend, None if run else path) for run in range(RUNS))
        open_ms, look_ms = (
            min(milliseconds(partial(work, path, backend)) for _ in range(RUNS))
            for work in (open_document, _open_and_look)
        )
        rows = [
            _row(f"replay {len(marks)} strokes", replay_ms, "ms"),
            _row("their document", path.stat().st_size / 2**20, "MiB"),
            _row("open it", open_ms, "ms", "replay", replay_ms),
            _row("open it, and read all for a view", look_ms, "ms", "replay", replay_ms),
        ]
        with suppress(PlumbagoError):  # the frame benchmark says why there is no window
            rows += _in_the_window(path, backend)
        path.unlink()
        save_ms, export_ms, mib = in_own_process(_shade_all_over, SIZE_MM, backend, Path(folder))
    shaded = ("save", save_ms, "ms"), ("export PNG", export_ms, "ms"), ("peak memory", mib, "MiB")
    return rows + [_row(f"shaded all over: {what}", value, unit) for what, value, unit in shaded]
