"""OpenRaster files, taken apart with zipfile and Pillow."""

import io
import struct
import tracemalloc
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from plumbago.errors import PlumbagoError
from plumbago.formats.openraster import Layer, write_openraster

PAPER, MARKS = (np.random.default_rng(0).integers(0, 256, shape, np.uint8) for shape in [(600, 400, 3), (300, 50, 4)])


def layer_of(picture, name="marks", **options):
    blocks = (picture[top : top + 256] for top in range(0, len(picture), 256))
    return Layer(name, *picture.shape[1::-1], blocks, **options)


def written(path, layers, merged=PAPER, dpi=300):
    write_openraster(path, merged.shape[1::-1], dpi, layers, layer_of(merged).blocks)
    return zipfile.ZipFile(io.BytesIO(path.read_bytes()))


def picture_in(archive, name):
    return Image.open(io.BytesIO(archive.read(name)))


def stack_in(archive):
    return ElementTree.fromstring(archive.read("stack.xml"))


def test_layers_come_back_top_first_with_their_pixels_and_settings(tmp_path):
    marks = layer_of(MARKS, x=-7, y=20, opacity=0.25, visible=False, composite="multiply")
    archive = written(tmp_path / "a.ora", [layer_of(PAPER, "paper"), marks], PAPER[::-1], 299.6)
    assert stack_in(archive).attrib == {"version": "0.0.5", "w": "400", "h": "600", "xres": "300", "yres": "300"}
    top, bottom = stack_in(archive).findall("stack/layer")
    keys = "name", "x", "y", "opacity", "visibility", "composite-op"
    assert [top.get(key) for key in keys] == ["marks", "-7", "20", "0.250000", "hidden", "svg:multiply"]
    assert [bottom.get(key) for key in keys] == ["paper", "0", "0", "1.000000", "visible", "svg:src-over"]
    for name, picture in {top.get("src"): MARKS, bottom.get("src"): PAPER, "mergedimage.png": PAPER[::-1]}.items():
        assert np.array_equal(picture_in(archive, name), picture)
        assert picture_in(archive, name).info["dpi"] == pytest.approx((299.6, 299.6), abs=0.02)


def test_the_type_stands_at_a_fixed_place_and_the_bytes_never_vary(tmp_path):
    for name in ("a.ora", "b.ora"):
        archive = written(tmp_path / name, [layer_of(PAPER)])
    data = (tmp_path / "a.ora").read_bytes()
    assert data[30:54] == b"mimetypeimage/openraster"
    assert data == (tmp_path / "b.ora").read_bytes()
    assert {(entry.date_time[0], entry.extract_version) for entry in archive.infolist()} == {(1980, 20)}


def test_zip64_is_used_for_only_the_entries_that_need_it(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", PAPER.nbytes // 2)
    archive = written(tmp_path / "a.ora", [layer_of(MARKS), layer_of(PAPER)])
    data = (tmp_path / "a.ora").read_bytes()
    extended = [
        each.filename for each in archive.infolist() if struct.unpack_from("<H", data, each.header_offset + 28)[0]
    ]
    assert extended == ["data/layer-1.png", "mergedimage.png"]
    assert archive.testzip() is None


def test_any_name_survives_and_none_becomes_a_path(tmp_path):
    names = ['<a href="x">&\'', "../../up", "Café 鉛筆 ✏", "two\nlines\t", "", "same", "same", "nul\0 \udc80"]
    archive = written(tmp_path / "a.ora", [layer_of(MARKS[:1], name) for name in names])
    layers = stack_in(archive).findall("stack/layer")[::-1]
    assert [layer.get("name") for layer in layers] == [*names[:-1], "nul\ufffd \ufffd"]
    assert [layer.get("src") for layer in layers] == [f"data/layer-{index}.png" for index in range(len(names))]


def test_a_layer_with_no_area_is_kept_and_clear(tmp_path):
    archive = written(tmp_path / "a.ora", [Layer("blank", 0, 0, [])])
    assert np.asarray(picture_in(archive, "data/layer-0.png")).tolist() == [[[0, 0, 0, 0]]]


@pytest.mark.parametrize(
    ("size", "expected"),
    [((400, 1024), (100, 256)), ((700, 301), (256, 110)), ((30, 20), (30, 20)), ((1, 900), (1, 256))],
)
def test_the_thumbnail_is_the_merged_picture_shrunk(tmp_path, size, expected):
    merged = Image.fromarray(PAPER[:3, :3]).resize(size, Image.Resampling.BILINEAR)
    thumbnail = picture_in(
        written(tmp_path / "a.ora", [layer_of(MARKS)], np.asarray(merged)), "Thumbnails/thumbnail.png"
    )
    assert thumbnail.size == expected
    shrunk = merged.resize(expected, Image.Resampling.BOX).convert("RGBA")
    assert np.abs(np.asarray(thumbnail, int) - shrunk).max() <= 2


def test_clear_pixels_lend_the_thumbnail_no_colour(tmp_path):
    merged = np.full((512, 512, 4), (0, 255, 0, 0), np.uint8)
    merged[::2, ::2] = 255, 0, 0, 255
    thumbnail = picture_in(written(tmp_path / "a.ora", [layer_of(MARKS)], merged), "Thumbnails/thumbnail.png")
    assert thumbnail.getcolors() == [(256 * 256, (255, 0, 0, 64))]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"opacity": 1.5}, "opacity must be from 0 to 1"),
        ({"opacity": float("nan")}, "opacity must be from 0 to 1"),
        ({"composite": "multiplie"}, "did you mean 'multiply'"),
        ({"width": -1}, "cannot be -1x300"),
        ({"width": 51}, "must be 51 pixels"),
        ({"height": 301}, "has 300 rows, not 301"),
        ({"height": 299}, "has 300 rows, not 299"),
        ({"blocks": []}, "has 0 rows"),
        ({"blocks": [MARKS / 255]}, "not float64"),
        ({"blocks": [MARKS[:256], MARKS[256:, :, :3]]}, "all RGB or all RGBA"),
    ],
)
def test_a_bad_layer_is_refused_and_the_old_file_stays(tmp_path, changes, message):
    (path := tmp_path / "a.ora").write_text("old")
    with pytest.raises(PlumbagoError, match=message):
        written(path, [layer_of(PAPER), replace(layer_of(MARKS), **changes)])
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_bad_picture_or_place_is_refused(tmp_path):
    for name, layers, dpi, message in [
        ("a.ora", [], 300, "at least one layer"),
        ("a.ora", [layer_of(MARKS)], 0, "at 0 dpi"),
        ("no/a.ora", [layer_of(MARKS)], 300, "there is no folder"),
    ]:
        with pytest.raises(PlumbagoError, match=message):
            written(tmp_path / name, layers, dpi=dpi)
    assert not list(tmp_path.iterdir())


def test_memory_does_not_grow_with_the_height(tmp_path):
    band, count = PAPER[:256], 80
    paper, merged = ((band.copy() for _ in range(count)) for _ in range(2))
    tracemalloc.start()
    try:
        write_openraster(tmp_path / "a.ora", (400, 256 * count), 300, [Layer("paper", 400, 256 * count, paper)], merged)
        assert tracemalloc.get_traced_memory()[1] < 16 * band.nbytes
    finally:
        tracemalloc.stop()
