"""The power spectrum, and its sums by period and direction."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import fft

from plumbago.kernels.interface import Array

SECTORS = 36


def _taper(side: int, share: float) -> Array:
    """Falls to 0 over `share` of the side at each end, so that the picture's edges add no cross to its spectrum."""
    places = (np.arange(side) + 0.5) / side
    return np.asarray(np.sin(np.minimum(np.minimum(places, 1 - places) / share, 1) * np.pi / 2) ** 2, np.float32)


def _polar(height: int, width: int) -> tuple[Array, Array]:
    """Cycles per pixel, and the direction of the waves' crests in half turns, anticlockwise from level."""
    down, across = fft.fftfreq(height)[:, None], fft.fftfreq(width)
    return np.hypot(across, down), np.arctan2(across, down) / np.pi % 1


@lru_cache(maxsize=1)  # a picture's tiles and channels come one after another
def _bins(shape: tuple[int, int], rings: int, sectors: int) -> tuple[Array, Array, Array, Array]:
    """Which waves are kept; and of each its band, and how far it lies toward the next ring and the next sector."""
    cycles, directions = _polar(*shape)
    ring = np.maximum(-2 * np.log2(2 * np.maximum(cycles, 1e-9)), 0)
    kept = ring < rings
    (outward, ring), (onward, sector) = np.modf(ring[kept]), np.modf(directions[kept] * sectors)
    return kept, ring.astype(int) * sectors + sector.astype(int) % sectors, outward, onward


@dataclass(frozen=True)
class Spectrum:
    power: Array  # (H, W), in the FFT's order; its sum is the picture's variance

    @classmethod
    def of(cls, grey: Array, taper: float = 0.25) -> "Spectrum":
        window = np.outer(_taper(len(grey), taper), _taper(grey.shape[1], taper))
        centred = grey - np.float32(np.average(grey.astype(float), weights=window))
        return cls(np.abs(fft.fft2(centred * window)).astype(float) ** 2 / (np.square(window).sum() * grey.size))

    def bands(self, rings: int, sectors: int) -> Array:
        """(rings, sectors) of variance. Rings are half an octave apart, from a period of 2 pixels. Each wave is shared
        among its nearest bands, so that a slight change of period or direction makes a slight change."""
        if not self.power.any():
            return np.zeros((rings, sectors))
        (kept, bins, outward, onward), sums = _bins(self.power.shape, rings, sectors), np.zeros((rings + 1, sectors))
        for outer, power in enumerate((self.power[kept] * (1 - outward), self.power[kept] * outward)):
            for later, share in enumerate((1 - onward, onward)):
                sums += np.roll(np.bincount(bins, power * share, sums.size).reshape(sums.shape), (outer, later), (0, 1))
        return sums[:rings]

    def report(self) -> dict[str, Any]:
        cycles, directions = _polar(*self.power.shape)
        lowest = 2 / min(self.power.shape)  # the taper spreads slower waves over every direction
        kept = (cycles >= lowest) & (cycles <= 0.5)
        cycles, directions, power = cycles[kept], directions[kept], self.power[kept]
        rings = np.unique((4 * np.log2(cycles / lowest)).round(), return_inverse=True)[1]
        counts = np.bincount(rings)
        periods_px = 2 ** -(np.bincount(rings, np.log2(cycles)) / counts)
        density = np.bincount(rings, power) / counts * self.power.size
        sectors = (directions * SECTORS).round().astype(int) % SECTORS
        shares = np.bincount(sectors, power, SECTORS) / max(power.sum(), 1e-300)
        report = {
            "rings": [{"period_px": period, "power": each} for period, each in zip(periods_px, density, strict=True)],
            "sectors": [{"direction_deg": at * 180 // SECTORS, "share": share} for at, share in enumerate(shares)],
        }
        if not density.all():
            names = ("slope", "mean_period_px", "peak_period_px", "peak_direction_deg", "anisotropy")
            return dict.fromkeys(names) | report
        peak = power.argmax()
        return {
            "slope": np.polyfit(-np.log(periods_px), np.log(density), 1, w=counts**0.25)[0],
            "mean_period_px": 2 ** -np.average(np.log2(cycles), weights=power),
            "peak_period_px": 1 / cycles[peak],
            "peak_direction_deg": 180 * directions[peak],
            "anisotropy": abs(np.average(np.exp(2j * np.pi * directions), weights=power)),
        } | report
