"""Works out tiles again from the strokes on them: to undo, and to make good what a crash, damage or a GPU has lost."""

from collections.abc import Iterator, Sequence

import numpy as np

from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Drawn, History
from plumbago.drawing.planes import alike
from plumbago.drawing.sweeping import sweep, tiles_under, whole
from plumbago.drawing.tiles import Tiles
from plumbago.kernels.interface import Array, TilePool
from plumbago.media.recipes import BLENDER

SAMPLES_AT_ONCE = 2**14
FRINGE_TEXELS = 2


def in_batches(steps: Sequence[Drawn]) -> Iterator[Sequence[Drawn]]:
    ends, first = np.cumsum([len(step.stroke) for step in steps]), 0
    while first < len(steps):
        end = int(np.searchsorted(ends, ends[first] + SAMPLES_AT_ONCE, side="right"))
        yield steps[first:end]
        first = end


def _stages(ground: Ground, history: History, layer: int, region: Region, end: int) -> list[tuple[list[Drawn], Region]]:
    """The strokes that a region depends on, in order. Before a blender that crossed it, so do all its other tiles."""
    (places, boxes), stages = history.boxes_mm(layer, end), list[tuple[list[Drawn], Region]]()
    while True:
        stages.insert(0, (steps := [], region))
        for index in np.flatnonzero(region.meets(boxes[:, :2], boxes[:, 2:]))[::-1].tolist():
            (step,) = history.drawn([places[index]])
            if step.tool.medium != BLENDER:
                steps.append(step)
            elif (is_inside := np.isin(under := tiles_under(ground, step), region.tiles)).any():
                steps.append(step)
                if not is_inside.all():
                    region, boxes = Region(ground, np.union1d(region.tiles, under)), boxes[:index]
                    break
        else:
            return [(steps[::-1], region) for steps, region in stages]


def _retrace(ground: Ground, history: History, layer: int, region: Region, end: int) -> Tiles:
    """Only the region's tiles are right."""
    scratch = Tiles(ground, TilePool(ground.backend))
    for strokes, needed in _stages(ground, history, layer, region, end):
        for steps in in_batches(strokes):
            sweep(scratch, whole(steps), scratch.count_change, needed)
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
    region = Region(ground, tiles_under(ground, last) if last.tool.medium == BLENDER else tiles)
    scratch = _retrace(ground, history, last.layer, region, history.done - 1)
    before = scratch.read(tiles)
    sweep(scratch, whole([last]), scratch.count_change, region)
    before, after, present = alike(before, scratch.read(tiles), present)
    if np.array_equal(after, present):
        return before
    return np.where(_widened((before != after).any(axis=1))[:, None], before, present)
