"""What one dab of a blender does. docs/models.md gives the reasons."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from plumbago.kernels.coats import DUST_SLIP, LEAST_ROOM, MASS, MOVED, RIDGES, STRIPS, TRACE, WAX, WAX_SLIP
from plumbago.kernels.interface import GRAPHITE, HEIGHT, LEAD, PAPER, SWELL, TILE, Array, field_of

Place = tuple[Array, Array, Array | None]
"""A tile's origin, its planes and its pigment."""


def _touch(dab: Any, place: Place, size: tuple[int, int]) -> tuple[Array, Array, Array]:
    """For each texel: what it gives up, its weight in what is laid down, and its share in each strip."""
    origin, tile, pigment = place
    columns, rows = origin[0] + np.arange(TILE), origin[1] + np.arange(TILE)[:, None]
    x, y = (columns + 0.5 - dab["x"]) / dab["nose"], (rows + 0.5 - dab["y"]) / dab["nose"]
    pressed = np.maximum(1 - x**2 - y**2, 0) ** 2 * ((columns < size[0]) & (rows < size[1]))
    strip = (y * dab["dx"] - x * dab["dy"] + 1) / 2 * (dab["strips"] - 1)
    shares = np.maximum(1 - np.abs(strip - np.arange(STRIPS)[:, None, None]), 0)

    paper, moved = tile[PAPER].view(np.uint32), np.zeros((MOVED, TILE, TILE))
    moved[:2], moved[2:] = tile[[LEAD, GRAPHITE]], 0 if pigment is None else pigment
    peak = np.clip(dab["tooth"] * (field_of(paper, HEIGHT) - field_of(paper, SWELL) / 2), -0.8, 0.8)
    rubbed = dab["rate"] * pressed * (1 + peak)
    slip = DUST_SLIP + (WAX_SLIP - DUST_SLIP) * moved[2 + WAX] / (moved[2 + MASS] + TRACE)
    moved[:2] *= rubbed / (1 + rubbed)
    moved[2:] *= rubbed * slip / (1 + rubbed * slip)
    room = np.maximum(1 - np.maximum(tile[LEAD], 0 if pigment is None else pigment[MASS]) ** 4, LEAST_ROOM)
    return moved, pressed * (1 - peak / 2) * room, shares


def apply_dab(dab: Any, places: Sequence[Place], size: tuple[int, int], load: Array) -> None:
    """Change the tiles under it, and the blender's load, in place. What one loses, the other gains."""
    touches = [_touch(dab, place, size) for place in places]
    picked, weights = np.zeros((MOVED, STRIPS)), np.zeros(STRIPS)
    for moved, weight, shares in touches:
        picked += np.tensordot(moved, shares, ((1, 2), (1, 2)))
        weights += np.tensordot(shares, weight)

    # Each strip shares what it lets go among the paper under itself and its neighbours.
    nearness = np.maximum(1 - np.abs(np.arange(STRIPS) - np.arange(STRIPS)[:, None]) / dab["blur"], 0)
    near = nearness @ (weights * load[RIDGES])
    offered = (picked * (1 - dab["hold"]) + load[:MOVED] * dab["release"]) / (near + dab["backing"])
    kept = load[:MOVED] + picked - offered * near
    load[:MOVED] = np.where(kept > TRACE, kept, 0)

    for (_, tile, pigment), (moved, weight, shares) in zip(places, touches, strict=True):
        change = np.tensordot(offered @ nearness * load[RIDGES], shares, 1) * weight - moved
        tile[[LEAD, GRAPHITE]] += change[:2]
        if pigment is not None:
            pigment += change[2:]
