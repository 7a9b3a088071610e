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
CASCADES = [
    "--seed 2",
    "--seed 2 --law exponential --pattern ellipse --angle-deg 20 --density 2.5 --colours sepia",
    "--law log-poisson --factor 0.85 --pattern square --angle-deg 0 --density 3 --colours ink",
    "--pattern kernel --formula cos(6*pi*r)*(1-2*r) --density 3 --colours ocean",
    "--seed 5 --pattern polygon --density 4 --variance 0.05 --colours moss",
    "--seed 2 --zoom 2^40 --levels view --colours ember",
    "--seed 3 --pattern cosine --density 8 --integration 0.45 --scale-px 512 --levels view --colours sky",
    "--seed 4 --pattern bump --density 4 --integration 0.8 --levels view --colours terrain --maps preview",
]


def rendered(scene: Path) -> Image.Image:
    with TemporaryDirectory() as folder:
        output = Path(folder, "scene.png")
        subprocess.run([sys.executable, "-m", "plumbago", "render", scene, "-o", output], check=True)
        with Image.open(output) as picture:
            return picture.copy()


def sheet_of(cells: list[str], columns: int, folder: str) -> Image.Image:
    """Each cell is the start of a `plumbago texture` command."""
    sheet = Image.new("RGB", (columns * (CELL + 8) - 8, len(cells) // columns * (CELL + 8) - 8), "white")
    for index, cell in enumerate(cells):
        command = f"texture {cell} --size {CELL}x{CELL} --depth 8 -o cell.png".split()
        subprocess.run([sys.executable, "-m", "plumbago", *command], cwd=folder, check=True)
        with Image.open(Path(folder, "cell.png")) as picture:
            sheet.paste(picture, (index % columns * (CELL + 8), index // columns * (CELL + 8)))
    return sheet


def textures(folder: str) -> Image.Image:
    """The three variants of quilting above, and maps of noise and of a quilt below. The example is our own."""
    stones = "--from example.png --block-px 64"
    cells = [(f"quilt {stones} --variant {variant}") for variant in ("random", "overlap", "cut")]
    cells += [f"quilt {stones} --maps {name}" for name in ("normal", "preview")] + ["noise --maps preview"]
    field = pb.synthesize("noise", size=(320, 320), cell_px=22, octaves=3, gain=0.25)
    cobbles = np.tanh(np.abs(field - 0.5) * 11)[..., None] * (150, 135, 110) + (45, 42, 40)
    Image.fromarray(cobbles.astype(np.uint8)).save(Path(folder, "example.png"))
    return sheet_of(cells, 3, folder)


def main() -> None:
    GALLERY.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as folder:
        textures(folder).save(GALLERY / "textures.jpg", quality=80, optimize=True)
        sheet_of([f"cascade {cell}" for cell in CASCADES], 4, folder).save(GALLERY / "cascades.jpg", quality=80)
    plot = ["analyze", "exponents", "-o", str(GALLERY / "exponents.png")]
    subprocess.run([sys.executable, "-m", "plumbago", *plot], check=True)
    for scene in sorted((ROOT / "scenes").glob("*.toml")):
        picture = rendered(scene)
        if scene.stem == "still-life":
            picture.crop(DETAIL).save(GALLERY / "detail.jpg", quality=85, optimize=True)
        picture.thumbnail((CHART_WIDTH if scene.stem.startswith("grades") else WIDTH, WIDTH), Image.Resampling.LANCZOS)
        picture.save(GALLERY / f"{scene.stem}.jpg", quality=82, optimize=True)


if __name__ == "__main__":
    main()
