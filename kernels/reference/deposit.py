"""What one sweep does to one tile. docs/models.md gives the reasons."""

from typing import Any

import numpy as np

from plumbago.kernels.coats import DUST_LIFT, MASS, SCATTERING, TRACE, WAX, WAX_LIFT, WAX_RESIST
from plumbago.kernels.interface import (
    CAPACITY,
    DENT,
    DRAG_COS,
    DRAG_SIN,
    GRAPHITE,
    HEIGHT,
    KNOTS,
    LEAD,
    PAPER,
    SOFTNESS,
    STREAK_HASH,
    SWELL,
    TILE,
    Array,
    field_of,
)


def streaks(sweep: Any, along: Array, across: Array) -> Array:
    """The lead's own roughness, from -1 to 1: narrow tracks, each fading in and out at its own pace."""
    position = across * sweep["streak_across"]
    track = np.floor(position)
    inside = position - track
    bits = (track.astype(np.int32).view(np.uint32) + sweep["streak_seed"]) * np.uint32(STREAK_HASH[0])
    bits = (bits ^ (bits >> 15)) * np.uint32(STREAK_HASH[1])
    pace = (bits >> 24) / 256 + 0.08
    cycles = (along * sweep["streak_along"] + sweep["streak_phase"]) * pace + ((bits >> 16) & 255) / 256
    wave: Array = np.abs(4 * (cycles % 1) - 2) - 1
    return np.asarray(wave * 4 * inside * (1 - inside))


def coordinates(origin: Array, sweep: Any) -> tuple[Array, Array]:
    """Of a tile's texels, along and across the sweep."""
    centres = np.arange(TILE) + 0.5
    x, y = (origin[0] + centres - sweep["x"])[None, :], (origin[1] + centres - sweep["y"])[:, None]
    return x * sweep["dx"] + y * sweep["dy"], y * sweep["dx"] - x * sweep["dy"]


def apply_sweep(tile: Array, origin: Array, sweep: Any, pigment: Array | None = None) -> None:
    """Change the (PLANES, TILE, TILE) tile and its pigment in place."""
    along, across = coordinates(origin, sweep)

    # How far the tip slides while it covers each texel.
    offset = across - sweep["side"]
    knots = np.linspace(0, sweep["width"], KNOTS)
    back, front, pressure = (np.interp(offset, knots, sweep[name]) for name in ("back", "front", "pressure"))
    cover = np.clip(np.minimum(offset, sweep["width"] - offset) + 0.5, 0, 1)
    dwell = cover * np.maximum(np.minimum(along - back, sweep["length"]) - np.maximum(along - front, 0), 0)

    # How deep it bites. A tip reaches the bottom of any groove that it could have pressed itself.
    paper = tile[PAPER].view(np.uint32)
    twice_heading = 2 * np.arctan2(sweep["dy"], sweep["dx"])
    dragged = np.cos(twice_heading) * field_of(paper, DRAG_COS) + np.sin(twice_heading) * field_of(paper, DRAG_SIN)
    groove = np.maximum(sweep["dent_gain"] * pressure - sweep["dent_yield"], 0)
    bite = (
        sweep["tooth"] * field_of(paper, HEIGHT)
        - sweep["follow"] * field_of(paper, SWELL)
        + sweep["drag"] * dragged
        + sweep["reach"] * pressure
        - sweep["clearance"]
        + sweep["streak_depth"] * streaks(sweep, along, across)
        - sweep["bridge"] * np.maximum(tile[DENT] - groove, 0)
    )
    contact = (bite + np.sqrt(bite**2 + SOFTNESS)) / 2
    exposure = sweep["rate"] * dwell * pressure * contact**2
    if pigment is not None and not sweep["erases"]:
        exposure *= 1 - WAX_RESIST * np.minimum(pigment[WAX] / field_of(paper, CAPACITY), 1) ** 16
    share = -np.expm1(-exposure)

    if sweep["erases"]:
        tile[LEAD] *= 1 - share
        tile[GRAPHITE] *= 1 - share
        if pigment is not None:
            pigment *= np.exp(-exposure * (DUST_LIFT + (WAX_LIFT - DUST_LIFT) * pigment[WAX] / (pigment[MASS] + TRACE)))
        return
    tile[DENT] = np.minimum(np.maximum(tile[DENT], groove), tile[DENT] + sweep["dent_rate"] * dwell)
    if sweep["pigment"][MASS]:
        if pigment is not None:  # new pigment buries the old, so the last layer tells most
            pigment += (sweep["pigment"][:, None, None] * field_of(paper, CAPACITY) - pigment) * share
        return
    if pigment is not None:  # graphite is shown beneath pigment, so where it comes later, that turns clear
        pigment[SCATTERING] *= (1 - share) ** 3
    added = share * np.maximum(field_of(paper, CAPACITY) - tile[LEAD], 0)
    # A softer lead also works its way into a harder one that is already there, at a quarter of the pace.
    enriched = -np.expm1(-exposure / 4) * np.maximum(tile[LEAD] * sweep["graphite"] - tile[GRAPHITE], 0)
    tile[LEAD] += added
    tile[GRAPHITE] += added * sweep["graphite"] + enriched
