import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image, ImageOps

import plumbago as pb
from plumbago.formats.images import LUMA, read_picture
from support.needs import sample

DEEP = np.random.default_rng(0).integers(0, 65536, (6, 9, 3), np.uint16)


@pytest.mark.parametrize("pixels", [DEEP, DEEP[..., 0].copy()], ids=["rgb", "grey"])
@pytest.mark.parametrize("encode", [imagecodecs.png_encode, imagecodecs.tiff_encode])
def test_sixteen_bits_keep_all_their_levels(tmp_path, pixels, encode):
    (tmp_path / "a").write_bytes(encode(pixels))
    assert np.array_equal(read_picture(tmp_path / "a").pixels, np.atleast_3d(pixels))


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_comes_out_upright(tmp_path, orientation, suffix):
    image = Image.fromarray(DEEP.astype(np.uint8))
    image.getexif()[274] = orientation
    image.save(tmp_path / f"a.{suffix}", exif=image.getexif())
    assert np.array_equal(read_picture(tmp_path / f"a.{suffix}").pixels, ImageOps.exif_transpose(image))


def test_min_is_white_and_centimetres(tmp_path):
    options = {"photometric": "miniswhite", "resolution": (100, 200), "resolutionunit": "centimeter"}
    tifffile.imwrite(tmp_path / "a.tif", np.array([[0, 255]], np.uint8), **options)
    picture = read_picture(tmp_path / "a.tif")
    assert picture.grey.tolist() == [[1, 0]]
    assert picture.dpi == pytest.approx((254, 508))


@pytest.mark.parametrize("encode", [imagecodecs.png_encode, imagecodecs.tiff_encode, imagecodecs.jpeg_encode])
@pytest.mark.parametrize("kept", [0, 0.6])
def test_a_cut_off_picture_is_refused(tmp_path, encode, kept):
    data = encode(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8))
    (tmp_path / "cut").write_bytes(data[: int(len(data) * kept)])
    with pytest.raises(pb.PlumbagoError, match=r"cut: .*picture"):
        read_picture(tmp_path / "cut")


def test_an_oversized_picture_is_refused_before_it_is_decoded(tmp_path):
    Image.new("1", (13000, 13000)).save(tmp_path / "a.png")
    Image.new("1", (20000, 20000)).save(tmp_path / "b.png")
    tifffile.imwrite(tmp_path / "c.tif", shape=(20000, 20000), dtype="uint8")
    for path in tmp_path.iterdir():
        with pytest.raises(pb.PlumbagoError, match="limit of 150,000,000 pixels"):
            read_picture(path)


def test_half_float_exr_and_a_cut_off_one(tmp_path):
    pixels = (DEEP / 9000).astype(np.float16)
    OpenEXR.File({"type": OpenEXR.scanlineimage}, {"RGB": pixels}).write(str(tmp_path / "a.exr"))
    assert np.array_equal(read_picture(tmp_path / "a.exr").pixels, pixels)
    (tmp_path / "a.exr").write_bytes((tmp_path / "a.exr").read_bytes()[:-60])
    with pytest.raises(pb.PlumbagoError, match="cannot be read"):
        read_picture(tmp_path / "a.exr")


@pytest.mark.parametrize(
    ("name", "shape", "dtype"),
    [
        ("basn0g16.png", (32, 32, 1), "uint16"),
        ("basi2c16.png", (32, 32, 3), "uint16"),
        ("basn3p04.png", (32, 32, 3), "uint8"),
        ("basn4a16.png", (32, 32, 2), "uint16"),
        ("basn6a08.png", (32, 32, 4), "uint8"),
        ("Landscape_6.jpg", (1200, 1800, 3), "uint8"),
        ("pil_sample_cmyk.jpg", (100, 100, 3), "uint8"),
        ("minisblack-1c-16b.tiff", (151, 157, 1), "uint16"),
        ("miniswhite-1c-1b.tiff", (151, 157, 1), "uint8"),
        ("gradient-1c-32b-float.tiff", (1, 256, 1), "float32"),
    ],
)
def test_other_programs_pictures_agree_with_pillow_at_their_full_depth(name, shape, dtype):
    picture = read_picture(path := sample(f"formats/{name}"))
    assert (picture.pixels.shape, picture.pixels.dtype) == (shape, dtype)
    with Image.open(path) as image:
        deep = {"I;16": 65535, "I;16B": 65535, "F": 1}.get(image.mode)
        upright = ImageOps.exif_transpose(image)
        expected = np.asarray(upright) / deep if deep else np.asarray(upright.convert("RGB")) / 255 @ LUMA
    np.testing.assert_allclose(picture.grey, expected, atol=1e-6 if deep else 1 / 255)


def test_twelve_bit_min_is_white():
    path = sample("formats/seq-1c-12b-miniswhite.tiff")
    np.testing.assert_allclose(read_picture(path).grey, 1 - tifffile.imread(path) / 4095, atol=1e-5)
