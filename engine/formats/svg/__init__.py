"""SVG, drawn by hand: strokes become lines, and fills hatching."""

import math
import re
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents, Floats, blaming
from plumbago.formats.hand import LINE_PRESSURE, Hand, arcs_mm
from plumbago.formats.hatching import PITCH_MM, Shading, hatching, line_pressure, shading_of, widening
from plumbago.formats.lifting import dashes, pressed_along, shared
from plumbago.formats.markup import read_markup, tag_of
from plumbago.formats.regions import Region
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM, PLAIN, Style
from plumbago.formats.svg.cover import Cover
from plumbago.formats.svg.exported import Piece, add_rejoined
from plumbago.formats.svg.figures import Figure, Walk
from plumbago.formats.svg.paints import Pen
from plumbago.formats.svg.paths import SHAPES, TooMuchError
from plumbago.formats.svg.reserves import Reserves

MIXED_CASE = """
    clipPath clipPathUnits flowRoot foreignObject linearGradient pathLength preserveAspectRatio radialGradient
    requiredExtensions systemLanguage viewBox
"""
LENGTHS = ("width", "height", "x", "y", "x1", "y1", "cx", "cy", "r", "stroke-width")
PITCHES_ACROSS = (160, 550)
"""The fewest and most to a picture's diagonal."""
PITCHES_IN_A_BAND, FINEST_PITCH = 2.5, 0.3
"""A thin shape, such as a letter, gets finer hatching, down to this share."""
EDGE_WIDTH = 0.55
FIRMER_AMONG_FILLS = 1.4
"""Lines are pressed harder where they must stand out from shading."""


def _pitch_for(region: Region, usual_mm: float) -> float:
    return min(max(region.thickness_mm() / PITCHES_IN_A_BAND, FINEST_PITCH * usual_mm), usual_mm)


