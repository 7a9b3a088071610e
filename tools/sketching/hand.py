"""A simulated hand, which turns ideal paths into pen samples. Points are (n, 2) millimetres."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import plumbago as pb

Array = NDArray[Any]
Field = Callable[[Array], Array]

SAMPLE_S = 0.02
FINE_MM = 0.2
LEAN = np.array([0.8, 0.6])
"""A right hand leans the pencil to the lower right."""


def arc_lengths(points: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])


def resampled(points: ArrayLike, spacing_mm: float = FINE_MM) -> Array:
    path = np.asarray(points, float)
    arcs = arc_lengths(path)
    wanted = np.linspace(0, arcs[-1], max(round(arcs[-1] / spacing_mm), 4) + 1)
    return np.stack([np.interp(wanted, arcs, column) for column in path.T], axis=1)


def runs_of(kept: Array) -> Iterator[slice]:
    """Each stretch of True."""
    edges = np.flatnonzero(np.diff(kept, prepend=False, append=False))
    return map(slice, edges[::2], edges[1::2])


def heading(angle_deg: float) -> Array:
    """A unit vector; positive angles rise to the right."""
    return np.array([np.cos(np.radians(angle_deg)), -np.sin(np.radians(angle_deg))])


def _essential(rows: Array) -> list[int]:
    """The rows without which straight interpolation would be off by more than 1 in some column."""
    error = np.abs(rows - np.linspace(rows[0], rows[-1], len(rows))).max(axis=1)
    if error.max() <= 1:
        return [0, len(rows) - 1]
    worst = int(error.argmax())
    return _essential(rows[: worst + 1]) + [worst + index for index in _essential(rows[worst:])[1:]]


class Held(NamedTuple):
    """A tool, with a value for each of a stroke file's style columns that it sets."""

    tool: str
    colour: str | None = None
    width_mm: float | None = None
    worn_mm: float | None = None


class Hand:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.strokes: list[pb.Stroke] = []
        self._held: list[Held] = []
        self._clock_s, self.origin_mm = 0.0, np.zeros(2)
        self.slack = 1.0  # above 1, strokes keep fewer samples

    def wait(self, pause_s: float) -> None:
        self._clock_s += pause_s

    def _drift(self, arcs: Array, wavelength_mm: float) -> Array:
        """Smooth noise of about unit size."""
        paces, phases = self.random.uniform(0.5, 1.6, (3, 1)), self.random.uniform(0, 2 * np.pi, (3, 1))
        return np.asarray(np.sin(2 * np.pi * arcs / wavelength_mm * paces + phases).sum(axis=0) * 0.8)

    def stroke(
        self,
        points: ArrayLike,
        pressure: float | Field,
        tool: str | Held,
        tilt_deg: float = 0,
        taper: tuple[float, float] = (0.12, 0.3),
        waver_mm: float = 0.07,
        rests_s: tuple[float, float] = (0, 0),
    ) -> None:
        """Draw a path, landing and lifting over the shares of it in `taper`, and staying `rests_s` at its ends."""
        path = resampled(points)
        arcs = arc_lengths(path)
        if arcs[-1] < FINE_MM:
            return
        force = pressure(path) if callable(pressure) else pressure
        done = arcs / arcs[-1]
        envelope = np.clip(np.minimum(done / taper[0], (1 - done) / taper[1]), 0, 1)
        force = force * (0.08 + 0.92 * envelope) * (1 + 0.1 * self._drift(arcs, 28))
        path = path + waver_mm * np.stack([self._drift(arcs, 30), self._drift(arcs, 30)], axis=1)
        rows = np.column_stack([path + self.origin_mm, np.clip(force, 0, 1)])
        rows = rows[_essential(rows / [0.07, 0.07, 0.04] / self.slack)].round(2)
        t_s = np.arange(len(rows)) * SAMPLE_S
        if any(rests_s):
            rows[[0, -1], 2] = rows[[1, -2], 2]
            rows, t_s = rows[[0, *range(len(rows)), -1]], np.array([0, *t_s + rests_s[0], t_s[-1] + sum(rests_s)])
        tilts = np.degrees(np.arctan(np.tan(np.radians(tilt_deg)) * LEAN)).round()
        self._held.append(held := Held(tool) if isinstance(tool, str) else tool)
        timing = {"t_s": (self._clock_s + t_s).round(2), "tilt_x_deg": tilts[0], "tilt_y_deg": tilts[1]}
        self.strokes.append(pb.Stroke(*rows.T, **timing, tool=held.tool, colour=held.colour, width_mm=held.width_mm))
        self.wait(t_s[-1] + 2 * SAMPLE_S)

    def write(self, path: Path) -> None:
        styles = [name for name in Held._fields if any(getattr(held, name) is not None for held in self._held)]
        lines = [",".join(["stroke,t_s,x_mm,y_mm,pressure,tilt_x_deg,tilt_y_deg", *styles])]
        for number, (stroke, held) in enumerate(zip(self.strokes, self._held, strict=True), 1):
            for index, values in enumerate(stroke.samples):
                style = ["" if index or (value := getattr(held, name)) is None else str(value) for name in styles]
                lines.append(",".join([str(number), *(f"{value + 0:g}" for value in values), *style]))
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
