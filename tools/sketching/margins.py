"""What surrounds the kingfisher: a flight study in graphite, a minnow, a feather, trials of colour, and notes."""

import numpy as np

from sketching.bird import AMBER, AZURE, TEAL
from sketching.colouring import FIRM, feel_for, flick, pencil, shade, slant
from sketching.hand import Hand, Held, heading
from sketching.handwriting import note
from sketching.shapes import Flow, area, beside, curve, glow, part_of, ring, soft, tangents, through

LEAD, SOFT_LEAD, PEN = Held("B", None, 0.4), Held("4B", None, 0.55), Held("felt-pen", None, 0.35)


def flight(hand: Hand) -> None:
    top = "63,98.7 59.5,95.4 54,94.4 48.5,96.3 43,98.3 33,100.6 24,103.4 15,104"
    belly = "63,101.8 58,104.6 52,108 43,111.3 33,110.8 24,108 15,108"
    arm, far_arm = "46,98 47.5,91 46.5,85| 39,76 25,69", "49,96 52.5,89 53,83| 49.5,75 42,67"
    for line in (top, belly, arm, far_arm):
        feel_for(hand, curve(line), 0.3, LEAD, 30, 1.1)
        feel_for(hand, curve(line), 0.55, LEAD, 13, 0.3)
    hand.stroke(ring(55.5, 100.5, 7.2, 0, 400), 0.25, LEAD)
    cap = area(f"{top}| 15,108| 30,104.6 44,102 50,99 56,97.4 63,98.7")
    cheek = area("62,101.4 55,101.4 48,102.4 43,102| 47,104.6 55,103.6 62,101.4")
    far = area(f"{far_arm}| 41,72 42,78| 46.5,85 47.5,91 46,97")
    shade(hand, area(f"{arm}| 26,78 29,92 33,101| 46,98") * 0.3 * glow(44, 88, 10, 18), slant(60), SOFT_LEAD, 5, 0.6)
    shade(hand, far * 0.33, slant(110), SOFT_LEAD, 5, 0.5)
    shade(hand, np.maximum(cap, cheek) * 0.38, slant(15), SOFT_LEAD, 3, 0.45)
    hand.stroke(beside(curve(belly), 1.4)[60:], 0.35, SOFT_LEAD, tilt_deg=45)
    for line in (
        "44,97 43,87 32,75",
        "39,98 38,88 31,80",
        "50,90 49,80 44,71",
        "52,106 42,109 28,107",
        "60,97 53,96.5 44,100 20,106",
    ):
        hand.stroke(curve(line), 0.7, Held("stump", None, 3.5))
    roots, tips = curve("44,83 41.5,89 39,99"), curve("25,69 23.5,76 25,86 28,95 32,100.5")
    for share in np.linspace(0, 0.95, 12):
        root, tip = (path[int(share * len(path))] + hand.random.normal(0, 0.35, 2) for path in (roots, tips))
        ways = np.array([(0, 0), (-0.2, 0.9), (1.8, 1.7), (0, 0.2), (0.6, -0.9)])
        edge = through(np.array([root, (root + tip) / 2, tip, tip, tip]) + ways)
        hand.stroke(edge, hand.random.uniform(0.45, 0.7), LEAD, taper=(0.6, 0.1))
    for line in ("47,78 41,70", "46,80 41,74", "45,84 41,88 39,98"):
        flick(hand, curve(line), 0.55, LEAD)
    for y_mm, pressure in ((98.7, 0.8), (99.3, 0.5), (99.9, 0.6), (100.5, 0.9), (101.8, 0.6)):
        hand.stroke([(62, y_mm), (70, 0.5 * y_mm + 51.1), (77, 102.6)], pressure, SOFT_LEAD, taper=FIRM)
    for accent in (part_of(curve(top), 0, 0.55), part_of(curve(arm), 0, 0.9), part_of(curve(belly), 0.1, 0.7)):
        hand.stroke(accent, 0.75, SOFT_LEAD, taper=(0.2, 0.6))
    hand.stroke(ring(58.2, 98.8, 0.6, 0, 720), 1.0, SOFT_LEAD, taper=FIRM)
    flick(hand, curve("57,98.8 60,99.3 63,99.8"), 0.9, SOFT_LEAD)
    for line in ("51.5,99.8 47,100.6", "51.5,100.8 47,101.5", "61.5,102.6 55,105.3"):
        flick(hand, curve(line), 1.0, pencil("white", 1.1))
    rust = area(f"{belly}| 30,106 44,104.5 55,105.5") + area(ring(54, 99.8, 1.7))
    shade(hand, rust * 0.35, slant(20), pencil("orange"), 5, 0.7)
    for line in ("43,99 32,101.6 21,104.6", "40,100.4 31,102.6 24,104.8"):
        flick(hand, curve(line), 0.9, pencil(AZURE, 1.0))


