"""The equations of Jeunejean (2004) as printed, numbered as there. Heights run from 0 to 1, lead is in particles.

Functions of grains take the four corners along the first axis. Where the text names a function without giving it
(e, e', f, the normalised grammage), the choice is ours and says so.
"""

import math

import numpy as np

from plumbago.kernels.hashing import uniform
from plumbago.kernels.interface import Array
from plumbago.media.recipes import Grade
from plumbago.media.tools import POINTS, Tool
from plumbago.paper.grains import corners, gathered

ERASER_RATE = 0.7
HEIGHT, GRAPHITE, CLAY, BINDER = range(4)
"""The planes of the state that `stamp` changes."""


def deposit_scale(grade: Grade) -> float:
    """e, ours: nearer 0 the harder the lead."""
    return 0.04 + 0.36 * grade.softness


def damage_scale(grade: Grade) -> float:
    """e', ours: greater the harder the lead."""
    return 0.02 - 0.018 * grade.softness


def normalised_grammage(grammage_gsm: float) -> float:
    """g, ours: the heaviest paper of the thesis is 1."""
    return min(grammage_gsm / 300, 1.0)


def radius_mm(tool: Tool) -> float:
    """Half the lead's diameter (3.1) or the eraser's 3 mm (3.2), unless the tool has a width of its own."""
    return (tool.width_mm or tool.lead_diameter_mm or tool.mark_width_mm) / 2


def new_tip(key: np.uint64, radius: float, point: str) -> Array:
    """Steps 1 and 2: rows of x, y and pressure coefficient or depth; the centre, then the polygon's corners."""
    low, high = POINTS[point].rim
    tip, angle_deg = [(0.0, 0.0, 1.0)], 45 + 15 * uniform(key, 0)
    while angle_deg < 360:
        angle = math.radians(angle_deg)
        tip.append(
            (math.cos(angle) * radius, math.sin(angle) * radius, low + (high - low) * uniform(key, 100 + len(tip)))
        )
        angle_deg += 45 + 15 * uniform(key, len(tip))
    return np.array(tip)


def tilted_2d(tip: Array, alpha: float, beta: float) -> Array:
    """3.9 to 3.11, with f = 1 / cos(alpha), ours."""
    tilted = tip.copy()
    fixed = tip[1:, 1].max() if alpha > 0 else tip[1:, 1].min()
    tilted[:, 1] = (tip[:, 1] - fixed) / math.cos(alpha) + fixed
    tilted[:, :2] = tilted[:, :2] @ np.array([[math.cos(beta), -math.sin(beta)], [math.sin(beta), math.cos(beta)]])
    return tilted


def tilted_3d(tip: Array, alpha: float, beta: float) -> Array:
    """3.2 and 3.3."""
    cos_a, sin_a, cos_b, sin_b = math.cos(alpha), math.sin(alpha), math.cos(beta), math.sin(beta)
    about_y = np.array([[cos_a, 0, -sin_a], [0, 1, 0], [sin_a, 0, cos_a]])
    about_z = np.array([[cos_b, sin_b, 0], [-sin_b, cos_b, 0], [0, 0, 1]])
    return np.asarray(tip @ about_y @ about_z)


def pressure_map(tip: Array, pressure: float, x: Array, y: Array) -> Array:
    """3.4 to 3.7 and 3.12: the pressure at each point, 0 outside the tip. Of overlapping faces, the lowest z counts."""
    depth = np.full(np.broadcast_shapes(x.shape, y.shape), np.inf)
    for corner in range(1, len(tip)):
        face = tip[[0, corner, corner % (len(tip) - 1) + 1]]
        areas = [
            (b[0] - x) * (c[1] - y) - (c[0] - x) * (b[1] - y) for b, c in (face[[1, 2]], face[[2, 0]], face[[0, 1]])
        ]
        whole = float(np.linalg.det(np.column_stack([np.ones(3), face[:, :2]])))
        if abs(whole) > 1e-12:
            weights = np.stack(areas, axis=-1) / whole
            depth = np.where((weights >= -1e-9).all(axis=-1), np.minimum(depth, weights @ face[:, 2]), depth)
    return np.asarray(pressure * np.clip(np.where(np.isfinite(depth), depth, 0), 0, 1))


def most_lead(heights: Array) -> Array:
    """4.1 and 4.2."""
    volume = heights.max(axis=0) - heights.mean(axis=0)
    return np.where(np.ptp(heights, axis=0) == 0, 500.0, 1000 + 2000 * volume)


def lead_on_corners(heights: Array, pressure: Array, scale: float) -> Array:
    """4.3 and 4.5 to 4.10, for a grain's mean pressure."""
    highest, lowest, total = heights.max(axis=0), heights.min(axis=0), heights.sum(axis=0)
    depth = np.maximum(highest - highest * pressure, lowest)
    filled = np.divide(
        highest - depth, highest - lowest, out=np.ones_like(depth), where=(depth > lowest) & (highest > lowest)
    )
    shares = np.divide(heights, total, out=np.full_like(heights, 0.25), where=total != 0)
    return np.asarray(most_lead(heights) * filled * scale * shares)


def stamp(state: Array, pressures: Array, grade: Grade | None, grammage_gsm: float) -> None:
    """One position of the stylus on a (4, H, W) window: 4.4 and 4.11 to 4.14, or without a grade 4.16 and 4.17."""
    mean = corners(pressures).mean(axis=0)
    if grade is None:
        kept = np.pad(1 - mean * ERASER_RATE, 1, constant_values=1)
        state[GRAPHITE] *= corners(kept).prod(axis=0)  # each of a height's four grains takes its turn
        return
    lead = gathered(lead_on_corners(corners(state[HEIGHT]), mean, deposit_scale(grade)) * (mean > 0))
    state[GRAPHITE] += grade.graphite * lead
    state[CLAY] += grade.clay * lead
    state[BINDER] += grade.binder * lead
    state[HEIGHT] -= gathered(np.stack([mean * damage_scale(grade) * normalised_grammage(grammage_gsm)] * 4))


def intensity(state: Array) -> Array:
    """4.15, for the first corner of each grain. It is not bounded below."""
    return np.asarray(1 - state[GRAPHITE, :-1, :-1] / most_lead(corners(state[HEIGHT])))
