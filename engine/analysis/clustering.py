"""Classes found in a picture's own windows, with no examples."""

from itertools import combinations

import numpy as np
from scipy import linalg
from scipy.cluster.vq import kmeans
from scipy.spatial.distance import cdist

from plumbago.analysis.cells import windows_of
from plumbago.kernels.interface import Array

STARTS, MAX_WINDOWS = 4, 4096


def _spread_within(cells: Array, side_cells: float, least: Array) -> Array:
    """The covariance of cells of one texture, from the steps between near ones, since few of those cross a border."""
    lag = int(np.clip(round(side_cells / 3), 1, max(cells.shape[:2]) - 1))
    steps = [(each[lag:] - each[:-lag]).reshape(-1, cells.shape[2]) for each in (cells, cells.swapaxes(0, 1))]
    return np.asarray(sum(each.T.astype(float) @ each for each in steps) / (2 * sum(map(len, steps))) + least)


def clustered(cells: Array, side_cells: float, classes: int, least: Array) -> Array:
    """(rows, columns, up to `classes`) of costs: k-means, along the axes where windows differ most for their noise."""
    windows = windows_of(cells, side_cells).reshape(-1, cells.shape[2])
    axes = linalg.eigh(np.cov(windows.T), _spread_within(cells, side_cells, least))[1][:, -classes:]
    points, draws = windows @ axes, np.random.RandomState(0)
    centres = kmeans(draws.permutation(points)[:MAX_WINDOWS], min(classes, len(points)), STARTS, 1e-3, seed=draws)[0]
    return np.asarray(cdist(points, centres, "sqeuclidean").reshape(*cells.shape[:2], -1), np.float32)


def merged(cells: Array, labels: Array, side_cells: float, classes: int, least: Array) -> Array:
    """Joins the two classes that are least worth keeping apart, until few enough are left. Only cells well inside a
    region count, so a strip along a border is worth nothing."""

    def moments(label: int) -> tuple[float, Array, Array]:
        inside = labels == label
        weights = windows_of(inside.astype(np.float32), 1.5 * side_cells)[inside].astype(float) ** 8 + 1e-9
        mean = np.average(cells[inside], axis=0, weights=weights)
        return weights.sum(), mean, np.cov(cells[inside].T, aweights=weights, bias=True) + least

    def worth(pair: tuple[int, int]) -> float:
        (count, mean, shape), (other_count, other_mean, other_shape) = (regions[label] for label in pair)
        apart = (mean - other_mean) @ np.linalg.solve(shape + other_shape, mean - other_mean)
        return float(np.log1p(apart) / (1 / count + 1 / other_count))

    regions = {label: moments(label) for label in np.unique(labels)}
    while len(regions) > classes:
        kept, lost = min(combinations(regions, 2), key=worth)
        labels = np.where(labels == lost, kept, labels)
        del regions[lost]
        regions[kept] = moments(kept)
    return np.asarray(np.searchsorted(list(regions), labels))
