"""One suite for every backend, with numpy as the definition."""

import re
from functools import cache

import numpy as np
import pytest

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.kernels.coats import NO_SLOT, PIGMENT_PLANES, Coat
from plumbago.kernels.cpu.matching import transposed_if_it_pays
from plumbago.kernels.interface import DENT, GRAPHITE, LEAD, MAX_LEVEL, PAPER, TILE, Batch, TilePool
from plumbago.kernels.selfcheck import (
    CASCADE_TOLERANCE,
    COAT_TOLERANCE,
    DEPOSIT_TOLERANCE,
    disagreements,
    matched,
)
from plumbago.kernels.trials import (
    coated,
    deposited,
    on_both,
    pigmented,
    planes_in,
    random_dabs,
    random_pool,
    random_sweeps,
)
from support import fake_cupy, needs
from support.cascades import ZONES
from support.marks import CASES, wave

NUMPY = open_backend("numpy")


@pytest.fixture(scope="module", params=["cpu", "cuda", "emulated-forward", "emulated-reversed", "emulated-random"])
def backend(request):
    if request.param.startswith("emulated"):
        needs.emulator()
        with fake_cupy.installed(order=request.param.removeprefix("emulated-")):
            yield open_backend("cuda")
        return
    try:
        yield open_backend(request.param)
    except pb.PlumbagoError as error:
        if not re.search("not installed|no CUDA device|cudaErrorNoDevice|cudaErrorInsufficientDriver", str(error)):
            raise
        pytest.skip(f"no GPU: {error}")


def test_passes_its_self_check(backend):
    assert disagreements(backend) == []


@pytest.mark.parametrize(("seed", "count"), [(1, 3), (2, 32), (3, 33), (4, 150)])
def test_deposits_as_numpy_does(backend, seed, count):
    sweeps = random_sweeps(seed, count)
    expected = deposited(NUMPY, sweeps)[1]
    assert expected.max() > 0.1
    np.testing.assert_allclose(deposited(backend, sweeps)[1], expected, rtol=0, atol=DEPOSIT_TOLERANCE, equal_nan=False)


@pytest.mark.parametrize(("seed", "count"), [(1, 12), (2, 33), (3, 100)])
def test_lays_moves_and_shows_pigment_and_ink_as_numpy_does(backend, seed, count):
    found = coated(backend, seed, count)
    for name, expected in coated(NUMPY, seed, count).items():
        assert expected.max() > 0.02
        np.testing.assert_allclose(found[name], expected, rtol=0, atol=COAT_TOLERANCE, equal_nan=False, err_msg=name)


def test_a_blank_coat_changes_nothing_for_graphite(backend):
    results = []
    for slots in ([0, 1], [NO_SLOT, NO_SLOT]):
        pool, coat = random_pool(backend), Coat(TilePool(backend, PIGMENT_PLANES), np.array(slots, np.int32))
        coat.pool.add_blank(2)
        backend.deposit(pool, on_both(random_sweeps(1, 30)), coat)
        backend.smear(pool, random_dabs(1, 6), coat if coat.any else None)
        assert not planes_in(backend, coat.pool).any()
        results.append(planes_in(backend, pool)[:, LEAD:])
    assert np.array_equal(*results)


def test_blending_neither_makes_nor_loses_anything(backend):
    pool, pigment = pigmented(backend, 4, 60)

    def amounts():
        return np.hstack([planes_in(backend, pool)[:, [LEAD, GRAPHITE]], planes_in(backend, pigment.pool)]).astype(
            float
        )

    before = amounts()
    loads = backend.smear(pool, random_dabs(4, 20), pigment)[:, :-1].sum(axis=(0, 2))
    assert np.abs(amounts() - before).mean() > 0.01 < loads.min() and amounts().min() >= 0
    np.testing.assert_allclose(amounts().sum(axis=(0, 2, 3)) + loads, before.sum(axis=(0, 2, 3)), rtol=1e-5)


def test_zero_pressure_changes_nothing(backend):
    sweeps = random_sweeps(5, 20)
    sweeps["pressure"] = 0
    assert not deposited(backend, sweeps)[1].any()


def test_writes_only_the_marks_of_the_tiles_named(backend):
    pool, count = TilePool(backend), TilePool.CHUNK + 2
    paper = np.random.default_rng(0).integers(0, 2**32, (count, TILE, TILE), np.uint32)
    pool.add(paper[:5])
    pool.add(paper[5:])
    target = TilePool.CHUNK
    indices = (np.arange(60), [0, 60], [target], [[0, 0]])
    backend.deposit(pool, Batch(random_sweeps(6, 60), *(np.array(values, np.int32) for values in indices)))
    tiles = np.stack([backend.to_host(pool.tile(slot)) for slot in range(count)])
    assert np.array_equal(tiles[:, PAPER].view(np.uint32), paper)
    assert np.flatnonzero(tiles[:, LEAD:].any(axis=(1, 2, 3))).tolist() == [target]


@pytest.mark.parametrize("level", range(MAX_LEVEL + 1))
def test_reads_marks_as_rounded_means(backend, level):
    pool, planes = deposited(backend, random_sweeps(7, 40))
    marks = backend.read_marks(pool, np.array([1, 0], np.int32), level)
    means = planes[::-1].reshape(2, 3, TILE >> level, 1 << level, TILE >> level, 1 << level).mean(axis=(3, 5))
    for channel, (plane, full) in enumerate([(GRAPHITE, 1), (LEAD, 1), (DENT, 4)]):
        np.testing.assert_allclose(marks[..., channel], np.minimum(means[:, plane - LEAD] / full, 1) * 255, atol=0.501)
    assert not marks[..., 3].any()


