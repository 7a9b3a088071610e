"""Cascades of eight octaves and about two million multipliers: beside the classic method, larger, and zoomed."""

from functools import partial
from typing import Any

from plumbago.bench.listed import listed_cascade
from plumbago.bench.work import Rows, Work, best_in_turns, on_threads
from plumbago.formats.tables import validated
from plumbago.texture.cascade.settings import CascadeSettings
from plumbago.texture.synthesis import synthesize

TIME = "ms"
SIDE, LARGE_SIDE, RUNS = 2048, 8192, 5
USUAL = {"octaves": 8, "scale_px": 256, "density": 1.0}
ZONE = {"outline": "400,300 1600,400 1500,1700 1000,1200 360,1600", "law": "log-poisson"}
RACED: dict[str, dict[str, Any]] = {
    "circle": {},
    "circle, 512 to 2 px": {"scale_px": 512, "density": 4.0},
    "cosine": {"pattern": "cosine"},
    "bump": {"pattern": "bump"},
    "kernel": {"pattern": "kernel"},
}
ALONE: dict[str, dict[str, Any]] = {
    "square": {"pattern": "square"},
    "spline": {"pattern": "spline"},
    "circle, with a zone": {"zones": [ZONE]},
    "circle, integrated": {"integration": 0.5},
}


def _row(name: str, given: dict[str, Any], backend: str) -> dict[str, Any]:
    own = partial(synthesize, "cascade", backend=backend, size=(SIDE, SIDE), **given)
    works: list[Work] = [own, partial(own, size=(LARGE_SIDE, LARGE_SIDE)), partial(own, zoom=2.0**40)]
    if name in RACED:
        works.append(partial(listed_cascade, validated(CascadeSettings, {"method": "cascade"} | given), SIDE))
        works.append(on_threads(1)(own))  # as the classic method is
    own_ms, large_ms, zoomed_ms, *classic = best_in_turns(works, RUNS)
    return {
        "case": name,
        "ms": own_ms,
        "classic_ms": classic[0] if classic else None,
        "times_classic": classic[0] / own_ms if classic else None,
        "on_one_thread": classic[0] / classic[1] if classic else None,
        "per_pixel_at_8192": large_ms / own_ms * (SIDE / LARGE_SIDE) ** 2,
        "at_zoom_2^40": zoomed_ms / own_ms,
    }


def measure(backend: str) -> Rows:
    return [_row(name, USUAL | given, backend) for name, given in (RACED | ALONE).items()]
