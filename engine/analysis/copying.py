"""How much of a result is its example over again.

Light spots are the same pixels wherever a piece is put, so only they are looked up in the example. Each match
proposes a shift; every square of the result then tries the shifts near it, pixel by pixel.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from plumbago.kernels.interface import Array

SQUARES_PX = (8, 16, 32)
TOLERANCE = 0.3
"""The error allowed in a copy, over the step between neighbouring pixels."""
MAX_CHANCE, CHANCE_SIDE = 0.02, 256
_KEY_PX, _KEY_WAVES, _FLAT, _BATCH = 8, 4, 1e-6, 8192


class Copying(NamedTuple):
    square_px: int
    detailed: Array  # (rows, columns) of the result's squares: those that are not flat
    found: Array  # those of them that the example holds
    shifts: Array  # (rows, columns, 2): from a found square to its place in the example, down and across

    @property
    def share(self) -> float:
        return float(self.found.sum() / max(self.detailed.sum(), 1))

    def pieces(self) -> Array:
        """A number from 1 for each run of touching squares that were copied together; 0 elsewhere."""
        numbers, links = np.arange(self.found.size).reshape(self.found.shape), []
        for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
            joined = self.found[one] & self.found[other] & (self.shifts[one] == self.shifts[other]).all(axis=2)
            links.append([numbers[one][joined], numbers[other][joined]])
        ends = np.concatenate(links, axis=1)
        graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), (numbers.size, numbers.size))
        return np.asarray((connected_components(graph, directed=False)[1].reshape(numbers.shape) + 1) * self.found)

    @property
    def largest_px(self) -> int:
        """The side of a square as large as the largest piece."""
        return round(self.square_px * math.sqrt(np.bincount(self.pieces()[self.found]).max(initial=0)))


def _steps(squares: Array) -> Array:
    """The mean square of the step between neighbours, in each of (..., side, side)."""
    down, across = (np.square(np.diff(squares, axis=axis)).mean(axis=(-2, -1)) for axis in (-2, -1))
    return np.asarray((down + across) / 2)


def _keys(grey: Array) -> tuple[Array, Array]:
    """The corners of small squares around light spots, and the slowest waves of each, over its step."""
    spots = -ndimage.gaussian_laplace(grey, 0.8, radius=2)
    is_peak = (spots == ndimage.maximum_filter(spots, 3)) & (spots > ndimage.minimum_filter(spots, 3))
    squares = sliding_window_view(grey, (_KEY_PX, _KEY_PX))
    corners = np.argwhere(is_peak[_KEY_PX // 2 :, _KEY_PX // 2 :][: squares.shape[0], : squares.shape[1]])
    keys = np.empty((len(corners), _KEY_WAVES**2 - 1))
    for first in range(0, len(corners), _BATCH):
        some = squares[tuple(corners[first : first + _BATCH].T)]
        waves = fft.dctn(some, axes=(1, 2), norm="ortho")[:, :_KEY_WAVES, :_KEY_WAVES].reshape(len(some), -1)
        keys[first : first + _BATCH] = waves[:, 1:] / (np.sqrt(_steps(some))[:, None] + _FLAT)
    return corners, keys


class _Index:
    def __init__(self, example: Array) -> None:
        corners, keys = _keys(example)
        # A tree cannot split equal keys, and a number for each sorts far faster than rows do.
        distinct = np.unique((keys * np.sqrt(np.arange(keys.shape[1]) + np.pi)).sum(axis=1), return_index=True)[1]
        self._corners, self._tree = corners[distinct], KDTree(keys[distinct], balanced_tree=False)

    def matches(self, result: Array) -> tuple[Array, Array]:
        """Places in the result that have a near match in the example, and the shifts to those."""
        places, keys = _keys(result)
        nearest = np.zeros(len(places), int)
        for first in range(0, len(places), _BATCH):  # Ctrl-C is heard in between
            some = slice(first, first + _BATCH)
            nearest[some] = self._tree.query(keys[some], eps=3, distance_upper_bound=TOLERANCE * _KEY_PX)[1]
        near = nearest < len(self._corners)
        return places[near] + _KEY_PX // 2, self._corners[nearest[near]] - places[near]


def _search(result: Array, example: Array, matches: tuple[Array, Array], side: int) -> Copying:
    squares, sources = (sliding_window_view(grey, (side, side)) for grey in (result, example))
    squares = squares[::side, ::side]
    steps = _steps(squares)
    detailed = np.asarray(steps > _FLAT**2)
    found, shifts = np.zeros_like(detailed), np.zeros((*detailed.shape, 2), int)

    def attempt(cells: Array, proposed: Array) -> Array:
        """Returns the cells that were found."""
        inside = ((cells >= 0) & (cells < found.shape)).all(axis=1)
        cells, proposed = cells[inside], proposed[inside]
        corners = cells * side + proposed
        worth = ((corners >= 0) & (corners < sources.shape[:2])).all(axis=1)
        worth &= detailed[tuple(cells.T)] & ~found[tuple(cells.T)]
        at, corners = tuple(cells[worth].T), corners[worth]
        same = (squares[at] - sources[tuple(corners.T)]).var(axis=(1, 2)) <= TOLERANCE**2 * steps[at]
        cells = cells[worth][same]
        found[tuple(cells.T)], shifts[tuple(cells.T)] = True, proposed[worth][same]
        return np.asarray(np.unique(cells, axis=0))

    around = [(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)]
    places, proposed = matches
    for first in range(0, len(places), batch := 2**22 // side**2):
        for step in around:
            attempt(places[first : first + batch] // side + step, proposed[first : first + batch])
    fresh = np.argwhere(found)
    while len(fresh):
        fresh = np.concatenate([attempt(fresh + step, shifts[tuple(fresh.T)]) for step in around[1:]])
    return Copying(side, detailed, found, shifts)


def copying_of(result: Array, example: Array) -> Copying:
    """Of two greys. Smooth or two-tone squares match by chance, so theirs are made larger until the example no longer
    seems to be copied by itself turned upside down."""
    sides = [side for side in SQUARES_PX if side <= min(*result.shape, *example.shape)]
    turned = np.ascontiguousarray(example[:CHANCE_SIDE, :CHANCE_SIDE][::-1, ::-1])
    index = _Index(example)
    by_chance = index.matches(turned)
    side = next((side for side in sides if _search(turned, example, by_chance, side).share <= MAX_CHANCE), sides[-1])
    return _search(result, example, index.matches(result), side)