@pytest.mark.parametrize(("seed", "longest", "choices"), [(1, 5, 1), (2, 16, 8), (3, 47, 9), (4, 70, 32)])
@pytest.mark.parametrize("power", [1, 2])
def test_matches_blocks_exactly(backend, seed, longest, choices, power):
    assert np.array_equal(*(matched(each, seed, longest, choices, power) for each in (backend, NUMPY)))


@pytest.mark.parametrize("power", [1, 2])
def test_matches_many_tall_strips_of_the_example_itself(backend, power):
    """Enough for the cpu backend to transpose it."""
    random = np.random.default_rng(0)
    example, candidates = random.integers(0, 256, (47, 15), np.uint8), random.integers(0, 8, (1, 101, 2), np.int32)
    strips = np.array([[[9, 4, 2, 3, 5, 37], [0, 0, 0, 0, 2, 9], [3, 1, 1, 6, 1, 32], [2, 40, 0, 5, 8, 3]]], np.int32)
    candidates[0, 7], on_device = 0, backend.to_device(example)
    assert len(transposed_if_it_pays(example, example, strips, 101))
    expected = NUMPY.match_blocks(example, example, strips, candidates, power)
    assert np.array_equal(backend.match_blocks(on_device, on_device, strips, candidates, power), expected)


def test_errors_beyond_32_bits(backend):
    example = np.zeros((300, 600), np.uint8)
    example[:, 300:] = 255
    strips, candidates = np.array([[[0, 0, 0, 0, 300, 300]]], np.int32), np.array([[[300, 0], [0, 0]]], np.int32)
    example = backend.to_device(example)
    assert backend.match_blocks(example, example, strips, candidates, 2).tolist() == [[300 * 300 * 255**2, 0]]


CASCADES = {
    "circle": {},
    "uneven": {"zoom": 1.37, "centre_px": (0, 0)},
    "cone": {"pattern": "kernel", "zoom": 0.9, "centre_px": (0, 0)},
    "ellipse": {"pattern": "ellipse", "law": "exponential", "zoom": 2.0**40},
    "square": {"pattern": "square", "angle_deg": 0, "law": "log-poisson", "zoom": 3.3},
    "spline": {"pattern": "spline", "octaves": 4, "scale_px": 90, "density": 4},
    "polygon": {"pattern": "polygon", "zoom": 2.0**20, "centre_px": (1e9, -1e9)},
    "bump": {"pattern": "bump", "zoom": 2.0**30},
    "kernel": {"pattern": "kernel", "formula": "(r < 0.3) - r", "zoom": 300},
    "zones": {"zones": ZONES, "zoom": 0.3, "centre_px": (130, 120)},
    "tileable": {"tileable": True, "pattern": "cosine"},
    "crowded": {"density": 100, "variance": 0.001, "scale_px": 32, "octaves": 1},
}


@cache
def cascade_on(name, backend):
    return np.log(pb.synthesize("cascade", size=(75, 40), seed=2**63 + 1, backend=backend, **CASCADES[name]))


@pytest.mark.parametrize("name", CASCADES)
def test_accumulates_as_numpy_does(backend, name):
    expected, is_smooth = cascade_on(name, "numpy"), name in ("bump", "kernel", "cone", "zones", "tileable")
    assert expected.std() > 0.1
    found = cascade_on.__wrapped__(name, backend.name)
    np.testing.assert_allclose(found, expected, rtol=0, atol=CASCADE_TOLERANCE if is_smooth else 2e-6, equal_nan=False)


def test_empty_batches(backend):
    assert backend.read_marks(TilePool(backend), np.zeros(0, np.int32), 1).shape == (0, 32, 32, 4)
    example = backend.to_device(np.zeros((4, 4), np.uint8))
    strips, candidates = np.zeros((0, 4, 6), np.int32), np.zeros((0, 3, 2), np.int32)
    assert backend.match_blocks(example, example, strips, candidates, 2).shape == (0, 3)


def test_a_drawing_with_every_tool(backend):
    pictures = []
    for name in (backend.name, "numpy"):
        drawing = pb.Drawing("pastel", (40, 14), dpi=100, seed=3, backend=name)
        for row, tool in enumerate(CASES["whole"]):
            drawing.draw(wave(2, 38 - row, 3 + row, 0.7, hz=60), tool)
        pictures.append(drawing.image().astype(int))
    assert np.ptp(pictures[1], axis=2).max() > 130
    assert np.abs(pictures[0] - pictures[1]).max() <= 3
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.02


def test_a_whole_drawing_saved_and_reopened(backend, tmp_path):
    pictures = []
    for name in (backend.name, "numpy"):
        drawing = pb.Drawing("pastel", (70, 8), dpi=150, seed=3, backend=name)
        drawing.draw(wave(2, 68, 4, 0.9, tilt_x_deg=50), pb.tool("4B", tip="3d"))
        drawing.save(tmp_path / "half.plumbago")
        drawing = pb.Drawing.open(tmp_path / "half.plumbago", backend=name)
        drawing.draw([wave(2, 68, 3, 1.0, tool="2H"), pb.Stroke([30, 34], [0, 8], 0.8, tool="eraser")])
        pictures.append(drawing.image().astype(int))
    assert pictures[1].min() < 100
    assert np.abs(pictures[0] - pictures[1]).max() <= 2
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.01
