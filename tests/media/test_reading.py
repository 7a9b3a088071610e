import pytest

import plumbago as pb


@pytest.mark.parametrize("page", [0, -1, 1.0, "1", True])
def test_a_page_is_a_whole_number_from_1(page):
    with pytest.raises(pb.PlumbagoError, match="page must be a whole number from 1"):
        pb.read_strokes("a.csv", page)


def test_a_format_without_pages_says_so():
    with pytest.raises(pb.PlumbagoError, match=r"a\.csv: has no pages"):
        pb.read_strokes("a.csv", page=1)
