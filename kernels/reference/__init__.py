"""The numpy backend: the short, readable definition of every kernel."""

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.coats import Coat, Dabs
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
from plumbago.kernels.reference.colours import colours_of
from plumbago.kernels.reference.deposit import apply_sweep
from plumbago.kernels.reference.smear import apply_dab
from plumbago.kernels.reference.soak import apply_soak
from plumbago.kernels.timing import timed


class NumpyBackend(HostMemory):
    name = "numpy"

    @timed
    def deposit(self, pool: TilePool, batch: Batch, pigment: Coat | None = None) -> None:
        for index, slot in enumerate(batch.slots):
            for sweep in batch.sweeps[batch.order[batch.starts[index] : batch.starts[index + 1]]]:
                apply_sweep(pool.tile(slot), batch.origins[index], sweep, pigment.tile(index) if pigment else None)

    @timed
    def soak(self, ink: TilePool, batch: Batch) -> None:
        for index, slot in enumerate(batch.slots):
            for soak in batch.sweeps[batch.order[batch.starts[index] : batch.starts[index + 1]]]:
                apply_soak(ink.tile(slot), batch.origins[index], soak)

    @timed
    def smear(self, pool: TilePool, work: Dabs, pigment: Coat | None = None) -> NDArray[np.float32]:
        loads = work.loads.copy()
        for dab in work.dabs:
            is_near = (np.abs(work.origins + TILE / 2 - (dab["x"], dab["y"])) < TILE / 2 + dab["nose"]).all(axis=1)
            places = [
                (work.origins[index], pool.tile(work.slots[index]), pigment.tile(index) if pigment else None)
                for index in np.flatnonzero(is_near).tolist()
            ]
            apply_dab(dab, places, work.size, loads[dab["load"]])
        return loads

    @timed
    def read_colours(self, pigment: Coat, ink: Coat, level: int) -> NDArray[np.uint8]:
        side, span = TILE >> level, 1 << level
        colours = np.zeros((len(ink.slots), side, side, 8), np.uint8)
        for index in range(len(colours)):
            means = colours_of(pigment.tile(index), ink.tile(index)).reshape(8, side, span, side, span).mean((2, 4))
            colours[index] = np.moveaxis(means * 255 + 0.5, 0, -1)
        return colours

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
