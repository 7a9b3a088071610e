"""The limits on what a TOML or JSON file holds."""

from typing import Any

MAX_DEPTH, MAX_DIGITS = 128, 100
TOO_DEEP = f"is nested too deep; the limit is {MAX_DEPTH} levels"
TOO_LONG = f"has too long a whole number; the limit is {MAX_DIGITS} digits"
_TOO_LARGE = 10**MAX_DIGITS


def excess_in(parsed: Any) -> str | None:
    """What would overflow a float or the stack further on, if anything."""
    level = [parsed]
    for _ in range(MAX_DEPTH + 1):
        if any(type(value) is int and abs(value) >= _TOO_LARGE for value in level):
            return TOO_LONG
        groups = (value.values() if type(value) is dict else value for value in level if type(value) in (list, dict))
        if not (level := [item for group in groups for item in group]):
            return None
    return TOO_DEEP
