"""Rays through the density: straight ones, which gather opacity, and those that glass bends."""

from typing import Any

from plumbago.kernels.cpu.lanes import (
    any_positive,
    clipped,
    exponential,
    gather,
    least,
    load_floats,
    magnitude,
    most,
    root,
    store_floats,
    to_words,
    where_positive,
)
from plumbago.kernels.jit import inlined
from plumbago.texture.hypertexture.density import ASIDE, density_at, normal_at
from plumbago.texture.hypertexture.lighting import sky
from plumbago.texture.hypertexture.model import STEPS, STRATA, span_in_box
from plumbago.texture.hypertexture.vectors import (
    VECTOR_BYTES,
    Lanes,
    Triple,
    along,
    chosen,
    dot,
    filled,
    product,
    scaled,
)

OPAQUE = 1 / 512
"""A ray stops when less light than this gets through."""
LONGEST_PATH = 6.0
"""Through the soft region of glass, which can trap a ray."""


@inlined
def _colour(model: Any, tone: Lanes) -> Triple:
    at = to_words(clipped(tone, 0.0, 1.0) * (STEPS - 1)) * 3
    return gather(model.palette, at), gather(model.palette + 4, at), gather(model.palette + 8, at)


@inlined
def straight(model: Any, start: Triple, way: Triple) -> tuple[Triple, Lanes]:
    """The unlit colour times the opacity, and the share of light that gets through.

    Opacity is cut into STRATA equal parts. model.strata gets how much of each was met, and that times its mean depth.
    """
    nothing = filled(0.0)
    depth, end = span_in_box(model, start, way, 0.0)
    colour, through, before, tone_before, stride = (nothing, nothing, nothing), filled(1.0), nothing, nothing, nothing
    for slot in range(2 * STRATA):
        store_floats(model.strata + slot * VECTOR_BYTES, nothing)
    going = end - depth
    while any_positive(going):
        x, y, z = along(start, way, depth)
        density, tone, _, gap = density_at(model, (x, y, where_positive(going, z, filled(ASIDE))), nothing)
        thickness = where_positive(going, (before + density) * stride * (model.extinction * 0.5), nothing)
        if any_positive(thickness):
            left = through * exponential(0.0 - thickness)
            mean_tone = (tone * density + tone_before * before) / (before + density + 1e-20)
            colour = along(colour, _colour(model, mean_tone), through - left)
            per_opacity = stride / (through - left + 1e-12)
            for stratum in range(STRATA):
                low, high = 1 - (stratum + 1) / STRATA, 1 - stratum / STRATA
                first, last = clipped(through, low, high), clipped(left, low, high)
                middle, sums = (
                    depth - ((first + last) * 0.5 - left) * per_opacity,
                    model.strata + 2 * stratum * VECTOR_BYTES,
                )
                store_floats(sums, load_floats(sums) + (first - last))
                store_floats(sums + VECTOR_BYTES, load_floats(sums + VECTOR_BYTES) + (first - last) * middle)
            through = left
        going = least(going, least(end - depth, through - OPAQUE))
        stride = least(most(where_positive(density, nothing, gap), model.step), end - depth)
        depth, before, tone_before = where_positive(end - depth - stride, depth + stride, end), density, tone
    return colour, through


@inlined
def refracted(model: Any, start: Triple, way: Triple) -> tuple[Triple, Triple, Triple, Triple]:
    """Where the ray leaves and which way, the light reflected into it, and the share of each colour that gets through.

    The index of refraction follows the density, and Snell's law is applied at every step where it changes. `way` is
    kept as long as the index, so that its part along the surface stays the same.
    """
    nothing, index = filled(0.0), filled(1.0)
    depth, end = span_in_box(model, start, way, 0.0)
    going, before, stride = end - depth, nothing, nothing
    point = along(start, way, where_positive(going, depth, nothing))
    shine, through = (nothing, nothing, nothing), (index, index, index)
    head_on = ((model.refraction - 1) / (model.refraction + 1)) ** 2
    for _ in range(int(LONGEST_PATH / model.step)):
        if not any_positive(going):
            break
        waiting = point[0], point[1], where_positive(going, point[2], filled(ASIDE))
        density, tone, distance, gap = density_at(model, waiting, nothing)
        density = where_positive(going, density, before)
        thickness = (before + density) * stride * (model.absorption * 0.5)
        if any_positive(thickness):
            red, green, blue = _colour(model, tone)
            kept = (
                exponential((red - 1.0) * thickness),
                exponential((green - 1.0) * thickness),
                exponential((blue - 1.0) * thickness),
            )
            through = product(through, kept)
        change = magnitude(density - before)
        if any_positive(change):
            normal, entered = normal_at(model, point, distance), density * (model.refraction - 1) + 1.0
            outward = dot(way, normal)
            sideways = index * index - outward * outward
            passes, in_air = entered * entered - sideways, 1.0 - sideways
            grazing = 1.0 - root(most(in_air, 0.0))
            fresnel = grazing * grazing * grazing * grazing * grazing * (1 - head_on) + head_on
            share = where_positive(in_air, fresnel * change, nothing)
            mirrored = along(way, normal, where_positive(outward, grazing - 1.0, 1.0 - grazing) - outward)
            shine, through = along(shine, product(through, sky(model, mirrored)), share), scaled(through, 1.0 - share)
            onward = root(most(passes, 0.0))
            onward = where_positive(passes, where_positive(outward, onward, 0.0 - onward), 0.0 - magnitude(outward))
            way = chosen(change, along(way, normal, onward - outward), way)
            index = where_positive(least(change, passes), entered, index)
        heading = scaled(way, 1.0 / index)
        room = span_in_box(model, point, heading, 0.0)[1]
        going = least(going, room - 1e-4)
        stride = where_positive(going, least(most(gap, model.step), room), nothing)
        point, before = along(point, heading, stride), density
    return point, scaled(way, 1.0 / index), shine, through
