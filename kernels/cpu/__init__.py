"""The cpu backend: SIMD numba kernels on a thread pool. One thread owns a tile, so thread count changes nothing."""

from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.coats import Coat, Dabs
from plumbago.kernels.cpu.accumulate import accumulate_plots
from plumbago.kernels.cpu.colours import colour_tiles
from plumbago.kernels.cpu.deposit import deposit_tiles
from plumbago.kernels.cpu.lanes import aligned_zeros
from plumbago.kernels.cpu.marks import pack_tiles, reduce_tiles
from plumbago.kernels.cpu.matching import match_blocks, transposed_if_it_pays
from plumbago.kernels.cpu.smear import smear_dabs
from plumbago.kernels.cpu.soak import soak_tiles
from plumbago.kernels.interface import TILE, Array, Batch, DeviceArray, HostMemory, TilePool
from plumbago.kernels.jit import in_parallel
from plumbago.kernels.multipliers import SOURCE, Plan
from plumbago.kernels.timing import timed

HUGE_PAGE_BYTES = 2 * 2**20


class _Namespace:
    """numpy, with scipy's faster FFTs, which are slow to import."""

    def __getattr__(self, name: str) -> Any:
        found = import_module("scipy.fft") if name == "fft" else getattr(np, name)
        setattr(self, name, found)
        return found


class CpuBackend(HostMemory):
    name = "cpu"
    xp: Any = _Namespace()

    def zeros(self, shape: tuple[int, ...]) -> DeviceArray:
        return aligned_zeros(shape, np.float32, HUGE_PAGE_BYTES)

    def copy_into(self, target: DeviceArray, array: Array) -> None:
        # The system clears fresh memory for whichever thread touches it first, and that costs more than the copy.
        in_parallel(lambda first, end: np.copyto(target[first:end], array[first:end]), len(array), grain=64, runs=1)

    @timed
    def deposit(self, pool: TilePool, batch: Batch, pigment: Coat | None = None) -> None:
        addresses = pool.addresses(batch.slots).view(np.int64)
        coats = pigment.addresses().view(np.int64) if pigment else np.zeros_like(addresses)
        arguments = (addresses, coats, batch.origins, batch.starts, batch.order, batch.sweeps)
        in_parallel(deposit_tiles, len(addresses), *arguments, grain=16)

    @timed
    def soak(self, ink: TilePool, batch: Batch) -> None:
        arguments = (ink.addresses(batch.slots).view(np.int64), batch.origins, batch.starts, batch.order, batch.sweeps)
        in_parallel(soak_tiles, len(batch.slots), *arguments, grain=16)

    @timed
    def smear(self, pool: TilePool, work: Dabs, pigment: Coat | None = None) -> NDArray[np.float32]:
        (chart, bounds), loads = work.chart(pool, pigment), work.loads.copy()
        smear_dabs(work.dabs, chart.view(np.int64), bounds, pigment is not None, loads)
        return loads

    @timed
    def read_colours(self, pigment: Coat, ink: Coat, level: int) -> NDArray[np.uint8]:
        colours = np.zeros((len(ink.slots), TILE >> level, TILE >> level, 8), np.uint8)
        addresses = (coat.addresses().view(np.int64) for coat in (pigment, ink))
        in_parallel(colour_tiles, len(colours), *addresses, colours, grain=16)
        return colours

    @timed
    def read_marks(self, pool: TilePool, slots: NDArray[np.int32], level: int) -> NDArray[np.uint8]:
        marks = np.zeros((len(slots), TILE >> level, TILE >> level, 4), np.uint8)
        kernel = reduce_tiles if level else pack_tiles
        in_parallel(kernel, len(slots), pool.addresses(slots).view(np.int64), marks, grain=32)
        return marks

    @timed
    def match_blocks(
        self, example: DeviceArray, wanted: DeviceArray, strips: Array, candidates: Array, power: int
    ) -> NDArray[np.int64]:
        errors = np.zeros(candidates.shape[:2], np.int64)
        transposed = transposed_if_it_pays(example, wanted, strips, candidates.shape[1])
        arguments = (example, transposed, wanted, strips, candidates, power, errors)
        in_parallel(match_blocks, len(errors), *arguments, grain=max(512 // candidates.shape[1], 1))
        return errors

    @timed
    def accumulate(self, sources: DeviceArray, plan: Plan) -> NDArray[np.float32]:
        field = np.empty(plan.size[::-1], np.float32)
        arguments = (plan.plots, plan.bands, sources.view(SOURCE), plan.zones, plan.edges, field)
        in_parallel(accumulate_plots, len(plan.plots), *arguments)
        return field
