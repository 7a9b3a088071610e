"""The density at any point: the shape's own, and then its modulation by noise, bias, gain and fur."""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    any_positive,
    clipped,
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
from plumbago.kernels.jit import inlined, outlined
from plumbago.texture.hypertexture.lattices import FIRST_OCTAVE, HAIRS, MEAN_MAGNITUDE, curl_at, noise
from plumbago.texture.hypertexture.model import STEPS
from plumbago.texture.hypertexture.shapes import BOX, COMPLEMENT, CONE, CYLINDER, INTERSECTION, SLAB, SPHERE
from plumbago.texture.hypertexture.vectors import VECTOR_BYTES, Lanes, Triple, along, filled, spread, unit

ASIDE = 1e4
"""The height at which rays that have ended wait for the rest, since nothing is there."""
NUDGE = 0.002
"""For gradients."""
CLEAR = 0.04
"""So far from all that the noise can reach, it is not consulted."""


@inlined
def _distance(term: Any, point: Triple) -> Lanes:
    """Negative inside. Outside an edge it is less than the true distance, which keeps soft edges mitred."""
    if term.kind == SLAB:
        return point[2]
    at, axes, size = term.at, term.axes, term.size
    east, north, up = point[0] - at[0], point[1] - at[1], point[2] - at[2]
    if term.kind == SPHERE:
        return root(east * east + north * north + up * up) - size[0]
    x = east * axes[0] + north * axes[1] + up * axes[2]
    y = east * axes[3] + north * axes[4] + up * axes[5]
    z = east * axes[6] + north * axes[7] + up * axes[8]
    ends = magnitude(z) - size[2]
    if term.kind == BOX:
        return most(most(magnitude(x) - size[0], magnitude(y) - size[1]), ends)
    side = root(x * x + y * y) - size[0]
    if term.kind == CYLINDER:
        return most(side, ends)
    if term.kind == CONE:
        lean = size[0] / (2 * size[2])
        return most((side + (z + size[2]) * lean) * (1 + lean * lean) ** -0.5, most(side, ends))
    return root(side * side + z * z) - size[2]


@outlined
def shape_at(model: Any, point: Triple, inset: Lanes, softness: Lanes) -> tuple[Lanes, Lanes]:
    """The shape's density, and its distance, when the noise has moved surfaces inward by `inset`.

    The density is 0 exactly where the distance is over half the softness, and 1 where it is under minus that.
    """
    density, distance, top, steepness = inset, inset, model.stack, 1.0 / softness
    for index in range(model.term_count):
        term = model.terms[index]
        if term.kind < COMPLEMENT:
            store_floats(top, density)
            store_floats(top + VECTOR_BYTES, distance)
            top += 2 * VECTOR_BYTES
            distance = _distance(term, point) + inset * term.noise
            density = clipped(0.5 - distance * steepness, 0.0, 1.0)
        elif term.kind == COMPLEMENT:
            density, distance = 1.0 - density, 0.0 - distance
        else:
            top -= 2 * VECTOR_BYTES
            other, its_distance = load_floats(top), load_floats(top + VECTOR_BYTES)
            if term.kind == INTERSECTION:
                density, distance = density * other, most(distance, its_distance)
            else:
                density, distance = 1.0 - (1.0 - density) * (1.0 - other), least(distance, its_distance)
    return density, distance


@inlined
def _hair(model: Any, point: Triple, inset: Lanes, length: Lanes) -> Lanes:
    """Noise at the point's foot on the hard region, which is the same all along a hair."""
    x, y, z = point
    softness = filled(model.softness)
    own = shape_at(model, point, inset, softness)[1]
    outward = unit(
        (
            shape_at(model, (x + NUDGE, y, z), inset, softness)[1] - own,
            shape_at(model, (x, y + NUDGE, z), inset, softness)[1] - own,
            shape_at(model, (x, y, z + NUDGE), inset, softness)[1] - own,
        )
    )
    strand = noise(model, np.int64(HAIRS), along(point, outward, softness * -0.5 - own))
    return clipped((strand - 0.02 - length * 0.55) * 7.0, 0.0, 1.0)


@outlined
def density_at(model: Any, point: Triple, blur: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The density, the place in the palette, the distance, and how far a ray can go with no change of density.

    Shadows ask for a `blur`, which widens the soft region and evens out the hairs.
    """
    softness, nothing = blur + model.softness, filled(0.0)
    density, distance = shape_at(model, point, nothing, softness)
    far = distance - softness * 0.5 - abs(model.amplitude)
    if not any_positive(CLEAR - far):
        return nothing, nothing, distance, far
    plain, swell, inset = distance, nothing, nothing
    if model.octaves:
        place, weight = point, model.first_weight
        if model.curl and not model.hairs:
            place = along(point, curl_at(model, point), filled(model.curl))
        for octave in range(model.octaves):
            value = noise(model, FIRST_OCTAVE + octave, place)
            swell = swell + (magnitude(value) - MEAN_MAGNITUDE if model.turbulent else value) * weight
            weight *= 0.5
        swell = swell / root(swell * swell + 1.0)  # within 1 of 0, with no flat where it would be clipped
        inset = swell * model.amplitude * clipped(point[2] * model.rise_per_unit + model.rise_at_0, 0.0, 1.0)
        density, distance = shape_at(model, point, inset, softness)
    density = gather(model.curve, to_words(density * (STEPS - 1) + 0.5))
    tone = density + (0.5 - swell * 0.65 - density) * model.mottle
    if model.hairs:
        length, sharp = 1.0 - density, clipped(1.5 - blur * (model.hairs * 0.7), 0.0, 1.0)
        cover = density * (density * 0.3 + 0.2)
        if any_positive(sharp * density):
            curl = along(curl_at(model, point), spread(model.comb), filled(1.0))
            bent = along(point, curl, length * length * model.curl)
            strand = _hair(model, bent, inset, length) * least(density * 12.0, 1.0)
            cover = cover + (strand - cover) * sharp
        density = most(cover, density * 10.0 - 9.0)
    near, gap = CLEAR - far, most((magnitude(distance) - softness * 0.5) * model.caution, far)
    return (
        density,
        where_positive(near, tone, nothing),
        where_positive(near, distance, plain),
        where_positive(near, gap, far),
    )


@outlined
def normal_at(model: Any, point: Triple, distance: Lanes) -> Triple:
    x, y, z = point
    blur = filled(1.0)  # which leaves the distance as it is, and saves looking for hairs
    return unit(
        (
            density_at(model, (x + NUDGE, y, z), blur)[2] - distance,
            density_at(model, (x, y + NUDGE, z), blur)[2] - distance,
            density_at(model, (x, y, z + NUDGE), blur)[2] - distance,
        )
    )
