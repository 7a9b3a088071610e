import shutil
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plumbago as pb
from support.damage import spoilt_bytes, spoilt_json
from support.documents import PAPER, facts_in, put_facts, small_document, used_in_every_way
from support.marks import drawn, state

SAMPLES = st.lists(st.tuples(st.floats(-1e6, 1e6) | st.floats(0, 20), st.floats(0, 20), st.floats(0, 1)), min_size=1)
STROKES = st.builds(
    lambda rows, name: pb.Stroke(*np.transpose(rows), tool=name), SAMPLES, st.sampled_from(["9H", "charcoal", "eraser"])
)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return small_document(tmp_path_factory.mktemp("document"))


@given(st.lists(STROKES, max_size=3), st.integers(0, 2**64 - 1), st.floats(50, 100), st.text(), st.booleans())
def test_a_drawing_opens_as_it_was_saved(tmp_path, strokes, seed, dpi, name, undone):
    easel = (drawing := drawn([], paper=PAPER, seed=seed, dpi=dpi))._easel
    easel.arrange(easel.sheet.arrangement.changed(0, name=f"'); DROP TABLE steps; --{name}"))
    for stroke in strokes:
        drawing.draw(stroke)
    if undone:
        drawing.undo()
    drawing.save(tmp_path / "a.plumbago")
    opened = pb.Drawing.open(tmp_path / "a.plumbago")
    assert state(opened) == state(drawing)
    assert opened.redo() == drawing.redo() == undone and state(opened) == state(drawing)


def is_usable_or_refused(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pb.PlumbagoWarning)
        try:
            return used_in_every_way(path).shape[2] == 3
        except pb.PlumbagoError as error:
            return path.name in str(error)


@given(data=st.data())
def test_a_document_that_lies_is_usable_or_refused_by_name(tmp_path, whole, data):
    path, facts = shutil.copy(whole, tmp_path / "spoilt.plumbago"), facts_in(whole)
    part = data.draw(st.sampled_from(list(facts)))
    put_facts(path, part, data.draw(spoilt_json(facts[part])))
    assert is_usable_or_refused(path)


@given(data=st.data())
def test_a_damaged_document_is_usable_or_refused_by_name(tmp_path, whole, data):
    (path := tmp_path / "spoilt.plumbago").write_bytes(data.draw(spoilt_bytes(whole.read_bytes())))
    assert is_usable_or_refused(path)
