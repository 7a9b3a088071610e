"""The kingfisher's body, built up from light colours to dark."""

import numpy as np

from sketching.bird import (
    AMBER,
    AZURE,
    BACK,
    BREAST,
    CHEEK,
    FRONT_LINE,
    LIE,
    TAIL,
    TEAL,
    TOES,
    WING,
    WING_FOOT,
    WING_TOP,
    spot,
)
from sketching.colouring import feel_for, flick, in_view, pencil, scattered, shade, slant, tufts
from sketching.hand import Array, Hand, Held, heading, resampled
from sketching.shapes import area, beside, curve, glow, part_of, points_of, soft, through

# Rows of stiff feathers, uppermost first: their shafts, their half width, and colours from the lit edge inward.
QUILLS = [
    ("185,106 190,118 193.5,127;181,106 188,122 194,134;176,105 184,123 193,138.5", 3.0, (AZURE, "blue", TEAL)),
    ("171,105 180,123 190,138;166,104 175,121 185.5,135;161,103 170,119 180,130.5", 2.6, ("sky", TEAL, "blue")),
    ("190,128 196,140 201,149;180,127 191,141 204,155;158,106 175,129 200,152", 2.2, ("sky", "indigo", "indigo")),
    ("153,102 169,126 193,147;150,98 158,113 171,128", 1.9, ("#5f8fb8", "indigo", "black")),
    ("204.5,136 209.5,150 214.5,164;202,138 206.5,152 212,165.5", 2.6, ("sky", "blue", "indigo")),
    ("200,142 204,154 209.3,165.5;199,148 202,156 206.6,164", 2.2, ("blue", "indigo", "indigo")),
]
PARTINGS = (
    "128,84 132,88 138,87",
    "127,102 133,105 139,102",
    "139,112 145,116 150,113",
    "138,97 142,98 145,95",
    "150,124 156,127 161,125",
)
"""Where the breast's feathers part, and one clump shades the next."""


def _breast(hand: Hand) -> None:
    breast = soft(BREAST, 0.8)
    light = glow(127, 88, 11, 20)
    under_wing = 2.2 * soft(np.maximum(WING, CHEEK), 5)
    dark = np.clip(under_wing + 0.85 * glow(155, 130, 22, 16) + 0.5 * glow(138, 73, 12, 5), 0, 1)
    shade(hand, breast * light * 0.8, LIE, pencil("cream", 1.3), 11, 1.1)
    shade(hand, breast * 0.58, LIE, pencil(AMBER, 1.3), 11, 1.0)
    shade(hand, breast * (0.45 + 0.25 * dark - 0.27 * light), LIE, pencil("#ee6c14", 1.2), 11, 0.9)
    shade(hand, breast * 0.6 * dark, LIE, pencil("#a83c18", 1.1), 9, 0.9)
    tufts(hand, breast * (0.9 - 0.3 * light), LIE, pencil("orange", 0.6), 10, 1.6, 4)
    tufts(hand, breast * (0.6 + 0.3 * dark - 0.35 * light), LIE, pencil("#c2421a", 0.45), 8, 1.4, 5, -8)
    tufts(hand, breast * 0.6 * dark**2, LIE, pencil("violet", 0.5), 8, 1.4, 5, -25)
    tufts(hand, breast * 0.8 * dark**4, LIE, pencil("brown", 0.5), 7, 1.1, 3, 8)
    shade(hand, breast * 0.58 * dark**3, slant(-80), pencil("#5a2440", 0.9), 8, 0.9)
    for line in PARTINGS:
        for root in resampled(curve(line), 1.15):
            reach = (LIE(root) + hand.random.normal(0, 0.1, 2)) * hand.random.uniform(3, 7)
            flick(hand, np.array([root - 0.3 * reach, root + reach]), 0.7, pencil("#b04418", 0.45))
            flick(hand, np.array([root - reach, root + 0.1 * reach]) - (0.5, 1), 0.85, pencil("#ffd58a", 0.45))
    tufts(hand, soft(BREAST, 1.6) * (0.4 + 0.7 * light - 0.6 * dark), LIE, pencil("cream", 0.45), 7, 3.0, 4, 10)


