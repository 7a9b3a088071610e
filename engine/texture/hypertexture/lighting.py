"""Light in the volume and on the floor, with the shadows that the density casts."""

from typing import Any

from plumbago.kernels.cpu.lanes import any_positive, clipped, exponential, floor, least, magnitude, most, where_positive
from plumbago.kernels.jit import inlined, outlined
from plumbago.texture.hypertexture.density import ASIDE, density_at, normal_at, shape_at
from plumbago.texture.hypertexture.lattices import CHECKS
from plumbago.texture.hypertexture.model import GLASS, GLOWING, span_in_box
from plumbago.texture.hypertexture.vectors import Lanes, Triple, along, dot, filled, product, scaled, spread, unit

LAMP_CONE, SKY_CONE = 0.2, 1.5
"""The width of what each sees, over its distance."""
LAMP_COLOUR, SKY_COLOUR = (1.1, 1.0, 0.85), (0.28, 0.33, 0.42)
FIRST_STRIDE, SKY_REACH, PENUMBRA, DARK = 0.008, 0.9, 0.3, 4.0
BOUNCE = 0.25
"""The share of the sky's light that reaches any hollow, from its surroundings."""


@outlined
def clearness(model: Any, start: Triple, way: Triple, cone: float, wanted: Lanes) -> Lanes:
    """The share of light that comes down a cone. Strides and blur grow with its width, which softens far shadows.

    All rays take the same strides, or shadows would show contours; those in empty space are passed over.
    """
    nothing = filled(0.0)
    begin, end = nothing, filled(SKY_REACH)
    if cone < SKY_CONE:
        begin, end = span_in_box(model, start, way, PENUMBRA)
    depth, thickness, going = FIRST_STRIDE, nothing, least(wanted, end - most(begin, FIRST_STRIDE))
    while any_positive(going):
        blur, due = depth * cone, least(going, depth - begin)
        stride = blur * 0.6 + FIRST_STRIDE
        if any_positive(due):
            x, y, z = along(start, way, filled(depth))
            density, _, _, gap = density_at(model, (x, y, where_positive(due, z, filled(ASIDE))), filled(blur))
            thickness = thickness + density * (density * 0.7 + 0.3) * (stride / (blur * 0.8 + model.free_path))
            clear_to = where_positive(density, nothing, gap * (1 / (1 + cone / 2)) + depth)
            begin = where_positive(due, clear_to, begin)
        depth += stride
        going = least(going, least(end - most(begin, depth), DARK - thickness))
    return exponential(0.0 - least(thickness, DARK))


@inlined
def light_at(model: Any, point: Triple, way: Triple, wanted: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """What the lamp and the sky give to a point that is seen along `way`, and the lamp's highlight."""
    lamp, distance = spread(model.lamp), density_at(model, point, filled(1.0))[2]
    normal = normal_at(model, point, distance)
    point = along(point, normal, filled(model.lift))
    facing = most(dot(normal, lamp) * (1 - model.scatter) + model.scatter, 0.0)
    lit = clearness(model, point, lamp, LAMP_CONE, least(wanted, facing)) * facing
    open_sky = (clearness(model, point, normal, SKY_CONE, wanted) * (1 - BOUNCE) + BOUNCE) * (normal[2] * 0.25 + 0.75)
    highlight = exponential((dot(normal, unit(along(lamp, way, filled(-1.0)))) - 1.0) * 30.0)
    return lit, open_sky, highlight * lit * 0.06


@inlined
def sky(model: Any, way: Triple) -> Triple:
    """What glass reflects: the floor's colour below, a paler dome, and two round lamps."""
    toward = dot(way, spread(model.lamp))
    lamps = (
        clipped((toward - 0.955) * 60.0, 0.0, 1.0) * 24.0
        + clipped((dot(way, spread(model.rim)) - 0.9) * 20.0, 0.0, 1.0) * 3.0
    )
    dome, white = clipped(way[2] * 5.0, 0.0, 1.0), filled(1.0)
    below = scaled(spread(model.background), (1.0 - dome) * 0.7)
    return along(below, (white, white, white), dome * (way[2] * way[2] * 0.9 + 0.06) + lamps)


@inlined
def _stripes(axis: Any, place: Lanes, sharpness: Lanes) -> Lanes:
    place = place * axis.per_unit + axis.shift + 0.25
    return clipped((magnitude(place - floor(place) - 0.5) - 0.25) * sharpness, -1.0, 1.0)


@inlined
def floor_seen(model: Any, start: Triple, way: Triple, wanted: Lanes) -> Triple:
    """Around an object it dims with distance. It is chequered under glass, which would not show otherwise."""
    nothing, one = filled(0.0), filled(1.0)
    point = along(start, way, (model.low[2] - start[2]) / least(way[2], -1e-4))
    near = 1.0 / ((point[0] * point[0] + point[1] * point[1] * 0.4) * model.dimming + 1.0)
    colour = scaled(spread(model.background), near * 0.6 + 0.4)
    if model.finish == GLOWING:
        away = most(shape_at(model, point, nothing, one)[1], 0.0)
        return along(colour, spread(model.firelight), exponential(away * -2.5))
    open_sky = clearness(model, point, (nothing, nothing, one), SKY_CONE, wanted) * (1 - BOUNCE) + BOUNCE
    if model.finish == GLASS:
        sharpness = near * model.check_sharpness
        checks = _stripes(model.axes[3 * CHECKS], point[0], sharpness) * _stripes(
            model.axes[3 * CHECKS + 1], point[1], sharpness
        )
        colour = scaled(colour, checks * near * 0.45 + 0.7)
    lit = clearness(model, point, spread(model.lamp), LAMP_CONE, wanted)
    return product(colour, along(scaled(spread(SKY_COLOUR), open_sky), spread(LAMP_COLOUR), lit * 0.65))
