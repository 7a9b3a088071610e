"""The swatch sheet: each tool of the pencil case doing what it is for, in a cell of its own."""

from collections.abc import Callable

import numpy as np

from sketching.hand import Array, Field, Hand, Held
from sketching.lettering import letter

COLUMNS, CELL_MM, MARGIN_MM = 5, np.array([37.0, 47.0]), np.array([8.0, 12.0])
FELT, STEADY = "felt-pen", (0.02, 0.04)


def pencil(colour: str, width_mm: float | None = None) -> Held:
    return Held("coloured-pencil", colour, width_mm)


def _shade(
    hand: Hand,
    corner: Array,
    size: tuple[float, float],
    pressure: float | Field,
    tool: str | Held,
    gap_mm: float = 0.42,
    tilt_deg: float = 38,
) -> None:
    """An even patch, in strokes that rise to the right."""
    jitter, (width, height) = hand.random.normal, size
    for y in np.arange(0, height, gap_mm):
        ends = np.array([(jitter(0, 0.3), y + 0.6 + jitter(0, 0.08)), (width + jitter(0, 0.35), y - 0.6)])
        hand.stroke(corner + ends, pressure, tool, tilt_deg, taper=(0.04, 0.06))


def _fading(corner: Array, width_mm: float, most: float = 0.95) -> Field:
    return lambda points: most * np.clip(1.08 - (points[:, 0] - corner[0]) / width_mm, 0.06, 1) ** 1.3


def _loops(corner: Array, width_mm: float, height_mm: float, count: int) -> Array:
    turn = np.linspace(0, 2 * np.pi * count, 60 * count)
    x = turn / turn[-1] * width_mm + 0.42 * height_mm * np.sin(turn) + 0.12 * height_mm * (1 - np.cos(turn))
    return np.asarray(corner + np.column_stack([x, height_mm / 2 * (1 + np.cos(turn))]))


def _zigzag(corner: Array, size: tuple[float, float], count: int) -> Array:
    """Up and down, working to the right."""
    done = np.linspace(0, 1, 2 * count + 1)
    rise = np.arange(len(done)) % 2
    return np.asarray(corner + np.column_stack([done * size[0] + rise, size[1] * (1 - rise)]))


def wear(hand: Hand, at: Array) -> None:
    for row, worn_mm in enumerate((0, 1500, 5000, 0)):
        hand.stroke(_loops(at + (0, 8.8 * row), 28, 6.5, 6), 0.7, Held("4B", None, 0.4, worn_mm), taper=STEADY)


def coloured(hand: Hand, at: Array) -> None:
    for row, colour in enumerate(("red", "orange", "green", "blue", "violet")):
        _shade(hand, at + (0, 5.4 * row), (29, 3.6), _fading(at, 30), pencil(colour))
    for index, colour in enumerate(("crimson", "turquoise")):
        hand.stroke(_loops(at + (2 * index, 28.5), 26, 5.5, 6), 0.8, pencil(colour), taper=STEADY)


def layers(hand: Hand, at: Array) -> None:
    for row, pair in enumerate((("blue", "yellow"), ("yellow", "blue"))):
        for colour in pair:
            _shade(hand, at + (9 * (colour == "yellow"), 11.5 * row), (20, 9), 0.42, pencil(colour))
    hand.stroke(_loops(at + (2, 25), 24, 7, 4), 1.0, pencil("cream", 1.4), taper=STEADY, waver_mm=0)
    for _ in range(3):
        hand.stroke(_loops(at + (2, 25), 24, 7, 4), 1.0, pencil("cream", 1.4), taper=STEADY, waver_mm=0)
    _shade(hand, at + (0, 23.5), (29, 10), 0.5, pencil("crimson"))


def white(hand: Hand, at: Array) -> None:
    _shade(hand, at, (29, 9), _fading(at, 30), pencil("white"))
    for x in np.arange(0, 26, 1.5):
        hand.stroke([at + (x + 4, 12), at + (x, 20)], 0.85, pencil("white"))
    _shade(hand, at + (0, 23.5), (29, 10), 0.5, pencil("indigo"))
    hand.stroke(_loops(at + (2, 25), 24, 7, 4), 1.0, pencil("white", 1.1), taper=STEADY)


def charcoal(hand: Hand, at: Array) -> None:
    _shade(hand, at, (27, 9), _fading(at, 30, 1.0), "charcoal", 1.3, 45)
    for index, pressure in enumerate((1.0, 0.7, 0.45, 0.25)):
        hand.stroke(
            [at + (8 + 6.5 * index, 15), at + (4 + 6.5 * index, 19), at + (1 + 6.5 * index, 25)], pressure, "charcoal"
        )
    hand.stroke(_loops(at + (1, 28), 26, 6, 4), 0.8, Held("charcoal", None, 1.2))


