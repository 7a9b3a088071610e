"""Makes docs/gallery/markov.jpg."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import plumbago as pb

GALLERY = Path(__file__).resolve().parent.parent / "docs" / "gallery"
SIDE, GAP, COLUMNS = 176, 6, 6
SIZE = (SIDE, SIDE)
PRESETS = "labyrinth clouds islands spots strata bark ripples hatching tooth plaid bricks circuits"


def tinted(greys: NDArray[np.float32], dark: tuple[int, ...], light: tuple[int, ...]) -> NDArray[np.float32]:
    return np.asarray((dark + greys[..., None] * np.subtract(light, dark)) / 255, np.float32)


def pictures() -> list[NDArray[np.float32]]:
    made = [pb.synthesize("markov", size=SIZE, preset=name, grain_px=4) for name in PRESETS.split()]
    made += [
        pb.synthesize("markov", size=SIZE, grain_shape="square"),
        pb.synthesize("markov", size=SIZE, grain_shape="round"),
        pb.synthesize("markov", size=SIZE, grain_shape="diamond", grain_height_px=24),
        pb.synthesize("markov", size=SIZE, grain_density=0.45),
        pb.synthesize("markov", size=SIZE, grain_shape="smooth"),
    ]
    land = tinted(pb.synthesize("cross-jain", size=SIZE), (20, 60, 10), (215, 220, 110))
    sea = tinted(pb.synthesize("cross-jain", size=SIZE, preset="streaks"), (20, 70, 140), (150, 215, 245))
    made.append(pb.synthesize("markov", size=SIZE, preset="islands", grain_px=6, dark=land, light=sea))
    made += [
        pb.synthesize("cross-jain", size=SIZE, preset=name) for name in ("mottle", "clusters", "twill", "labyrinth")
    ]
    example = tinted(pb.synthesize("noise", size=SIZE, cell_px=5, octaves=3, gain=0.7), (70, 35, 10), (255, 235, 190))
    return [*made, example, pb.synthesize("cross-jain", size=SIZE, example=example)]


def main() -> None:
    cells, pitch = pictures(), SIDE + GAP
    sheet = Image.new("RGB", (COLUMNS * pitch - GAP, len(cells) // COLUMNS * pitch - GAP), "white")
    for index, cell in enumerate(cells):
        picture = Image.fromarray(np.rint(cell * 255).astype(np.uint8))
        sheet.paste(picture, (index % COLUMNS * pitch, index // COLUMNS * pitch))
    sheet.save(GALLERY / "markov.jpg", quality=62, optimize=True)


if __name__ == "__main__":
    main()
