"""Shades a region as a hand would: in patches of short, bowed, uneven flicks."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.colours import PALEST_GRAPHITE, channels_of, is_grey
from plumbago.formats.contents import Floats
from plumbago.formats.hand import LINE_PRESSURE, SPEED_MM_PER_S, Hand, ranks_within
from plumbago.formats.regions import Region, Spans, changes_in, spans_of

PITCH_MM = 0.8
"""Between the lines of a middling tone, in a drawing of ordinary size."""
FLICK_PITCHES, OVERLAP = 30.0, 0.07
FLICK_PLACES = np.array([0.0, 0.1, 0.35, 0.62, 0.86, 1.0])
FLICK_PRESSURES = np.array([0.7, 0.95, 1.05, 1.0, 0.92, 0.6])
MAX_FLICKS, LOOKS_PER_PITCH = 40_000, 5
PAPER_TONE = 0.03

Shows = Callable[[Floats], NDArray[np.bool_]]
"""Which of some points, of shape (n, 2), may be drawn on."""


class Shading(NamedTuple):
    colour: str | None  # greys are left to whatever pencil is in hand
    pressures: tuple[float, ...]  # of each layer
    angles_deg: tuple[float, ...]  # clockwise from +x
    spacing: float  # in pitches, as is the width
    width: float


def grey_tone(colour: str) -> float | None:
    """From 0 for white to 1 for black; None for a colour with a hue."""
    return 1 - sum(channels_of(colour)) / 3 if is_grey(colour) else None


def line_pressure(colour: str, opacity: float) -> float:
    """Graphite has one colour, so a grey line is a light touch."""
    grey = grey_tone(colour) if is_grey(colour, PALEST_GRAPHITE) else None
    return LINE_PRESSURE * (0.25 + 0.75 * opacity * (grey or 1.0))


def _layers(pressure: float, tone: float, *thresholds: float) -> tuple[float, ...]:
    """Each further layer fades in above its threshold, so that tone has no steps."""
    return pressure, *(pressure * min(0.25 + 1.8 * (tone - least), 1.0) for least in thresholds if tone > least)


def shading_of(colour: str, opacity: float) -> Shading | None:
    """A grey's tone comes from pressure, spacing and crossing; a hue's from its pencil. White is bare paper."""
    grey = grey_tone(colour)
    tone = opacity * (1.0 if grey is None else grey)
    if tone < PAPER_TONE:
        return None
    if grey is None:
        return Shading(colour, _layers(0.2 + 0.45 * tone, tone, 0.4), (-52, -33), 1.3 - 0.35 * tone, 1.05)
    return Shading(
        None, _layers(0.15 + 0.62 * tone, tone, 0.38, 0.72), (-52, -14, -78), 1.45 - 0.6 * tone, 0.7 + 0.15 * tone
    )


def widening(fills: Iterable[tuple[Region, Shading, float]], flicks: int = MAX_FLICKS) -> float:
    """By how much these fills' pitches must grow for all their hatching to stay near so many flicks."""
    inner = rim = 0.0
    for region, shading, pitch_mm in fills:
        lines_per_mm = len(shading.pressures) / (shading.spacing * pitch_mm)
        inner += lines_per_mm * region.area_mm2 / (FLICK_PITCHES * pitch_mm)
        rim += lines_per_mm * region.perimeter_mm / math.pi
    return max((rim + math.sqrt(rim**2 + 4 * flicks * inner)) / (2 * flicks), 1.0)


def _showing(spans: Spans, rows_y: Floats, turn: Floats, shows: Shows, step_mm: float) -> Spans:
    row, left, right = spans
    counts = np.ceil((right - left) / step_mm).astype(np.intp)
    span, rank = ranks_within(counts)
    cell = (right - left)[span] / counts[span]
    x = left[span] + (rank + 0.5) * cell
    seen = shows(np.column_stack([x, rows_y[row[span]]]) @ turn)
    changes = changes_in(seen)
    begins, ends = seen & ((rank == 0) | changes[:-1]), seen & ((rank == counts[span] - 1) | changes[1:])
    return row[span[begins]], (x - cell / 2)[begins], (x + cell / 2)[ends]


def _flicks(spans: Spans, rows_y: Floats, pitch_mm: float, random: np.random.Generator) -> Spans:
    """Cuts long spans where the wrist runs out, along ragged seams, and orders them a patch at a time."""
    row, left, right = spans
    reach_mm = FLICK_PITCHES * pitch_mm
    seams = 0.3 * np.sin(rows_y / reach_mm * 1.7 + random.uniform(0, 7)) + random.normal(0, 0.13, len(rows_y))
    low, high = left / reach_mm - seams[row], right / reach_mm - seams[row]
    first = np.floor(low + 0.25)  # a seam near an end would leave a crumb
    counts = np.maximum(np.floor(high - 0.25) - first, 0).astype(np.intp) + 1
    span, rank = ranks_within(counts)
    patch, seam = first[span] + rank, seams[row[span]]
    starts = np.where(rank == 0, left[span], (patch + seam - OVERLAP) * reach_mm)
    ends = np.where(rank == counts[span] - 1, right[span], (patch + seam + 1 + OVERLAP) * reach_mm)
    order = np.argsort(patch, kind="stable")
    return row[span][order], starts[order], ends[order]


def hatching(region: Region, shading: Shading, pitch_mm: float, hand: Hand, shows: Shows | None = None) -> Floats:
    """The samples of each flick, in one array."""
    random, spacing_mm = hand.random, shading.spacing * pitch_mm
    slant_deg, layers = random.uniform(-6, 6), []
    for pressure, angle in zip(shading.pressures, np.radians(np.add(shading.angles_deg, slant_deg)), strict=False):
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        edges = region.edges @ turn.T
        top, bottom = edges[:, 0, 1].min(), edges[:, 0, 1].max()
        count = round((bottom - top) / spacing_mm)
        rows_y = (top + bottom) / 2 + (
            np.arange(count) - (count - 1) / 2 + random.uniform(-0.2, 0.2, count)
        ) * spacing_mm
        spans = spans_of(edges, rows_y, region.even_odd)
        if shows:
            spans = _showing(spans, rows_y, turn, shows, pitch_mm / LOOKS_PER_PITCH)
        row, left, right = _flicks(spans, rows_y, pitch_mm, random)

        short_mm = (shading.width / 2 + random.uniform(-0.35, 0.2, (2, len(row)))) * pitch_mm
        left, right = left + short_mm[0], right - short_mm[1]
        kept = right - left > 0.2 * pitch_mm
        y, left, length = rows_y[row[kept], None], left[kept, None], (right - left)[kept, None]
        bow, skew, weight = random.normal((-0.022, 0, 1), (0.007, 0.012, 0.1), (len(y), 3)).T[:, :, None]
        aside = length * (bow * (4 * FLICK_PLACES * (1 - FLICK_PLACES) - 0.3) + skew * (FLICK_PLACES - 0.5))
        flicks = np.stack([left + length * FLICK_PLACES, y + aside], axis=-1) @ turn
        drift = 1 + 0.08 * np.sin(y / pitch_mm / 3.1 + left / pitch_mm / 17)
        pressures = (pressure * weight * drift * FLICK_PRESSURES).clip(0.02, 1)
        layers.append(hand.recorded_in_turn(flicks, pressures, FLICK_PLACES * length / (2 * SPEED_MM_PER_S)))
    return np.concatenate(layers)
