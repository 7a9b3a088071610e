"""The [sweep] table: lists of values, every combination of which makes a variant of the scene."""

import copy
import itertools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import PureWindowsPath
from typing import Any

from plumbago.errors import unknown_name
from plumbago.formats.tables import TableError

MAX_VARIANTS, MAX_SWEPT_CHARS = 10_000, 64_000_000


def _label(value: Any) -> str:
    if isinstance(value, list):
        return "+".join(map(_label, value))
    text = str(value).lower() if isinstance(value, bool) else str(value)
    if isinstance(value, str) and PureWindowsPath(value).suffix[1:].isalpha():
        text = PureWindowsPath(value).stem
    return re.sub(r"[^\w.+-]+", "_", text)[:48]


def variants(
    table: dict[str, Any], sweep: Any, homes: dict[str, str], is_swept: Callable[[dict[str, Any], str], bool]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The ending of each variant's name, and its table. `homes` has the table that each key belongs to.

    `is_swept` says whether a key suits an entry of [[strokes]].
    """
    if not isinstance(sweep, dict):
        raise TableError("sweep must be a table", ("sweep",))
    labels = {}
    for key, values in sweep.items():
        if key not in homes:
            raise TableError(str(unknown_name("key to sweep", key, homes)), ("sweep", key))
        if not isinstance(values, list) or not values or any(values.count(value) > 1 for value in values[:100]):
            raise TableError(f"sweep.{key} must be a list of different values, not {values!r:.80}", ("sweep", key))
        labels[key] = list(map(_label, values))
        if len({label.lower() for label in labels[key]}) < len(values):
            labels[key] = [f"{number}.{label}" for number, label in enumerate(labels[key], 1)]
    if (count := math.prod(map(len, sweep.values()))) > MAX_VARIANTS:
        raise TableError(f"the sweep has {count:,} combinations; the limit is {MAX_VARIANTS:,}", ("sweep",))
    size = count * len(str(table)) + sum(count // len(values) * len(str(values)) for values in sweep.values())
    if size > MAX_SWEPT_CHARS:
        fault = f"its {count:,} variants would hold {size:,} characters of settings; the limit is {MAX_SWEPT_CHARS:,}"
        raise TableError(fault, ("sweep",))
    for picks in itertools.product(*(range(len(values)) for values in sweep.values())):
        variant = copy.deepcopy(table)
        for key, pick in sorted(zip(sweep, picks, strict=True), key=lambda choice: choice[0] != "tool"):
            home = variant.setdefault(homes[key], [] if homes[key] == "strokes" else {})
            for entry in home if isinstance(home, list) else [home]:
                if isinstance(entry, dict) and (homes[key] != "strokes" or is_swept(entry, key)):
                    entry[key] = sweep[key][pick]
                    for other in ("colour", "wears") if (key, homes[key]) == ("tool", "strokes") else ():
                        if not is_swept(entry, other):
                            entry.pop(other, None)
        yield "".join(f"-{key}={labels[key][pick]}" for key, pick in zip(sweep, picks, strict=True)), variant
