"""The cuda backend. Tiles and examples stay on the device, and each batch is one upload and one launch."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import cupy
import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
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
COPY_THREADS = 256


def device_count() -> int:
    return int(cupy.cuda.runtime.getDeviceCount())


def _bytes_of(records: Array) -> Array:
    """A kernel's parameters are checked as plain types, so records go as bytes."""
    return np.ascontiguousarray(records).view(np.uint8)


def _check_one_queue() -> None:
    """Our threads share arrays without events, so all must use one stream of one device. CuPy picks both by thread."""
    runtime = cupy.cuda.runtime
    if runtime.getDevice() != 0:
        raise RuntimeError("CuPy's current device is not the first; choose a GPU with CUDA_VISIBLE_DEVICES instead")
    if cupy.cuda.get_current_stream().ptr == runtime.streamPerThread:
        raise RuntimeError("CuPy gives each thread its own stream; unset CUPY_CUDA_PER_THREAD_DEFAULT_STREAM")


class _Namespace:
    """CuPy. It loads cuFFT at the first transform, so a GPU that passed the self-check may yet lack that."""

    def __getattr__(self, name: str) -> Any:
        if name == "fft":
            try:
                import_module("cupy.cuda.cufft")
            except (ImportError, RuntimeError) as error:
                cause, advice = str(error).strip().partition("\n")[0], "add the extra cuda12 or cuda13, or take cpu"
                raise PlumbagoError(f"the cuda backend cannot load cuFFT ({cause}); {advice}") from None
        setattr(self, name, found := getattr(cupy, name))
        return found


class CudaBackend:
    name = "cuda"

    def __init__(self) -> None:
        if not device_count():
            raise RuntimeError("no CUDA device was found")
        _check_one_queue()
        self.device: str = cupy.cuda.runtime.getDeviceProperties(0)["name"].decode()
        self.xp: Any = _Namespace()
        self._deposit = Kernel("deposit", "uint64[]", "uint64[]", "int32[]", "int32[]", "int32[]", "uint8[]")
        self._soak = Kernel("soak", "uint64[]", "int32[]", "int32[]", "int32[]", "uint8[]")
        self._smear = Kernel("smear", "uint8[]", "int32", "uint64[]", "int32[]", "float32*")
        self._copy_tiles = Kernel("copy_tiles", "uint64[]", "int32", "float32*")
        self._read_colours = Kernel("read_colours", "uint64[]", "uint64[]", "int32", "uint64*")
        self._read_marks = Kernel("read_marks", "uint64[]", "int32", "uint32*")
        self._match_blocks = Kernel(
            "match_blocks", *["uint8*", "int32"] * 2, *["int32[]", "int32"] * 2, "int32", "int64*"
        )
        self._accumulate = Kernel(
            "accumulate", "uint8[]", "uint8[]", "uint8*", "uint8[]", "float64[]", "int32", "float32*"
        )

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

    def _copy(self, pool: TilePool, slots: NDArray[np.int32], first: int, scatters: bool, planes: DeviceArray) -> None:
        addresses = pool.addresses(slots) + np.uint64(first * TILE**2 * 4)
        self._copy_tiles(planes.shape[:2], (COPY_THREADS,), addresses, scatters, planes)

    def read_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, targets: Sequence[Array]) -> None:
        for start in range(0, len(slots), pool.CHUNK):  # bounds what is needed beside the tiles themselves
            run = slice(start, start + pool.CHUNK)
            planes = cupy.empty((len(slots[run]), pool.planes - first, TILE, TILE), np.float32)
            self._copy(pool, slots[run], first, False, planes)
            for target, tile in zip(targets[run], self.to_host(planes), strict=True):
                target[...] = tile

    def write_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, sources: Sequence[Array]) -> None:
        for start in range(0, len(slots), pool.CHUNK):
            run = slice(start, start + pool.CHUNK)
            planes = np.empty((len(slots[run]), pool.planes - first, TILE, TILE), np.float32)
            self._copy(pool, slots[run], first, True, self.to_device(np.stack(sources[run], out=planes)))

    def _on_patches(self, kernel: Kernel, batch: Batch, *addresses: Array) -> None:
        tables = (*addresses, batch.origins, batch.starts, batch.order, _bytes_of(batch.sweeps))
        kernel((len(batch.slots), TILE // PATCH[0], TILE // PATCH[1]), PATCH, *tables)

    @timed
    def deposit(self, pool: TilePool, batch: Batch, pigment: Coat | None = None) -> None:
        coats = pigment.addresses() if pigment else np.zeros(len(batch.slots), np.uint64)
        self._on_patches(self._deposit, batch, pool.addresses(batch.slots), coats)

    @timed
    def soak(self, ink: TilePool, batch: Batch) -> None:
        self._on_patches(self._soak, batch, ink.addresses(batch.slots))

    @timed
    def smear(self, pool: TilePool, work: Dabs, pigment: Coat | None = None) -> NDArray[np.float32]:
        (chart, bounds), loads = work.chart(pool, pigment), self.to_device(work.loads)
        self._smear((1,), (STRIPS, STRIP_PARTS), _bytes_of(work.dabs), len(work.dabs), chart, bounds, loads)
        return self.to_host(loads)

    @timed
    def read_colours(self, pigment: Coat, ink: Coat, level: int) -> NDArray[np.uint8]:
        count, side = len(ink.slots), TILE >> level
        colours = cupy.empty((count, side, side, 1), np.uint64)
        self._read_colours((count, side), (TILE,), pigment.addresses(), ink.addresses(), level, colours)
        return self.to_host(colours).view(np.uint8)

    @timed
    def read_marks(self, pool: TilePool, slots: NDArray[np.int32], level: int) -> NDArray[np.uint8]:
        side = TILE >> level
        marks = cupy.empty((len(slots), side, side, 1), np.uint32)
        self._read_marks((len(slots), side), (TILE,), pool.addresses(slots), level, marks)
        return self.to_host(marks).view(np.uint8)

    @timed
    def match_blocks(
        self, example: DeviceArray, wanted: DeviceArray, strips: Array, candidates: Array, power: int
    ) -> NDArray[np.int64]:
        blocks, choices, _ = candidates.shape
        errors = cupy.empty((blocks, choices), np.int64)
        jobs = (strips, strips.shape[1], candidates, choices)
        pictures = (example, example.shape[1], wanted, wanted.shape[1])
        self._match_blocks((blocks, -(-choices // WARPS)), (WARP, WARPS), *pictures, *jobs, power, errors)
        return self.to_host(errors)

    @timed
    def accumulate(self, sources: DeviceArray, plan: Plan) -> NDArray[np.float32]:
        field, squares = cupy.empty(plan.size[::-1], np.float32), PLOT_SIDE // SQUARE
        plots, bands, zones = map(_bytes_of, (plan.plots, plan.bands, plan.zones))
        arguments = (plots, bands, sources, zones, plan.edges, plan.size[0], field)
        self._accumulate((len(plan.plots), squares, squares), (SQUARE_THREADS,), *arguments)
        return self.to_host(field)
