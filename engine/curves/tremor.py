"""The tremor of a hand: the detail of its strokes where they run calmly, by the millimetre."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plumbago.curves import bands
from plumbago.curves.editing import frames_along
from plumbago.curves.fitting import blocks_of, fit_to_blocks
from plumbago.curves.ifs import MAX_POINTS, Ifs
from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats
from plumbago.formats.hand import arcs_mm, rows_at
from plumbago.formats.stroke import PRESSURE, X_MM, Stroke

STEP_MM = 0.25
LEVELS = (7, 6, 5, 4, 3)
"""Tried in turn. Seven hold waves up to about 64 mm long; small writing has only shorter ones to give."""
FITTED_LEVELS = 3
MAX_VEER_DEG, VEER_MM = 20.0, 1.5
"""Where a stroke's heading over this distance strays further from its course, the hand meant to turn."""
ENOUGH_WAVES, MIN_TREMOR_MM = 3, 1e-3
MAX_PRESSURE_CHANGE = 0.35
VISIBLE_MM = 0.2
"""Long waves of a lesser RMS height look ruled."""


class Tremor(NamedTuple):
    rows: Floats  # every STEP_MM: the offset to one side in mm, and the pressure's change as a share
    longest_wave_mm: float

    @property
    def rms_mm(self) -> float:
        return float(np.sqrt(np.square(self.rows[:, 0]).mean()))

    @property
    def gain_to_show(self) -> float:
        """At least 1. Shorter waves show at a lesser height."""
        return max(VISIBLE_MM * (self.longest_wave_mm / _wave_mm(LEVELS[0])) ** 0.5 / self.rms_mm, 1.0)


def _wave_mm(levels: int) -> float:
    return 2.0 ** (levels + 1) * STEP_MM


def _runs(chosen: np.ndarray) -> list[slice]:
    return [run for (run,) in ndimage.find_objects(ndimage.label(chosen)[0])]


def _tracks(strokes: Sequence[Stroke]) -> Iterator[Floats]:
    """Rows of x, y and pressure at even steps, wherever the pen was down."""
    left = MAX_POINTS
    for stroke in strokes:
        for run in _runs(stroke.samples[:, PRESSURE] > 0):
            rows = stroke.samples[run, X_MM : PRESSURE + 1]
            along = arcs_mm(rows[:, :2])
            if (count := min(int(along[-1] / STEP_MM), left)) * STEP_MM >= _wave_mm(LEVELS[-1]):
                left -= count
                yield rows_at(np.arange(count, dtype=np.float64) * STEP_MM, along, rows)


def _wavering(track: Floats, ifs: Ifs, levels: int) -> Floats:
    course = bands.smoothed(track, ifs, levels, bands.ONWARD)
    offsets = ((track - course)[:, :2] * frames_along(course[:, :2])[:, 1]).sum(axis=1)
    changes = (track - course)[:, 2] / track[:, 2].mean()
    return np.column_stack([offsets, changes.clip(-MAX_PRESSURE_CHANGE, MAX_PRESSURE_CHANGE)])


def _calm_stretches(track: Floats, ifs: Ifs, levels: int) -> Iterator[Floats]:
    """Each is analysed by itself, since a corner's detail rings far along a line. Its ends have no course to go by."""
    wave, reach = round(_wave_mm(levels) / STEP_MM), round(VEER_MM / STEP_MM)
    if len(track) < wave:
        return
    course = frames_along(bands.smoothed(track[:, :2], ifs, levels, bands.ONWARD))[:, 0]
    headings = frames_along(ndimage.uniform_filter1d(track[:, :2], reach, axis=0, mode="nearest"))[:, 0]
    is_veering = (headings * course).sum(axis=1) < np.cos(np.radians(MAX_VEER_DEG))
    bends = np.linalg.norm(np.gradient(course, axis=0), axis=1) * wave  # radians to a wave
    for run in _runs(~ndimage.maximum_filter1d(is_veering | (bends > 1), reach)):
        if run.stop - run.start >= 1.25 * wave:
            rows = _wavering(track[run], ifs, levels)[wave // 4 : -wave // 4]
            yield rows - rows.mean(axis=0)


def _spliced(stretches: Sequence[Floats], overlap: int) -> Floats:
    """Each fades into the next, and the last into the first, at an even strength."""
    turn = np.linspace(0, np.pi / 2, overlap + 2)[1:-1, None]
    return np.concatenate(
        [
            part
            for before, rows in zip([stretches[-1], *stretches], stretches, strict=False)
            for part in (before[-overlap:] * np.cos(turn) + rows[:overlap] * np.sin(turn), rows[overlap:-overlap])
        ]
    )


def tremor_of(strokes: Sequence[Stroke]) -> Tremor:
    """Corners, loops and tight curves are left out: they are what was drawn, not how."""
    tracks, ifs = list(_tracks(strokes)), Ifs.polynomial()
    if tracks:
        blocks = [blocks_of(track[:, :2], ifs.points_at(FITTED_LEVELS)) for track in tracks]
        ifs = fit_to_blocks(np.concatenate(blocks), ifs)
    for levels in LEVELS:
        stretches = [rows for track in tracks for rows in _calm_stretches(track, ifs, levels)]
        stretches = [rows for rows in stretches if rows[:, 0].std() > MIN_TREMOR_MM]
        if sum(map(len, stretches)) * STEP_MM >= ENOUGH_WAVES * _wave_mm(levels):
            return Tremor(_spliced(stretches, round(_wave_mm(levels) / 4 / STEP_MM)), _wave_mm(levels))
    raise PlumbagoError(
        f"has no tremor to take: that needs {ENOUGH_WAVES * _wave_mm(LEVELS[-1]):g} mm or more of line drawn by hand, "
        "neither ruled nor tightly curved"
    )


def simulated_stroke(length_mm: float = 3000.0) -> Stroke:
    """A straight line by an unsteady hand, for want of a recording: noise in which longer waves are higher."""
    along = np.arange(0, length_mm, STEP_MM)
    noise = np.random.default_rng(0).standard_normal((5, len(along)))
    slow, middling, quick, bearing, grip = (
        (wave := ndimage.gaussian_filter1d(row, reach_mm / STEP_MM, mode="wrap")) / wave.std()
        for row, reach_mm in zip(noise, (8.0, 2.5, 0.7, 6.0, 1.2), strict=True)
    )
    return Stroke(along, 0.42 * slow + 0.1 * middling + 0.025 * quick, 0.55 + 0.1 * bearing + 0.04 * grip)
