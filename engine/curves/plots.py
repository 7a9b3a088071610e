"""Pictures of outlines, and of a fit. y runs down, as on paper; a curve in space is seen along z."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from plumbago.analysis.plots import ACCENT, INK, save
from plumbago.curves.fitting import rms
from plumbago.formats.outlines import Outline


def show_outline(axes: Axes, outline: Outline, title: str = "", colour: str = INK, width: float = 0.9) -> None:
    axes.plot(*outline.path[:, :2].T, color=colour, linewidth=width, solid_joinstyle="round")
    axes.set_aspect("equal", "datalim")
    axes.yaxis.set_inverted(True)
    axes.set_axis_off()
    if title:
        axes.set_title(title, parse_math=False, fontsize=11)


def plot_outline(outline: Outline, path: Path) -> None:
    spans = np.ptp(outline.points[:, :2], axis=0)
    width, height = 8 * np.maximum(spans / (spans.max() or 1), 0.15)
    figure = Figure(figsize=(width, height), dpi=200)
    show_outline(figure.add_axes((0, 0, 1, 1)), outline, width=1.1)
    save(figure, path)


def plot_fit(original: Outline, fitted: Outline, name: str, diagonal: float, path: Path) -> None:
    figure = Figure(figsize=(10, 7), dpi=130, layout="constrained")
    panels = figure.subplot_mosaic("ab;cc", height_ratios=[3, 1])
    show_outline(panels["a"], original, name)
    show_outline(panels["b"], original, colour="#c9c6c0")
    show_outline(panels["b"], fitted, "fit", ACCENT)
    errors = (fitted.points - original.points) * (100 / diagonal)
    panels["c"].plot(np.linalg.norm(errors, axis=1), color=INK, linewidth=0.7)
    panels["c"].axhline(rms(errors), color=ACCENT, linewidth=1, label=f"RMS {rms(errors):.3g}%")
    panels["c"].set(xlabel="point", ylabel="error, % of the diagonal", xlim=(0, len(errors) - 1), ylim=(0, None))
    panels["c"].spines[["top", "right"]].set_visible(False)
    panels["c"].legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1), borderpad=0)
    save(figure, path)
