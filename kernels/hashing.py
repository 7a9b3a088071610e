"""Counter-based randomness for compiled code: a value depends on its key and counter, never on order."""

from typing import Any

import numpy as np

from plumbago.kernels.jit import compiled

# Purposes keep the streams of one seed apart.
FOR_QUILTING, FOR_TIPS, FOR_FIBRES, FOR_NOISE, FOR_CASCADES = 1, 2, 3, 4, 5
FOR_WEI_LEVOY, FOR_MARKOV, FOR_HEEGER_BERGEN, FOR_DE_BONET, FOR_CROSS_JAIN, FOR_FRAME, FOR_HYPERTEXTURE = range(6, 13)
COUNTER_STEP, FIRST_FACTOR, SECOND_FACTOR = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


@compiled
def mixed(key: np.uint64, counter: int) -> np.uint64:
    """A new key; chain calls to add coordinates. This is the SplitMix64 finaliser."""
    state = np.uint64(key) + (np.uint64(counter) + np.uint64(1)) * COUNTER_STEP
    state = (state ^ (state >> np.uint64(30))) * FIRST_FACTOR
    state = (state ^ (state >> np.uint64(27))) * SECOND_FACTOR
    return np.uint64(state ^ (state >> np.uint64(31)))


@compiled
def uniform(key: np.uint64, counter: int) -> float:
    """A value in [0, 1)."""
    return float(mixed(key, counter) >> np.uint64(11)) * 2.0**-53


def mixed_arrays(keys: Any, counters: Any) -> Any:
    """`mixed` in numpy, for arrays that broadcast."""
    with np.errstate(over="ignore"):
        return mixed.py_func(keys, counters)  # type: ignore[attr-defined]
