import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import plumbago as pb
from plumbago.formats.images import read_picture
from support.damage import spoilt_bytes
from support.pictures import LOSSLESS, one_of_each

FILES = one_of_each()


@pytest.mark.parametrize("name", LOSSLESS)
@given(data=st.data(), width=st.integers(1, 20), height=st.integers(1, 20), colours=st.sampled_from([(), (3,)]))
def test_a_picture_gives_the_pixels_that_were_written(tmp_path, name, data, width, height, colours):
    types, encode = LOSSLESS[name]
    pixels = data.draw(arrays(st.sampled_from(types), (height, width, *colours)))
    (tmp_path / "a").write_bytes(encode(pixels))
    found = read_picture(tmp_path / "a").pixels
    assert found.dtype == pixels.dtype and np.array_equal(found, np.atleast_3d(pixels), equal_nan=True)


@pytest.mark.parametrize("name", FILES)
@given(data=st.data())
def test_a_damaged_picture_is_well_formed_or_refused_by_name(tmp_path, name, data):
    (tmp_path / "spoilt").write_bytes(data.draw(spoilt_bytes(FILES[name])))
    try:
        picture = read_picture(tmp_path / "spoilt")
    except pb.PlumbagoError as error:
        assert "spoilt: " in str(error)
    else:
        assert picture.pixels.ndim == 3 and picture.pixels.size and picture.pixels.shape[2] <= 4
        assert picture.pixels.dtype in ("u1", "u2", "f4") and np.isfinite(picture.dpi).all()
