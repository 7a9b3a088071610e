"""Points and colours, as three vectors of lanes. Each lane is a ray, and no result depends on another lane."""

from typing import Any

from plumbago.kernels.cpu.lanes import LANES, patch_rows, root, where_positive
from plumbago.kernels.jit import inlined

Lanes = Any
Triple = tuple[Lanes, Lanes, Lanes]
VECTOR_BYTES = 4 * LANES


@inlined
def filled(value: Any) -> Lanes:
    return patch_rows() * 0.0 + value


@inlined
def spread(values: Any) -> Triple:
    return filled(values[0]), filled(values[1]), filled(values[2])


@inlined
def scaled(triple: Triple, factor: Lanes) -> Triple:
    return triple[0] * factor, triple[1] * factor, triple[2] * factor


@inlined
def along(start: Triple, way: Triple, length: Lanes) -> Triple:
    return start[0] + way[0] * length, start[1] + way[1] * length, start[2] + way[2] * length


@inlined
def product(one: Triple, other: Triple) -> Triple:
    return one[0] * other[0], one[1] * other[1], one[2] * other[2]


@inlined
def dot(one: Triple, other: Triple) -> Lanes:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@inlined
def unit(triple: Triple) -> Triple:
    return scaled(triple, 1.0 / root(dot(triple, triple) + 1e-20))


@inlined
def chosen(test: Lanes, if_positive: Triple, if_not: Triple) -> Triple:
    return (
        where_positive(test, if_positive[0], if_not[0]),
        where_positive(test, if_positive[1], if_not[1]),
        where_positive(test, if_positive[2], if_not[2]),
    )
