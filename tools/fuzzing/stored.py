"""Seeds and readers for the formats that are not text."""

import io
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import OpenEXR
import tifffile
from PIL import Image

import plumbago as pb
from plumbago.formats.images import read_picture
from plumbago.paper.library import read_paper, write_paper
from plumbago.texture.cascade.formula import evaluated

_GRAIN = np.random.default_rng(0).normal(size=(32, 32))
_COLOURS = np.random.default_rng(0).integers(0, 256, (6, 8, 3), np.uint8)
FORMULAS = ["y = cos(pi*r).^2;", "max(0, 1 - (2*r)^2) * (0.1 < r <= 0.4) + abs(-e) % 2"]


def _written(suffix: str, write: Callable[[Path], None]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, f"seed{suffix}"))
        return path.read_bytes()


def _write_exr(path: Path) -> None:
    OpenEXR.File({"type": OpenEXR.scanlineimage}, {"RGB": _COLOURS.astype(np.float16)}).write(str(path))


def pictures() -> list[bytes]:
    files = [_written(".exr", _write_exr)]
    for kind in ("png", "jpeg", "bmp", "gif", "ppm", "tiff", "webp", "jpeg2000", "tga"):
        Image.fromarray(_COLOURS).save(file := io.BytesIO(), kind)
        files.append(file.getvalue())
    tifffile.imwrite(file := io.BytesIO(), _COLOURS.astype(np.uint16), tile=(16, 16), compression="lzw")
    return [*files, file.getvalue()]


def paper() -> bytes:
    facts = {"dpi": 100, "description": "", "grammage_gsm": 90, "tint": [250, 240, 230], "tooth": 0.2}
    return _written(".paper", partial(write_paper, deviations=_GRAIN, facts=facts | {"relief_um": 5, "mottle": 0.01}))


def use_picture(path: Path) -> None:
    picture = read_picture(path)
    assert picture.pixels.ndim == 3 and picture.pixels.size and np.isfinite(picture.dpi).all()


def use_paper(path: Path) -> None:
    assert read_paper(path, 100, 32, 32).swatch.size


def use_document(path: Path) -> None:
    drawing = pb.Drawing.open(path, "cpu")
    drawing.undo()
    drawing.redo()
    assert drawing.image().size


def use_formula(path: Path) -> None:
    assert np.isfinite(evaluated(path.read_text("latin-1"), np.linspace(0, 0.5, 9))).all()
