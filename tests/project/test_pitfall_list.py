"""Faults that are common in drawing and texture programs. `-m pitfall` runs the tests that guard against them."""

import re

from support.needs import ROOT

PITFALLS = {
    "hook at the start",
    "wild first pressure",
    "zero in mid-stroke",
    "no pressure at all",
    "hovering",
    "joints",
    "speed of the hand",
    "very long stroke",
    "direction of tilt",
    "scaled display",
    "second monitor",
    "palm",
    "crash while saving",
    "full disk",
    "16-bit grey",
    "thread count",
    "layers in step",
    "pointless request",
    "huge output",
    "killed job",
    "format too small",
    "grey map",
    "normal convention",
    "far from the origin",
    "maps that tile",
}


def test_each_has_a_test_and_no_test_names_another():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert set(re.findall(r'^@pytest\.mark\.pitfall\("(.*)"\)$', sources, re.MULTILINE)) == PITFALLS
