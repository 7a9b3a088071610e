"""Fits an IFS by Levenberg-Marquardt, on the residuals of coordinates."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import least_squares

from plumbago.curves.ifs import Ifs, blending, contraction
from plumbago.formats.contents import Floats

MAX_CONTRACTION, MAX_CONDITION = 0.95, 30.0
MAX_STEPS, STEP, TOLERANCE = 60, 1e-7, 1e-5
MAX_BATCH_NUMBERS, JUDGED_POINTS = 2**21, 2048
STIFFNESS = 1e-7
"""A slight pull toward the start, which settles the parameters that the curve says nothing of."""

Residuals = Callable[[Floats], Floats]
"""A row of residuals for each row of parameters."""


def rms(differences: Floats) -> float:
    return float(np.sqrt(np.square(differences).sum(axis=1).mean()))


def _minimised(residuals: Residuals, start: Floats) -> Floats:
    def pulled(rows: Floats) -> Floats:
        return np.hstack([residuals(rows), STIFFNESS * (rows - start)])

    def jacobian(parameters: Floats) -> Floats:
        here, nudged = pulled(parameters[None]), parameters + STEP * np.eye(len(start))
        batches = np.array_split(nudged, min(here.size * len(start) // MAX_BATCH_NUMBERS + 1, len(start)))
        return np.asarray((np.vstack([pulled(batch) for batch in batches]) - here).T / STEP)

    with np.errstate(over="ignore", invalid="ignore"):  # a step that overflows is simply not taken
        found = least_squares(
            lambda parameters: np.nan_to_num(pulled(parameters[None])[0], nan=1e100).clip(-1e100, 1e100),
            start,
            jacobian,
            method="lm",
            x_scale=1.0,
            ftol=TOLERANCE,
            max_nfev=MAX_STEPS,
        )
    return np.asarray(found.x)


def _moved(transforms: Floats, changes: Floats) -> Floats:
    """Each row's last weight makes up for the others, so that it still sums to 1."""
    free = changes.reshape(len(changes), *transforms.shape[:2], -1)
    return np.asarray(transforms + np.concatenate([free, -free.sum(axis=-1, keepdims=True)], axis=-1))


def _condition(matrices: Floats) -> Floats:
    singular = np.linalg.svd(matrices, compute_uv=False)
    return np.asarray(singular[..., 0] / np.maximum(singular[..., -1], 1e-12))


@cache
def _limits(control_points: int, branches: int) -> tuple[float, float]:
    """Many control points are allowed what their polynomial needs, which is known to contract."""
    smooth = Ifs.polynomial(control_points, branches)
    return (
        max(MAX_CONTRACTION, float(contraction(smooth.transforms))),
        max(MAX_CONDITION, 2 * float(_condition(smooth.matrix))),
    )


def _penalties(transforms: Floats, matrices: Floats) -> Floats:
    """Zero while the transforms contract and the matrices are safe to invert. All rows are within a STEP or two."""
    limits = _limits(transforms.shape[2], transforms.shape[1])
    penalties = np.zeros((len(matrices), 2))
    for column, (measure, batch) in enumerate(((contraction, transforms), (_condition, matrices))):
        if measure(batch[0]) > 0.999 * limits[column]:
            penalties[:, column] = 10 * np.log(np.maximum(measure(batch) / limits[column], 1))
    return penalties


def _fit_attractor(points: Floats, start: Ifs) -> tuple[Ifs, Floats]:
    """The paper's first stage: control points and transforms, with no detail. Returns the attractor too."""
    levels, side, dimensions = start.levels_near(len(points)), start.control_points, points.shape[1]
    polygon = np.linalg.lstsq(blending(start.transforms, levels), points)[0]
    # With so few parameters, a long curve is judged by the first polygon of each of its small parts.
    skipped = max(levels - start.levels_near(JUDGED_POINTS), 0)
    judged = points.reshape(-1, start.points_at(skipped), dimensions)[:, :side]

    def parts(rows: Floats) -> tuple[Floats, Floats]:
        polygons = polygon + rows[:, : polygon.size].reshape(-1, side, dimensions)
        return _moved(start.transforms, rows[:, polygon.size :]), polygons

    def residuals(rows: Floats) -> Floats:
        transforms, polygons = parts(rows)
        curves = (blending(transforms, levels - skipped) @ polygons).reshape(len(rows), *judged.shape)
        if skipped:
            curves = np.linalg.matrix_power(transforms[:, :1], skipped) @ curves
        errors = (curves - judged).reshape(len(rows), -1) / np.sqrt(len(judged) * side)
        return np.hstack([errors, _penalties(transforms, transforms.reshape(len(rows), -1, side))])

    (transforms,), (found,) = parts(_minimised(residuals, np.zeros(polygon.size + start.free_weights))[None])
    return Ifs.of(transforms), blending(transforms, levels) @ found


