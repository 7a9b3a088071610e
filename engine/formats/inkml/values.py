"""The text of an InkML trace: points separated by commas, each value explicit or a first or second difference."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError

_VALUE = re.compile(
    r"""([!'"]?)\s*(-?\s*#[0-9A-Fa-f]{1,15}|[-+]?\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[TF*?])|(\S)"""
)
_EXPLICIT, _FIRST, _SECOND = "!", "'", '"'


def _number(text: str) -> float:
    text = "".join(text.split())
    if text in ("T", "F"):
        return float(text == "T")
    return float(int(text.replace("#", ""), 16)) if "#" in text else float(text)


def decode_trace(text: str, defaults: list[float], regular: int) -> NDArray[np.float64]:
    """(points, channels). The first `regular` channels are in every point; the rest keep their value when left out."""
    count = len(defaults)
    values, speeds, accelerations, modes = list(defaults), [0.0] * count, [0.0] * count, [_EXPLICIT] * count
    points: list[list[float]] = []
    for point in filter(str.strip, text.split(",")):
        tokens, place = _VALUE.findall(" ".join(point.split())), f"point {len(points) + 1}"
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
        points.append(list(values))
    return np.array(points).reshape(len(points), count)
