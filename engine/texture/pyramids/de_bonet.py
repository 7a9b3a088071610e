"""De Bonet's synthesis: a Laplacian pyramid is resampled from coarse to fine, among pixels with like ancestors."""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from plumbago.errors import PlumbagoError
from plumbago.kernels.hashing import FOR_DE_BONET, mixed_arrays
from plumbago.kernels.interface import Array, Backend, DeviceArray
from plumbago.kernels.jit import in_parallel, thread_count
from plumbago.texture.pyramids.laplacian import LaplacianPyramid, halved
from plumbago.texture.pyramids.parents import grow_trees, node_grids
from plumbago.texture.pyramids.seams import without_seams
from plumbago.texture.pyramids.settings import MAX_EXAMPLE_SIDE, MAX_PIXELS, PyramidSettings

FILTERS = 5
MAX_TOP_SIDE = 64
"""Of the example's top level, which no ancestor narrows down, and so is searched whole."""
PIXELS_AT_ONCE = 2**15
"""For each thread. Ctrl-C gets through between such runs."""


def responses(xp: Any, picture: DeviceArray, band: DeviceArray) -> DeviceArray:
    """(FILTERS * C, H, W), of one level: its Laplacian band, edges along x and y, and lines along x and y."""
    edges, lines = [], []
    for along, across in ((-1, -2), (-2, -1)):
        smooth = picture / 2 + (xp.roll(picture, 1, across) + xp.roll(picture, -1, across)) / 4
        before, after = xp.roll(smooth, 1, along), xp.roll(smooth, -1, along)
        edges.append((after - before) / 2)
        lines.append(smooth - (before + after) / 2)
    return xp.concatenate([band, *edges, *lines])


class Analysis(NamedTuple):
    """An example as a forest; see parents.py."""

    top: Array  # the nodes of the top level, by row and column
    bands: DeviceArray  # (C, nodes)
    features: Array  # (nodes, FILTERS * C), in deviations of the example; the finest level is nobody's ancestor


def analysed(backend: Backend, example: Array, levels: int) -> Analysis:
    top = (example.shape[1] >> levels, example.shape[2] >> levels)
    deviation = max(float(example.std((1, 2), float).max()), 1e-30)
    rows, columns = top[0] << levels, top[1] << levels
    # Mirrored, so that no filter sees a seam.
    picture = backend.to_device(np.pad(example[:, :rows, :columns], ((0, 0), (0, rows), (0, columns)), "symmetric"))
    xp, pyramid, grids = backend.xp, LaplacianPyramid(backend, levels), node_grids(top, levels)
    bands = xp.zeros((len(example), 2 * grids[0].size), np.float32)
    features = np.zeros((2 * grids[1].size, FILTERS * len(example)), np.float32)
    for level, (grid, band) in enumerate(zip(grids, pyramid.build(picture), strict=True)):
        inside = (..., *map(slice, grid.shape))
        bands[:, backend.to_device(grid)] = band[inside]
        if level:
            picture = pyramid.reduced(picture)
            features[grid] = np.moveaxis(backend.to_host(responses(xp, picture, band)[inside]), 0, 2) / deviation
    return Analysis(grids[-1], bands, features)


def fitting_threshold(analysis: Analysis, unit_limits: Array) -> float:
    """The threshold at which a quarter of the pixels one level below the top can be swapped for some other pixel."""
    levels, tops = len(unit_limits) - 1, analysis.top.size
    depth = min(levels - 1, 1)
    nodes = np.arange(tops << 2 * depth, 2 * tops << 2 * depth)
    ancestors = [analysis.features[nodes >> 2 * up] for up in range(depth + 1)]
    vectors = np.hstack(ancestors) / np.maximum(unit_limits[levels - depth :].ravel(), 1e-9)
    tried = np.linspace(0, len(nodes) - 1, min(max(2**18 // len(nodes), 16), len(nodes))).astype(int)
    nearest = [np.partition(np.abs(vectors - vectors[one]).max(1), 1)[1] for one in tried]
    return float(np.quantile(nearest, 0.25))


def _five_numbers(value: Any) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, value.split(",") if isinstance(value, str) else value))
    except (TypeError, ValueError):
        numbers = ()
    if len(numbers) != FILTERS or not all(0 <= number <= 1000 for number in numbers):
        raise PlumbagoError(f"must be {FILTERS} numbers from 0 to 1000, such as 1,1,1,2,2, not {value!r}")
    return numbers


class DeBonetSettings(PyramidSettings):
    threshold: float | None = Field(
        default=None,
        ge=0,
        le=4,
        description="How unlike two ancestors may be: 0 repeats the example, 1 scrambles it. By default, fitted to it.",
    )
    falloff: float = Field(default=1.0, ge=0, le=4, description="At level i the threshold is divided by i^falloff.")
    filter_factors: Annotated[tuple[float, ...], BeforeValidator(_five_numbers)] | None = Field(
        default=None,
        description="Of the threshold, for the Laplacian, x and y edges, and x and y lines; by default 1,1,1,1,1.",
    )

    def limits_for(self, analysis: Analysis, levels: int) -> Array:
        """a / i^b, for each level i and each filter."""
        falls = np.maximum(np.arange(levels + 1), 1) ** -self.falloff
        factors = np.repeat(self.filter_factors or (1.0,) * FILTERS, len(analysis.bands))
        unit = np.outer(falls, factors).astype(np.float32)
        return np.asarray(unit * (fitting_threshold(analysis, unit) if self.threshold is None else self.threshold))

    @property
    def key(self) -> Any:
        return mixed_arrays(np.uint64(self.seed), FOR_DE_BONET)

    def planted(self, analysis: Analysis, grids: list[Array]) -> Array:
        """Sources for the result's nodes, of which only the top level's are chosen: the example's, repeated."""
        rows, columns = (
            (np.arange(count) + int(mixed_arrays(self.key, axis)) % side) % side
            for axis, (count, side) in enumerate(zip(grids[-1].shape, analysis.top.shape, strict=True))
        )
        sources = np.zeros(2 * grids[0].size, np.int32)
        sources[grids[-1]] = analysis.top[np.ix_(rows, columns)]
        return sources

    def _reach(self, size: tuple[int, int], levels: int) -> tuple[int, int]:
        while levels > 1 and math.prod(halved(size, levels)) << 2 * levels > 2 * MAX_PIXELS:  # a thin strip's trees
            levels -= 1
        return levels, min(MAX_TOP_SIDE << levels, MAX_EXAMPLE_SIDE)

    def _synthesised(self, backend: Backend, example: Array, shape: tuple[int, int], levels: int) -> Array:
        analysis, grids = analysed(backend, example, levels), node_grids(halved(shape, levels), levels)
        sources, limits, roots = self.planted(analysis, grids), self.limits_for(analysis, levels), grids[-1].ravel()
        step = max(PIXELS_AT_ONCE >> 2 * levels, 1) * thread_count()
        for some in np.split(roots, range(step, len(roots), step)):
            in_parallel(grow_trees, len(some), analysis.features, limits, analysis.top.size, some, sources, self.key, 1)
        bands = []
        for level, grid in enumerate(grids):
            rows, columns = halved(shape, level)
            bands.append(analysis.bands.take(backend.to_device(sources[grid[:rows, :columns]]), 1))
        planes = backend.to_host(LaplacianPyramid(backend, levels).collapse(bands))
        # Collapsing has joined all but the finest detail.
        return np.stack([without_seams(plane) for plane in planes]) if self.tileable else planes
