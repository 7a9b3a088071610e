"""A quick italic, for notes in a margin."""

import numpy as np

from sketching.hand import Hand, Held
from sketching.shapes import curve

# Strokes are curves separated by ";". y runs up from the baseline, and small letters are 4 high.
_BOWL, _ARCH = "3,3.6 1.8,4 0.3,2.4 0.2,0.5 1.2,0.2 2.9,2.8", "1.4,3.3 2.5,3.9 2.8,2.6 2.8,0.5 3.4,0.1 4.5,1.2"
LETTERS = {
    "A": "-1.5,0.2 0,0.8 2.4,5 4,9| 4.2,4 4.8,0;0.4,3 3,3.4 5.8,3.5",
    "a": f"{_BOWL}| 3,3.9| 2.8,1 3.4,0.1 4.5,1.2",
    "c": "2.5,3.4 1.7,4 0.3,2.6 0.3,0.6 1.6,0.1 3.5,1.3",
    "d": f"{_BOWL} 3.4,8.4| 2.9,4 2.8,1 3.4,0.1 4.5,1.2",
    "e": "0,1.6 1.7,2.4 2.3,3.6 1.4,4 0.2,2.4 0.4,0.5 1.7,0.1 3.5,1.3",
    "f": "2.8,8 1.8,8.4 0.9,6 0.7,0 0.3,-3.6 -0.8,-4;-0.5,3.5 2.8,3.9",
    "g": f"{_BOWL}| 3,3.9| 2.9,-1 2,-3.8 0.4,-3.8 1,-1.8 4.3,1",
    "h": f"0.5,8.4 0.2,4 0,0| {_ARCH}",
    "i": "0.4,4 0.2,1 0.8,0.1 2,1.2;0.3,6 0.7,6.5",
    "k": "0.5,8.4 0.2,4 0,0;2.8,4.2 0.3,2| 1.4,1.5 2.6,0 3.8,0.8",
    "l": "0.7,8.4 0.3,4 0.2,1 0.9,0.1 2.1,1.2",
    "m": "0.2,4 0,0| 1.2,3.2 2.2,3.9 2.4,2.4 2.3,0| 3.5,3.2 4.5,3.9 4.8,2.6 4.8,0.5 5.4,0.1 6.5,1.2",
    "n": f"0.2,4 0,0| {_ARCH}",
    "o": "1.8,4 0.3,2.8 0.2,0.7 1.4,0 2.7,1.4 2.6,3.4 1.6,3.8 2.6,3.1 3.9,3.3",
    "r": "0.2,4 0.1,0| 1,3 2,4 3,3.6",
    "s": "2.4,3.6 1.6,4.1 0.6,3.2 2.2,1.2 1.4,0 -0.2,0.5",
    "t": "0.9,6.5 0.6,3 0.6,0.7 1.3,0.1 2.5,1.2;-0.6,3.9 2.8,4.2",
    "v": "0,4 0.5,1.8 1.2,0| 2.5,2.2 2.8,4 3.6,3.6",
    "w": "0.2,4 0.2,1 0.9,0 2.3,3.4| 2.4,0.8 3.2,0 4.4,2 4.4,4",
    ",": "0.8,0.4 0.6,-0.6 0,-1.5",
}


def note(hand: Hand, text: str, x_mm: float, y_mm: float, small_mm: float, tool: str | Held, pressure: float) -> None:
    """Write from the left end of a baseline, which climbs a little."""
    random, done = hand.random, 0.0
    for character in text:
        paths = [curve(part) for part in LETTERS.get(character, "").split(";") if part]
        size, slant, lift = random.normal((1, 0.32, 0), (0.05, 0.04, 0.12))
        for path in paths:
            x, y = path.T * size
            placed = np.column_stack([done + x + slant * y, -y - lift - 0.035 * (done + x)])
            hand.stroke(placed * small_mm / 4 + (x_mm, y_mm), pressure, tool, taper=(0.03, 0.15), waver_mm=0.02)
        done += size * max((path[:, 0].max() for path in paths), default=3) + (0.9 if character in "sw" else 0.2)
