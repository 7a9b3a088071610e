"""The kingfisher's willow branch. Its greens are yellow over blue, and its last leaves are unfinished."""

import numpy as np

from sketching.bird import BIRD, FEET
from sketching.colouring import feel_for, in_view, pencil, shade, tufts
from sketching.hand import Array, Hand, Held
from sketching.shapes import Flow, X, area, beside, curve, glow, part_of, ring, soft

BOUGH = "62,177 84,167.5 104,162| 128,152.5 156,147.5 184,143 212,133| 229,118 241,98| 248,72 250,46 245,22"
SPINE = curve(BOUGH)
RADII_MM = np.interp(SPINE[:, 1], [22, 98, 130, 148, 177], [0.25, 1.2, 2.8, 5.0, 5.8])
RADII_MM *= 1 + 0.05 * np.sin(SPINE[:, 0] / 4.3) + 0.16 * np.exp(-(((SPINE[:, 0] - 104) / 4) ** 2))
WOOD = area(np.vstack([beside(SPINE, RADII_MM), beside(SPINE, -RADII_MM)[::-1]]))
TWIGS = ("226,121 236,121 246,127 254,139.5", "243,90 236,76 233,62")
# Each leaf's midrib, its half width, and how far its colouring has got. The nearest comes first.
LEAVES = [
    ("236,121 239,132 237,148 230,165", 3.7, 1),
    ("246,127 243,138 242,153 247,171", 3.3, 1),
    ("253,138 259,146 263,157 263,169", 2.7, 0.7),
    ("241,123 252,121 263,126 271,137", 3.0, 1),
    ("240,100 251,95 262,98 271,109", 3.6, 1),
    ("236,76 227,73 218,77 211,87", 3.0, 1),
    ("247,76 254,67 263,64 272,67", 2.9, 0.85),
    ("233,62 228,52 220,46 211,45", 2.8, 0.7),
    ("234,68 238,58 238,47 235,37", 2.5, 0.55),
    ("250,56 256,47 260,37 268,30", 2.8, 0.35),
    ("249,41 242,31 233,26 222,26", 2.8, 0),
    ("247.5,30 252,23 254,13", 1.8, 0),
    ("245,22 240,15 233,12", 1.5, 0),
]


def _leaf(hand: Hand, rib: Array, half_mm: float, finish: float, hidden: Array) -> Array:
    """Returns what is hidden after it."""
    done = np.clip(np.linspace(-0.1, 1, len(rib)), 0, 1)
    widths_mm = half_mm * np.sin(np.pi * done**0.8) ** 1.15 * (1 + 0.05 * np.sin(done * 17 + rib[0, 0]))
    lit, green = -1 if rib[-1, 0] > rib[0, 0] else 1, pencil("#24483c", 0.45)

    def line(path: Array, pressure: float, tool: Held) -> None:
        for piece in in_view(path, hidden):
            hand.stroke(piece, pressure * hand.random.uniform(0.85, 1.15), tool, taper=(0.15, 0.25))

    def lay(start: float, end: float, pressure: float, tool: Held, gap_mm: float) -> None:
        for across in np.arange(start, end, gap_mm / half_mm):
            span = hand.random.normal((0.1, 0.15 + 0.82 * finish), 0.06)
            line(part_of(beside(rib, lit * across * widths_mm), *span), pressure, tool)

    for side in (1, 0, -1):
        line(beside(rib, side * widths_mm * 1.1 + hand.random.normal(0, 0.25)), 0.42, Held("HB", None, 0.4))
    if finish:
        line(part_of(rib, 0.1, 0.85), 1.0, pencil("cream", 0.5))
        lay(-0.95, -0.1, hand.random.uniform(0.35, 0.55), pencil("#2a5c9c", 1.0), 0.55)
        lay(0.15, 1, hand.random.uniform(0.22, 0.38), pencil("#2a5c9c", 1.0), 0.6)
        lay(-0.9, 1, hand.random.uniform(0.33, 0.45), pencil("#e8c830", 1.2), 0.7)
        middle = hand.random.uniform(0.4, 0.55)
        for across in (0.35, 0.55, 0.75):
            line(
                part_of(beside(rib, lit * across * widths_mm), middle - 0.17, middle + 0.15 * finish),
                0.5,
                pencil("white"),
            )
            line(part_of(beside(rib, -lit * (across - 0.2) * widths_mm), 0.1, middle * finish), 0.6, green)
        line(part_of(beside(rib, -lit * widths_mm), 0, finish), 0.75, green)
        line(part_of(rib, 0, 0.2), 0.8, pencil("sienna", 0.6))
    for start in np.arange(0.15, 0.75, 0.085) + hand.random.normal(0, 0.012, 8):
        for side in (1, -1):
            vein = part_of(
                beside(rib, side * widths_mm * np.clip((done - start) / 0.1, 0, 1) ** 0.8), start + 0.06, start + 0.17
            )
            if finish > start or side != lit:
                line(vein, 0.42, green if finish > start else Held("HB", None, 0.35))
    return np.maximum(hidden, area(np.vstack([beside(rib, widths_mm), beside(rib, -widths_mm)[::-1]])))


