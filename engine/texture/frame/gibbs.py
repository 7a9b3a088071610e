"""The window Gibbs sampler. A move adds a multiple of a window to the picture: of one pixel, or of a filter's weights.

Sixteen multiples are weighed at once, one in each lane, and one is drawn by its conditional probability. No change is
among them at a random place, so every one of the sixteen would offer the same set as often: detailed balance holds.
"""

from typing import Any, NamedTuple

import numpy as np

from plumbago.kernels.cpu import lanes
from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.hashing import mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper
from plumbago.texture.frame.bank import REACH
from plumbago.texture.frame.histograms import Observed

WALL = 8.0
"""The rise of every potential, for each bin beyond the example's range."""
LEAP, LEAP_SHARE = 3.0, 0.25
"""Some moves have longer steps, to get over barriers."""


class Stencil(NamedTuple):
    """The responses that a window changes."""

    places: Array  # (count, 3) int64: down, across, filter
    gains: Array  # (count,) float32, in bins
    reach: int


def stencil_of(window: Array, observed: Observed, shape: tuple[int, ...]) -> Stencil:
    """On a torus narrower than the stencil, places that coincide become one."""
    weights = np.stack([one.weights for one in observed.filters], axis=3)[::-1, ::-1] * observed.scales
    side = 2 * REACH + 1
    gains = np.zeros((2 * side - 1, 2 * side - 1, len(observed.filters)))
    for y, x, plane in np.argwhere(window):
        gains[y : y + side, x : x + side] += window[y, x, plane] * weights[:, :, plane]
    folded = np.zeros((min(shape[0], len(gains)), min(shape[1], len(gains)), gains.shape[2]))
    np.add.at(folded, np.ix_(*(np.arange(len(gains)) % count for count in folded.shape[:2])), gains)
    places = np.ascontiguousarray(np.argwhere(folded), np.int64)
    places[:, :2] -= 2 * REACH
    return Stencil(places, folded[folded != 0].astype(np.float32), int(np.abs(places[:, :2]).max(initial=0)))


def lines_of(potentials: Array) -> Array:
    """(filters, 2, LANES): the intercept and slope of each potential from each whole bin to the next."""
    knots = np.pad(potentials - potentials.min(axis=1, keepdims=True), ((0, 0), (1, 1)), "edge")
    knots[:, [0, -1]] += WALL
    slopes = np.diff(knots)
    return np.ascontiguousarray(np.stack([knots[:, :-1] - slopes * np.arange(LANES), slopes], axis=1), np.float32)


class Round(NamedTuple):
    """One move in each square cell of the picture. Over `side`^2 phases of one `order`, it is at every pixel once."""

    side: int  # a power of two
    phase: int
    order: np.uint64
    key: np.uint64


@helper
def _drawn(energies: Any, chance: float, room: Array) -> int:
    """A lane, with a probability that falls as exp(-energy)."""
    lanes.store_floats(np.int64(room.ctypes.data), energies)
    lowest, whole = room[0], 0.0
    for lane in range(LANES):
        lowest = min(lowest, room[lane])
    lanes.store_floats(np.int64(room.ctypes.data), lanes.exponential(lowest - energies))
    for lane in range(LANES):
        whole += room[lane]
    chosen, rest = 0, chance * whole - room[0]
    while rest >= 0 and chosen < LANES - 1:
        chosen += 1
        rest -= room[chosen]
    return chosen


@compiled
def move(responses: Array, lines: Array, stencil: Stencil, step: float, turn: Round) -> float:
    """Changes the responses in place, and gives the mean square of the moves, in their steps; or -1 for none."""
    (height, width, count), (places, gains, reach), side = responses.shape, stencil, turn.side
    flat, tables, room = responses.reshape(responses.size), np.int64(lines.ctypes.data), np.empty(LANES, np.float32)
    direct, wrapped = np.empty(len(gains), np.int64), np.empty(len(gains), np.int64)
    for tap in range(len(gains)):
        direct[tap] = (places[tap, 0] * width + places[tap, 1]) * count + places[tap, 2]
    squares, moves, cells_across = 0, 0, -(-width // side)
    for cell in range(-(-height // side) * cells_across):
        within = (int(uniform(turn.order, cell) * side**2) ^ turn.phase) % side**2  # a fixed order would print a grid
        y, x = cell // cells_across * side + within // side, cell % cells_across * side + within % side
        if y >= height or x >= width:
            continue
        clear, start = reach <= y < height - reach and reach <= x < width - reach, (y * width + x) * count
        for tap in range(0 if clear else len(gains)):
            row, column = y + places[tap, 0], x + places[tap, 1]
            row = row if 0 <= row < height else row % height
            column = column if 0 <= column < width else column % width
            wrapped[tap] = (row * width + column) * count + places[tap, 2] - start
        offsets, key = direct if clear else wrapped, mixed(turn.key, cell)
        still, stride = int(uniform(key, 0) * LANES), step * LEAP if uniform(key, 1) < LEAP_SHARE else step
        multiples = (lanes.to_floats(lanes.lane_numbers()) - still) * stride
        energies = multiples * 0.0
        for tap in range(len(gains)):
            bins = multiples * gains[tap] + flat[np.uint64(start + offsets[tap])]
            index, table = lanes.to_words(lanes.clipped(bins, 0.0, LANES - 1.0)), tables + 8 * LANES * places[tap, 2]
            intercepts, slopes = lanes.load_floats(table), lanes.load_floats(table + 4 * LANES)
            energies = energies + (lanes.pick_of_all(slopes, index) * bins + lanes.pick_of_all(intercepts, index))
        steps = _drawn(energies, uniform(key, 2), room) - still
        multiple = np.float32(steps * stride)
        for tap in range(len(gains) if steps else 0):
            flat[np.uint64(start + offsets[tap])] += multiple * gains[tap]
        squares, moves = squares + steps * steps, moves + 1
    return squares / moves if moves else -1.0
