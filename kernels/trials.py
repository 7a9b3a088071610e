"""Seeded work of every tool on two tiles that lie side by side, for comparing backends."""

from collections.abc import Mapping

import numpy as np

from plumbago.kernels.coats import (
    CLOCK_TICKS,
    DAB,
    DYE,
    INK_PLANES,
    LOAD_SHAPE,
    MASS,
    NO_SLOT,
    PIGMENT_PLANES,
    RIDGES,
    SOAK,
    STRIPS,
    WAX,
    WET_AT,
    Coat,
    Dabs,
)
from plumbago.kernels.interface import KNOTS, LEAD, MAX_LEVEL, PLANES, SWEEP, TILE, Array, Backend, Batch, TilePool

ORIGINS, SLOTS = np.array([[0, 0], [TILE, 0]], np.int32), np.arange(2, dtype=np.int32)

_STREAK_RANGES = {
    "streak_depth": (0, 0.6),
    "streak_across": (0.2, 0.6),
    "streak_along": (0.02, 0.1),
    "streak_phase": (0, 50),
}
_SWEEP_RANGES = {
    "length": (0.2, 40),
    "width": (1.5, 50),
    "rate": (0.01, 0.2),
    "tooth": (0.2, 1),
    "follow": (0, 0.5),
    "drag": (0, 0.6),
    "reach": (0.5, 3),
    "clearance": (0, 1),
    "bridge": (0.2, 1),
    "dent_gain": (0, 3),
    "dent_yield": (0, 1),
    "dent_rate": (0.05, 1),
    "graphite": (0.4, 0.9),
    **_STREAK_RANGES,
}
_SOAK_RANGES = {
    "length": (0.2, 40),
    "radius": (1, 9),
    "wick": (0, 5),
    "ragged": (0, 0.6),
    "tooth": (0, 0.2),
    "tick": (0, 3000),
    "ticks": (0, 500),
    "drying": (1000, 3000),
    "blade_along": (-12, 12),
    "blade_across": (0, 12),
    **_STREAK_RANGES,
}
_DAB_RANGES = {
    "nose": (2, 30),
    "rate": (0.1, 2),
    "tooth": (0, 0.5),
    "hold": (0, 0.6),
    "release": (0, 1),
    "blur": (1, 9),
    "backing": (0.1, 2),
}


def _scattered(
    random: np.random.Generator, count: int, kind: np.dtype[np.void], ranges: Mapping[str, tuple[float, float]]
) -> Array:
    """In and around the tiles, with every heading."""
    work = np.zeros(count, kind)
    for name, (low, high) in ranges.items():
        work[name] = random.uniform(low, high, count)
    heading = random.uniform(0, 2 * np.pi, count)
    heading[::4] = np.round(heading[::4] / (np.pi / 2)) * (np.pi / 2)
    work["x"], work["y"] = random.uniform(-8, 2 * TILE + 8, count), random.uniform(-8, TILE + 8, count)
    work["dx"], work["dy"] = np.cos(heading).round(7), np.sin(heading).round(7)
    return work


def random_sweeps(seed: int, count: int) -> Array:
    """Of pencils and erasers."""
    sweeps = _scattered(random := np.random.default_rng(seed), count, SWEEP, _SWEEP_RANGES)
    sweeps["side"] = -sweeps["width"] * random.uniform(0.2, 0.8, count)
    sweeps["back"], sweeps["front"] = -random.uniform(0, 9, (count, KNOTS)), random.uniform(0, 9, (count, KNOTS))
    sweeps["rear"], sweeps["nose"] = sweeps["back"].min(axis=1), sweeps["front"].max(axis=1)
    sweeps["pressure"] = random.uniform(0, 1, (count, KNOTS))
    sweeps["streak_seed"] = random.integers(0, 2**32, count)
    sweeps["erases"] = np.arange(count) % 5 == 3
    return sweeps


