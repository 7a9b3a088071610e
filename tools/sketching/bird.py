"""A perched kingfisher: its outlines, its patches of colour, and how its feathers lie."""

import numpy as np

from sketching.colouring import FIRM, feel_for, pencil
from sketching.hand import Array, Hand, Held
from sketching.shapes import Flow, area, beside, curve, ring

AZURE, TEAL, AMBER = "#4ccbff", "#0c6496", "#ffb02e"

BACK_LINE = (
    "114,42 120,37 129,31.3 141,28.4 154,29.5 164,35 170.5,44 173.5,54 176,62 184,72 193,87 200,105 204,122 208,139"
)
FRONT_LINE = "117,55 121.5,63 122,74 121.5,88 126,107 137,124 153,136 171,143 187,149 201,156"
WING_TOP = "165,66 177,76 187.5,94 194.5,116 198.5,136 202,153"
WING_FOOT = "153,70 147.5,79 148,93 155,109 168,125 184,140 202,153"
CULMEN, GAPE, JAW = (
    "122,41.5 115,41.9 102,45 84,50.6 65,58.3",
    "126,50.3 108,50.9 88,54 65,58.3",
    "119,55.6 102,56.6 84,58 66,58.6",
)
EYE_MM = (133.0, 44.2)


def _between(one: str, other: str) -> Array:
    return area(np.vstack([curve(one), curve(other)[::-1]]))


BODY = _between(BACK_LINE, FRONT_LINE)
BILL = np.maximum(_between(CULMEN, GAPE), _between(GAPE, JAW))
EYE = area(ring(*EYE_MM, 3.8))
LORE = area("117.5,43.5 121,40 126,39.3 129.5,41| 127.5,43.6 122,44.8 117.5,43.5")
EAR = area("127,49.6 133,49 137.5,45.5 145,45.6 155,49.5| 156,54 153.5,59| 144,56.2 135,53 127,49.6")
COLLAR = area("154.5,49.5 162,51 169,56.5 172,64| 166,66.5 159,64 153,58.5| 155,54 154.5,49.5")
THROAT = area("116.5,55.6 129,58.5 139,64 144,69| 135,71.5 123,73| 121.5,63 116.5,55.6")
CHEEK = area("118,52 126,50.4 135,53 144,56.2 153,59 161,66| 160,73 152,72 141,64.5 130,58.7 118,55.6") * (1 - BILL)
CROWN = BODY * area("110,44| 126,50| 153,58| 172,65| 180,64| 180,20| 110,20") * (1 - BILL)
CROWN = CROWN * (1 - np.maximum.reduce([EYE, LORE, EAR, COLLAR]))
WING = _between(WING_TOP, WING_FOOT) * (1 - COLLAR)
BACK = BODY * area(np.vstack([curve(WING_TOP), [(220, 150), (200, 62), (173, 62)]])) * (1 - COLLAR)
TAIL = area("198,138| 208,137| 213,151 218,165| 214,168 208,167| 202,157 198,138")
BREAST = BODY * (1 - np.maximum.reduce([BILL, EYE, LORE, EAR, COLLAR, THROAT, CHEEK, CROWN, WING, BACK, TAIL]))
BREAST = BREAST * area("100,64| 160,64| 205,155| 100,160")
BIRD = np.maximum.reduce([BODY, BILL, WING, TAIL])
TOES = [
    curve(line)
    for line in (
        "145,142.5 141.5,144.2 139.6,147 139.6,149.4",
        "145.5,142.5 144,145.5 143.6,148.5 144.4,151.4",
        "146,142.5 147.4,145 147.8,148.6",
        "159,141 156,142.8 154.4,145.6 154.6,148",
        "159.5,141 158.6,144 158.6,147 159.6,149.6",
        "160,141 162,143.4 162.8,146.6",
    )
]
FEET = np.maximum.reduce([area(np.vstack([beside(toe, 1.0), beside(toe, -1.0)[::-1]])) for toe in TOES])

LIE = Flow(
    BACK_LINE,
    FRONT_LINE,
    "120,44 132,39 146,39 159,45 168,56",
    "122,52 136,52.5 150,56 162,63",
    "126,59 136,66 138,80 139,96 149,114 168,131",
    "158,70 163,88 175,112 196,143",
)


def under_drawing(hand: Hand) -> None:
    lead = Held("HB", None, 0.4)
    for path in (ring(145, 52, 26, -40, 330), curve("58,60 110,50 182,39"), curve("138,14 166,84 222,178")):
        feel_for(hand, path, 0.33, lead, 70, 0.9)
    for line in (BACK_LINE, FRONT_LINE, "124,72 119,96 140,131 180,149 205,128 195,86 170,60"):
        feel_for(hand, curve(line), 0.42, lead, 45, 1.5)
    for line in (CULMEN, JAW, WING_FOOT):
        feel_for(hand, curve(line), 0.4, lead, 40, 0.5)


def spot(hand: Hand, place: Array, colour: str) -> None:
    reach = LIE(place) * hand.random.uniform(0.4, 1.0)
    dab = [place - reach, place + reach, place + reach[::-1] * (-0.5, 0.5)]
    hand.stroke(dab, hand.random.uniform(0.8, 1.1), pencil(colour, 0.6), taper=FIRM, waver_mm=0)
