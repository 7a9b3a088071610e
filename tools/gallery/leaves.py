"""The figures 5 to 9 of Hnaidi, Guerin and Akkouche, and the fit's error beside a wavelet's and a spline's."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pywt
from scipy.interpolate import BSpline

from gallery.plots import DROPPED_LEVELS, plot_outlines
from plumbago.curves.editing import amplify, transfer
from plumbago.curves.fitting import Fit, fit_curve, rms
from plumbago.curves.ifs import Ifs
from plumbago.curves.sampling import diagonal_of, resampled
from plumbago.formats.contents import Floats
from plumbago.formats.outlines import Outline, read_outline

WAVELET = "bior4.4"


class Leaf(NamedTuple):
    name: str
    outline: Outline
    fit: Fit
    diagonal: float

    @property
    def fitted(self) -> Outline:
        return self.outline._replace(points=self.fit.points)

    def percent(self, points: Floats) -> float:
        return 100 * rms(points - self.outline.points) / self.diagonal


def by_spline(outline: Outline, numbers: int) -> Floats:
    """The least-squares cubic on even knots, which cost nothing. It is periodic if the outline is closed."""
    count, size = len(outline.points), numbers // outline.points.shape[1]
    spans = size if outline.is_closed else size - 3
    basis = BSpline.design_matrix((np.arange(count) + 0.5) * spans / count, np.arange(-3.0, spans + 4), 3).toarray()
    basis[:, : spans + 3 - size] += basis[:, size:]
    return np.asarray(basis[:, :size] @ np.linalg.lstsq(basis[:, :size], outline.points)[0])


def by_wavelet(outline: Outline, numbers: int, pays_for_places: bool) -> Floats:
    """CDF 9/7: its coarse coefficients and the largest others, each with its place. Or else just the largest."""
    points = outline.points
    levels = DROPPED_LEVELS if pays_for_places else pywt.dwt_max_level(len(points), WAVELET)
    bands = pywt.wavedec(points, WAVELET, "periodization", levels, axis=0)
    values, coarse = np.concatenate(bands), bands[0].size
    free = values.ravel()[coarse:]
    free[np.argsort(-np.abs(free))[(numbers - coarse) // (1 + pays_for_places) :]] = 0
    kept = np.split(values, np.cumsum([len(band) for band in bands[:-1]]))
    return np.asarray(pywt.waverec(kept, WAVELET, "periodization", axis=0))


def report(leaves: list[Leaf]) -> None:
    print("RMS error as % of the diagonal\n")
    print("| Outline | Numbers | Stage 1 | Stage 2 | Stage 3 | Spline | Wavelet | Wavelet, places free | Least |")
    print("|---" * 9 + "|")
    for leaf in leaves:
        numbers = sum(leaf.fit.numbers(leaf.outline.points))
        rivals = {
            "IFS": leaf.percent(leaf.fitted.points),
            "spline": leaf.percent(by_spline(leaf.outline, numbers)),
            "wavelet": leaf.percent(by_wavelet(leaf.outline, numbers, True)),
        }
        errors = [100 * error / leaf.diagonal for error in leaf.fit.errors[:2]]
        errors += [*rivals.values(), leaf.percent(by_wavelet(leaf.outline, numbers, False))]
        cells = [leaf.name, str(numbers), *(f"{error:.3f}" for error in errors), min(rivals, key=rivals.__getitem__)]
        print(f"| {' | '.join(cells)} |")


def figure_of(panels: dict[str, Outline], path: Path) -> None:
    plot_outlines(panels, path, 1, (4.4 * len(panels), 4.8))


def figures(toothed: Leaf, plain: Leaf, folder: Path) -> None:
    ifs = toothed.fit.ifs
    levels = ifs.levels_near(len(toothed.outline.points)) - ifs.levels_near(32)
    for number, leaf in ((5, toothed), (6, plain)):
        title = f"an eighth of the data: RMS error {leaf.percent(leaf.fitted.points):.2f}%"
        figure_of({leaf.name: leaf.outline, title: leaf.fitted}, folder / f"figure-{number}.png")
    for number, leaf in ((7, plain), (8, toothed)):
        panels = {"shape": plain.outline, "texture": toothed.outline}
        for title, classic in ((f"by the model of {leaf.name}", False), ("the same with --classic", True)):
            panels[title] = transfer(plain.outline, toothed.outline, leaf.fit.ifs, [1.0] * levels, classic)
        figure_of(panels, folder / f"figure-{number}.png")
    panels = {toothed.name: toothed.outline}
    for title, gain, classic in (
        ("doubled", 2.0, False),
        ("halved", 0.5, False),
        ("doubled with --classic", 2.0, True),
    ):
        panels[title] = amplify(toothed.outline, ifs, [gain] * levels, classic)
    figure_of(panels, folder / "figure-9.png")


def measure(paths: list[Path], points: int, folder: Path) -> None:
    """The figures show the first outline, as texture, and the last."""
    leaves = []
    for path in paths:
        outline = resampled(given := read_outline(path), points)
        fit = fit_curve(outline.points, Ifs.polynomial(), DROPPED_LEVELS)
        leaves.append(Leaf(path.stem, outline, fit, diagonal_of(given)))
    report(leaves)
    figures(leaves[0], leaves[-1], folder)
