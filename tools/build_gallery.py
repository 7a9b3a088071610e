"""Render the pictures in docs/gallery from the example scenes: python tools/run.py python tools/build_gallery.py"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

import plumbago as pb

ROOT = Path(__file__).resolve().parents[1]
GALLERY = ROOT / "docs/gallery"
WIDTH, CHART_WIDTH, CELL = 1500, 1100, 400
DETAIL = (760, 760, 1760, 1260)
"""Of the still life, kept at its full 300 dpi."""


def rendered(scene: Path) -> Image.Image:
    with TemporaryDirectory() as folder:
        output = Path(folder, "scene.png")
        subprocess.run([sys.executable, "-m", "plumbago", "render", scene, "-o", output], check=True)
        with Image.open(output) as picture:
            return picture.copy()


def textures() -> Image.Image:
    """The three variants of quilting above, and maps of noise and of a quilt below. The example is our own."""
    stones = "--from example.png --block-px 64"
    cells = [(f"quilt {stones} --variant {variant}") for variant in ("random", "overlap", "cut")]
    cells += [f"quilt {stones} --maps {name}" for name in ("normal", "preview")] + ["noise --maps preview"]
    sheet = Image.new("RGB", (3 * CELL + 16, 2 * CELL + 8), "white")
    with TemporaryDirectory() as folder:
        field = pb.synthesize("noise", size=(320, 320), cell_px=22, octaves=3, gain=0.25)
        cobbles = np.tanh(np.abs(field - 0.5) * 11)[..., None] * (150, 135, 110) + (45, 42, 40)
        Image.fromarray(cobbles.astype(np.uint8)).save(Path(folder, "example.png"))
        for index, cell in enumerate(cells):
            command = f"texture {cell} --size {CELL}x{CELL} --depth 8 -o cell.png".split()
            subprocess.run([sys.executable, "-m", "plumbago", *command], cwd=folder, check=True)
            with Image.open(Path(folder, "cell.png")) as picture:
                sheet.paste(picture, (index % 3 * (CELL + 8), index // 3 * (CELL + 8)))
    return sheet


def main() -> None:
    GALLERY.mkdir(parents=True, exist_ok=True)
    textures().save(GALLERY / "textures.jpg", quality=80, optimize=True)
    for scene in sorted((ROOT / "scenes").glob("*.toml")):
        picture = rendered(scene)
        if scene.stem == "still-life":
            picture.crop(DETAIL).save(GALLERY / "detail.jpg", quality=85, optimize=True)
        picture.thumbnail((CHART_WIDTH if scene.stem.startswith("grades") else WIDTH, WIDTH), Image.Resampling.LANCZOS)
        picture.save(GALLERY / f"{scene.stem}.jpg", quality=82, optimize=True)


if __name__ == "__main__":
    main()
