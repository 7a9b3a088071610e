"""Keeps the mean at 1 across the borders of zones.

Multipliers whose mean is not 1 are divided by it. Near a border a point feels only some of a zone's multipliers, so
for each octave it takes the share of their possible centres that the zone owns. Without this, borders would have halos
that brighten with every zoom. Shares vary slowly, so they are found on a lattice that is fixed in the plane.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, exponential, load_floats, store_floats
from plumbago.kernels.cpu.spans import within
from plumbago.kernels.cpu.zones import MIXED, extent_of, owner_at, sole_owner
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, in_parallel
from plumbago.kernels.multipliers import PLOT_SIDE
from plumbago.texture.cascade.planning import PARTIAL, Survey
from plumbago.texture.cascade.sources import PROBES

POSTS_TO_A_CELL, BLOCK = 24, 8


@helper
def _share_at(plot: Any, octave: Any, zones: Array, edges: Array, x: float, y: float) -> float:
    width, height, radius, zone = plot.pixel[0], plot.pixel[1], octave.radius, octave.band.zone
    owner = sole_owner(zones, edges, x - radius * width, y - radius * height, x + radius * width, y + radius * height)
    count = PROBES * (owner == zone)
    for probe in range(PROBES if owner == MIXED else 0):
        right, down = octave.probes[probe, 0], octave.probes[probe, 1]
        count += owner_at(zones, edges, x + right * width, y + down * height) == zone
    return float(count / PROBES)


@helper
def _fill_shares(plot: Any, octave: Any, zones: Array, edges: Array, xs: Array, ys: Array, shares: Array) -> None:
    """At posts whose places are in the zones' units."""
    wide, high, zone = octave.radius * plot.pixel[0], octave.radius * plot.pixel[1], octave.band.zone
    for top in range(0, len(ys), BLOCK):
        for left in range(0, len(xs), BLOCK):
            right, bottom = min(left + BLOCK, len(xs)), min(top + BLOCK, len(ys))
            x0, x1 = xs[left] - wide, xs[right - 1] + wide
            owner = sole_owner(zones, edges, x0, ys[top] - high, x1, ys[bottom - 1] + high)
            if owner != MIXED:
                shares[top:bottom, left:right].fill(owner == zone)
                continue
            for row in range(top, bottom):
                for column in range(left, right):
                    shares[row, column] = _share_at(plot, octave, zones, edges, xs[column], ys[row])


@helper
def _lay_posts(
    plot: Any, octave: Any, zones: Array, axis: int, corner: float, places: Array, posts: Array, blends: Array
) -> tuple[int, int, int]:
    """Returns their count, and the pixels that the zone can affect.

    Each of those gets the post before it, and how far it lies toward the next.
    """
    pitch = max(octave.band.side[axis] / POSTS_TO_A_CELL, 1.0)
    corner = corner if pitch > 1 else 0.0
    low, high = extent_of(zones, octave.band.zone, plot, axis)
    margin, start, end = octave.radius + pitch + 1, float(plot.start[axis]), float(plot.end[axis])
    start_px, end_px = int(within(low - margin, start, end - 1)), int(within(high + margin, start + 1, end))
    first = math.floor((start_px - corner) / pitch)
    for pixel in range(start_px, end_px):
        place = (pixel - corner) / pitch
        posts[pixel], blends[pixel] = math.floor(place) - first, place - math.floor(place)
    count = math.floor((end_px - 1 - corner) / pitch) - first + 2
    for post in range(count):
        places[post] = plot.origin[axis] + (corner + (first + post) * pitch) * plot.pixel[axis]
    return count, start_px, end_px


@compiled
def _correct_plots(
    first: int,
    end: int,
    plots: Array,
    octaves: Array,
    corners: Array,
    due: Array,
    zones: Array,
    edges: Array,
    field: Array,
) -> None:
    room = PLOT_SIDE + 2
    places, posts, blends = np.empty((2, room)), np.empty((2, room), np.uint32), np.empty((2, room), np.float32)
    shares, rows = np.empty((room, room), np.float32), np.empty((room, PLOT_SIDE), np.float32)
    sums = np.empty((PLOT_SIDE, PLOT_SIDE), np.float32)
    sums_at = np.int64(sums.ctypes.data)
    for index in range(first, end):
        if not due[index].any():
            continue
        plot = plots[index]
        sums.fill(0)
        for number in range(len(octaves)):
            if not due[index, number]:
                continue
            octave, corner, growth = octaves[number], corners[index, number], np.float32(octaves[number].growth)
            across, left, right = _lay_posts(plot, octave, zones, 0, corner[0], places[0], posts[0], blends[0])
            down, top, bottom = _lay_posts(plot, octave, zones, 1, corner[1], places[1], posts[1], blends[1])
            _fill_shares(plot, octave, zones, edges, places[0, :across], places[1, :down], shares)
            for row in range(down):
                for x in range(left, right):
                    before, after = shares[row, posts[0, x]], shares[row, posts[0, x] + 1]
                    rows[row, x] = (before + (after - before) * blends[0, x]) * growth
            for y in range(top, bottom):
                above, below, blend = rows[posts[1, y], left:right], rows[posts[1, y] + 1, left:right], blends[1, y]
                line = sums[y, left:right]
                for x in range(len(line)):
                    line[x] -= above[x] + (below[x] - above[x]) * blend
        for at in range(sums_at, sums_at + sums.nbytes, 4 * LANES):
            store_floats(at, exponential(load_floats(at)))
        for y in range(plot.start[1], plot.end[1]):
            line, target = (
                sums[y, plot.start[0] : plot.end[0]],
                field[plot.target[1] + y, plot.target[0] + plot.start[0] :],
            )
            for x in range(len(line)):
                target[x] *= line[x]


def normalise_borders(field: Array, survey: Survey) -> None:
    """In place. The plan's biases hold only the octaves whose zone has the whole plot."""
    plan, due = survey.plan, (survey.presence == PARTIAL) & (survey.octaves["growth"] != 0)
    if due.any():
        arguments = (plan.plots, survey.octaves, survey.corners, due, plan.zones, plan.edges, field)
        in_parallel(_correct_plots, len(plan.plots), *arguments)
