"""Examples of our own, for the methods to learn from."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

import plumbago as pb
from plumbago.bench.examples import Pixels


def shaded(side: int, paper: str, gap_mm: float, pressure: float, tool: Any) -> Pixels:
    side_mm, random = side * 25.4 / 200, np.random.default_rng(2)
    drawing = pb.Drawing(paper, (side_mm, side_mm), dpi=200)
    for x_mm in np.arange(-side_mm, 2 * side_mm, gap_mm):
        ends = x_mm + random.normal(0, 0.12, 2) + np.array([side_mm / 2, 0])
        drawing.draw(pb.Stroke(ends, [-5, side_mm + 5], pressure * random.uniform(0.8, 1.2)), tool)
    return drawing.image()


def cobbles(side: int, cell_px: int) -> Pixels:
    field = pb.synthesize("noise", size=(side, side), cell_px=cell_px, octaves=3, gain=0.25)
    tint = np.clip(pb.synthesize("noise", size=(side, side), cell_px=22, octaves=2, seed=4) * 4 - 1.5, 0, 1)[..., None]
    colours = tint * (185, 140, 90) + (1 - tint) * (115, 140, 140)
    return np.asarray(np.tanh(np.abs(field - 0.5) * 11)[..., None] * colours + 40, np.uint8)


def copper_and_lichen(side: int) -> list[Pixels]:
    def noise(**settings: Any) -> NDArray[np.float32]:
        """About 0, with a deviation of 1."""
        return (pb.synthesize("noise", size=(2 * side, 2 * side), **settings) - 0.5) * 8

    streaks = ndimage.rotate(ndimage.gaussian_filter(noise(cell_px=4, octaves=2), (0, 7)), 35, reshape=False)
    copper = streaks[..., None] * (62, 50, 38) + noise(cell_px=24, seed=1)[..., None] * (5, 1, -2) + (172, 112, 76)
    cover = (1 + np.tanh(3 * noise(cell_px=11, octaves=3, gain=0.4, seed=2) - 2))[..., None] / 2
    lichen = cover * (125, 110, 10) + noise(cell_px=3, octaves=2, seed=3)[..., None] * 7 + (68, 76, 84)
    middle = slice(side // 2, side * 3 // 2)
    return [picture[middle, middle].clip(0, 255).astype(np.uint8) for picture in (copper, lichen)]
