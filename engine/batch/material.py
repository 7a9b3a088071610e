"""A texture's maps: those that it has are copied, and the rest are derived from its heights."""

import math
from functools import cached_property

import numpy as np

from plumbago.batch import shading
from plumbago.drawing.lighting import Lamp
from plumbago.formats.export.header import DTYPES
from plumbago.formats.images import white_of
from plumbago.kernels.interface import Array
from plumbago.scene.output import RELIEF_MAPS, OutputTable
from plumbago.texture.base import MAIN, Layer, Texture
from plumbago.texture.colours import Coloured
from plumbago.texture.window import Window

USUAL_SLOPE = 0.45
PROBE_PX = 512
AMBIENT = 0.4
SMOOTHEST, ROUGHEST = 0.45, 1.0


def _converted(pixels: Array, layer: Layer, depth: int) -> Array:
    if pixels.dtype == DTYPES[depth]:
        return pixels
    if layer.logarithmic:
        pixels, layer = layer.greys(pixels)[..., None], Layer()
    out, gain = np.empty(pixels.shape, DTYPES[depth]), 1 / (layer.white - layer.black)
    for channel in range(pixels.shape[2]):
        shading.store(pixels[..., channel], gain, -layer.black * gain, channel, out)
    return out


class Material:
    def __init__(self, texture: Texture, output: OutputTable, lamp: Lamp) -> None:
        texture = Coloured(texture, output.colours) if output.colours else texture
        self._texture, self._output, self._lamp = texture, output, lamp
        own, names = texture.layers, output.maps or texture.usual_maps
        self._height, self._albedo = (name if name in own else MAIN for name in ("height", "albedo"))
        aliases = {"albedo": MAIN} | ({"height": MAIN} if own[MAIN].channels == 1 else {})
        self._copied = {name: name if name in own else aliases[name] for name in names if name in own | aliases}
        derived = {"normal": Layer(3), "preview": Layer(3)}
        self.layers = {
            name: own[self._copied[name]] if name in self._copied else derived.get(name, Layer()) for name in names
        }
        self._derived = [name for name in names if name not in self._copied]

    @cached_property
    def relief_px(self) -> float | None:
        """None if no map needs it. By default it is measured at the texture's corner, so that all windows agree."""
        if not RELIEF_MAPS.intersection(self._derived):
            return None
        if given := self._output.relief_px or self._texture.relief_px:
            return given
        probe = Window(0, 0, *(max(min(side, PROBE_PX), 8) for side in self._texture.size))
        heights = self._texture.layers[self._height].greys(self._texture.window(probe, [self._height])[self._height])
        slope = math.sqrt(sum(float(np.square(part, dtype=np.float64).mean()) for part in np.gradient(heights)))
        return float(f"{min(USUAL_SLOPE / max(slope, 1e-9), 1e6):.3g}")

    def _preview(self, albedo: Array, normals: Array, openness: Array) -> list[Array]:
        azimuth, elevation = math.radians(self._lamp.azimuth_deg), math.radians(self._lamp.elevation_deg)
        right, up = math.cos(azimuth) / math.tan(elevation), -math.sin(azimuth) / math.tan(elevation)
        light = np.maximum(normals[0] * right + normals[1] * up + normals[2], 0) * (1 - AMBIENT) + openness * AMBIENT
        layer = self._texture.layers[self._albedo]
        channels = (0, 1, 2) if layer.channels > 2 else (0, 0, 0)
        if layer.depth is None and self._albedo == MAIN:  # a made-up height field has no colour of its own
            return [light * 0.72] * 3
        return [
            (albedo[..., channel] - np.float32(layer.black)) / (layer.white - layer.black) * light
            for channel in channels
        ]

    def _derive(self, pixels: dict[str, Array], margin: int, depths: dict[str, int]) -> dict[str, Array]:
        heights, relief_px = self._texture.layers[self._height].greys(pixels[self._height]), self.relief_px or 0.0
        inner = np.s_[margin : -margin or None, margin : -margin or None]
        normals = shading.normals(heights, margin, relief_px) if {"normal", "preview"} & set(self._derived) else heights
        openness = shading.openness(heights, relief_px) if margin == shading.HORIZON_PX else heights
        maps = {}
        for name in self._derived:
            if name == "normal":
                gains = 0.5, 0.5 if self._output.normal == "opengl" else -0.5, 0.5
                channels = [(plane, gain, 0.5) for plane, gain in zip(normals, gains, strict=True)]
            elif name == "preview":
                channels = [(plane, 1, 0) for plane in self._preview(pixels[self._albedo][inner], normals, openness)]
            elif name == "roughness":  # wear polishes what stands out, and dust dulls the hollows
                channels = [(openness * openness, SMOOTHEST - ROUGHEST, ROUGHEST)]
            else:
                channels = [(heights[inner] if name == "height" else openness, 1, 0)]
            maps[name] = np.empty((*heights[inner].shape, len(channels)), DTYPES[depths[name]])
            for channel, (plane, gain, offset) in enumerate(channels):
                shading.store(plane, gain, offset, channel, maps[name])
        return maps

    def window(self, window: Window, depths: dict[str, int]) -> dict[str, Array]:
        """Every map, as (height, width, channels) at its depth."""
        derived = set(self._derived)
        margin = shading.HORIZON_PX if derived & (RELIEF_MAPS - {"normal"}) else int("normal" in derived)
        needed = {*self._copied.values(), *[self._height] * bool(derived), *[self._albedo] * ("preview" in derived)}
        pixels = self._texture.window(window.grown(margin), needed)
        inner = np.s_[margin : -margin or None, margin : -margin or None]
        maps = {
            name: _converted(pixels[own][inner], self.layers[name], depths[name]) for name, own in self._copied.items()
        }
        if "normal" in maps and self._output.normal == "directx" and maps["normal"].shape[2] > 2:
            maps["normal"] = normal = maps["normal"].copy()
            is_signed = normal.dtype.kind == "f" and self.layers["normal"].black < 0
            normal[..., 1] = (0 if is_signed else white_of(normal)) - normal[..., 1]
        return maps | (self._derive(pixels, margin, depths) if derived else {})
