"""Draws with the swept model: samples to steps, steps to a kernel's work, and that to tiles."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plumbago.drawing.binning import bin_by_tile
from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Drawn
from plumbago.drawing.tiles import Tiles
from plumbago.kernels.coats import MASS, MOVED, Dabs
from plumbago.kernels.interface import Array, Batch
from plumbago.media.blending import blender_of, clean_load, dabs_of
from plumbago.media.contact import nib_of, sweeps_of
from plumbago.media.ink import REACH_WICKS, pen_of, soaks_of
from plumbago.media.path import RESTS, SLIDES, TRACK, UNLOADS, steps_of
from plumbago.media.recipes import BLENDER, INK
from plumbago.media.tip import FLANK_MM
from plumbago.media.tools import Tool
from plumbago.media.wear import widest_mm
from plumbago.units import texels_per_mm

SAMPLES_FOLLOWED_AT_ONCE, STEPS_AT_ONCE, MM_AT_ONCE = 2**15, 2**16, 1e5
"""They bound memory: a sample can make many steps, and a long step many dabs and touches of tiles."""
HABITS = {INK: RESTS, BLENDER: UNLOADS}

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
    loads: Sequence[list[Array]] = ()  # if given, each keeps what its stroke carries, once it has been a blender

    def note_tiles(self, tiles: Array, batch: Batch, owners: Array) -> None:
        if len(self.tiles) == 1:
            self.tiles[0].update(tiles.tolist())
            return
        tiles, owners = np.repeat(tiles, np.diff(batch.starts)), owners[batch.order]
        for index, touched in enumerate(self.tiles):
            touched.update(tiles[owners == index].tolist())

    def by_habit(self) -> Iterator[tuple[int, "Runs"]]:
        """Those in a row that one kernel draws."""
        first = 0
        for habit, tools in itertools.groupby(HABITS.get(tool.recipe.medium, SLIDES) for tool in self.tools):
            part = slice(first, first := first + len(list(tools)))
            some = (field if isinstance(field, bool) else field[part] for field in self)
            yield habit, self if part == slice(0, len(self.tools)) else Runs._make(some)


def new_tracks(worn_mm: Sequence[float]) -> Array:
    tracks = np.zeros(len(worn_mm), TRACK)
    tracks["worn_mm"] = worn_mm
    return tracks


def whole(steps: Sequence[Drawn]) -> Runs:
    samples, numbers = [step.stroke.samples for step in steps], np.array([step.number for step in steps])
    return Runs(samples, [step.tool for step in steps], numbers, new_tracks([step.worn_mm for step in steps]), True)


def _near(steps: Array, reaches_mm: Array, region: Region) -> Array:
    start = np.column_stack([steps["x"], steps["y"]])
    end = start + np.column_stack([steps["dx"], steps["dy"]]) * steps["length"][:, None]
    leans = (steps["tilt_x"] != 0) | (steps["tilt_y"] != 0)
    reach_mm = (reaches_mm[steps["stroke"]] + 2 * FLANK_MM * leans)[:, None]
    return steps[region.meets(np.minimum(start, end) - reach_mm, np.maximum(start, end) + reach_mm)]


def _followed(runs: Runs, widths_mm: Array) -> Iterator[Array]:
    """Their steps, in order."""
    starts = np.cumsum([0, *map(len, runs.samples)])
    if starts[-1] <= SAMPLES_FOLLOWED_AT_ONCE:
        yield steps_of(np.concatenate(runs.samples), starts, widths_mm, runs.tracks, runs.lift)
        return
    for index, samples in enumerate(runs.samples):
        one = slice(index, index + 1)
        for first in range(0, len(samples) or 1, SAMPLES_FOLLOWED_AT_ONCE):
            some = samples[first : first + SAMPLES_FOLLOWED_AT_ONCE].copy()
            lift = runs.lift and first + len(some) == len(samples)
            steps = steps_of(some, np.array([0, len(some)]), widths_mm[one], runs.tracks[one], lift)
            steps["stroke"] = index
            yield steps


def _portions(steps: Array, size_mm: tuple[float, float]) -> Iterator[Array]:
    for first in range(0, len(steps), STEPS_AT_ONCE):
        some = steps[first : first + STEPS_AT_ONCE]
        if some["length"].sum() <= MM_AT_ONCE:
            yield some
        else:
            portion = np.cumsum(np.minimum(some["length"], sum(size_mm))) // MM_AT_ONCE
            yield from np.split(some, np.flatnonzero(np.diff(portion)) + 1)


def _work(ground: Ground, habit: int, runs: Runs, only: Region | None = None) -> Iterator[tuple[Array, Array]]:
    """Sweeps, soaks or dabs, with the index of each one's stroke."""
    tip_of, work_of = ((nib_of, sweeps_of), (pen_of, soaks_of), (blender_of, dabs_of))[habit]
    paper, distinct = ground.paper, {id(tool): tool for tool in runs.tools}  # hashing each would take longer
    tips = {key: tip_of(tool, paper.tooth, paper.grammage_gsm) for key, tool in distinct.items()}
    packed = {key: tip.tobytes() for key, tip in tips.items()}
    each = np.frombuffer(bytearray().join([packed[id(tool)] for tool in runs.tools]), next(iter(tips.values())).dtype)
    runs.tracks["habit"], runs.tracks["wears"] = habit, [tool.wears for tool in runs.tools]
    for steps in _followed(runs, each["width_mm"].copy()):
        if only:
            reaches_mm = {key: 2 * widest_mm(one) + REACH_WICKS * one.recipe.wick_mm for key, one in distinct.items()}
            steps = _near(steps, np.array([reaches_mm[id(tool)] for tool in runs.tools]), only)
        for some in _portions(steps, ground.size_mm):
            work = work_of(some, each, runs.numbers, ground.seed, texels_per_mm(paper.dpi), ground.size_mm)
            yield work, work["load"] if habit == UNLOADS else some["stroke"]


