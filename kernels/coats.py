"""Pigment and ink, which lie on a tile as coats, and the work that lays or moves them. Lengths are in texels.

A tile gets a coat only once it needs one, so a drawing in graphite pays for neither.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.interface import TILE, Array, DeviceArray, Field, TilePool

NO_SLOT = -1

# A coat of pigment: Kubelka-Munk absorption of red, green and blue, scattering, and how full the tooth is.
ABSORPTION, SCATTERING, MASS, WAX = 0, 3, 4, 5
PIGMENT_PLANES = 6
WAX_RESIST = 0.93
"""A tooth full of wax turns away this share of what is drawn over it."""
DUST_LIFT, WAX_LIFT = 2.6, 0.55
"""How readily an eraser lifts pigment without wax and with, where graphite has 1."""
DUST_SLIP, WAX_SLIP = 1.7, 0.3
"""The same for a blender."""
TRACE = 1e-12
"""Less than this of anything is nothing."""

# A coat of ink: words about the paper, the optical density of each colour, the part of it that was wet, and when.
FIBRES, DYE, WET, WET_AT = 0, 1, 4, 7
INK_PLANES = 8
# The low byte of a FIBRES word is the paper's HEIGHT. The angle of a fibre is doubled, since it has no head or tail.
FIBRE, FIBRE_COS, FIBRE_SIN = Field(8, 255, 0, 1 / 255), Field(16, 255, 128, 1 / 127), Field(24, 255, 128, 1 / 127)
TICK_S, CLOCK_TICKS = 0.01, 2.0**23
"""Time is counted in ticks, on a clock that goes round before float32 loses any."""

# The words that `read_colours` gives. What lies beneath is multiplied by 1 - absorbed, and then gains what is added.
PAPER_REFLECTANCE = 0.97
SURFACE_REFLECTANCE = 0.04
"""Some light never enters a coat, so nothing is quite black."""
ADDED_THROUGH_INK = 0.3
"""Which of the two lies on top is not kept, so ink dims pigment by a part only."""

OUTLINE = [(name, "f4") for name in ("x", "y", "dx", "dy", "length", "side", "width", "rear", "nose")]
"""As in a SWEEP: the rectangle outside which nothing changes."""

SOAK = np.dtype(
    [
        *OUTLINE,
        # The nib is all within `radius` of a line from -blade to blade, given along and across the motion.
        ("blade_along", "f4"),
        ("blade_across", "f4"),  # not negative
        ("radius", "f4"),
        ("wick", "f4"),  # how much further ink runs along a strong fibre that points away
        ("ragged", "f4"),  # and how much for each deviation of depth, up to two
        ("dye", "f4", 3),
        ("tooth", "f4"),  # the share of dye that a deviation of depth loses
        ("streak_depth", "f4"),
        ("streak_across", "f4"),
        ("streak_along", "f4"),
        ("streak_phase", "f4"),
        ("streak_seed", "u4"),
        ("tick", "f4"),  # at the start
        ("ticks", "f4"),  # until the end
        ("drying", "f4"),  # in ticks; for the first half of that, ink is quite wet
    ]
)

STRIPS = 64
"""A blender carries its load in up to this many strips, side by side across its motion."""
# The rows of a load: lead, graphite, the planes of pigment, and how well each strip meets the paper, about 1.
MOVED, RIDGES = 2 + PIGMENT_PLANES, 2 + PIGMENT_PLANES
LOAD_SHAPE = (MOVED + 1, STRIPS)
LEAST_ROOM = 0.05

DAB = np.dtype(
    [
        *OUTLINE,  # a disc about (x, y), of radius `nose`; the strips follow each other along (-dy, dx)
        ("rate", "f4"),  # how much is picked up at the centre
        ("tooth", "f4"),  # how much more a deviation of height gives, and less it takes
        ("hold", "f4"),  # the share of what is picked up that joins the load; the rest is put straight back
        ("release", "f4"),  # the share of the load that is let go
        ("blur", "f4"),  # in strips: how far aside that may fall
        ("backing", "f4"),  # weight of paper that is not there, so that a sliver at the sheet's edge is not flooded
        ("strips", "i4"),
        ("load", "i4"),  # which of the batch's
    ]
)


class Coat(NamedTuple):
    """One kind of coat on each of some tiles, or NO_SLOT."""

    pool: TilePool
    slots: NDArray[np.int32]

    @property
    def any(self) -> bool:
        return bool(self.pool.count and (self.slots != NO_SLOT).any())

    def on(self, chosen: Array) -> "Coat":
        return Coat(self.pool, self.slots[chosen])

    def tile(self, index: int) -> DeviceArray | None:
        return None if self.slots[index] == NO_SLOT else self.pool.tile(self.slots[index])

    def addresses(self) -> NDArray[np.uint64]:
        """0 where there is none."""
        found, present = np.zeros(len(self.slots), np.uint64), self.slots != NO_SLOT
        found[present] = self.pool.addresses(self.slots[present])
        return found


@dataclass(frozen=True)
class Dabs:
    """The work of blenders, in order, with every tile that it touches."""

    dabs: Array  # (n,) DAB
    loads: NDArray[np.float32]  # (strokes, *LOAD_SHAPE)
    slots: NDArray[np.int32]
    origins: NDArray[np.int32]
    size: tuple[int, int]  # of the sheet

    def chart(self, pool: TilePool, pigment: Coat | None) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
        """The addresses of each tile and its pigment as (rows, columns, 2), and the bounds of that, in texels."""
        corner = self.origins.min(axis=0)
        columns, rows = ((self.origins - corner) // TILE).T
        chart = np.zeros((rows.max() + 1, columns.max() + 1, 2), np.uint64)
        chart[rows, columns, 0] = pool.addresses(self.slots)
        chart[rows, columns, 1] = pigment.addresses() if pigment else 0
        return chart, np.array([*corner, *np.minimum(self.origins.max(axis=0) + TILE, self.size)], np.int32)
