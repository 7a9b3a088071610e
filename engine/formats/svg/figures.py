"""Walks an SVG's tree, and lists what it paints, in order and in millimetres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents, Floats
from plumbago.formats.markup import tag_of, word_in
from plumbago.formats.regions import Region
from plumbago.formats.stroke_svg import PAPER_CLASS
from plumbago.formats.svg import geometry
from plumbago.formats.svg.budget import GROUPS, Budget, chosen_in
from plumbago.formats.svg.geometry import PX_PER_MM, Size, length_of, pair_in, shift
from plumbago.formats.svg.paints import Paint, Palette, Pen, href_of
from plumbago.formats.svg.paths import SHAPES, curves_of, outlines_of
from plumbago.formats.svg.styles import MARKERS, Properties, inheriting, share_of
from plumbago.formats.svg.transforms import Transforms

TOLERANCE_MM, TOLERANCE_SHARE = 0.02, 1e-4
"""How far a curve may stray; less on a small page, which is likely to be enlarged."""
NAMESPACE = "{http://www.w3.org/2000/svg}"
UNDRAWN = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "foreign object"}

Clip = tuple[Region, ...]
"""What lies in any of them shows."""


class Figure(NamedTuple):
    outlines: list[Floats]
    region: Region
    fill: Paint | None
    pen: Pen | None
    clips: tuple[Clip, ...]
    is_bare: bool  # nothing says how it is painted


@dataclass(frozen=True)
class _Place:
    matrix: Floats
    size: Size
    properties: Properties
    ancestors: tuple[Element, ...] = ()
    opacity: float = 1.0
    clips: tuple[Clip, ...] = ()
    is_clip: bool = False
    erases: bool = False

    def moved(self, matrix: Floats) -> "_Place":
        return replace(self, matrix=self.matrix @ matrix)


def page_of(root: Element) -> Size | None:
    """In pixels. A side that is missing or a percentage follows from the viewBox."""
    box = geometry.view_box_of(root)
    width, height = (max(length_of(root.get(side), 0.0), 0.0) for side in ("width", "height"))
    if box and not (width and height):
        scale = width / box[2] or height / box[3] or 1.0
        return box[2] * scale, box[3] * scale
    return (width, height) if width and height else None


class Walk:
    def __init__(self, root: Element, contents: Contents) -> None:
        self._root, self._contents, self._palette = root, contents, Palette(root, contents)
        self._curves_of, self._transforms = cache(curves_of), Transforms(self._palette, contents)
        self._budget = Budget(root, self._palette)
        self._clips: dict[object, Clip] = {}
        self.is_export = any(element.get("class") == PAPER_CLASS for element in root.iter())
        self._page = page_of(root)
        self.page_mm = np.divide(self._page, PX_PER_MM) if self._page else None
        small_mm = math.inf if self.page_mm is None else math.hypot(*self.page_mm) * TOLERANCE_SHARE
        self._tolerance_mm = min(TOLERANCE_MM, max(small_mm, 1e-5))

    def figures(self) -> list[Figure]:
        place = _Place(np.diag([1 / PX_PER_MM, 1 / PX_PER_MM, 1]), self._page or (300.0, 150.0), {})
        return list(self._visit(self._root, place))

    def _visit(self, element: Element, outer: _Place) -> Iterator[Figure]:
        tag = element.tag.removeprefix(NAMESPACE)
        self._budget.visit(len(outer.ancestors))
        properties = inheriting(outer.properties, self._palette.own[element])
        opacity = outer.opacity * share_of(properties, "opacity")
        if properties.get("display") == "none" or not opacity or element.get("class") == PAPER_CLASS:
            return
        place = replace(outer, properties=properties, ancestors=(*outer.ancestors, element), opacity=opacity)
        is_used = bool(outer.ancestors) and tag_of(outer.ancestors[-1]) == "use"
        is_shown = properties.get("visibility") not in ("hidden", "collapse")
        try:
            if tag in UNDRAWN and is_shown:
                self._contents.skipped[UNDRAWN[tag]] += 1
            elif tag in SHAPES and is_shown:
                yield from self._shape(element, self._entered(element, place))
            elif tag in GROUPS or (tag == "symbol" and is_used):
                yield from self._group(
                    element, self._entered(element, place), outer.ancestors[-1] if is_used else element
                )
                if (mask := self._erasing(properties)) is not None:
                    self._budget.visit(0, len(mask) // 16)
                    for line in (each for each in mask if tag_of(each) != "rect"):
                        yield from self._visit(line, replace(place, erases=True))
        except PlumbagoError as error:
            if element is self._root:
                raise
            self._complain(element, f"is left out: {error}")

    def _erasing(self, properties: Properties) -> Element | None:
        """In Plumbago's own export, a mask holds the strokes of an eraser."""
        mask = self._palette.named_by(properties.get("mask", ""))
        return mask if self.is_export and mask is not None and mask.get("id", "").startswith("erased") else None

    def _complain(self, element: Element, fault: str) -> None:
        self._contents.skipped["damaged element"] += 1
        if self._contents.skipped["damaged element"] <= 3:
            name = f" id={element.get('id')!r}" * ("id" in element.attrib)
            self._contents.note(f"<{tag_of(element)}{name}> {fault}")

    def _entered(self, element: Element, place: _Place) -> _Place:
        """With the element's own transform and clip."""
        properties = place.properties
        if "transform" in properties:
            place = place.moved(self._transforms.matrix(element, properties, place.size))
        for name in ("mask", "filter"):
            if properties.get(name, "none") != "none" and self._erasing(properties) is None:
                self._contents.skipped[name] += 1
        if properties.get("clip-path", "none") == "none":
            return place
        clip = self._palette.named_by(properties["clip-path"])
        if clip is None or place.is_clip or word_in(clip, "clipPathUnits") == "objectboundingbox":
            self._contents.skipped["clip"] += 1
            return place
        regions = self._clip(clip, place)
        if not regions and len(clip):  # it is made of text, say
            self._contents.skipped["clip"] += 1
            return place
        return replace(place, clips=(*place.clips, regions))

    def _clip(self, clip: Element, place: _Place) -> Clip:
        """Charts name one clip on each of thousands of marks."""
        if (key := (clip, place.matrix.tobytes(), place.size)) not in self._clips:
            own = inheriting({}, self._palette.own[clip])
            inner = self._entered(clip, replace(place, properties=own, opacity=1.0, is_clip=True))
            self._clips[key] = tuple(figure.region for child in clip for figure in self._visit(child, inner))
        return self._clips[key]

    def _group(self, element: Element, place: _Place, sizer: Element) -> Iterator[Figure]:
        """`sizer` is the <use> that shows it, if any."""
        tag, members = tag_of(element), element[:]
        if tag in ("svg", "symbol", "use") and element is not self._root:
            place = place.moved(shift(*pair_in(element, "x", "y", place.size)))
        if tag in ("svg", "symbol"):
            sides = (sizer.get(side, element.get(side)) for side in ("width", "height"))
            width, height = place.size if element is self._root else map(length_of, sides, place.size, place.size)
            matrix, size = geometry.viewport(element, (width, height))
            place = replace(place.moved(matrix), size=size)
        elif tag == "switch":
            self._budget.visit(0, len(members) // 16)
            members = chosen_in(element)
        elif tag == "use":
            target = self._palette.find(href_of(element))
            if target is None or target in place.ancestors:
                self._contents.skipped["missing, external or circular reference"] += 1
                return
            members = [target]
        for member in members:
            yield from self._visit(member, place)

    def _shape(self, element: Element, place: _Place) -> Iterator[Figure]:
        properties, curves = place.properties, self._curves_of(element, place.size)
        if not curves.is_whole:
            self._complain(element, "has a mistake in its path, and is drawn up to there")
        self._budget.trace(len(curves.starts), len(curves.cubics))
        outlines = outlines_of(curves, place.matrix, self._tolerance_mm)
        self._budget.trace(0, sum(map(len, outlines)) - len(curves.cubics))
        if place.is_clip:
            yield Figure(outlines, Region(outlines, properties.get("clip-rule") == "evenodd"), None, None, (), False)
            return
        if any(properties.get(name, "none") != "none" for name in MARKERS):
            self._contents.skipped["marker"] += 1
        fill = self._palette.paint("fill", properties, place.opacity)
        pen = self._palette.pen(properties, place.opacity, place.matrix, place.size)
        if pen and pen.dashes_mm and (whole := length_of(element.get("pathLength"), 0)) > 0:
            pen = pen.measured_as(whole, outlines)
        if pen and place.erases:
            pen = pen._replace(tool="eraser")
        elif pen and self.is_export and properties.get("mix-blend-mode") == "multiply":
            pen = pen._replace(tool="highlighter" if pen.butt else "felt-pen")
        if outlines and (fill or pen):
            region = Region(outlines if fill else [], properties.get("fill-rule") == "evenodd")
            yield Figure(outlines, region, fill, pen, place.clips, not {"fill", "stroke"} & properties.keys())