def tiles_under(ground: Ground, step: Drawn) -> Array:
    works = _work(ground, *next(whole([step]).by_habit()))
    found = [bin_by_tile(work, ground.columns, ground.rows)[0] for work, _ in works]
    return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


def first_blenders(ground: Ground, steps: Sequence[Drawn]) -> dict[int, int]:
    """For each tile under some blenders, the index of the first that touches it."""
    found: dict[int, int] = {}
    for work, owners in _work(ground, UNLOADS, whole(steps)):
        tiles, starts, order = bin_by_tile(work, ground.columns, ground.rows)
        found = dict(zip(tiles.tolist(), owners[order[starts[:-1]]].tolist(), strict=True)) | found
    return found


def _deposit(onto: Tiles, tiles: Array, batch: Batch) -> None:
    if np.count_nonzero(masses := batch.sweeps["pigment"][:, MASS]):
        onto.coat(onto.pigment, tiles[np.maximum.reduceat(masses[batch.order], batch.starts[:-1]) > 0])
    onto.ground.backend.deposit(onto.pool, batch, onto.pigment.on(tiles) if onto.pigment.pool.count else None)


def _soak(onto: Tiles, tiles: Array, batch: Batch) -> None:
    onto.coat(onto.ink, tiles)
    batch = Batch(batch.sweeps, batch.order, batch.starts, onto.ink.slots[tiles], batch.origins)
    onto.ground.backend.soak(onto.ink.pool, batch)


def _smear(onto: Tiles, tiles: Array, batch: Batch, runs: Runs) -> None:
    ground, pigment = onto.ground, None
    for tool, number, load in zip(runs.tools, runs.numbers.tolist(), runs.loads, strict=True):
        load[:] = load or [clean_load(tool, ground.seed, number)]
    loads = np.array([load for (load,) in runs.loads])
    if onto.pigment.on(tiles).any or loads[:, 2:MOVED].any():
        onto.coat(onto.pigment, tiles)
        pigment = onto.pigment.on(tiles)
    work = Dabs(batch.sweeps, loads, batch.slots, batch.origins, (ground.width, ground.height))
    for load, left in zip(runs.loads, ground.backend.smear(onto.pool, work, pigment), strict=True):
        load[0] = left


def sweep(onto: Tiles, runs: Runs, claim: Claim, only: Region | None = None) -> None:
    """A tile comes out the same whether or not others are left out. A blender leaves none out: it needs them all."""
    ground = onto.ground
    for habit, some in runs.by_habit():
        region = None if habit == UNLOADS else only
        if habit == UNLOADS and not some.loads:
            some = some._replace(loads=[[] for _ in some.tools])
        for work, owners in _work(ground, habit, some, region):
            tiles, starts, order = bin_by_tile(work, ground.columns, ground.rows)
            if region:
                wanted, counts = np.isin(tiles, region.tiles), np.diff(starts)
                tiles, order = tiles[wanted], order[np.repeat(wanted, counts)]
                starts = np.append(0, np.cumsum(counts[wanted])).astype(np.int32)
            if not len(tiles):
                continue
            batch = Batch(work, order, starts, onto.touch(tiles), ground.origins(tiles))
            claim(tiles)
            if some.tiles:
                some.note_tiles(tiles, batch, owners)
            if habit == UNLOADS:
                _smear(onto, tiles, batch, some)
            else:
                (_soak if habit == RESTS else _deposit)(onto, tiles, batch)
