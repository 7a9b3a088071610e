"""The contract that the numpy, cpu and cuda backends share. Lengths here are in texels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.multipliers import Plan

if TYPE_CHECKING:
    from plumbago.kernels.coats import Coat, Dabs

Array = NDArray[Any]
DeviceArray = Any
"""An array where the backend computes: numpy's on the host, CuPy's on a GPU."""

TILE = 64
MAX_LEVEL = 6
"""A tile can be halved this many times."""

# A tile is four TILE x TILE planes of 32-bit words. PAPER packs the fields below; the others are float32.
PAPER, LEAD, GRAPHITE, DENT = range(4)
PLANES = 4


class Field(NamedTuple):
    """Bits of a PAPER word. Their value is (code - zero) * step."""

    shift: int
    mask: int
    zero: float
    step: float


# All but CAPACITY are in deviations of the paper's height or colour.
HEIGHT = Field(0, 255, 128, 1 / 32)
MOTTLE = Field(8, 255, 128, 1 / 32)
CAPACITY = Field(8, 15, -24, 1 / 32)  # borrows the bits of MOTTLE that are too small to see
SWELL = Field(16, 63, 32, 1 / 8)  # the height, blurred
DRAG_COS = Field(22, 31, 16, 1 / 8)  # weighted by the cosine and sine of twice the heading,
DRAG_SIN = Field(27, 31, 16, 1 / 8)  # these two draw the grain out along a stroke


def field_of(words: NDArray[np.uint32], field: Field) -> NDArray[np.float32]:
    codes = ((words >> field.shift) & field.mask).astype(np.float32)
    return (codes - np.float32(field.zero)) * np.float32(field.step)


# The bytes that `read_marks` gives.
MAX_DENT = 4.0
MARKED_GRAPHITE, MARKED_LEAD = Field(0, 255, 0, 1 / 255), Field(8, 255, 0, 1 / 255)
MARKED_DENT = Field(16, 255, 0, MAX_DENT / 255)

KNOTS = 8
SOFTNESS = 1.0
"""Rounds off the onset of contact; its tail is the dust that falls into valleys."""

STREAK_HASH = (0x9E3779B1, 0x85EBCA6B)

SWEEP = np.dtype(
    [
        # The tip slides `length` from (x, y) along the unit vector (dx, dy).
        ("x", "f4"),
        ("y", "f4"),
        ("dx", "f4"),
        ("dy", "f4"),
        ("length", "f4"),
        # It spans `side` to `side + width` along (-dy, dx), and `rear` to `nose` along the motion.
        ("side", "f4"),
        ("width", "f4"),
        ("rear", "f4"),
        ("nose", "f4"),
        ("rate", "f4"),  # exposure per texel slid, at unit pressure and contact
        ("tooth", "f4"),  # weight of the paper's height in the bite
        ("follow", "f4"),  # weight of the swell that the tip rides over, taken off the bite
        ("drag", "f4"),  # weight of the paper's DRAG fields
        ("reach", "f4"),  # bite per unit of pressure
        ("clearance", "f4"),  # taken off the bite
        ("bridge", "f4"),  # weight of older dents, taken off the bite
        ("dent_gain", "f4"),  # the tip presses a groove of dent_gain * pressure - dent_yield
        ("dent_yield", "f4"),
        ("dent_rate", "f4"),  # depth gained per texel slid
        ("graphite", "f4"),  # share of the lead; the rest is clay and binder
        ("streak_depth", "f4"),
        ("streak_across", "f4"),  # streaks per texel
        ("streak_along", "f4"),  # cycles per texel
        ("streak_phase", "f4"),  # cycles since the stroke began
        ("streak_seed", "u4"),
        ("erases", "u4"),
        ("pigment", "f4", 6),  # the planes of a full coat of it; zeros for graphite
        # The tip's chord and its mean pressure, at evenly spaced knots across the width.
        ("back", "f4", KNOTS),
        ("front", "f4", KNOTS),
        ("pressure", "f4", KNOTS),
    ]
)


@dataclass(frozen=True)
class Batch:
    """Sweeps sorted into tiles. Tile i receives sweeps[order[starts[i]:starts[i + 1]]], in that order."""

    sweeps: Array  # (n,) SWEEP, or SOAK
    order: NDArray[np.int32]
    starts: NDArray[np.int32]  # (tiles + 1,)
    slots: NDArray[np.int32]  # (tiles,) distinct places in the pool
    origins: NDArray[np.int32]  # (tiles, 2) x, y of each tile's corner


class TilePool:
    """Tiles in fixed chunks, so that growing never moves or copies one."""

    CHUNK = 512

    def __init__(self, backend: "Backend", planes: int = PLANES) -> None:
        self._backend, self.planes = backend, planes
        self._chunks: list[DeviceArray] = []
        self._chunk_addresses = np.empty(0, np.uint64)
        self.count = 0

    def add_blank(self, count: int) -> NDArray[np.int32]:
        """Returns their slots."""
        while len(self._chunks) * self.CHUNK < self.count + count:
            chunk = self._backend.zeros((self.CHUNK, self.planes, TILE, TILE))
            self._chunk_addresses = np.append(self._chunk_addresses, np.uint64(self._backend.address(chunk)))
            self._chunks.append(chunk)
        self.count += count
        return np.arange(self.count - count, self.count, dtype=np.int32)

    def add(self, paper: NDArray[np.uint32]) -> NDArray[np.int32]:
        """The same, with (n, TILE, TILE) words for their first plane."""
        first = slot = self.count
        slots = self.add_blank(len(paper))
        while slot < self.count:
            index, offset = divmod(slot, self.CHUNK)
            run = paper[slot - first :][: self.CHUNK - offset]
            self._backend.copy_into(self._chunks[index].view(np.uint32)[offset : offset + len(run), PAPER], run)
            slot += len(run)
        return slots

    def tile(self, slot: int) -> DeviceArray:
        """A (planes, TILE, TILE) float32 view."""
        index, offset = divmod(int(slot), self.CHUNK)
        return self._chunks[index][offset]

    def addresses(self, slots: NDArray[np.int32]) -> NDArray[np.uint64]:
        """Where each tile starts in the backend's memory."""
        if len(slots) and not 0 <= slots.min() <= slots.max() < self.count:
            raise IndexError("no such tile")
        index, offset = np.divmod(slots, self.CHUNK)
        return np.asarray(self._chunk_addresses[index] + (offset * (self.planes * TILE**2 * 4)).astype(np.uint64))


