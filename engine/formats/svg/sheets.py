"""Which rules of an SVG's style sheets match each element."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from plumbago.formats.contents import Contents
from plumbago.formats.markup import tag_of
from plumbago.formats.svg.paths import TooMuchError

MAX_SHEET_CHARACTERS = 32 * 2**20
MAX_STEPS, MAX_STEPS_EACH = 1_000_000, 1000
"""Of matching: so many, and so many more for each element. One selector can take exponential time."""

Block = TypeVar("Block")


def _check_length(characters: int) -> None:
    if characters > MAX_SHEET_CHARACTERS:
        raise TooMuchError(f"its styles are longer than the limit of {MAX_SHEET_CHARACTERS >> 20} MiB")


def tokens_of(css: str) -> Any:
    _check_length(len(css))
    try:
        return tinycss2.parse_component_value_list(css, skip_comments=True)
    except ValueError:
        raise TooMuchError("its styles hold a number with more digits than can be read") from None


def _matcher(root: Element, read: Callable[[Any], object], contents: Contents) -> Any:
    """None if there are no rules."""
    sheets = [
        "".join([each.text or "", *(child.tail or "" for child in each)])
        for each in root.iter()
        if tag_of(each) == "style"
    ]
    _check_length(sum(map(len, sheets)))
    matcher, has_rules = cssselect2.Matcher(), False
    for rule in (rule for sheet in sheets for rule in tinycss2.parse_stylesheet(tokens_of(sheet), True, True)):
        try:
            if rule.type == "qualified-rule":
                block = read(rule.content)
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, block)
                    has_rules = True
            elif rule.type == "error" or rule.lower_at_keyword not in ("font-face", "charset"):
                contents.skipped["CSS rule"] += 1
        except Exception:  # cssselect2 compiles a selector as Python, and a damaged one fails in many ways
            contents.skipped["CSS rule"] += 1
    return matcher if has_rules else None


def matching(root: Element, read: Callable[[Any], Block], contents: Contents) -> Iterator[tuple[Element, list[Block]]]:
    """Every element, with what `read` makes of each rule that it matches, the weakest first."""
    if (matcher := _matcher(root, read, contents)) is None:
        yield from ((element, []) for element in root.iter())
        return
    steps_left = MAX_STEPS + MAX_STEPS_EACH * sum(1 for _ in root.iter())

    def spend(steps: int) -> None:
        nonlocal steps_left
        if (steps_left := steps_left - steps) < 0:
            limit = f"{MAX_STEPS:,} steps and {MAX_STEPS_EACH:,} for each element"
            raise TooMuchError(f"matching its style sheets would take more than the limit of {limit}")

    class Watched(cssselect2.ElementWrapper):  # type: ignore[misc]
        def __getattribute__(self, name: str) -> Any:
            value = object.__getattribute__(self, name)
            spend(1 + len(value) // 64 if name in ("ancestors", "previous_siblings", "etree_siblings") else 1)
            return value

    for wrapper in Watched.from_xml_root(root).iter_subtree():
        found = matcher.match(wrapper)
        spend(len(found))
        yield wrapper.etree_element, [block for _, _, pseudo, block in found if not pseudo]
