"""`plumbago texture`, and the maps that it writes."""

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

import plumbago as pb
from plumbago.batch import orders
from plumbago.batch.shading import openness
from plumbago.scene.records import record_in
from support.commands import pixels, plumbago, refused
from support.marks import correlation
from support.textures import blobs, coded

ALL = "height,normal,roughness,occlusion,albedo,preview"
DEEP = coded(blobs(), np.uint16)
COLOUR = np.dstack([coded(blobs(seed=seed) + 3 * blobs(), np.uint8) for seed in (1, 2, 3)])


@pytest.fixture(autouse=True)
def examples(here):
    for name, values in {"deep": DEEP, "colour": COLOUR, "alpha": np.dstack([COLOUR, COLOUR[..., 0]])}.items():
        (here / f"{name}.png").write_bytes(imagecodecs.png_encode(values))
    tifffile.imwrite("float.tif", blobs() * 100)


@pytest.mark.parametrize(
    ("example", "output", "values"),
    [
        ("deep.png", "a.png", DEEP),
        ("colour.png", "a.bmp", COLOUR),
        ("float.tif", "a.exr", blobs() * 100),
        ("deep.png", "a.tif", DEEP),
    ],
)
@pytest.mark.pitfall("16-bit grey")
def test_the_file_keeps_the_examples_depth_channels_and_levels(example, output, values):
    plumbago(f"texture quilt --from {example} --size 300x700 --seed 4 --block-px 40x32 --norm=l1 -o {output}")
    expected = pb.synthesize("quilt", size=(300, 700), example=values, seed=4, block_px=(40, 32), norm="l1")
    assert pixels(output).dtype == values.dtype
    assert np.array_equal(pixels(output), np.atleast_3d(expected))


def test_alpha_is_carried_along():
    plumbago("texture quilt --from alpha.png --size 100x100 -o a.png")
    assert np.array_equal(pixels("a.png")[..., 3], pixels("a.png")[..., 0])


def test_noise_takes_the_best_depth_of_its_format():
    field = pb.synthesize("noise", size=(90, 70))[..., None]
    for name, top in (("a.png", 65535), ("a.bmp", 255), ("a.exr", 1)):
        plumbago(f"texture noise --size 90x70 -o {name}")
        assert np.abs(pixels(name) - field * top).max() <= 0.51 * (top > 1)


def test_asking_for_fewer_bits_scales_a_float_example_to_its_range():
    plumbago("texture quilt --from float.tif --size 600x600 --depth 8 -o a.png")
    assert pixels("a.png").min() < 10 and pixels("a.png").max() > 245


def test_a_stray_float_does_not_rescale_the_rest():
    tifffile.imwrite("hot.tif", blobs() / 50 + 0.6 + np.pad([[5.0]], (0, 191)))
    plumbago("texture quilt --from hot.tif --size 200x200 --depth 8 -o a.png")
    assert pixels("a.png").mean() == pytest.approx(153, abs=2)


def test_a_normal_layer_is_turned_to_the_convention_asked_for():
    plumbago("texture quilt --from colour.png --layer normal=colour.png --normal directx --size 99x99 -o a.png")
    assert np.array_equal(pixels("a_normal.png"), np.abs((0, 255, 0) - pixels("a_texture.png").astype(int)))


def test_uneven_lighting_is_announced_and_can_be_flattened():
    tifffile.imwrite(
        "lit.tif", ((200 + 5 * blobs()) * np.linspace(0.8, 1, 192)).astype(np.uint8), resolution=(600, 600)
    )
    with pytest.warns(pb.PlumbagoWarning, match="lit unevenly"):
        plumbago("texture quilt --from lit.tif --keep-contrast False --size 99x99 -o a.png")
    plumbago("texture quilt --from lit.tif --flatten --size 500x500 -o a.png")
    assert (pixels("a.png").mean(), pixels("a.png").std()) == pytest.approx((179.5, 4.5), abs=0.6)
    assert Image.open("a.png").info["dpi"] == pytest.approx((600, 600), abs=0.1)


def test_a_cut_out_example_is_announced():
    disc = np.hypot(*(np.indices(DEEP.shape) - 96)) < 90
    with pytest.warns(pb.PlumbagoWarning, match="is cut out"):
        pb.synthesize("quilt", size=(9, 9), example=np.dstack([blobs(), disc]))


@pytest.mark.pitfall("layers in step")
def test_one_layout_is_applied_to_every_layer(here):
    (here / "rough.png").write_bytes(imagecodecs.png_encode(255 - COLOUR[..., 1]))
    (here / "height.png").write_bytes(imagecodecs.png_encode(COLOUR[..., 0].astype(np.uint16) * 200))
    plumbago(
        "texture quilt --from colour.png --layer height=height.png --layer roughness=rough.png --size 300x200 -o m.png"
    )
    colour = pixels("m_texture.png")
    assert np.array_equal(pixels("m_height.png"), colour[..., :1].astype(np.uint16) * 200)
    assert np.array_equal(pixels("m_roughness.png"), 255 - colour[..., 1:2])


@pytest.mark.parametrize(("convention", "sign"), [("opengl", 1), ("directx", -1)])
@pytest.mark.pitfall("normal convention")
def test_normals_are_those_of_the_heights_in_the_convention_recorded(here, convention, sign):
    hills = "texture noise --size 200x200 --octaves 1 --cell-px 50 --relief-px 60"
    plumbago(f"{hills} --maps height,normal --normal {convention} -o a.exr")
    down, across = np.gradient(pixels("a_height.exr")[..., 0] * 60)
    expected = np.dstack([-across, sign * down, np.ones_like(down)]) / np.sqrt(1 + down**2 + across**2)[..., None]
    np.testing.assert_allclose((pixels("a_normal.exr") * 2 - 1)[1:-1, 1:-1], expected[1:-1, 1:-1], atol=0.01)
    assert f'normal = "{convention}"' in record_in(here / "a_normal.exr")


