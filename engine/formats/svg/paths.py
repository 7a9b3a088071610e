"""SVG's shapes as cubic curves, and those as outlines."""

import math
from array import array
from functools import cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Arc
from svgelements.svgelements import SVGLexicalParser

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import MAX_SAMPLES, Floats
from plumbago.formats.hand import ranks_within
from plumbago.formats.markup import tag_of
from plumbago.formats.stroke import HIGHEST, X_MM
from plumbago.formats.svg.geometry import Size, diagonal_of, length_of, pair_in

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
MAX_PIECES = 256


class TooMuchError(Exception):
    """A limit of the whole file. A PlumbagoError would cost only the element at fault."""


class Curves(NamedTuple):
    cubics: Floats  # (n, 4 control points, 2); a subpath opens with one that stays at its start
    starts: list[int]  # of the subpaths
    is_whole: bool


def check_points(count: float) -> None:
    if count > MAX_SAMPLES:
        raise TooMuchError(f"drawing it would take more than the limit of {MAX_SAMPLES:,} points")


class _Point(NamedTuple):
    x: float
    y: float


class _Tracer:
    """Hears svgelements' parser. Its own Path is several times as slow, and quadratic in closed subpaths."""

    def __init__(self) -> None:
        self.numbers, self.starts, self._is_open = array("d"), list[int](), False
        self._first: Any = None
        self._at: Any = None
        self._mirrored: dict[str, complex] = {}  # the last control point, for a smooth curve of its kind

    @property
    def current_point(self) -> _Point | None:
        return None if self._at is None else _Point(self._at.real, self._at.imag)

    def _place(self, given: Any) -> complex:
        """A "z" may stand for the last point of a command."""
        return complex(self._first) if given in ("z", "Z") else complex(*given)

    def _add(self, leaving: complex, arriving: complex, end: complex) -> None:
        start = complex(self._at)
        if not self._is_open:
            self.starts.append(len(self.numbers) // 8)
            self.numbers.extend((start.real, start.imag) * 4)
        self.numbers.extend((start.real, start.imag, leaving.real, leaving.imag))
        self.numbers.extend((arriving.real, arriving.imag, end.real, end.imag))
        self._at, self._is_open, self._mirrored = end, True, {}
        check_points(len(self.numbers) / 8)

    def _straight(self, end: complex) -> None:
        self._add((2 * self._at + end) / 3, (self._at + 2 * end) / 3, end)

    def start(self) -> None:
        pass

    def move(self, to: Any, relative: bool) -> None:
        self._first = self._at = self._place(to)
        self._is_open, self._mirrored = False, {}

    def line(self, to: Any, relative: bool) -> None:
        self._straight(self._place(to))

    def horizontal(self, x: float, relative: bool) -> None:
        self._straight(complex(x + (self._at.real if relative else 0), self._at.imag))

    def vertical(self, y: float, relative: bool) -> None:
        self._straight(complex(self._at.real, y + (self._at.imag if relative else 0)))

    def closed(self, relative: bool) -> None:
        self._straight(self._first)
        self._is_open = False

    def _smooth(self, kind: str) -> tuple[float, float]:
        control = self._mirrored.get(kind, self._at)
        return control.real, control.imag

    def cubic(self, leaving: Any, arriving: Any, to: Any, relative: bool) -> None:
        self._add(self._place(leaving), self._place(arriving), self._place(to))
        self._mirrored = {"cubic": 2 * self._at - self._place(arriving)}

    def smooth_cubic(self, arriving: Any, to: Any, relative: bool) -> None:
        self.cubic(self._smooth("cubic"), arriving, to, relative)

    def quad(self, control: Any, to: Any, relative: bool) -> None:
        pull, end = 2 * self._place(control), self._place(to)
        self._add((self._at + pull) / 3, (end + pull) / 3, end)
        self._mirrored = {"quad": 2 * end - pull / 2}

    def smooth_quad(self, to: Any, relative: bool) -> None:
        self.quad(self._smooth("quad"), to, relative)

    def arc(self, rx: float, ry: float, turn: float, is_large: bool, sweep: bool, to: Any, relative: bool) -> None:
        arc = Arc(complex(self._at), abs(rx), abs(ry), turn, is_large, sweep, end := self._place(to))
        if not arc.sweep:
            self._straight(end)
        for part in arc.as_cubic_curves():
            self._add(complex(*part.control1), complex(*part.control2), complex(*part.end))


def _traced(data: str) -> Curves:
    """As in a browser, a path is good up to its first mistake."""
    tracer, parser = _Tracer(), SVGLexicalParser()
    try:
        parser.parse(tracer, data)
        is_whole = parser.pos >= len(data)
    except (ValueError, TypeError, AttributeError, ArithmeticError):
        is_whole = False
    return Curves(np.frombuffer(tracer.numbers).reshape(-1, 4, 2), tracer.starts, is_whole)


@cache
def _unit_circle() -> Floats:
    return _traced("M1 0A1 1 0 0 1 -1 0A1 1 0 0 1 1 0z").cubics


def _radii(element: Element, size: Size) -> Size:
    """One that is missing is like the other."""
    rx = length_of(element.get("rx"), size[0], length_of(element.get("ry"), size[1]))
    return rx, length_of(element.get("ry"), size[1], rx)


def _rectangle(element: Element, size: Size) -> str:
    (x, y), (width, height) = pair_in(element, "x", "y", size), pair_in(element, "width", "height", size)
    rx, ry = _radii(element, size)
    if min(width, height) <= 0:
        return ""
    if min(rx, ry) <= 0:
        return f"M{x} {y}h{width}v{height}H{x}z"
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    arc, wide, tall = f"a{rx} {ry} 0 0 1", width - 2 * rx, height - 2 * ry
    top_and_right = f"h{wide}{arc} {rx} {ry}v{tall}{arc} {-rx} {ry}"
    return f"M{x + rx} {y}{top_and_right}h{-wide}{arc} {-rx} {-ry}v{-tall}{arc} {rx} {-ry}z"


def curves_of(element: Element, size: Size) -> Curves:
    """Of one of SHAPES."""
    tag = tag_of(element)
    if tag == "path":
        return _traced(element.get("d", "").strip().removeprefix("none"))
    if tag in ("polyline", "polygon"):
        points = element.get("points", "").strip()
        return _traced(points and f"M{points}{'z' * (tag == 'polygon')}")
    if tag == "line":
        return _traced("M{} {} {} {}".format(*pair_in(element, "x1", "y1", size), *pair_in(element, "x2", "y2", size)))
    if tag == "rect":
        return _traced(_rectangle(element, size))
    radii = _radii(element, size) if tag == "ellipse" else (length_of(element.get("r"), diagonal_of(size)),) * 2
    centre = pair_in(element, "cx", "cy", size)
    return Curves(_unit_circle() * radii + centre, [0], True) if min(radii) > 0 else _traced("")


def _along(cubics: Floats, pieces: Any) -> Floats:
    cubic, piece = ranks_within(pieces)
    t = ((piece + 1) / pieces[cubic])[:, None]
    weights = np.concatenate([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3], axis=1)
    points: Floats = np.einsum("nk,nkd->nd", weights, cubics[cubic])
    return points


def outlines_of(curves: Curves, matrix: Floats, tolerance_mm: float) -> list[Floats]:
    """The points of each subpath, where the matrix leads to millimetres."""
    if not curves.starts:
        return []
    cubics = curves.cubics @ matrix[:2, :2].T + matrix[:2, 2]
    if not np.abs(cubics).max() < HIGHEST[X_MM] / 2:
        raise PlumbagoError(f"reaches more than {HIGHEST[X_MM] / 2000:g} m from the page")
    legs = cubics[:, 1:] - cubics[:, :-1]
    turns = legs[:, 1:] - legs[:, :-1]
    bends = np.hypot(turns[..., 0], turns[..., 1]).max(axis=1)
    pieces = np.ceil(np.sqrt(0.75 * bends / tolerance_mm)).clip(1, MAX_PIECES).astype(np.intp)
    check_points((ends := pieces.cumsum())[-1])
    points = _along(cubics, pieces)
    return np.split(points, (ends - pieces)[curves.starts[1:]]) if len(curves.starts) > 1 else [points]


def corners_of(curves: Curves) -> Floats:
    """Of the box around them, to a part in 100,000; none if there are no curves."""
    if not curves.starts:
        return np.empty((0, 2))
    low, high = curves.cubics.min(axis=(0, 1)), curves.cubics.max(axis=(0, 1))
    extent = math.hypot(*(high - low)) or 1.0
    to_unit = np.array([[1, 0, -low[0]], [0, 1, -low[1]], [0, 0, extent]]) / extent
    return box_around(np.concatenate(outlines_of(curves, to_unit, 1e-5)) * extent + low)


def box_around(points: Floats) -> Floats:
    """Its corners, of which the first is the lowest and the last the highest."""
    if not len(points):
        return points
    (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
    return np.array([[left, top], [right, top], [left, bottom], [right, bottom]])
