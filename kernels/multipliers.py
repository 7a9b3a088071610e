"""The contract of cascade accumulation: where multipliers come from, and what they cover.

No multiplier is stored. A cell of a band has a key, which gives its count, and each multiplier's 64 bits. Lengths are
pixels from the centre of a plot's first pixel, so that they stay small however deep the zoom. Logarithms are summed in
fixed point, so their order does not matter.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

PLOT_SIDE = 256
"""Plots lie on one lattice whatever the window, which makes every window give the same values."""
ONE = 2**16
"""A natural logarithm of 1.0, in fixed point."""
QUANTILES, TURNS, KNOTS, MAX_VERTICES, SLABS = 4096, 1024, 2048, 512, 128
PIECES, TERMS, FEW_TERMS = 8, 7, 4
ELLIPSE, POLYGON, PROFILE = range(3)
ANYWHERE = -1

# The shift and count of values of each part of a multiplier's bits.
X_BITS, Y_BITS, SIZE_BITS, WEIGHT_BITS, TURN_BITS = (0, 2**15), (15, 2**15), (30, 2**12), (42, QUANTILES), (54, TURNS)
COUNT_SHIFT = 52

SOURCE = np.dtype(
    [
        # A pattern, for a multiplier of diameter 1, and a law.
        ("shape", "i4"),
        ("vertex_count", "i4"),
        ("reach", "f8"),  # the pattern's greatest distance from its centre
        ("aspect", "f8"),  # an ellipse's height over its width
        ("turns", "f8", (TURNS, 2)),  # equally likely cosines and sines
        ("vertices", "f8", (MAX_VERTICES + 1, 2)),  # clockwise on the screen, with the first repeated
        ("profile", "f4", (KNOTS + 1, 2)),  # a value and the rise to the next, by squared radius; the last is 0, 0
        # Polynomials on equal pieces of the profile, highest power first, for a backend that is slow at tables.
        ("pieces", "f4", (TERMS, 2 * PIECES)),
        ("pieces_fit", "i8"),  # how many of the last terms are needed: FEW_TERMS, TERMS, or 0 if none will do
        ("weights", "i4", QUANTILES),  # equally likely logarithms of a multiplier
        ("counts", "i4", QUANTILES),  # equally likely numbers of multipliers in a cell
    ]
)

BAND = np.dtype(
    [
        # The multipliers of one source and one range of sizes, as one plot sees them.
        ("key", "u8"),
        ("cell", "i8", 2),  # the column and row of some cell
        ("wrap", "i8", 2),  # the cells in a period, or 0
        ("corner", "f8", 2),  # of that cell
        ("side", "f8", 2),  # of every cell
        ("diameter", "f8"),  # a multiplier's is this over the root of u,
        ("low", "f8"),  # which is uniform from low to low + 1;
        ("high", "f8"),  # those with u above this are left out
        ("source", "i4"),
        ("zone", "i4"),  # that must own a multiplier's centre, or ANYWHERE
    ]
)

PLOT = np.dtype(
    [
        ("origin", "f8", 2),  # in the zones' units
        ("pixel", "f8", 2),  # its width and height, likewise
        ("bias", "f8"),  # added to the sum of logarithms
        ("start", "i4", 2),  # the part of the plot that is wanted
        ("end", "i4", 2),
        ("target", "i4", 2),  # where its first pixel would lie in the field
        ("bands", "i4", 2),  # first and end
    ]
)

ZONE = np.dtype(
    [
        # Zones come before those nested in them. A point's owner is the last zone that holds it, as do all around that
        # zone. Zone 0 is the whole plane.
        ("bounds", "f8", 4),  # left, top, right, bottom
        ("after", "i4"),  # the next zone that is not nested in this one
        ("slabs", "i4", SLABS + 1),  # for each of equal strips from top to bottom, the first edge that crosses it
    ]
)


@dataclass(frozen=True)
class Plan:
    """All that one window needs but the sources."""

    size: tuple[int, int]
    plots: NDArray[Any]  # (n,) PLOT
    bands: NDArray[Any]  # (n,) BAND
    zones: NDArray[Any]  # (n,) ZONE
    edges: NDArray[np.float64]  # (n, 4): x and y of the upper end, and of the lower
