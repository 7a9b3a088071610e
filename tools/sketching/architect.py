"""An architect's perspective of a house: boxes, ray-cast for hidden lines and shadows, among scribbled planting."""

import itertools

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from sketching.hand import Array, Field, Hand, heading, resampled, runs_of
from sketching.hatching import blurred, hatch_paths, looked_up, pixel_centres
from sketching.lettering import letter

SIZE_MM = (210, 140)
SKY, GROUND, RENDER, GLASS, TIMBER, STONE, WATER = range(-2, 5)
# Metres: x along the front, y up, z away from it.
BOXES = [
    ((-1.5, 0.0, -3.2), (15.5, 0.3, 7.0), RENDER),
    ((3.2, 0.3, 1.0), (13.0, 3.1, 6.5), GLASS),
    ((1.0, 0.3, 0.4), (3.2, 3.1, 6.8), STONE),
    ((-1.0, 3.1, -1.0), (17.0, 3.5, 7.2), RENDER),
    ((-2.6, 3.5, -1.7), (8.2, 3.8, 6.0), RENDER),
    ((-2.6, 3.8, -1.7), (-2.25, 6.3, 6.0), TIMBER),
    ((7.85, 3.8, -1.7), (8.2, 6.3, 6.0), RENDER),
    ((-2.25, 3.8, -0.5), (4.6, 6.3, 5.8), GLASS),
    ((4.6, 3.8, -1.2), (7.85, 6.3, 5.8), TIMBER),
    ((-2.6, 6.3, -1.7), (8.2, 6.65, 6.0), RENDER),
    ((9.2, 3.5, 1.6), (10.6, 8.2, 3.6), STONE),
    ((14.9, 0.3, -0.6), (15.08, 3.1, -0.42), RENDER),
    ((-4.8, 0.0, 4.5), (1.0, 1.7, 4.9), STONE),
    ((-0.8, 0.0, -3.9), (2.8, 0.15, -3.2), RENDER),
    ((4.2, 0.0, -7.4), (15.0, 0.02, -3.6), WATER),
]
LOW, HIGH = (np.array([box[end] for box in BOXES]) for end in (0, 1))
MATERIALS = np.array([box[2] for box in BOXES])
EYE, YAW = np.array([-11.5, 1.9, -18.5]), np.radians(38)
AHEAD, RIGHT = np.array([np.sin(YAW), 0, np.cos(YAW)]), np.array([np.cos(YAW), 0, -np.sin(YAW)])
FOCAL_MM, CENTRE_MM = 172.0, np.array([106.0, 80.0])
TO_SUN = np.array([0.42, 0.7, -0.58])


def _project(points: ArrayLike) -> Array:
    offset = np.asarray(points) - EYE
    return np.asarray(
        CENTRE_MM + FOCAL_MM * np.stack([offset @ RIGHT, -offset[..., 1]], axis=-1) / (offset @ AHEAD)[..., None]
    )


def _cast(origins: Array, directions: Array) -> tuple[Array, Array, Array]:
    """How far each ray goes, the box that it hits or -1, and the axis that the hit face is square to."""
    shape = np.broadcast_shapes(origins.shape, directions.shape)[:-1]
    reach, box, axis = np.full(shape, np.inf), np.full(shape, -1), np.ones(shape, int)
    for index, ends in enumerate(zip(LOW, HIGH, strict=True)):
        planes = np.stack([(end - origins) / (directions + 1e-12) for end in ends])
        enter, leave = planes.min(axis=0), planes.max(axis=0).min(axis=-1)
        hit = (enter.max(axis=-1) < np.minimum(leave, reach)) & (leave > 1e-4)
        reach[hit], box[hit], axis[hit] = enter.max(axis=-1)[hit], index, enter.argmax(axis=-1)[hit]
    return reach, box, axis


def _edge(hand: Hand, start: ArrayLike, end: ArrayLike, pressure: float, tool: str, overshoot_mm: float = 0) -> None:
    """The visible parts of a line in space."""
    points = np.linspace(np.asarray(start, float), np.asarray(end, float), 400)
    for run in runs_of(_cast(EYE, points - EYE)[0] > 0.997):
        first, last = _project(points[run][[0, -1]])
        if (length_mm := np.hypot(*(last - first))) > 0.9:
            room_mm = min(first[0], last[0], SIZE_MM[0] - first[0], SIZE_MM[0] - last[0]) - 2
            over = (last - first) / length_mm * min(overshoot_mm, room_mm) * min(length_mm / 12, 1)
            ends = first - over * hand.random.uniform(0.2, 1), last + over * hand.random.uniform(0.2, 1)
            hand.stroke(ends, pressure * hand.random.normal(1, 0.1), tool, taper=(0.01, 0.06), waver_mm=0.075)


def _structure(hand: Hand) -> None:
    for low, high, material in zip(LOW, HIGH, MATERIALS, strict=True):
        for axis, corner in itertools.product(range(3), itertools.product((0, 1), repeat=3)):
            if corner[axis] or (material == WATER and not corner[1]):
                continue
            start, span = np.where(corner, high, low), np.eye(3)[axis] * (high - low)
            _edge(hand, start, start + span, 0.62, "F", 2.2)
            if span.max() > 2.4 and hand.random.random() < 0.6:
                _edge(hand, start, start + span, 0.22, "3H", 20)


