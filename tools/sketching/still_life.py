"""A jug, a pear, an apple and an egg. They are ray-marched, and the hand then shades toward that picture in layers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.interpolate import PchipInterpolator

import plumbago as pb
from sketching.hand import Array, Field, Hand, heading, resampled, runs_of
from sketching.hatching import PER_MM, blurred, hatch_paths, looked_up, outlines, pixel_centres

SIZE_MM = (190, 140)
WALL, TABLE, JUG, PEAR, APPLE, EGG, STALKS = range(7)
LOCAL_TONE = np.array([0, 0, 0.13, 0.07, 0.22, 0.0, 0.5])
GLOSS = np.array([0, 0, 1.0, 0.5, 0.9, 0, 0])
PITCH = np.radians(17)
RIGHT, UP = np.array([1.0, 0, 0]), np.array([0, np.cos(PITCH), -np.sin(PITCH)])
TO_EYE = np.array([0, np.sin(PITCH), np.cos(PITCH)])
TO_LAMP = np.array([-0.68, 0.63, 0.375])
ORIGIN_MM = (92, 106)


def _turned(profile: list[tuple[float, float]], place: tuple[float, float, float], lean_deg: float = 0) -> Field:
    """The distance to a solid of revolution, from the (radius, height) points of its outline."""
    curve = PchipInterpolator(np.arange(len(profile)), profile)(np.linspace(0, len(profile) - 1, 3000))
    curve = ndimage.gaussian_filter1d(curve, 45, axis=0, mode="nearest")
    curve = resampled([(0, curve[0, 1]), *curve, (0, curve[-1, 1])], 0.05)
    solid = np.zeros((1600, 800), bool)
    solid[(curve[:, 1] * 10 + 200).astype(int), (curve[:, 0] * 10).astype(int)] = True
    solid = ndimage.binary_dilation(solid, iterations=2)
    solid = ndimage.binary_fill_holes(np.hstack([solid[:, ::-1], solid]))[:, 800:]
    table = (
        ndimage.gaussian_filter(ndimage.distance_transform_edt(~solid) - ndimage.distance_transform_edt(solid), 6) / 10
    )
    cos, sin = np.cos(np.radians(lean_deg)), np.sin(np.radians(lean_deg))

    def distance(points: Array) -> Array:
        x, y, z = (points - place).T
        x, y = x * cos - y * sin, x * sin + y * cos
        return np.asarray(ndimage.map_coordinates(table, [y * 10 + 200, np.hypot(x, z) * 10], order=1, mode="nearest"))

    return distance


def _rod(path: list[tuple[float, float, float]], radius: float) -> Field:
    corners = PchipInterpolator(np.arange(len(path)), path)(np.linspace(0, len(path) - 1, 4 * len(path)))
    corners = ndimage.gaussian_filter1d(corners, 1.6, axis=0, mode="nearest")

    def distance(points: Array) -> Array:
        nearest = np.linalg.norm(points - corners.mean(axis=0), axis=1) - np.ptp(corners, axis=0).max() * 0.7
        near = nearest < 25
        exact = np.full(near.sum(), np.inf)
        for start, leg in zip(corners, np.diff(corners, axis=0), strict=False):
            offset = points[near] - start
            exact = np.minimum(
                exact, np.linalg.norm(offset - np.clip(offset @ leg / (leg @ leg), 0, 1)[:, None] * leg, axis=1)
            )
        nearest[near] = exact
        return np.asarray(nearest - radius)

    return distance


def _objects() -> Callable[[Array], Array]:
    """The distance from points to the table and to each thing on it."""
    outside = [(0, 0), (17, 0), (18.5, 3), (26, 16), (29.5, 31), (26, 46), (17, 58), (13.5, 67), (15, 76), (18.5, 83)]
    jug = _turned([*outside, (16.3, 83.5), (12.5, 75), (11, 66), (10, 52), (0, 48)], (-16, 0, -14))
    handle = _rod([(-3, 71, -14), (6, 76, -13), (18, 73, -12), (24, 62, -11), (21, 49, -11), (11, 38, -13)], 2.9)
    pear = _turned(
        [(0, 1.5), (7, 0.3), (15, 5), (18.5, 15), (16, 26), (10.5, 35), (8, 44), (4.5, 49), (0, 49.5)], (27, 0, 16), 7
    )
    apple = _turned([(0, 3), (7, 0), (15, 5), (19.5, 17), (18.5, 28), (12, 35), (5, 33.5), (0, 29)], (-47, 0, 30), -9)
    egg = _turned(
        [(0, 0), (5.5, 1.6), (9.4, 6.5), (10.4, 12.5), (9.2, 19.5), (5.2, 25.5), (0, 27.6)], (-12, 10.4, 58), 88
    )
    stalks = (
        _rod([(32.8, 47, 16), (33.6, 53, 16), (37.5, 59, 16)], 1.05),
        _rod([(-51.6, 29, 30), (-52, 37, 30), (-49.5, 43, 30)], 0.9),
    )

    def distances(points: Array) -> Array:
        whole_jug = -np.logaddexp(-jug(points), -handle(points))
        return np.stack(
            [
                points[:, 1],
                whole_jug,
                pear(points),
                apple(points),
                egg(points),
                np.minimum(*(one(points) for one in stalks)),
            ]
        )

    return distances


@dataclass
class Subject:
    things: Array
    normals: Array  # in the picture: right, down, toward the eye
    nearness: Array
    darkness: Array


def _observe() -> Subject:
    distances, (x, y) = _objects(), pixel_centres(SIZE_MM)
    points = (x.reshape(-1, 1) - ORIGIN_MM[0]) * RIGHT + (ORIGIN_MM[1] - y.reshape(-1, 1)) * UP + 130 * TO_EYE
    going = np.arange(len(points))
    for _ in range(160):
        gap = distances(points[going]).min(axis=0)
        points[going] -= TO_EYE * np.minimum(gap, 25)[:, None]
        going = going[(gap > 0.03) & (points[going, 2] > -62)]
    things = np.where(points[:, 2] < -58, WALL, distances(points).argmin(axis=0) + 1)
    normals = np.stack(
        [distances(points + step).min(axis=0) - distances(points - step).min(axis=0) for step in np.eye(3) * 0.4],
        axis=1,
    )
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-9

    sun, sky = np.ones(len(points)), np.ones(len(points))
    for reach in np.geomspace(2, 120, 30):
        gap = distances(points + normals * 0.6 + TO_LAMP * reach)[1:].min(axis=0)
        sun = np.minimum(sun, np.clip(0.6 + 5.5 * gap / reach, 0, 1))
    for reach in (1.5, 4, 9, 18):
        sky -= 0.27 * np.clip(1 - distances(points + normals * reach).min(axis=0) / reach, 0, 1)
    direct, bounced = np.clip(normals @ TO_LAMP, 0, 1) * sun, np.clip(normals @ [0.62, -0.7, 0.1], 0, 1)
    darkness = np.where(
        things == TABLE,
        0.4 * (1 - sun) + 0.75 * (1 - sky),
        0.63 * (1 - direct) ** 1.5 - 0.27 * bounced + 0.3 * (1 - sky),
    )
    darkness += LOCAL_TONE[things] * (1 - 0.7 * darkness)
    glint = np.clip(normals @ (TO_LAMP + TO_EYE) / np.linalg.norm(TO_LAMP + TO_EYE), 0, 1) ** 55
    darkness *= 1 - np.clip(1.5 * glint * GLOSS[things], 0, 1)

    things, darkness = things.reshape(x.shape), darkness.reshape(x.shape)
    ragged = blurred(np.random.default_rng(1).normal(0, 1, x.shape), 4) * 3
    fade = np.clip((1 - np.hypot((x - 95) / 84, (y - 76) / 68) + ragged) * 3, 0, 1)
    islands, _ = ndimage.label(fade > 0.1)
    fade *= ndimage.binary_dilation(islands == islands[len(x) // 2, x.shape[1] // 2], iterations=8)
    backdrop = (0.1 + 0.34 * np.exp(-(((x - 45) / 42) ** 2)) + 0.12 * np.exp(-(((x - 125) / 25) ** 2))) * np.clip(
        (y - 8) / 70, 0, 1
    )
    darkness = np.where(
        things == WALL, backdrop * fade, np.where(things == TABLE, (darkness + 0.015) * fade**0.7, darkness)
    )
    in_picture = normals @ np.stack([RIGHT, -UP, TO_EYE], axis=1)
    return Subject(
        things, in_picture.reshape(*x.shape, 3), (points @ TO_EYE).reshape(x.shape), np.clip(darkness, 0, 0.82)
    )


def _shortfall(hand: Hand, subject: Subject) -> Array:
    """How much darker each place should yet become, as a share of the light that is left there."""
    drawing = pb.Drawing("cartridge", SIZE_MM, dpi=PER_MM * 25.4, backend="cpu")
    drawing.draw(hand.strokes)
    drawn, lacking = 1 - drawing.image()[..., 1] / 246, np.zeros(subject.things.shape)
    for thing in np.unique(subject.things):
        mask = subject.things == thing
        tone = blurred(drawn * mask, 1.0)[mask] / blurred(mask, 1.0)[mask]
        lacking[mask] = (subject.darkness[mask] - tone) / (1 - tone)
    return lacking


def _around_form(subject: Subject, angle_deg: float, bend: float) -> Array:
    """A heading, bent as if it were drawn on the surface."""
    straight, (right, down, toward) = heading(angle_deg), np.moveaxis(subject.normals, -1, 0)
    aside = np.array([-straight[1], straight[0]])
    flow = straight - (bend * (right * straight[0] + down * straight[1]) / (np.abs(toward) + 0.45))[..., None] * aside
    flow = np.where((subject.things > TABLE)[..., None], flow, straight)
    return np.asarray(flow / np.linalg.norm(flow, axis=-1, keepdims=True))


def _contours(hand: Hand, subject: Subject, tool: str, weight: float, waver_mm: float) -> None:
    """Lost and found edges: firm where the form is dark, faint where it is lit, absent where it is hidden."""
    firmness = looked_up(ndimage.maximum_filter(subject.darkness, 7))
    for thing in (JUG, PEAR, APPLE, EGG, STALKS):
        mask = subject.things == thing
        own = ndimage.maximum_filter(np.where(mask, subject.nearness, -1e3), 7)
        hidden = looked_up(
            ndimage.maximum_filter(np.where(mask | (subject.things <= TABLE), -1e3, subject.nearness), 7) > own
        )
        for outline in outlines(mask):
            border = resampled(outline)
            for run in runs_of(~hidden(border)):
                for start in range(run.start, run.stop, 110):
                    piece = border[max(start - 25, run.start) : min(start + hand.random.integers(120, 170), run.stop)]
                    if len(piece) > 6:
                        hand.stroke(
                            piece, lambda at: weight * (0.22 + firmness(at)), tool, taper=(0.2, 0.3), waver_mm=waver_mm
                        )


def _ellipse(x_mm: float, y_mm: float, radius_mm: float, start_deg: float, end_deg: float) -> Array:
    turn = np.radians(np.linspace(start_deg, end_deg, 80))
    return np.stack([x_mm + radius_mm * np.cos(turn), y_mm + radius_mm * np.sin(PITCH) * np.sin(turn)], axis=1)


def _shade(
    hand: Hand,
    subject: Subject,
    tool: str,
    tilt_deg: float,
    spacing_mm: float,
    angle_deg: float,
    gain: float,
    least: float,
) -> None:
    lacking = _shortfall(hand, subject)
    for thing in np.unique(subject.things):
        mask = subject.things == thing
        angle = {WALL: 52 + 0.16 * angle_deg, TABLE: 0.12 * angle_deg}.get(thing, angle_deg)
        wanted = looked_up(np.clip(lacking * mask * gain, 0, 0.85))
        flow, length_mm = _around_form(subject, angle, 0.55), 24 if thing <= TABLE else 14
        region = ndimage.minimum_filter(
            mask, (3, 5) if tilt_deg > 42 else 1, origin=(-1, -2) if tilt_deg > 42 else 0
        ) & (lacking > least)
        for path in hatch_paths(hand, region, flow, spacing_mm, length_mm):
            weight = hand.random.normal(1, 0.13)
            landing = [
                0.02 if not looked_up(mask)(end + 3 * (end - inner)) else 0.22
                for end, inner in (path[:2], path[:-3:-1])
            ]
            hand.stroke(
                path,
                lambda at, wanted=wanted, weight=weight: wanted(at) * weight,  # type: ignore[misc]
                tool,
                tilt_deg + hand.random.normal(0, 1.5) * (tilt_deg > 0),
                (landing[0], landing[1]),
            )


def compose() -> Hand:
    hand, subject = Hand(7), _observe()
    axis_x, rim_y = ORIGIN_MM[0] - 16, ORIGIN_MM[1] - 83.3 * np.cos(PITCH) - 14 * np.sin(PITCH)
    hand.stroke([(axis_x, 10), (axis_x + 0.3, 112)], 0.16, "2H", waver_mm=0.15)
    hand.stroke([(axis_x - 27, rim_y), (axis_x + 28, rim_y - 0.3)], 0.16, "2H")
    for radius in (18.4, 19.3):
        hand.stroke(_ellipse(axis_x, rim_y, radius, -40, 400), 0.2, "2H", waver_mm=0.25)
    _contours(hand, subject, "H", 0.4, 0.45)
    _shade(hand, subject, "HB", 46, 1.15, 50, 1.0, 0.02)
    _shade(hand, subject, "B", 36, 0.8, 28, 1.35, 0.035)
    _shade(hand, subject, "2B", 0, 0.72, -32, 1.5, 0.06)
    _shade(hand, subject, "4B", 0, 0.7, 62, 1.6, 0.09)
    _shade(hand, subject, "6B", 0, 0.65, 8, 1.8, 0.14)
    _contours(hand, subject, "2B", 0.72, 0.08)
    hand.stroke(_ellipse(axis_x, rim_y + 0.9, 18.2, 175, 0), 0.5, "B")
    hand.stroke(_ellipse(axis_x, rim_y, 16.3, 150, 500), 0.45, "B")
    edge = resampled([(10, 89.2), (180, 88.9)])
    for run in runs_of(looked_up(subject.things <= TABLE)(edge)):
        if run.stop - run.start > 8:
            hand.stroke(edge[run], 0.3, "HB")
    return hand
