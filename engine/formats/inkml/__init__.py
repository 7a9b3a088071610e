"""W3C InkML."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import MAX_SAMPLES, Contents, blaming
from plumbago.formats.inkml.brushes import Brushes
from plumbago.formats.inkml.canvases import Canvases
from plumbago.formats.inkml.channels import Channel, Values, samples_of
from plumbago.formats.inkml.contexts import MIXED_CASE, Definitions, number_in
from plumbago.formats.inkml.values import decode_trace
from plumbago.formats.inkml.views import Part, Views
from plumbago.formats.markup import read_markup, tag_of, word_in
from plumbago.formats.stroke import T_S, Style, first_fault

ASSUMED_PAUSE_S = 0.2
MAX_VALUES = 10 * MAX_SAMPLES


def _text_of(trace: Element) -> str:
    """Without that of any annotation in it."""
    return " ".join([trace.text or "", *(child.tail or "" for child in trace)])


def _check_size(points: int, values: int = 0) -> None:
    if points > MAX_SAMPLES or values > MAX_VALUES:
        raise PlumbagoError(f"holds more than the limit of {MAX_SAMPLES:,} points or {MAX_VALUES:,} values")


class _Reader:
    def __init__(self, root: Element, tool_name: Callable[[str], str], contents: Contents) -> None:
        self._definitions, self._contents = Definitions(root), contents
        self._views = Views(root, self._definitions, contents)
        self._brushes = Brushes(self._definitions, tool_name, contents)
        self._canvases = Canvases(self._definitions, contents.note)
        self._numbers = {trace: number for number, trace in enumerate(self._views.contexts, 1)}
        self._points, self._values = cache(self._decoded), 0
        self._first_ms: float | None = None

    def _channels(self, trace: Element) -> tuple[tuple[Channel, ...], int]:
        context = self._views.contexts[trace]
        return self._definitions.channels(context.trace_format, context.source)

    def _decoded(self, trace: Element) -> Values:
        try:
            (channels, regular), text = self._channels(trace), _text_of(trace)
            self._values += (text.count(",") + text.count(";") + 1) * len(channels)
            _check_size(0, self._values)
            return decode_trace(text, [channel.default for channel in channels], regular)
        except PlumbagoError as error:
            raise PlumbagoError(f"trace {self._numbers[trace]}, {error}") from None

    def _since_first_s(self, timestamp: Element | str | None) -> float:
        if (time_ms := self._definitions.time_ms(timestamp)) is None:
            return 0.0
        if self._first_ms is None:
            self._first_ms = time_ms
        return (time_ms - self._first_ms) / 1000

    def _start_s(self, trace: Element, time: Channel | None, clock_s: float) -> float:
        if time and time.respect_to:
            return self._since_first_s(time.respect_to)
        if "timeOffset" in trace.attrib:
            return self._since_first_s(self._views.contexts[trace].timestamp) + number_in(trace, "timeOffset") / 1000
        return 0.0 if time else clock_s  # ink dries by it, so one trace must come after another

    def _drawn(self, part: Part, greatest_force: float, clock_s: float) -> tuple[Values, Style | None]:
        trace, context, whole = part.trace, self._views.contexts[part.trace], self._points(part.trace)
        points, channels = self._canvases.placed(
            whole[part.points.start : part.points.stop], self._channels(trace)[0], context
        )
        if self._brushes.ignores_pressure(context.brush):
            kept = [index for index, channel in enumerate(channels) if channel.name != "F"]
            points, channels = points[:, kept], tuple(channels[index] for index in kept)
        named = {channel.name: channel for channel in channels}
        duration_ms = max(number_in(trace, "duration"), 0.0)
        rate_hz = 1000 * (len(whole) - 1) / duration_ms if duration_ms else self._definitions.rate_hz(context.source)
        samples = samples_of(points, channels, rate_hz, greatest_force, self._contents.note)
        samples[:, T_S] += self._start_s(trace, named.get("T"), clock_s)
        if fault := first_fault(samples):
            raise PlumbagoError(f"point {part.points.start + fault[0] + 1}: {fault[1]}")
        return samples, self._brushes.style_of(context.brush, named["X"])

    def _greatest_force(self, trace: Element) -> float:
        return float(self._points(trace)[:, [each.name == "F" for each in self._channels(trace)[0]]].max(initial=0))

    def read(self) -> None:
        _check_size(sum(max(text.count(","), text.count(";")) for text in map(_text_of, self._views.contexts)))
        parts = self._views.parts(lambda trace: len(self._points(trace)))
        parts = [part for part in parts if word_in(part.trace, "type") != "penup"]
        _check_size(sum(len(part.points) for part in parts))
        greatest_force = max(map(self._greatest_force, {part.trace for part in parts}), default=0.0)

        strokes: list[tuple[list[Values], Style | None]] = []
        unfinished: dict[Element | None, list[Values]] = {}
        clock_s = 0.0
        for part in parts:
            try:
                samples, style = self._drawn(part, greatest_force, clock_s)
            except PlumbagoError as error:
                raise PlumbagoError(f"trace {self._numbers[part.trace]}, {error}") from None
            pieces = unfinished.pop(self._definitions.get(part.trace.get("priorRef", ""), "trace"), [])
            if not pieces:
                strokes.append((pieces, style))
            pieces.append(samples)
            continuation = word_in(part.trace, "continuation")
            clock_s = samples[-1, T_S] + (0 if continuation in ("begin", "middle") else ASSUMED_PAUSE_S)
            if continuation != "end":
                unfinished[part.trace] = pieces
        for pieces, style in strokes:
            if style is None:
                self._contents.skipped["invisible trace"] += 1
            else:
                self._contents.add(np.concatenate(pieces), style)


def read_inkml(path: Path, tool_name: Callable[[str], str]) -> Contents:
    """`tool_name` gives a tool's proper spelling, or raises PlumbagoError."""
    root, contents = read_markup(path, MIXED_CASE.split()), Contents()
    with blaming(path), np.errstate(all="ignore"):  # whatever overflows is refused as out of range
        if tag_of(root) != "ink":
            raise PlumbagoError(f"is not InkML: its root is <{tag_of(root)}>, not <ink>")
        _Reader(root, tool_name, contents).read()
    return contents
