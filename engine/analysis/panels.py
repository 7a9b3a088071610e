"""What the plots of pictures have in common."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, ScalarFormatter
from PIL import Image

from plumbago.analysis.subjects import Subject
from plumbago.kernels.interface import Array

MUTED = "#b9b4aa"


def short(name: str, letters: int = 36) -> str:
    name = Path(name).name
    return name if len(name) <= letters else f"{name[: letters // 2]}…{name[1 - letters // 2 :]}"


def thumbnail(subject: Subject, max_side: int = 1024) -> Array:
    """(H, W, 3) uint8."""
    step = max(max(subject.size) // (2 * max_side), 1)
    shown = subject.part(np.s_[::step], np.s_[::step]).shown()
    image = Image.fromarray(np.rint(np.broadcast_to(shown, (*shown.shape[:2], 3)).clip(0, 1) * 255).astype(np.uint8))
    image.thumbnail((max_side, max_side))
    return np.asarray(image)


def titled(axes: Axes, title: str) -> None:
    axes.set_title(title, fontsize=10, parse_math=False)


def show(axes: Axes, subject: Subject, title: str) -> None:
    """With the axes in the subject's own pixels."""
    axes.imshow(thumbnail(subject), extent=(0, subject.size[0], subject.size[1], 0))
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_color(MUTED)
    titled(axes, title)


def chart(axes: Axes, title: str, **labels: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(**labels)
    titled(axes, title)


def in_octaves(axes: Axes) -> None:
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_locator(NullLocator())


def draw_rings(axes: Axes, spectrum: dict[str, Any], **style: Any) -> None:
    """From a spectrum's report."""
    periods_px, power = (np.array([ring[name] for ring in spectrum["rings"]]) for name in ("period_px", "power"))
    if power.all():
        axes.plot(periods_px, power, **style)
        axes.set_yscale("log")
        in_octaves(axes)
    chart(axes, "Power by period", xlabel="period, pixels", ylabel="power")
