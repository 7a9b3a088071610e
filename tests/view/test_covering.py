import numpy as np

from plumbago.view.covering import uncovered


def test_each_pixel_is_painted_once_and_by_its_top_layer():
    random = np.random.default_rng(0)
    layers = [np.sort(random.integers(0, 40, (count, 2, 2)), axis=1).reshape(-1, 4) for count in (5, 0, 4, 2)]
    stacked, summed = np.zeros((2, 40, 40), int)
    for number, (boxes, parts) in enumerate(zip(layers, uncovered(layers), strict=True), 1):
        for left, top, right, bottom in boxes:
            stacked[top:bottom, left:right] = number
        for left, top, right, bottom in parts:
            summed[top:bottom, left:right] += number
    assert set(stacked.flat) == {0, 1, 3, 4}
    assert np.array_equal(summed, stacked)
