"""Chooses where a projector shows its next target: as far apart as can be, yet on the table."""

from collections.abc import Mapping

import numpy as np

from plumbago.devices.samples import Point
from plumbago.devices.table.homography import through
from plumbago.devices.table.homography_fit import spans_a_plane
from plumbago.kernels.interface import Array

PICTURE_MARGIN, TABLE_MARGIN = 0.05, 0.03
FIRST_GAP, LEAST_GAP, SKIPPED_GAP = 0.24, 0.08, 0.15
"""All these are shares of a side."""
CANDIDATES = 31


def _distances(places: Array, others: Array) -> Array:
    """From each place to the nearest of the others."""
    return np.asarray(np.linalg.norm(places[:, None] - others, axis=2).min(axis=1, initial=1.0))


def next_target(answers: Mapping[Point, Point | None], pixels: tuple[int, int], size_mm: Point) -> Point | None:
    """`answers` says where on the table each earlier target was touched, or None if it was out of reach.

    Targets are from 0 to 1 across the picture, each at the centre of a pixel.
    """
    steps = np.linspace(PICTURE_MARGIN, 1 - PICTURE_MARGIN, CANDIDATES)
    places = (np.floor(np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * pixels) + 0.5) / pixels
    touches = {target: touch for target, touch in answers.items() if touch}
    touched, skipped = (np.reshape(list(some), (-1, 2)) for some in (touches, answers.keys() - touches.keys()))
    from_touched, from_skipped = _distances(places, touched), _distances(places, skipped)
    usable = (from_touched > LEAST_GAP) & (from_skipped > SKIPPED_GAP)
    if len(touched) >= 4:
        on_table = through(touched, list(touches.values()))(places) / size_mm
        usable &= (np.abs(on_table - 0.5) < 0.5 - TABLE_MARGIN).all(axis=1)
        merit = np.minimum(from_touched, 2 * from_skipped)
    elif len(touched):  # nothing says yet where the table ends, so stay near what was in reach
        near = np.linalg.norm(places - (touched.mean(axis=0) if len(skipped) else 0.5), axis=1)
        merit = np.minimum(from_skipped, 0.5) - near - 4 * np.maximum(FIRST_GAP - from_touched, 0)
    else:
        merit = 2 * from_skipped - np.linalg.norm(places - (0.5 if len(skipped) else 0.38), axis=1)
    for index in np.flatnonzero(usable)[np.argsort(-merit[usable], kind="stable")]:
        if spans_a_plane(np.vstack([touched, places[index]]), thinnest=0.35 if len(touched) < 4 else 0.1):
            return float(places[index, 0]), float(places[index, 1])
    return None
