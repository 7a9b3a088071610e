"""Makes docs/gallery/segmentation.jpg: python tools/run.py python tools/gallery_analysis.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import plumbago as pb

SIDE, PAPERS = 512, ("cartridge", "watercolour", "canvas", "pastel")
TARGET = Path(__file__).resolve().parents[1] / "docs/gallery/segmentation.jpg"


def shaded(paper: str) -> np.ndarray:
    """Pencil shading, at one mean and deviation whatever the paper."""
    drawing = pb.Drawing(paper=paper, size="60x60mm", dpi=300)
    lines = [pb.Stroke([0, 60], y, pressure=0.4) for y in np.arange(0, 60, 0.4)]
    drawing.draw(lines, tool=pb.tool("4B", width_mm=3))
    grey = drawing.image()[100 : 100 + SIDE, 100 : 100 + SIDE, 1].astype(float)
    return np.asarray(150 + 30 * (grey - grey.mean()) / grey.std())


def main() -> None:
    down, across = np.indices((SIDE, SIDE)) / SIDE
    layout = (down > 0.55 + 0.07 * np.sin(7 * across)).astype(int) + (down > 0.8 + 0.06 * np.cos(5 * across + 1))
    layout[np.hypot(across - 0.62, down - 0.27) < 0.18] = 3
    with tempfile.TemporaryDirectory() as folder:
        picture, plot = Path(folder, "four papers.png"), Path(folder, "plot.png")
        Image.fromarray(np.choose(layout, [shaded(paper) for paper in PAPERS]).clip(0, 255).astype(np.uint8)).save(
            picture
        )
        command = ["analyze", "segment", str(picture), "--classes", str(len(PAPERS)), "--plot", str(plot)]
        subprocess.run([sys.executable, "-m", "plumbago", *command], check=True)
        image = Image.open(plot).convert("RGB")
        image.thumbnail((1100, 1100))
        image.save(TARGET, quality=72)


if __name__ == "__main__":
    main()
