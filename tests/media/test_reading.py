import pytest

import plumbago as pb
from plumbago.media.reading import summary_of_file, summary_text
from support.commands import plumbago
from support.needs import sample
from support.stroke_files import svg_text


@pytest.mark.parametrize("page", [0, -1, 1.0, "1", True])
def test_a_page_is_a_whole_number_from_1(page):
    with pytest.raises(pb.PlumbagoError, match="page must be a whole number from 1"):
        pb.read_strokes("a.csv", page)


def test_a_format_without_pages_says_so():
    with pytest.raises(pb.PlumbagoError, match=r"a\.csv: has no pages"):
        pb.read_strokes("a.csv", page=1)


@pytest.mark.parametrize(
    ("name", "strokes", "points"),
    [
        ("strokes.xopp", 12, 1698),
        ("new.xopp", 1, 90),
        ("old.xopp", 1, 90),
        ("small_raw_sailboat.json", 172, 9358),
        ("sailboat_first10.ndjson", 33, 2498),
        ("Wacom_Cintiq_12WX.events", 2, 241),
        ("dell_canvas_pen.evemu", 1, 236),
        ("wiresphere.svg", 80, None),
        ("plotter.svg", 2694, None),
        ("arc_with_rotate.svg", 6, None),
        ("all_shapes.svg", 7, None),
    ],
)
def test_other_programs_files_are_read_whole(name, strokes, points):
    path = sample(f"strokes/{name}")
    summary = summary_of_file(path)
    assert len(pb.read_strokes(path)) == summary["strokes"] == strokes
    assert points in (None, summary["points"])


def test_the_summary_tells_hatching_from_lines_and_lists_what_was_skipped(tmp_path):
    (tmp_path / "a.xml").write_text(svg_text('<circle r="9" stroke="red"/><path d="M20 0H30" stroke="red"/><text/>'))
    with pytest.warns(pb.PlumbagoWarning, match="skipped 1 text"):
        summary = summary_of_file(tmp_path / "a.xml")
    assert summary["strokes"] - 2 == summary["hatching"] > 20 and summary["skipped"] == {"text": 1}
    assert f"hatching: {summary['hatching']} (of the strokes" in summary_text(summary)


def test_the_length_leaves_out_travel_with_the_pen_lifted(tmp_path):
    (tmp_path / "a.svg").write_text(svg_text('<path d="M0 0H50" stroke="red" stroke-dasharray="11 9"/>'))
    assert summary_of_file(tmp_path / "a.svg")["length_mm"] == 29.5


def test_the_command_counts_all_pages_or_one(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.ndjson").write_text('{"drawing": [[[0], [0]]]}\n{"drawing": [[[0], [0]], [[9], [9]]]}')
    for option, strokes in (("", 3), ("--page 2", 2)):
        plumbago(f"strokes a.ndjson {option}")
        lines = capsys.readouterr().out.splitlines()
        assert lines[0] == f"strokes: {strokes}" and lines[-1].startswith("pages: 2 ")
