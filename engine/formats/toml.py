"""Parses TOML within limits, and says what to mend in a line that it cannot."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.nesting import MAX_DEPTH, TOO_DEEP, TOO_LONG, excess_in
from plumbago.formats.typed_toml import doubtful_list, mended

_LONG_KEY = re.compile(
    rf"""(?:^|[\[{{,])(?:[^\S\n]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[^\S\n]*+\.){{{MAX_DEPTH}}}""", re.M
)
"""tomllib's time and memory grow with the square of a key's parts."""


def _has_capitals(value: Any) -> bool:
    """In its keys."""
    if isinstance(value, dict):
        return any(key != key.lower() or _has_capitals(item) for key, item in value.items())
    return isinstance(value, list) and any(_has_capitals(item) for item in value if isinstance(item, dict))


def _loaded(path: Path, text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(text)
        excess = excess_in(table)
    except tomllib.TOMLDecodeError:
        raise
    except (RecursionError, ValueError) as error:
        excess = TOO_DEEP if isinstance(error, RecursionError) else TOO_LONG
    if excess:
        raise PlumbagoError(f"{path}: {excess}")
    return table


def _syntax_fault(error: tomllib.TOMLDecodeError, text: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)$", str(error))
    if not place:
        return f"{error}; a quote or a bracket may be left open"
    line = f"{text}\n".split("\n")[int(place[1]) - 1].strip()
    if re.match("Cannot (overwrite|declare)|Duplicate", str(error)):
        cure = "give each key and table once"
    else:
        cure = "write decimals with a point" if re.search(r"\d,\d", line) else 'write key = 1.5, or key = "text"'
    return f"{str(error)[: place.start()]:.100} in line {place[1]}, {line!r:.80}; {cure}"


def _with_valid_text(path: Path, text: str) -> tuple[dict[str, Any], str]:
    if _LONG_KEY.search(text):
        raise PlumbagoError(f"{path}: {TOO_DEEP}")
    with suppress(tomllib.TOMLDecodeError):
        if not _has_capitals(table := _loaded(path, text)):
            return table, text
    try:
        valid = mended(text)
    except PlumbagoError as error:
        raise PlumbagoError(f"{path}, {error}") from None
    try:
        return _loaded(path, valid), valid
    except tomllib.TOMLDecodeError as error:
        raise PlumbagoError(f"{path}: is not valid TOML: {_syntax_fault(error, text)}") from None


def parsed_toml(path: Path, text: str) -> tuple[dict[str, Any], str]:
    """The table, with its keys in lower case, and the valid TOML that it comes from."""
    table, valid = _with_valid_text(path, text)
    if doubt := doubtful_list(valid):
        warn(f"{path}, line {doubt[0]}: each comma in {doubt[1]:.60} parts two numbers; write decimals with a point")
    return table, valid
