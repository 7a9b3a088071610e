"""A naturalist's page: a kingfisher on a willow branch, in coloured pencil on toned paper."""

import numpy as np

from sketching import bird, bird_body, bird_head, margins, willow
from sketching.colouring import pencil, shade, slant, tufts
from sketching.hand import Array, Hand
from sketching.shapes import glow, soft


def _sky(hand: Hand, covered: Array) -> None:
    """A haze of white behind the dark head and the orange breast. The white throat is left against bare paper."""
    clear = soft(covered, 0.4) < 0.15
    light = glow(127, 116, 18, 25) + glow(170, 49, 26, 24) + 0.8 * glow(120, 36, 27, 13) + 0.7 * glow(196, 88, 17, 28)
    tone = clear * np.minimum(light, 1) * 0.27
    shade(hand, tone, slant(52), pencil("white", 1.8), 20, 1.3, faintest=0.045)
    edge = np.minimum(3 * soft(bird.BIRD, 5), 1)
    shade(hand, tone * edge * 1.2, slant(58), pencil("white", 1.2), 9, 1.0, faintest=0.08)
    tufts(hand, tone * 1.4, slant(60), pencil("white", 0.5), 20, 2.6, 7)


def compose() -> Hand:
    hand = Hand(11)
    bird.under_drawing(hand)
    hand.slack = 2.5
    _sky(hand, willow.draw(hand))
    bird_body.colour(hand)
    bird_head.colour(hand)
    hand.slack = 1
    for study in (margins.flight, margins.minnow, margins.feather, margins.trials, margins.notes):
        study(hand)
    return hand
