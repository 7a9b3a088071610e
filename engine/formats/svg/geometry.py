"""SVG's lengths, transforms and shapes, as numbers, matrices and outlines."""

import math
import re
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Arc, Close, CubicBezier, Matrix, Move, Path, QuadraticBezier, Viewbox
from svgelements.svgelements import SVGLexicalParser

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import MAX_SAMPLES, Floats
from plumbago.formats.hand import ranks_within
from plumbago.formats.markup import tag_of
from plumbago.formats.stroke import HIGHEST, X_MM
from plumbago.units import MM_PER_INCH

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
PX_PER_MM, MAX_PIECES = 96 / MM_PER_INCH, 256
_PX_PER = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "em": 16, "rem": 16, "ex": 8}
_PX_PER |= {"mm": PX_PER_MM, "cm": 10 * PX_PER_MM, "q": PX_PER_MM / 4}
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*([a-zA-Z]*|%)\s*")
_TRANSFORM = re.compile(r"none|((matrix|rotate|(translate|scale|skew)[xy]?)\s*\([^()]++\)[\s,]*+)*+", re.IGNORECASE)

Size = tuple[float, float]
"""Of the viewport, which percentages are shares of."""


def length_of(text: str | None, whole: float, default: float = 0.0) -> float:
    """In user units."""
    if text is None or text.strip() in ("", "auto"):
        return default
    if match := _LENGTH.fullmatch(text):
        unit = match[2].lower()
        scale = whole / 100 if unit in ("%", "vw", "vh") else _PX_PER.get(unit, math.nan)
        if math.isfinite(length := float(match[1]) * scale):
            return length
    raise PlumbagoError(f"{text[:40]!r} is not a length")


def diagonal_of(size: Size) -> float:
    return math.hypot(*size) / math.sqrt(2)


def shift(x: float, y: float) -> Floats:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def matrix_of(transform: str) -> Floats:
    try:
        with_px = re.sub(rf"{_NUMBER}(mm|cm|in|pt|pc)\b", lambda match: str(length_of(match[0], 0)), transform)
        if not _TRANSFORM.fullmatch(with_px):
            raise ValueError
        m = Matrix(with_px)
        return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], np.float64)
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError):
        raise PlumbagoError(f"{transform[:60]!r} is not a transform") from None


def view_box_of(element: Element) -> list[float] | None:
    if not (text := element.get("viewBox", "").strip()):
        return None
    box = [float(number) for number in re.findall(_NUMBER, text)]
    if len(box) != 4 or min(box[2:]) <= 0 or not np.isfinite(box).all():
        raise PlumbagoError(f"its viewBox {text[:60]!r} is not x, y and a width and height above 0")
    return box


def viewport(element: Element, size: Size) -> tuple[Floats, Size]:
    """What its viewBox does to fit this size, and the size as seen from inside."""
    if not (box := view_box_of(element)):
        return np.eye(3), size
    aspect = " ".join(element.get("preserveAspectRatio", "").replace("defer", "").split()) or None
    return matrix_of(Viewbox.viewbox_transform(0, 0, *size, *box, aspect)), (box[2], box[3])


def _radii(element: Element, size: Size) -> Size:
    """One that is missing is like the other."""
    rx = length_of(element.get("rx"), size[0], length_of(element.get("ry"), size[1]))
    return rx, length_of(element.get("ry"), size[1], rx)


def path_data(element: Element, size: Size) -> str:
    """Of one of SHAPES."""

    def pair(across: str, down: str) -> Size:
        return length_of(element.get(across), size[0]), length_of(element.get(down), size[1])

    tag = tag_of(element)
    if tag == "path":
        return element.get("d", "").strip().removeprefix("none")
    if tag in ("polyline", "polygon"):
        points = element.get("points", "").strip()
        return points and f"M{points}{'z' * (tag == 'polygon')}"
    if tag == "line":
        return "M{} {} {} {}".format(*pair("x1", "y1"), *pair("x2", "y2"))
    if tag == "rect":
        (x, y), (width, height), (rx, ry) = pair("x", "y"), pair("width", "height"), _radii(element, size)
        if min(width, height) <= 0:
            return ""
        if min(rx, ry) <= 0:
            return f"M{x} {y}h{width}v{height}H{x}z"
        rx, ry = min(rx, width / 2), min(ry, height / 2)
        arc, wide, tall = f"a{rx} {ry} 0 0 1", width - 2 * rx, height - 2 * ry
        top_and_right = f"h{wide}{arc} {rx} {ry}v{tall}{arc} {-rx} {ry}"
        return f"M{x + rx} {y}{top_and_right}h{-wide}{arc} {-rx} {-ry}v{-tall}{arc} {rx} {-ry}z"
    x, y = pair("cx", "cy")
    rx, ry = _radii(element, size) if tag == "ellipse" else (length_of(element.get("r"), diagonal_of(size)),) * 2
    half = f"A{rx} {ry} 0 0 1"
    return f"M{x + rx} {y}{half} {x - rx} {y}{half} {x + rx} {y}z" if min(rx, ry) > 0 else ""


