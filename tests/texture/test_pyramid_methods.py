"""What heeger-bergen and de-bonet have in common, as users meet it."""

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from support import fake_cupy
from support.commands import pixels, plumbago, refused
from support.textures import blobs, built, coded, wrap_roughness

EXAMPLE = blobs(96)[:64, :80]


@pytest.fixture(params=["heeger-bergen", "de-bonet"])
def method(request):
    return request.param


def made(method, example=EXAMPLE, size=(70, 50), backend="cpu", **settings):
    return pb.synthesize(method, example=example, size=size, backend=backend, **settings)


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.parametrize("size", [(1, 1), (37, 21), (1000, 3), (1, 300)])
def test_any_size(method, size, tileable):
    result = made(method, size=size, tileable=tileable)
    assert result.shape == size[::-1]
    assert EXAMPLE.min() < np.median(result) < EXAMPLE.max()
    assert result.size == 1 or 0.6 < result.std() / EXAMPLE.std() < 1.4


@pytest.mark.parametrize("size", [(192, 160), (201, 147)])
def test_a_tile_joins(method, size):
    tile = made(method, blobs(96, 3.0)[:64, :80], size, tileable=True)
    assert wrap_roughness(tile) < 1.5 < 5 < wrap_roughness(tile[:-20, :-20])


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_channels_keep_their_means_and_the_depth(method, channels, dtype):
    example = np.dstack([coded(blobs(48, seed=seed), dtype) // (seed + 1) for seed in range(channels)])
    result = made(method, example, (96, 96)).reshape(96, 96, channels)
    np.testing.assert_allclose(result.mean((0, 1)), example.mean((0, 1)), rtol=0.06)
    assert (len(np.unique(result)) > 256) == (dtype is np.uint16)


def test_grey_stays_grey_and_opaque_stays_opaque(method):
    grey = coded(EXAMPLE, np.uint8)
    result = made(method, np.dstack([grey, grey, grey, np.full_like(grey, 255)]))
    assert (result[..., :3] == result[..., :1]).all()
    assert (result[..., 3] == 255).all()


@pytest.mark.pitfall("thread count")
def test_the_seed_alone_decides(method, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_THREADS", "1")
    whole = made(method, seed=2**63 - 1)
    monkeypatch.setenv("PLUMBAGO_THREADS", "5")
    np.testing.assert_array_equal(made(method, seed=2**63 - 1, window=(9, 7, 40, 30)), whole[7:37, 9:49])
    assert np.abs(made(method, seed=1) - whole).mean() > 0.5


@pytest.mark.parametrize("backend", ["numpy", "cuda"])
def test_backends_agree(method, backend):
    example = np.dstack([EXAMPLE, EXAMPLE[::-1], EXAMPLE**2])
    with fake_cupy.array_gpu():
        assert built(method, backend, example=example).backend == backend
        assert np.abs(made(method, example, backend=backend) - made(method, example)).mean() < 0.01


def test_of_a_large_example_the_middle_is_used(method):
    example = np.pad(np.tile(blobs(32), (1, 32)), ((0, 0), (100, 100)), constant_values=50)
    with pytest.warns(pb.PlumbagoWarning, match=r"only its middle \d+x32 pixels"):
        assert made(method, example).max() < 10


def test_a_picture_records_how_to_make_it_again(method, here):
    Image.fromarray(coded(EXAMPLE, np.uint8)).save("example.png")
    plumbago(f"texture {method} --from example.png --size 60x40 --scales 3 --seed 4 -o first.png")
    plumbago("batch first.png -o again")
    np.testing.assert_array_equal(pixels("again/first.png"), pixels("first.png"))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("de-bonet", "de-bonet needs an example"),
        ("heeger-bergen --from tiny.png", "tiny.png: 7x5 is too small"),
        ("heeger-bergen --from example.png --scales 6", "example.png is too small for 6 scales; it allows 5"),
        ("heeger-bergen --from example.png --pyramid laplacian --orientations 6", "no effect on the Laplacian"),
        ("de-bonet --from example.png --size 5000x5000", "in one piece"),
        ("de-bonet --from example.png --filter-factors 1,2", "5 numbers"),
        ("de-bonet --from example.png --filter-factors 1,1,1,1,nan", "5 numbers"),
        ("de-bonet --from example.png --threshold -1", "threshold"),
    ],
)
def test_mistakes(command, message, here):
    Image.fromarray(coded(EXAMPLE, np.uint8)).save("example.png")
    Image.fromarray(coded(EXAMPLE[:5, :7], np.uint8)).save("tiny.png")
    refused(f"texture {command} -o out.png", message)
    assert not (here / "out.png").exists()
