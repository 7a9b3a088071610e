"""How unlike two textures look. Each picture is summed up alone, so neither size nor alignment enters.

Every family of synthesis methods matches some statistic exactly, and would win by that one. So there are three
parts of equal weight, and none rewards a copy: colours, the spectrum, and the structure that a spectrum misses.
"""

from typing import NamedTuple

import numpy as np

from plumbago.analysis.filters import SIGMAS_PX, means_of_nine, reach_px, responses
from plumbago.analysis.spectrum import Spectrum
from plumbago.analysis.subjects import Subject
from plumbago.kernels.interface import Array

PLACES, QUANTILES, SLICES, SECTORS = 30_000, 32, 96, 6
LEAST_SEEN = 1.0
"""In CIELAB. Differences are taken over the textures' own contrast, but never over less than this."""
FAINT = 0.02
"""In CIELAB. A band that is weaker is as good as empty."""


class Signature(NamedTuple):
    colours: Array  # (directions, QUANTILES) in CIELAB
    contrast: float
    amplitudes: Array  # (3, rings, SECTORS)
    structure: Array  # (2, SLICES, QUANTILES)


class Distance(NamedTuple):
    colour: float
    spectrum: float
    structure: float

    @property
    def whole(self) -> float:
        return sum(self) / len(self)


def scales_for(*subjects: Subject) -> int:
    """As many as the smallest picture has room for."""
    side = min(min(subject.size) for subject in subjects)
    return sum(6 * reach_px(sigma) <= side for sigma in SIGMAS_PX)


def _slices(dimensions: int, taps: int) -> Array:
    """Fixed unit vectors of a few taps each: a sum of many would be Gaussian, whatever the picture."""
    draws = np.random.RandomState(dimensions)  # the generator whose stream numpy keeps the same for ever
    chosen = draws.rand(SLICES, dimensions).argsort(axis=1) < taps
    slices = draws.randn(SLICES, dimensions) * chosen
    return np.asarray(slices / np.linalg.norm(slices, axis=1, keepdims=True), np.float32)


def _quantiles(rows: Array) -> Array:
    """Means over equal shares of the sorted values, which unlike single quantiles feel the tails and not the steps."""
    firsts = np.arange(QUANTILES + 1) * rows.shape[1] // QUANTILES
    return np.asarray(np.add.reduceat(np.sort(rows), firsts[:-1], axis=1, dtype=float) / np.diff(firsts))


def _sampled(shape: tuple[int, ...], margin: int, count: int) -> tuple[Array, Array]:
    height, width = shape[0] - 2 * margin, shape[1] - 2 * margin
    places = np.arange(height * width)
    if len(places) > count:  # at random, since a grid could fall in step with a weave
        places = np.sort(np.random.RandomState(0).choice(places, count, replace=False))
    return places // width + margin, places % width + margin


def _local_looks(lab: Array, scales: int, count: int) -> tuple[Array, Array]:
    """At each of some places: what the detectors say, and how strong they are there and a little way off."""
    colours = lab.reshape(-1, 3)
    axis = np.array([1, 0, 0], np.float32)
    if colours[:, 0].std() < 0.1 * (spreads := colours.std(axis=0)).max():  # a pattern of hues alone
        axis = np.eye(3, dtype=np.float32)[spreads.argmax()]
    grey = lab @ axis
    grey -= grey.mean()
    rows, columns = _sampled(grey.shape, reach_px(SIGMAS_PX[scales - 1]) // 2 + 1, count)
    signed, strengths = [], []
    for sigma in SIGMAS_PX[:scales]:
        found = responses(grey, sigma)
        signed += [found.edges[:, rows, columns], found.bars[:, rows, columns]]
        energies = np.stack([means_of_nine(energy) for energy in found.energies])
        step = round(4 * sigma)
        for down, across in ((0, 0), (step, 0), (0, step)):
            strengths.append(energies[:, _mirrored(rows + down, len(grey)), _mirrored(columns + across, grey.shape[1])])
    return np.concatenate(signed), np.concatenate(strengths).clip(0)


def _mirrored(places: Array, side: int) -> Array:
    return np.asarray(np.minimum(places, 2 * side - 1 - places))


def _structure(signed: Array, energies: Array) -> Array:
    signed = _slices(len(signed), 3) @ (signed / (signed.std(axis=1, keepdims=True) + FAINT))
    signed /= signed.std(axis=1, keepdims=True) + 0.01
    strengths = np.log(energies / (energies.mean(axis=1, keepdims=True) + FAINT**2) + 0.05) / 2
    return np.stack([_quantiles(signed), _quantiles(_slices(len(strengths), 4) @ strengths)])


def signature_of(subject: Subject, scales: int) -> Signature:
    labs = [tile.lab() for tile in subject.tiles()]
    count = PLACES // len(labs)
    colours = np.concatenate([lab[_sampled(lab.shape, 0, count)] for lab in labs])
    powers = [[Spectrum.of(lab[..., at], 0.1).bands(2 * scales + 2, SECTORS) for at in range(3)] for lab in labs]
    looks = zip(*(_local_looks(lab, scales, count) for lab in labs), strict=True)
    return Signature(
        _quantiles(_slices(3, 3) @ colours.T),
        float(np.linalg.norm(colours.std(axis=0, dtype=float))),
        np.sqrt(np.mean(powers, axis=0)),
        _structure(*(np.concatenate(each, axis=1) for each in looks)),
    )


def distance_between(one: Signature, other: Signature) -> Distance:
    """Each part runs from 0, for the same statistics, towards 1."""
    moved = np.sqrt(3 * np.square(one.colours - other.colours).mean())  # the sliced Wasserstein distance
    colour = moved / (one.contrast + other.contrast + LEAST_SEEN)
    both, apart = (np.linalg.norm(one.amplitudes + sign * other.amplitudes, axis=0) for sign in (1, -1))
    spectrum = np.average((apart / (both + FAINT)) ** 2, weights=np.sqrt(both + 1e-12)) ** 0.5
    structure = np.sqrt(np.square(one.structure - other.structure).mean(axis=(1, 2))).sum()
    return Distance(float(colour / (1 + colour)), float(spectrum), float(np.tanh(structure)))
