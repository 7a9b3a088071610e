"""Render the pictures in docs/gallery from the example scenes: python tools/run.py python tools/build_gallery.py"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
GALLERY = ROOT / "docs/gallery"
WIDTH, CHART_WIDTH = 1500, 1100
DETAIL = (760, 760, 1760, 1260)
"""Of the still life, kept at its full 300 dpi."""


def rendered(scene: Path) -> Image.Image:
    with TemporaryDirectory() as folder:
        output = Path(folder, "scene.png")
        subprocess.run([sys.executable, "-m", "plumbago", "render", scene, "-o", output], check=True)
        with Image.open(output) as picture:
            return picture.copy()


def main() -> None:
    GALLERY.mkdir(parents=True, exist_ok=True)
    for scene in sorted((ROOT / "scenes").glob("*.toml")):
        picture = rendered(scene)
        if scene.stem == "still-life":
            picture.crop(DETAIL).save(GALLERY / "detail.jpg", quality=85, optimize=True)
        picture.thumbnail((CHART_WIDTH if scene.stem.startswith("grades") else WIDTH, WIDTH), Image.Resampling.LANCZOS)
        picture.save(GALLERY / f"{scene.stem}.jpg", quality=82, optimize=True)


if __name__ == "__main__":
    main()
