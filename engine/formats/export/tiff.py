"""Tiled, deflated TIFF."""

import math
from collections.abc import Iterable
from typing import BinaryIO

import imagecodecs
import numpy as np
import tifffile
from isal import isal_zlib

from plumbago.formats.export.header import BAND_ROWS, DTYPES, Header
from plumbago.kernels.interface import Array

NAME, DEPTHS, ALPHA, MAX_SIDE = "TIFF", (8, 16, 32), True, 2**31 - 1


def encode(band: Array) -> list[bytes]:
    predict, tiles = imagecodecs.floatpred_encode if band.dtype.kind == "f" else imagecodecs.delta_encode, []
    for left in range(0, band.shape[1], BAND_ROWS):
        part, tile = band[:, left : left + BAND_ROWS], np.zeros((BAND_ROWS, BAND_ROWS, band.shape[2]), band.dtype)
        tile[: part.shape[0], : part.shape[1]] = part
        tiles.append(isal_zlib.compress(predict(tile, axis=-2).data, 2))
    return tiles


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    """Batch outputs are always BigTIFF. An exported drawing is only if it must be, since fewer programs open that."""
    shape, dtype = (header.height, header.width, header.channels), DTYPES[header.depth]
    tifffile.imwrite(
        file,
        iter(chunks),
        shape=shape if header.channels > 1 else shape[:2],
        dtype=dtype,
        bigtiff=bool(header.record) or math.prod(shape) * dtype.itemsize > 2**31,
        photometric="rgb" if header.channels >= 3 else "minisblack",
        planarconfig="contig" if header.channels > 1 else None,
        extrasamples=["unassalpha"] if header.has_alpha else None,
        tile=(BAND_ROWS, BAND_ROWS),
        compression="zlib",
        predictor=True,
        resolution=(header.dpi, header.dpi) if header.dpi else None,
        description=header.record.encode() or None,
        metadata=None,
        software="Plumbago",
    )
