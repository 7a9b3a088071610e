"""The numpy backend: the short, readable definition of every kernel."""

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.interface import (
    DENT,
    GRAPHITE,
    LEAD,
    MAX_DENT,
    TILE,
    Array,
    Batch,
    DeviceArray,
    HostMemory,
    TilePool,
)
from plumbago.kernels.multipliers import SOURCE, Plan
from plumbago.kernels.reference.accumulate import plot_values
from plumbago.kernels.reference.deposit import apply_sweep
from plumbago.kernels.timing import timed


class NumpyBackend(HostMemory):
    name = "numpy"

    @timed
    def deposit(self, pool: TilePool, batch: Batch) -> None:
        for index, slot in enumerate(batch.slots):
            for sweep in batch.sweeps[batch.order[batch.starts[index] : batch.starts[index + 1]]]:
                apply_sweep(pool.tile(slot), batch.origins[index], sweep)

    @timed
    def read_marks(self, pool: TilePool, slots: NDArray[np.int32], level: int) -> NDArray[np.uint8]:
        side, span = TILE >> level, 1 << level
        marks = np.zeros((len(slots), side, side, 4), np.uint8)
        for index, slot in enumerate(slots):
            means = pool.tile(slot)[[GRAPHITE, LEAD, DENT]].reshape(3, side, span, side, span).mean(axis=(2, 4))
            means[2] /= MAX_DENT
            marks[index, ..., :3] = np.moveaxis(np.minimum(means, 1) * 255 + 0.5, 0, -1)
        return marks

    @timed
    def match_blocks(
        self, example: DeviceArray, wanted: DeviceArray, strips: Array, candidates: Array, power: int
    ) -> NDArray[np.int64]:
        errors = np.zeros(candidates.shape[:2], np.int64)
        for block, corners in enumerate(candidates):
            for x, y, inset_x, inset_y, width, height in strips[block]:
                windows = np.lib.stride_tricks.sliding_window_view(example, (height, width))
                offered = windows[corners[:, 1] + inset_y, corners[:, 0] + inset_x]
                differences = np.abs(offered.astype(np.int32) - wanted[y : y + height, x : x + width])
                errors[block] += (differences**power).sum(axis=(1, 2), dtype=np.int64)
        return errors

    @timed
    def accumulate(self, sources: DeviceArray, plan: Plan) -> NDArray[np.float32]:
        field = np.empty(plan.size[::-1], np.float32)
        for plot in plan.plots:
            (left, top), (right, bottom) = plot["target"] + plot["start"], plot["target"] + plot["end"]
            field[top:bottom, left:right] = plot_values(plan, plot, sources.view(SOURCE))
        return field
