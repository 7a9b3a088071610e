"""The source's Markov texture, 256x128 cells of 8 pixels: from a new seed, and with other grains on the same cells."""

from functools import partial
from typing import Any

import numpy as np

from plumbago.bench.work import Rows, milliseconds
from plumbago.texture.synthesis import synthesize

CELLS, RUNS = (256, 128), 7
CASES = {"circuits": "square", "islands": "round", "clouds": "smooth", "labyrinth": "blob", "bricks": "square"}


def _row(preset: str, shape: str, backend: str) -> dict[str, Any]:
    make = partial(synthesize, "markov", backend=backend, preset=preset, cells=CELLS)
    whole = partial(make, grain_shape=shape)
    times = [
        [
            milliseconds(partial(make, seed=2 * run, grain_px=1)),
            milliseconds(partial(whole, seed=2 * run + 1, grain_px=8)),
            milliseconds(partial(whole, seed=2 * run + 1, grain_px=7)),
        ]
        for run in range(RUNS)
    ]
    cells_ms, picture_ms, grains_ms = np.median(times, axis=0)
    return {
        "preset": preset,
        "grains": shape,
        "cells_ms": cells_ms,
        "fields_per_s": 1000 / cells_ms,
        "picture_ms": picture_ms,
        "other_grains_ms": grains_ms,
    }


def measure(backend: str) -> Rows:
    return [_row(preset, shape, backend) for preset, shape in CASES.items()]