def minnow(hand: Hand) -> None:
    back, belly = "20,143 24,139.6 33,137 45,136.8 57,138.2 66,138.6", "20,143 25,145.8 35,147.4 47,146 58,143 66,141.8"
    tail, lie = "66,138.6 70,136 75,134| 72,139.8| 75.5,145| 70,143.6 66,141.8", Flow(back, belly)
    body = area(np.vstack([curve(back), curve(belly)[::-1]]))
    upper = 1 - np.roll(soft(body, 1.5), 15, axis=0)
    for offset_mm in (0.6, 1.2, 1.9):
        hand.stroke(part_of(beside(curve(belly), offset_mm), 0.15, 1), 0.4, SOFT_LEAD, tilt_deg=40)
    for _ in range(2):
        hand.stroke(part_of(beside(curve(belly), 2.2), 0.1, 1), 0.8, Held("stump", None, 3.5))
    shade(hand, body * (1 - upper) * 0.6, lie, pencil("white"), 6, 0.6)
    shade(hand, body * upper * 0.65, lie, pencil("olive"), 6, 0.5)
    for offset_mm in (-0.6, -1.3):
        hand.stroke(beside(curve(belly), offset_mm), 0.5, pencil("#8a8fc0"))
    hand.stroke(beside(curve(back), 0.7), 0.7, pencil("#24483c", 1.0))
    hand.stroke(curve("29,141.2 45,140.2 65,139.8"), 0.8, pencil("ochre", 0.9))
    for x in np.arange(32, 66, 2.9):
        y = 142.2 - (x - 32) * 0.055 + hand.random.normal(0, 0.35)
        hand.stroke(
            [(x, y - 2.8), (x - 0.3, y + 0.7), (x + 0.5, y - 1.5), (x + 0.6, y + 0.6)],
            hand.random.uniform(0.4, 0.7),
            pencil("#2c3430", 0.9),
        )
    for x, y, first_deg, last_deg, length_mm in (
        (44, 136.8, 55, 10, 6.5),
        (30, 144.8, -50, -15, 6),
        (43, 146.5, -50, -20, 4.5),
        (53, 144.4, -50, -5, 5),
        (65, 140, 30, 10, 10),
        (65, 140.4, -26, -6, 10),
    ):
        for index, angle_deg in enumerate(np.linspace(first_deg, last_deg, 5)):
            ray = np.outer([0, 1], heading(angle_deg) * length_mm * (1 - 0.07 * index)) + np.array([x + 0.4 * index, y])
            flick(hand, ray, 0.85, pencil("sienna", 0.45))
    for line in (back, belly, tail, "28,139.5 29.5,142.5 27.5,145.8", "20,143 22.5,143.6"):
        feel_for(hand, curve(line), 0.55 if line == tail else 0.9, pencil("brown", 0.35), 20, 0.15)
    hand.stroke(ring(24.3, 141.7, 1.1), 0.9, pencil("cream", 0.6), taper=FIRM)
    hand.stroke(ring(24.3, 141.7, 0.35), 0.8, PEN._replace(width_mm=0.7), taper=FIRM)


def feather(hand: Hand) -> None:
    shaft, random = curve("84,139 85.5,126 89,110 96,92"), hand.random
    for offset_mm in (2, 3.5, 5):
        hand.stroke(part_of(beside(shaft, offset_mm), 0.2, 0.92), 0.3, SOFT_LEAD, tilt_deg=45)
    for _ in range(3):
        hand.stroke(part_of(beside(shaft, 4), 0.15, 0.97), 0.8, "stump")
    ways = tangents(shaft)
    for side, half_mm in ((1, 4.4), (-1, 5.6)):
        for done in np.arange(0.17, 0.99, 0.0075):
            index, downy = int(done * len(shaft)), done < 0.33
            if abs(done - 0.62 - 0.1 * side) < 0.012:  # a split in the vane
                continue
            reach_mm = (
                half_mm * np.sqrt(1.02 - abs((done - 0.55) / 0.45) ** 3) * random.normal(1, 0.25 if downy else 0.04)
            )
            steps = np.linspace(0, 1, 6)[:, None]
            sweep = random.normal(0.7, 0.35) if downy else 1.1 * (1.1 - done**6)
            barb = shaft[index] + reach_mm * (
                ways[index, ::-1] * (-side, side) * steps + ways[index] * sweep * steps**1.5
            )
            blues = ("indigo", "blue", TEAL) if side > 0 else (TEAL, "blue", AZURE, AZURE)
            colour = blues[int(np.clip(random.normal(done - 0.2, 0.2) * 4, 0, len(blues) - 1))]
            hand.stroke(
                barb,
                0.8,
                pencil(str(random.choice(["white", "#a8a4a8"])), 0.25) if downy else pencil(colour, 0.6),
                taper=(0.05, 0.4),
            )
    flick(hand, curve("84.3,139.3 86,134 89,127"), 0.3, SOFT_LEAD)
    hand.stroke(shaft, 1.0, pencil("white", 0.6), taper=(0.02, 0.6))
    hand.stroke(beside(shaft, 0.45), 0.7, LEAD, taper=(0.02, 0.4))


def trials(hand: Hand) -> None:
    mixes = [[AMBER], ["orange", "sienna"], [AZURE], [TEAL], ["blue", "indigo"], ["blue", "yellow"], ["white"]]
    for index, colours in enumerate(mixes):
        for layer, colour in enumerate(colours):
            turns = np.arange(hand.random.integers(15, 20))
            x = 124 + 11 * index + 1.5 * layer + 0.38 * turns + 2.4 * (turns % 2)
            y = 180 + layer + 0.08 * turns - 6.5 * (turns % 2)
            path = np.column_stack([x, y]) + hand.random.normal(0, (0.15, 0.5), (len(turns), 2))
            hand.stroke(
                path,
                0.8 - 0.15 * layer,
                pencil(colour, 0.8),
                taper=(0.02, 0.6),
            )


def notes(hand: Hand) -> None:
    note(hand, "Alcedo atthis", 16, 25, 3.9, Held("felt-pen", "#3a2418", 0.4), 0.65)
    note(hand, "kingfisher, female", 17, 34.5, 2.4, LEAD, 0.8)
    note(hand, "low over the water", 24, 120, 1.9, LEAD, 0.75)
    note(hand, "minnow", 24, 158, 1.9, LEAD, 0.75)
    note(hand, "white willow", 240, 179, 1.9, LEAD, 0.75)
