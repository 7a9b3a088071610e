"""The tree of zones, and the flat tables of it that one part of the plane needs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.kernels.hashing import FOR_CASCADES, mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.kernels.multipliers import SLABS, ZONE
from plumbago.texture.cascade.outlines import closed_spline, points_in
from plumbago.texture.cascade.settings import CascadeSettings, Zone, scale_of
from plumbago.texture.cascade.sources import CELL_DIAMETERS, Source, source_of

Point = tuple[Fraction, Fraction]
Bounds = tuple[float, float, float, float]
MAX_COPIES = 4096
_NESTED = -1  # the counter that leads from a zone's key to those of its zones


@dataclass(frozen=True, eq=False)
class Region:
    """A zone, or the whole plane, ready for use. Lengths are unzoomed pixels in its own frame."""

    index: int  # among the sources
    source: Source
    key: np.uint64
    scale_px: float
    cell_px: Point  # in the first octave
    period_px: tuple[int, int] | None
    offset_px: Point
    border: Array | None
    regions: list["Region"]

    def family(self) -> Iterator["Region"]:
        yield self
        for region in self.regions:
            yield from region.family()


def region_of(
    zone: Zone | CascadeSettings, scale_px: float, seed: int, index: int = 0, period_px: tuple[int, int] | None = None
) -> Region:
    """`scale_px` and `seed` are for a zone that has none of its own, and `period_px` is of what it lies in."""
    scale_px, seed = scale_of(zone, scale_px, period_px), seed if zone.seed is None else zone.seed
    key, usual = mixed_arrays(np.uint64(seed), FOR_CASCADES), Fraction(scale_px) * CELL_DIAMETERS
    width, height = (
        (Fraction(side, max(round(side / usual), 1)) for side in zone.period_px) if zone.period_px else [usual] * 2
    )
    regions, following = [], index + 1
    for number, nested in enumerate(zone.zones):
        own_seed = int(mixed_arrays(mixed_arrays(key, np.int64(_NESTED)), number))
        regions.append(region_of(nested, scale_px, own_seed, following, period_px or zone.period_px))
        following += len(list(regions[-1].family()))
    x, y = map(Fraction, zone.offset_px if isinstance(zone, Zone) else (0, 0))
    border = closed_spline(points_in(zone.outline)) if isinstance(zone, Zone) else None
    source = source_of(zone, float(width * height) / scale_px**2)
    return Region(index, source, key, scale_px, (width, height), zone.period_px, (x, y), border, regions)


class Placed(NamedTuple):
    """A region, or one of its copies in a texture that tiles."""

    region: Region
    origin_px: Point
    nested: int  # how many of those after it lie within it


def _origins(region: Region, around: Point, period_px: tuple[int, int] | None, bounds: Bounds) -> Iterator[Point]:
    assert region.border is not None
    steps = []
    for axis in range(2):
        origin, along = around[axis] + region.offset_px[axis], region.border[:, axis]
        least, most = bounds[axis] - along.max() - float(origin), bounds[axis + 2] - along.min() - float(origin)
        if period_px:
            steps.append(range(math.ceil(least / period_px[axis]), math.floor(most / period_px[axis]) + 1))
        else:
            steps.append(range(int(least <= 0 <= most)))
    (x, y), (width, height) = region.offset_px, period_px or (0, 0)
    return ((around[0] + x + across * width, around[1] + y + down * height) for across in steps[0] for down in steps[1])


def placed_within(region: Region, bounds: Bounds, origin: Point = (Fraction(0), Fraction(0))) -> list[Placed]:
    """The region and those of its zones that reach into the bounds, in the order of the kernels' table."""
    if region.border is not None:
        (left, top), (right, bottom) = (
            edge(region.border, axis=0) + np.array(origin, float) for edge in (np.min, np.max)
        )
        bounds = max(bounds[0], left), max(bounds[1], top), min(bounds[2], right), min(bounds[3], bottom)
    nested: list[Placed] = []
    for inner in region.regions:
        for own in _origins(inner, origin, region.period_px, bounds):
            nested += placed_within(inner, bounds, own)
            if len(nested) > MAX_COPIES:
                raise PlumbagoError(f"zones would repeat over {MAX_COPIES} times in this view; zoom in, or have fewer")
    return [Placed(region, origin, len(nested)), *nested]


def zone_tables(borders: Sequence[Array], nested: Sequence[int]) -> tuple[Array, Array]:
    """ZONE records and their edges, for the whole plane and then a zone within each of the borders."""
    zones, lists, count = np.zeros(len(borders) + 1, ZONE), [np.empty((0, 4))], 0
    zones["after"] = [len(zones), *(index + 1 + inner for index, inner in enumerate(nested, 1))]
    for zone, border in zip(zones[1:], borders, strict=True):
        edges = np.hstack([border, np.roll(border, -1, axis=0)])
        edges = np.where(edges[:, 1:2] > edges[:, 3:], edges[:, [2, 3, 0, 1]], edges)
        _, top, _, bottom = zone["bounds"] = *border.min(axis=0), *border.max(axis=0)
        first, last = ((edges[:, 1::2].T - top) / max(bottom - top, 1e-300) * SLABS).clip(0, SLABS - 1).astype(int)
        crossing = (first <= np.arange(SLABS)[:, None]) & (np.arange(SLABS)[:, None] <= last)
        zone["slabs"] = count + np.append(0, crossing.sum(axis=1).cumsum())
        lists.append(edges[crossing.nonzero()[1]])
        count += len(lists[-1])
    return zones, np.concatenate(lists)