def _back(hand: Hand) -> None:
    back = soft(BACK, 0.8)
    for offset_mm in np.arange(-2, 2.5, 0.8):  # no bare paper is left between back and wing
        feel_for(hand, part_of(beside(curve(WING_TOP), offset_mm), 0, 0.8), 0.7, pencil("blue", 1.1), 25, 0.4)
    light = glow(196, 104, 24, 23)
    shade(hand, back * 0.8 * light, LIE, pencil("white", 1.2), 7, 0.9)
    shade(hand, back * 0.8, LIE, pencil("#38c4ff", 1.2), 6, 0.8)
    shade(hand, back * (0.7 * glow(172, 64, 13, 15) + 0.6 * glow(204, 140, 10, 9)), LIE, pencil(TEAL), 6, 0.7)
    tufts(hand, back * (0.9 - 0.5 * light + soft(WING, 2)), LIE, pencil("blue", 0.5), 8, 0.8)
    tufts(hand, soft(BACK, 1.3) * light * 1.2, LIE, pencil("#d8f6ff", 0.45), 8, 1.6)


def _quill(hand: Hand, spine: Array, half_mm: float, hidden: Array, colours: tuple[str, ...]) -> Array:
    """One stiff feather, where those that lie over it leave it in view. Returns what is hidden after it."""
    widths_mm = half_mm * np.sqrt(1.001 - np.linspace(0, 1, len(spine)) ** 6)

    def line(across: float, pressure: float, tool: Held) -> None:
        for piece in in_view(beside(spine, across * widths_mm), hidden):
            hand.stroke(piece, pressure * hand.random.uniform(0.7, 1.15), tool, taper=(0.04, 0.15), waver_mm=0.12)

    line(0.7, 1.0, pencil(colours[0], 0.8))
    for across in np.arange(0.5, -1, -0.6 / half_mm):
        line(across, 0.8, pencil(colours[1 if across > -0.25 else 2], 0.8))
    line(1, 0.9, pencil("indigo", 0.45))
    line(-1, 0.7, pencil("indigo", 0.45))
    return np.maximum(hidden, area(np.vstack([beside(spine, widths_mm), beside(spine, -widths_mm)[::-1]])))


def _wing(hand: Hand) -> None:
    coverts = WING * area("140,60| 140,92| 152,99 163,101 173,97| 182,103 193,114| 193,60")
    hidden = coverts
    shade(hand, WING * 0.3, LIE, pencil("blue", 1.3), 12, 1.0)
    for root in resampled(curve("181,96 174,91 167,93 158,94 150,90"), 4.4):
        way = LIE(root + np.array([3, 8])) * hand.random.uniform(15, 19.5)
        spine = through(root + np.array([(0, 0), way / 2 + (-0.6, 0), way]))
        hidden = _quill(hand, spine, hand.random.uniform(2.4, 3), hidden, ("#9fe4f5", TEAL, "turquoise"))
    for lines, half_mm, colours in QUILLS:
        for line in lines.split(";"):
            hidden = _quill(hand, curve(line), half_mm, np.maximum(hidden, BACK * (1 - TAIL)), colours)
    tufts(hand, WING * (1 - hidden) * 0.8, LIE, pencil("indigo"), 8, 0.6)
    coverts, light = soft(coverts, 1.5) * soft(WING, 0.4), glow(163, 82, 10, 10)
    spots = scattered(hand, (coverts > 0.8) * (glow(156, 90, 18, 19) > 0.35), 4.4)
    for place in spots:  # pressed in first, their wax keeps the darker colours off
        spot(hand, place, "white")
    shade(hand, coverts * light * 0.6, LIE, pencil("#9fe4f5", 1.2), 9, 0.9)
    shade(hand, coverts * (0.65 - 0.3 * light), LIE, pencil("#129cb4", 1.2), 9, 0.9)
    tufts(hand, coverts * (0.95 - 0.6 * light), LIE, pencil(TEAL), 9, 0.7, 4)
    tufts(hand, coverts * light * 0.7, LIE, pencil("#7fe0d0", 0.5), 7, 1.6)
    dark = glow(148, 90, 5, 18) + glow(185, 99, 7, 20) + glow(164, 68, 15, 6) + 0.5 * glow(190, 140, 14, 10)
    shade(hand, WING * 0.6 * np.minimum(dark, 1), LIE, pencil("indigo", 0.9), 9, 0.9)
    tufts(hand, coverts * (0.4 + 0.5 * dark), LIE, pencil("indigo", 0.45), 7, 1.6, 4)
    for place in spots:
        for side in (-1, 1):
            edge = np.array([(-2.6, 1.7 * side), (0, 1.4 * side), (1.7, 0.2 * side)])
            x, y = LIE(place)
            flick(hand, through(place + edge @ [[x, y], [-y, x]])[::-1], 0.85 - 0.15 * side, pencil("indigo", 0.45))
        spot(hand, place, "#bdf0ff")


