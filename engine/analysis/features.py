"""All the features of one picture."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plumbago.analysis.pairs import STEPS, cooccurrence_statistics, cooccurrences, quantised, run_statistics, runs
from plumbago.analysis.spectrum import Spectrum
from plumbago.analysis.subjects import Subject, check_textured, subject_of, within
from plumbago.analysis.tamura import tamura_features
from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture
from plumbago.kernels.interface import Array

MAX_SIDE = 2048


def _by_direction(statistics: list[dict[str, float]]) -> dict[str, dict[str, float]]:
    table = {name: [each[name] for each in statistics] for name in statistics[0]}
    return {
        name: dict(zip(["mean", *map(str, STEPS)], [float(np.mean(values)), *values], strict=True))
        for name, values in table.items()
    }


@dataclass(frozen=True)
class Features:
    subject: Subject
    spectrum: Spectrum
    pairs: list[Array]  # a co-occurrence matrix for each of STEPS
    run_counts: list[Array]  # for each of STEPS, by length
    report: dict[str, Any]


def features_of(picture: Picture, levels: int, distance_px: int) -> Features:
    subject = within(subject_of(picture), MAX_SIDE, "measured")
    check_textured(subject)
    if distance_px >= min(subject.size):
        size = "{}x{}".format(*subject.size)
        raise PlumbagoError(f"{subject.name}: {size} pixels hold no pairs at a distance of {distance_px}")
    grey = subject.grey()
    codes, spectrum = quantised(grey, levels), Spectrum.of(grey)
    pairs = [cooccurrences(codes, levels, degrees, distance_px) for degrees in STEPS]
    all_runs = [runs(codes, degrees) for degrees in STEPS]
    report = {
        "picture": subject.name,
        "size_px": subject.size,
        "mean": grey.mean(dtype=float),
        "deviation": grey.std(dtype=float),
        "levels": levels,
        "distance_px": distance_px,
        "tamura": tamura_features(grey),
        "cooccurrence": _by_direction([cooccurrence_statistics(each) for each in pairs]),
        "run_length": _by_direction([run_statistics(*each) for each in all_runs]),
        "spectrum": spectrum.report(),
    }
    return Features(subject, spectrum, pairs, [np.bincount(lengths) for _, lengths in all_runs], report)
