"""Pictures of any depth and channels, as the measures see them."""

from dataclasses import dataclass, field, replace

import numpy as np

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.images import LUMA, Picture, brightness
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, Layer
from plumbago.texture.quilt.examples import atlas_of

MIN_SIDE = 16
TILE_PX, MAX_TILES = 512, 9
_RGB_TO_XYZ = np.array([(0.4124, 0.3576, 0.1805), LUMA, (0.0193, 0.1192, 0.9505)], np.float32)


@dataclass(frozen=True, eq=False)
class Subject:
    """Pixels stay at their own depth until a part is wanted, so a huge picture takes little more memory."""

    name: str
    pixels: Array = field(repr=False)
    layer: Layer

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    def part(self, rows: slice, columns: slice = slice(None)) -> "Subject":
        return replace(self, pixels=self.pixels[rows, columns])

    def middle(self, max_side: int) -> "Subject":
        firsts = (max(side - max_side, 0) // 2 for side in self.pixels.shape[:2])
        return self.part(*(slice(first, first + max_side) for first in firsts))

    def tiles(self) -> list["Subject"]:
        """All of a small picture, or squares spread evenly over a large one."""
        height, width = self.pixels.shape[:2]
        if height * width <= MAX_TILES * TILE_PX**2:
            return [self]
        down = int(np.clip(round((MAX_TILES * height / width) ** 0.5), 1, min(max(height // TILE_PX, 1), MAX_TILES)))
        tops, lefts = (
            [max(int((at + 0.5) * side / count) - TILE_PX // 2, 0) for at in range(count)]
            for side, count in ((height, down), (width, min(max(width // TILE_PX, 1), MAX_TILES // down)))
        )
        return [self.part(slice(top, top + TILE_PX), slice(left, left + TILE_PX)) for top in tops for left in lefts]

    def shown(self) -> Array:
        """(H, W, 1 or 3) float32 sRGB, with white at 1, laid on white paper."""
        black, white = self.layer.black, self.layer.white
        unit = np.asarray((self.pixels.astype(np.float32) - np.float32(black)) / np.float32(white - black))
        if unit.shape[2] % 2:
            return unit
        alpha = self.pixels[..., -1:].clip(0, 1) if self.layer.depth == 32 else unit[..., -1:]
        return np.asarray(1 + (unit[..., :-1] - 1) * alpha)

    def grey(self) -> Array:
        return brightness(self.shown())

    def lab(self) -> Array:
        """(H, W, 3) CIELAB, in which a step of 1 is about the least that can be seen."""
        shown = self.shown().clip(-1, 4)  # a float's strays
        linear = np.where(shown > 0.04045, ((np.abs(shown) + 0.055) / 1.055) ** 2.4, shown / 12.92)
        xyz = linear if linear.shape[2] == 1 else linear @ (_RGB_TO_XYZ.T / _RGB_TO_XYZ.sum(axis=1))
        roots = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * (841 / 108) + 4 / 29)
        x, y, z = np.moveaxis(np.broadcast_to(roots, (*roots.shape[:2], 3)), 2, 0)
        return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)

    def equalised(self) -> "Subject":
        """In grey, at a mean and a deviation that are the same for every picture."""
        grey = self.grey()[..., None]
        return Subject(self.name, 0.5 + 0.1 * (grey - grey.mean()) / (grey.std() or 1), Layer(1, 32, 0.0, 1.0))

    @property
    def is_flat(self) -> bool:
        return all(not np.ptp(tile.shown(), axis=(0, 1)).any() for tile in self.tiles())


def subject_of(picture: Picture, like: Subject | None = None) -> Subject:
    """Floats that run past 0 to 1 span black to white, unless they are put on the scale of `like`'s floats."""
    if min(picture.size) < MIN_SIDE:
        size = "{}x{}".format(*picture.size)
        raise PlumbagoError(f"{picture.name}: {size} is too small to measure; each side needs {MIN_SIDE} pixels")
    layer = atlas_of(MAIN, [picture], [picture])[1]
    return Subject(picture.name, picture.pixels, like.layer if like and like.layer.depth == layer.depth else layer)


def check_textured(subject: Subject) -> None:
    if subject.is_flat:
        raise PlumbagoError(f"{subject.name} is flat: all its pixels look the same, so it has no texture")


def within(subject: Subject, max_side: int, purpose: str) -> Subject:
    """The middle of a picture that is too large, with a word to say so."""
    middle = subject.middle(max_side)
    if middle.size != subject.size:
        warn("{}: only the middle {}x{} pixels are {}".format(subject.name, *middle.size, purpose))
    return middle
