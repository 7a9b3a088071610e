"""Describes C structures to ctypes."""

from typing import Any


def fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    """From types and names as C lists them."""
    return [(name, kind) for kind, names in groups for name in names.split()]
