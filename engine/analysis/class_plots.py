"""The plots of classifications and of segmentations."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from scipy import ndimage

from plumbago.analysis.classification import Classification
from plumbago.analysis.labels import label_colours
from plumbago.analysis.panels import short, show
from plumbago.analysis.plots import ACCENT, INK, new_figure, save
from plumbago.analysis.segmentation import Segmentation

RANKS, SHOWN_PX, MAX_KEYED = 3, 1024, 32


def plot_classifications(found: Sequence[Classification], path: Path) -> None:
    ranks = min(RANKS, len(found[0].ranking))
    figure = new_figure(
        "Each picture, and the votes for its likeliest classes", 2.7 * (ranks + 1), 3.1 * len(found) + 0.4
    )
    for row, each in zip(figure.subplots(len(found), ranks + 1, squeeze=False), found, strict=True):
        swatches = [each.swatch, *(rank.swatch for rank in each.ranking[:ranks])]
        titles = [
            short(each.swatch.name, 28),
            *(f"{short(rank.name, 22)}: {rank.share:.0%}" for rank in each.ranking[:ranks]),
        ]
        titles[1] += f"\nat a distance of {each.distance:.2f}"
        side = min(min(swatch.size) for swatch in swatches)  # all at one scale
        for axes, swatch, title in zip(row, swatches, titles, strict=True):
            show(axes, swatch.middle(side), title)
        row[1].spines[:].set(color=ACCENT, linewidth=3)
    save(figure, path)


def plot_segmentation(found: Segmentation, path: Path) -> None:
    width, height = found.subject.size
    is_wide, classes = width > 2 * height, [each for each in found.report()["classes"] if each["share"]]
    classes = sorted(classes, key=lambda each: -each["share"])[:MAX_KEYED]
    height_in = 24 * height / width if is_wide else min(6 * height / width, 9)
    figure = new_figure(short(found.subject.name), 12, max(height_in, 2) + 0.7 + 0.25 * len(classes[::4]))
    picture, regions = figure.subplots(2, 1) if is_wide else figure.subplots(1, 2)
    step = max(min(max(width, height) // SHOWN_PX, min(width, height) // 4), 1)
    labels = found.labels[step // 2 :: step, step // 2 :: step]
    show(picture, found.subject, "Borders")
    show(regions, found.subject, "Regions")
    regions.imshow(label_colours(len(found.names))[labels], alpha=0.7, extent=(0, width, height, 0))
    places = np.linspace(0, width, labels.shape[1]), np.linspace(0, height, len(labels))
    for label in np.unique(labels)[1:]:
        inside = ndimage.gaussian_filter((labels == label).astype(np.float32), 1.5)
        if inside.min() < 0.5 < inside.max():
            lines = picture.contour(*places, inside, [0.5], colors="white", linewidths=1.2)
            lines.set_path_effects([withStroke(linewidth=2.6, foreground=INK)])
    key = [Patch(color=each["colour"], label=f"{short(each['class'])}: {each['share']:.1%}") for each in classes]
    legend = figure.legend(handles=key, loc="outside lower center", ncols=4, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    save(figure, path)
