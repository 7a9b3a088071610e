"""Work on the bands of a pyramid, side by side."""

from collections.abc import Callable, Sequence
from typing import Any

from plumbago.kernels.interface import Backend, DeviceArray
from plumbago.kernels.jit import in_parallel


def for_each_band(backend: Backend, work: Callable[..., DeviceArray], *columns: Sequence[Any]) -> list[DeviceArray]:
    """Like `map`. The first bands are the largest, and are begun first. A GPU is fed by one thread."""
    results: list[Any] = list(zip(*columns, strict=True))

    def run(first: int, end: int) -> None:
        for index in range(first, end):  # in_parallel starts from the end
            results[~index] = work(*results[~index])

    in_parallel(run, len(results), grain=len(results) if backend.name == "cuda" else 1, runs=len(results))
    return results
