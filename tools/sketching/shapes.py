"""Curves through a few points, and the pictures of areas and directions that they make on a page."""

from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage
from scipy.interpolate import CubicSpline

from sketching.hand import Array, arc_lengths, resampled
from sketching.hatching import PER_MM, pixel_centres

PAGE_MM = (280, 190)
X, Y = pixel_centres(PAGE_MM)


def points_of(text: str) -> Array:
    return np.array([pair.split(",") for pair in text.split()], float)


def through(points: Array) -> Array:
    knots = np.concatenate([[0], np.cumsum(np.diff(arc_lengths(points)) ** 0.5)])
    return resampled(CubicSpline(knots, points, bc_type="natural")(np.linspace(0, knots[-1], 20 * len(points))))


def curve(text: str) -> Array:
    """A smooth path through "x,y x,y ...", with a corner wherever a point is followed by "|"."""
    parts = [points_of(part) for part in text.split("|")]
    legs = [parts[0], *(np.vstack([before[-1], part]) for before, part in pairwise(parts))]
    return resampled(np.vstack([through(leg) for leg in legs if len(leg) > 1]))


def tangents(path: Array) -> Array:
    steps = np.gradient(path, axis=0)
    return np.asarray(steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None])


def beside(path: Array, offset_mm: Array | float) -> Array:
    """Positive offsets are to the right of the way that the path runs."""
    return np.asarray(path + tangents(path)[:, ::-1] * (-1, 1) * np.reshape(offset_mm, (-1, 1)))


def part_of(path: Array, start: float, end: float) -> Array:
    return path[max(round(start * len(path)), 0) : round(end * len(path))]


def ring(x_mm: float, y_mm: float, radius_mm: float, start_deg: float = 0, end_deg: float = 360) -> Array:
    turn = np.radians(np.linspace(start_deg, end_deg, 60))
    return np.column_stack([x_mm + radius_mm * np.cos(turn), y_mm - radius_mm * np.sin(turn)])


def area(outline: str | Array) -> Array:
    """1 inside and 0 outside."""
    picture = Image.new("L", X.shape[::-1])
    path = curve(outline) if isinstance(outline, str) else outline
    ImageDraw.Draw(picture).polygon((path * PER_MM - 0.5).ravel().tolist(), fill=1)
    return np.asarray(picture, np.float32)


def soft(picture: Array, radius_mm: float) -> Array:
    side = 2 * round(radius_mm * PER_MM) + 1
    return np.asarray(ndimage.uniform_filter(ndimage.uniform_filter(picture, side), side))


def glow(x_mm: float, y_mm: float, width_mm: float, height_mm: float) -> Array:
    """1 at a place, and fading all round it."""
    return np.asarray(np.exp(-(((X[:1] - x_mm) / width_mm) ** 2)) * np.exp(-(((Y[:, :1] - y_mm) / height_mm) ** 2)))


class Flow:
    """The direction at any point, blended from that of the nearest guide curves."""

    def __init__(self, *guides: str) -> None:
        paths = [resampled(curve(guide), 4) for guide in guides]
        self._places, self._ways = np.vstack(paths), np.vstack([tangents(path) for path in paths])

    def __call__(self, points: Array) -> Array:
        ways = (((points[..., None, :] - self._places) ** 2).sum(axis=-1) + 6) ** -2.5 @ self._ways
        return np.asarray(ways / np.linalg.norm(ways, axis=-1, keepdims=True))
