"""Corrects a fitted field whose samples do not look like the example.

Pseudo-likelihood asks only how well neighbours foretell a pixel. For an example that is smoother than any autobinomial
field, the answer is a field that falls into stripes or checks when it is left to run.
"""

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.texture.cross_jain.field import NEIGHBOURS, USUAL_SWEEPS, Autobinomial, sampled

TRIAL_SIZE = (128, 128)
TOLERANCE = 0.03
"""Of the root mean square of the differences in `_likeness`."""
MAX_STEPS, MIN_GAIN = 10, 0.04
NUDGE, DAMPINGS = 0.04, (0.003, 0.03, 0.3, 3.0)
FAR_STEPS = ((4, 0), (0, 4), (3, 3), (3, -3))
"""Beyond the bonds' reach, where stripes show."""


def _likeness(tones: Array, count: int) -> Array:
    """The mean, and how far pixels at each step differ, over their deviation."""
    values, height, width = tones.astype(np.float32), *tones.shape
    steps = [step for steps in NEIGHBOURS for step in steps] + list(FAR_STEPS)
    squares = [
        np.square(
            values[max(y, 0) : height + min(y, 0), x:] - values[max(-y, 0) : height - max(y, 0), : width - x]
        ).mean()
        for x, y in steps
    ]
    return np.array([4 * values.mean() / (count - 1), *np.sqrt(np.array(squares) / (values.var() + 1e-6))], float)


def trial_of(field: Autobinomial) -> Array:
    return sampled(field, TRIAL_SIZE, USUAL_SWEEPS, 0)


def corrected(field: Autobinomial, example: Array) -> Autobinomial:
    """By Levenberg and Marquardt's method, on small samples that all share their random numbers."""
    wanted = _likeness(example, field.tones)

    def misses(weights: Array) -> Array:
        trial = trial_of(Autobinomial.from_weights(field.tones, weights))
        return np.asarray((_likeness(trial, field.tones) - wanted) / np.sqrt(len(wanted)))

    def best(choices: list[Array]) -> tuple[Array, Array]:
        return min(((weights, misses(weights)) for weights in choices), key=lambda tried: float(tried[1] @ tried[1]))

    if np.linalg.norm(misses(field.weights)) < TOLERANCE:
        return field
    weights, missed = best([field.weights * share for share in (0, 0.5, 0.8, 0.9, 1)])
    for _ in range(MAX_STEPS):
        slopes = np.array([misses(weights + nudge) - missed for nudge in NUDGE * np.eye(len(weights))]) / NUDGE
        curvature, downhill = slopes @ slopes.T, -slopes @ missed
        steps = [np.linalg.solve(curvature + damping**2 * np.eye(len(weights)), downhill) for damping in DAMPINGS]
        reached, left = best([weights + step * share for step in steps for share in (1, 0.4)])
        gain = 1 - np.linalg.norm(left) / np.linalg.norm(missed)
        if gain > 0:
            weights, missed = reached, left
        if gain < MIN_GAIN or np.linalg.norm(missed) < TOLERANCE / 3:
            break
    return Autobinomial.from_weights(field.tones, weights)
