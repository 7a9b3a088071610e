"""The figures 5 to 9 of Hnaidi, Guerin and Akkouche, and the fit's error beside a wavelet's and a spline's.

PLUMBAGO_EXTRAS=peers python tools/run.py python tools/curve_figures.py OUTLINE OUTLINE... -o DIR [--points N]

With no outlines it draws the picture of docs/methods/curves.md.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pywt
from matplotlib.figure import Figure
from scipy.interpolate import BSpline

from plumbago.curves.editing import amplify, transfer
from plumbago.curves.fitting import Fit, fit_curve, rms
from plumbago.curves.ifs import Ifs
from plumbago.curves.plots import save, show_outline
from plumbago.curves.sampling import diagonal_of, resampled
from plumbago.formats.contents import Floats
from plumbago.formats.outlines import Outline, read_outline

DROPPED_LEVELS, WAVELET = 3, "bior4.4"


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
    figure = Figure(figsize=(4.4 * len(panels), 4.8), dpi=120, layout="constrained")
    for axes, (title, outline) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        show_outline(axes, outline, title)
    save(figure, path)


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


def own_leaf(teeth: int, girth: float) -> Outline:
    """Lying down, with its tip to the right and its teeth leaning that way."""
    along = np.linspace(0, 1, 2000)
    sides = []
    for side, phase in ((1, 0.0), (-1, 0.45)):
        tooth = (teeth * along**1.1 + phase + 0.15 * np.sin(17 * along + side)) % 1
        rise = np.minimum(tooth / 0.8, (1 - tooth) / 0.2) * np.sin(np.pi * along) ** 0.5 * bool(teeth)
        half = girth * np.sin(np.pi * along**0.7) * (1 - 0.35 * along**4)
        sides.append(np.column_stack([along + 0.012 * rise, side * (half + 0.024 * rise) - 0.08 * along**3])[::side])
    return resampled(Outline(np.vstack(sides), True), 1024)


def docs_figure(path: Path) -> None:
    toothed, plain = own_leaf(15, 0.27), own_leaf(0, 0.17)
    ifs, plain_ifs = (fit_curve(leaf.points, Ifs.polynomial(), DROPPED_LEVELS).ifs for leaf in (toothed, plain))
    panels = {"a toothed leaf": toothed, "amplify": amplify(toothed, ifs, [2.0] * 5)}
    panels["amplify --gain 0.3"] = amplify(toothed, ifs, [0.3] * 5)
    panels["fit"] = toothed._replace(points=ifs.without_detail(toothed.points, DROPPED_LEVELS))
    panels |= {"a plain leaf": plain, "transfer": transfer(plain, toothed, plain_ifs, [1.0] * 5)}
    figure = Figure(figsize=(11, 5.2), dpi=110, layout="constrained")
    for axes, (title, outline) in zip(figure.subplots(2, 3).flat, panels.items(), strict=True):
        show_outline(axes, outline, title)
    save(figure, path)


def main() -> None:
    parser = argparse.ArgumentParser(description="The figures show the first outline, as texture, and the last.")
    parser.add_argument("outlines", nargs="*", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--points", type=int, default=1024, choices=[4 << level for level in range(6, 13)])
    arguments, leaves = parser.parse_args(), []
    arguments.output.mkdir(parents=True, exist_ok=True)
    if not arguments.outlines:
        return docs_figure(arguments.output / "curves.png")
    for path in arguments.outlines:
        outline = resampled(given := read_outline(path), arguments.points)
        fit = fit_curve(outline.points, Ifs.polynomial(), DROPPED_LEVELS)
        leaves.append(Leaf(path.stem, outline, fit, diagonal_of(given)))
    report(leaves)
    figures(leaves[0], leaves[-1], arguments.output)


if __name__ == "__main__":
    main()
