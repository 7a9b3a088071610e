"""The pictures of docs/wei-levoy.md and docs/frame.md: python tools/run.py python tools/gallery_neighbours.py"""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import plumbago as pb

GALLERY = Path(__file__).resolve().parents[1] / "docs/gallery"
SIDE, GAP = 128, 8


def cobbles() -> Any:
    field = pb.synthesize("noise", size=(SIDE, SIDE), cell_px=16, octaves=3, gain=0.25)
    tint = np.clip(pb.synthesize("noise", size=(SIDE, SIDE), cell_px=22, octaves=2, seed=4) * 4 - 1.5, 0, 1)[..., None]
    colours = tint * (185, 140, 90) + (1 - tint) * (115, 140, 140)
    return (np.tanh(np.abs(field - 0.5) * 11)[..., None] * colours + 40).astype(np.uint8)


def save_row(method: str, side: int, variants: list[dict[str, Any]]) -> None:
    """The example, then what each variant makes of it."""
    example = cobbles()
    sheet = Image.new("RGB", (SIDE + len(variants) * (side + GAP), side), "white")
    sheet.paste(Image.fromarray(example), (0, (side - SIDE) // 2))
    for index, settings in enumerate(variants):
        made = pb.synthesize(method, size=(side, side), example=example, **settings)
        sheet.paste(Image.fromarray(made.astype(np.uint8)), (SIDE + GAP + index * (side + GAP), 0))
    sheet.save(GALLERY / f"{method}.jpg", quality=82, optimize=True)


def main() -> None:
    save_row("wei-levoy", 320, [{"scales": 1, "coherence": 0}, {"coherence": 0}, {}])
    save_row("frame", 256, [{"filters": 5}, {}])


if __name__ == "__main__":
    main()
