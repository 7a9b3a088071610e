"""Dividing a picture by texture: wide windows find the regions, and then single cells place their borders."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image
from scipy.special import softmax

from plumbago.analysis.cells import CELL_PX, cells_of, windows_of
from plumbago.analysis.classes import Clouds, least_covariance, moments_of
from plumbago.analysis.classification import WINDOW_PX, Classifier, Progress
from plumbago.analysis.clustering import clustered, merged
from plumbago.analysis.labels import label_colours
from plumbago.analysis.subjects import Subject, check_textured
from plumbago.errors import PlumbagoError, warn
from plumbago.kernels.interface import Array

MAX_CLASSES, MAX_CELLS, BAND_ROWS = 256, 512**2, 256
MAX_COST, AGREEMENT, ROUNDS = 4.0, 6.0, 8
"""A cell can object to a class only so much, and its neighbours can outweigh that."""
CORE, NEAR, SPARE_CLASSES = 0.75, 0.02, 4


@dataclass(frozen=True)
class Segmentation:
    subject: Subject
    names: list[str]
    labels: Array  # (H, W) uint8
    window_px: int

    def report(self) -> dict[str, Any]:
        counts, colours = Image.fromarray(self.labels).histogram(), label_colours(len(self.names))
        classes = [
            {
                "class": name,
                "colour": f"#{colours[at].tobytes().hex()}",
                "label": at,
                "share": counts[at] / self.labels.size,
            }
            for at, name in enumerate(self.names)
        ]
        return {"picture": self.subject.name, "window_px": self.window_px, "classes": classes}


def usual_window_px(subject: Subject) -> int:
    return min(WINDOW_PX * max(round(math.sqrt(math.prod(subject.size)) / 1024), 1), max(subject.size) // 2)


def _agreed(costs: Array, side_cells: float) -> Array:
    """The mean field of a Potts model: (rows, columns, classes) of scores, the greatest of which wins."""
    evidence = -windows_of((costs - costs.min(axis=2, keepdims=True)).clip(max=MAX_COST), side_cells / 2)
    scores = windows_of(evidence, side_cells)
    for _ in range(ROUNDS):
        scores = evidence + AGREEMENT * windows_of(softmax(scores, axis=2), side_cells)
    return scores


def _sharpened(cells: Array, scores: Array, side_cells: float, least: Array) -> Array:
    """Learns each region's cells from its core, and shares out the cells near it anew. A strip with no core is lost:
    a step in brightness between two textures looks like a third."""
    members = scores.argmax(axis=2)[..., None] == np.arange(scores.shape[2])
    cores = windows_of(members.astype(np.float32), 1.5 * side_cells) >= CORE
    present = np.flatnonzero(cores.any(axis=(0, 1)))
    if not len(present):
        return scores
    costs = Clouds.of([moments_of(cells[cores[..., label]]) for label in present], least).costs(cells)
    nearness = windows_of(cores[..., present].astype(np.float32), 2 * side_cells)
    costs[nearness < NEAR * nearness.max(axis=2, keepdims=True)] = 1e9
    sharp = np.full_like(scores, -10 * MAX_COST)
    sharp[..., present] = _agreed(costs, side_cells)
    return sharp


def _at_full_size(scores: Array, size: tuple[int, int], cell_px: int) -> Array:
    """Scores are enlarged, not labels, so borders are curves and not stairs."""
    width, height = size
    labels = np.zeros((height, width), np.uint8)
    maps = {label: Image.fromarray(scores[..., label]) for label in np.unique(scores.argmax(axis=2))}
    for top in range(0, height, BAND_ROWS):
        band = labels[top : top + BAND_ROWS]
        box, best = (0, top / cell_px, width / cell_px, (top + len(band)) / cell_px), np.full(band.shape, -np.inf, "f")
        for label, image in maps.items():
            score = np.asarray(image.resize((width, len(band)), Image.Resampling.BILINEAR, box))
            band[score > best] = label
            np.maximum(best, score, out=best)
    return labels


def segmented(
    subject: Subject, classes: int | Classifier, with_tone: bool, window_px: int, progress: Progress = lambda _: None
) -> Segmentation:
    """Classes that are found without examples are numbered from the largest."""
    check_textured(subject)
    if max(subject.size) < 2 * window_px:
        size = "{}x{}".format(*subject.size)
        raise PlumbagoError(f"{subject.name}: {size} is too small to divide with a window of {window_px} pixels")
    if isinstance(classes, Classifier) and len(classes.names) > MAX_CLASSES:
        raise PlumbagoError(f"a label picture holds {MAX_CLASSES} classes, and the examples have {len(classes.names)}")
    pool = max(window_px // WINDOW_PX, math.ceil(math.sqrt(math.prod(subject.size) / MAX_CELLS) / CELL_PX))
    cells = cells_of(subject, with_tone, pool, lambda done: progress(0.8 * done))
    side_cells, least = max(window_px / (pool * CELL_PX), 2), least_covariance(cells.shape[2], with_tone)
    if isinstance(classes, Classifier):
        scores = _agreed(classes.costs(windows_of(cells, side_cells)), 2 * side_cells)
    else:  # borders and blemishes would take classes for themselves, so there are some to spare at first
        scores = _agreed(clustered(cells, side_cells, classes + SPARE_CLASSES, least), 2 * side_cells)
        labels = merged(cells, scores.argmax(axis=2), side_cells, classes, least)
        scores = np.eye(classes, dtype=np.float32)[labels]
    for done in (0.85, 0.9, 0.95):
        progress(done)
        scores = _sharpened(cells, scores, side_cells, least)
    if isinstance(classes, Classifier):
        names = classes.names
    else:
        areas = np.bincount(scores.argmax(axis=2).ravel())
        names = [f"texture {label}" for label in range(np.count_nonzero(areas))]
        scores = scores[..., np.argsort(-areas, kind="stable")[: len(names)]]
        if len(names) < classes:
            warn(f"{subject.name}: only {len(names)} of the {classes} classes found a region")
    return Segmentation(subject, names, _at_full_size(scores, subject.size, pool * CELL_PX), window_px)