class Backend(Protocol):
    name: str
    device: str
    xp: Any
    """numpy's names for the backend's arrays, so that an array-shaped step is written once. FFTs keep float32."""

    def zeros(self, shape: tuple[int, ...]) -> DeviceArray:
        """A float32 array."""

    def to_device(self, array: Array) -> DeviceArray: ...

    def to_host(self, array: DeviceArray) -> Array: ...

    def copy_into(self, target: DeviceArray, array: Array) -> None: ...

    def address(self, array: DeviceArray) -> int: ...

    def read_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, targets: Sequence[Array]) -> None:
        """Copy the planes of each tile, from `first` on, into its array on the host."""

    def write_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, sources: Sequence[Array]) -> None:
        """The reverse."""

    def wait(self) -> None:
        """Return once all work asked for so far is done."""

    def deposit(self, pool: TilePool, batch: Batch, pigment: "Coat | None" = None) -> None:
        """Apply each tile's sweeps to its marks and its pigment, in place. Pigment is laid only on a coat."""

    def soak(self, ink: TilePool, batch: Batch) -> None:
        """Apply the SOAKs of each coat of ink, in place."""

    def smear(self, pool: TilePool, work: "Dabs", pigment: "Coat | None" = None) -> NDArray[np.float32]:
        """Move lead and pigment about, and return the loads afterwards. Either every tile has a coat, or none."""

    def read_colours(self, pigment: "Coat", ink: "Coat", level: int) -> NDArray[np.uint8]:
        """Like `read_marks`, with 8 bytes: the red, green and blue absorbed, the wax, the three added, 0."""

    def read_marks(self, pool: TilePool, slots: NDArray[np.int32], level: int) -> NDArray[np.uint8]:
        """Tiles averaged down 2^level times, as (n, side, side, 4) bytes: graphite, lead, dent / MAX_DENT, 0."""

    def match_blocks(
        self, example: DeviceArray, wanted: DeviceArray, strips: Array, candidates: Array, power: int
    ) -> NDArray[np.int64]:
        """The sum of |difference| ** power, which is 1 or 2, of every candidate for every block: (blocks, candidates).

        example, wanted: 2-D uint8, often the same array.
        candidates: (blocks, candidates, 2) int32, the x, y of a block's corner in the example.
        strips: (blocks, strips, 6) int32, each a rectangle of `wanted` that the block should resemble:
        its x, y there, its x, y in the block, its width and its height, which may be 0.
        Every rectangle must lie inside its picture.
        """

    def accumulate(self, sources: DeviceArray, plan: Plan) -> NDArray[np.float32]:
        """The product of the multipliers over each pixel. sources: the bytes of an array of SOURCE."""


class HostMemory:
    """The memory half of a backend that computes on numpy arrays."""

    device = "the processor"
    xp: Any = np

    def zeros(self, shape: tuple[int, ...]) -> DeviceArray:
        return np.zeros(shape, np.float32)

    def to_device(self, array: Array) -> DeviceArray:
        return np.ascontiguousarray(array)

    def to_host(self, array: DeviceArray) -> Array:
        return np.asarray(array)

    def copy_into(self, target: DeviceArray, array: Array) -> None:
        target[...] = array

    def address(self, array: DeviceArray) -> int:
        return int(array.ctypes.data)

    def read_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, targets: Sequence[Array]) -> None:
        for slot, target in zip(slots.tolist(), targets, strict=True):
            target[...] = pool.tile(slot)[first:]

    def write_tiles(self, pool: TilePool, slots: NDArray[np.int32], first: int, sources: Sequence[Array]) -> None:
        for slot, source in zip(slots.tolist(), sources, strict=True):
            pool.tile(slot)[first:] = source

    def wait(self) -> None:
        """Host kernels are done when they return."""
