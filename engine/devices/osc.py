"""Cuts an OSC packet into messages, and reads their arguments.

python-osc's reader is no use for a port: it never returns from a bundle with a negative size in it, reads a float that
is missing as 0, refuses names that are not UTF-8, and takes time by the square of a message's length.
"""

import struct
from collections.abc import Iterator

BUNDLE, BUNDLE_HEADER_BYTES, MAX_NESTING = b"#bundle\0", 16, 8
_NUMBERS = {tag: struct.Struct(f">{code}") for tag, code in zip(b"ihfdt", "iqfdQ", strict=True)}
_CONSTANTS = dict(zip(b"TFN", (True, False, None), strict=True))

Argument = int | float | str | None


class Malformed(ValueError):
    pass


def _string_at(message: bytes, start: int) -> tuple[bytes, int]:
    """Also where the next part begins."""
    if (end := message.find(b"\0", start)) < 0:
        raise Malformed("a message is cut short")
    return message[start:end], end // 4 * 4 + 4


def messages_in(packet: bytes, depth: int = 0) -> Iterator[bytes]:
    """A bundle's time tag is passed over: a pen is wanted at once."""
    if len(packet) % 4 == 0 and packet.startswith(b"/"):
        yield packet
        return
    if not packet.startswith(BUNDLE):
        raise Malformed("it is not OSC")
    if depth >= MAX_NESTING:
        raise Malformed(f"bundles are nested more than {MAX_NESTING} deep")
    start = BUNDLE_HEADER_BYTES
    while start != len(packet):
        size = int.from_bytes(packet[start : start + 4])
        if (start := start + 4 + size) > len(packet):
            raise Malformed("a bundle is cut short")
        yield from messages_in(packet[start - size : start], depth + 1)


def address_of(message: bytes) -> str:
    return _string_at(message, 0)[0].decode("latin-1")


def arguments_of(message: bytes) -> list[Argument]:
    if (start := _string_at(message, 0)[1]) == len(message):  # old senders give no tags where there is no argument
        return []
    tags, start = _string_at(message, start)
    if not tags.startswith(b","):
        raise Malformed("a message does not say what types its arguments have")
    arguments: list[Argument] = []
    for tag in tags[1:]:
        if number := _NUMBERS.get(tag):
            if start + number.size > len(message):
                raise Malformed("a message is cut short")
            arguments += number.unpack_from(message, start)
            start += number.size
        elif tag in b"sS":
            text, start = _string_at(message, start)
            arguments.append(text.decode(errors="replace"))
        elif tag in _CONSTANTS:
            arguments.append(_CONSTANTS[tag])
        else:
            raise Malformed("a message has arguments of a type that TUIO does not use")
    return arguments
