"""Stroke CSV, outlines, Quick Draw and evemu: any spelling gives the same values, and damage a plain refusal."""

import csv
import io
import json
import re
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import plumbago as pb
from plumbago.formats.outlines import read_outline
from plumbago.formats.stroke import COLUMNS, Style, first_fault, stroke_of
from plumbago.formats.stroke_csv import read_stroke_csv
from plumbago.formats.stroke_csv.writing import write_stroke_csv
from support.saving import CASES, SEEDS, damaged, read_as, read_or_refused, saved

DIALECTS = st.sampled_from([(",", "."), (", ", "."), ("|", "."), ("\t", "."), (";", "."), (";", ","), ("\t", ",")])


def hundredths(low, high):
    return st.integers(round(low * 100), round(high * 100)).map(lambda count: count / 100)


PLACES, TILTS = hundredths(-2000, 2000), hundredths(-90, 90)
SAMPLES = st.tuples(hundredths(0, 1e4), PLACES, PLACES, hundredths(0.01, 1), TILTS, TILTS).map(list)
STROKES = st.tuples(st.lists(SAMPLES, min_size=1, max_size=3), st.sampled_from(["HB", "felt-pen"]))


@given(
    st.lists(STROKES, min_size=1, max_size=3),
    st.permutations(range(8)), DIALECTS, CASES, st.sampled_from(["{}", '"{}"']), st.data(),
)  # fmt: skip
def test_a_stroke_csv_in_any_spelling(strokes, order, dialect, case, quoted, data):
    rows = [["stroke", *COLUMNS, "tool"]]
    rows += [[number, *sample, tool] for number, (samples, tool) in enumerate(strokes) for sample in samples]
    lines = (dialect[0].join(quoted.format(str(row[at]).replace(".", dialect[1])) for at in order) for row in rows)
    found = read_as(case("a.csv"), data.draw(saved(case("\n".join(lines)))), pb.read_strokes)
    assert [(stroke.samples.tolist(), stroke.tool) for stroke in found] == strokes


@given(
    st.one_of(st.lists(st.tuples(*[PLACES] * axes), min_size=2, max_size=3, unique=True) for axes in (2, 3)),
    DIALECTS | st.sampled_from([(" ", "."), (" ", ",")]), CASES, st.booleans(),
    st.sampled_from(["{}", "({})", "[{}],"]), st.data(),
)  # fmt: skip
def test_an_outline_in_any_spelling(points, dialect, case, has_header, bracketed, data):
    rows = ["xyz"[: len(points[0])]] * has_header + points
    lines = (bracketed.format(dialect[0].join(map(str, row)).replace(".", dialect[1])) for row in rows)
    outline = read_as("a.txt", data.draw(saved(case("\n".join(lines)))), partial(read_outline, is_closed=False))
    assert list(map(tuple, outline.points.tolist())) == points


@given(
    st.lists(st.lists(st.tuples(PLACES, PLACES), min_size=1, max_size=4), min_size=1, max_size=3),
    st.sampled_from([None, 1]), CASES, st.data(),
)  # fmt: skip
def test_a_quick_draw_doodle_in_any_spelling(lines, indent, case, data):
    places = np.concatenate(lines)
    assume(side := np.ptp(places, axis=0).max())
    drawing = [[*zip(*line, strict=True), list(range(len(line)))] for line in lines]
    text = json.dumps({"word": "caf\u00e9", case("drawing"): drawing}, indent=indent, ensure_ascii=False)
    found = read_as(case("a.json"), data.draw(saved(text)), pb.read_strokes)
    expected = (105, 148.5) + (places - (places.min(axis=0) + places.max(axis=0)) / 2) / side * 151.2
    assert list(map(len, found)) == list(map(len, lines))
    np.testing.assert_allclose(np.concatenate([stroke.samples[:, 1:3] for stroke in found]), expected)


@given(
    st.lists(st.tuples(*[st.integers(1, 1000)] * 3), min_size=1, max_size=5), st.sampled_from(".,"), CASES, st.data()
)
def test_an_evemu_recording_in_any_spelling(readings, mark, case, data):
    lines = ["N: Slate", "A: 00 0 1000 0 0 10", "A: 01 0 1000 0 0 20", "A: 18 0 1000 0 0 0"]
    for second, (x, y, force) in enumerate(readings):
        events = [f"0003 0000 {x}", f"0003 0001 {y}", f"0003 0018 {force}", "0001 014a 1", "0000 0000 0"]
        lines += [f"E: {second}{mark}500000 {event}" for event in events]
    [stroke] = read_as(case("a.evemu"), data.draw(saved(case("\n".join(lines)))), pb.read_strokes)
    expected = [[second, x / 10, y / 20, force / 1000, 0, 0] for second, (x, y, force) in enumerate(readings)]
    np.testing.assert_allclose(stroke.samples, expected)


@pytest.mark.parametrize("name", ["strokes.csv", "strokes-sheet.csv", "doodles.ndjson", "doodle.json", "pen.evemu"])
@given(data=st.data())
def test_damaged_strokes_are_sound_or_refused(name, data):
    strokes = read_or_refused(name, data.draw(damaged((SEEDS / name).read_text("utf-8"))), pb.read_strokes)
    assert all(len(stroke) and first_fault(stroke.samples) is None for stroke in strokes or ())


@pytest.mark.parametrize("name", ["outline.txt", "outline-brackets.txt"])
@given(data=st.data())
def test_a_damaged_outline_is_sound_or_refused(name, data):
    if outline := read_or_refused(name, data.draw(damaged((SEEDS / name).read_text("utf-8"))), read_outline):
        assert np.isfinite(outline.points).all() and len(outline.points) > 1 and outline.points.shape[1] in (2, 3)


@given(st.text("=+-@'\",;\t\n a\u00e9", min_size=1, max_size=12).filter(lambda name: name == name.strip()))
@example("=1+1")
@example("'=1+1")
@example('a;"@SUM(A1)')
def test_a_tools_name_stays_text_in_a_spreadsheet_and_reads_back_whole(name):
    write_stroke_csv(file := io.StringIO(), [stroke_of(np.ones((2, 6)), Style(name))])
    for delimiter in ",;\t":
        rows = csv.reader(io.StringIO(file.getvalue()), delimiter=delimiter)
        assert not [cell for row in rows for cell in row if re.match(r"\s*[=+@-]", cell)]
    [stroke] = read_as("a.csv", file.getvalue().encode(), lambda path: read_stroke_csv(path, str))
    assert (stroke.tool, len(stroke)) == (name, 2)
