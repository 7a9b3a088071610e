"""Ways of laying coloured pencil: tufts of short strokes, scribbled shading, and lines that are felt for."""

import numpy as np

from sketching.hand import Array, Field, Hand, Held, arc_lengths, heading, runs_of
from sketching.hatching import looked_up
from sketching.shapes import PAGE_MM, beside, part_of

FLICK, FIRM = (0.3, 0.7), (0.06, 0.2)
FAINTEST = 0.13


def pencil(colour: str, width_mm: float | None = None) -> Held:
    return Held("coloured-pencil", colour, width_mm)


def scattered(hand: Hand, region: Array, spacing_mm: float, faintest: float = FAINTEST) -> Array:
    """Points of a region that are evenly but not regularly spread, in no order."""
    x, y = np.meshgrid(*(np.arange(0, side, spacing_mm) for side in PAGE_MM))
    x[::2] += spacing_mm / 2
    points = np.column_stack([x.ravel(), y.ravel()]) + hand.random.uniform(-0.4, 0.4, (x.size, 2)) * spacing_mm
    return np.asarray(hand.random.permutation(points[looked_up(region)(points) > faintest]))


def flick(hand: Hand, path: Array, pressure: float, tool: str | Held) -> None:
    hand.stroke(path, pressure, tool, taper=FLICK, waver_mm=0)


def tufts(
    hand: Hand,
    tone: Array,
    flow: Field,
    tool: str | Held,
    length_mm: float,
    gap_mm: float,
    count: int = 3,
    turn_deg: float = 0,
) -> None:
    """Groups of `count` strokes along the flow, about `gap_mm` apart on the whole. `tone` is their pressure."""
    random, tone_at = hand.random, looked_up(tone)
    for seed in scattered(hand, tone, np.sqrt(length_mm * gap_mm * count)):
        lean, reach_mm = random.normal(np.radians(turn_deg), 0.1), length_mm * random.uniform(0.7, 1.3)
        force, across = tone_at(seed) * random.uniform(0.85, 1.2), flow(seed)[::-1] * (-1, 1)
        for place in np.arange(count) - (count - 1) / 2:
            middle = seed + across * place * min(gap_mm, 0.85) + random.normal(0, 0.12, 2)
            turn, steps = lean + random.normal(-0.04 * place, 0.035), np.linspace(-0.5, 0.5, 17) * reach_mm
            steps = steps * random.uniform(0.75, 1.15) + random.normal(0, 0.08 * reach_mm)
            ways = flow(middle + steps[:, None] / 2 * flow(middle))
            path = middle + steps[:, None] * (ways * np.cos(turn) + ways[:, ::-1] * (-1, 1) * np.sin(turn))
            for run in runs_of(tone_at(path) > 0.35 * force):
                if run.stop - run.start > 4:
                    flick(hand, path[run], min(float(force), 1.15), tool)


def slant(angle_deg: float) -> Field:
    return lambda points: np.broadcast_to(heading(angle_deg), points.shape)


def in_view(path: Array, hidden: Array) -> list[Array]:
    return [path[run] for run in runs_of(looked_up(hidden)(path) < 0.5) if run.stop - run.start > 6]


def shade(
    hand: Hand, tone: Array, flow: Field, tool: str | Held, length_mm: float, gap_mm: float, faintest: float = FAINTEST
) -> None:
    """To and fro without lifting, in overlapping patches. `tone` is the pressure."""
    random, tone_at = hand.random, looked_up(tone)
    for seed in scattered(hand, tone, 0.65 * length_mm, faintest):
        along = flow(seed) + random.normal(0, 0.05, 2)
        across, turns = along[::-1] * (-1, 1), []
        for index, offset_mm in enumerate(np.arange(-0.45, 0.45, gap_mm / length_mm) * length_mm):
            steps = np.linspace(-0.55, 0.55, 40) * length_mm * random.uniform(0.7, 1.15) + 0.3 * offset_mm
            line = seed + across * (offset_mm + random.normal(0, 0.2 * gap_mm)) + steps[:, None] * along
            if run := max(runs_of(tone_at(line) > faintest), key=lambda run: run.stop - run.start, default=None):
                turns.append(line[run][-(index % 2)])
        if len(turns) > 2:
            hand.stroke(turns, tone_at, tool, taper=(0.04, 0.08), waver_mm=0)


def feel_for(hand: Hand, path: Array, pressure: float, tool: str | Held, reach_mm: float, stray_mm: float) -> None:
    """A contour in overlapping strokes, each of which swings a little wide of it."""
    random, share = hand.random, min(reach_mm / arc_lengths(path)[-1], 1)
    for start in np.arange(-0.2 * share, 1 - 0.3 * share, 0.65 * share):
        piece = part_of(path, start, start + share * random.uniform(0.85, 1.2))
        swing = np.polyval(random.normal(0, stray_mm, 3) * (1, 0.7, 0.4), np.linspace(-1, 1, len(piece)))
        hand.stroke(beside(piece, swing), pressure * random.uniform(0.7, 1.15), tool, taper=(0.25, 0.4))
