"""The plot of a picture's features."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator
from scipy import fft, ndimage

from plumbago.analysis.features import Features
from plumbago.analysis.pairs import STEPS
from plumbago.analysis.panels import MUTED, chart, draw_rings, short, show, titled
from plumbago.analysis.plots import ACCENT, INK, new_figure, save

SHOWN_PX, DECADES, HEAT = 512, 6, "magma"
COLOURS = (INK, ACCENT, "#2f6db8", "#3f9b6d")


def _tamura(axes: Axes, features: Features) -> None:
    tamura = features.report["tamura"]
    fulls = {"coarseness": 32, "contrast": 127.5, "roughness": 159.5}
    names = [name.replace("_", "-") for name in tamura]
    axes.barh(names, 1, 0.55, color="#efece6")
    axes.barh(names, [max(value or 0, 0) / fulls.get(name, 1) for name, value in tamura.items()], 0.55, color=ACCENT)
    for at, value in enumerate(tamura.values()):
        axes.text(1.03, at, "-" if value is None else f"{value:z.2f}", va="center")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    chart(axes, "Tamura's features, each over its range", xticks=[], xlim=(0, 1.25), ylim=(5.6, -0.6))


def _pairs(axes: Axes, features: Features) -> None:
    axes.imshow(np.mean(features.pairs, axis=0), HEAT, PowerNorm(0.3, 0), origin="lower", interpolation="nearest")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
    chart(axes, f"Co-occurrence at distance {features.report['distance_px']}", xlabel="level", ylabel="its neighbour's")


def _runs(axes: Axes, features: Features) -> None:
    for degrees, counts, colour in zip(STEPS, features.run_counts, COLOURS, strict=True):
        lengths = np.flatnonzero(counts)
        axes.plot(lengths, counts[lengths] / counts.sum(), ".-", color=colour, lw=1, ms=3, label=f"{degrees}°")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    chart(axes, "Runs", xlabel="length, pixels", ylabel="share of runs", yscale="log")
    axes.legend(frameon=False, fontsize=9)


def _plane(axes: Axes, features: Features) -> None:
    power = features.spectrum.power
    logs = np.log10(fft.fftshift(ndimage.gaussian_filter(power, np.divide(power.shape, 400), mode="wrap")) + 1e-300)
    lowest = max(logs.max() - DECADES, np.quantile(logs, 0.01))
    axes.imshow(logs, HEAT, vmin=lowest, extent=(-0.5, 0.5, -0.5, 0.5))
    chart(axes, "Spectrum, log of power", xlabel="cycles per pixel", xticks=(-0.5, 0, 0.5), yticks=(-0.5, 0, 0.5))


def _rose(axes: Axes, features: Features) -> None:
    shares = [sector["share"] for sector in features.report["spectrum"]["sectors"]] * 2
    width = 2 * np.pi / len(shares)
    axes.bar(np.arange(len(shares)) * width, np.sqrt(shares), width, color=ACCENT, edgecolor="white", lw=0.3)
    axes.set_xticks(np.radians(range(0, 360, 45)), ["0°", "45°", "90°", "135°", *[""] * 4])
    axes.set_yticks([])
    axes.set_axisbelow(True)
    axes.spines[:].set_color(MUTED)
    titled(axes, "Power by the direction of lines")


def plot_features(features: Features, path: Path) -> None:
    figure = new_figure(short(features.subject.name), 14, 7)
    panels = figure.subplot_mosaic("PTCR;SDFF", per_subplot_kw={"D": {"projection": "polar"}})
    middle = features.subject.middle(min(SHOWN_PX, *features.subject.size))
    show(panels["P"], middle, f"{middle.size[0]} pixels across")
    for name, draw in zip("TCRSD", (_tamura, _pairs, _runs, _plane, _rose), strict=True):
        draw(panels[name], features)
    draw_rings(panels["F"], features.report["spectrum"], color=INK)
    save(figure, path)