def _scapulars(hand: Hand) -> None:
    """Long loose plumes lie over the wing's root, each with a lit tip and a shadow beneath."""
    for tip in points_of("172,80 177,86 173,91 182,94 178,101 185,105 189,115"):
        way = LIE(tip)
        for across in np.arange(-2.4, 2.5, 0.8):
            end = tip + way[::-1] * (-across, across) - way * (0.45 * across**2 + hand.random.normal(0, 0.5))
            flick(hand, end + np.outer([-1, hand.random.uniform(3, 6)], way), 0.95, pencil("indigo", 0.6))
            flick(hand, end - np.outer([0.5, hand.random.uniform(5, 8)], way), 0.9, pencil("#7fdcec", 0.45))


def _feet(hand: Hand) -> None:
    for toe in (curve("149,134 147.2,138.5 145.4,143"), curve("162,139 159.5,141.5"), *TOES):
        for colour, offset_mm, width_mm in (("#ff8a5a", 0.5, 1.1), ("#e03c20", -0.1, 1.4), ("#7a1a20", -0.7, 0.8)):
            hand.stroke(beside(toe, offset_mm), 0.9, pencil(colour, width_mm), taper=(0.03, 0.1))
        hand.stroke(beside(toe, -1.1), 1.0, pencil("brown", 0.45))
    for toe in TOES:
        for index in range(8, len(toe) - 3, 8):
            flick(hand, np.array([beside(toe, side)[index] for side in (-1, 0.8)]), 0.8, pencil("brown", 0.35))
        flick(hand, toe[-1] + np.array([(0, -0.3), (0.3, 1), (1, 1.8)]), 0.7, Held("felt-pen", None, 0.4))
    for root in resampled(curve("140,127 146,133.5 151,135 160,138.5 170,142"), 0.55):  # feathers hang over the legs
        reach = heading(hand.random.normal(-56, 10)) * hand.random.uniform(2, 4)
        flick(
            hand,
            np.array([root - reach, root + reach]),
            0.9,
            pencil(str(hand.random.choice(["sienna", "orange"])), 0.6),
        )


def colour(hand: Hand) -> None:
    for step in (_breast, _back, _wing, _scapulars, _feet):
        step(hand)
    for root in resampled(part_of(curve(FRONT_LINE), 0.14, 0.62), 1.3):  # wisps break the outline
        reach = (LIE(root) + hand.random.normal((-0.15, 0.1), 0.12)) * hand.random.uniform(2, 5)
        flick(hand, np.array([root - reach, root + reach]), 0.8, pencil("#e8801c", 0.45))
    feel_for(hand, part_of(curve(FRONT_LINE), 0.42, 0.92), 0.65, pencil("brown", 0.45), 12, 0.5)
    feel_for(hand, part_of(curve(WING_FOOT), 0.05, 0.6), 0.8, pencil("indigo", 0.55), 14, 0.3)
