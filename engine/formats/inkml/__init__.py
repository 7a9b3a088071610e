"""W3C InkML."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents, blaming
from plumbago.formats.files import read_text
from plumbago.formats.inkml.brushes import Brushes
from plumbago.formats.inkml.channels import Values, samples_of
from plumbago.formats.inkml.contexts import (
    MAX_DEPTH,
    Context,
    Definitions,
    channels_of,
    id_of,
    is_transformed,
    name_of,
    number_in,
    rate_of,
)
from plumbago.formats.inkml.values import decode_trace
from plumbago.formats.stroke import T_S, Stroke, Style, first_fault, stroke_of


def _parse(path: Path) -> Element:
    # The text is already decoded, so its declaration has no more to say; blanking it keeps line numbers.
    text = re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", read_text(path))
    try:
        root: Element = ElementTree.fromstring(text)
    except ParseError as error:
        raise PlumbagoError(f"{path}: is not well-formed XML: {error}") from None
    except DefusedXmlException:
        raise PlumbagoError(f"{path}: declares XML entities, which are not read") from None
    if name_of(root) != "ink":
        raise PlumbagoError(f"{path}: is not InkML: its root is <{name_of(root)}>, not <ink>")
    return root


ASSUMED_PAUSE_S = 0.2


class _Reader:
    def __init__(self, root: Element, tool_name: Callable[[str], str], contents: Contents) -> None:
        self._root, self._definitions = root, Definitions(root)
        self._visited: set[Element] = set()
        self._brushes = Brushes(self._definitions, tool_name, contents)
        self._note, self._skipped = contents.note, contents.skipped

    def _traces(self, element: Element, context: Context, depth: int) -> Iterator[tuple[Element, Context]]:
        """Each trace once, in order. Views are followed because ink kept in <definitions> is shown only by them."""
        kind = name_of(element)
        if kind not in ("trace", "traceGroup", "traceView") or element in self._visited:
            return
        if depth > MAX_DEPTH:
            raise PlumbagoError(f"its trace groups are nested more than {MAX_DEPTH} deep")
        self._visited.add(element)
        if reference := element.get("contextRef"):
            named = self._definitions.context_named(reference)
            context = replace(named, brush=context.brush) if named.brush is None else named
        if reference := element.get("brushRef"):
            context = replace(context, brush=reference)
        members = list(element)
        if kind == "trace":
            yield element, context
        elif reference := element.get("traceDataRef"):
            members.append(self._definitions.find(reference, "trace", "traceGroup", "traceView"))
            if members[-1] not in self._visited and (element.get("from") or element.get("to")):
                self._note("a traceView selects part of its ink, but the whole is drawn")
        for member in members:
            yield from self._traces(member, context, depth + 1)

    def _all_traces(self) -> Iterator[tuple[Element, Context]]:
        current = Context()
        for element in self._root:
            if name_of(element) == "context":
                current = self._definitions.context(element, current)
            elif name_of(element) == "traceFormat":
                current = replace(current, trace_format=element)
            elif name_of(element) == "brush" and not id_of(element):
                current = replace(current, brush=element)
            yield from self._traces(element, current, 0)

    def strokes(self) -> list[Stroke]:
        decoded, greatest_force = [], 0.0
        for number, (trace, context) in enumerate(self._all_traces(), 1):
            channels, regular = channels_of(context)
            try:
                points = decode_trace("".join(trace.itertext()), [channel.default for channel in channels], regular)
            except PlumbagoError as error:
                raise PlumbagoError(f"trace {number}, {error}") from None
            if len(points) and trace.get("type") != "penUp":
                decoded.append((number, trace, context, channels, points))
                forces = points[:, [channel.name == "F" for channel in channels]]
                greatest_force = forces.max(initial=greatest_force)

        pieces: list[tuple[list[Values], Style | None]] = []
        unfinished: dict[str | None, list[Values]] = {}
        clock_s = 0.0
        for number, trace, context, channels, points in decoded:
            if is_transformed(context):
                self._note("its channel mappings and canvas transforms are not applied")
            try:
                with np.errstate(all="ignore"):
                    samples = samples_of(points, channels, rate_of(context), greatest_force, self._note)
                samples[:, T_S] += number_in(trace, "timeOffset") / 1000
                if "timeOffset" not in trace.attrib and all(channel.name != "T" for channel in channels):
                    samples[:, T_S] += clock_s  # ink dries by it, so one trace must come after another
                if fault := first_fault(samples):
                    raise PlumbagoError(f"point {fault[0] + 1}: {fault[1]}")
                style = self._brushes.style_of(context.brush, next(one for one in channels if one.name == "X"))
            except PlumbagoError as error:
                raise PlumbagoError(f"trace {number}, {error}") from None
            whole = unfinished.pop(trace.get("priorRef", "").removeprefix("#"), [])
            if not whole:
                pieces.append((whole, style))
            whole.append(samples)
            clock_s = samples[-1, T_S] + (0 if trace.get("continuation") in ("begin", "middle") else ASSUMED_PAUSE_S)
            if trace.get("continuation") in ("begin", "middle"):
                unfinished[id_of(trace)] = whole
        self._skipped.update("invisible trace" for _, style in pieces if style is None)
        return [stroke_of(np.concatenate(whole), style) for whole, style in pieces if style is not None]


def read_inkml(path: Path, tool_name: Callable[[str], str]) -> Contents:
    """`tool_name` gives a tool's proper spelling, or raises PlumbagoError."""
    root, contents = _parse(path), Contents()
    with blaming(path):
        contents.strokes = _Reader(root, tool_name, contents).strokes()
    return contents
