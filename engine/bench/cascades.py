"""Cascades of eight octaves and about two million multipliers: beside the classic method, larger, and zoomed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from plumbago.bench.listed import listed_cascade
from plumbago.bench.work import Rows, milliseconds
from plumbago.formats.tables import validated
from plumbago.texture.cascade.settings import CascadeSettings
from plumbago.texture.synthesis import synthesize

SIDE, LARGE_SIDE, RUNS = 2048, 8192, 5
DOWN_TO_ONE_PIXEL, DOWN_TO_TWO = {"scale_px": 256, "density": 1.0}, {"scale_px": 512, "density": 4.0}
CASES = [
    ("circle", DOWN_TO_ONE_PIXEL),
    ("circle", DOWN_TO_TWO),
    ("cosine", DOWN_TO_ONE_PIXEL),
    ("bump", DOWN_TO_ONE_PIXEL),
]


def _row(backend: str, **given: Any) -> dict[str, Any]:
    settings = validated(CascadeSettings, {"method": "cascade"} | given)
    own = partial(synthesize, "cascade", backend=backend, size=(SIDE, SIDE), **given)
    works: list[Callable[[], object]] = [
        partial(listed_cascade, settings, SIDE),
        own,
        partial(own, size=(LARGE_SIDE, LARGE_SIDE)),
        partial(own, zoom=2.0**40),
    ]
    classic_ms, own_ms, large_ms, zoomed_ms = np.min([[milliseconds(work) for work in works] for _ in range(RUNS)], 0)
    return {
        "pattern": settings.pattern,
        "finest_px": settings.finest_px,
        "millions": listed_cascade(settings, SIDE)[1] / 1e6,
        "ms": own_ms,
        "classic_ms": classic_ms,
        "times_classic": classic_ms / own_ms,
        "per_pixel_at_8192": large_ms / own_ms * (SIDE / LARGE_SIDE) ** 2,
        "at_zoom_2^40": zoomed_ms / own_ms,
    }


def measure(backend: str) -> Rows:
    return [_row(backend, pattern=pattern, octaves=8, **sizes) for pattern, sizes in CASES]