class _Sketch:
    def __init__(self, figures: list[Figure], page_mm: Floats | None, contents: Contents) -> None:
        self._figures, self._contents, self._hand = figures, contents, Hand()
        points = np.concatenate([points for figure in figures for points in figure.outlines])
        low, high = points.min(axis=0), points.max(axis=0)
        diagonal_mm = math.hypot(*(high - low))
        if page_mm is not None and diagonal_mm > 3 * math.hypot(*page_mm):  # strays must not coarsen the rest
            low, high = low.clip(-page_mm, 2 * page_mm), high.clip(-page_mm, 2 * page_mm)
        if page_mm is not None:
            diagonal_mm = max(math.hypot(*page_mm), math.hypot(*(high - low)))
        self._cover = Cover(figures, low, high)
        pitch_mm = min(max(PITCH_MM, diagonal_mm / PITCHES_ACROSS[1]), diagonal_mm / PITCHES_ACROSS[0])
        self._fills = {
            index: (region, shading, _pitch_for(region, pitch_mm))
            for index, (_, region, fill, *_) in enumerate(figures)
            if region and fill and (shading := shading_of(fill.colour, fill.opacity))
        }
        self._widening = widening(self._fills.values())
        if self._widening > 1.5:
            contents.note(f"it has so much to fill that its hatching is {self._widening:.1f} times as coarse")
        self._reserves = Reserves(low, high, pitch_mm * self._widening)
        first_fill = min(self._fills, default=len(figures))
        for index, figure in enumerate(figures[first_fill:], first_fill):
            if (pen := figure.pen) and pen.paint.hides:
                is_broad = pen.width_mm > pitch_mm  # a fine outline shows well enough beside its own hatching
                for outline in figure.outlines if is_broad or index > first_fill else ():
                    self._reserves.keep(index + is_broad, outline, self._stretches(index, outline, pen), pen.width_mm)

    def _stretches(self, index: int, points: Floats, pen: Pen | None) -> Floats | None:
        """Of a line that show, or None for all of it."""
        stretches = self._cover.stretches(index, points) if self._cover.touches(index) else None
        if pen and pen.dashes_mm and (length_mm := arcs_mm(points)[-1]):
            pattern = dashes(length_mm, pen.dashes_mm, pen.offset_mm, pen.width_mm, pen.butt)
            stretches = pattern if stretches is None else shared(stretches, pattern)
        return stretches

    def _line(self, index: int, points: Floats, pressure: float, style: Style, pen: Pen | None = None) -> None:
        stretches = self._stretches(index, points, pen)
        if stretches is None or len(stretches):
            samples = self._hand.traced(points, pressure)
            self._contents.add(samples if stretches is None else pressed_along(samples, stretches), style)

    def _fill(self, index: int, shading: Shading, pitch_mm: float) -> None:
        """A shape with no line of its own is first marked out, as one does before shading it."""
        figure, contents = self._figures[index], self._contents

        def style(pitches: float) -> Style:
            return Style(None, shading.colour, float(f"{min(max(pitches * pitch_mm, MIN_WIDTH_MM), MAX_WIDTH_MM):.2g}"))

        for points in () if figure.pen else figure.outlines:
            self._line(index, np.concatenate([points, points[:1]]), shading.pressures[0], style(EDGE_WIDTH))
        shows = partial(self._cover.shows, index) if self._cover.touches(index) else None
        flick_style = style(shading.width)
        flicks = hatching(figure.region, shading, pitch_mm, self._hand, shows)
        lifted = list(self._reserves.lifted(index, flicks, shading.width * pitch_mm))
        contents.add_all(lifted, flick_style)
        contents.counts["hatching"] += len(lifted)

    def draw(self, is_export: bool) -> None:
        pieces: list[Piece] = []
        for index, figure in enumerate(self._figures):
            if is_export and figure.pen and not (figure.fill or figure.pen.dashes_mm or self._cover.touches(index)):
                pieces += [(points, figure.pen) for points in figure.outlines]
                continue
            add_rejoined(pieces, self._hand, self._contents)
            pieces = []
            if index in self._fills:
                _, shading, pitch_mm = self._fills[index]
                self._fill(index, shading, pitch_mm * self._widening)
            if pen := figure.pen:
                style = Style(pen.tool, pen.paint.colour, pen.width_mm)
                pressure = line_pressure(pen.paint.colour, pen.paint.opacity)
                for points in figure.outlines:
                    self._line(index, points, pressure * (FIRMER_AMONG_FILLS if self._fills else 1), style, pen)
            elif figure.is_bare and not figure.region:  # a browser shows nothing, but a plotter draws it
                for points in figure.outlines:
                    self._line(index, points, LINE_PRESSURE, PLAIN)
        add_rejoined(pieces, self._hand, self._contents)


def _has_decimal_commas(root: Element) -> bool:
    """In lengths, where they are plain; then those of its paths may be such too."""
    lengths = (
        element.get(name, "") for element in root.iter() if tag_of(element) in ("svg", *SHAPES) for name in LENGTHS
    )
    paths = [element.get(name, "") for element in root.iter() for name in ("d", "points", "transform")]
    return any(re.search(r"\d,\d", text) and "." not in text for text in paths) and any("," in text for text in lengths)


def walk_svg(path: Path, contents: Contents) -> tuple[Walk, list[Figure]]:
    """What it paints. `contents` is told of what was skipped."""
    root = read_markup(path, MIXED_CASE.split(), styles_by_entity=True)
    with blaming(path), np.errstate(all="ignore"):  # whatever overflows is refused as too far away
        if tag_of(root) != "svg":
            raise PlumbagoError(f"is not SVG: its root is <{tag_of(root)}>, not <svg>")
        if _has_decimal_commas(root):
            contents.note("its lengths have decimal commas, but those in paths and transforms are taken as separators")
        try:
            walk = Walk(root, contents)
            return walk, walk.figures()
        except TooMuchError as error:
            raise PlumbagoError(str(error)) from None
        except RecursionError:
            raise PlumbagoError("its elements or styles are nested too deep") from None


def read_svg(path: Path) -> Contents:
    contents = Contents(counts={"hatching": 0})
    walk, figures = walk_svg(path, contents)
    with blaming(path), np.errstate(all="ignore"):
        if figures:
            _Sketch(figures, walk.page_mm, contents).draw(walk.is_export)
            if not contents.strokes:
                contents.note("all its shapes are white or hidden, and white is left as bare paper")
    return contents
