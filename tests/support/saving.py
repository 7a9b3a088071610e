"""Text files as people save them, and as accidents leave them."""

import tempfile
import warnings
from pathlib import Path

from hypothesis import strategies as st

import plumbago as pb

SEEDS = Path(__file__).parents[2] / "tools/fuzzing/seeds"
CASES = st.sampled_from([str.lower, str.upper, str.title])
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "cp1252")
TITLES = st.sampled_from(["", "Caf\u00e9 study\n", 'The "old" jug, again\n\n', "# a note\n"])
_JUNK = (
    *"\n\t\"',;.=#-[]{}()\\\0\u00e9\u201c\u2212\u00b2\u0663",
    *("nan", "inf", "-1", "0", "1e999", "1e15", "1e-320", "9" * 30, "9" * 400, "true", "null", "[]", "1979-05-27"),
)


@st.composite
def saved(draw, text, titles=TITLES):
    """The bytes of the text in any encoding and line ending, with blank lines and perhaps a title."""
    lines = [line + draw(st.sampled_from(["", "", "\n", "\n  "])) for line in text.splitlines()]
    whole = draw(titles) + "\n".join(lines) + draw(st.sampled_from(["", "\n"]))
    ended = whole.replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r"])))
    return ended.encode(draw(st.sampled_from(ENCODINGS)))


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(st.sampled_from(["", *_JUNK])) + text[start + draw(st.sampled_from([0, 1, 3, 40])) :]
    return text.encode()


def read_as(name, data, read):
    with tempfile.TemporaryDirectory(prefix="\u00e9t\u00e9 ") as folder:
        (path := Path(folder, name)).write_bytes(data)
        return read(path)


def read_or_refused(name, data, read):
    """None after a refusal, which must name the file."""
    try:
        with warnings.catch_warnings(action="ignore", category=pb.PlumbagoWarning):
            return read_as(name, data, read)
    except pb.PlumbagoError as error:
        message = str(error)
    assert name in message
    return None
