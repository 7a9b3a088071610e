"""Works out tiles again from the strokes on them: to undo, and to make good what a crash, damage or a GPU has lost."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plumbago.drawing.checkpoints import Checkpoints, era_of
from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Drawn, History
from plumbago.drawing.planes import alike, blank, depth_of, lay_texels
from plumbago.drawing.sweeping import first_blenders, sweep, tiles_under, whole
from plumbago.drawing.tiles import Tiles, in_runs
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


def checkpointing(
    onto: Tiles, checkpoints: Checkpoints, steps: Sequence[Drawn], places: Sequence[int], present: int
) -> Iterator[Sequence[Drawn]]:
    """A layer's strokes in batches, for the caller to draw. Before blenders, it keeps what their era lacks."""

    def kind(index: int) -> int | None:
        return era_of(places[index], present) if steps[index].tool.medium == BLENDER else None

    for era, run in itertools.groupby(range(len(steps)), kind):
        first, *others = run
        some = steps[first : first + 1 + len(others)]
        if era is not None:
            held, lacking = checkpoints.held(some[0].layer, places[first], present), defaultdict(list)
            for tile, index in first_blenders(onto.ground, some).items():
                if tile not in held and tile not in checkpoints.before(some[index]):
                    lacking[index].append(tile)
            for index, tiles in lacking.items():
                planes = (tile for part in in_runs(np.array(tiles)) for tile in onto.read(part))
                checkpoints.keep(some[index], places[first + index], tiles, planes)
            if lacking:
                checkpoints.thin(present)
        yield from in_batches(some)


class _Stage(NamedTuple):
    known: dict[int, bytes]  # tiles to begin with
    places: list[int]  # of the strokes to draw then
    region: Region


def _stages(ground: Ground, history: History, layer: int, tiles: Array, end: int) -> list[_Stage]:
    """The strokes that tiles depend on, in order. Before a blender that crossed one, so do all its other tiles."""
    (places, boxes), stages = history.boxes_mm(layer, end), list[_Stage]()
    while len(tiles):
        known, needed, region = dict[int, bytes](), list[int](), Region(ground, tiles)
        tiles = tiles[:0]
        for index in np.flatnonzero(region.meets(boxes[:, :2], boxes[:, 2:]))[::-1].tolist():
            (step,) = history.drawn([place := int(places[index])])
            if step.tool.medium != BLENDER:
                needed.append(place)
            elif (is_inside := np.isin(under := tiles_under(ground, step), region.tiles)).any():
                needed.append(place)
                if (known := history.checkpoints.before(step)) or not is_inside.all():
                    tiles, boxes = np.setdiff1d(np.union1d(region.tiles, under), list(known)), boxes[:index]
                    break
        stages.append(_Stage(known, needed[::-1], region))
    return stages[::-1]


def _restore(onto: Tiles, known: dict[int, bytes]) -> None:
    for tiles in in_runs(np.array(list(known), np.int64)):
        texels = [known[tile] for tile in tiles.tolist()]
        planes = blank(len(texels), max(map(depth_of, texels)))
        for data, tile in zip(texels, planes, strict=True):
            lay_texels(data, tile)
        onto.write(tiles, planes)


def _retrace(ground: Ground, history: History, layer: int, tiles: Array, end: int) -> Tiles:
    """Only those tiles are right."""
    scratch = Tiles(ground, TilePool(ground.backend))
    for known, places, region in _stages(ground, history, layer, tiles, end):
        _restore(scratch, known)
        for steps in checkpointing(scratch, history.checkpoints, history.drawn(places), places, end):
            sweep(scratch, whole(steps), scratch.count_change, region)
    return scratch


def retraced(ground: Ground, history: History, layer: int, tiles: Array) -> Array:
    """The planes that the drawing's strokes give these tiles."""
    return _retrace(ground, history, layer, tiles, history.done).read(tiles)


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
    known = history.checkpoints.before(last)
    scratch = _retrace(ground, history, last.layer, np.setdiff1d(region.tiles, list(known)), history.done - 1)
    _restore(scratch, known)
    before = scratch.read(tiles)
    sweep(scratch, whole([last]), scratch.count_change, region)
    before, after, present = alike(before, scratch.read(tiles), present)
    if np.array_equal(after, present):
        return before
    return np.where(_widened((before != after).any(axis=1))[:, None], before, present)
