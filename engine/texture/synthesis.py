"""The public entry to texture synthesis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plumbago.checks import checked_field, checked_seed
from plumbago.errors import PlumbagoError, unknown_name
from plumbago.kernels import open_backend
from plumbago.texture.quilt import Quilt, block_step
from plumbago.texture.quilt.lattice import find_lattice

MAX_SIDE = 32768
BLOCK_STEP = 64


def synthesize(
    method: str, *, size: tuple[int, int], example: ArrayLike | None = None, seed: int = 0, backend: str = "auto"
) -> NDArray[np.float32]:
    """A (height, width) texture, for `size` given as (width, height), on the scale of the 2-D `example`."""
    if method != "quilt":
        raise unknown_name("texture method", method, ["quilt"])
    sides = np.asarray(size)
    if sides.shape != (2,) or sides.dtype.kind not in "iu" or not 1 <= sides.min() <= sides.max() <= MAX_SIDE:
        raise PlumbagoError(f"size must be (width, height) in whole pixels from 1 to {MAX_SIDE}, not {size!r}")
    if example is None:
        raise PlumbagoError("quilting needs an example")
    field = checked_field("the example", example)
    guide = np.rint((field - field.min()) / np.ptp(field) * 255).astype(np.uint8)
    step = block_step(field.shape, BLOCK_STEP)
    quilt = Quilt(guide, field.view(np.uint32), step, find_lattice(field), checked_seed(seed), open_backend(backend))
    texture: NDArray[np.float32] = quilt.windows(np.zeros((1, 2)), *sides.tolist())[0].view(np.float32)
    return texture
