"""The style that an InkML brush asks for."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.checks import number_between
from plumbago.errors import PlumbagoError
from plumbago.formats.colours import channels_of, checked_colour, is_light
from plumbago.formats.contents import Contents, drawable_width
from plumbago.formats.inkml.channels import MM, Channel
from plumbago.formats.inkml.contexts import MAX_DEPTH, Definitions, id_of, number_in
from plumbago.formats.markup import with_decimal_point, word_in
from plumbago.formats.stroke import PLAIN, Style, checked_style

VERSION, OURS = 1, "plumbago."
"""Of the properties that we add to a brush, and the start of their names."""
HIGHLIGHTER, CLEAR, TRANSLUCENT = "highlighter", 255, 64

KNOWN = {"width", "height", "color", "transparency", "tip", "rasterop", "inkeffects", "ignorepressure"}
KNOWN |= {OURS + name for name in ("version", *Style._fields)}

Properties = dict[str, Element]


def _text(properties: Properties, name: str) -> str:
    return properties[name].get("value", "").strip() if name in properties else ""


def _width_mm(fact: Element, x_channel: Channel) -> float:
    """With no units, those of the trace."""
    units = word_in(fact, "units")
    ruler = Channel("X", units) if units else x_channel
    if units and units not in MM:
        raise PlumbagoError(f"{units!r} is not one of the units {', '.join(MM)}")
    return float(ruler.measured(np.array(number_between("it", number_in(fact, "value"), 0, math.inf)), MM, "mm"))


class Brushes:
    """A fault in a brush costs only that property, with a warning."""

    def __init__(self, definitions: Definitions, tool_name: Callable[[str], str], contents: Contents) -> None:
        self._definitions, self._tool_name, self._contents = definitions, tool_name, contents
        self._styles: dict[tuple[Element | str, Channel], Style | None] = {}
        self._own, self.ignores_pressure = cache(self._own_properties), cache(self._ignores_pressure)

    def _own_properties(self, brush: Element) -> Properties:
        facts = self._definitions.children(brush, "brushProperty")
        return {name: fact for fact in facts if (name := word_in(fact, "name")) in KNOWN}

    def _properties(self, brush: Element | str) -> Properties:
        """Its own, over those that it inherits."""
        found: Properties = {}
        for _ in range(MAX_DEPTH):
            if isinstance(brush, str):
                if brush.strip() in ("", "#DefaultBrush"):
                    break
                try:
                    brush = self._definitions.find(brush, "brush")
                except PlumbagoError as error:
                    self._contents.note(f"{error}, so the default is used")
                    break
            found = self._own(brush) | found
            brush = brush.get("brushRef", "")
        return found

    def _ignores_pressure(self, brush: Element | str | None) -> bool:
        return brush is not None and _text(self._properties(brush), "ignorepressure").lower() in ("true", "t", "1")

    def _our_value(self, field: str, text: str) -> Any:
        given: object = self._tool_name(text) if field == "tool" else text
        with suppress(ValueError):
            given = float(with_decimal_point(text)) if field.endswith("_mm") else given
        return getattr(checked_style(**{field: given}), field)

    def _style(self, brush: Element | str, x_channel: Channel) -> Style | None:
        properties = self._properties(brush)

        def read(name: str, convert: Callable[..., Any], *more: Any) -> Any:
            try:
                return convert(*more) if _text(properties, name) else None
            except PlumbagoError as error:
                label = brush if isinstance(brush, str) else id_of(brush) or "with no id"
                self._contents.note(f"ignored the {name} of the brush {label}: {error}")
                return None

        if (version := _text(properties, f"{OURS}version")) not in ("", str(VERSION)):
            raise PlumbagoError(
                f"its brush has format version {version}, and this Plumbago reads {VERSION}; upgrade it"
            )
        ours = Style(*(read(OURS + key, self._our_value, key, _text(properties, OURS + key)) for key in Style._fields))
        if ours.tool:
            return ours
        sides = [read(name, _width_mm, properties.get(name), x_channel) or 0.0 for name in ("width", "height")]
        transparency = read(
            "transparency", lambda: number_between("it", number_in(properties["transparency"], "value"), 0, CLEAR)
        )
        return self._foreign_style(
            {name: _text(properties, name).lower() for name in ("tip", "rasterop", "inkeffects")},
            read("color", checked_colour, _text(properties, "color")),
            drawable_width(max(sides)) if max(sides) else None,
            transparency or 0.0,
        )

    def _foreign_style(
        self, words: dict[str, str], colour: str | None, width_mm: float | None, transparency: float
    ) -> Style | None:
        operation, effect, is_flat = words["rasterop"], words["inkeffects"], words["tip"] == "rectangle"
        if transparency == CLEAR or operation == "nooperation":
            return None
        if operation not in ("", "copypen", "maskpen") or effect not in ("", "none", "pencil"):
            self._contents.note("its brushes' raster operations and ink effects are drawn as plain colour")
        is_pale = colour is not None and is_light(colour)
        if operation == "maskpen" or (effect != "pencil" and (transparency >= TRANSLUCENT or (is_flat and is_pale))):
            if colour and not is_pale:  # at full strength it would hide what it marks
                colour = checked_colour(
                    [round(part * (CLEAR - transparency) + transparency) for part in channels_of(colour)]
                )
            return Style(HIGHLIGHTER, colour, width_mm)
        return Style(None, colour, width_mm, "chisel" if is_flat else None)

    def style_of(self, brush: Element | str | None, x_channel: Channel) -> Style | None:
        """Of a brush, or of the one that a reference names. None if it leaves no mark."""
        if brush is None:
            return PLAIN
        if (brush, x_channel) not in self._styles:
            self._styles[brush, x_channel] = self._style(brush, x_channel)
        return self._styles[brush, x_channel]
