import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import plumbago as pb
from plumbago.formats.images import read_image
from support.needs import sample

DEEP = np.random.default_rng(0).integers(0, 65536, (6, 9, 3), np.uint16)


@pytest.mark.parametrize("pixels", [DEEP, DEEP[..., 0].copy()], ids=["rgb", "grey"])
@pytest.mark.parametrize("encode", [imagecodecs.png_encode, imagecodecs.tiff_encode])
def test_sixteen_bits_keep_all_their_levels(tmp_path, pixels, encode):
    (tmp_path / "a").write_bytes(encode(pixels))
    assert np.array_equal(np.rint(read_image(tmp_path / "a")[0] * 65535), pixels)


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_comes_out_upright(tmp_path, orientation, suffix):
    image = Image.fromarray(DEEP.astype(np.uint8))
    image.getexif()[274] = orientation
    image.save(tmp_path / f"a.{suffix}", exif=image.getexif())
    assert np.array_equal(np.rint(read_image(tmp_path / f"a.{suffix}")[0] * 255), ImageOps.exif_transpose(image))


def test_min_is_white_and_centimetres(tmp_path):
    options = {"photometric": "miniswhite", "resolution": (100, 200), "resolutionunit": "centimeter"}
    tifffile.imwrite(tmp_path / "a.tif", np.array([[0, 255]], np.uint8), **options)
    pixels, dpi = read_image(tmp_path / "a.tif")
    assert pixels.tolist() == [[1, 0]]
    assert dpi == pytest.approx((254, 508))


@pytest.mark.parametrize("encode", [imagecodecs.png_encode, imagecodecs.tiff_encode, imagecodecs.jpeg_encode])
@pytest.mark.parametrize("kept", [0, 0.6])
def test_a_cut_off_picture_is_refused(tmp_path, encode, kept):
    data = encode(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8))
    (tmp_path / "cut").write_bytes(data[: int(len(data) * kept)])
    with pytest.raises(pb.PlumbagoError, match=r"cut: .*picture"):
        read_image(tmp_path / "cut")


def test_other_programs_pictures_are_read():
    paths = sorted(sample("formats").iterdir())
    assert paths
    for path in paths:
        pixels, _ = read_image(path)
        assert pixels.shape[2:] in ((), (3,)), path
        assert 0 <= pixels.min() < pixels.max() <= 1, path