def _surfaces(hand: Hand) -> None:
    """Mullions, boards and stone courses, on the two faces that show."""
    for low, high, material in zip(LOW, HIGH, MATERIALS, strict=True):
        for along in (np.array([high[0] - low[0], 0, 0]), np.array([0, 0, high[2] - low[2]])):
            up, length = np.array([0, high[1] - low[1], 0]), along.max()
            if material in (GLASS, TIMBER):
                for share in np.linspace(0, 1, round(length / (1.4 if material == GLASS else 0.24)) + 1)[1:-1]:
                    _edge(
                        hand,
                        low + along * share,
                        low + along * share + up,
                        *((0.85, "2B") if material == GLASS else (0.42, "H")),
                        0.3,
                    )
            for level in np.arange(0.26, up[1] * (material == STONE), 0.26):
                joints = np.sort(hand.random.uniform(0, 1, 2 + round(length * 1.6)))
                for left, right in itertools.pairwise([0, *joints, 1]):
                    corner = low + [0, level, 0] + along * left
                    if hand.random.random() < 0.75:
                        _edge(hand, corner, corner + along * (right - left), 0.42, "HB")
                        _edge(hand, corner, corner - [0, 0.25, 0], 0.42, "HB")
    for start, end in itertools.pairwise([(8.2, 4.5, -0.9), (16.9, 4.5, -0.9), (16.9, 4.5, 7.0)]):
        _edge(hand, start, end, 0.6, "HB", 1)
        for post in np.linspace(start, end, 8):
            _edge(hand, post, post - [0, 1, 0], 0.45, "H", 0.3)
    for z in np.arange(-5.2, -11.5, -1.4):
        slab = [(x + 0.16 * z, 0, z + depth) for x, depth in ((0.6, 0), (2.8, 0), (2.8, 0.8), (0.6, 0.8), (0.6, 0))]
        for start, end in itertools.pairwise(slab):
            _edge(hand, start, end, 0.58 + 0.02 * z, "F", 1)


def _hatch(
    hand: Hand,
    region: Array,
    angle_deg: float,
    spacing_mm: float,
    pressure: float | Field,
    tool: str,
    tilt_deg: float = 0,
) -> None:
    for path in hatch_paths(hand, region, heading(angle_deg), spacing_mm, 26):
        hand.stroke(path, pressure, tool, tilt_deg, taper=(0.04, 0.15))


def _tree(hand: Hand, free: Array, x_mm: float, foot_mm: float, height_mm: float, weight: float) -> None:
    """Forking limbs, and leaf scribbles that gather on the shaded side of each clump. Marks stay within `free`."""
    random, is_free = hand.random, looked_up(free)

    def mark(points: Array, pressure: float, tool: str, tilt_deg: float = 0) -> None:
        path = resampled(points)
        for run in runs_of(is_free(path)):
            if run.stop - run.start > 3:
                hand.stroke(path[run], pressure * weight, tool, tilt_deg, taper=(0.04, 0.08))

    def clump(centre: Array, radius: float) -> None:
        for offset in np.arange(-0.7, 0.7, 0.9 / radius):
            middle = centre + radius * np.array([offset - 0.1, 0.25 + random.normal(0, 0.12)])
            reach = heading(55) * radius * 0.55 * np.sqrt(1 - offset**2)
            mark(np.array([middle + reach, middle - reach]), random.uniform(0.12, 0.3), "2B", 42)
        for _ in range(3):
            turn = random.uniform(0, 2 * np.pi) + np.linspace(0, random.uniform(1, 2), 11)
            rim = radius * random.uniform(0.55, 1) * np.stack([np.cos(turn), 0.7 * np.sin(turn)], axis=1)
            mark(centre + rim + random.normal(0, 0.48, (11, 2)), 0.36 + 0.2 * np.sin(turn.mean()), "B")

    def limb(start: Array, angle_deg: float, length: float, depth: int) -> None:
        end = start + heading(angle_deg) * length
        path = np.array([start, (start + end) / 2 + random.normal(0, 0.04 * length, 2), end])
        for side in np.linspace(-1, 1, max(3 - depth, 1)) * height_mm * 0.009 * max(1 - 0.5 * depth, 0):
            mark(np.add(path, [side, 0]), 0.7 - 0.08 * depth - 0.3 * side, "2B")
        if depth >= 2 or (depth and random.random() < 0.7):
            clump(end + random.normal(0, 1.5, 2), height_mm * random.uniform(0.06, 0.1))
        for fork in (-27, 3, 24) if depth < 2 else (-26, 26) if depth < 3 else ():
            fork_at = end + (start - end) * random.uniform(0, 0.35) * (abs(fork) > 10)
            limb(fork_at, angle_deg + fork + random.normal(0, 8), length * random.uniform(0.45, 0.9), depth + 1)

    limb(np.array([x_mm, foot_mm]), 90 + random.normal(0, 2), height_mm * 0.33, 0)


