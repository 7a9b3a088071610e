"""The grade chart: for ten pencils, three lines, hatching, and flank shading that fades."""

import numpy as np

from sketching.hand import Hand
from sketching.lettering import letter

GRADES = ("6H", "4H", "2H", "H", "F", "HB", "B", "2B", "4B", "6B")


def compose() -> Hand:
    hand = Hand(35)
    jitter = hand.random.normal
    for column, grade in enumerate(GRADES):
        left = 7 + 14.0 * column
        letter(hand, grade, left + 5.5 - 1.7 * len(grade), 5, 3.6, grade, 0.72)
        for index, pressure in enumerate((0.25, 0.55, 0.9)):
            x = left + 1 + 3 * index
            hand.stroke([(x + 2, 12 + jitter(0, 0.3)), (x + 0.8, 18), (x, 25 + jitter(0, 0.4))], pressure, grade)
        for x in np.arange(left, left + 7.6, 0.85):
            hand.stroke(
                [(x + 3 + jitter(0, 0.1), 28 + jitter(0, 0.3)), (x + jitter(0, 0.1), 37 + jitter(0, 0.4))], 0.55, grade
            )
        for y in np.arange(41, 66, 0.5):
            pressure = (1 - (y - 41) / 26) ** 1.5 * jitter(0.95, 0.07) + 0.03
            ends = [(left - 1 + jitter(0, 0.3), y + 1 + jitter(0, 0.15)), (left + 9.5 + jitter(0, 0.3), y - 1)]
            hand.stroke(ends, pressure, grade, tilt_deg=jitter(47, 1.5), taper=(0.05, 0.08))
    return hand
