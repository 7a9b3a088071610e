"""Which CSS properties an element has, and the colours that they name."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents
from plumbago.formats.markup import tag_of
from plumbago.formats.svg.geometry import length_of

Properties = dict[str, str]
MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")
INHERITED = {"fill", "fill-rule", "fill-opacity", "color", "visibility", "clip-rule", "stroke", *MARKERS}
INHERITED |= {"mix-blend-mode"}  # not so in CSS, but a group's has much the same effect
INHERITED |= {f"stroke-{name}" for name in ("width", "opacity", "linecap", "dasharray", "dashoffset")}
KNOWN = INHERITED | {"display", "opacity", "transform", "transform-origin", "vector-effect"}
KNOWN |= {"clip-path", "mask", "filter", "stop-color", "stop-opacity"}


def _declared(content: Any) -> tuple[Properties, Properties]:
    """The ordinary ones, and the !important."""
    found: tuple[Properties, Properties] = ({}, {})
    for item in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if item.type == "declaration" and item.lower_name in KNOWN:
            found[item.important][item.lower_name] = tinycss2.serialize(item.value).strip()
    return found


_inline = lru_cache(maxsize=1024)(_declared)


def own_properties(root: Element, contents: Contents) -> dict[Element, Properties]:
    """What attributes, style sheets and `style` say of each element, before inheritance."""
    matcher, has_rules = cssselect2.Matcher(), False
    for sheet in (element for element in root.iter() if tag_of(element) == "style"):
        for rule in tinycss2.parse_stylesheet("".join(sheet.itertext()), skip_comments=True, skip_whitespace=True):
            try:
                if rule.type == "qualified-rule":
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        matcher.add_selector(selector, _declared(rule.content))
                        has_rules = True
                elif rule.type == "error" or rule.lower_at_keyword not in ("font-face", "charset"):
                    contents.skipped["CSS rule"] += 1
            except cssselect2.SelectorError:
                contents.skipped["CSS rule"] += 1

    matched: dict[Element, list[tuple[Properties, Properties]]] = {}
    for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if has_rules else ():
        matched[wrapper.etree_element] = [found for _, _, pseudo, found in matcher.match(wrapper) if not pseudo]
    own = {}
    for element in root.iter():
        blocks = [*matched.get(element, ()), _inline(element.get("style", ""))]
        own[element] = {name: value.strip() for name, value in element.items() if name in KNOWN}
        for is_important in (False, True):
            for block in blocks:
                own[element] |= block[is_important]
    return own


def inheriting(parent: Properties, own: Properties) -> Properties:
    properties = {name: value for name, value in parent.items() if name in INHERITED}
    return properties | {name: value for name, value in own.items() if value not in ("", "inherit", "unset")}


def share_of(properties: Properties, name: str) -> float:
    """An opacity."""
    try:
        return min(max(length_of(properties.get(name), 1.0, 1.0), 0.0), 1.0)
    except PlumbagoError:
        return 1.0


def colour_text(channels: Iterable[float]) -> str:
    return "#" + bytes(round(255 * min(max(0.0, part), 1.0)) for part in channels).hex()


@lru_cache(maxsize=1024)
def colour_of(text: str, current: str = "black") -> tuple[str, float] | None:
    """With its opacity; None if it is not a colour in sRGB."""
    colour = parse_color(text.partition("icc-color")[0])
    if isinstance(colour, str):
        return colour_of(current)
    if colour is None or colour.space not in ("srgb", "hsl", "hwb"):
        return None
    return colour_text(part or 0.0 for part in colour.to("srgb").coordinates), float(colour.alpha)
