"""SVG's lengths and transforms, as numbers and matrices."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Matrix, Viewbox

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats
from plumbago.formats.markup import with_decimal_point
from plumbago.units import MM_PER_INCH

PX_PER_MM = 96 / MM_PER_INCH
_PX_PER = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "em": 16, "rem": 16, "ex": 8}
_PX_PER |= {"mm": PX_PER_MM, "cm": 10 * PX_PER_MM, "q": PX_PER_MM / 4}
_NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d++)?"
_LENGTH = re.compile(rf"\s*+({_NUMBER})\s*+(%|[a-zA-Z]*+)\s*+")
_MEASURE = re.compile(rf"{_NUMBER}(mm|cm|in|pt|pc)?")
_TRANSLATION = re.compile(r"translate([xy]?)\s*+\(([^()]*+)\)")
_ALIGNMENTS = {f"x{x}y{y}".lower(): f"x{x}Y{y}" for x in ("Min", "Mid", "Max") for y in ("Min", "Mid", "Max")}
_TRANSFORM = re.compile(r"none|((matrix|rotate|(translate|scale|skew)[xy]?)\s*\([^()]++\)[\s,]*+)*+", re.IGNORECASE)

Size = tuple[float, float]
"""Of the viewport, which percentages are shares of."""


def length_of(text: str | None, whole: float, default: float = 0.0) -> float:
    """In user units."""
    if text is None or text.strip().lower() in ("", "auto"):
        return default
    if match := _LENGTH.fullmatch(with_decimal_point(text) if "," in text else text):
        unit = match[2].lower()
        scale = whole / 100 if unit in ("%", "vw", "vh") else _PX_PER.get(unit, math.nan)
        if math.isfinite(length := float(match[1]) * scale):
            return length
    raise PlumbagoError(f"{text[:40]!r} is not a length")


def pair_in(element: Element, across: str, down: str, size: Size) -> Size:
    return length_of(element.get(across), size[0]), length_of(element.get(down), size[1])


def diagonal_of(size: Size) -> float:
    return math.hypot(*size) / math.sqrt(2)


def shift(x: float, y: float) -> Floats:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def _without_shares(translation: re.Match[str], size: Size) -> str:
    if "%" not in translation[2]:
        return translation[0]
    lengths = map(length_of, translation[2].replace(",", " ").split(), size[translation[1] == "y" :])
    return f"translate{translation[1]}({' '.join(map(str, lengths))})"


def matrix_of(transform: str, size: Size = (0, 0)) -> Floats:
    try:
        with_px = _TRANSLATION.sub(lambda match: _without_shares(match, size), transform.lower())
        with_px = _MEASURE.sub(lambda match: f" {length_of(match[0], 0)}" if match[1] else match[0], with_px)
        if not _TRANSFORM.fullmatch(with_px):
            raise ValueError
        m = Matrix(with_px)
        return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], np.float64)
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError):
        raise PlumbagoError(f"{transform[:60]!r} is not a transform") from None


def view_box_of(element: Element) -> list[float] | None:
    if not (text := element.get("viewBox", "").strip()):
        return None
    if len(box := re.findall(_NUMBER, text)) > 4 and len(text.split()) == 4:
        box = re.findall(_NUMBER, " ".join(with_decimal_point(word.rstrip(",")) for word in text.split()))
    box = [float(number) for number in box]
    if len(box) != 4 or min(box[2:]) <= 0 or not np.isfinite(box).all():
        raise PlumbagoError(f"its viewBox {text[:60]!r} is not x, y and a width and height above 0")
    return box


def viewport(element: Element, size: Size) -> tuple[Floats, Size]:
    """What its viewBox does to fit this size, and the size as seen from inside."""
    if not (box := view_box_of(element)):
        return np.eye(3), size
    words = element.get("preserveAspectRatio", "").lower().replace("defer", "").split()
    aspect = " ".join(_ALIGNMENTS.get(word, word) for word in words) or None
    return matrix_of(Viewbox.viewbox_transform(0, 0, *size, *box, aspect)), (box[2], box[3])


def origin_of(text: str, size: Size) -> Size:
    """Of a transform-origin."""
    words = [*text.split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    named = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = map(length_of, (named.get(word, word) for word in words), size)
    return x, y
