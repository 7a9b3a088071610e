"""Render docs/gallery/pyramids.jpg: python tools/run.py python tools/gallery_pyramids.py"""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

import plumbago as pb

EXAMPLE_SIDE, CELL, GAP, CAPTION = 192, 256, 6, 22
COLUMNS: dict[str, dict[str, Any]] = {
    "heeger-bergen": {"method": "heeger-bergen"},
    "with the Laplacian pyramid": {"method": "heeger-bergen", "pyramid": "laplacian"},
    "de-bonet": {"method": "de-bonet"},
    "with a threshold of 1": {"method": "de-bonet", "threshold": 1.0},
}


def noise(**settings: Any) -> NDArray[np.float32]:
    """About 0, with a deviation of 1."""
    return (pb.synthesize("noise", size=(2 * EXAMPLE_SIDE, 2 * EXAMPLE_SIDE), **settings) - 0.5) * 8


def examples() -> list[NDArray[np.uint8]]:
    """Brushed copper, and lichen on slate."""
    streaks = ndimage.rotate(ndimage.gaussian_filter(noise(cell_px=4, octaves=2), (0, 7)), 35, reshape=False)
    copper = streaks[..., None] * (62, 50, 38) + noise(cell_px=24, seed=1)[..., None] * (5, 1, -2) + (172, 112, 76)
    cover = (1 + np.tanh(3 * noise(cell_px=11, octaves=3, gain=0.4, seed=2) - 2))[..., None] / 2
    lichen = cover * (125, 110, 10) + noise(cell_px=3, octaves=2, seed=3)[..., None] * 7 + (68, 76, 84)
    middle = slice(EXAMPLE_SIDE // 2, EXAMPLE_SIDE * 3 // 2)
    return [picture[middle, middle].clip(0, 255).astype(np.uint8) for picture in (copper, lichen)]


def main() -> None:
    rows, step = examples(), CELL + GAP
    sheet = Image.new("RGB", (EXAMPLE_SIDE + len(COLUMNS) * step, CAPTION + len(rows) * step - GAP), "white")
    lefts = [0, *range(EXAMPLE_SIDE + GAP, sheet.width, step)]
    for left, caption in zip(lefts, ["example", *COLUMNS], strict=True):
        ImageDraw.Draw(sheet).text((left, 2), caption, "black", font_size=14)
    for row, example in enumerate(rows):
        cells: list[Any] = [
            pb.synthesize(example=example, size=(CELL, CELL), **settings) for settings in COLUMNS.values()
        ]
        for left, cell in zip(lefts, [example, *cells], strict=True):
            sheet.paste(Image.fromarray(cell.astype(np.uint8)), (left, CAPTION + row * step))
    sheet.save(Path(__file__).resolve().parents[1] / "docs/gallery/pyramids.jpg", quality=78, optimize=True)


if __name__ == "__main__":
    main()
