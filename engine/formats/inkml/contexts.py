"""Works out the context in which an InkML trace was recorded, through references and inheritance."""

import math
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from plumbago.errors import PlumbagoError
from plumbago.formats.inkml.channels import Channel

MAX_DEPTH = 100
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


@dataclass(frozen=True)
class Context:
    trace_format: Element | None = None
    source: Element | None = None
    transform: Element | None = None
    brush: Element | str | None = None  # or a reference, which is followed later, since a broken one does little harm


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def id_of(element: Element) -> str | None:
    return element.get(_XML_ID) or element.get("id")


def children(element: Element | None, name: str) -> list[Element]:
    return [] if element is None else [child for child in element if name_of(child) == name]


def number_in(element: Element, attribute: str, default: float = 0.0) -> float:
    text = element.get(attribute, "").strip()
    try:
        value = {"": default, "T": 1.0, "F": 0.0}[text] if text in ("", "T", "F") else float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise PlumbagoError(f"{attribute}={text[:40]!r} in <{name_of(element)}> is not a number")
    return value


class Definitions:
    def __init__(self, root: Element) -> None:
        self._by_id = {(name_of(element), id_of(element)): element for element in root.iter()}

    def find(self, reference: str, *kinds: str) -> Element:
        """Only this file is ever consulted."""
        for kind in kinds:
            if (found := self._by_id.get((kind, reference.strip().removeprefix("#")))) is not None:
                return found
        raise PlumbagoError(f"{reference!r} names no <{kinds[0]}> in this file")

    def _part(self, context: Element, kind: str, inherited: Element | None) -> Element | None:
        if own := children(context, kind):
            return own[0]
        reference = context.get(f"{kind}Ref")
        if reference is None:
            return inherited
        return None if reference.startswith("#Default") else self.find(reference, kind)

    def context_named(self, reference: str, depth: int = 0) -> Context:
        if reference.strip() == "#DefaultContext":
            return Context()
        if depth > MAX_DEPTH:
            raise PlumbagoError(f"the context {reference!r} refers back to itself")
        return self.context(self.find(reference, "context"), Context(), depth + 1)

    def context(self, element: Element, current: Context, depth: int = 0) -> Context:
        """What a <context> says, over the one that it names or else the current one."""
        base = self.context_named(reference, depth) if (reference := element.get("contextRef")) else current
        source = self._part(element, "inkSource", base.source)
        of_source = children(source, "traceFormat") if source is not base.source else []
        trace_format = self._part(element, "traceFormat", of_source[0] if of_source else base.trace_format)
        brush = next(iter(children(element, "brush")), element.get("brushRef", base.brush))
        return Context(trace_format, source, self._part(element, "canvasTransform", base.transform), brush)


def channels_of(context: Context) -> tuple[tuple[Channel, ...], int]:
    """The channels in the order of a point's values, and how many of them every point has."""
    if context.trace_format is None:
        return (Channel("X"), Channel("Y")), 2
    regular = children(context.trace_format, "channel")
    extra = [
        one for group in children(context.trace_format, "intermittentChannels") for one in children(group, "channel")
    ]
    channels = [
        Channel(
            element.get("name", "").upper(),
            element.get("units", "").strip().lower(),
            number_in(element, "default"),
            number_in(element, "min"),
            number_in(element, "max") or None,
            element.get("orientation") == "-ve",
        )
        for element in regular + extra
    ]
    resolutions = {
        fact.get("channel", "").upper(): (number_in(fact, "value"), fact.get("units", "").strip().lower())
        for group in children(context.source, "channelProperties")
        for fact in children(group, "channelProperty")
        if fact.get("name") == "resolution"
    }
    for index, channel in enumerate(channels):
        if channel.name in resolutions:
            channels[index] = replace(
                channel, resolution=resolutions[channel.name][0], resolution_units=resolutions[channel.name][1]
            )
    return tuple(channels), len(regular)


def rate_of(context: Context) -> float:
    """Samples a second, or 0 if the file does not say."""
    return next((max(number_in(rate, "value"), 0.0) for rate in children(context.source, "sampleRate")), 0.0)


def is_transformed(context: Context) -> bool:
    mappings = children(context.transform, "mapping")
    mappings += [
        mapping for channel in children(context.trace_format, "channel") for mapping in children(channel, "mapping")
    ]
    return any(mapping.get("type", "unknown") not in ("identity", "unknown") for mapping in mappings)
