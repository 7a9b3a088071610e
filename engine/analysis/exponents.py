"""Scaling exponents: how the moments of a field's mean over a box go with the box's side."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture, brightness, white_of
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, Settings
from plumbago.texture.cascade.settings import CascadeSettings
from plumbago.texture.window import Window

MAX_SIDE = 8192
"""Of a larger texture, the corner is measured."""
MIN_BOXES = 3


@dataclass(frozen=True)
class Scaling:
    subject: str
    orders: Array
    sides_px: Array
    fitted: Array  # which of the sides the slopes are taken over
    log_moments: Array  # (runs, sides, orders), base 2, of the field over its mean
    means: Array  # (runs,)
    theory: Array | None = None
    finite: Array | None = None  # whether theory gives each order a finite moment

    def _slopes(self, log_moments: Array) -> Array:
        return np.asarray(np.polyfit(np.log2(self.sides_px[self.fitted]), log_moments[self.fitted], 1)[0])

    @property
    def pooled(self) -> Array:
        return np.asarray(np.logaddexp2.reduce(self.log_moments, axis=0) - math.log2(len(self.means)))

    @property
    def measured(self) -> Array:
        return self._slopes(self.pooled)

    @property
    def errors(self) -> Array | None:
        """Standard errors, from the spread between runs."""
        if len(self.means) < 2:
            return None
        return np.asarray(np.std([self._slopes(run) for run in self.log_moments], 0, ddof=1) / len(self.means) ** 0.5)

    def report(self) -> dict[str, Any]:
        columns = {"measured": self.measured, "error": self.errors, "theory": self.theory}
        rows = [
            {"q": float(q)}
            | {
                name: None if values is None or not np.isfinite(values[at]) else round(float(values[at]), 6) + 0.0
                for name, values in columns.items()
            }
            | {"finite": None if self.finite is None else bool(self.finite[at])}
            for at, q in enumerate(self.orders)
        ]
        return {"mean": float(self.means.mean()), "boxes_px": self.sides_px[self.fitted].tolist(), "exponents": rows}


def _log_moments(field: Array, orders: Array) -> Array:
    """For boxes of side 1, 2, 4 and so on, up to a quarter of the field's."""
    levels = max(min(field.shape).bit_length() - 2, 1)
    whole = 2 ** (levels - 1)
    boxes, found = field[: len(field) // whole * whole, : field.shape[1] // whole * whole], []
    boxes = boxes / np.float32(boxes.mean(dtype=float))
    for level in range(levels):
        if level:
            boxes = (boxes[::2, ::2] + boxes[::2, 1::2] + boxes[1::2, ::2] + boxes[1::2, 1::2]) / 4
        logarithms = np.log2(np.maximum(boxes, 1e-30))
        peaks = np.where(orders > 0, logarithms.max(), logarithms.min()).astype(np.float32)  # against overflow
        found.append(
            [
                math.log2(np.exp2((logarithms - peak) * np.float32(q)).mean(dtype=float)) + float(peak) * q
                for q, peak in zip(orders, peaks, strict=True)
            ]
        )
    return np.array(found)


def _fitted(sides_px: Array, finest_px: float, largest_px: float) -> Array:
    """Scaling bends near the finest and the largest detail, so boxes keep away from both where there is room."""
    for above, below in ((4, 16), (4, 8), (2, 8), (2, 4), (1, 4)):
        if (fitted := (sides_px >= above * finest_px) & (sides_px <= largest_px / below)).sum() >= MIN_BOXES:
            return np.asarray(fitted)
    raise PlumbagoError(
        f"detail from {finest_px:g} to {largest_px:g} pixels is too narrow a range to measure; it takes four octaves"
    )


def _scaling(subject: str, fields: Iterable[Array], orders: Sequence[float], detail_px: Sequence[float]) -> Scaling:
    q, runs, means = np.array(orders, float), [], []
    for field in fields:
        if not (np.isfinite(field).all() and field.min() >= 0 and field.max() > 0):
            raise PlumbagoError(f"{subject}: moments need values that are finite, never negative and not all 0")
        if q.min() < 0 and field.min() == 0:
            raise PlumbagoError(f"{subject}: has values of 0, so it has no moments of negative order")
        runs.append(_log_moments(field, q))
        means.append(field.mean(dtype=float))
    sides_px = 2 ** np.arange(len(runs[0]))
    fitted = _fitted(sides_px, max(detail_px[0], 1), min(detail_px[1], *field.shape))
    return Scaling(subject, q, sides_px, fitted, np.array(runs), np.array(means))


def scaling_of_picture(picture: Picture, orders: Sequence[float]) -> Scaling:
    return _scaling(picture.name, [picture.grey[:MAX_SIDE, :MAX_SIDE]], orders, (1, math.inf))


def scaling_of_texture(
    settings: Settings, orders: Sequence[float], runs: int, backend: str, progress: Callable[[float], None]
) -> Scaling:
    """Over successive seeds. A cascade with no zones, patches or integration has a theory beside it."""

    def field_for(run: int) -> Array:
        progress(run / runs)
        texture = settings.model_copy(update={"seed": (settings.seed + run) % 2**64}).build(backend)
        pixels = texture.window(Window(0, 0, *(min(side, MAX_SIDE) for side in texture.size)), [MAIN])[MAIN]
        return brightness(pixels) / np.float32(white_of(pixels))

    fields = map(field_for, range(runs))
    if not isinstance(settings, CascadeSettings):
        return _scaling(settings.method, fields, orders, (1, math.inf))
    subject = f"{settings.law} cascade, {settings.pattern} pattern, density {settings.density:g}"
    found = _scaling(subject, fields, orders, (settings.finest_px, settings.largest_px * settings.zoom))
    if settings.zones or settings.patches or settings.integration:
        return replace(found, subject="cascade with zones, patches or integration, which the theory does not cover")
    return replace(found, theory=settings.theory.exponents(orders), finite=settings.theory.has_moments(orders))
