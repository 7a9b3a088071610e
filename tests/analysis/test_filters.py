import numpy as np
import pytest
from scipy import ndimage

from plumbago.analysis.filters import correlated


@pytest.mark.parametrize("shape", [(1, 1), (3, 2), (300, 37)])
@pytest.mark.parametrize("axis", [0, 1])
def test_correlation_agrees_with_scipys_even_past_a_narrow_fields_edges(shape, axis):
    field, taps = np.random.default_rng(0).random(shape, np.float32), np.random.default_rng(1).normal(size=9)
    np.testing.assert_allclose(correlated(field, taps, axis), ndimage.correlate1d(field, taps, axis), atol=1e-6)
