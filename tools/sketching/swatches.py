"""The swatch sheet: each tool of the pencil case doing what it is for, in a cell of its own."""

from collections.abc import Callable

import numpy as np

from sketching.hand import Array, Field, Hand, Held
from sketching.lettering import letter

COLUMNS, CELL_MM, MARGIN_MM = 5, np.array([37.0, 47.0]), np.array([8.0, 12.0])
FELT, STEADY = Held("felt-pen"), (0.02, 0.04)

Box = tuple[float, float, float, float]
"""Left, top, width and height."""


def pencil(colour: str, width_mm: float | None = None) -> Held:
    return Held("coloured-pencil", colour, width_mm)


def _shade(hand: Hand, box: Box, pressure: float | Field, tool: str | Held) -> None:
    """An even patch, in strokes that rise to the right."""
    jitter, (left, top, width, height) = hand.random.normal, box
    gap_mm, tilt_deg = (1.2, 45) if tool == "charcoal" else (0.42, 38)
    for y in np.arange(top, top + height, gap_mm):
        ends = [(left + jitter(0, 0.3), y + 0.6 + jitter(0, 0.08)), (left + width + jitter(0, 0.35), y - 0.6)]
        hand.stroke(ends, pressure, tool, tilt_deg, taper=(0.04, 0.06))


def _fading(points: Array) -> Array:
    return np.asarray(0.95 * np.clip(1.08 - points[:, 0] / 30, 0.06, 1) ** 1.3)


def _loops(box: Box, count: int) -> Array:
    turn, (left, top, width, height) = np.linspace(0, 2 * np.pi * count, 60 * count), box
    x = turn / turn[-1] * width + 0.42 * height * np.sin(turn) + 0.12 * height * (1 - np.cos(turn))
    return np.column_stack([left + x, top + height / 2 * (1 + np.cos(turn))])


def wear(hand: Hand) -> None:
    for row, worn_mm in enumerate((0, 500, 2000, 0)):
        hand.stroke(_loops((0, 8.8 * row, 28, 6.5), 6), 0.7, Held("4B", None, 0.35, worn_mm), taper=STEADY)


def coloured(hand: Hand) -> None:
    for row, colour in enumerate(("red", "orange", "green", "blue", "violet")):
        _shade(hand, (0, 5.4 * row, 29, 3.6), _fading, pencil(colour))
    for index, colour in enumerate(("crimson", "turquoise")):
        hand.stroke(_loops((2 * index, 28.5, 26, 5.5), 6), 0.7, pencil(colour, 0.55), taper=STEADY)


def layers(hand: Hand) -> None:
    for row, pair in enumerate((("blue", "yellow"), ("yellow", "blue"))):
        for colour in pair:
            _shade(hand, (9 * (colour == "yellow"), 11.5 * row, 20, 9), 0.52, pencil(colour))
    for _ in range(4):
        hand.stroke(_loops((2, 25, 24, 7), 4), 1.0, pencil("cream", 1.2), taper=STEADY, waver_mm=0)
    _shade(hand, (0, 23.5, 29, 10), 0.5, pencil("crimson"))


def white(hand: Hand) -> None:
    _shade(hand, (0, 0, 29, 9), _fading, pencil("white"))
    _shade(hand, (0, 15, 29, 18.5), 0.55, pencil("indigo"))
    for x in np.arange(0, 26, 1.7):
        hand.stroke([(x + 4, 11.5), (x, 21)], 1.0, pencil("white"))
    for _ in range(2):
        hand.stroke(_loops((2, 25, 24, 7), 4), 1.0, pencil("white", 1.0), taper=STEADY)


def charcoal(hand: Hand) -> None:
    _shade(hand, (0, 0, 27, 9), _fading, "charcoal")
    for index, pressure in enumerate((1.0, 0.7, 0.45, 0.25)):
        hand.stroke([(8 + 6.5 * index, 15), (4 + 6.5 * index, 19), (1 + 6.5 * index, 25)], pressure, "charcoal")
    hand.stroke(_loops((1, 28, 26, 6), 4), 0.6, Held("charcoal", None, 1.2))