def fit_to_blocks(blocks: Floats, start: Ifs, moves_transforms: bool = True) -> Ifs:
    """The IFS that loses least of these rows, each of n N^levels values, when it drops that many levels."""
    levels, side, count = start.levels_near(blocks.shape[1]), start.control_points, start.branches
    # The error is a quadratic form of the blocks, so a square root of that form stands for any number of them.
    _, strengths, shapes = np.linalg.svd(blocks - blocks.mean(axis=1, keepdims=True), full_matrices=False)
    if not strengths.any():
        return start
    summary = shapes.T * (strengths / np.linalg.norm(strengths))
    summary = summary[:, : 16 * side]  # what is left of long blocks is too slight to steer the fit
    tilts = side * side * (count - 1)  # only the span of the displacements matters, and this many numbers set it

    def parts(rows: Floats) -> tuple[Floats, Floats]:
        changes = rows[:, tilts:] if moves_transforms else np.zeros((len(rows), start.free_weights))
        leaning = start.transforms @ rows[:, :tilts].reshape(len(rows), 1, side, -1)
        return _moved(start.transforms, changes), start.displacements + leaning

    def residuals(rows: Floats) -> Floats:
        transforms, displacements = parts(rows)
        matrices = np.concatenate([transforms, displacements], axis=-1).reshape(len(rows), count * side, -1)
        duals = np.linalg.pinv(matrices)[:, :side].mT.reshape(transforms.shape)
        errors = blending(transforms, levels) @ (blending(duals, levels).mT @ summary) - summary
        return np.hstack([errors.reshape(len(rows), -1), _penalties(transforms, matrices)])

    found = _minimised(residuals, np.zeros(tilts + moves_transforms * start.free_weights))
    transforms, displacements = parts(found[None])
    return Ifs(transforms[0], displacements[0])


def blocks_of(points: Floats, length: int) -> Floats:
    """Each coordinate of each whole run of that many points, as a row."""
    return points[: len(points) // length * length].T.reshape(-1, length)


@dataclass(frozen=True, eq=False)
class Fit:
    ifs: Ifs
    dropped_levels: int
    errors: tuple[float, float, float]  # RMS after each stage, in the curve's units
    points: Floats  # the fitted curve, which has no detail in the dropped levels

    def numbers(self, points: Floats) -> tuple[int, int]:
        """What it takes to make the fitted curve again: coordinates, and the free weights of the transforms.

        The displacements are not among them, since the coarse points can stand for the detail that is kept.
        """
        return points.size // self.ifs.branches**self.dropped_levels, self.ifs.free_weights


def fit_curve(points: Floats, smooth: Ifs, levels: int, progress: Callable[[float], None] = lambda _: None) -> Fit:
    """To n N^L points, for dropping the finest `levels`. `smooth` gives n and N, and the first guess.

    After the paper's two stages, a third frees the transforms again: chosen to draw the whole curve with no detail,
    they are seldom the best for its small parts.
    """
    centred = points - points.mean(axis=0)
    radius = rms(centred)
    unit = centred / radius
    blocks = blocks_of(unit, smooth.points_at(levels))

    def tried(ifs: Ifs) -> tuple[Ifs, Floats]:
        return ifs, ifs.without_detail(unit, levels)

    def error(trial: tuple[Ifs, Floats]) -> float:
        return rms(trial[1] - unit)

    local = fit_to_blocks(blocks, smooth)  # finds the transforms of a self-similar curve, which a smooth start misses
    progress(0.2)
    first = min((_fit_attractor(unit, start) for start in (smooth, local)), key=error)
    progress(0.7)
    displaced = min(tried(first[0]), tried(fit_to_blocks(blocks, first[0], moves_transforms=False)), key=error)
    second = min(displaced, first, key=error)  # analysis is no least-squares fit, so detail can make matters worse
    progress(0.8)
    third = min(second, tried(fit_to_blocks(blocks, displaced[0])), tried(local), key=error)
    errors = error(first) * radius, error(second) * radius, error(third) * radius
    return Fit(third[0], levels, errors, third[1] * radius + points.mean(axis=0))
