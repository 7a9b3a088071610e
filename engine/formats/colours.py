"""The colours of tools and strokes, which are kept as "#rrggbb" in sRGB."""

import re
from numbers import Integral

import numpy as np

from plumbago.errors import PlumbagoError, unknown_name

PALETTE = {
    "white": "#fdfdfa",
    "cream": "#f7e3ae",
    "yellow": "#fcd81c",
    "orange": "#f5821c",
    "red": "#d6242a",
    "crimson": "#9c1738",
    "pink": "#f478a8",
    "violet": "#6a3796",
    "indigo": "#232f66",
    "blue": "#1c68c4",
    "sky": "#62b4e8",
    "turquoise": "#14a0a4",
    "green": "#1f8a45",
    "lime": "#9ccb3b",
    "olive": "#68702c",
    "ochre": "#cf9a36",
    "sienna": "#a04c28",
    "brown": "#5a3824",
    "grey": "#85878c",
    "black": "#141416",
}
GREY_CHROMA, PALEST_GRAPHITE = 0.1, 0.8


def checked_colour(colour: object) -> str:
    """From a name in the palette, "#rgb", "#rrggbb", or three whole numbers from 0 to 255."""
    if isinstance(colour, str):
        text = colour.strip().lower().replace("gray", "grey")
        if re.fullmatch(r"#([0-9a-f]{3}){1,2}", text):
            return text if len(text) == 7 else "#" + "".join(digit * 2 for digit in text[1:])
        if text in PALETTE:
            return PALETTE[text]
        if not text.startswith("#"):
            raise unknown_name("colour", colour, [*PALETTE, "#rrggbb"])
    elif (
        (isinstance(colour, tuple | list) or (isinstance(colour, np.ndarray) and colour.ndim == 1))
        and len(colour) == 3
        and all(isinstance(part, Integral) and 0 <= int(part) <= 255 for part in colour)
    ):
        return "#" + bytes(map(int, colour)).hex()
    raise PlumbagoError(f"a colour is a name, '#rrggbb' or three whole numbers from 0 to 255, not {colour!r}")


def channels_of(colour: str) -> tuple[float, float, float]:
    """Of a checked colour, from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255


def is_light(colour: str) -> bool:
    """By its luma: black writing can be read through it."""
    red, green, blue = channels_of(colour)
    return 0.3 * red + 0.59 * green + 0.11 * blue >= 0.5


def is_grey(colour: str, lightest: float = 1.0) -> bool:
    channels = channels_of(colour)
    return max(channels) - min(channels) <= GREY_CHROMA and max(channels) <= lightest
