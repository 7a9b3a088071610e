"""The kingfisher's head, where the contrast is strongest and the pencils sharpest."""

import numpy as np

from sketching.bird import (
    AMBER,
    AZURE,
    BACK_LINE,
    CHEEK,
    COLLAR,
    CROWN,
    CULMEN,
    EAR,
    EYE,
    EYE_MM,
    FRONT_LINE,
    GAPE,
    JAW,
    LIE,
    LORE,
    TEAL,
    THROAT,
    spot,
)
from sketching.colouring import FIRM, feel_for, flick, in_view, pencil, shade, tufts
from sketching.hand import Array, Hand, Held, resampled
from sketching.hatching import looked_up
from sketching.shapes import area, curve, glow, part_of, ring, soft

FRINGES = (
    ("122.5,72 133,71.5 141,68", "white"),
    ("125,75 129,73 134,74.5", "cream"),
    ("158,63 165,65.5 171,63", "white"),
    ("153.5,49.5 155,54 152.5,58", "#e06a18"),
    ("152,47.5 161,49.5 168,54", "indigo"),
    ("140,44 152,46.5", "indigo"),
    ("126,57 134,60.5 143,66", TEAL),
    ("160,32 168,40 172.5,50 175,60", "indigo"),
)
"""Where one patch of feathers lies over the next."""


def _face(hand: Hand) -> None:
    white = soft(np.maximum(THROAT, COLLAR), 0.9)
    turned = np.clip(glow(139, 68, 10, 7) + glow(168, 66, 10, 5) + glow(122, 56, 9, 2.5), 0, 1)
    shade(hand, white * (0.7 - 0.3 * turned), LIE, pencil("white", 1.0), 6, 0.7)
    tufts(hand, white * (0.12 + 0.6 * turned), LIE, pencil("#8a8fc0", 0.6), 6, 0.7)
    tufts(hand, white * 0.5 * glow(130, 72, 12, 5), LIE, pencil(AMBER, 0.6), 5, 0.9)
    rust = soft(np.maximum(LORE, EAR), 0.5) * (1 - EYE)
    shade(hand, rust * 0.85, LIE, pencil("orange", 0.9), 5, 0.6)
    tufts(hand, rust * (0.45 + 0.55 * glow(136, 50, 12, 6)), LIE, pencil("#a83c18", 0.45), 6, 0.7)
    tufts(hand, rust * glow(151, 50, 7, 5), LIE, pencil(AMBER, 0.45), 5, 1.0)
    blue = soft(np.maximum(CROWN, CHEEK), 0.4)
    light = glow(136, 31, 17, 7)
    dark = glow(123, 48, 12, 5) + glow(142, 43, 17, 4.5) + glow(171, 53, 9, 14) + 0.8 * glow(153, 70, 16, 7)
    dark = np.clip(dark, 0, 1)
    shade(hand, blue * (0.55 + 0.3 * light), LIE, pencil(AZURE, 1.1), 7, 0.9)
    shade(hand, blue * (0.65 - 0.45 * light), LIE, pencil(TEAL, 1.0), 7, 0.8)
    shade(hand, blue * 0.75 * dark, LIE, pencil("indigo", 0.9), 6, 0.7)
    tufts(hand, blue * (0.85 - 0.3 * light), LIE, pencil("blue", 0.5), 6, 1.3)
    barred = looked_up((soft(blue, 0.8) > 0.75) * (0.85 - dark))
    rows = np.vstack([resampled(ring(110, 50, radius_mm, -35, 55), 2.3) for radius_mm in np.arange(14, 64, 4.1)])
    rows += hand.random.normal(0, 0.55, rows.shape)
    for place in rows[barred(rows) > 0.1]:
        way = LIE(place)
        for step in (-0.8, 0, 0.8):  # a dark bar, with the feather's bright tip behind it
            root = place + step * way[::-1] * (-1, 1) + way * hand.random.normal(-abs(step) / 2, 0.2)
            flick(hand, root + np.outer([-0.1, -2.6], way), 1.05, pencil("indigo", 0.6))
        spot(hand, place + 0.6 * way, AZURE if place[1] > hand.random.normal(37, 3) else "#bdf0ff")
    tufts(hand, soft(white, 1) * (1.15 - 0.9 * turned), LIE, pencil("white", 0.45), 6, 1.2)
    for line, colour in FRINGES:
        for root in resampled(curve(line), 0.8):
            reach = (LIE(root) + hand.random.normal(0, 0.13, 2)) * hand.random.uniform(2, 5.5)
            flick(
                hand, np.array([root - 0.5 * reach, root + reach]), hand.random.uniform(0.7, 1.1), pencil(colour, 0.5)
            )