def felt_pen(hand: Hand, at: Array) -> None:
    hand.stroke(_loops(at, 27, 8, 5), 0.7, FELT, taper=STEADY, rests_s=(0.5, 0.1))
    for x in np.arange(0, 13, 1.6):
        hand.stroke([at + (x + 3, 12), at + (x, 21)], 0.55, FELT, taper=(0.05, 0.4))
    hand.stroke(_zigzag(at + (18, 12), (9, 9), 9), 0.8, FELT, taper=STEADY)
    for index, rest_s in enumerate((0.1, 0.8, 2.5, 8.0)):
        hand.stroke([at + (3 + 7 * index, 25), at + (2 + 7 * index, 32)], 0.7, FELT, taper=STEADY, rests_s=(0, rest_s))


def highlighter(hand: Hand, at: Array) -> None:
    for row, (word, tool) in enumerate((("OVER LEAD", "HB"), ("OVER INK", Held(FELT, None, 0.4)))):
        letter(hand, word, at[0] + 1, at[1] + 1 + 7 * row, 2.9, tool, 0.8)
    hand.wait(5)
    for row, colour in enumerate((None, "#ff9ad0")):
        ends = [at + (0, 2.5 + 7 * row), at + (29, 2.2 + 7 * row)]
        hand.stroke(ends, 0.7, Held("highlighter", colour), taper=STEADY, rests_s=(0.1, 0.25))
    for x, word, pause_s in ((0, "WET", 0), (16, "DRY", 5)):
        hand.stroke([at + (x + 0.5, 22), at + (x + 13, 21.5)], 0.7, Held("highlighter", "#9cf078"), taper=STEADY)
        hand.wait(pause_s)
        hand.stroke([at + (x + 7, 15.5), at + (x + 6.5, 28)], 0.7, Held("highlighter", "#9cf078"), taper=STEADY)
        letter(hand, word, at[0] + x + 3, at[1] + 32, 2.2, "HB", 0.6)


def stump(hand: Hand, at: Array) -> None:
    for row, tool in enumerate(("4B", Held("charcoal", None, 1.0))):
        corner = at + (0, 12.5 * row)
        for x in np.arange(0, 27, 0.9 + 0.6 * row):
            hand.stroke([corner + (x + 3, 0), corner + (x, 9.5)], 0.75 - 0.2 * row, tool, tilt_deg=30)
        for _ in range(2):
            for y in np.arange(1, 10, 1.9):
                hand.stroke([corner + (14, y), corner + (31, y)], 0.8, "stump")
    _shade(hand, at + (0, 26), (7, 8), 0.9, "6B")
    for y in np.tile([27.5, 30, 32.5], 3):
        hand.stroke([at + (3, y), at + (27, y - 0.5)], 0.9, "stump", taper=(0.05, 0.6))


def finger(hand: Hand, at: Array) -> None:
    for row, tool in enumerate(("charcoal", "6B")):
        corner = at + (0, 18.5 * row)
        _shade(hand, corner + (0, 2), (8, 11), 0.9, tool, 0.42 + 0.6 * (row == 0))
        for y in (6, 9, 7.5)[: 2 + row]:
            hand.stroke(
                [corner + (4, y + 1), corner + (15, y), corner + (27, y - 1.5)], 0.8, "finger", taper=(0.05, 0.6)
            )


def erasers(hand: Hand, at: Array) -> None:
    _shade(hand, at, (29, 15), 0.6, "4B")
    _shade(hand, at + (0, 18), (29, 15), 0.4, "charcoal", 1.2, 45)
    for y in (7, 26):
        hand.stroke([at + (-1, y + 1), at + (31, y - 1)], 0.7, FELT, taper=STEADY)
    for _ in range(3):
        hand.stroke([at + (9, -2), at + (6, 36)], 0.9, "eraser", taper=STEADY, waver_mm=0.03)
        hand.stroke([at + (23, -2), at + (20, 36)], 0.7, "kneaded-eraser", taper=STEADY)


CELLS: dict[str, Callable[[Hand, Array], None]] = {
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
        corner = MARGIN_MM + CELL_MM * (index % COLUMNS, index // COLUMNS)
        draw(hand, corner)
        letter(hand, name, corner[0], corner[1] - 6.2, 2.0, Held("B", None, 0.3), 0.75)
    return hand
