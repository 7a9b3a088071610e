"""Ways to damage a file that leave most of its syntax standing."""

import re
from collections.abc import Sequence
from random import Random

MAX_BYTES = 2**16
NUMBERS = [
    *b"0 -0 -1 1 2 255 256 999 65536 99999 1e6 -1e6 2147483648 1e15 9223372036854775808 1e38 1e308 -1e308".split(),
    *"0.5 1e-9 1e-320 1e999 nan inf -inf 1,5 1e 0x10 1_0 . ² ٣".encode().split(),
    *(b"9" * digits for digits in (0, 400, 5000)),
]
SIGNS = [b"\xef\xbb\xbf", b"[]", b"{}", *(bytes([sign]) for sign in b"\0\t\n\r \"#%&'()*,-./:;<=>?[\\]{}\x7f\xe9\xff")]
_NUMBER, _WORD = re.compile(rb"-?\d+\.?\d*(?:e-?\d+)?"), re.compile(rb"[A-Za-z_#][\w.#-]*")
_PARTS = [
    _NUMBER,
    _WORD,
    re.compile(rb'"[^"\n]*"'),
    re.compile(rb' [\w:-]+="[^"]*"'),
    re.compile(rb"<[^<>]*/>|<\w[^<>]*>[^<>]*</\w+>"),
    re.compile(rb".*\n"),
]


def _span(data: bytes, pattern: re.Pattern[bytes] | None, random: Random) -> slice:
    """A match if there is one, or else any few bytes."""
    if pattern and (spans := [match.span() for match in pattern.finditer(data)]):
        return slice(*random.choice(spans))
    start = random.randint(0, len(data))
    return slice(start, start + random.choice((0, 1, 1, 2, 4, 16)))


def _changed(data: bytes, seeds: Sequence[bytes], words: Sequence[bytes], random: Random) -> bytes:
    part, donor = random.choice(_PARTS), random.choice(seeds)
    way = random.choices(
        ("number", "word", "swap", "add", "drop", "repeat", "bytes", "cut"), (8, 3, 5, 5, 3, 2, 2, 0.2)
    )[0]
    span = _span(data, {"number": _NUMBER, "word": _WORD, "bytes": None}.get(way, part), random)
    old, borrowed = data[span], donor[_span(donor, part, random)]
    if way == "cut":
        return data[: span.stop]
    new = {
        "number": random.choice(NUMBERS),
        "word": random.choice([*words, old.swapcase()]),
        "swap": borrowed,
        "add": old + borrowed,
        "drop": b"",
        "repeat": old * min(random.choice((2, 2, 3, 30, 1000)), MAX_BYTES // (len(old) + 1)),
        "bytes": random.choice([random.choice(SIGNS), random.randbytes(len(old))]),
    }[way]
    return data[: span.start] + new + data[span.stop :]


def mutated(data: bytes, seeds: Sequence[bytes], words: Sequence[bytes], random: Random) -> bytes:
    for _ in range(random.choice((1, 1, 2, 3, 6))):
        data = _changed(data, seeds, words, random)[:MAX_BYTES]
    return data
