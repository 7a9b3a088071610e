"""White, value and gradient noise. Every value is a function of the seed and its place alone.

Between two rows of an octave's lattice, either kind is a sum of four curves along x, weighted by y. So the lattice is
consulted once for each of its rows, and a pixel costs four multiplications an octave.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from plumbago.kernels import open_backend
from plumbago.kernels.hashing import FOR_NOISE, mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, in_parallel
from plumbago.texture.base import DEFAULT_SIZE, MAIN, Layer, Settings, Texture
from plumbago.texture.window import Window

LINEAR, COSINE, CUBIC, GRADIENT = range(4)
_KINDS = {"linear": LINEAR, "cosine": COSINE, "cubic": CUBIC}
_DEVIATIONS = {LINEAR: 2 / 3 / 3**0.5, COSINE: 3 / 4 / 3**0.5, CUBIC: 57 / 70 / 3**0.5, GRADIENT: 0.2156}
DEVIATION = 1 / 8
"""About a mean of 1/2, so that 0 to 1 holds four each way."""
STRIP = 512
_GRADIENTS = np.array(
    [(math.cos(turn), math.sin(turn)) for turn in (np.arange(256) + 0.5) * math.tau / 256], np.float32
)
OCTAVE = np.dtype([("key", "u8"), ("weight", "f8"), ("per_px", "f8", 2), ("shift", "f8", 2), ("cells", "i8", 2)])


@helper
def _weights(kind: int, t: float) -> tuple[float, float, float, float]:
    """Of lattice values -1, 0, 1 and 2; for gradients, of both components at 0 and then at 1."""
    if kind == GRADIENT:
        fade = t * t * t * (10 + t * (6 * t - 15))
        return 1 - fade, (1 - fade) * t, fade, fade * (t - 1)
    if kind == CUBIC:
        return -t * (1 - t) ** 2 / 2, 1 + t * t * (1.5 * t - 2.5), t * (0.5 + t * (2 - 1.5 * t)), -t * t * (1 - t) / 2
    blend = t if kind == LINEAR else (1 - math.cos(math.pi * t)) / 2
    return 0.0, 1 - blend, blend, 0.0


@helper
def _wrapped(index: int, count: int) -> int:
    return index % count if count else index


@helper
def _curves_along(
    kind: int, key: np.uint64, count: int, first: int, cells: Array, weights: Array, points: Array, curves: Array
) -> None:
    """One row of the lattice, interpolated along x into curves[0], and for gradients their y part into curves[1]."""
    for index in range(cells[-1] + 4):
        column = _wrapped(first + index - 1, count)
        if kind == GRADIENT:
            gradient = _GRADIENTS[mixed(key, column) >> np.uint64(56)]
            points[0, index], points[1, index] = gradient[0], gradient[1]
        else:
            points[0, index] = 2 * uniform(key, column) - 1
    for x in range(len(cells)):
        at = np.uint64(cells[x])
        one, two, three = at + np.uint64(1), at + np.uint64(2), at + np.uint64(3)
        if kind == GRADIENT:
            curves[0, x] = weights[1, x] * points[0, one] + weights[3, x] * points[0, two]
            curves[1, x] = weights[0, x] * points[1, one] + weights[2, x] * points[1, two]
        else:
            near = weights[1, x] * points[0, one] + weights[2, x] * points[0, two]
            curves[0, x] = near + weights[0, x] * points[0, at] + weights[3, x] * points[0, three]


@compiled
def _fractal(first: int, end: int, kind: int, octaves: Array, left: int, top: int, period: Array, field: Array) -> None:
    """Fill strips of `field`, whose corner is at left, top. A period of 0 does not repeat."""
    count, span = len(octaves), 1 + int(kind == GRADIENT)  # the curves that a row of the lattice gives
    rows_held = 4 // span
    cells, weights = np.empty((count, STRIP), np.int32), np.empty((count, 4, STRIP), np.float32)
    curves, points = np.empty((count, 4, STRIP), np.float32), np.empty((2, 3 * STRIP + 8), np.float32)
    starts, held, sums = np.empty(count, np.int64), np.empty((count, 4), np.int64), np.empty(STRIP, np.float32)
    for strip in range(first, end):
        width = min(field.shape[1] - strip * STRIP, STRIP)
        for level in range(count):
            octave = octaves[level]
            for x in range(width):
                pixel = left + strip * STRIP + x
                place = (_wrapped(pixel, period[0]) + 0.5) * octave.per_px[0] + octave.shift[0]
                cell = math.floor(place) + (pixel // period[0] * octave.cells[0] if period[0] else 0)
                starts[level] = cell if x == 0 else starts[level]
                cells[level, x] = cell - starts[level]
                for index, weight in enumerate(_weights(kind, place - math.floor(place))):
                    weights[level, index, x] = weight
            for slot in range(4):
                held[level, slot] = -(2**62)
        for y in range(len(field)):
            for x in range(width):
                sums[x] = 0.5
            for level in range(count):
                octave = octaves[level]
                place = (_wrapped(top + y, period[1]) + 0.5) * octave.per_px[1] + octave.shift[1]
                lowest, own = math.floor(place) - int(kind != GRADIENT), curves[level]
                for row in range(lowest, lowest + rows_held):
                    slot = row % rows_held
                    if held[level, slot] != row:
                        held[level, slot], key = row, mixed(octave.key, _wrapped(row, octave.cells[1]))
                        along = cells[level, :width]
                        _curves_along(
                            kind, key, octave.cells[0], starts[level], along, weights[level], points, own[slot * span :]
                        )
                turn, (wa, wb, wc, wd) = lowest * span, _weights(kind, place - math.floor(place))
                a, b, c, d = own[turn % 4], own[(turn + 1) % 4], own[(turn + 2) % 4], own[(turn + 3) % 4]
                fa, fb = np.float32(wa * octave.weight), np.float32(wb * octave.weight)
                fc, fd = np.float32(wc * octave.weight), np.float32(wd * octave.weight)
                for x in range(width):
                    sums[x] += (a[x] * fa + b[x] * fb) + (c[x] * fc + d[x] * fd)
            target = field[y, strip * STRIP :]
            for x in range(width):
                target[x] = min(max(sums[x], np.float32(0)), np.float32(1))


@compiled
def _white(first: int, end: int, key: np.uint64, left: int, top: int, period: Array, field: Array) -> None:
    for y in range(first, end):
        row = mixed(key, _wrapped(top + y, period[1]))
        for x in range(field.shape[1]):
            field[y, x] = uniform(row, _wrapped(left + x, period[0]))


class NoiseSettings(Settings):
    AS_PAPER: ClassVar = {"cell_px": 10.0, "octaves": 3, "gain": 0.9}

    kind: Literal["gradient", "value", "white"] = Field(default="gradient", description="What lies at lattice points.")
    interpolation: Literal["cosine", "linear", "cubic"] = Field(default="cosine", description="Of value noise.")
    cell_px: float = Field(default=128.0, ge=1, le=2**31, description="The lattice's spacing in the first octave.")
    octaves: int = Field(default=6, ge=1, le=32, description="Each is twice as fine; none is finer than a pixel.")
    gain: float = Field(default=0.5, gt=0, le=4, description="Each octave's strength, over the one before.")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        unused = {"gradient": ["interpolation"], "white": ["interpolation", "cell_px", "octaves", "gain"]}
        return dict.fromkeys(unused.get(values["kind"], []), f"has no effect on {values['kind']} noise")

    def build(self, backend: str) -> Texture:
        if backend != "auto":
            open_backend(backend)  # noise runs on the processor, but one that cannot run is still a mistake
        return Noise(self)


class Noise(Texture):
    def __init__(self, settings: NoiseSettings) -> None:
        self.size, self.layers, self._is_white = (
            settings.size or DEFAULT_SIZE,
            {MAIN: Layer()},
            settings.kind == "white",
        )
        self._key = np.uint64(mixed(np.uint64(settings.seed), FOR_NOISE))
        self._kind = GRADIENT if settings.kind == "gradient" else _KINDS[settings.interpolation]
        self._period = np.array(self.size) * settings.tileable
        self._octaves = np.zeros(min(settings.octaves, int(math.log2(settings.cell_px)) + 1), OCTAVE)
        strengths = settings.gain ** np.arange(len(self._octaves))
        self._octaves["weight"] = strengths / np.linalg.norm(strengths) * DEVIATION / _DEVIATIONS[self._kind]
        for level, octave in enumerate(self._octaves):
            key = octave["key"] = np.uint64(mixed(self._key, level))
            per_px = 2**level / settings.cell_px
            octave["cells"] = np.maximum(np.rint(self._period * per_px), settings.tileable)
            octave["per_px"] = octave["cells"] / self._period if settings.tileable else per_px
            octave["shift"] = (
                uniform(key, -(2**40)),
                uniform(key, -(2**41)),
            )  # or all octaves would be 0 at the same points

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        field = np.empty((window.height, window.width), np.float32)
        place = (window.x, window.y, self._period, field)
        if self._is_white:
            in_parallel(_white, window.height, self._key, *place, grain=64)
        else:
            in_parallel(_fractal, -(-window.width // STRIP), self._kind, self._octaves, *place)
        return {MAIN: field[..., None]}
