"""The cuda backend. Tiles and examples stay on the device, and each batch is one launch."""

import cupy
import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.cuda.launch import Kernel
from plumbago.kernels.interface import TILE, Array, Batch, DeviceArray, TilePool
from plumbago.kernels.multipliers import PLOT_SIDE, Plan
from plumbago.kernels.timing import timed

# Block shapes, as the .cu files expect them.
PATCH = (32, 8)
WARP, WARPS = 32, 8
SQUARE, SQUARE_THREADS = 64, 256


def device_count() -> int:
    return int(cupy.cuda.runtime.getDeviceCount())


class CudaBackend:
    name = "cuda"

    def __init__(self) -> None:
        if not device_count():
            raise RuntimeError("no CUDA device was found")
        self.device: str = cupy.cuda.runtime.getDeviceProperties(cupy.cuda.runtime.getDevice())["name"].decode()
        self._deposit = Kernel("deposit", "uint64*", "int32*", "int32*", "int32*", "uint8*")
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

    @timed
    def deposit(self, pool: TilePool, batch: Batch) -> None:
        sweeps = np.ascontiguousarray(batch.sweeps).view(np.uint8)  # CuPy has no structured arrays
        arrays: list[Array] = [pool.addresses(batch.slots), batch.origins, batch.starts, batch.order, sweeps]
        self._deposit((len(batch.slots), TILE // PATCH[0], TILE // PATCH[1]), PATCH, *map(self.to_device, arrays))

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
