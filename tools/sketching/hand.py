"""A simulated hand, which turns ideal paths into pen samples. Points are (n, 2) millimetres."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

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


class Hand:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.strokes: list[pb.Stroke] = []

    def _drift(self, arcs: Array, wavelength_mm: float) -> Array:
        """Smooth noise of about unit size."""
        paces, phases = self.random.uniform(0.5, 1.6, (3, 1)), self.random.uniform(0, 2 * np.pi, (3, 1))
        return np.asarray(np.sin(2 * np.pi * arcs / wavelength_mm * paces + phases).sum(axis=0) * 0.8)

    def stroke(
        self,
        points: ArrayLike,
        pressure: float | Field,
        tool: str,
        tilt_deg: float = 0,
        taper: tuple[float, float] = (0.12, 0.3),
        waver_mm: float = 0.07,
    ) -> None:
        """Draw a path. `taper` gives the shares of it over which the pencil lands and lifts."""
        path = resampled(points)
        arcs = arc_lengths(path)
        if arcs[-1] < FINE_MM:
            return
        force = pressure(path) if callable(pressure) else pressure
        done = arcs / arcs[-1]
        envelope = np.clip(np.minimum(done / taper[0], (1 - done) / taper[1]), 0, 1)
        force = force * (0.08 + 0.92 * envelope) * (1 + 0.1 * self._drift(arcs, 28))
        path = path + waver_mm * np.stack([self._drift(arcs, 30), self._drift(arcs, 30)], axis=1)
        rows = np.column_stack([path, np.clip(force, 0, 1)])
        x, y, force = rows[_essential(rows / [0.07, 0.07, 0.04])].round(2).T
        tilt_x, tilt_y = np.degrees(np.arctan(np.tan(np.radians(tilt_deg)) * LEAN)).round()
        t_s = np.arange(len(x)) * SAMPLE_S
        self.strokes.append(pb.Stroke(x, y, force, t_s=t_s, tilt_x_deg=tilt_x, tilt_y_deg=tilt_y, tool=tool))

    def write(self, path: Path) -> None:
        lines, clock_s = ["stroke,t_s,x_mm,y_mm,pressure,tilt_x_deg,tilt_y_deg,tool"], 0.0
        for number, stroke in enumerate(self.strokes, 1):
            for index, (t_s, *values) in enumerate(stroke.samples):
                cells = ",".join(f"{value + 0:g}" for value in [round(clock_s + t_s, 2), *values])
                lines.append(f"{number},{cells},{'' if index else stroke.tool}")
            clock_s += (len(stroke) + 1) * SAMPLE_S
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
