"""Which CSS properties an element has, and the colours that they name."""

import itertools
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import tinycss2
from tinycss2.color4 import parse_color

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents
from plumbago.formats.svg.geometry import length_of
from plumbago.formats.svg.sheets import matching, tokens_of

Properties = dict[str, str]
MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")
INHERITED = {"fill", "fill-rule", "fill-opacity", "color", "visibility", "clip-rule", "stroke", *MARKERS}
INHERITED |= {"mix-blend-mode"}  # not so in CSS, but a group's has much the same effect
INHERITED |= {f"stroke-{name}" for name in ("width", "opacity", "linecap", "dasharray", "dashoffset")}
KNOWN = INHERITED | {"display", "opacity", "transform", "transform-origin", "transform-box", "vector-effect"}
KNOWN |= {"clip-path", "mask", "filter", "stop-color", "stop-opacity"}
COLOURED, MEASURED = (
    ("fill", "stroke", "color", "stop-color"),
    ("stroke-width", "stroke-dasharray", "stroke-dashoffset"),
)
MAX_FALLBACKS, MAX_DASH_LENGTHS = 8, 256
NO_VALUE = ("null", "undefined", "nan")
"""What editors that run in a browser write for a setting that has none."""

Declarations = list[tuple[str, str]]


def _in_lower_case(value: str) -> str:
    """But for the name that a url holds."""
    return f"url({value[4:]}" if value[:4].lower() == "url(" else value.lower()


def _in_light(tokens: list[Any]) -> list[Any]:
    """Paper is light, so of the two colours that diagram editors give, it takes the first."""
    for token in tokens:
        if token.type == "function" and token.lower_name == "light-dark":
            return list(itertools.takewhile(lambda argument: argument != ",", token.arguments))
    return tokens


def _declared(content: Any) -> tuple[Declarations, Declarations]:
    """The ordinary ones, and the !important."""
    found: tuple[Declarations, Declarations] = ([], [])
    for item in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if item.type == "declaration" and item.lower_name in KNOWN:
            found[item.important].append(
                (item.lower_name, _in_lower_case(tinycss2.serialize(_in_light(item.value)).strip()))
            )
    return _latest(found[0]), _latest(found[1])


def _latest(declarations: Declarations) -> Declarations:
    """A rule may match every element, so of a property that it repeats only a few fallbacks are kept."""
    values: dict[str, list[str]] = {}
    for name, value in declarations:
        values.setdefault(name, []).append(value)
    return [(name, value) for name, each in values.items() for value in each[-MAX_FALLBACKS:]]


@lru_cache(maxsize=1024)
def _inline(style: str) -> tuple[Declarations, Declarations]:
    return _declared(tokens_of(style))


@lru_cache(maxsize=1024)
def _is_readable(name: str, value: str) -> bool:
    if value in ("", "inherit", "unset", "none") and name != "stroke-width":
        return True
    if name in COLOURED:
        return value.startswith("url(") or colour_of(value) is not None
    if name in MEASURED and value not in ("inherit", "unset"):
        try:
            parts = value.replace(",", " ").split() if name == "stroke-dasharray" else [value]
            lengths = [length_of(part, 1.0) for part in parts[:MAX_DASH_LENGTHS]]
            return len(lengths) == len(parts) and (min(lengths, default=0) >= 0 or name == "stroke-dashoffset")
        except PlumbagoError:
            return False
    return value not in NO_VALUE


def _cascaded(declarations: Declarations, contents: Contents) -> Properties:
    """As in a browser, a value that cannot be read gives way. A colour with no other is kept, to be drawn grey."""
    properties: Properties = {}
    for name, value in declarations:
        if _is_readable(name, value):
            properties[name] = value
        elif value in NO_VALUE:
            continue
        elif name in COLOURED and name not in properties:
            properties[name] = value
        else:
            contents.skipped[f"unreadable {name} value"] += 1
    return properties


def own_properties(root: Element, contents: Contents) -> dict[Element, Properties]:
    """What attributes, style sheets and `style` say of each element, before inheritance."""
    own = {}
    for element, matched in matching(root, _declared, contents):
        blocks = [*matched, _inline(element.get("style", ""))]
        declarations = [(name, _in_lower_case(value.strip())) for name, value in element.items() if name in KNOWN]
        declarations += [each for is_important in (False, True) for block in blocks for each in block[is_important]]
        own[element] = _cascaded(declarations, contents)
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
    if re.fullmatch(r"#[0-9a-f]{6}", text):  # a traced picture has thousands
        return text, 1.0
    with suppress(ValueError, LookupError, ArithmeticError):  # tinycss2's, at a damaged function or a huge number
        colour = parse_color(text.partition("icc-color")[0])
        if isinstance(colour, str):
            return colour_of(current)
        if colour is not None and colour.space in ("srgb", "hsl", "hwb"):
            return colour_text(part or 0.0 for part in colour.to("srgb").coordinates), float(colour.alpha)
    return None
