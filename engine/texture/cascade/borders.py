"""Keeps the mean at 1 across the borders of zones.

Multipliers whose mean is not 1 are divided by it. Near a border a point feels only some of a zone's multipliers, so
for each octave it takes the share of the disc around it that the zone owns. Without this, borders would have halos
that brighten with every zoom. Shares vary slowly, so they are found on a lattice that is fixed in the plane.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.zones import owner_at, sole_owner
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, in_parallel
from plumbago.kernels.multipliers import PLOT_SIDE
from plumbago.texture.cascade.planning import PARTIAL, Survey

NEGLIGIBLE = 2e-4
POSTS_TO_A_CELL, BLOCK, PROBES = 24, 8, 16
_TURNS = np.arange(PROBES) * math.pi * (3 - math.sqrt(5))
_DISC = np.sqrt((np.arange(PROBES) + 0.5) / PROBES) * np.array([np.cos(_TURNS), np.sin(_TURNS)])
_DISC -= _DISC.mean(axis=1, keepdims=True)
_REACH = float(np.abs(_DISC).max())


@helper
def _fill_shares(plot: Any, octave: Any, zones: Array, edges: Array, xs: Array, ys: Array, shares: Array) -> None:
    """At posts whose places are in the zones' units."""
    wide, high, zone = octave.radius * plot.pixel[0], octave.radius * plot.pixel[1], octave.band.zone
    for top in range(0, len(ys), BLOCK):
        for left in range(0, len(xs), BLOCK):
            right, bottom = min(left + BLOCK, len(xs)), min(top + BLOCK, len(ys))
            x0, x1 = xs[left] - wide * _REACH, xs[right - 1] + wide * _REACH
            owner = sole_owner(zones, edges, x0, ys[top] - high * _REACH, x1, ys[bottom - 1] + high * _REACH)
            for row in range(top, bottom):
                for column in range(left, right):
                    count = PROBES * (owner == zone)
                    for probe in range(PROBES if owner < 0 else 0):
                        x, y = xs[column] + wide * _DISC[0, probe], ys[row] + high * _DISC[1, probe]
                        count += owner_at(zones, edges, x, y) == zone
                    shares[row, column] = count / PROBES


@helper
def _lay_posts(plot: Any, axis: int, side: float, corner: float, places: Array, posts: Array, blends: Array) -> int:
    """Returns how many there are. Each pixel gets the post before it, and how far it lies toward the next."""
    pitch = max(side / POSTS_TO_A_CELL, 1.0)
    corner = corner if pitch > 1 else 0.0
    first = math.floor((plot.start[axis] - corner) / pitch)
    for pixel in range(plot.start[axis], plot.end[axis]):
        place = (pixel - corner) / pitch
        posts[pixel], blends[pixel] = math.floor(place) - first, place - math.floor(place)
    count = int(posts[plot.end[axis] - 1]) + 2
    for post in range(count):
        places[post] = plot.origin[axis] + (corner + (first + post) * pitch) * plot.pixel[axis]
    return count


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
    for index in range(first, end):
        if not due[index].any():
            continue
        plot = plots[index]
        left, top, right, bottom = plot.start[0], plot.start[1], plot.end[0], plot.end[1]
        sums.fill(0)
        for number in range(len(octaves)):
            if not due[index, number]:
                continue
            octave, corner, growth = octaves[number], corners[index, number], np.float32(octaves[number].growth)
            across = _lay_posts(plot, 0, octave.band.side[0], corner[0], places[0], posts[0], blends[0])
            down = _lay_posts(plot, 1, octave.band.side[1], corner[1], places[1], posts[1], blends[1])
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
        for y in range(top, bottom):
            for x in range(left, right):
                field[plot.target[1] + y, plot.target[0] + x] *= math.exp(sums[y, x])


def normalise_borders(field: Array, survey: Survey) -> None:
    """In place. The plan's biases hold only the octaves whose zone has the whole plot."""
    plan, due = survey.plan, (survey.presence == PARTIAL) & (np.abs(survey.octaves["growth"]) > NEGLIGIBLE)
    if due.any():
        arguments = (plan.plots, survey.octaves, survey.corners, due, plan.zones, plan.edges, field)
        in_parallel(_correct_plots, len(plan.plots), *arguments)
