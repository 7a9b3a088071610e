"""What ten times the usual input costs, in processor time. A ratio well over ten shows work that grows too fast."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import imagecodecs
import numpy as np

from plumbago.bench.work import HAND_MM_PER_S, PEN_HZ, Rows
from plumbago.drawing.drawing import Drawing
from plumbago.formats.images import read_picture
from plumbago.formats.stroke import Stroke
from plumbago.scene.scene import read_variants
from plumbago.texture.synthesis import synthesize
from plumbago.units import texels_per_mm

FACTOR, RUNS = 10, 3
SHEET_MM = (100.0, 100.0)

Work = Callable[[], object]


def _dashes(count: int) -> list[Stroke]:
    starts_mm = np.random.default_rng(0).uniform(5, 85, (count, 2))
    return [Stroke([x, x + 10], [y, y + 4]) for x, y in starts_mm]


def _square(pixels: int) -> tuple[int, int]:
    return (round(math.sqrt(pixels)),) * 2


def _strokes(count: int, backend: str, folder: Path) -> Work:
    drawing, strokes = Drawing(size=SHEET_MM, backend=backend), _dashes(count)
    return lambda: drawing.draw(strokes)


def _calls(count: int, backend: str, folder: Path) -> Work:
    drawing, strokes = Drawing(size=SHEET_MM, backend=backend), _dashes(count)

    def draw_one_by_one() -> None:
        for stroke in strokes:
            drawing.draw(stroke)

    return draw_one_by_one


def _samples(count: int, backend: str, folder: Path) -> Work:
    t_s, drawing = np.arange(count) / PEN_HZ, Drawing(size=SHEET_MM, backend=backend)
    turn = t_s * HAND_MM_PER_S / 40
    return lambda: drawing.draw(Stroke(50 + 40 * np.cos(turn), 50 + 40 * np.sin(0.93 * turn), t_s=t_s))


def _stored_strokes(count: int, backend: str, folder: Path) -> Work:
    (drawing := Drawing(size=SHEET_MM, dpi=50, backend=backend)).draw(_dashes(count))

    def save_and_open() -> None:
        drawing.save(folder / "a.plumbago")
        Drawing.open(folder / "a.plumbago", backend)

    return save_and_open


def _layers(count: int, backend: str, folder: Path) -> Work:
    drawing, strokes = Drawing(size=SHEET_MM, dpi=150, backend=backend), _dashes(200)
    for _ in range(count):
        drawing._easel.add_layer()
        drawing.draw(strokes)
    return drawing.image


def _sheet_pixels(count: int, backend: str, folder: Path) -> Work:
    side_mm = _square(count)[0] / texels_per_mm(300)
    return lambda: Drawing(size=(side_mm, side_mm), dpi=300, backend=backend).export(folder / "a.png")


def _picture_pixels(count: int, backend: str, folder: Path) -> Work:
    pixels = np.random.default_rng(0).integers(0, 16, _square(count), np.uint8)
    (folder / "a.png").write_bytes(imagecodecs.png_encode(pixels, level=1))
    return lambda: read_picture(folder / "a.png")


def _texture_pixels(count: int, backend: str, folder: Path) -> Work:
    return lambda: synthesize("noise", size=_square(count), backend=backend)


def _variants(count: int, backend: str, folder: Path) -> Work:
    text = f"version = 1\n[texture]\nmethod = 'noise'\n[sweep]\nseed = {[*range(count)]}\n"
    (folder / "a.toml").write_text(text, "utf-8")
    return lambda: read_variants(folder / "a.toml")


CASES = {
    "strokes drawn at once": (_strokes, 1000),
    "strokes drawn one by one": (_calls, 500),
    "samples of one stroke": (_samples, 10_000),
    "strokes saved and opened": (_stored_strokes, 1000),
    "layers shown": (_layers, 5),
    "pixels of a sheet exported": (_sheet_pixels, 2_000_000),
    "pixels of a picture read": (_picture_pixels, 1_000_000),
    "pixels of noise": (_texture_pixels, 1_000_000),
    "variants of a sweep": (_variants, 200),
}


def _processor_ms(work: Work) -> float:
    started_s = time.process_time()
    work()
    return (time.process_time() - started_s) * 1000


def measure(backend: str) -> Rows:
    rows: Rows = []
    with TemporaryDirectory() as folder:
        for name, (prepared, usual) in CASES.items():
            usual_ms, tenfold_ms = (
                min(_processor_ms(prepared(count, backend, Path(folder))) for _ in range(RUNS))
                for count in (usual, FACTOR * usual)
            )
            ratio = tenfold_ms / usual_ms if usual_ms else None  # the clock of Windows is coarse
            rows.append({"input": name, "usual": usual, "usual_ms": usual_ms, "tenfold_ms": tenfold_ms, "ratio": ratio})
    return rows
