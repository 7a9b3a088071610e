"""What every recipe uses: commands, the one layout of captioned cells, and saving."""

import io
import shlex
from collections.abc import Iterable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from plumbago.cli import app

ROOT = Path(__file__).resolve().parents[2]
GAP_PX, CAPTION_PX, FONT_PX = 6, 22, 15
PLOT_COLOURS = 64


def plumbago(command: str, *paths: Path) -> str:
    """Returns what it prints."""
    with redirect_stdout(io.StringIO()) as printed:
        app([*shlex.split(command), *map(str, paths)], standalone_mode=False)
    return printed.getvalue()


def opened(path: str | Path) -> Image.Image:
    with Image.open(path) as picture:
        return picture.convert("RGB")


def made_by(command: str, *paths: Path) -> Image.Image:
    plumbago(f"{command} -o made.png", *paths)
    return opened("made.png")


def picture_of(levels: NDArray[Any]) -> Image.Image:
    """White is 255."""
    return Image.fromarray(np.rint(levels).clip(0, 255).astype(np.uint8))


def shrunk(picture: Image.Image, width_px: int) -> Image.Image:
    return picture.resize((width_px, round(picture.height * width_px / picture.width)), Image.Resampling.LANCZOS)


def sheet_of(cells: Iterable[tuple[str, Image.Image]], columns: int) -> Image.Image:
    """Row by row, each picture under its caption. A column is as wide as its widest picture."""
    listed = list(cells)
    rows = [listed[start : start + columns] for start in range(0, len(listed), columns)]
    widths = [max(picture.width for _, picture in listed[column::columns]) + GAP_PX for column in range(columns)]
    headings = [CAPTION_PX * any(caption for caption, _ in row) for row in rows]
    heights = [max(picture.height for _, picture in row) + GAP_PX for row in rows]
    sheet = Image.new("RGB", (sum(widths) - GAP_PX, sum(headings) + sum(heights) - GAP_PX), "white")
    for index, (caption, picture) in enumerate(listed):
        row, column = divmod(index, columns)
        left, top = sum(widths[:column]), sum(headings[: row + 1]) + sum(heights[:row])
        ImageDraw.Draw(sheet).text((left + 2, top - CAPTION_PX + 2), caption, "black", font_size=FONT_PX)
        sheet.paste(picture, (left, top))
    return sheet


def save(picture: Image.Image, path: Path, quality: int | None) -> None:
    if quality:
        picture.save(path, quality=quality, optimize=True, progressive=True)
    else:
        picture.quantize(PLOT_COLOURS, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
