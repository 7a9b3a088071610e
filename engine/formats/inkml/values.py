"""The text of an InkML trace: points separated by commas, each value explicit or a first or second difference."""

import math
import re
from array import array
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError

MAX_POINT_CHARACTERS = 100_000
_TOO_LONG = re.compile(rf"[,;][^,;]{{{MAX_POINT_CHARACTERS + 1}}}")
_VALUE = re.compile(
    r"""([!'"]?)\s*(-?\s*#[0-9A-Fa-f]{1,15}|[-+]?\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[TFtf*?])|(\S)"""
)
_NOT_PLAIN, _BETWEEN_DIGITS = re.compile(r"[^-+.0-9eE, \n\t]"), re.compile(r"(?<=\d),(?=\d)")
_SHOWS_DECIMAL_COMMAS, _TWO_COMMAS = re.compile(r",\s|\A\s*+-?\d++,\d"), re.compile(r"\d,\d++,\d")
_EXPLICIT, _FIRST, _SECOND = "!", "'", '"'


def _number(text: str) -> float:
    text = "".join(text.split())
    if text.upper() in ("T", "F"):
        return float(text.upper() == "T")
    return float(int(text.replace("#", ""), 16)) if "#" in text else float(text)


def _plain(text: str, count: int) -> NDArray[np.float64] | None:
    """The usual trace, of explicit decimals in every channel, many times as fast."""
    if count and text.strip(", \n\t") and not _NOT_PLAIN.search(text):
        with suppress(ValueError):
            points = np.loadtxt(text.replace("\n", " ").split(","), ndmin=2)
            return points if points.shape[1] == count and np.isfinite(points).all() else None
    return None


def _decoded(text: str, defaults: list[float], regular: int) -> NDArray[np.float64]:
    count = len(defaults)
    if (plain := _plain(text, count)) is not None:
        return plain
    values, speeds, accelerations, modes = list(defaults), [0.0] * count, [0.0] * count, [_EXPLICIT] * count
    points, number = array("d"), 0
    for number, point in enumerate(filter(str.strip, text.split(",")), 1):
        tokens, place = _VALUE.findall(" ".join(point.split())), f"point {number}"
        if stray := next((token[2] for token in tokens if token[2]), None):
            raise PlumbagoError(f"{place}: {stray!r} is not part of a value")
        if not regular <= len(tokens) <= count:
            raise PlumbagoError(f"{place}: has {len(tokens)} values, but its trace format has {regular} channels")
        for channel, (prefix, token, _) in enumerate(tokens):
            mode = modes[channel] = prefix or modes[channel]
            if token == "?":
                continue
            if mode != _EXPLICIT and not points:
                raise PlumbagoError(f"{place}: is a difference, but there is no point before it")
            # "*" repeats what the channel last said, in its present mode.
            repeated = {_EXPLICIT: values, _FIRST: speeds, _SECOND: accelerations}[mode][channel]
            given = repeated if token == "*" else _number(token)
            if not math.isfinite(given):
                raise PlumbagoError(f"{place}: {token[:40]} is too large")
            if mode == _EXPLICIT:
                speed, value = given - values[channel] if points else 0.0, given
            else:
                speed = given if mode == _FIRST else speeds[channel] + given
                value = values[channel] + speed
            values[channel], speeds[channel], accelerations[channel] = value, speed, speed - speeds[channel]
        points.extend(values)
    return np.array(points).reshape(number, count)


def decode_trace(text: str, defaults: list[float], regular: int) -> NDArray[np.float64]:
    """(points, channels). The first `regular` channels are in every point; the rest keep their value when left out.

    Commas mark decimals if semicolons part the points, or if nothing else makes sense of them.
    """
    if len(text) > MAX_POINT_CHARACTERS and _TOO_LONG.search(f",{text}"):
        raise PlumbagoError(
            f"a point is longer than the limit of {MAX_POINT_CHARACTERS:,} characters; is a comma missing?"
        )
    if ";" in text:
        return _decoded(_BETWEEN_DIGITS.sub(".", text).replace(";", ","), defaults, regular)
    try:
        return _decoded(text, defaults, regular)
    except PlumbagoError:
        if "." not in text and _SHOWS_DECIMAL_COMMAS.search(text) and not _TWO_COMMAS.search(text):
            with suppress(PlumbagoError):
                return _decoded(_BETWEEN_DIGITS.sub(".", text), defaults, regular)
        raise
