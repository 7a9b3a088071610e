"""Cascade accumulation, by asking of every pixel near a multiplier whether it is covered."""

from typing import Any

import numpy as np

from plumbago.kernels.hashing import mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.kernels.multipliers import (
    ANYWHERE,
    COUNT_SHIFT,
    ELLIPSE,
    KNOTS,
    ONE,
    POLYGON,
    SIZE_BITS,
    TURN_BITS,
    WEIGHT_BITS,
    X_BITS,
    Y_BITS,
    Plan,
)

PIXELS_AT_ONCE = 2**20


def _encloses(edges: Array, x: Array, y: Array) -> Array:
    inside = np.zeros(np.broadcast_shapes(x.shape, y.shape), bool)
    for x0, y0, x1, y1 in edges:
        inside ^= ((y0 <= y) != (y1 <= y)) & (((x - x0) * (y1 - y0) < (y - y0) * (x1 - x0)) == (y0 < y1))
    return inside


def owners(plan: Plan, x: Array, y: Array) -> Array:
    found, barred_until = np.zeros(x.shape, int), np.zeros(x.shape, int)
    for index, zone in enumerate(plan.zones[1:], 1):
        inside = _encloses(np.unique(plan.edges[zone["slabs"][0] : zone["slabs"][-1]], axis=0), x, y)
        found[inside & (barred_until <= index)] = index
        barred_until[~inside] = np.maximum(barred_until[~inside], zone["after"])
    return found


def multipliers(plan: Plan, plot: Any, band: Any, source: Any) -> list[Array]:
    """The x, y, diameter, weight, cosine and sine of those that may touch the plot."""
    reach = source["reach"] * band["diameter"] / np.sqrt(band["low"])
    first, last = (
        np.floor((edge - band["corner"]) / band["side"]).astype(int)
        for edge in (plot["start"] - reach, plot["end"] - 1 + reach)
    )
    cells = np.mgrid[first[0] : last[0] + 1, first[1] : last[1] + 1].reshape(2, -1)
    column, row = (
        at % wrap if wrap else at for at, wrap in zip(cells + band["cell"][:, None], band["wrap"], strict=True)
    )
    keys = mixed_arrays(mixed_arrays(band["key"], row), column)
    counts = source["counts"][keys >> COUNT_SHIFT]
    ranks = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    bits = mixed_arrays(np.repeat(keys, counts), ranks)
    across, down, size = (((bits >> shift) % count + 0.5) / count for shift, count in (X_BITS, Y_BITS, SIZE_BITS))
    weight, turn = ((bits >> shift) % count for shift, count in (WEIGHT_BITS, TURN_BITS))
    x, y = (
        band["corner"][:, None] + (np.repeat(cells, counts, axis=1) + np.array([across, down])) * band["side"][:, None]
    )
    kept = band["low"] + size < band["high"]
    for axis, along in enumerate((x, y)):
        kept &= (plot["start"][axis] - reach < along) & (along < plot["end"][axis] + reach)
    if band["zone"] != ANYWHERE:
        kept &= owners(plan, *(plot["origin"][:, None] + np.array([x, y]) * plot["pixel"][:, None])) == band["zone"]
    diameter = band["diameter"] / np.sqrt(band["low"] + size)
    return [values[kept] for values in (x, y, diameter, source["weights"][weight], *source["turns"][turn].T)]


def _cover(source: Any, u: Array, v: Array) -> Array:
    """The pattern, for a diameter of 1."""
    if source["shape"] == ELLIPSE:
        return np.asarray(u**2 + (v / source["aspect"]) ** 2 < 0.25)
    if source["shape"] == POLYGON:
        vertices = source["vertices"][: source["vertex_count"] + 1]
        return _encloses(np.hstack([vertices[:-1], vertices[1:]]), u, v)
    place = np.minimum(4 * KNOTS * (u**2 + v**2), KNOTS)
    knots = source["profile"][place.astype(int)]
    return np.asarray(knots[..., 0] + knots[..., 1] * (place % 1))


def plot_values(plan: Plan, plot: Any, sources: Array) -> Array:
    start, end = plot["start"], plot["end"]
    sums = np.zeros(end[::-1])
    for band in plan.bands[slice(*plot["bands"])]:
        source = sources[band["source"]]
        found, reach = multipliers(plan, plot, band, source), source["reach"] * band["diameter"]
        width, height = np.minimum(2 * reach + 1, end - start).astype(int)
        step = PIXELS_AT_ONCE // (width * height)
        for first in range(0, len(found[0]), step):
            x, y, diameter, weight, cosine, sine = (values[first : first + step, None, None] for values in found)
            columns = np.ceil(x - reach).clip(start[0], end[0] - width).astype(int) + np.arange(width)
            rows = np.ceil(y - reach).clip(start[1], end[1] - height).astype(int) + np.arange(height)[:, None]
            right, down = (columns - x) / diameter, (rows - y) / diameter
            cover = _cover(source, right * cosine + down * sine, down * cosine - right * sine)
            np.add.at(sums, (rows, columns), weight * cover)
    return np.asarray(np.exp(np.clip(sums[start[1] :, start[0] :] / ONE + plot["bias"], -87, 87)))
