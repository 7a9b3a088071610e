"""Where recorded strokes fall on a sheet, and when."""

from collections.abc import Sequence

import numpy as np

from plumbago.drawing.history import Mark
from plumbago.errors import warn
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM, PLACE, T_S, Stroke, bounds_mm, stroke_of
from plumbago.kernels.interface import Array
from plumbago.media.recipes import INK

MARGIN = 0.05
"""Around fitted strokes, as a share of the sheet's shorter side."""
POINT_MM = 1e-6
"""Strokes that span less are one spot, which has no size to scale."""
DRYING_TIMES = 10


def fitted(strokes: Sequence[Stroke], size_mm: tuple[float, float]) -> list[Stroke]:
    """Scaled alike both ways to fill the sheet, and centred. The widths that they state are scaled too."""
    if not strokes:
        return []
    low, high = np.reshape(bounds_mm(strokes), (2, 2))
    sheet, scale = np.array(size_mm), 1.0
    if (high - low).max() >= POINT_MM:
        span = high - low + max(stroke.width_mm or 0.0 for stroke in strokes)
        scale = 1 / float((span / (sheet - 2 * MARGIN * sheet.min())).max())

    def moved(stroke: Stroke) -> Stroke:
        samples = stroke.samples.copy()
        samples[:, PLACE] = (samples[:, PLACE] - (low + high) / 2) * scale + sheet / 2
        width_mm = stroke.width_mm and min(max(stroke.width_mm * scale, MIN_WIDTH_MM), MAX_WIDTH_MM)
        return stroke_of(samples, stroke.style._replace(width_mm=width_mm))

    return list(map(moved, strokes))


def _touches(places: Array, low: float, high: Array) -> bool:
    """Whether a line through the places meets the box: some leg's own box does, with corners on both its sides."""
    starts, ends = places, np.vstack([places[1:], places[-1:]])
    near = ((np.minimum(starts, ends) <= high) & (np.maximum(starts, ends) >= low)).all(axis=1)
    normals = (ends - starts)[:, ::-1] * [1, -1]
    return bool(
        (
            near & (np.abs((normals * ((low + high) / 2 - starts)).sum(axis=1)) <= np.abs(normals) @ (high - low) / 2)
        ).any()
    )


def count_off_sheet(marks: Sequence[Mark], size_mm: tuple[float, float]) -> tuple[int, int]:
    """How many strokes leave the sheet, and how many of those never touch it."""
    if not marks:
        return 0, 0
    places = [stroke.samples[:, PLACE] for stroke, _ in marks]
    joined, starts = np.concatenate(places), np.cumsum([0, *map(len, places[:-1])])
    outside = ((joined < 0) | (joined > size_mm)).any(axis=1)
    radii = {
        index: marks[index][1].mark_width_mm / 2
        for index in np.flatnonzero(np.logical_and.reduceat(outside, starts)).tolist()
    }
    missed = sum(not _touches(places[index], -radius, np.add(size_mm, radius)) for index, radius in radii.items())
    return int(np.logical_or.reduceat(outside, starts).sum()), missed


def overrun_of(marks: Sequence[Mark], size_mm: tuple[float, float], counts: tuple[int, int]) -> str:
    left, top, right, bottom = bounds_mm([stroke for stroke, _ in marks])
    return (
        f"{counts[0]} of {len(marks)} strokes run off the {size_mm[0]:g}x{size_mm[1]:g}mm sheet"
        f"{f', {counts[1]} of them wholly' * bool(counts[1])}; "
        f"the strokes span x {left:.1f} to {right:.1f} and y {top:.1f} to {bottom:.1f}"
    )


def warn_of_overrun(place: object, marks: Sequence[Mark], size_mm: tuple[float, float], remedy: str = "--fit") -> None:
    if (counts := count_off_sheet(marks, size_mm))[0]:
        warn(f"{place}: {overrun_of(marks, size_mm, counts)}; {remedy} scales them onto it")


def _dry_s(mark: Mark) -> float:
    return float(mark[0].samples[:, T_S].max() + DRYING_TIMES * mark[1].recipe.drying_s)


def last_to_dry(marks: Sequence[Mark]) -> list[Mark]:
    """That one, or none if there is no ink."""
    return sorted((mark for mark in marks if mark[1].medium == INK), key=_dry_s)[-1:]


def once_dry(marks: Sequence[Mark], earlier: Sequence[Mark]) -> list[Mark]:
    """Another recording has a clock of its own, so it is put off until the earlier ink has dried."""
    wet = last_to_dry(earlier)
    if not marks or not wet or (wait_s := _dry_s(*wet) - min(stroke.samples[:, T_S].min() for stroke, _ in marks)) <= 0:
        return list(marks)
    delay = np.ceil(wait_s) * (np.arange(marks[0][0].samples.shape[1]) == T_S)
    return [(stroke_of(stroke.samples + delay, stroke.style), tool) for stroke, tool in marks]