def _figure(hand: Hand, place: tuple[float, float, float], height_m: float) -> None:
    foot, top = _project(np.array([(0.0, 0.0, 0.0), (0.0, height_m, 0.0)]) + place)
    unit = (foot[1] - top[1]) / 8
    body = [
        (-0.35, 0),
        (-0.55, -3.6),
        (-0.95, -4.1),
        (-0.8, -6.4),
        (0, -6.8),
        (0.8, -6.4),
        (0.95, -4.1),
        (0.5, -3.6),
        (0.4, -0.1),
        (0, -3.2),
        (-0.3, 0),
    ]
    turn = np.linspace(0, 11, 24)
    for points in (
        body,
        np.stack([0.36 * np.cos(turn), 0.48 * np.sin(turn) - 7.5], axis=1),
        [(0.7, 0.1), (-3.5, 0.15)],
    ):
        hand.stroke(foot + unit * np.array(points), 0.72, "2B", taper=(0.02, 0.1), waver_mm=0.03)
    hand.stroke(foot + unit * np.array([(0.6 * (-1) ** k, -6.3 + 0.3 * k) for k in range(9)]), 0.5, "2B")


def compose() -> Hand:
    hand, (x, y) = Hand(3), pixel_centres(SIZE_MM)
    rays = (
        AHEAD + (x - CENTRE_MM[0])[..., None] / FOCAL_MM * RIGHT + (CENTRE_MM[1] - y)[..., None] / FOCAL_MM * [0, 1, 0]
    )
    reach, box, axis = _cast(EYE, rays)
    material = np.where(box >= 0, MATERIALS[box], np.where(y > CENTRE_MM[1] + 3, GROUND, SKY))
    points = EYE + rays * np.where(box >= 0, reach - 1e-3, -EYE[1] / np.minimum(rays[..., 1], -1e-3))[..., None]
    shaded = (_cast(points, TO_SUN)[1] >= 0) & (material != SKY)
    walls, soffits = (box >= 0) & (axis != 1), (box >= 0) & (axis == 1) & (y < CENTRE_MM[1])

    hand.stroke([(6, CENTRE_MM[1]), (204, CENTRE_MM[1])], 0.17, "2H", waver_mm=0.12)
    _structure(hand)
    _surfaces(hand)
    _hatch(hand, shaded & walls, 58, 0.75, 0.2, "HB", 41)
    _hatch(hand, shaded & walls & (axis == 2), 50, 0.8, 0.34, "HB")
    _hatch(hand, soffits, -9, 0.5, 0.42, "2B", 33)
    _hatch(hand, shaded & ~walls & ~soffits, 1, 0.42, 0.5, "2B")
    reflection = np.clip(0.32 + 0.24 * np.sin((x + 0.5 * y) / 3.3) * np.sin((x + 0.5 * y) / 9.1) + 0.08 * shaded, 0, 1)
    _hatch(hand, (material == GLASS) & shaded, 88, 0.5, looked_up(reflection), "3B", 34)
    _hatch(hand, (material == GLASS) & ~shaded & (reflection > 0.27), 62, 0.8, 0.26, "HB", 36)
    _hatch(hand, material == WATER, 0, 0.62, looked_up(0.3 + 0.24 * np.sin(x / 3.1) * np.sin(x / 7.3)), "2B")

    free = ~ndimage.binary_dilation(box >= 0, iterations=2)
    _tree(hand, free, 35, 90, 74, 1.0)
    _tree(hand, free, 180, 86, 54, 0.9)
    _tree(hand, free, 154, 84, 66, 0.55)
    hedge = free & (y < 87) & (y > 78 + blurred(hand.random.normal(0, 1, x.shape), 1.6) * 55) & (np.abs(x - 104) < 93)
    _hatch(hand, hedge, 72, 0.6, looked_up(np.clip(0.5 - ((x - 104) / 140) ** 2 + (y - 84) / 40, 0.05, 1)), "2B", 32)
    _figure(hand, (13.6, 0.3, -2.6), 1.78)
    _figure(hand, (14.6, 0.3, -2.8), 1.64)
    for _ in range(130):
        spot = np.array([hand.random.uniform(16, 178), 91 + 20 * hand.random.random() ** 1.7])
        lawn = resampled([spot, spot + np.array([hand.random.uniform(4, 20), -0.2])])
        if looked_up(free)(lawn).all() and not 100 < spot[0] + 8 < 175:
            hand.stroke(lawn, hand.random.uniform(0.12, 0.32), "2B", hand.random.uniform(30, 48))
            for blade in range(hand.random.integers(0, 6)):
                root = spot + np.array([0.5 * blade, 0])
                hand.stroke([root, root + heading(hand.random.normal(78, 14)) * hand.random.uniform(1, 2.6)], 0.5, "HB")
    letter(hand, "HOUSE AMONG TREES", 14, 118, 3.4, "B", 0.7)
    letter(hand, "VIEW FROM SOUTH WEST", 14, 125, 2.2, "H", 0.62)
    hand.stroke([(12, 123.2), (76, 122.9)], 0.45, "HB")
    return hand
