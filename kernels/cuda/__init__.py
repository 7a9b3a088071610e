"""The cuda backend. Tiles and examples stay on the device, and each batch is one launch."""

import cupy
import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.coats import STRIPS, Coat, Dabs
from plumbago.kernels.cuda.launch import Kernel
from plumbago.kernels.interface import TILE, Array, Batch, DeviceArray, TilePool
from plumbago.kernels.multipliers import PLOT_SIDE, Plan
from plumbago.kernels.timing import timed

# Block shapes, as the .cu files expect them.
PATCH = (32, 8)
STRIP_PARTS = 8
WARP, WARPS = 32, 8
SQUARE, SQUARE_THREADS = 64, 256


def device_count() -> int:
    return int(cupy.cuda.runtime.getDeviceCount())


class CudaBackend:
    name = "cuda"
    xp = cupy

    def __init__(self) -> None:
        if not device_count():
            raise RuntimeError("no CUDA device was found")
        self.device: str = cupy.cuda.runtime.getDeviceProperties(cupy.cuda.runtime.getDevice())["name"].decode()
        self._deposit = Kernel("deposit", "uint64*", "uint64*", "int32*", "int32*", "int32*", "uint8*")
        self._soak = Kernel("soak", "uint64*", "int32*", "int32*", "int32*", "uint8*")
        self._smear = Kernel("smear", "uint8*", "int32", "uint64*", "int32*", "float32*")
        self._read_colours = Kernel("read_colours", "uint64*", "uint64*", "int32", "uint64*")
        self._read_marks = Kernel("read_marks", "uint64*", "int32", "uint32*")
        self._match_blocks = Kernel(
            "match_blocks", *["uint8*", "int32"] * 2, *["int32*", "int32"] * 2, "int32", "int64*"
        )
        self._accumulate = Kernel("accumulate", *["uint8*"] * 4, "float64*", "int32", "float32*")

    def zeros(self, shape: tuple[int, ...]) -> DeviceArray:
        return cupy.zeros(shape, np.float32)

    def to_device(self, array: Array) -> DeviceArray:
        return cupy.asarray(np.ascontiguousarray(array))

    def to_host(self, array: DeviceArray) -> Array:
        return np.asarray(cupy.asnumpy(array))

    def copy_into(self, target: DeviceArray, array: Array) -> None:
        target[...] = self.to_device(array)

    def address(self, array: DeviceArray) -> int:
        return int(array.data.ptr)

    def wait(self) -> None:
        cupy.cuda.get_current_stream().synchronize()

    def _on_patches(self, kernel: Kernel, batch: Batch, *addresses: Array) -> None:
        sweeps = np.ascontiguousarray(batch.sweeps).view(np.uint8)  # CuPy has no structured arrays
        arrays: list[Array] = [*addresses, batch.origins, batch.starts, batch.order, sweeps]
        kernel((len(batch.slots), TILE // PATCH[0], TILE // PATCH[1]), PATCH, *map(self.to_device, arrays))

    @timed
    def deposit(self, pool: TilePool, batch: Batch, pigment: Coat | None = None) -> None:
        coats = pigment.addresses() if pigment else np.zeros(len(batch.slots), np.uint64)
        self._on_patches(self._deposit, batch, pool.addresses(batch.slots), coats)

    @timed
    def soak(self, ink: TilePool, batch: Batch) -> None:
        self._on_patches(self._soak, batch, ink.addresses(batch.slots))

    @timed
    def smear(self, pool: TilePool, work: Dabs, pigment: Coat | None = None) -> NDArray[np.float32]:
        arrays: list[Array] = [np.ascontiguousarray(work.dabs).view(np.uint8), *work.chart(pool, pigment), work.loads]
        dabs, chart, bounds, loads = map(self.to_device, arrays)
        self._smear((1,), (STRIPS, STRIP_PARTS), dabs, len(work.dabs), chart, bounds, loads)
        return self.to_host(loads)

    @timed
    def read_colours(self, pigment: Coat, ink: Coat, level: int) -> NDArray[np.uint8]:
        count, side = len(ink.slots), TILE >> level
        colours = cupy.empty((count, side, side, 1), np.uint64)
        self._read_colours(
            (count, side), (TILE,), *(self.to_device(coat.addresses()) for coat in (pigment, ink)), level, colours
        )
        return self.to_host(colours).view(np.uint8)

    @timed
    def read_marks(self, pool: TilePool, slots: NDArray[np.int32], level: int) -> NDArray[np.uint8]:
        side = TILE >> level
        marks = cupy.empty((len(slots), side, side, 1), np.uint32)
        self._read_marks((len(slots), side), (TILE,), self.to_device(pool.addresses(slots)), level, marks)
        return self.to_host(marks).view(np.uint8)

    @timed
    def match_blocks(
        self, example: DeviceArray, wanted: DeviceArray, strips: Array, candidates: Array, power: int
    ) -> NDArray[np.int64]:
        blocks, choices, _ = candidates.shape
        errors = cupy.empty((blocks, choices), np.int64)
        jobs = (self.to_device(strips), strips.shape[1], self.to_device(candidates), choices)
        pictures = (example, example.shape[1], wanted, wanted.shape[1])
        self._match_blocks((blocks, -(-choices // WARPS)), (WARP, WARPS), *pictures, *jobs, power, errors)
        return self.to_host(errors)

    @timed
    def accumulate(self, sources: DeviceArray, plan: Plan) -> NDArray[np.float32]:
        field, squares = cupy.empty(plan.size[::-1], np.float32), PLOT_SIDE // SQUARE
        plots, bands, zones = (self.to_device(table.view(np.uint8)) for table in (plan.plots, plan.bands, plan.zones))
        arguments = (plots, bands, sources, zones, self.to_device(plan.edges), plan.size[0], field)
        self._accumulate((len(plan.plots), squares, squares), (SQUARE_THREADS,), *arguments)
        return self.to_host(field)
