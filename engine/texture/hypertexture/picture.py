"""A hypertexture's layers. Windows are cut into blocks on a fixed grid, so a pixel is the same in any of them."""

import itertools
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import in_parallel
from plumbago.texture.abandoning import check_not_abandoned
from plumbago.texture.base import DEFAULT_SIZE, MAIN, Layer, Texture
from plumbago.texture.hypertexture.model import SCRATCH_VECTORS, STRATA, Volume
from plumbago.texture.hypertexture.rendering import ALBEDO, COLOUR, HEIGHT, OPACITY, PACKET, PLANES, render
from plumbago.texture.hypertexture.settings import HypertextureSettings
from plumbago.texture.window import Window

BLOCK_RAYS = 96
UNITS_ACROSS, SLAB_SCALE_PX = 3.0, 256.0
KNEE = 0.6
"""Brighter colours are eased toward white, where they would clip."""


class Run(NamedTuple):
    """Pixels along one axis that lie in one block."""

    in_window: slice
    block: int
    in_block: int


def _runs(first: int, count: int, side: int, period: int) -> Iterator[Run]:
    done = 0
    while done < count:
        pixel = (first + done) % period if period else first + done
        length = min(side - pixel % side, count - done, period - pixel if period else side)
        yield Run(slice(done, done + length), pixel - pixel % side, pixel % side)
        done += length


def _srgb(values: Array) -> Array:
    values = values.clip(0, 1)
    return np.where(values < 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def _eased(values: Array) -> Array:
    return np.asarray(np.minimum(values, KNEE) - (1 - KNEE) * np.expm1(np.minimum(KNEE - values, 0) / (1 - KNEE)))


class Hypertexture(Texture):
    def __init__(self, settings: HypertextureSettings, zoom: float = 1.0) -> None:
        self._settings, self.size = settings, settings.size or DEFAULT_SIZE
        self._is_slab, self._rays = settings.slab or settings.tileable, settings.recipe.antialias
        scale_px = settings.scale_px or (SLAB_SCALE_PX if self._is_slab else min(self.size) / UNITS_ACROSS)
        period = (self.size[0] / scale_px, self.size[1] / scale_px) if settings.tileable else None
        self._volume = Volume(settings.recipe, settings.seed, self._is_slab, period)
        self._scale_px, self._middle_px = scale_px * zoom, np.multiply(self.size, zoom / 2)
        self._period_px = self.size if settings.tileable and zoom == 1 else (0, 0)
        self._has_floor = bool(self._volume.record["has_floor"][0])
        self.layers = {MAIN: Layer(3 if self._has_floor else 4), "height": Layer(), "albedo": Layer(3)}
        self.relief_px = float(f"{self._volume.record['relief'][0] * self._scale_px:.4g}")

    @property
    def usual_maps(self) -> list[str]:
        return [MAIN]

    def magnified(self, zoom: float) -> Texture:
        return Hypertexture(self._settings, zoom)

    def _planes(self, across: Run, down: Run, is_lit: bool) -> Array:
        """(PLANES, H, W, rays in a pixel)."""
        model, rays, scratch = self._volume.record.copy(), self._rays, np.empty((SCRATCH_VECTORS, LANES), np.float32)
        model["strata"], model["stack"] = scratch.ctypes.data, scratch[2 * STRATA :].ctypes.data
        model["check_sharpness"] = min(self._scale_px * rays, 1e6) / 2
        corner = np.array([across.block, down.block], float)
        x, y = (corner - (0 if self._is_slab else self._middle_px)) / self._scale_px
        if self._is_slab:
            model["axes"] = self._volume.lattices.about(x, -y)
        else:
            model["axes"], model["eye"] = self._volume.lattices.about(0, 0), model["right"] * x + model["down"] * y
        width, height = ((run.in_window.stop - run.in_window.start) * rays for run in (across, down))
        rows, columns = -(-height // PACKET), -(-width // PACKET)
        packets = np.empty((rows, columns, PLANES, LANES), np.float32)
        render(
            model,
            across.in_block * rays + 0.5,
            down.in_block * rays + 0.5,
            1 / (self._scale_px * rays),
            is_lit,
            packets,
        )
        planes = packets.reshape(rows, columns, PLANES, PACKET, PACKET).transpose(2, 0, 3, 1, 4)
        return planes.reshape(PLANES, rows * PACKET, -1)[:, :height, :width]

    def _layer(self, planes: Array, name: str) -> Array:
        """(C, H, W) from rays."""

        def averaged(values: Array) -> Array:
            rays = range(self._rays)
            parts = [values[:, y :: self._rays, x :: self._rays] for y in rays for x in rays]
            return np.asarray(sum(parts[1:], parts[0]) / len(parts))

        if name == "height":
            return averaged(planes[HEIGHT, None])
        if name == MAIN and self._has_floor:
            return _srgb(averaged(_eased(planes[COLOUR])))
        opacity = averaged(planes[OPACITY, None])
        if name == MAIN:
            return np.concatenate([_srgb(_eased(averaged(planes[COLOUR]) / np.maximum(opacity, 1e-9))), opacity])
        return _srgb(averaged(planes[ALBEDO]) + (1 - opacity) * self._volume.record["background"].reshape(3, 1, 1))

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        counts = [min(count, period or count) for count, period in zip(window[2:], self._period_px, strict=True)]
        pixels = {name: np.empty((counts[1], counts[0], self.layers[name].channels), np.float32) for name in names}
        runs = [_runs(window[axis], counts[axis], BLOCK_RAYS // self._rays, self._period_px[axis]) for axis in (0, 1)]
        blocks = list(itertools.product(*runs))

        def fill(first: int, end: int) -> None:
            for across, down in blocks[first:end]:
                check_not_abandoned()
                planes = self._planes(across, down, MAIN in names)
                for name, layer in pixels.items():
                    layer[down.in_window, across.in_window] = self._layer(planes, name).transpose(1, 2, 0)

        in_parallel(fill, len(blocks), runs=len(blocks))  # a block at a time, so that Ctrl-C waits for no more
        repeats = (0, window.height - counts[1]), (0, window.width - counts[0]), (0, 0)
        return {name: np.pad(layer, repeats, "wrap") if np.any(repeats) else layer for name, layer in pixels.items()}