def _bough(hand: Hand, hidden: Array) -> None:
    random, grain = hand.random, Flow(BOUGH)
    bark = WOOD * (1 - hidden) * np.clip((X - 62) / 45, 0, 1)
    under = np.clip(1.15 - np.roll(soft(WOOD, 2), -10, axis=0), 0, 1)
    cast = glow(168, 145, 24, 12) + glow(210, 134, 9, 9)
    tufts(hand, bark * (1.1 - 1.5 * under - cast) * (X < 230), grain, pencil("cream"), 9, 0.9)
    shade(hand, bark * (0.2 + 0.4 * under + 0.3 * cast), grain, pencil("#6e4c30", 1.1), 8, 0.8)
    tufts(hand, bark * 0.6 * (1 - under), grain, pencil("olive"), 7, 1.8)
    shade(hand, bark * (0.5 * under**2 + 0.5 * cast), grain, pencil("#2c2440", 0.9), 7, 0.7)
    tufts(hand, bark * (0.35 + 0.4 * under), grain, pencil("brown", 0.4), 5, 1.6, 5, 65)
    tufts(hand, bark * (0.35 + 0.55 * under), grain, pencil("brown", 0.45), 12, 1.3, 2)
    for across, colour in ((-0.5, "ochre"), (0, "sienna"), (0.55, "brown")):
        for piece in in_view(part_of(beside(SPINE, across * RADII_MM), 0.58, 0.92), hidden):
            feel_for(hand, piece, 0.8, pencil(colour, 0.9), 30, 0.15)
    for side, pressure in ((1, 0.85), (-1, 0.55)):
        for piece in in_view(beside(SPINE, side * RADII_MM), hidden):
            feel_for(hand, piece, pressure, Held("2B", None, 0.45), 22, 0.4)
    for radius_mm in (0.7, 1.6, 2.8):
        hand.stroke(
            (ring(0, 0, radius_mm, 60, 390) @ [[1.4, -0.4], [0.2, 0.8]]) + (105, 161), 0.85, pencil("brown", 0.5)
        )
    for x, y in ((119, 153), (122.5, 152.5), (116, 156), (92, 162), (131, 149.5), (95, 162.5)):
        for _ in range(5):
            lichen = ring(random.normal(x, 0.9), random.normal(y, 0.9), random.uniform(0.3, 0.7))
            hand.stroke(lichen, 0.95, pencil(str(random.choice(["#dfe8c8", "#c9d27a"])), 0.6))


def draw(hand: Hand) -> Array:
    """Returns the area that it and the bird cover."""
    hidden = np.maximum(BIRD, FEET)
    for twig in TWIGS:
        for colour, offset_mm in (("ochre", -0.3), ("sienna", 0), ("brown", 0.4)):
            hand.stroke(beside(curve(twig), offset_mm), 0.85, pencil(colour), taper=(0.03, 0.15))
    for rib, half_mm, finish in LEAVES:
        hidden = _leaf(hand, curve(rib), half_mm, finish, hidden)
    _bough(hand, hidden)
    return np.maximum(hidden, WOOD)
