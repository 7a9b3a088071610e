"""An element's own transform, about its origin, which may be in the box around what it draws."""

from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.formats.contents import Contents, Floats
from plumbago.formats.markup import tag_of
from plumbago.formats.svg.geometry import Size, diagonal_of, length_of, matrix_of, origin_of, pair_in, shift
from plumbago.formats.svg.paints import Palette, href_of
from plumbago.formats.svg.paths import SHAPES, box_around, corners_of, curves_of
from plumbago.formats.svg.styles import Properties

STROKE_BOXES = ("stroke-box", "border-box")
OWN_BOXES = ("fill-box", "content-box", *STROKE_BOXES)
UNMEASURED = ("text", "image", "foreignObject", "svg", "symbol", "switch")


class Transforms:
    def __init__(self, palette: Palette, contents: Contents) -> None:
        self._palette, self._note = palette, contents.note
        self._matrix_of = cache(matrix_of)
        self._boxes: dict[tuple[Element, Size], Floats] = {}

    def matrix(self, element: Element, properties: Properties, size: Size) -> Floats:
        origin, kind = properties.get("transform-origin"), properties.get("transform-box")
        corner, margin = np.zeros(2), 0.0
        if kind in OWN_BOXES and len(box := self._box(element, size)):
            if kind in STROKE_BOXES and properties.get("stroke", "none") != "none":
                margin = length_of(properties.get("stroke-width"), diagonal_of(size), 1.0) / 2
            corner, size = box[0] - margin, tuple((box[-1] - box[0] + 2 * margin).tolist())
        elif not origin:
            return self._matrix_of(properties.get("transform", "none"), size)
        x, y = corner + origin_of(origin or "0 0", size)
        return shift(x, y) @ self._matrix_of(properties.get("transform", "none"), size) @ shift(-x, -y)

    def _box(self, element: Element, size: Size) -> Floats:
        """Its corners, before its own transform."""
        if (element, size) not in self._boxes:
            self._boxes[element, size] = np.empty((0, 2))  # which is what a <use> of itself finds
            self._boxes[element, size] = self._measured(element, size)
        return self._boxes[element, size]

    def _measured(self, element: Element, size: Size) -> Floats:
        tag, points = tag_of(element), [np.empty((0, 2))]
        if tag in SHAPES:
            return corners_of(curves_of(element, size))
        if tag in UNMEASURED:
            self._note(f"a transform-box leaves out <{tag}> elements, so some shapes may be out of place")
        members = list(element) if tag in ("g", "a") else [self._palette.find(href_of(element))] * (tag == "use")
        for member in members:
            if member is not None and (own := self._palette.own[member]).get("display") != "none":
                matrix = self.matrix(member, own, size)
                points.append(self._box(member, size) @ matrix[:2, :2].T + matrix[:2, 2])
        return box_around(np.concatenate(points) + (pair_in(element, "x", "y", size) if tag == "use" else 0))
