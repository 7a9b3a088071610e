"""Every kernel on generated work, some of it degenerate: backends agree with numpy, and all keep the physical laws."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as budget
from hypothesis import strategies as st

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.kernels.coats import DYE, INK_PLANES, MASS, MOVED, NO_SLOT, PIGMENT_PLANES, STRIPS, WAX, WET, WET_AT, Coat
from plumbago.kernels.interface import (
    CAPACITY,
    DENT,
    GRAPHITE,
    LEAD,
    MAX_DENT,
    MAX_LEVEL,
    PAPER,
    PLANES,
    TILE,
    TilePool,
    field_of,
)
from plumbago.kernels.selfcheck import CASCADE_TOLERANCE, COAT_TOLERANCE, DEPOSIT_TOLERANCE
from plumbago.kernels.trials import SLOTS, on_both, planes_in, random_dabs, random_soaks, random_sweeps
from support import fake_cupy, needs

NUMPY = open_backend("numpy")
SEEDS = st.integers(0, 2**32 - 1)
FEWER = budget(max_examples=budget().max_examples // 3)
"""For the kernels whose definition is slow."""
PLACES = {"x": [0, TILE, TILE - 0.5, -1e4], "y": [0, TILE, 0.5]}
"""On the edge of a tile, on the middle of a texel, and far away."""
SWEEP_EXTREMES = PLACES | {
    "length": [1e-3, 300],
    "rate": [0, 50],
    "tooth": [0],
    "reach": [0, 30],
    "clearance": [0, 30],
    "dent_gain": [0],
    "dent_rate": [0, 100],
    "graphite": [0, 1],
    "streak_depth": [0],
    "pressure": [0, 1e-30, 1],
    "erases": [0, 1],
}
SOAK_EXTREMES = PLACES | {
    "length": [1e-3, 300],
    "wick": [0],
    "ragged": [0],
    "dye": [0, 3],
    "tooth": [0],
    "ticks": [0],
    "blade_along": [0],
    "blade_across": [0],
    "streak_depth": [0],
}
DAB_EXTREMES = PLACES | {
    "nose": [0.8, 90],
    "rate": [0, 100],
    "tooth": [0, 5],
    "hold": [0, 1],
    "release": [0, 1],
    "blur": [1, 1e6],
    "backing": [1e-4],
}


@pytest.fixture(scope="module", params=["cpu", "emulated"])
def backend(request):
    if request.param == "cpu":
        yield open_backend("cpu")
        return
    if sys.platform != "linux":
        pytest.skip("the CUDA emulator runs on Linux only")
    needs.programs("g++")
    with fake_cupy.installed(order="random"):
        yield open_backend("cuda")


@st.composite
def pushed(draw, work, extremes):
    """With some fields of some of the work at an extreme."""
    choices = [(name, value) for name, values in extremes.items() for value in values]
    for (name, value), stride in draw(st.lists(st.tuples(st.sampled_from(choices), st.integers(1, 3)), max_size=4)):
        work[name][::stride] = value
    return work


@st.composite
def sweeps(draw):
    work = random_sweeps(seed := draw(SEEDS), draw(st.integers(1, 8)))
    coloured = work["pigment"][:: draw(st.sampled_from([1, 2]))][draw(st.sampled_from([0, 1, 9])) :]
    coloured[:] = np.random.default_rng(seed).uniform(0, 2, coloured.shape)
    coloured[:, MASS], coloured[:, WAX] = 1, draw(st.sampled_from([0, 1]))
    return draw(pushed(work, SWEEP_EXTREMES))


@st.composite
def soaks(draw):
    return draw(pushed(random_soaks(draw(SEEDS), draw(st.integers(1, 8))), SOAK_EXTREMES))


@st.composite
def dabs(draw):
    work = random_dabs(draw(SEEDS), draw(st.integers(1, 4)))
    work.dabs["strips"] = draw(st.sampled_from([2, 3, 17, STRIPS]))
    size = draw(st.sampled_from([work.size, (2 * TILE, TILE), (TILE + 1, 1)]))
    return replace(work, dabs=draw(pushed(work.dabs, DAB_EXTREMES)), size=size)


@st.composite
def grounds(draw):
    """Two tiles and their pigment: on random, lowest or highest paper; blank, faint, partly marked or full."""
    random = np.random.default_rng(draw(SEEDS))
    planes = random.random((2, PLANES + PIGMENT_PLANES, TILE, TILE), np.float32)
    planes *= np.float32(draw(st.sampled_from([1, 0, 1e-20, 1e9])))
    tiles, pigment = np.split(planes.clip(0, 1), [PLANES], axis=1)
    tiles[:, GRAPHITE] *= tiles[:, LEAD]
    pigment *= draw(st.sampled_from([1, 0]))
    pigment[:, WAX] *= pigment[:, MASS]
    low, high = draw(st.sampled_from([(0, 2**32), (0, 1), (2**32 - 1, 2**32)]))
    tiles.view(np.uint32)[:, PAPER] = random.integers(low, high, (2, TILE, TILE), np.uint32)
    return tiles, pigment


def pool_of(backend, planes):
    pool = TilePool(backend, planes.shape[1])
    for slot in pool.add_blank(len(planes)):
        backend.copy_into(pool.tile(slot), np.ascontiguousarray(planes[slot]))
    return pool


def worked(backend, ground, act):
    """The planes from LEAD on, and then those of pigment."""
    pool, coat = pool_of(backend, ground[0]), Coat(pool_of(backend, ground[1]), SLOTS)
    act(pool, coat)
    tiles = planes_in(backend, pool)
    assert tiles[:, PAPER].tobytes() == ground[0][:, PAPER].tobytes()
    return np.hstack([tiles[:, LEAD:], planes_in(backend, coat.pool)])


def deposited(backend, ground, *batches):
    return worked(backend, ground, lambda pool, coat: [backend.deposit(pool, on_both(each), coat) for each in batches])


def smeared(backend, ground, work, cut=0):
    loads = [work.loads]

    def smear(pool, coat):
        for some in filter(len, np.split(work.dabs, [cut])):
            loads.append(backend.smear(pool, replace(work, dabs=some, loads=loads[-1]), coat))

    return worked(backend, ground, smear), loads[-1]


def soaked(backend, ground, *batches):
    planes = np.zeros((2, INK_PLANES, TILE, TILE), np.float32)
    planes[:, 0] = ground[0][:, PAPER]
    pool = pool_of(backend, planes)
    for each in batches:
        backend.soak(pool, on_both(each))
    return planes_in(backend, pool)


def assert_close(found, expected, tolerance):
    np.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance, equal_nan=False)


@given(grounds(), sweeps(), st.integers(0, 8))
def test_deposit_agrees_stays_in_range_and_may_be_split(backend, ground, work, cut):
    found = deposited(backend, ground, work)
    assert_close(found, deposited(NUMPY, ground, work), DEPOSIT_TOLERANCE)
    lead, graphite, dent, mass = (found[:, plane - LEAD] for plane in (LEAD, GRAPHITE, DENT, PLANES + MASS))
    assert found.min() >= 0 and dent.max() <= MAX_DENT
    capacity = field_of(ground[0].view(np.uint32)[:, PAPER], CAPACITY)
    for amount, before in ((lead, ground[0][:, LEAD]), (mass, ground[1][:, MASS])):
        assert (amount <= np.maximum(before, capacity) + 1e-6).all()
    assert (graphite <= lead + 1e-6).all()
    assert np.array_equal(found, deposited(backend, ground, *filter(len, np.split(work, [cut]))))


@given(grounds(), sweeps())
def test_without_pressure_nothing_is_left_or_lifted(backend, ground, work):
    work["pressure"] = 0
    assert_close(deposited(backend, ground, work), deposited(backend, ground), 1e-12)


@given(grounds(), sweeps())
def test_an_eraser_adds_nothing(backend, ground, work):
    work["erases"], work["pigment"] = 1, 0
    gained = deposited(backend, ground, work) - deposited(backend, ground)
    assert np.delete(gained, DENT - LEAD, axis=1).max() <= 0


@given(grounds(), soaks(), st.integers(0, 8))
def test_soak_agrees_only_darkens_and_may_be_split(backend, ground, work, cut):
    found = soaked(backend, ground, work)
    assert_close(found[:, DYE:WET_AT], soaked(NUMPY, ground, work)[:, DYE:WET_AT], COAT_TOLERANCE)
    assert np.isfinite(found[:, DYE:]).all() and found[:, DYE:].min() >= 0
    parts = list(filter(len, np.split(work, [cut])))
    assert found.tobytes() == soaked(backend, ground, *parts).tobytes()
    assert (found[:, DYE:WET] >= soaked(backend, ground, parts[0])[:, DYE:WET] - 1e-6).all()


@FEWER
@given(grounds(), dabs(), st.integers(0, 4))
def test_smear_agrees_conserves_mass_and_may_be_split(backend, ground, work, cut):
    (found, loads), (expected, true_loads) = smeared(backend, ground, work), smeared(NUMPY, ground, work)
    assert_close(found, expected, COAT_TOLERANCE)
    assert_close(loads / 50, true_loads / 50, COAT_TOLERANCE)
    assert found.min() >= 0 and loads.min() >= 0

    def amounts(planes):
        return np.delete(planes, DENT - LEAD, axis=1).sum(axis=(0, 2, 3), dtype=float)

    before, (width, height) = deposited(backend, ground), work.size
    assert_close(amounts(found) + loads[:, :MOVED].sum(axis=(0, 2)), amounts(before), 1e-5)
    for off_the_sheet in (np.s_[:, :, height:], np.s_[1, :, :, width - TILE :], np.s_[:, DENT - LEAD]):
        assert np.array_equal(found[off_the_sheet], before[off_the_sheet])
    assert all(map(np.array_equal, (found, loads), smeared(backend, ground, work, cut)))


LEVELS, PILES = st.integers(0, MAX_LEVEL), st.sampled_from([1, 12])


@given(grounds(), LEVELS, PILES, st.lists(st.integers(0, 1), max_size=3))
def test_read_marks_agrees_even_where_blending_has_piled_them_up(backend, ground, level, pile, slots):
    ground[0][:, LEAD:] *= pile
    found, expected = (
        each.read_marks(pool_of(each, ground[0]), np.array(slots, np.int32), level) for each in (backend, NUMPY)
    )
    assert found.shape == expected.shape and np.abs(found.astype(int) - expected).max(initial=0) <= 1


@given(grounds(), soaks(), LEVELS, PILES, st.lists(st.tuples(*[st.sampled_from([0, 1, NO_SLOT])] * 2), max_size=3))
def test_read_colours_agrees_and_bare_paper_has_none(backend, ground, work, level, pile, slots):
    slots = np.array(slots, np.int32).reshape(-1, 2)
    coats = list(zip((ground[1] * pile, soaked(NUMPY, ground, work)), slots.T.copy(), strict=True))
    found, expected = (
        each.read_colours(*(Coat(pool_of(each, planes), chosen) for planes, chosen in coats), level)
        for each in (backend, NUMPY)
    )
    assert found.shape == expected.shape and np.abs(found.astype(int) - expected).max(initial=0) <= 1
    assert not found[(slots == NO_SLOT).all(axis=1)].any()


@st.composite
def matches(draw):
    """Pictures down to one pixel, and strips and candidates that reach their very edges."""
    random, sides = np.random.default_rng(draw(SEEDS)), st.sampled_from([1, 2, 3, 15, 16, 17, 33, 70])
    block = np.array([draw(sides), draw(sides)])
    spare, other = (np.array([draw(sides), draw(sides)]) - 1 for _ in range(2))
    greys = draw(st.sampled_from([range(256), [0, 255]]))
    example, wanted = (random.choice(greys, (block + more)[::-1]).astype(np.uint8) for more in (spare, other))
    blocks, strips, choices = (draw(st.integers(1, most)) for most in (3, 4, 35))
    sizes = np.minimum(random.integers(0, 2 * block, (blocks, strips, 2)), block)
    places = [random.integers(0, room - sizes + 1) for room in (block + other, block)]
    candidates = random.integers(-spare - 1, 2 * spare + 1, (blocks, choices, 2)).clip(0, spare)
    return example, wanted, np.dstack([*places, sizes]).astype(np.int32), candidates.astype(np.int32)


@given(matches(), st.sampled_from([1, 2]))
def test_match_blocks_is_exact_and_a_block_matches_itself(backend, match, power):
    example, wanted, strips, candidates = match
    there = backend.to_device(example)
    found = backend.match_blocks(there, backend.to_device(wanted), strips, candidates, power)
    assert np.array_equal(found, NUMPY.match_blocks(*match, power))
    strips[..., :2] = candidates[:, :1] + strips[..., 2:4]
    assert not backend.match_blocks(there, there, strips, candidates, power)[:, 0].any()


CASCADES = st.fixed_dictionaries(
    {
        "size": st.sampled_from([(1, 1), (1, 40), (259, 2), (17, 15)]),
        "seed": st.integers(0, 2**64 - 1),
        "pattern": st.sampled_from(["circle", "ellipse", "square", "polygon", "bump", "cosine"]),
        "law": st.sampled_from(["log-normal", "log-poisson", "exponential"]),
        "scale_px": st.sampled_from([4, 30, 5000]),
        "octaves": st.integers(1, 3),
        "density": st.sampled_from([0.05, 1, 4]),
    },
    optional={"centre_px": st.sampled_from([(0, 0), (1e9, -1e9)])},
)


@FEWER
@given(CASCADES)
def test_accumulate_agrees_is_positive_and_may_be_split(backend, settings):
    found, expected = (pb.synthesize("cascade", backend=each.name, **settings) for each in (backend, NUMPY))
    assert np.isfinite(found).all() and found.min() > 0
    assert_close(np.log(found), np.log(expected), CASCADE_TOLERANCE)
    (width, height), (left, top) = settings["size"], (side // 2 for side in settings["size"])
    part = pb.synthesize("cascade", backend=backend.name, window=(left, top, width - left, height - top), **settings)
    assert np.array_equal(part, found[top:, left:])
