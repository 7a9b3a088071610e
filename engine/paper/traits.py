"""What a paper file or a document may say of its paper."""

from collections.abc import Mapping
from typing import Any

from plumbago.checks import number_between
from plumbago.errors import PlumbagoError

RANGES = {"dpi": (50, 1200), "grammage_gsm": (1, 10_000), "tooth": (0.001, 10), "relief_um": (0, 1e9), "mottle": (0, 1)}
"""Far wider than what the commands write, since people edit these."""
TRAITS = ("grammage_gsm", "tint", "tooth", "relief_um", "mottle")


def checked_traits(facts: Mapping[str, Any]) -> dict[str, Any]:
    """With its dpi, as arguments of a Paper."""
    tint = facts["tint"]
    if not isinstance(tint, list | tuple) or len(tint) != 3:
        raise PlumbagoError(f"tint must be three numbers from 0 to 255, not {tint!r}")
    numbers = {name: number_between(name, facts[name], *span) for name, span in RANGES.items()}
    return numbers | {"tint": tuple(number_between("tint", part, 0, 255) for part in tint)}
