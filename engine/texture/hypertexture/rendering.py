"""The kernel: a block of pixels, in packets of four by four rays."""

from typing import Any

from plumbago.kernels.cpu.lanes import (
    LANES,
    any_positive,
    clipped,
    lane_numbers,
    least,
    load_floats,
    store_floats,
    to_floats,
    where_positive,
)
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, inlined
from plumbago.texture.hypertexture.lighting import LAMP_COLOUR, SKY_COLOUR, floor_seen, light_at, sky
from plumbago.texture.hypertexture.marching import OPAQUE, refracted, straight
from plumbago.texture.hypertexture.model import GLASS, GLOWING, STRATA
from plumbago.texture.hypertexture.vectors import (
    VECTOR_BYTES,
    Lanes,
    Triple,
    along,
    chosen,
    filled,
    product,
    scaled,
    spread,
)

PACKET = 4
COLOUR, ALBEDO, OPACITY, HEIGHT, PLANES = slice(0, 3), slice(3, 6), 6, 7, 8
"""Colours are linear, and multiplied by the opacity unless the floor is behind them."""
GLOW = 4.0


@inlined
def _shaded(model: Any, start: Triple, way: Triple, albedo: Triple, opacity: Lanes) -> Triple:
    """Each stratum is lit at its mean depth. On a surface they coincide, and the first one's light serves all."""
    nothing = filled(0.0)
    light, total, lit_depth = (nothing, nothing, nothing), (nothing, nothing, nothing), filled(-1e9)
    for stratum in range(STRATA):
        sums = model.strata + 2 * stratum * VECTOR_BYTES
        weight = load_floats(sums)
        depth = load_floats(sums + VECTOR_BYTES) / (weight + 1e-20)
        wanted = least(weight, depth - lit_depth - model.skin)
        if any_positive(wanted):
            light = chosen(wanted, light_at(model, along(start, way, depth), way, wanted), light)
            lit_depth = where_positive(wanted, depth, lit_depth)
        total = along(total, light, weight)
    falling = along(scaled(spread(LAMP_COLOUR), total[0]), spread(SKY_COLOUR), total[1])
    return along(scaled(product(albedo, falling), 1.0 / (opacity + 1e-20)), spread(LAMP_COLOUR), total[2])


@compiled
def render(models: Array, left: float, top: float, pixel: float, is_lit: bool, packets: Array) -> None:
    """Fill (rows, columns, PLANES, LANES). The first ray is `left` and `top` from the origin, along the picture."""
    model, nothing, one = models[0], filled(0.0), filled(1.0)
    way = spread(model.way)
    for row in range(packets.shape[0]):
        for column in range(packets.shape[1]):
            x = (to_floats(lane_numbers() & 3) + (left + PACKET * column)) * pixel
            y = (to_floats(lane_numbers() >> 2) + (top + PACKET * row)) * pixel
            start = along(along(spread(model.eye), spread(model.right), x), spread(model.down), y)
            albedo, through = straight(model, start, way)
            opacity, depths = 1.0 - through, nothing
            for stratum in range(STRATA):
                depths = depths + load_floats(model.strata + (2 * stratum + 1) * VECTOR_BYTES)
            height = clipped((opacity * model.deepest - depths) / model.relief, 0.0, 1.0)
            colour = albedo
            if is_lit:
                end, onward, behind = start, way, (through, through, through)
                if model.finish == GLASS:
                    end, onward, colour, behind = refracted(model, start, way)
                    through = one
                elif model.finish == GLOWING:
                    colour = scaled(albedo, filled(GLOW))
                else:
                    colour = _shaded(model, start, way, albedo, opacity)
                if model.has_floor or model.finish == GLASS:
                    falling = 0.0 - onward[2]
                    ground = floor_seen(model, end, onward, least(falling, through - OPAQUE))
                    colour = along(colour, product(chosen(falling, ground, sky(model, onward)), behind), one)
                    colour = colour if model.has_floor else scaled(colour, opacity)
            at = packets.ctypes.data + (row * packets.shape[1] + column) * PLANES * 4 * LANES
            for index, plane in enumerate((*colour, *albedo, opacity, height)):
                store_floats(at + index * VECTOR_BYTES, plane)