def random_soaks(seed: int, count: int) -> Array:
    soaks = _scattered(random := np.random.default_rng(seed), count, SOAK, _SOAK_RANGES)
    soaks["dye"], soaks["streak_seed"] = random.uniform(0, 1, (count, 3)), random.integers(0, 2**32, count)
    soaks["blade_across"][::3] = soaks["blade_along"][::6] = 0
    late = soaks[1::5]  # just before the clock goes round
    late["tick"], late["ticks"] = CLOCK_TICKS - late["tick"], 0
    margin = soaks["radius"] + soaks["wick"] + 2 * soaks["ragged"] + 1
    soaks["nose"], soaks["width"] = np.abs(soaks["blade_along"]) + margin, 2 * (soaks["blade_across"] + margin)
    soaks["rear"], soaks["side"] = -soaks["nose"], -soaks["width"] / 2
    return soaks


def random_dabs(seed: int, count: int) -> Dabs:
    """Of two blenders, on a sheet that ends within the tiles."""
    dabs = _scattered(random := np.random.default_rng(seed), count, DAB, _DAB_RANGES)
    for axis in ("x", "y"):  # as in a stroke, a dab meets what the last one left
        dabs[axis][1::2] = dabs[axis][:-1:2] + 3
    dabs["load"] = np.arange(count) % 2
    dabs["strips"], dabs["blur"][::5] = np.where(dabs["load"], STRIPS, 9), 1e6
    loads = np.zeros((2, *LOAD_SHAPE), np.float32)
    loads[:, RIDGES] = random.uniform(0.5, 1.5, (2, STRIPS))
    return Dabs(dabs, loads, SLOTS, ORIGINS, (2 * TILE - 7, TILE - 3))


def random_pool(backend: Backend, planes: int = PLANES) -> TilePool:
    pool = TilePool(backend, planes)
    pool.add(np.random.default_rng(0).integers(0, 2**32, (2, TILE, TILE), np.uint32))
    return pool


def on_both(sweeps: Array) -> Batch:
    order = np.tile(np.arange(len(sweeps), dtype=np.int32), 2)
    return Batch(sweeps, order, np.arange(3, dtype=np.int32) * len(sweeps), SLOTS, ORIGINS)


def planes_in(backend: Backend, pool: TilePool) -> Array:
    return np.stack([backend.to_host(pool.tile(slot)) for slot in range(2)])


def deposited(backend: Backend, sweeps: Array) -> tuple[TilePool, Array]:
    """Random paper after the sweeps, and its LEAD, GRAPHITE and DENT planes."""
    backend.deposit(pool := random_pool(backend), on_both(sweeps))
    return pool, planes_in(backend, pool)[:, LEAD:]


def pigmented(backend: Backend, seed: int, count: int) -> tuple[TilePool, Coat]:
    """Random paper after graphite, waxy and dusty pigment, and erasers."""
    sweeps, pool, pigments = random_sweeps(seed, count), random_pool(backend), TilePool(backend, PIGMENT_PLANES)
    coloured = sweeps["pigment"][::2]
    coloured[:] = np.random.default_rng(seed).uniform(0, 2, coloured.shape)
    coloured[:, MASS], coloured[:, WAX] = 1, np.arange(len(coloured)) % 3 > 0
    backend.deposit(pool, on_both(sweeps), pigment := Coat(pigments, pigments.add_blank(2)))
    return pool, pigment


def coated(backend: Backend, seed: int, count: int = 40) -> dict[str, Array]:
    """What each kernel for pigment and ink leaves, by its name, all on a scale of about 1."""
    (pool, pigment), inks = pigmented(backend, seed, count), random_pool(backend, INK_PLANES)

    def dry_planes() -> Array:
        return np.hstack([planes_in(backend, pool)[:, LEAD:], planes_in(backend, pigment.pool)])

    results = {"pigment": dry_planes()}
    loads = backend.smear(pool, random_dabs(seed, count // 4), pigment)
    results |= {"blending": dry_planes(), "a blender's load": loads / 50}
    backend.soak(inks, on_both(random_soaks(seed, count)))
    results["ink"] = planes_in(backend, inks)[:, DYE:WET_AT]
    for level, slots in ((0, [(1, 0), (0, NO_SLOT)]), (2, [(NO_SLOT, 1), (NO_SLOT, NO_SLOT)]), (MAX_LEVEL, [(0, 0)])):
        pigments, dyes = np.array(slots, np.int32).T
        colours = backend.read_colours(Coat(pigment.pool, pigments), Coat(inks, dyes), level)
        results[f"colour at level {level}"] = colours / 255
    return results
