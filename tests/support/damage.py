"""Hypothesis strategies that spoil files."""

from hypothesis import strategies as st

_EDGES = [b"\0", b"\xff", b"\x7f\xff\xff\xff", b"\xff\xff\xff\x7f", b"\xff" * 4, bytes(4), b"\0\0\1\0"]
ODD_VALUES = st.sampled_from(
    [None, True, "", "x", [], {}, [1], [[1, 2]], [1e300] * 4, -1, 0, 0.5, 2**31, 2**64, 10**400, 1e-300, 1e300, -1e300]
) | st.sampled_from(["nan", "inf", "-inf"]).map(float)


@st.composite
def spoilt_bytes(draw, data):
    """Overwritten in a few places, most of them in the header, and perhaps cut short."""
    data = bytearray(data)
    places = st.integers(0, min(len(data), 400) - 1) | st.integers(0, len(data) - 1)
    for at, new in draw(st.lists(st.tuples(places, st.sampled_from(_EDGES) | st.binary(max_size=4)), max_size=4)):
        data[at : at + len(new)] = new
    return bytes(data[: draw(st.just(len(data)) | places)])


@st.composite
def spoilt_json(draw, value):
    """With one value, at any depth, replaced."""
    if not value or not isinstance(value, dict | list) or not draw(st.integers(0, 9)):
        return draw(ODD_VALUES)
    key, copy = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value)))), value.copy()
    copy[key] = draw(spoilt_json(value[key]))
    return copy
