"""The lamp, and the numbers that both the exported picture and the window's shader are lit with."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from plumbago.kernels.interface import HEIGHT, MAX_DENT, MOTTLE
from plumbago.paper.paper import Paper
from plumbago.units import texels_per_mm

GRAPHITE_SRGB = (10.0, 10.0, 13.0)
SHEEN_SRGB, WAX_SHEEN_SRGB = 92.0, 34.0
DENT_UM = 5.0
SHADOW = 0.22
"""Light scatters inside paper, so its slopes shade far less than an opaque solid's."""
MIN_ELEVATION_DEG = 10.0


@dataclass(frozen=True)
class Lamp:
    """A distant lamp. Azimuth runs clockwise from +x, so the default stands at the upper left."""

    azimuth_deg: float = 235.0
    elevation_deg: float = 45.0


class Lighting(NamedTuple):
    """Named as the uniforms of shaders/sheet.frag. Colours are sRGB from 0 to 1; bytes count as 0 to 1."""

    tint: tuple[float, float, float]
    graphite: tuple[float, float, float]
    shade: tuple[float, float]  # darkening per unit of slope along x and y
    halfway: tuple[float, float, float]  # between the lamp and the eye
    height_scale: float  # in texel widths
    dent_scale: float
    mottle: float
    sheen: float
    wax_sheen: float


def lighting_of(paper: Paper, lamp: Lamp) -> Lighting:
    azimuth, elevation = math.radians(lamp.azimuth_deg), math.radians(lamp.elevation_deg)
    x, y, half = math.cos(azimuth), math.sin(azimuth), (math.pi / 2 - elevation) / 2
    texels_per_um = texels_per_mm(paper.dpi) / 1000
    return Lighting(
        tint=(paper.tint[0] / 255, paper.tint[1] / 255, paper.tint[2] / 255),
        graphite=(GRAPHITE_SRGB[0] / 255, GRAPHITE_SRGB[1] / 255, GRAPHITE_SRGB[2] / 255),
        shade=(SHADOW * x / math.tan(elevation), SHADOW * y / math.tan(elevation)),
        halfway=(x * math.sin(half), y * math.sin(half), math.cos(half)),
        height_scale=paper.relief_um * texels_per_um * HEIGHT.step * 255,
        dent_scale=DENT_UM * texels_per_um * MAX_DENT,
        mottle=paper.mottle * MOTTLE.step * 255,
        sheen=SHEEN_SRGB / 255,
        wax_sheen=WAX_SHEEN_SRGB / 255,
    )
