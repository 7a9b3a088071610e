"""Small seeded jobs on which a backend must agree with numpy before it is trusted."""

import numpy as np

from plumbago.kernels.interface import LEAD, MAX_LEVEL, PLANES, TILE, Array, Backend, TilePool
from plumbago.kernels.multipliers import (
    ANYWHERE,
    BAND,
    ELLIPSE,
    ONE,
    PLOT,
    POLYGON,
    PROFILE,
    QUANTILES,
    SLABS,
    SOURCE,
    TURNS,
    ZONE,
    Plan,
)
from plumbago.kernels.reference import NumpyBackend
from plumbago.kernels.trials import coated, deposited, random_sweeps

DEPOSIT_TOLERANCE = 2e-3
"""Half a grey level."""

COAT_TOLERANCE = 5e-3
"""A grey level, with room for rounding."""

CASCADE_TOLERANCE = 5e-4
"""Of a logarithm. Smooth patterns are rounded differently; sharp ones agree to 1e-6."""


def matched(backend: Backend, seed: int, longest: int = 40, choices: int = 11, power: int = 2) -> Array:
    """The errors of three blocks with strips of random sizes, one of them empty."""
    random = np.random.default_rng(seed)
    example = random.integers(0, 256, (3 * longest, 3 * longest + 5), np.uint8)
    strips = random.integers(0, longest + 1, (3, 4, 6), np.int32)
    strips[0, 1, 4:] = 0
    strips[1, 2, 4:] = longest
    candidates = random.integers(0, longest + 1, (3, choices, 2), np.int32)
    strips[2, 0], candidates[2, 0] = (0, 0, 0, 0, 5, 3), (0, 0)  # too near the start to be read backward
    wanted = random.integers(0, 256, (2 * longest, 2 * longest + 1), np.uint8)
    return backend.match_blocks(backend.to_device(example), backend.to_device(wanted), strips, candidates, power)


def accumulated(backend: Backend) -> Array:
    """The logarithm of a small cascade with each kind of pattern at each kind of size, and a zone."""
    random, sources = np.random.default_rng(0), np.zeros(3, SOURCE)
    sources["shape"], sources["aspect"], sources["reach"] = (ELLIPSE, POLYGON, PROFILE), (0.6, 1, 1), 0.5
    sources["vertex_count"][1], sources["vertices"][1, :4] = 3, [(0, -0.5), (0.4, 0.3), (-0.3, 0.2), (0, -0.5)]
    knots = np.linspace(1, 0, sources["profile"].shape[1]) ** 2
    sources["profile"][2, :, 0], sources["profile"][2, :-1, 1] = knots, np.diff(knots)
    angles = random.uniform(0, 2 * np.pi, TURNS)
    sources["turns"], sources["counts"] = np.stack([np.cos(angles), np.sin(angles)], 1), random.poisson(9, QUANTILES)
    sources["weights"] = random.normal(0, 0.3 * ONE, QUANTILES)
    bands = np.zeros(9, BAND)
    bands["source"], bands["diameter"] = np.arange(9) % 3, np.repeat([5.0, 30.0, 9000.0], 3)
    bands["key"], bands["cell"], bands["wrap"] = np.arange(9), (-(2**50), 2), (0, 3)
    bands["side"] = bands["diameter"][:, None] * [2.1, 1.7]
    bands["corner"], bands["low"], bands["high"], bands["zone"] = -bands["side"] / 3, 1, 1.8, ANYWHERE
    bands["zone"][:2] = 1, 0
    zones = np.array([((0, 0, 0, 0), 2, 0), ((5, 3, 40, 20), 2, 3 * np.arange(SLABS + 1))], ZONE)
    edges = np.tile([(5.0, 3, 40, 9), (40, 9, 20, 20), (5, 3, 20, 20)], (SLABS, 1))
    plots = np.array([((0, 0), (0.5, 0.5), -0.25, (3, 2), (83, 42), (-3, -2), (0, len(bands)))], PLOT)
    plan = Plan((80, 40), plots, bands, zones, edges)
    return np.log(backend.accumulate(backend.to_device(sources.view(np.uint8)), plan))


def _coat_faults(backend: Backend, reference: Backend) -> list[str]:
    found, expected = coated(backend, 0), coated(reference, 0)
    errors = {name: np.abs(found[name] - expected[name]).max() for name in expected}
    return [f"{name} is off by {error:.2g}" for name, error in errors.items() if not error <= COAT_TOLERANCE]


def _copies_tiles(backend: Backend, pool: TilePool, slots: Array) -> bool:
    written = np.random.default_rng(0).random((len(slots), PLANES - LEAD, TILE, TILE), np.float32)
    read = np.zeros_like(written)
    backend.write_tiles(pool, slots, LEAD, list(written))
    backend.read_tiles(pool, slots, LEAD, list(read))
    return np.array_equal(read, written) and np.array_equal(backend.to_host(pool.tile(slots[0]))[LEAD:], written[0])


def disagreements(backend: Backend) -> list[str]:
    """How the backend differs from numpy; empty when it passes."""
    reference, sweeps, faults = NumpyBackend(), random_sweeps(0, 40), []
    (pool, planes), (true_pool, true_planes) = deposited(backend, sweeps), deposited(reference, sweeps)
    error = np.abs(planes - true_planes).max()
    if not error <= DEPOSIT_TOLERANCE:
        faults.append(f"deposition is off by {error:.2g}")
    slots = np.array([1, 0], np.int32)
    for level in (0, 2, MAX_LEVEL):
        marks = backend.read_marks(pool, slots, level).astype(int)
        if np.abs(marks - reference.read_marks(true_pool, slots, level)).max() > 1:
            faults.append(f"marks read at level {level} differ")
    if not _copies_tiles(backend, pool, slots):
        faults.append("tiles change as they are copied")
    faults += _coat_faults(backend, reference)
    if not all(np.array_equal(matched(backend, 0, power=n), matched(reference, 0, power=n)) for n in (1, 2)):
        faults.append("block matching differs")
    if not (error := np.abs(accumulated(backend) - accumulated(reference)).max()) <= CASCADE_TOLERANCE:
        faults.append(f"cascades are off by {error:.2g}")
    return faults
