"""Limits on what an SVG may come to, once every <use> stands for its copy."""

import re
from xml.etree.ElementTree import Element

from plumbago.formats.markup import tag_of, word_in
from plumbago.formats.svg.paints import Palette, href_of
from plumbago.formats.svg.paths import TooMuchError, check_points

MAX_DEPTH, MAX_COPIES, MAX_SUBPATHS = 100, 200_000, 1_000_000
GROUPS = ("g", "a", "switch", "svg", "use")


def chosen_in(switch: Element) -> list[Element]:
    """The member that it shows, if any."""
    for member in switch:
        is_plain = tag_of(member) not in ("foreignObject", "title", "desc") and not member.get("requiredExtensions")
        if is_plain and re.search(r"\ben\b", word_in(member, "systemLanguage", "en")):
            return [member]
    return []


class Budget:
    """Copies are counted before any is made; clips, masks and circular references only as they are met."""

    def __init__(self, root: Element, palette: Palette) -> None:
        self._palette, self._counts = palette, dict[Element, int]()
        self._visits = self._subpaths = self._points = 0
        self._check(0, self._count(root, 0))

    def _count(self, element: Element, depth: int) -> int:
        if element not in self._counts:
            self._check(depth, 0)
            self._counts[element] = 1
            self._counts[element] += sum(self._count(member, depth + 1) for member in self._members(element))
        return self._counts[element]

    def _members(self, element: Element) -> list[Element]:
        tag = tag_of(element)
        if tag not in (*GROUPS, "symbol") or self._palette.own[element].get("display") == "none":
            return []
        if tag == "use":
            return [] if (target := self._palette.find(href_of(element))) is None else [target]
        return chosen_in(element) if tag == "switch" else [each for each in element if tag_of(each) != "symbol"]

    def _check(self, depth: int, visits: int) -> None:
        if depth > MAX_DEPTH:
            raise TooMuchError(f"holds more than the limit of {MAX_DEPTH} levels of nesting")
        if visits > len(self._palette.own) + MAX_COPIES:
            raise TooMuchError(f"holds more than the limit of {MAX_COPIES:,} copies by <use>, clips and masks")

    def visit(self, depth: int, count: int = 1) -> None:
        self._visits += count
        self._check(depth, self._visits)

    def trace(self, subpaths: int, points: int) -> None:
        self._subpaths, self._points = self._subpaths + subpaths, self._points + points
        check_points(self._points)
        if self._subpaths > MAX_SUBPATHS:
            raise TooMuchError(f"holds more than the limit of {MAX_SUBPATHS:,} subpaths")
