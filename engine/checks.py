"""Checks of the arguments that several parts of the API share."""

import unicodedata
from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plumbago.errors import PlumbagoError, unknown_name


def number_between(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= value <= high:  # type: ignore[operator]
        raise PlumbagoError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)


def folded(name: str) -> str:
    """Alike for names that differ only in letter case, in blanks, or in how their accents are encoded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def chosen_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The known name that `name` spells, in any letter case."""
    for choice in known:
        if isinstance(name, str) and folded(name) == folded(choice):
            return choice
    raise unknown_name(kind, name, known)


def checked_seed(seed: object) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**64:
        raise PlumbagoError(f"seed must be a whole number from 0 to 2^64 - 1, not {seed!r}")
    return int(seed)


def checked_field(name: str, values: ArrayLike) -> NDArray[np.float32]:
    """A 2-D array of finite numbers that are not all the same."""
    try:
        field = np.asarray(values)
    except ValueError:
        raise PlumbagoError(f"{name} must be a 2-D array of numbers, but its rows differ in length") from None
    if field.ndim != 2 or field.dtype.kind not in "biuf" or not field.size:
        raise PlumbagoError(f"{name} must be a 2-D array of numbers, not {field.dtype} of shape {field.shape}")
    if not max(-float(field.min()), float(field.max())) < 1e18:
        raise PlumbagoError(f"{name} holds values that are NaN, infinite or beyond 1e18")
    result = np.ascontiguousarray(field, np.float32)
    if result.min() == result.max():
        raise PlumbagoError(f"{name} is flat: every value is {result.flat[0]:g}, so it has no grain")
    return result
