"""Pictures written in bands, read back by other libraries."""

import io
import subprocess
import zlib

import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image

from plumbago.formats.export import FORMATS, encoded, write_picture
from plumbago.formats.export.header import DTYPES, Header
from plumbago.scene.records import record_in, record_of
from support import needs
from support.textures import blobs

RECORD = record_of({"name": "Café"}, "0123", ["A note."])
CASES = [
    (name, depth, channels)
    for name in ("png", "tif", "exr", "bmp")
    for depth in FORMATS[name].DEPTHS
    for channels in ((1, 2, 3, 4) if FORMATS[name].ALPHA else (1, 3))
]


def pixels_of(height, width, channels, depth):
    field = np.dstack([blobs(700, seed=seed)[:height, :width] for seed in range(channels)])
    return field if depth == 32 else (np.clip(field / 8 + 0.5, 0, 1) * (2**depth - 1)).astype(DTYPES[depth])


def written(path, pixels):
    header = Header(*pixels.shape[1::-1], pixels.shape[2], 8 * pixels.itemsize, record=RECORD)
    write_picture(path, header, encoded(FORMATS[path.suffix[1:]], pixels))
    assert record_in(path) == RECORD
    return path


def read_exr(path):
    channels = OpenEXR.File(str(path), separate_channels=True).channels()
    return np.dstack([channels[name].pixels for name in "YRGBA" if name in channels])


@pytest.mark.parametrize(("name", "depth", "channels"), CASES)
@pytest.mark.parametrize("shape", [(601, 301), (1, 1)])
def test_lossless_formats_give_back_every_value(tmp_path, name, depth, channels, shape):
    pixels = pixels_of(*shape, channels, depth)
    read = {"png": lambda path: imagecodecs.png_decode(path.read_bytes()), "tif": tifffile.imread, "exr": read_exr}
    found = np.asarray(read.get(name, Image.open)(written(tmp_path / f"a.{name}", pixels)))
    assert found.dtype == pixels.dtype
    assert np.array_equal(found.reshape(pixels.shape), pixels)


def test_a_png_is_one_valid_zlib_stream(tmp_path):
    data, at, stream = written(tmp_path / "a.png", pixels_of(700, 300, 3, 16)).read_bytes(), 8, b""
    while at < len(data):
        length = int.from_bytes(data[at : at + 4])
        stream += data[at + 8 : at + 8 + length] * (data[at + 4 : at + 8] == b"IDAT")
        at += 12 + length
    assert len(zlib.decompress(stream)) == 700 * (1 + 300 * 6)


@pytest.mark.parametrize("channels", [1, 3])
def test_a_jpeg_made_in_slices_decodes_as_one_made_whole(tmp_path, channels):
    pixels = pixels_of(650, 301, channels, 8)
    Image.fromarray(pixels.squeeze()).save(whole := io.BytesIO(), "JPEG", quality=95, subsampling=0)
    assert np.array_equal(Image.open(written(tmp_path / "a.jpg", pixels)), Image.open(whole))


def test_a_tiff_is_a_tiled_bigtiff_that_libtiff_reads(tmp_path):
    pixels = pixels_of(300, 300, 3, 8)
    with tifffile.TiffFile(path := written(tmp_path / "a.tif", pixels)) as tiff:
        assert tiff.is_bigtiff and tiff.pages.first.is_tiled
    assert np.array_equal(imagecodecs.tiff_decode(path.read_bytes()), pixels)


@pytest.mark.parametrize(("shape", "channels", "dpi"), [((601, 301), 1, None), ((300, 200), 3, 300), ((1, 1), 3, None)])
def test_ghostscript_shows_every_pixel_of_an_eps_at_its_true_size(tmp_path, shape, channels, dpi):
    needs.programs("gs")
    pixels = pixels_of(*shape, channels, 8)
    header = Header(*shape[::-1], channels, dpi=dpi, record=RECORD)
    write_picture(path := tmp_path / "a.eps", header, encoded(FORMATS["eps"], pixels))
    device = "-sDEVICE=ppmraw"
    shown = subprocess.check_output(
        ["gs", "-q", "-dEPSCrop", "-dUseFastColor", f"-r{dpi or 72}", device, "-o", "-", path]
    )
    assert np.array_equal(Image.open(io.BytesIO(shown)), np.broadcast_to(pixels, (*shape, 3)))
    assert record_in(path) == RECORD
