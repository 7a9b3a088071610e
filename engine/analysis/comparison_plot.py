"""The plot of a comparison."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from plumbago.analysis.comparison import MAX_RESULT_SIDE, Comparison
from plumbago.analysis.distance import Distance
from plumbago.analysis.panels import MUTED, chart, draw_rings, short, show
from plumbago.analysis.plots import ACCENT, INK, new_figure, save
from plumbago.analysis.spectrum import Spectrum

SHOWN_PX, MEASURED_PX = 512, 1024


def _copies(axes: Axes, comparison: Comparison) -> None:
    copying, searched = comparison.copying, comparison.result.middle(MAX_RESULT_SIDE)
    show(axes, searched, f"Copied: {copying.share:.0%}" + ", a colour to each piece" * bool(copying.share))
    pieces = copying.pieces()
    tints = colormaps["turbo"](0.08 + 0.84 * (pieces * 0.618 % 1))
    tints[..., 3] = 0.5 * (pieces > 0)
    height, width = np.multiply(pieces.shape, copying.square_px)
    axes.imshow(tints, extent=(0, width, height, 0), interpolation="nearest")
    axes.set(xlim=(0, searched.size[0]), ylim=(searched.size[1], 0))


def _parts(axes: Axes, comparison: Comparison) -> None:
    rows = (("result to example", comparison.distance, ACCENT), ("the example's halves", comparison.halves, MUTED))
    for at, (label, distance, colour) in enumerate(rows):
        if distance:
            bars = axes.bar(np.arange(4) + 0.4 * at - 0.2, [distance.whole, *distance], 0.38, color=colour, label=label)
            axes.bar_label(bars, fmt="%.3f", fontsize=8)
    axes.set_xticks(range(4), ["mean", *Distance._fields])
    chart(axes, "Distance", ylim=(0, max(1.3 * axes.get_ylim()[1], 0.2)))
    axes.legend(frameon=False, loc="upper left", fontsize=9)


def plot_comparison(comparison: Comparison, path: Path) -> None:
    result, example = comparison.result, comparison.example
    figure = new_figure(f"{short(result.name)} against {short(example.name)}", 12, 7.6)
    above, below = figure.subplots(2, 3, height_ratios=(4, 3))
    side = min(SHOWN_PX, *result.size, *example.size)  # both at one scale
    greys = [subject.middle(MEASURED_PX).grey() for subject in (example, result)]
    low, high = np.quantile(np.concatenate(greys, axis=None), (0.0005, 0.9995))
    step = max(np.ceil((high - low) * 255 / 48), 1) / 255  # whole 8-bit levels, or the bars would make a comb
    edges = np.arange(np.floor(low * 255) / 255 - 0.5 / 255, high + step, step)
    for at, (label, subject, colour) in enumerate((("example", example, INK), ("result", result, ACCENT))):
        show(above[at], subject.middle(side), f"The {label}, {side} pixels across")
        below[1].stairs(np.histogram(greys[at], edges)[0] / greys[at].size, edges, color=colour, label=label, lw=1.5)
        draw_rings(below[2], Spectrum.of(greys[at]).report(), color=colour)
    _copies(above[2], comparison)
    _parts(below[0], comparison)
    chart(below[1], "Brightness", xlabel="0 is black, 1 white", ylabel="share of pixels")
    below[1].legend(frameon=False, fontsize=9)
    save(figure, path)
