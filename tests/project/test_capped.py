import itertools
import signal

import pytest

import plumbago as pb
from support.capped import capped, refused_cheaply


def test_a_result_or_a_refusal_comes_back():
    assert capped(int, "11", base=2) == 3
    refused_cheaply("unknown tool", pb.tool, "brush")


@pytest.mark.parametrize(
    ("call", "cap", "end"),
    [
        (lambda: len(bytes(2**28)), {"memory_mib": 64}, "MemoryError"),
        (lambda: sum(itertools.count()), {"cpu_s": 1}, "processor time"),
        (lambda: signal.pause(), {"wait_s": 1}, "blocked"),
    ],
)
def test_a_call_that_passes_a_cap_fails(call, cap, end):
    with pytest.raises(AssertionError, match=end):
        capped(call, **cap)
