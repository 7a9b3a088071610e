"""Works out the context in which an InkML trace was recorded, through references and inheritance."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from xml.etree.ElementTree import Element

from plumbago.errors import PlumbagoError
from plumbago.formats.inkml.channels import Channel
from plumbago.formats.markup import tag_of, with_decimal_point, word_in

MAX_DEPTH, MAX_CHANNELS = 100, 64
MIXED_CASE = """
    brushProperty brushRef canvasRef canvasTransform canvasTransformRef channelProperties channelProperty contextRef
    documentID inkSource inkSourceRef intermittentChannels mappingRef priorRef respectTo sampleRate timeOffset
    timeString timestampRef traceDataRef traceFormat traceFormatRef traceGroup traceView
"""
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


@dataclass(frozen=True)
class Context:
    trace_format: Element | None = None
    source: Element | None = None
    canvas: Element | None = None
    transform: Element | None = None
    # These may be references, which are followed later, since a broken one does little harm.
    brush: Element | str | None = None
    timestamp: Element | str | None = None


def id_of(element: Element) -> str | None:
    return element.get(_XML_ID) or element.get("id")


def number_in(element: Element, attribute: str) -> float:
    word = word_in(element, attribute)
    text = with_decimal_point(word)
    try:
        value = {"": 0.0, "t": 1.0, "f": 0.0}[text] if text in ("", "t", "f") else float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise PlumbagoError(f"{attribute}={word[:40]!r} in <{tag_of(element)}> is not a number")
    return value


def _children(element: Element | None, name: str) -> list[Element]:
    return [] if element is None else [child for child in element if tag_of(child) == name]


class Definitions:
    """Any number of traces may name one definition, so each is worked out once."""

    def __init__(self, root: Element) -> None:
        self._by_id = {(tag_of(element), name): element for element in root.iter() if (name := id_of(element))}
        self._own_address, self._named = root.get("documentID", ""), dict[Element, Context]()
        self.children, self.channels, self.time_ms = cache(_children), cache(self._channels), cache(self._time_ms)
        self._resolutions = cache(self._resolutions_of)

    def get(self, reference: str, *kinds: str) -> Element | None:
        """Only this file is ever consulted."""
        name = reference.strip().removeprefix(f"{self._own_address}#").removeprefix("#")
        return next((self._by_id[kind, name] for kind in kinds if (kind, name) in self._by_id), None)

    def find(self, reference: str, kind: str) -> Element:
        if (found := self.get(reference, kind)) is None:
            raise PlumbagoError(f"{reference[:80]!r} names no <{kind}> in this file")
        return found

    def part(self, whole: Element, kind: str, inherited: Element | None = None) -> Element | None:
        if own := self.children(whole, kind):
            return own[0]
        if not (reference := whole.get(f"{kind}Ref", "").strip()):
            return inherited
        return self.get(reference, kind) if reference.startswith("#Default") else self.find(reference, kind)

    def context_named(self, reference: str, depth: int = 0) -> Context:
        if reference.strip() == "#DefaultContext":
            return Context()
        if depth > MAX_DEPTH:
            raise PlumbagoError(f"the context {reference!r} refers back to itself, or past the limit of {MAX_DEPTH}")
        if (element := self.find(reference, "context")) not in self._named:
            self._named[element] = self.context(element, Context(), depth + 1)
        return self._named[element]

    def context(self, element: Element, current: Context, depth: int = 0) -> Context:
        """What a <context> says, over the one that it names or else the current one.

        One that changes the current context can be named later, and then means all that it came to.
        """
        base = self.context_named(reference, depth) if (reference := element.get("contextRef")) else current
        source = self.part(element, "inkSource", base.source)
        of_source = self.children(source, "traceFormat") if source is not base.source else []
        self._named[element] = Context(
            self.part(element, "traceFormat", of_source[0] if of_source else base.trace_format),
            source,
            next(iter(self.children(element, "canvas")), self._canvas_named(element, base)),
            self.part(element, "canvasTransform", base.transform),
            next(iter(self.children(element, "brush")), element.get("brushRef", base.brush)),
            next(iter(self.children(element, "timestamp")), element.get("timestampRef", base.timestamp)),
        )
        return self._named[element]

    def _canvas_named(self, context: Element, base: Context) -> Element | None:
        """Programs that share a canvas name it by an address, and need not describe it."""
        return self.get(reference, "canvas") if (reference := context.get("canvasRef")) else base.canvas

    def _resolutions_of(self, source: Element | None) -> dict[str, Element]:
        return {
            word_in(fact, "channel").upper(): fact
            for group in self.children(source, "channelProperties")
            for fact in self.children(group, "channelProperty")
            if word_in(fact, "name") == "resolution"
        }

    def channel_elements(self, trace_format: Element) -> list[Element]:
        groups = [trace_format, *self.children(trace_format, "intermittentChannels")]
        elements = [one for group in groups for one in self.children(group, "channel")]
        if len(elements) > MAX_CHANNELS:
            raise PlumbagoError(f"its trace format has more than the limit of {MAX_CHANNELS} channels")
        return elements

    def _channels(self, trace_format: Element | None, source: Element | None) -> tuple[tuple[Channel, ...], int]:
        """In the order of a point's values, and how many of them every point has."""
        if trace_format is None:
            return (Channel("X"), Channel("Y")), 2
        elements, channels = self.channel_elements(trace_format), []
        names = [element.get("name", "").strip() for element in elements]
        for name, element in zip(names, elements, strict=True):
            channel = Channel(
                name if name.upper() in names else name.upper(),  # beside an X, an x is another channel
                word_in(element, "units"),
                number_in(element, "default"),
                number_in(element, "min"),
                number_in(element, "max") or None,
                word_in(element, "orientation") == "-ve",
                respect_to=element.get("respectTo"),
            )
            if (fact := self._resolutions(source).get(channel.name)) is not None:
                channel = replace(channel, resolution=number_in(fact, "value"), resolution_units=word_in(fact, "units"))
            channels.append(channel)
        return tuple(channels), len(self.children(trace_format, "channel"))

    def rate_hz(self, source: Element | None) -> float:
        """0 if the file does not say."""
        return next((max(number_in(rate, "value"), 0.0) for rate in self.children(source, "sampleRate")), 0.0)

    def _time_ms(self, timestamp: Element | str | None) -> float | None:
        """From 1970, if the file says so much. None if it cannot be worked out."""
        offset_ms = 0.0
        for _ in range(MAX_DEPTH):
            if (stamp := self.get(timestamp, "timestamp") if isinstance(timestamp, str) else timestamp) is None:
                break
            try:
                offset_ms += number_in(stamp, "timeOffset")
                if "time" in stamp.attrib:
                    return offset_ms + number_in(stamp, "time")
                if text := stamp.get("timeString"):
                    moment = datetime.fromisoformat(text.strip().upper())
                    return offset_ms + moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000
            except ValueError:
                break
            if not (timestamp := stamp.get("timestampRef")):
                return offset_ms
        return None
