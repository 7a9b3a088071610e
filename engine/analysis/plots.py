"""Plots of measures. matplotlib is used without pyplot, so no display is needed."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from plumbago.analysis.exponents import Scaling
from plumbago.errors import PlumbagoError
from plumbago.formats.files import check_writable, replacing

SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg")
INK, ACCENT = "#30343f", "#d2571d"
MAX_CURVES = 5


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise PlumbagoError(f"{path}: a plot's name must end in one of {', '.join(SUFFIXES)}")
    check_writable(path)


def new_figure(title: str, width_in: float, height_in: float) -> Figure:
    figure = Figure(figsize=(width_in, height_in), dpi=130, layout="constrained")
    figure.suptitle(title, parse_math=False)
    return figure


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as pending:
        figure.savefig(pending, format=path.suffix[1:].lower())


def _moments(axes: Axes, scaling: Scaling) -> None:
    places, fitted = np.log2(scaling.sides_px), scaling.fitted
    telling = np.flatnonzero(~np.isin(scaling.orders, (0, 1)))
    chosen = telling[np.unique(np.linspace(0, len(telling) - 1, min(len(telling), MAX_CURVES)).round().astype(int))]
    axes.axvspan(places[fitted][0], places[fitted][-1], color="#efece6", label="fitted")
    for at, colour in zip(chosen, colormaps["viridis"](np.linspace(0, 0.85, len(chosen))), strict=True):
        values = scaling.pooled[:, at]
        axes.plot(places, values, "o", color=colour, markersize=4, label=f"q = {scaling.orders[at]:g}")
        line = values[fitted].mean() + scaling.measured[at] * (places - places[fitted].mean())
        axes.plot(places[places <= places[fitted][-1] + 1], line[places <= places[fitted][-1] + 1], color=colour, lw=1)
    axes.set_xticks(places, [str(side) for side in scaling.sides_px])
    axes.set(xlabel="side of the box, pixels", ylabel="log$_2$ of the moment of order $q$")


def _exponents(axes: Axes, scaling: Scaling) -> None:
    if scaling.theory is not None and scaling.finite is not None:
        theory = np.where(np.isfinite(scaling.theory), scaling.theory, np.nan)
        if not scaling.finite.all():
            axes.plot(scaling.orders, theory, ":", color=INK, label="theory, where moments are infinite")
        axes.plot(scaling.orders, np.where(scaling.finite, theory, np.nan), "_-", color=INK, label="theory")
    axes.errorbar(
        scaling.orders, scaling.measured, scaling.errors, fmt="o", color=ACCENT, markersize=4, label="measured"
    )
    axes.set(xlabel="order $q$", ylabel=r"exponent $\tau(q)$")


def plot_scaling(scaling: Scaling, path: Path) -> None:
    figure = new_figure(f"{scaling.subject}; mean {scaling.means.mean():.3f}", 10, 4.2)
    for axes, draw in zip(figure.subplots(1, 2), (_moments, _exponents), strict=True):
        draw(axes, scaling)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
    save(figure, path)
