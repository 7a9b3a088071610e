"""The six features of Tamura, Mori and Yamawaki, which follow what people say of a texture."""

import numpy as np
from scipy import ndimage

from plumbago.analysis.subjects import MIN_SIDE
from plumbago.kernels.interface import Array

BINS, LINE_PX, MAX_PARTS = 16, 4, 4
SIDES_PX = (2, 4, 8, 16, 32)
NEARLY = 0.9
"""A larger window wins if it comes this near to the best."""


def coarseness(grey: Array) -> float:
    """The mean side of the window that differs most from its neighbour, at each pixel."""
    sides = [side for side in SIDES_PX if 4 * side <= min(grey.shape)]
    means, margin, steps = grey, sides[-1], []
    height, width = np.subtract(grey.shape, 2 * margin)
    for side in sides:
        half = side // 2
        means = (means[half:] + means[:-half]) / 2
        means = (means[:, half:] + means[:, :-half]) / 2  # of the window whose corner is here
        down, across = (
            np.abs(each[side:] - each[:-side])[margin - side :, margin - half :] for each in (means, means.T)
        )
        steps.append(np.maximum(down[:height, :width], across.T[:height, :width]))
    greatest, best = np.max(steps, axis=0), np.zeros((height, width), np.uint8)
    for side, step in zip(sides, steps, strict=True):
        best[step >= NEARLY * greatest] = side
    return float(best.mean())


def contrast(grey: Array) -> float:
    """The deviation over the fourth root of the kurtosis, in 255ths of white."""
    squares = np.square(grey - grey.mean(dtype=float), dtype=float)
    return float(255 * squares.mean() / np.square(squares).mean() ** 0.25) if np.ptp(grey) else 0.0


def edge_directions(grey: Array) -> Array:
    """The bin of each pixel's edge, anticlockwise from level, or -1 where there is none to speak of."""
    down, across = (ndimage.prewitt(grey, axis)[1:-1, 1:-1] for axis in (0, 1))
    strength = np.abs(down) + np.abs(across)
    bins = np.rint(np.arctan2(across, down) * (BINS / np.pi)).astype(np.int8) % BINS
    return np.where(strength > strength.mean() / 2, bins, -1)


def direction_shares(directions: Array) -> Array:
    counts = np.bincount(directions[directions >= 0], minlength=BINS)
    return np.asarray(counts / max(counts.sum(), 1))


def directionality(shares: Array) -> float:
    """How sharp the one or two peaks of the edges' directions are: 1 for one direction, 0 for all alike."""
    shares, bins = np.roll(shares, -shares.argmax()), np.arange(BINS)
    apart = np.minimum(bins, BINS - bins)
    even = np.square(apart).mean()
    for second in np.argsort(-shares[2:-1], kind="stable") + 2:
        before, after = shares[:second].argmin(), second + shares[second:].argmin()
        if shares[second] > 0.2 * shares[0] and max(shares[before], shares[after]) < 0.5 * shares[second]:
            apart = np.where((bins > before) & (bins < after), bins - second, apart)
            return max(float(1 - 2 * shares @ apart**2 / even), 0.0)
    return max(float(1 - shares @ apart**2 / even), 0.0) if shares.any() else 0.0


def line_likeness(directions: Array) -> float:
    """Whether an edge keeps its direction a few pixels along itself: 1 if always, 0 if by chance."""
    rows, columns = np.nonzero(directions >= 0)
    here, angles = directions[rows, columns], np.arange(BINS) * np.pi / BINS
    down, across = (np.rint(LINE_PX * wave).astype(int)[here] for wave in (-np.sin(angles), np.cos(angles)))
    there = np.pad(directions, LINE_PX, constant_values=-1)[rows + down + LINE_PX, columns + across + LINE_PX]
    return float(np.cos((here - there)[there >= 0] * (2 * np.pi / BINS)).mean()) if (there >= 0).any() else 0.0


def _first_four(grey: Array) -> list[float]:
    directions = edge_directions(grey)
    return [coarseness(grey), contrast(grey), directionality(direction_shares(directions)), line_likeness(directions)]


def regularity(grey: Array) -> float | None:
    """1 less the spread of the other features from part to part; None if there is no room for parts."""
    down, across = (min(max(side // 64, 2), side // MIN_SIDE, MAX_PARTS) for side in grey.shape)
    if down * across < 2:
        return None
    parts = [part for band in np.array_split(grey, down) for part in np.array_split(band, across, axis=1)]
    values = np.array([_first_four(part) for part in parts])
    values[:, :2] /= np.maximum(values[:, :2].mean(axis=0), 1e-30)
    return max(float(1 - values.std(axis=0).sum()), 0.0)


def tamura_features(grey: Array) -> dict[str, float | None]:
    four = _first_four(grey)
    names = ("coarseness", "contrast", "directionality", "line_likeness", "regularity", "roughness")
    return dict(zip(names, [*four, regularity(grey), four[0] + four[1]], strict=True))
