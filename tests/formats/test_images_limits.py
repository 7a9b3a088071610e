"""Pictures whose headers ask for too much, and formats that must stay shut."""

import os
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.formats.images import read_picture
from support.capped import capped, refused_cheaply
from support.pictures import by_pillow, exr_of, tiff_of

GREY = np.random.default_rng(0).integers(0, 256, (16, 16), np.uint8)
FLOATS = GREY.astype("f4")
PIXELS, BYTES = "limit of 150,000,000 pixels", "limit of 2,400,000,000"


def spliced(data, mark, skip, new):
    at = data.index(mark) + skip
    return data[:at] + new + data[at + len(new) :]


def png_claiming(width, height):
    data = spliced(by_pillow(GREY, "png"), b"IHDR", 4, struct.pack(">II", width, height))
    return spliced(data, b"IHDR", 17, struct.pack(">I", zlib.crc32(data[12:29])))


def jpeg_claiming_more(data):
    return spliced(data, b"\xff\xc0", 5, struct.pack(">HH", 65000, 65000))


def sides(side):
    return {"ImageWidth": side, "ImageLength": side}


LIARS = {
    "png": (lambda: png_claiming(2**31 - 1, 2**31 - 1), PIXELS),
    "short png": (lambda: png_claiming(4000, 4000), "cannot be read"),
    "jpeg": (lambda: jpeg_claiming_more(by_pillow(GREY, "jpeg")), PIXELS),
    "bmp": (lambda: spliced(by_pillow(GREY, "bmp"), b"BM", 18, struct.pack("<ii", 13000, 13000)), PIXELS),
    "gif": (lambda: spliced(by_pillow(GREY, "gif"), b"GIF", 6, b"\xff" * 4), PIXELS),
    "pgm": (lambda: b"P5 99999 99999 255 ", PIXELS),
    "tga": (lambda: spliced(by_pillow(GREY, "tga"), b"", 12, b"\xff" * 4), PIXELS),
    "jpeg 2000": (lambda: spliced(by_pillow(GREY, "jpeg2000"), b"ihdr", 4, b"\0\1\0\0" * 2), PIXELS),
    "tiff": (lambda: tiff_of(GREY, sides(2**31)), PIXELS),
    "empty tiff": (lambda: tiff_of(GREY, sides(0)), "no pixels"),
    "tiff channels": (lambda: tiff_of(GREY, {"SamplesPerPixel": 65535}), "limit of 1,024"),
    "tiff bytes": (lambda: tiff_of(GREY, {"SamplesPerPixel": 1000} | sides(9000)), BYTES),
    "tiff tiles": (lambda: tiff_of(GREY, {"TileWidth": 2**16, "TileLength": 2**16}, tile=(16, 16)), "far larger"),
    "tiff volume": (lambda: tiff_of(GREY[None], {"ImageDepth": 2**30}, volumetric=True, photometric=1), "volume"),
    "tiff bits": (lambda: tiff_of(FLOATS, {"BitsPerSample": 1}), "no known kind"),
    "tiff complex": (lambda: tiff_of(GREY.astype("c8")), "complex"),
    "jpeg in tiff": (lambda: jpeg_claiming_more(by_pillow(GREY, "tiff", compression="jpeg")), "cannot be read"),
    "exr": (lambda: exr_of({"Y": FLOATS}, 20000), PIXELS),
    "exr bytes": (lambda: exr_of({f"c{at}": FLOATS for at in range(50)}, 9000), BYTES),
}


@pytest.mark.parametrize("name", LIARS)
def test_a_header_that_asks_for_too_much_is_refused_cheaply(tmp_path, name):
    make, message = LIARS[name]
    (path := tmp_path / "liar").write_bytes(make())
    refused_cheaply(f"liar: .*{message}(?!: MemoryError)", read_picture, path, memory_mib=200)


def test_a_strip_is_unpacked_no_further_than_its_picture_needs(tmp_path):
    whole, bomb = tiff_of(GREY, compression="zstd"), imagecodecs.zstd_encode(bytes(2**27))
    lie = tiff_of(GREY, {"StripOffsets": len(whole), "StripByteCounts": len(bomb)}, compression="zstd")
    (tmp_path / "a.tif").write_bytes(lie + bomb)
    refused_cheaply("cannot be read(?!: MemoryError)", read_picture, tmp_path / "a.tif", memory_mib=64)


def test_only_the_first_page_is_read_even_if_the_pages_run_in_a_ring(tmp_path):
    data = tiff_of(GREY)
    (first,) = struct.unpack_from("<I", data, 4)
    (tags,) = struct.unpack_from("<H", data, first)
    (tmp_path / "a.tif").write_bytes(spliced(data, b"", first + 2 + 12 * tags, data[4:8]))
    assert np.array_equal(capped(read_picture, tmp_path / "a.tif").pixels[..., 0], GREY)


@pytest.mark.parametrize("kind", ["eps", "ico", "pcx", "sgi", "dds"])
def test_odd_formats_stay_shut_whatever_their_name(tmp_path, kind):
    (tmp_path / "a.png").write_bytes(by_pillow(GREY, kind))
    with pytest.raises(pb.PlumbagoError, match="not a picture in a known format"):
        read_picture(tmp_path / "a.png")


def test_a_scanners_jpeg_in_tiff_is_read(tmp_path):
    (tmp_path / "a.tif").write_bytes(by_pillow(GREY, "tiff", compression="jpeg", quality=100, dpi=(600, 600)))
    picture = read_picture(tmp_path / "a.tif")
    assert np.abs(picture.pixels[..., 0] - GREY.astype(int)).max() <= 2 and picture.dpi == (600, 600)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "a.png")
    refused_cheaply("pipe or a device", read_picture, tmp_path / "a.png", wait_s=30)


def test_an_absurd_dpi_counts_as_unknown(tmp_path):
    Image.fromarray(GREY).save(tmp_path / "a.tif", dpi=(300, 2**32 - 1))
    assert read_picture(tmp_path / "a.tif").dpi == (0, 0)
