"""De Bonet's search as published, beside the one with both shortcuts, and the one that tries its luck first.

The plain one is compiled too, and drops a pixel at its first feature that is too far off.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from plumbago.bench.work import Rows, best_in_turns
from plumbago.errors import PlumbagoError
from plumbago.formats.tables import validated
from plumbago.kernels import open_backend
from plumbago.kernels.hashing import mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.texture.pyramids.de_bonet import DeBonetSettings, analysed
from plumbago.texture.pyramids.parents import alike, grow_trees, node_grids
from plumbago.texture.synthesis import synthesize

SIDE, LEVELS, RUNS = 64, 4, 3


@compiled
def grow_plainly(features: Array, limits: Array, tops: int, roots: int, sources: Array, key: int) -> None:
    """Every pixel is compared with every pixel of the example's level, from the top ancestor down."""
    levels, candidates = len(limits) - 1, np.empty(2 * len(features), np.int32)
    for depth in range(1, levels + 1):
        for node in range(roots << 2 * depth, 2 * roots << 2 * depth):
            count = 0
            for other in range(tops << 2 * depth, 2 * tops << 2 * depth):
                up = depth
                while up and alike(features, limits, levels - depth + up, other >> 2 * up, sources[node >> 2 * up]):
                    up -= 1
                candidates[count] = other
                count += up == 0
            sources[node] = (candidates[int(uniform(mixed(np.uint64(key), node), 0) * count)] & -4) + (node & 3)


def searches_for(example: Array, levels: int, threshold: float | None) -> tuple[Array, list[Callable[[], None]]]:
    """The sources of a picture as large as the (C, H, W) example, and the three searches that fill them in."""
    settings = validated(DeBonetSettings, {"method": "de-bonet", "example": example, "threshold": threshold})
    analysis = analysed(open_backend("cpu"), example, levels)
    grids, tops = node_grids(analysis.top.shape, levels), analysis.top.size
    sources, terms = settings.planted(analysis, grids), (analysis.features, settings.limits_for(analysis, levels), tops)
    grow = partial(grow_trees, 0, tops, *terms, grids[-1].ravel(), sources, settings.key)
    return sources, [partial(grow_plainly, *terms, tops, sources, settings.key), partial(grow, 0), partial(grow, 1)]


def _row(example: Array, threshold: float | None) -> dict[str, object]:
    sources, searches = searches_for(example, LEVELS, threshold)
    found = []
    for search in searches:
        search()
        found.append(sources.copy())
    if not np.array_equal(found[0], found[1]):
        raise PlumbagoError("the shortcuts changed the picture")
    plain_ms, short_ms, tried_ms = best_in_turns(searches, RUNS)
    return {
        "threshold": "fitted" if threshold is None else threshold,
        "plain_ms": plain_ms,
        "shortcuts_ms": short_ms,
        "times_plain": plain_ms / short_ms,
        "with_tries_ms": tried_ms,
    }


def measure(backend: str) -> Rows:
    """On one thread of the processor, whatever the backend."""
    example = synthesize("noise", size=(SIDE, SIDE), cell_px=8, octaves=3)[None]
    return [_row(example, threshold) for threshold in (None, 1.0, 4.0)]
