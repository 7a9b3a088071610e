"""Draws with the swept model: samples to steps, steps to sweeps, sweeps to tiles."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plumbago.drawing.binning import bin_by_tile
from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Drawn
from plumbago.drawing.tiles import Tiles
from plumbago.kernels.interface import Array, Batch
from plumbago.media.contact import NIB, nib_of, sweeps_of
from plumbago.media.path import TRACK, steps_of
from plumbago.media.tip import FLANK_MM
from plumbago.media.tools import Tool
from plumbago.units import texels_per_mm

STEPS_AT_ONCE = 2**16

Claim = Callable[[Array], None]
"""Told of tiles that have their slots and are about to change."""


class Runs(NamedTuple):
    """Stroke numbers[i], whose state is tracks[i], goes on with samples[i]; `lift` then ends them all."""

    samples: Sequence[Array]
    tools: Sequence[Tool]
    numbers: Array
    tracks: Array
    lift: bool
    tiles: Sequence[set[int]] = ()  # if given, each gains the tiles that its stroke touches

    def note_tiles(self, tiles: Array, owners: Array) -> None:
        for index, touched in enumerate(self.tiles):
            touched.update(tiles[owners == index].tolist())


def whole(steps: Sequence[Drawn]) -> Runs:
    samples, numbers = [step.stroke.samples for step in steps], np.array([step.number for step in steps])
    return Runs(samples, [step.tool for step in steps], numbers, np.zeros(len(steps), TRACK), True)


def _near(steps: Array, widths_mm: Array, region: Region) -> Array:
    start = np.column_stack([steps["x"], steps["y"]])
    end = start + np.column_stack([steps["dx"], steps["dy"]]) * steps["length"][:, None]
    leans = (steps["tilt_x"] != 0) | (steps["tilt_y"] != 0)
    reach_mm = 2 * (widths_mm[steps["stroke"]] + FLANK_MM * leans)[:, None]
    return steps[region.meets(np.minimum(start, end) - reach_mm, np.maximum(start, end) + reach_mm)]


def _sweeps(ground: Ground, runs: Runs, only: Region | None = None) -> Iterator[tuple[Array, Array]]:
    """With the index of each one's stroke."""
    paper, distinct = ground.paper, {tool: index for index, tool in enumerate(dict.fromkeys(runs.tools))}
    nibs = np.array([nib_of(tool, paper.tooth, paper.grammage_gsm) for tool in distinct], NIB)
    nibs = nibs[[distinct[tool] for tool in runs.tools]]
    starts, widths_mm = np.cumsum([0, *map(len, runs.samples)]), nibs["width_mm"].copy()
    steps = steps_of(np.concatenate(runs.samples), starts, widths_mm, runs.tracks, runs.lift)
    steps = _near(steps, widths_mm, only) if only else steps
    for first in range(0, len(steps), STEPS_AT_ONCE):
        some = steps[first : first + STEPS_AT_ONCE]
        yield sweeps_of(some, nibs, runs.numbers, ground.seed, texels_per_mm(paper.dpi), ground.size_mm), some["stroke"]


def tiles_under(ground: Ground, step: Drawn) -> Array:
    found = [bin_by_tile(sweeps, ground.columns, ground.rows)[0] for sweeps, _ in _sweeps(ground, whole([step]))]
    return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


def sweep(onto: Tiles, runs: Runs, claim: Claim, only: Region | None = None) -> None:
    """A tile comes out the same whether or not others are left out."""
    ground = onto.ground
    for sweeps, owners in _sweeps(ground, runs, only):
        tiles, starts, order = bin_by_tile(sweeps, ground.columns, ground.rows)
        if only:
            wanted, counts = np.isin(tiles, only.tiles), np.diff(starts)
            tiles, order = tiles[wanted], order[np.repeat(wanted, counts)]
            starts = np.append(0, np.cumsum(counts[wanted])).astype(np.int32)
        if len(tiles):
            slots = onto.touch(tiles)
            claim(tiles)
            if runs.tiles:
                runs.note_tiles(np.repeat(tiles, np.diff(starts)), owners[order])
            ground.backend.deposit(onto.pool, Batch(sweeps, order, starts, slots, ground.origins(tiles)))
