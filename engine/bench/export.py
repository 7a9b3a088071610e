"""Lighting a drawn A4 sheet at 300 dpi, and writing it in each format."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from plumbago.bench.work import Rows, milliseconds, waves
from plumbago.drawing.easel import Easel
from plumbago.drawing.picture import picture_of
from plumbago.media.tools import tool

TIME = "ms"
RUNS = 3


def measure(backend: str) -> Rows:
    easel = Easel(backend=backend)
    easel.draw(tool("2B", width_mm=2).paired_with(waves()))
    lighting_ms = min(milliseconds(partial(picture_of, easel.sheet, easel.lamp)) for _ in range(RUNS))
    rows: Rows = [{"to": "an array", "ms": lighting_ms, "mib": None}]
    with TemporaryDirectory() as folder:
        for suffix in ("png", "jpg", "tif"):
            path = Path(folder, f"sheet.{suffix}")
            best_ms = min(milliseconds(partial(easel.export, path)) for _ in range(RUNS))
            rows.append({"to": suffix, "ms": best_ms, "mib": path.stat().st_size / 2**20})
    return rows
