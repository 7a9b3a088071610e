import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plumbago as pb
from plumbago.paper.library import read_paper, write_paper
from plumbago.paper.scans import MAX_SWATCH_SIDE, resampled
from support.damage import spoilt_bytes, spoilt_json
from support.marks import drawn, line
from support.pictures import tiff_of

HEIGHTS = np.random.default_rng(0).normal(size=(40, 48))
CODES = (2**15 + 4096 * HEIGHTS).astype(np.uint16)
TRAITS = {"grammage_gsm": 160, "tint": [250, 240, 230], "tooth": 0.25, "relief_um": 6, "mottle": 0.01}
FACTS = {"version": 1, "dpi": 100, "description": "ours"} | TRAITS


@given(
    st.fixed_dictionaries(
        {
            "grammage_gsm": st.floats(20, 1000),
            "tint": st.tuples(*[st.floats(0, 255)] * 3),
            "tooth": st.floats(0.02, 1),
            "relief_um": st.floats(1e-6, 1e4),
            "mottle": st.floats(0, 0.02),
        }
    ),
    st.floats(50, 1200),
    st.text(),
)
def test_a_paper_keeps_its_traits_and_heights(tmp_path, traits, dpi, description):
    write_paper(tmp_path / "a.paper", HEIGHTS, traits | {"dpi": dpi, "description": description})
    paper = read_paper(tmp_path / "a.paper", dpi, 48, 40)
    assert {name: getattr(paper, name) for name in traits} == traits
    assert np.corrcoef((paper.swatch & 255).ravel(), HEIGHTS.ravel())[0, 1] > 0.99


def tiff_with(facts):
    return tiff_of(CODES, description=json.dumps(facts))


@pytest.mark.parametrize(
    "files", [spoilt_json(FACTS).map(tiff_with), spoilt_bytes(tiff_with(FACTS))], ids=["facts", "bytes"]
)
@given(data=st.data())
def test_a_damaged_paper_is_drawn_on_or_refused_by_name(tmp_path, files, data):
    (path := tmp_path / "spoilt.paper").write_bytes(data.draw(files))
    try:
        drawing = drawn(line(1, 1, 7, 7), paper=path, size=(8, 8), dpi=100)
    except pb.PlumbagoError as error:
        assert "spoilt.paper" in str(error)
    else:
        paper = drawing._easel.sheet.paper
        assert np.isfinite([*paper.tint, paper.tooth, paper.relief_um, paper.mottle, paper.grammage_gsm]).all()
        assert drawing.image().shape == (31, 31, 3)


@pytest.mark.parametrize("lie", [{"dpi": 1e-9}, {"tooth": float("nan")}, {"tint": [1, 2]}, {"grammage_gsm": 10**400}])
def test_an_absurd_trait_is_named(tmp_path, lie):
    (tmp_path / "a.paper").write_bytes(tiff_with(FACTS | lie))
    with pytest.raises(pb.PlumbagoError, match=rf"a\.paper: .*{next(iter(lie))} must be"):
        read_paper(tmp_path / "a.paper", 300, 48, 40)


def test_a_scan_with_oblong_pixels_gives_no_more_than_a_swatch():
    assert resampled(np.zeros((8, 4000), np.float32), [100, 1200], 1200).shape == (8, MAX_SWATCH_SIDE)
