"""Pictures that matplotlib draws."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import plumbago as pb
from gallery.sheets import made_by, opened, picture_of, plumbago, shrunk
from plumbago.analysis.plots import save
from plumbago.curves.editing import amplify, transfer
from plumbago.curves.fitting import fit_curve
from plumbago.curves.ifs import Ifs
from plumbago.curves.plots import show_outline
from plumbago.curves.sampling import resampled
from plumbago.formats.outlines import Outline

DROPPED_LEVELS = 3
MOSAIC_PX, MOSAIC_PAPERS = 512, ("cartridge", "watercolour", "canvas", "pastel")


def exponents() -> Image.Image:
    return made_by("analyze exponents")


def _evenly_shaded(paper: str) -> NDArray[Any]:
    """At one mean and deviation, whatever the paper."""
    drawing = pb.Drawing(paper=paper, size="60x60mm", dpi=300)
    lines = [pb.Stroke([0, 60], y, pressure=0.4) for y in np.arange(0, 60, 0.4)]
    drawing.draw(lines, tool=pb.tool("4B", width_mm=3))
    grey = drawing.image()[100 : 100 + MOSAIC_PX, 100 : 100 + MOSAIC_PX, 1].astype(float)
    return np.asarray(150 + 30 * (grey - grey.mean()) / grey.std())


def segmentation() -> Image.Image:
    down, across = np.indices((MOSAIC_PX, MOSAIC_PX)) / MOSAIC_PX
    layout = (down > 0.55 + 0.07 * np.sin(7 * across)).astype(int) + (down > 0.8 + 0.06 * np.cos(5 * across + 1))
    layout[np.hypot(across - 0.62, down - 0.27) < 0.18] = 3
    picture_of(np.choose(layout, [_evenly_shaded(paper) for paper in MOSAIC_PAPERS])).save(mosaic := Path("papers.png"))
    plumbago(f"analyze segment --classes {len(MOSAIC_PAPERS)} --plot plot.png", mosaic)
    return shrunk(opened("plot.png"), 1000)


def plot_outlines(panels: dict[str, Outline], path: Path, rows: int, size_in: tuple[float, float]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=size_in, dpi=110, layout="constrained")
    for axes, (title, outline) in zip(figure.subplots(rows, len(panels) // rows).flat, panels.items(), strict=True):
        show_outline(axes, outline, title)
    save(figure, path)


def _leaf(teeth: int, girth: float) -> Outline:
    """Lying down, with its tip to the right and its teeth leaning that way."""
    along = np.linspace(0, 1, 2000)
    sides = []
    for side, phase in ((1, 0.0), (-1, 0.45)):
        tooth = (teeth * along**1.1 + phase + 0.15 * np.sin(17 * along + side)) % 1
        rise = np.minimum(tooth / 0.8, (1 - tooth) / 0.2) * np.sin(np.pi * along) ** 0.5 * bool(teeth)
        half = girth * np.sin(np.pi * along**0.7) * (1 - 0.35 * along**4)
        sides.append(np.column_stack([along + 0.012 * rise, side * (half + 0.024 * rise) - 0.08 * along**3])[::side])
    return resampled(Outline(np.vstack(sides), True), 1024)


def curves() -> Image.Image:
    toothed, plain = _leaf(15, 0.27), _leaf(0, 0.17)
    ifs, plain_ifs = (fit_curve(leaf.points, Ifs.polynomial(), DROPPED_LEVELS).ifs for leaf in (toothed, plain))
    panels = {"a toothed leaf": toothed, "amplify": amplify(toothed, ifs, [2.0] * 5)}
    panels["amplify --gain 0.3"] = amplify(toothed, ifs, [0.3] * 5)
    panels["fit"] = toothed._replace(points=ifs.without_detail(toothed.points, DROPPED_LEVELS))
    panels |= {"a plain leaf": plain, "transfer": transfer(plain, toothed, plain_ifs, [1.0] * 5)}
    plot_outlines(panels, path := Path("plot.png"), 2, (11, 5.2))
    return opened(path)
