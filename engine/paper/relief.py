"""Height from scans. A scanner's lamp is off to one side, so a scan shows the paper's slope toward it.

Directions are in degrees clockwise from +x, toward the lamp. Scans are flattened: brightness over its mean, less 1.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from plumbago.kernels.interface import Array

DAMPING, ONE_AXIS_DAMPING = 0.01, 0.08
"""Against noise; and against streaks, when ridges along the light were never seen."""
PADDING = 32
MIN_ONE_SIDEDNESS = 0.05


def slope_along(field: Array, light_deg: float) -> Array:
    down, across = np.gradient(field)
    return np.asarray(across * math.cos(math.radians(light_deg)) + down * math.sin(math.radians(light_deg)))


def light_direction(scans: Sequence[Array]) -> float | None:
    """The axis along which the scans vary most, by its upper or left end, or None if they have no such axis.

    Over scans a quarter turn apart, the paper's own grain cancels and leaves the lamp's.
    """
    lean = 0j
    for scan in scans:
        down, across = np.gradient(scan[:1024, :1024])
        slopes = across + 1j * down
        lean += np.square(slopes).sum() / max(float(np.square(np.abs(slopes)).sum()), 1e-30) / len(scans)
    return (math.degrees(np.angle(lean)) / 2 + 30) % 180 + 150 if abs(lean) > MIN_ONE_SIDEDNESS else None


def _lowest_trusted(scan: Array, light_deg: float) -> float:
    """The frequency below which flecks of colour and noise, summed as if they were slopes, would drown the relief.

    Ridges that run toward the lamp cast no shade, so whatever varies in that way is not relief.
    """
    crop = scan[:1024, :1024]
    power = np.square(np.abs(fft.rfft2(crop * np.outer(*map(np.hanning, crop.shape)))))
    waves = fft.rfftfreq(crop.shape[1]) + 1j * fft.fftfreq(crop.shape[0])[:, None]
    frequency, toward = np.abs(waves), np.abs(np.cos(np.angle(waves) - math.radians(light_deg)))
    usual = float(np.average(frequency, weights=power + 1e-30))
    unlit, lit = power[(toward < 0.1) & (frequency < usual)], power[(toward > 0.7) & (frequency < usual)]
    return usual * min(math.sqrt(unlit.mean() / (lit.mean() + 1e-30)), 1) / 2 if unlit.size and lit.size else 0.0


def height_from(scans: Sequence[Array], lights_deg: Sequence[float], longest_px: float) -> Array:
    """The heights whose slopes best explain aligned scans, without waves much longer than `longest_px`."""
    rows, columns = scans[0].shape
    shape = [fft.next_fast_len(side + PADDING, real=True) for side in (rows, columns)]
    down, across = fft.fftfreq(shape[0]).astype(np.float32)[:, None], fft.rfftfreq(shape[1]).astype(np.float32)
    lights = np.array([(math.cos(turn), math.sin(turn)) for turn in np.radians(lights_deg)], np.float32)
    damping = DAMPING if np.linalg.eigvalsh(lights.T @ lights)[0] > 0.1 else ONE_AXIS_DAMPING
    explained = np.zeros((shape[0], len(across)), np.complex64)
    lowest = max(min(map(_lowest_trusted, scans, lights_deg)), 1 / longest_px)
    weight = len(scans) * (damping * (across**2 + down**2) + lowest**2)
    for scan, (x, y) in zip(scans, lights, strict=True):
        along = across * x + down * y  # a face is bright where height falls toward the lamp
        explained += 1j * along * fft.rfft2(scan, shape)
        weight = weight + along**2
    return np.asarray(fft.irfft2(explained / weight, shape)[:rows, :columns] / math.tau, np.float32)
