"""Which traces a file shows. Those kept in <definitions> are shown only as far as a <traceView> selects them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents
from plumbago.formats.inkml.contexts import MAX_DEPTH, Context, Definitions, id_of
from plumbago.formats.markup import tag_of

MAX_VIEWED = 1_000_000
INK = ("trace", "traceGroup", "traceView")


class Part(NamedTuple):
    trace: Element
    points: range


Ink = Part | list["Ink"]


def _indices(view: Element, end: str) -> list[int]:
    if not re.fullmatch(r"(0*+[1-9]\d{0,8}(:0*+[1-9]\d{0,8})*+)?", text := "".join(view.get(end, "").split())):
        raise PlumbagoError(f"{end}={text[:40]!r} in <traceView> is not whole numbers from 1, joined by colons")
    return [int(index.lstrip("0")) for index in text.split(":") if index]


class Views:
    def __init__(self, root: Element, definitions: Definitions, contents: Contents) -> None:
        self._definitions, self._skipped, self._steps_left = definitions, contents.skipped, MAX_VIEWED
        self.contexts: dict[Element, Context] = {}  # of every trace, in the file's order
        self._shown: list[Element] = []
        self._inks: dict[Element, Ink] = {}
        self._seen: dict[int, Ink] = {}
        current = Context()
        for element in root:
            if (kind := tag_of(element)) == "context":
                current = definitions.context(element, current)
            elif kind == "traceFormat":
                current = replace(current, trace_format=element)
            elif kind == "brush" and not id_of(element):
                current = replace(current, brush=element)
            for member in element if kind == "definitions" else [element]:
                self._enter(member, current, is_shown=kind != "definitions")

    def _enter(self, element: Element, context: Context, is_shown: bool) -> None:
        if (kind := tag_of(element)) not in INK:
            return
        if reference := element.get("contextRef"):
            named = self._definitions.context_named(reference)
            context = replace(named, brush=context.brush) if named.brush is None else named
        if reference := element.get("brushRef"):
            context = replace(context, brush=reference)
        if kind == "trace":
            self.contexts[element] = context
        if is_shown and (kind == "trace" or element.get("traceDataRef")):
            self._shown.append(element)
        for member in element:
            self._enter(member, context, is_shown)

    def _spend(self, steps: int, depth: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0 or depth > MAX_DEPTH:
            raise PlumbagoError(f"its views pass the limit of {MAX_VIEWED:,} traces or {MAX_DEPTH} levels of nesting")

    def _ink_of(self, element: Element, length_of: Callable[[Element], int], depth: int = 0) -> Ink:
        if element in self._inks:
            return self._inks[element]
        self._spend(1, depth)
        self._inks[element] = []  # which is all that a view of itself finds
        if element in self.contexts:
            self._inks[element] = Part(element, range(length_of(element)))
        elif not (reference := element.get("traceDataRef")):
            self._inks[element] = [self._ink_of(each, length_of, depth + 1) for each in element if tag_of(each) in INK]
        elif (viewed := self._definitions.get(reference, *INK)) is not None:
            whole = self._ink_of(viewed, length_of, depth + 1)
            self._inks[element] = self._between(whole, _indices(element, "from"), _indices(element, "to"), 0)
        return self._inks[element]

    def _between(self, ink: Ink, first: list[int], last: list[int], depth: int) -> Ink:
        """Both ends count from 1 and are included. Each further index is into the member that the one before picks."""
        if not (first or last):
            return ink
        chosen = slice(first[0] - 1 if first else None, last[0] if last else None)
        if isinstance(ink, Part):
            return Part(ink.trace, ink.points[chosen])
        members = ink[chosen]
        self._spend(len(members), depth)
        if len(members) == 1:
            return [self._between(members[0], first[1:], last[1:], depth + 1)]
        if members:
            members[0] = self._between(members[0], first[1:], [], depth + 1)
            members[-1] = self._between(members[-1], [], last[1:], depth + 1)
        return members

    def _parts_of(self, ink: Ink, depth: int = 0) -> Iterator[Part]:
        """Views share their members, and so a few could stand for billions; each is visited once."""
        self._spend(1, depth)
        if isinstance(ink, Part):
            yield ink
        elif id(ink) not in self._seen:
            self._seen[id(ink)] = ink
            for member in ink:
                yield from self._parts_of(member, depth + 1)

    def parts(self, length_of: Callable[[Element], int]) -> list[Part]:
        """In order, and each once."""
        kept, parts = self.contexts.keys() - self._shown, list[Part]()
        for element in self._shown:
            if element in self.contexts:
                parts.append(Part(element, range(length_of(element))))
            elif self._definitions.get(element.get("traceDataRef", ""), *INK) is None:
                self._skipped["missing or external reference"] += 1
            elif kept:
                parts += [part for part in self._parts_of(self._ink_of(element, length_of)) if part.trace in kept]
        return [part for part in dict.fromkeys(parts) if part.points]