def test_a_pit_sees_the_sky_above_its_rim_and_a_plain_sees_all():
    heights = np.ones((41, 41), np.float32)
    heights[20, 20] = 0
    found = openness(heights, 1.0)
    assert found[4, 4] == pytest.approx(1 - (np.sqrt(1 / 2) + np.sqrt(1 / 3)) / 2)
    assert np.delete(found, 40) == pytest.approx(1)


@pytest.mark.pitfall("grey map")
def test_hollows_are_occluded_and_rough_and_grey_maps_have_one_channel():
    plumbago(f"texture quilt --from colour.png --size 300x300 --maps {ALL} -o a.png")
    maps = {name: pixels(f"a_{name}.png") for name in ALL.split(",")}
    assert [values.shape[2] for values in maps.values()] == [1, 3, 1, 1, 3, 3]
    assert correlation(maps["height"], maps["albedo"].mean(axis=2)) > 0.98
    hollows, peaks = (
        maps["height"] < np.percentile(maps["height"], 10),
        maps["height"] > np.percentile(maps["height"], 90),
    )
    assert maps["occlusion"][hollows].mean() < 0.75 * maps["occlusion"][peaks].mean()
    assert maps["roughness"][hollows].mean() > 1.3 * maps["roughness"][peaks].mean()
    facing_the_lamp = maps["normal"][..., 1].astype(float) - maps["normal"][..., 0]
    assert correlation(maps["preview"].mean(axis=2) / (maps["albedo"].mean(axis=2) + 1), facing_the_lamp) > 0.7


@pytest.mark.parametrize("method", ["noise", "quilt --from colour.png"])
@pytest.mark.pitfall("maps that tile")
def test_maps_of_a_tileable_texture_tile_too(method, here):
    plumbago(f"texture {method} --size 150x130 --tileable --maps height,normal,occlusion --relief-px 9 -o a.exr")
    heights = np.tile(pixels("a_height.exr"), (3, 3, 1))
    tifffile.imwrite("tiled.tif", heights[..., 0])
    tifffile.imwrite("speck.tif", np.pad([[255]], ((0, 389), (0, 449))).astype(np.uint8))
    plumbago("texture quilt --from tiled.tif --hole speck.tif --maps normal,occlusion --relief-px 9 -o b.exr")
    for name in ("normal", "occlusion"):
        np.testing.assert_allclose(pixels(f"a_{name}.exr"), pixels(f"b_{name}.exr")[130:260, 150:300], atol=1e-5)


@pytest.mark.parametrize("method", ["noise", "quilt --from colour.png"])
def test_bands_tiles_and_windows_do_not_show_in_any_map(method, monkeypatch):
    plumbago(f"texture {method} --size 400x700 --maps {ALL} -o whole.png")
    monkeypatch.setattr(orders, "TILE_WIDTH", 100)
    monkeypatch.setattr(orders, "BAND_PIXELS", 1)
    plumbago(f"texture {method} --size 400x700 --maps {ALL} --window 30,90,350x600 -o part.png")
    for name in ALL.split(","):
        assert np.array_equal(pixels(f"part_{name}.png"), pixels(f"whole_{name}.png")[90:690, 30:380]), name


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "give a method"),
        ("nose -o a.png", "did you mean 'noise'"),
        ("noise -o a.png --octave 3", "did you mean '--octaves'"),
        ("noise -o a.png --octaves", "--octaves needs a value"),
        ("noise -o a.png --octaves many", "octaves should be a valid integer"),
        ("noise -o a.png stray", "'stray' follows no option"),
        ("noise -o a.png --size 0x10", "size must be"),
        ("noise -o a.png --size 999999x10", "make it in windows"),
        ("noise -o a.jpg --size 70000x10", "JPEG holds 65500 pixels a side"),
        ("noise -o a.png --maps height,normals", "did you mean 'normal'"),
        ("noise -o a.png --depth 32", "PNG holds 8 or 16 bits, not 32"),
        ("noise -o a.png --relief-px 3", "only for the maps"),
        ("noise -o a.png --from deep.png", "unknown option '--from'"),
        ("quilt -o a.png", "needs an example"),
        ("quilt -o a.jpg --from deep.png", "JPEG holds 8 bits, not 16"),
        ("quilt -o a.png --from float.tif --maps normal,height", "PNG holds 8 or 16 bits, not 32"),
        ("quilt -o a.bmp --from alpha.png", "transparency"),
        ("quilt -o deep.png --from deep.png", "also an input"),
        ("quilt -o a.png --from deep.png --layer gloss=deep.png", "unknown layer 'gloss'"),
        ("quilt -o a.png --from deep.png --layer deep.png", "NAME=IMAGE"),
        ("quilt -o a.png --from deep.png --from colour.png --mask deep.png", "1 pictures, but there are 2 examples"),
    ],
)
@pytest.mark.pitfall("format too small")
def test_a_mistake_is_refused_and_leaves_nothing(here, command, message):
    before = set(here.iterdir())
    refused(f"texture {command}", message)
    assert set(here.iterdir()) == before


def test_help_lists_a_methods_own_options(capsys):
    plumbago("texture noise --help")
    assert "--interpolation cosine|linear|cubic" in capsys.readouterr().out
