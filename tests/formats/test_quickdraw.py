import json

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.quickdraw import MAX_DRAWINGS
from plumbago.formats.stroke import PRESSURE, bounds_mm
from support.stroke_files import times_of

SIMPLE = [[[0, 200], [0, 0]], [[0, 100, 200], [100, 50, 100]]]
RAW = [[[500.5, 700, 900.5], [80, 90, 80], [0, 100, 250]], [[600, 600], [100, 280], [1000, 1500]]]
RECORD = json.dumps({"word": "hat", "drawing": SIMPLE})


@pytest.fixture
def read(tmp_path):
    def read(text, page=None):
        (tmp_path / "a.ndjson").write_text(text)
        return pb.read_strokes(tmp_path / "a.ndjson", page)

    return read


@pytest.mark.parametrize(
    "text",
    [
        RECORD,
        f"[{RECORD}]",
        json.dumps([{"drawing": SIMPLE}], indent=1),
        json.dumps({"drawing": json.dumps(SIMPLE)}),
        json.dumps(SIMPLE),
        json.dumps([SIMPLE]),
        json.dumps({"drawing": RAW}),
    ],
)
def test_one_drawing_is_centred_on_a4_in_its_own_proportions(read, text):
    strokes = read(text)
    assert len(strokes) == 2 and bounds_mm(strokes) == pytest.approx([29.4, 110.7, 180.6, 186.3])
    assert (np.diff(times_of(strokes)) > 0).all() and np.ptp(strokes[0].samples[:, PRESSURE]) > 0.1


def test_raw_times_are_kept_and_drawings_follow_one_another(read):
    times_s = times_of(read((json.dumps({"drawing": RAW}) + "\n") * 2))
    assert times_s[:5] == pytest.approx([0, 0.1, 0.25, 1, 1.5])
    assert times_s[5] > 1.5 and times_s[5:] - times_s[5] == pytest.approx(times_s[:5])


@pytest.mark.parametrize("text", ["\n\n".join([RECORD] * 11), f"[{', '.join([RECORD] * 11)}]"], ids=["lines", "array"])
def test_several_make_a_contact_sheet(read, text):
    strokes = read(text)
    boxes = np.array([bounds_mm(strokes[first : first + 2]) for first in range(0, 22, 2)])
    assert (boxes >= 15).all() and (boxes[:, 2:] <= (195, 282)).all()
    assert (boxes[1:3, 0] > boxes[:2, 2]).all() and (boxes[3:, 1] > boxes[:-3, 3]).all()


def test_a_page_is_one_drawing(read):
    text = "\n".join([RECORD, json.dumps({"drawing": [[[5], [5]]]}), "{damaged"])
    assert bounds_mm(read(text, page=2)) == [105, 148.5, 105, 148.5]
    with pytest.raises(pb.PlumbagoError, match="has no page 4: it holds 3 drawings"):
        read(text, page=4)


def test_a_long_file_gives_its_first_drawings_with_a_finer_point(read):
    with pytest.warns(pb.PlumbagoWarning, match=f"only the first {MAX_DRAWINGS} of its 5000 drawings"):
        strokes = read(f"{RECORD}\n" * 5000)
    assert len(strokes) == 2 * MAX_DRAWINGS and strokes[0].width_mm < 0.2


def test_an_empty_stroke_is_reported(read):
    with pytest.warns(pb.PlumbagoWarning, match="skipped 1 empty stroke"):
        assert len(read(json.dumps({"drawing": [[[], []], *SIMPLE]}))) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "is empty"),
        (f"{RECORD}\n\n{RECORD[:30]}", "drawing 2: line 3, column 31: is not valid JSON"),
        (f"[\n{RECORD},\n", "line 3, column 1: is not valid JSON"),
        ('{"name": "a package"}', 'has no "drawing"'),
        ("7", 'has no "drawing"'),
        ("[" * 100_000, "nested too deep"),
        *(
            (f'{{"drawing": [[[0], [0]], {arrays}]}}', "drawing 1: stroke 2 ")
            for arrays in (
                "[[1, 2], [1]]",
                "[[1, 2]]",
                '[["a"], [1]]',
                "[[null], [1]]",
                "[[NaN], [1]]",
                "[[1e99], [1]]",
            )
        ),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_file_is_refused(read, text, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.ndjson: .*{message}"):
        read(text)
