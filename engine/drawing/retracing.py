"""Works out tiles again from the strokes on them: to undo, and to make good what a crash, damage or a GPU has lost."""

from collections.abc import Iterator, Sequence

import numpy as np

from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Drawn, History
from plumbago.drawing.sweeping import sweep, whole
from plumbago.drawing.tiles import Tiles
from plumbago.kernels.interface import Array, TilePool

SAMPLES_AT_ONCE = 2**14
FRINGE_TEXELS = 2


def in_batches(steps: Sequence[Drawn]) -> Iterator[Sequence[Drawn]]:
    ends, first = np.cumsum([len(step.stroke) for step in steps]), 0
    while first < len(steps):
        end = int(np.searchsorted(ends, ends[first] + SAMPLES_AT_ONCE, side="right"))
        yield steps[first:end]
        first = end


def _retrace(ground: Ground, history: History, layer: int, region: Region, end: int) -> Tiles:
    scratch, (places, boxes) = Tiles(ground, TilePool(ground.backend)), history.boxes_mm(layer, end)
    for steps in in_batches(history.drawn(places[region.meets(boxes[:, :2], boxes[:, 2:])].tolist())):
        sweep(scratch, whole(steps), scratch.count_change, region)
    return scratch


def retraced(ground: Ground, history: History, layer: int, tiles: Array) -> Array:
    """The planes that the drawing's strokes give these tiles."""
    return _retrace(ground, history, layer, Region(ground, tiles), history.done).read(tiles)


def _widened(mask: Array) -> Array:
    for axis in (1, 2) * FRINGE_TEXELS:
        lines = np.swapaxes(mask, axis, 1)
        lines[:, 1:] |= lines[:, :-1].copy()
        lines[:, :-1] |= lines[:, 1:].copy()
    return mask


def without_last(ground: Ground, history: History, last: Drawn, tiles: Array, present: Array) -> Array:
    """The planes as they were before the last stroke.

    Only texels under it are replaced, so that if the model has changed since, no tile stands out from its neighbours.
    """
    region = Region(ground, tiles)
    scratch = _retrace(ground, history, last.layer, region, history.done - 1)
    before = scratch.read(tiles)
    sweep(scratch, whole([last]), scratch.count_change, region)
    after = scratch.read(tiles)
    if np.array_equal(after, present):
        return before
    return np.where(_widened((before != after).any(axis=1))[:, None], before, present)
