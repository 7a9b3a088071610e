"""Array-shaped code, written once over `backend.xp`."""

import numpy as np
import pytest
import scipy.fft
import scipy.ndimage

from plumbago.kernels import open_backend
from support import fake_cupy


@pytest.fixture(params=["numpy", "cpu", "cuda"])
def backend(request):
    with fake_cupy.array_gpu():
        yield open_backend(request.param)


def test_a_blur_by_fft_stays_in_float32(backend):
    xp, picture = backend.xp, np.random.default_rng(0).random((9, 14), np.float32)
    box = xp.zeros(picture.shape, xp.float32)
    box[:3, :3] = 1 / 9
    spectrum = xp.fft.rfft2(backend.to_device(picture))
    spectrum *= xp.fft.rfft2(xp.roll(box, (-1, -1), (0, 1)))
    blurred = backend.to_host(xp.fft.irfft2(spectrum, s=picture.shape))
    assert blurred.dtype == np.float32
    np.testing.assert_allclose(blurred, scipy.ndimage.uniform_filter(picture, 3, mode="wrap"), atol=1e-6)


def test_arithmetic_reductions_sorting_and_indexing(backend):
    xp, values = backend.xp, backend.to_device(np.array([3, 1, 8, 4], np.float32))
    ranks = xp.empty(4, xp.int32)
    ranks[xp.argsort(values)] = xp.arange(4)
    result = xp.where(values > values.mean(), 0, np.float32(2) * values - ranks)
    assert backend.to_host(result).tolist() == [5, 2, 0, 6]
    assert float(result.sum()) == 13


def test_the_cpu_backend_has_the_ffts_of_scipy():
    assert open_backend("cpu").xp.fft is scipy.fft
