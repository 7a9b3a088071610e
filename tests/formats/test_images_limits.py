"""Pictures whose headers ask for too much, and formats that must stay shut."""

import os
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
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


def iptc_holding(data):
    fields = {(3, 60): b"\1\0", (3, 20): b"\0\x10", (3, 30): b"\0\x10", (3, 120): b"\5", (8, 10): data}
    return b"".join(struct.pack(">3BH", 0x1C, *tag, len(value)) + value for tag, value in fields.items())


SHUT = {"EPS": by_pillow(GREY, "eps"), "IPTC": iptc_holding(by_pillow(GREY, "eps")), "BUFR": b"BUFR" + bytes(99)}


@pytest.mark.parametrize("kind", SHUT)
def test_stubs_and_what_could_start_ghostscript_stay_shut_whatever_their_name(tmp_path, kind):
    (path := tmp_path / "a.png").write_bytes(SHUT[kind])
    with Image.open(path) as image:
        assert image.format == kind
    with pytest.raises(pb.PlumbagoError, match="not a picture in a known format"):
        read_picture(path)


@pytest.mark.parametrize("kind", ["ico", "pcx", "sgi", "dds", "dib", "tga", "psd", "qoi"])
def test_pillows_rarer_formats_are_read(tmp_path, kind):
    rgb = np.dstack([GREY, GREY.T, ~GREY])
    by_hand = {
        "psd": struct.pack(">4sH6xHIIHH14x", b"8BPS", 1, 3, 16, 16, 8, 3) + rgb.transpose(2, 0, 1).tobytes(),
        "qoi": imagecodecs.qoi_encode(rgb),
    }
    (tmp_path / "a").write_bytes(by_hand.get(kind) or by_pillow(rgb, kind))
    assert np.array_equal(read_picture(tmp_path / "a").pixels, rgb)


SELF_SIZED = ["jpeg2000", "jpegxl", "jpegxr", "png", "lerc", "webp"]


@pytest.mark.parametrize("layout", [{"rowsperstrip": 20}, {"tile": (32, 32)}])
@pytest.mark.parametrize("compression", SELF_SIZED)
def test_a_tiff_of_strips_that_state_their_size_is_read(tmp_path, compression, layout):
    pixels = np.random.default_rng(0).integers(0, 256, (48, 40, 3), np.uint8)
    (path := tmp_path / "a.tif").write_bytes(tiff_of(pixels, compression=compression, **layout))
    assert np.array_equal(read_picture(path).pixels, tifffile.imread(path))


def test_twelve_bits_of_jpeg_in_a_tiff_reach_white(tmp_path):
    (tmp_path / "a.tif").write_bytes(tiff_of(np.full((16, 16), 4095, np.uint16), compression="jpeg"))
    assert read_picture(tmp_path / "a.tif").grey.min() > 0.99


@pytest.mark.parametrize("compression", SELF_SIZED)
def test_a_strip_that_states_a_larger_size_than_its_picture_is_refused(tmp_path, compression):
    (tmp_path / "a.tif").write_bytes(tiff_of(np.zeros((64, 64, 3), np.uint8), sides(16), compression=compression))
    with pytest.raises(pb.PlumbagoError, match=r"larger than its picture|buffer is smaller"):
        read_picture(tmp_path / "a.tif")


def test_a_damaged_exr_leaves_standard_output_alone(tmp_path, capfd):
    (tmp_path / "a.exr").write_bytes(exr_of({"Y": FLOATS})[:-50])
    with pytest.raises(pb.PlumbagoError, match="damaged or truncated"):
        read_picture(tmp_path / "a.exr")
    assert capfd.readouterr().out == ""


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
