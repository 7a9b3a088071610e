"""Generated InkML, SVG and Xournal++ files give the generated values, and damaged ones a result or a message."""

import gzip
import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plumbago as pb
from plumbago.formats.stroke import PRESSURE, X_MM, Y_MM, first_fault
from support.needs import ROOT
from support.stroke_files import svg_text

PLACE = slice(X_MM, Y_MM + 1)
QUARTERS = st.integers(-400, 400).map(lambda count: count / 4)
LINES = st.lists(st.lists(st.tuples(QUARTERS, QUARTERS), min_size=2, max_size=6, unique=True), min_size=1, max_size=3)
ODD = [
    "",
    "0",
    "-1",
    "1e-320",
    "99999",
    "1e308",
    "-1e308",
    "1e999",
    "nan",
    "inf",
    "1,5",
    "²",
    "9" * 400,
    "#a",
    "&",
    "'",
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("un carnet à")

    def read(suffix, data):
        (folder / f"a{suffix}").write_bytes(data)
        return pb.read_strokes(folder / f"a{suffix}")

    return read


@st.composite
def saved(draw, text):
    claim = draw(st.sampled_from(["UTF-8", "utf-16", "ISO-8859-1"]))
    opening = draw(st.sampled_from(["", "\n\n", "Étude\n"])) + f'<?xml version="1.0" encoding="{claim}"?>\n'
    text = f"{opening}{text}\n<!-- é -->".replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r"])))
    data = text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])))
    return gzip.compress(data) if draw(st.booleans()) else data


@st.composite
def trace_text(draw, rows):
    """Each value is explicit, a difference or a second difference, with its prefix only where that changes."""
    points, modes = [], ["!"] * rows.shape[1]
    for index, row in enumerate(rows):
        words = []
        for channel in range(len(row)):
            order = draw(st.integers(0, min(index, 2)))
            value, mode = np.diff(rows[: index + 1, channel], order)[-1], "!'\""[order]
            words.append(f"{mode * (mode != modes[channel])}{value:g}")
            modes[channel] = mode
        points.append(" ".join(words))
    return draw(st.sampled_from([",", ", ", ",\n"])).join(points)


@given(LINES, st.sampled_from([("mm", 1), ("CM", 10), ("in", 25.4), ("himetric", 0.01)]), st.data())
def test_inkml_gives_its_points(read, lines, units, data):
    traces = [np.array([(*point, data.draw(st.integers(1, 64))) for point in line]) for line in lines]
    order = data.draw(st.permutations(range(3)))
    channels = [f'"X" units="{units[0]}"', f'"Y" units="{units[0]}"', '"F" max="64"']
    body = f"<traceFormat>{''.join(f'<channel name={channels[index]}/>' for index in order)}</traceFormat>"
    body += "".join(f"<trace>{data.draw(trace_text(rows[:, order]))}</trace>" for rows in traces)
    for stroke, rows in zip(read(".inkml", data.draw(saved(f"<ink>{body}</ink>"))), traces, strict=True):
        np.testing.assert_allclose(stroke.samples[:, X_MM : PRESSURE + 1], rows * (units[1], units[1], 1 / 64))


@st.composite
def path_text(draw, line):
    """Straight legs, by every command that can draw one."""
    text = f"M{line[0][0]} {line[0][1]}"
    for start, end in zip(np.array(line), np.array(line[1:]), strict=False):
        commands = {"L": [end], "Q": [(start + end) / 2, end], "C": [start, end, end], "A": [end]}
        letter, is_relative = draw(st.sampled_from(list(commands))), draw(st.booleans())
        numbers = (np.array(commands[letter]) - start * is_relative).ravel()
        listed = draw(st.sampled_from([" ", ",", "\n"])).join(map(str, numbers))
        text += f"{letter.lower() if is_relative else letter}{'0 1 0 0 1 ' * (letter == 'A')}{listed}"
    return text


@given(LINES, QUARTERS, st.sampled_from([0.5, 1, -2]), st.integers(-360, 360), st.data())
def test_svg_gives_its_lines(read, lines, x, scale, turn_deg, data):
    paths = "".join(f'<path d="{data.draw(path_text(line))}"/>' for line in lines)
    body = f'<g transform="translate({x}) scale({scale})"><g style="transform:rotate({turn_deg}deg)">{paths}</g></g>'
    strokes = read(".svg", data.draw(saved(svg_text(body, fill="none", stroke="black"))))
    for stroke, line in zip(strokes, lines, strict=True):
        corners = np.array(line) @ (1, 1j) * np.exp(1j * np.radians(turn_deg)) * scale + x
        drawn = stroke.samples[:, PLACE] @ (1, 1j)
        assert np.abs(drawn[:, None] - corners).min(axis=0).max() < 1e-6
        assert np.abs(np.diff(drawn)).sum() == pytest.approx(np.abs(np.diff(corners)).sum())


@given(LINES, st.sampled_from(".,"), st.data())
def test_xournal_gives_its_points(read, lines, decimal, data):
    shares = [[data.draw(st.integers(1, 8)) / 8 for _ in line] for line in lines]
    body = "".join(
        f'<stroke width="1 {" ".join(map(str, widths))}">{" ".join(map(str, np.ravel(line)))}</stroke>'
        for line, widths in zip(lines, shares, strict=True)
    )
    text = f"<xournal><page><layer>{body.replace('.', decimal)}</layer></page></xournal>"
    for stroke, line, widths in zip(read(".xopp", data.draw(saved(text))), lines, shares, strict=True):
        np.testing.assert_allclose(stroke.samples[:, PLACE], np.array(line) * 25.4 / 72)
        assert stroke.samples[:, PRESSURE].tolist() == widths


@pytest.mark.parametrize("name", ["lines.svg", "fills.svg", "export.svg", "pen.inkml", "notes.xopp"])
@given(data=st.data())
def test_a_damaged_file_gives_sound_strokes_or_a_message(read, name, data):
    text = (ROOT / "tools/fuzzing/seeds" / name).read_text()
    for _ in range(data.draw(st.integers(1, 3))):
        pattern = data.draw(st.sampled_from([r"\d[\d.]*", r'(?<==")[^"]*', r' [\w:-]+="[^"]*"', r"<[^<>]*/>"]))
        start, end = data.draw(st.sampled_from([match.span() for match in re.finditer(pattern, text)] or [(0, 0)]))
        text = text[:start] + data.draw(st.sampled_from(ODD)) + text[end:]
    try:
        with warnings.catch_warnings(action="ignore", category=pb.PlumbagoWarning):
            strokes = read(name, text.encode())
    except pb.PlumbagoError as error:
        assert f"a{name}: " in str(error)
    else:
        assert all(len(each) and not first_fault(each.samples) and 0 < (each.width_mm or 1) <= 50 for each in strokes)
