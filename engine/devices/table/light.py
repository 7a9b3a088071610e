"""How much light each projector gives each point of the table, so that together they light it evenly.

A pixel carries the same light wherever it lands. So a picture is brighter where its pixels are smaller: at the near
side of a keystone, and all over for a projector that hangs lower. Those parts are dimmed to match the dimmest.
"""

import numpy as np

from plumbago.devices.table.table import Projector, Table
from plumbago.kernels.interface import Array

BAND_ROWS = 32


def full_light(projector: Projector, points_mm: Array) -> Array:
    """What its white would give each square millimetre."""
    return projector.brightness * projector.to_table.inverse.area_ratio(points_mm)


def _lit_by(projector: Projector, table: Table) -> Array:
    return np.asarray(table.grid_mm[projector.inwardness(table.grid_mm) > 0])


def light_range(table: Table) -> tuple[float, float]:
    """Of the white that any one projector can give any point that it reaches."""
    lights = np.concatenate([full_light(projector, _lit_by(projector, table)) for projector in table.projectors])
    return float(lights.min()), float(lights.max())


def pixel_range_mm(table: Table) -> tuple[float, float]:
    """The sides of the smallest pixel on the table and of the largest."""
    areas_mm2 = [
        1 / each.to_table.inverse.area_ratio(_lit_by(each, table)) / np.prod(each.pixels) for each in table.projectors
    ]
    sides_mm = np.sqrt(np.concatenate(areas_mm2))
    return float(sides_mm.min()), float(sides_mm.max())


def share_of(projector: Projector, table: Table, points_mm: Array) -> Array:
    """Its part of the light; the parts add up to 1. Squaring lets a part fade to nothing without a visible crease."""
    own = projector.inwardness(points_mm) ** 2
    others = sum(other.inwardness(points_mm) ** 2 for other in table.projectors if other is not projector)
    return np.asarray(own / np.maximum(own + others, 1e-300))


def dimming(projector: Projector, table: Table, size: tuple[int, int]) -> Array:
    """The factor on the light of each pixel, (height, width), from the top row."""
    white, _ = light_range(table)
    across, down = ((np.arange(side) + 0.5) / side for side in size)
    factors = np.empty(size[::-1], np.float32)
    for top in range(0, size[1], BAND_ROWS):
        points_mm = projector.to_table(np.stack(np.meshgrid(across, down[top : top + BAND_ROWS]), axis=-1))
        evening = np.minimum(white / full_light(projector, points_mm), 1)
        factors[top : top + BAND_ROWS] = share_of(projector, table, points_mm) * evening
    return factors
