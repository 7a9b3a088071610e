"""Single-stroke draughtsman's capitals."""

import numpy as np

from sketching.hand import Hand, Held

# Strokes are separated by "|"; a point is its x, 0 to 6, and its y, 0 at the top to 8 on the baseline.
_O = "30 11 03 05 17 38 57 65 63 51 30 21"
_P = "00 08|00 40 51 53 44 04"
GLYPHS = {
    "A": "08 30 68|06 65",
    "B": "00 08|00 30 51 52 43 14 44 55 57 48 08",
    "C": "51 40 20 11 03 05 17 28 48 57",
    "D": "00 08|00 30 51 63 65 57 38 08",
    "E": "00 08|00 50|04 44|08 58",
    "F": "00 08|00 50|04 44",
    "G": "51 40 20 11 03 05 17 28 48 57 55|35 65",
    "H": "00 08|50 58|04 54",
    "I": "00 08",
    "K": "00 08|50 04 58",
    "L": "00 08 58",
    "M": "08 10 36 50 68",
    "N": "08 00 58 50",
    "O": _O,
    "P": _P,
    "R": _P + "|24 58",
    "S": "51 40 10 01 02 13 45 56 57 48 18 07",
    "T": "00 60|30 38",
    "U": "00 06 17 28 38 47 56 50",
    "V": "00 38 60",
    "W": "00 18 32 58 60",
    "X": "00 58|50 08",
    "Y": "00 34|60 34 38",
    "2": "01 10 40 51 53 08 58",
    "4": "30 06 66|42 48",
    "6": "40 21 04 07 18 48 57 55 44 24 05",
}


def letter(
    hand: Hand, text: str, x_mm: float, y_mm: float, height_mm: float, tool: str | Held, pressure: float
) -> None:
    """Write from the top left corner given."""
    unit = height_mm / 8
    for character in text:
        paths = [
            np.array([[int(x), int(y)] for x, y in map(tuple, part.split())], float)
            for part in GLYPHS.get(character, "").split("|")
            if part
        ]
        for path in paths:
            x, y = (path + hand.random.normal(0, 0.1, path.shape) + hand.random.normal(0, 0.12, 2)).T
            placed = np.stack([x_mm + (x + 0.1 * (8 - y)) * unit, y_mm + (y - 0.07 * x) * unit], axis=1)
            hand.stroke(placed, pressure, tool, taper=(0.01, 0.08), waver_mm=0.02)
        x_mm += (max((path[:, 0].max() for path in paths), default=2) + 3) * unit
