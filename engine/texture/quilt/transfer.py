"""Texture transfer: blocks are also chosen to be as bright as a target picture is where they lie."""

import numpy as np
from PIL import Image
from scipy import ndimage

from plumbago.kernels.interface import Array
from plumbago.texture.quilt.matcher import Term

MAX_TARGET_SIDE = 4096
SMOOTHING_BLOCKS = 0.06
WEIGHTS = 64


class Transfer:
    def __init__(
        self,
        target: Array,
        grey: Array,
        usable: Array | None,
        size: tuple[int, int],
        block: tuple[int, int],
        share: float,
    ) -> None:
        """`target` is stretched to `size`. `share` of the error comes from it, and the rest from the overlaps."""
        self.guide = ndimage.gaussian_filter(grey, SMOOTHING_BLOCKS * min(block))
        """The example's brightness, without the grain that no choice of block could follow."""
        levels = self.guide if usable is None else self.guide[usable]
        darkest, lightest = np.percentile(levels, [8, 92])  # the extremes are so rare that they would repeat
        stored = min(size[0], MAX_TARGET_SIDE), min(size[1], MAX_TARGET_SIDE)
        resized = np.asarray(Image.fromarray(target).resize(stored, Image.Resampling.BILINEAR))
        self._target = np.rint(np.interp(resized, (target.min(), target.max()), (darkest, lightest))).astype(np.uint8)
        self._size, self._block = size, block
        # Smoothing took contrast from the guide, which the weight gives back.
        gain = (255 / max(lightest - darkest, 16)) ** 2
        self.overlap_weight, self._weight = max(round(WEIGHTS * (1 - share)), 1), max(round(WEIGHTS * share * gain), 1)

    def term(self, guide: int, places: Array, repeats: bool) -> Term:
        lines = []
        for axis, (side, length) in enumerate(zip(self._size, self._block, strict=True)):
            pixels = places[:, axis, None] + np.arange(length)
            pixels = pixels % side if repeats else np.clip(pixels, 0, side - 1)
            lines.append(pixels * self._target.shape[1 - axis] // side)
        width, height = self._block
        strips = np.tile(np.array([0, 0, 0, 0, width, height], np.int32), (len(places), 1, 1))
        strips[:, 0, 1] = np.arange(len(places)) * height
        return Term(
            guide, strips, self._target[lines[1][:, :, None], lines[0][:, None]].reshape(-1, width), self._weight
        )