def _bill(hand: Hand) -> None:
    top, gape, jaw = (curve(line) for line in (CULMEN, GAPE, JAW))

    def lay(
        one: Array, other: Array, shares: tuple[float, float], span: tuple[float, float], pressure: float, tool: Held
    ) -> None:
        one, other = (path[np.linspace(0, len(path) - 1, 200).astype(int)] for path in (one, other))
        for share in np.arange(*shares, 0.085):
            start, end = span + hand.random.normal(0, 0.04, 2)
            hand.stroke(part_of(one + (other - one) * share, start, end), pressure, tool, taper=FIRM)

    lay(top, gape, (0.22, 0.38), (0.22, 0.7), 1.1, pencil("white", 0.6))
    lay(top, gape, (0.05, 0.6), (0.08, 0.95), 0.55, pencil("#56688c", 0.9))
    lay(top, gape, (0.05, 0.8), (0.04, 0.25), 0.7, pencil("indigo", 0.9))
    lay(top, gape, (0.0, 0.55), (0.6, 1), 0.6, pencil("indigo", 0.5))
    lay(top, gape, (0.5, 0.95), (0, 1), 0.75, pencil("indigo", 0.6))
    lay(top, gape, (0.55, 1.05), (0, 1), 0.7, pencil("black", 0.5))
    lay(gape, jaw, (0.1, 1), (0.04, 0.6), 0.75, pencil("orange", 0.8))
    lay(gape, jaw, (0.55, 1), (0, 0.7), 0.65, pencil("#a83c18", 0.6))
    lay(gape, jaw, (0.15, 1), (0.45, 1), 0.55, pencil("brown", 0.5))
    lay(gape, jaw, (0.4, 1), (0.68, 1), 0.6, pencil("black", 0.4))
    hand.stroke(top, 0.8, pencil("black", 0.4), taper=FIRM)
    hand.stroke(jaw, 0.7, pencil("brown", 0.45), taper=FIRM)
    hand.stroke(gape, 0.7, Held("felt-pen", None, 0.35), taper=FIRM)
    flick(hand, curve("114,45 111.5,45.5 108.5,46.6"), 0.8, Held("felt-pen", None, 0.5))


def _eye(hand: Hand) -> None:
    x, y = EYE_MM
    glint = area(ring(x - 1.1, y - 1.3, 1.15))
    hand.stroke(ring(x - 1.1, y - 1.3, 0.4, 0, 1100), 1.1, pencil("white", 0.9), taper=FIRM, waver_mm=0)
    hand.stroke(ring(x, y, 2.6, 230, 360), 1.0, pencil("sienna", 1.0))
    hand.stroke(ring(x, y, 2.2, 20, 100), 1.0, pencil("sky", 0.8))
    for radius_mm in np.arange(0.3, 4, 0.36):
        for piece in in_view(ring(x, y, radius_mm, 120, 490), glint):
            hand.stroke(piece, 0.7 if 2 < radius_mm < 2.9 else 1.0, pencil("black"), taper=(0.01, 0.01), waver_mm=0)
    for line in (
        "130,44.5 125,46 117,47.5",
        "130,46 125,47.4 118,48.8",
        "130,43 126,45 120,46",
        "129,47 125,48.8 120,49.8",
        "136,42 138,43.6 142,44.8",
    ):
        flick(hand, curve(line), 1.0, pencil("black", 0.9))
    hand.stroke(curve("128,45 130.3,41.2 134,40.4 138,43.5"), 0.8, Held("felt-pen", None, 0.6), taper=FIRM)
    hand.stroke(ring(x, y, 4.1, 220, 330), 1.0, pencil("cream", 0.45))


def colour(hand: Hand) -> None:
    for step in (_face, _bill, _eye):
        step(hand)
    feel_for(hand, part_of(curve(BACK_LINE), 0, 0.52), 0.6, pencil("indigo", 0.4), 14, 0.35)
    feel_for(hand, part_of(curve(FRONT_LINE), 0, 0.16), 0.6, pencil("#6a6480", 0.4), 7, 0.3)
