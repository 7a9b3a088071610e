"""Render docs/gallery/hypertexture.jpg: python tools/run.py python tools/gallery_hypertexture.py"""

from pathlib import Path

import numpy as np
from PIL import Image

import plumbago as pb

OUTPUT = Path(__file__).resolve().parents[1] / "docs/gallery/hypertexture.jpg"
PRESETS = {"fur": 0, "fire": 1, "eroded": 0, "glass": 1}
"""With the seed of each."""
SIDE, SLAB_HEIGHT, GAP = 400, 240, 8


def main() -> None:
    sheet = Image.new("RGB", (len(PRESETS) * (SIDE + GAP) - GAP, SIDE + GAP + SLAB_HEIGHT), "white")
    for index, (preset, seed) in enumerate(PRESETS.items()):
        solid = pb.synthesize("hypertexture", preset=preset, seed=seed, size=(SIDE, SIDE), antialias=3)
        slab = pb.synthesize(
            "hypertexture", preset=preset, size=(SIDE, SLAB_HEIGHT), tileable=True, scale_px=150, antialias=2
        )
        for top, pixels in ((0, solid), (SIDE + GAP, slab)):
            sheet.paste(Image.fromarray(np.rint(pixels * 255).astype(np.uint8)), (index * (SIDE + GAP), top))
    sheet.save(OUTPUT, quality=80, optimize=True)


if __name__ == "__main__":
    main()
