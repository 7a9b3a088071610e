"""Gives clean lines a hand's tremor."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from plumbago.curves.editing import frames_along
from plumbago.curves.tremor import STEP_MM, Tremor
from plumbago.errors import PlumbagoError
from plumbago.formats.contents import MAX_SAMPLES, Floats
from plumbago.formats.hand import Hand, arcs_mm, rows_at
from plumbago.formats.stroke import PLACE, PRESSURE, T_S, Stroke, stroke_of

CORNER_DEG, MIN_SIDE_MM = 28.0, 0.5
"""A sharper turn is a corner, unless it follows another so closely that both belong to a small curve."""
MAX_OVERSHOOT_SHARE, STRAIGHT_MM = 0.1, 1e-3
TRIALS = 12


def _sides(samples: Floats) -> Iterator[tuple[Floats, bool, bool]]:
    """The stretches between corners, and whether each begins and ends at one."""
    legs = np.diff(samples[:, PLACE], axis=0)
    moving = np.flatnonzero(np.hypot(*legs.T) > 1e-9)
    headings = legs[moving] @ [1, 1j]
    is_sharp = np.abs(np.angle(headings / np.roll(headings, 1))) > np.radians(CORNER_DEG)
    closes_sharply = bool(is_sharp[:1].any()) and np.allclose(samples[0, PLACE], samples[-1, PLACE], 0, 1e-6)
    corners, along = moving[1:][is_sharp[1:]], arcs_mm(samples[:, PLACE])
    gaps = np.diff(along[[0, *corners, -1]])
    cuts = [0, *corners[np.maximum(gaps[:-1], gaps[1:]) >= MIN_SIDE_MM].tolist(), len(samples) - 1]
    for first, last in itertools.pairwise(cuts):
        yield samples[first : last + 1], first > 0 or closes_sharply, last < cuts[-1] or closes_sharply


class _Sketcher:
    def __init__(self, tremor: Tremor, gain: float, overshoot_mm: float, seed: int) -> None:
        self._rows, self._overshoot_mm = tremor.rows * [gain, min(gain, 1)], overshoot_mm
        self._random, self._hand = np.random.default_rng(seed), Hand()
        self._crossings = np.flatnonzero(np.diff(tremor.rows[:, 0] > 0, prepend=False, append=True)[:-1])

    def _wavering(self, along_mm: Floats, length_mm: float) -> Floats:
        """Some of the tremor, unstretched, that is nil at 0 and at the length.

        A piece that nearly is so already needs little correction, and so leaves no hook and keeps its strength.
        """
        count = len(self._rows)
        starts, ways = self._random.choice(self._crossings, TRIALS), self._random.choice([-1, 1], TRIALS)
        best = np.abs(self._rows[(starts + ways * round(length_mm / STEP_MM)) % count, 0]).argmin()
        places = starts[best] + ways[best] * np.append(along_mm, [0, length_mm]) / STEP_MM
        below = np.floor(places).astype(np.intp)
        rows = self._rows[below % count]
        rows += (self._rows[(below + 1) % count] - rows) * (places - below)[:, None]
        rows[:-2, 0] -= np.interp(along_mm, [0, length_mm], rows[-2:, 0])
        return np.asarray(rows[:-2] * [self._random.choice([-1, 1]), 1])

    def side(self, samples: Floats, starts_at_corner: bool, ends_at_corner: bool) -> Floats:
        own = arcs_mm(samples[:, PLACE])
        if not (length_mm := float(own[-1])):
            return samples
        span_mm = float(np.hypot(*(samples[-1, PLACE] - samples[0, PLACE])))
        is_ruled = length_mm - span_mm < STRAIGHT_MM**2 * length_mm
        wanted = np.array([starts_at_corner or is_ruled, ends_at_corner or is_ruled]) & (samples[[0, -1], PRESSURE] > 0)
        reach_mm = min(self._overshoot_mm, MAX_OVERSHOOT_SHARE * length_mm)
        before_mm, after_mm = wanted * reach_mm * self._random.uniform(0.25, 1, 2)
        even = np.linspace(0, length_mm, max(round(length_mm / STEP_MM), 2) + 1, dtype=np.float64)
        past = [np.linspace(0, mm, int(np.ceil(mm / STEP_MM)) + 1)[1:] for mm in (before_mm, after_mm)]
        added = np.concatenate([-past[0], even[1:-1], length_mm + past[1]])
        order = np.argsort(along := np.concatenate([own, added]), kind="stable")  # its own samples hold its dashes
        along, rows = along[order], np.concatenate([samples, rows_at(added, own, samples)])[order]
        frames = frames_along(rows_at(even, own, samples[:, PLACE]))
        tangents, normals = (rows_at(along, even, frames[:, axis]) for axis in range(2))
        offsets, changes = self._wavering(along, length_mm).T
        rows[:, PLACE] += tangents * (along - along.clip(0, length_mm))[:, None] + normals * offsets[:, None]
        tails = np.interp(along, [-before_mm - 1e-9, 0, length_mm, length_mm + after_mm + 1e-9], [0.6, 1, 1, 0.4])
        rows[:, PRESSURE] = (rows[:, PRESSURE] * (1 + changes) * tails).clip(0, 1)
        rows[:, T_S] = self._hand.paced(rows[:, PLACE], rows[:, PRESSURE])[:, T_S]
        return rows


def sketched(
    lines: Sequence[Stroke], tremor: Tremor, gain: float = 1.0, overshoot_mm: float = 2.0, seed: int = 0
) -> list[Stroke]:
    """Each side is a stroke of its own, which passes exactly through its two corners and runs a little past them."""
    if sum(arcs_mm(line.samples[:, PLACE])[-1] for line in lines) > MAX_SAMPLES * STEP_MM:
        raise PlumbagoError(f"has more than the limit of {MAX_SAMPLES * STEP_MM / 1000:g} m of line; give a --size")
    sketcher = _Sketcher(tremor, gain, overshoot_mm, seed)
    sides = ((side, line.style) for line in lines for side in _sides(line.samples) if side[0][:, PRESSURE].any())
    return [stroke_of(sketcher.side(*side), style) for side, style in sides]