def felt_pen(hand: Hand) -> None:
    hand.stroke(_loops((0, 0, 27, 8), 5), 0.7, FELT, taper=STEADY, rests_s=(0.5, 0.1))
    for x in np.arange(0, 13, 1.6):
        hand.stroke([(x + 3, 12), (x, 21)], 0.55, FELT, taper=(0.05, 0.4))
    hand.stroke([(18 + turn / 2 + turn % 2, 21 - 9 * (turn % 2)) for turn in range(19)], 0.8, FELT, taper=STEADY)
    for index, rest_s in enumerate((0.1, 0.8, 2.5, 8.0)):
        hand.stroke([(3 + 7 * index, 25), (2 + 7 * index, 32)], 0.7, FELT, taper=STEADY, rests_s=(0, rest_s))


def highlighter(hand: Hand) -> None:
    letter(hand, "OVER LEAD", 2, 1.2, 2.6, "HB", 0.8)
    letter(hand, "OVER INK", 2, 8.2, 2.6, FELT._replace(width_mm=0.35), 0.8)
    hand.wait(5)
    for y, colour in ((2.5, None), (9.5, "#ff9ad0")):
        hand.stroke([(0, y), (29, y - 0.3)], 0.7, Held("highlighter", colour), taper=STEADY, rests_s=(0.1, 0.25))
    for x, word, pause_s in ((0, "WET", 0), (16, "DRY", 5)):
        hand.stroke([(x + 0.5, 22), (x + 13, 21.5)], 0.7, green := Held("highlighter", "#9cf078"), taper=STEADY)
        hand.wait(pause_s)
        hand.stroke([(x + 7, 15.5), (x + 6.5, 28)], 0.7, green, taper=STEADY)
        letter(hand, word, x + 3, 32, 2.2, "HB", 0.6)


def stump(hand: Hand) -> None:
    for row, tool in enumerate((Held("4B"), Held("charcoal", None, 1.0))):
        for x in np.arange(0, 24, 0.9 + 0.6 * row):
            hand.stroke([(x + 3, 12.5 * row), (x, 12.5 * row + 9.5)], 0.75 - 0.2 * row, tool, tilt_deg=30)
        for y in np.arange(1, 10, 1.9) + 12.5 * row:
            hand.stroke([(13, y), (27, y), (13, y + 0.5)], 0.8, "stump", taper=(0.1, 0.2))
    _shade(hand, (0, 26, 9, 8), 0.9, "6B")
    for y in np.tile([27.5, 30, 32.5], 3):
        hand.stroke([(5, y), (29, y - 0.5)], 0.9, "stump", taper=(0.05, 0.6))


def finger(hand: Hand) -> None:
    for row, tool in enumerate(("charcoal", "6B")):
        _shade(hand, (0, 18.5 * row + 2, 9, 11), 0.9 if row else 0.55, tool)
        for y in np.array([6, 9, 7.5])[: 2 + row] + 18.5 * row:
            hand.stroke([(4, y + 1), (15, y), (25, y - 1.5)], 0.8, "finger", taper=(0.05, 0.6))


def erasers(hand: Hand) -> None:
    _shade(hand, (0, 0, 29, 15), 0.6, "4B")
    _shade(hand, (0, 18, 29, 15), 0.4, "charcoal")
    for y in (7, 26):
        hand.stroke([(-1, y + 1), (31, y - 1)], 0.7, FELT, taper=STEADY)
    for _ in range(3):
        hand.stroke([(9, -2), (6, 36)], 0.9, "eraser", taper=STEADY, waver_mm=0.03)
        hand.stroke([(23, -2), (20, 36)], 0.7, "kneaded-eraser", taper=STEADY)


CELLS: dict[str, Callable[[Hand], None]] = {
    "WEAR  SHARPEN": wear,
    "COLOURED PENCIL": coloured,
    "LAYERS  WAX": layers,
    "WHITE PENCIL": white,
    "CHARCOAL": charcoal,
    "FELT PEN": felt_pen,
    "HIGHLIGHTER": highlighter,
    "STUMP": stump,
    "FINGER": finger,
    "ERASER  KNEADED": erasers,
}


def compose() -> Hand:
    hand = Hand(6)
    for index, (name, draw) in enumerate(CELLS.items()):
        hand.origin_mm = MARGIN_MM + CELL_MM * (index % COLUMNS, index // COLUMNS)
        draw(hand)
        letter(hand, name, 0, -6.2, 2.0, Held("B", None, 0.3), 0.75)
    return hand
