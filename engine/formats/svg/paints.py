"""What an SVG's fills and strokes come to in plain colours, widths and dashes."""

import math
import re
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.formats.colours import channels_of
from plumbago.formats.contents import Contents, Floats, drawable_width
from plumbago.formats.hand import arcs_mm
from plumbago.formats.markup import tag_of
from plumbago.formats.svg.geometry import PX_PER_MM, Size, diagonal_of, length_of
from plumbago.formats.svg.styles import Properties, colour_of, colour_text, own_properties, share_of

OPAQUE, STAND_IN, MAX_LINKS = 0.9, ("#000000", 0.35), 8
_URL = re.compile(r"url\(([^)]*)\)(.*)", re.DOTALL)


class Paint(NamedTuple):
    colour: str
    opacity: float
    hides: bool  # what lies under it


class Pen(NamedTuple):
    paint: Paint
    width_mm: float
    dashes_mm: list[float]
    offset_mm: float
    butt: bool
    mm_per_unit: float
    tool: str | None = None

    def measured_as(self, path_length: float, outlines: list[Floats]) -> "Pen":
        """With its dashes in the units of a pathLength."""
        scale = sum(arcs_mm(points)[-1] for points in outlines) / path_length / self.mm_per_unit
        return self._replace(dashes_mm=[dash * scale for dash in self.dashes_mm], offset_mm=self.offset_mm * scale)


def href_of(element: Element) -> str:
    return element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")


class Palette:
    def __init__(self, root: Element, contents: Contents) -> None:
        self.own, self._contents = own_properties(root, contents), contents
        self._by_id = {f"#{each.get('id')}": each for each in reversed(self.own) if "id" in each.attrib}
        self._mean_of = cache(self._mean)

    def find(self, reference: str) -> Element | None:
        """Within this file."""
        return self._by_id.get(reference.strip(" \"'"))

    def named_by(self, url: str) -> Element | None:
        return self.find(match[1]) if (match := _URL.match(url)) else None

    def _mean(self, gradient: Element | None) -> tuple[str, float] | None:
        """Of its stops, which it may borrow from another."""
        for _ in range(MAX_LINKS):
            if gradient is None:
                break
            if stops := [self.own[each] for each in gradient if tag_of(each) == "stop"]:
                colours = [colour_of(stop.get("stop-color", "black")) or STAND_IN for stop in stops]
                weights = np.array([share_of(stop, "stop-opacity") for stop in stops]) * [each[1] for each in colours]
                mean = np.average([channels_of(each[0]) for each in colours], axis=0, weights=weights + 1e-9)
                return colour_text(mean), float(weights.mean())
            gradient = self.find(href_of(gradient))
        return None

    def _colour(self, text: str, current: str) -> tuple[str, float] | None:
        if match := _URL.match(text):
            if mean := self._mean_of(self.find(match[1])):
                self._contents.note("its gradients are drawn in their mean colours")
                return mean
            self._contents.note("its patterns, and paints that it does not define, are drawn plain")
            return (
                self._colour(match[2].strip().lower(), current)
                if match[2].strip() and "url" not in match[2].lower()
                else STAND_IN
            )
        if text == "none":
            return None
        if not (colour := colour_of(text, current)):
            self._contents.note("colours that are unknown or not in sRGB are drawn grey")
        return colour or STAND_IN

    def paint(self, kind: str, properties: Properties, opacity: float) -> Paint | None:
        """`kind` is "fill" or "stroke"."""
        found = self._colour(
            properties.get(kind, "black" if kind == "fill" else "none"), properties.get("color", "black")
        )
        if not found or not (opacity := opacity * found[1] * share_of(properties, f"{kind}-opacity")):
            return None
        return Paint(found[0], opacity, opacity >= OPAQUE and properties.get("mix-blend-mode", "normal") == "normal")

    def pen(self, properties: Properties, opacity: float, matrix: Floats, size: Size) -> Pen | None:
        if not (paint := self.paint("stroke", properties, opacity)):
            return None
        scale = math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))
        if properties.get("vector-effect") == "non-scaling-stroke":
            scale = 1 / PX_PER_MM

        def in_mm(text: str | None, default: float = 0.0) -> float:
            return length_of(text, diagonal_of(size), default) * scale

        dashes = [
            in_mm(dash) for dash in properties.get("stroke-dasharray", "").replace(",", " ").split() if dash != "none"
        ]
        width_mm, offset_mm = in_mm(properties.get("stroke-width"), 1.0), in_mm(properties.get("stroke-dashoffset"))
        if not width_mm > 0:
            return None
        butt = properties.get("stroke-linecap", "butt") == "butt"
        return Pen(
            paint, drawable_width(width_mm), dashes if min(dashes, default=0) >= 0 else [], offset_mm, butt, scale
        )