class Curves(NamedTuple):
    cubics: Floats  # (n, 4 control points, 2); a subpath opens with one that stays at its start
    starts: list[int]  # of the subpaths
    is_whole: bool


def _cubics(segment: Any) -> list[tuple[complex, ...]]:
    start, end = complex(segment.start.x, segment.start.y), complex(segment.end.x, segment.end.y)
    if isinstance(segment, CubicBezier):
        return [(start, complex(*segment.control1), complex(*segment.control2), end)]
    if isinstance(segment, QuadraticBezier):
        pull = 2 * complex(*segment.control)
        return [(start, (start + pull) / 3, (end + pull) / 3, end)]
    if isinstance(segment, Arc) and segment.sweep:
        return [cubic for part in segment.as_cubic_curves() for cubic in _cubics(part)]
    return [(start, (2 * start + end) / 3, (start + 2 * end) / 3, end)]


class _Path(Path):  # type: ignore[misc]
    def arc(self, rx: float, ry: float, *rest: Any, **options: Any) -> Any:
        return super().arc(abs(rx), abs(ry), *rest, **options)


def curves_of(data: str) -> Curves:
    """As in a browser, a path is good up to its first mistake."""
    path, parser = _Path(), SVGLexicalParser()
    cubics: list[tuple[complex, ...]] = []
    starts, is_open, faults = [], False, (ValueError, TypeError, AttributeError, ArithmeticError)
    try:
        parser.parse(path, data)
        is_whole = parser.pos >= len(data)
    except faults:
        is_whole = False
    try:
        for segment in path:
            if not isinstance(segment, Move):
                pieces = _cubics(segment)
                if not is_open:
                    starts.append(len(cubics))
                    cubics.append((pieces[0][0],) * 4)
                cubics += pieces
            is_open = not isinstance(segment, Move | Close)
    except faults:
        is_whole = False
    return Curves(np.array(cubics, np.complex128).view(np.float64).reshape(-1, 4, 2), starts, is_whole)


def outlines_of(curves: Curves, matrix: Floats, tolerance_mm: float) -> list[Floats]:
    """The points of each subpath, where the matrix leads to millimetres."""
    if not curves.starts:
        return []
    cubics = curves.cubics @ matrix[:2, :2].T + matrix[:2, 2]
    if not (np.abs(cubics) < HIGHEST[X_MM] / 2).all():
        raise PlumbagoError(f"reaches more than {HIGHEST[X_MM] / 2000:g} m from the page")
    bends = np.linalg.norm(np.diff(cubics, 2, axis=1), axis=2).max(axis=1)
    pieces = np.ceil(np.sqrt(0.75 * bends / tolerance_mm)).clip(1, MAX_PIECES).astype(np.intp)
    if pieces.sum() > MAX_SAMPLES:
        raise PlumbagoError(f"drawing it would take more than the limit of {MAX_SAMPLES:,} points")
    cubic, piece = ranks_within(pieces)
    t = (piece + 1) / pieces[cubic]
    weights = np.column_stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    points = np.einsum("nk,nkd->nd", weights, cubics[cubic])
    return np.split(points, (np.cumsum(pieces) - pieces)[curves.starts[1:]])


def origin_of(text: str, size: Size) -> Size:
    """Of a transform-origin."""
    words = [*text.split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    named = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = map(length_of, (named.get(word, word) for word in words), size)
    return x, y
