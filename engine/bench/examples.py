"""What the peers are given: an example of our own, or the user's files."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
from plumbago.formats.images import brightness, read_picture, white_of
from plumbago.formats.stroke import Stroke
from plumbago.media.reading import read_strokes
from plumbago.texture.synthesis import synthesize

EXAMPLE_PX = 256
A4_MM = (210, 297)

Pixels = NDArray[np.uint8]


class Example(NamedTuple):
    name: str
    pixels: Pixels  # (EXAMPLE_PX, EXAMPLE_PX, 1 or 3)

    @property
    def grey(self) -> Pixels:
        return np.rint(brightness(self.pixels)).astype(np.uint8)


class Sketch(NamedTuple):
    name: str
    strokes: list[Stroke]


def pebbles(side: int) -> Pixels:
    from scipy.spatial import KDTree

    random = np.random.default_rng(1)
    centres = (np.indices((count := side // 17 + 1, count)).reshape(2, -1).T + random.random((count**2, 2)) * 0.85) * 17
    distances, nearest = KDTree(centres).query(np.indices((side, side)).reshape(2, -1).T, k=2)
    rounding = np.tanh((distances[:, 1] - distances[:, 0]) / 4).reshape(side, side, 1)
    stones = np.array([(176, 160, 136), (128, 132, 136), (168, 120, 88), (204, 196, 180)])[
        random.integers(4, size=count**2)
    ]
    speckle = synthesize("noise", size=(side, side), cell_px=5, octaves=2)[..., None]
    lit = 0.25 + 0.75 * rounding + 0.5 * np.gradient(rounding, axis=0) + 0.35 * (speckle - 0.5)
    return np.asarray((stones[nearest[:, 0]].reshape(side, side, 3) * lit).clip(0, 255), np.uint8)


def own_example() -> Example:
    return Example("pebbles", pebbles(EXAMPLE_PX))


def _example_in(path: Path) -> Example:
    """The top left of the picture, without its transparency."""
    picture = read_picture(path)
    if min(picture.size) < EXAMPLE_PX:
        size = "{}x{}".format(*picture.size)
        raise PlumbagoError(f"{path}: an example to measure with needs {EXAMPLE_PX} pixels a side, not {size}")
    pixels = picture.pixels[:EXAMPLE_PX, :EXAMPLE_PX, : 1 if picture.pixels.shape[2] < 3 else 3]
    return Example(path.name, np.rint(pixels * (255 / white_of(pixels))).clip(0, 255).astype(np.uint8))


def sketch_in(path: Path) -> Sketch:
    """Upright, since the two programs make different things of tilt; shrunk if need be, so that all is drawn on A4."""
    if not (tables := [stroke.samples for stroke in read_strokes(path) if len(stroke)]):
        raise PlumbagoError(f"{path}: holds no strokes to measure with")
    places = np.concatenate(tables)[:, 1:3]
    corner = np.minimum(places.min(axis=0), 0)
    scale = 1 / max(*(places.max(axis=0) - corner) / A4_MM, 1)
    paths = [(table[:, 1:3] - corner) * scale for table in tables]
    strokes = [
        Stroke(xy[:, 0], xy[:, 1], table[:, 3], t_s=table[:, 0]) for xy, table in zip(paths, tables, strict=True)
    ]
    return Sketch(path.name, strokes)


def read_input(option: str, path: Path) -> Example | Sketch:
    return _example_in(path) if option == "example" else sketch_in(path)
