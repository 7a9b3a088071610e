"""Picture files in every format that is read, and ones whose headers lie."""

import io
import struct
import tempfile
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import tifffile
from PIL import Image


def by_pillow(pixels, kind, **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def tiff_of(pixels, tags=None, **options):
    """`tags` then overwrite the truth."""
    options = {"photometric": "rgb" if pixels.ndim == 3 else "minisblack", "metadata": None} | options
    tifffile.imwrite(file := io.BytesIO(), pixels, **options)
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        for name, value in (tags or {}).items():
            tiff.pages.first.tags[name].overwrite(value)
    return file.getvalue()


def exr_of(channels, claimed_side=None):
    with tempfile.TemporaryDirectory() as folder:
        OpenEXR.File({"type": OpenEXR.scanlineimage}, channels).write(path := f"{folder}/a.exr")
        data = Path(path).read_bytes()
    if claimed_side:
        at = data.index(b"dataWindow\0box2i\0") + 21
        data = data[:at] + struct.pack("<4i", 0, 0, claimed_side - 1, claimed_side - 1) + data[at + 16 :]
        data += bytes(claimed_side)  # room for its table of rows
    return data


LOSSLESS = {
    "png": (["u1", "u2"], imagecodecs.png_encode),
    "tif": (["u1", "u2", "f4"], tiff_of),
    "tiled tif": (["u1", "u2", "f4"], lambda pixels: tiff_of(pixels, tile=(16, 16), compression="zlib")),
    "big-endian tif": (["u1", "u2", "f4"], lambda pixels: tiff_of(pixels, byteorder=">", compression="lzw")),
    "bigtiff": (["u2"], lambda pixels: tiff_of(pixels, bigtiff=True, compression="zstd", rowsperstrip=2)),
    "exr": (["f4"], lambda pixels: exr_of({"RGB" if pixels.ndim == 3 else "Y": pixels})),
    **{kind: (["u1"], lambda pixels, kind=kind: by_pillow(pixels, kind)) for kind in ("bmp", "ppm", "tga", "jpeg2000")},
}
"""The types that each holds, and its encoder of grey or RGB."""


def one_of_each():
    pixels = np.random.default_rng(0).integers(0, 256, (20, 24, 3), np.uint8)
    files = {name: encode(pixels.astype(types[-1])) for name, (types, encode) in LOSSLESS.items()}
    files |= {kind: by_pillow(pixels, kind) for kind in ("jpeg", "gif", "webp")}
    return files | {"jpeg in tif": by_pillow(pixels, "tiff", compression="jpeg")}
