"""Describes C structures to ctypes, and reads their masks."""

from typing import Any


def fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    """From types and names as C lists them."""
    return [(name, kind) for kind, names in groups for name in names.split()]


def bits_set_in(mask: bytes | bytearray) -> list[int]:
    bits = int.from_bytes(mask, "little")
    return [bit for bit in range(bits.bit_length()) if bits >> bit & 1]
