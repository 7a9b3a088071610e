"""What one thread needs to accumulate a plot. It is one record, so that compiled code hands on a single pointer."""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, aligned_zeros
from plumbago.kernels.cpu.zones import LOTS
from plumbago.kernels.multipliers import PLOT_SIDE

BATCH = 288
ROOM = BATCH + 3 * LANES
STRIDE = PLOT_SIDE + 2 * LANES
"""Of a plot's sums, with room for what hangs over its edge. A power of two would crowd one cache set."""
PITCH = 16
POSTS = PLOT_SIDE // PITCH + 1

SCRATCH = np.dtype(
    [
        # All but the last are whole vectors long, which keeps them aligned. First, a batch of multipliers:
        ("bits", "u8", ROOM),  # at first, what is to be mixed into them
        ("cell", "u4", ROOM),  # its row and column, in 16 bits each
        ("weight", "i4", ROOM),
        ("x", "f8", ROOM),
        ("y", "f8", ROOM),
        ("u", "f8", ROOM),  # see BAND
        # For patterns to use as they like.
        *((name, "f8", ROOM) for name in ("diameter", "cosine", "sine", "first", "end", "slope", "half", "pinch")),
        ("places", "u4", (2, ROOM)),
        ("shares", "i4", (2, 2 * ROOM)),
        ("squares", "f4", ROOM),
        ("narrow", "f4", (4, ROOM)),
        # The plot's logarithms: as they are, and as steps down each column. The rest of them is at the posts.
        ("sums", "i4", (PLOT_SIDE + 2 * LANES) * STRIDE),
        ("steps", "i4", (PLOT_SIDE + 1) * STRIDE),
        ("running", "i4", STRIDE),
        ("base", "f4", STRIDE),
        ("line", "f4", STRIDE),
        ("posts", "f8", (POSTS, POSTS)),
        ("lots", "i4", (LOTS, LOTS)),
    ]
)


def new_scratch() -> Any:
    return aligned_zeros((1,), SCRATCH)
