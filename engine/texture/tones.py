"""An example as a few tones, for the random fields, whose cells take whole values."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.texture.base import Layer
from plumbago.texture.reduction import colour_axes
from plumbago.texture.whole import Sample

MAX_LEARNED_SIDE = 1024
"""A million pixels tell all that a few parameters can hold."""
STRAY_SHARE, LLOYD_STEPS = 0.01, 30


class Palette(NamedTuple):
    sample: Sample  # one row of pixels: the tones, from the first to the last

    @classmethod
    def grey(cls, count: int) -> "Palette":
        return cls(Sample(np.linspace(0, 1, count, dtype=np.float32).reshape(1, count, 1), Layer(), None))

    @property
    def colours(self) -> Array:
        return np.asarray(self.sample.pixels[0])

    def at(self, places: Array) -> "Palette":
        """With a tone for each place among these."""
        colours = [np.interp(places, np.arange(len(channel)), channel) for channel in self.colours.T]
        return Palette(self.sample._replace(pixels=np.stack(colours, axis=1).astype(np.float32)[None]))

    def pixels(self, tones: Array) -> Array:
        """(H, W, C) for (H, W) tones. Those that are floats may lie between two."""
        colours = self.colours
        if tones.dtype.kind != "f":
            return self.stored(colours).take(tones, axis=0)
        if self.sample.layer.depth is None:
            return (tones / np.float32(len(colours) - 1) if len(colours) > 2 else tones)[..., None]
        lower = np.minimum(tones.astype(np.uint8), len(colours) - 2)
        rises = np.diff(colours, axis=0).take(lower, axis=0)
        return self.stored(colours.take(lower, axis=0) + rises * (tones - lower)[..., None])

    def stored(self, pixels: Array) -> Array:
        return pixels if self.sample.layer.depth is None else self.sample.restored(pixels)


def lightness_of(sample: Sample) -> Array:
    """(H, W) places along the line of colours that varies most, from its darker end."""
    pixels = sample.pixels
    if pixels.shape[2] == 1:
        return pixels[..., 0]
    axis = colour_axes(pixels)[1][0]
    axis = np.round(axis * (-1 if axis.sum() < -1e-6 else 1), 3).astype(np.float32)  # rounded, so that machines agree
    return np.asarray(sum(pixels[..., channel] * weight for channel, weight in enumerate(axis)))


def nearest_tones(lightness: Array, count: int) -> Array:
    """By Lloyd's method, from equal steps. None is left empty, so there may be fewer."""
    values, counts = np.unique(lightness, return_counts=True)
    firsts = np.arange(len(values))
    if len(values) > count:
        below, sums = np.append(0, np.cumsum(counts)), np.append(0, np.cumsum(counts * values.astype(float)))
        ends = np.searchsorted(below[1:], [STRAY_SHARE * below[-1], (1 - STRAY_SHARE) * below[-1]])
        low, high = map(float, values[ends] if ends[0] < ends[1] else values[[0, -1]])
        means = np.linspace(low, high, count)
        for _ in range(LLOYD_STEPS):
            cuts = np.unique([0, *np.searchsorted(values, (means[1:] + means[:-1]) / 2, "right"), len(values)])
            firsts, means = cuts[:-1], np.diff(sums[cuts]) / np.diff(below[cuts])
    return np.asarray(np.searchsorted(values[firsts[1:]], lightness, side="right"), np.uint8)


def palette_of(sample: Sample, tones: Array, count: int) -> Palette:
    """Each tone is the mean of its pixels. One that has none lies between its neighbours."""
    counts = np.bincount(tones.ravel(), minlength=count)
    used, channels = np.flatnonzero(counts), np.moveaxis(sample.pixels, 2, 0)
    means = [np.bincount(tones.ravel(), channel.ravel())[used] / counts[used] for channel in channels]
    palette = Palette(sample._replace(pixels=np.stack(means, axis=1)[None]))
    return palette.at(np.interp(np.arange(count), used, np.arange(len(used))))
