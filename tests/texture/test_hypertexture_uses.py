"""Hypertextures as windows, tiles, maps, scenes and paper, and the mistakes that their settings can hold."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.explore.form import Form
from plumbago.batch.jobs import run_here
from plumbago.texture.hypertexture.presets import PRESETS, Recipe
from plumbago.texture.hypertexture.settings import HypertextureSettings
from plumbago.texture.window import Window
from support.commands import pixels, plumbago, refused
from support.textures import built, roughness, wrap_roughness

LAYERS = ["texture", "height", "albedo"]


def made(**settings):
    return pb.synthesize("hypertexture", **{"size": (40, 40)} | settings)


@pytest.mark.parametrize("slab", [False, True])
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.pitfall("thread count")
def test_a_window_is_the_same_alone_and_on_any_number_of_threads(preset, slab, monkeypatch):
    texture = built("hypertexture", preset=preset, slab=slab, size=(70, 57), antialias=2, seed=2**63 - 1)
    monkeypatch.setenv("PLUMBAGO_THREADS", "1")
    whole = texture.window(Window(0, 0, 70, 57), LAYERS)
    monkeypatch.setenv("PLUMBAGO_THREADS", "4")
    for name in LAYERS:
        part = texture.window(Window(31, 17, 23, 35), [name])[name]
        np.testing.assert_array_equal(part, whole[name][17:52, 31:54])
        assert 0 <= whole[name].min() <= whole[name].max() <= 1
    assert whole["texture"].std(axis=(0, 1)).max() > 0.005 and np.ptp(whole["height"]) > 0.02


@pytest.mark.parametrize("preset", PRESETS)
def test_a_tile_joins_because_the_volume_repeats(preset):
    texture = built("hypertexture", preset=preset, tileable=True, size=(75, 50), scale_px=90.0)
    tile = texture.window(Window(0, 0, 75, 50), LAYERS)
    np.testing.assert_array_equal(
        texture.window(Window(-75, 100, 160, 50), ["height"])["height"][:, 75:150], tile["height"]
    )
    texture._period_px = (0, 0)  # so that the next tile is marched, and not copied
    for name, layer in texture.window(Window(-75, 50, 75, 50), LAYERS).items():
        assert np.abs(layer - tile[name]).mean() < 2e-3
    assert wrap_roughness(tile["height"]) < 2


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.pitfall("far from the origin")
def test_a_slab_is_as_fine_a_billion_pixels_away(tileable):
    texture = built("hypertexture", slab=True, tileable=tileable, size=(2**31, 2**31), preset="plain", scale_px=20.0)
    places = (0, 10**9, 2**30 - 48, 2**31 - 48)
    near, *far = (texture.window(Window(at, at, 96, 96), ["height"])["height"] for at in places)
    assert [roughness(field) for field in far] == pytest.approx([roughness(near)] * 3, rel=0.15)
    assert all(np.abs(field - near).mean() > 0.05 for field in far)


@pytest.mark.parametrize("size", [(1, 1), (1000, 3), (5, 131)])
@pytest.mark.parametrize("tileable", [False, True])
def test_any_size(size, tileable):
    picture = made(size=size, tileable=tileable, antialias=1 + 2 * (size[0] < 9))
    assert picture.shape == (size[1], size[0], 3) and 0 < picture.min() <= picture.max() <= 1


def test_magnifying_gives_the_picture_of_a_larger_size():
    small, large = (built("hypertexture", preset="eroded", size=(side, side)) for side in (16, 64))
    first, second = (one.window(Window(0, 0, 64, 64), ["texture"])["texture"] for one in (small.magnified(4), large))
    np.testing.assert_array_equal(first, second)
    for zoom in (2.0**-16, 2.0**48):
        for texture in (small, built("hypertexture", preset="glass", tileable=True)):
            assert np.isfinite(texture.magnified(zoom).window(Window(int(8 * zoom), -4, 8, 8), LAYERS)["texture"]).all()


def test_heights_are_to_scale():
    texture = built("hypertexture", preset="plain", shape="sphere(1)", size=(61, 61), scale_px=20.0)
    row = texture.window(Window(0, 30, 61, 1), ["height"])["height"][0, :, 0] * texture.relief_px
    assert row[0] == 0 and row[30] - row[42] == pytest.approx(20 - 16, abs=0.1)


CHANGES = {"shape": "box(1)", "modulation": "noise", "finish": "matte", "palette": "ocean", "background": "#102030"}


@pytest.mark.parametrize("name", [*Recipe._fields, "seed", "scale_px"])
def test_every_setting_tells(name):
    preset = {"hairs": "fur", "refraction": "glass"}.get(name, "fire")
    usual = PRESETS[preset]._asdict() | {"seed": 0, "scale_px": 12.0}
    value = CHANGES.get(name) or (usual[name] + 1 if isinstance(usual[name], int) else usual[name] * 1.4 or 0.5)
    assert np.abs(made(preset=preset, **{name: value}) - made(preset=preset)).max() > 0.002


@pytest.mark.parametrize("preset", ["glass", "plain"])
def test_a_preset_with_hard_edges_smooths_them_unless_told_not_to(preset):
    smooth, usual, stepped = (made(preset=preset, antialias=rays) for rays in (4, None, 1))
    assert np.abs(usual - smooth).mean() < 0.5 * np.abs(stepped - smooth).mean()
    np.testing.assert_array_equal(made(preset=preset, slab=True), made(preset=preset, slab=True, antialias=1))


@pytest.mark.parametrize("preset", PRESETS)
def test_presets_are_settings_that_a_user_could_give(preset):
    values = dict(HypertextureSettings(method="hypertexture", preset=preset))
    own = {
        key: value for key, value in PRESETS[preset]._asdict().items() if key not in HypertextureSettings.unused(values)
    }
    np.testing.assert_array_equal(made(preset="plain", **own), made(preset=preset))


def test_maps_are_made_in_bands_and_again_from_the_picture(here):
    plumbago(
        "texture hypertexture --preset eroded --tileable --size 24x600 --maps texture,height,normal,albedo -o a.png"
    )
    whole = made(preset="eroded", tileable=True, size=(24, 600))
    np.testing.assert_allclose(pixels("a_texture.png") / 65535, whole, atol=1e-5)
    assert [pixels(f"a_{name}.png").shape[2] for name in ("height", "normal", "albedo")] == [1, 3, 3]
    plumbago("texture hypertexture --shape 'box(1.4) - sphere(0.9)' --background none --size 40x30 -o b.png")
    assert plumbago("batch b.png -o again") == 0
    np.testing.assert_array_equal(pixels("again/b.png"), pixels("b.png"))
    assert pixels("b.png")[..., 3].min() == 0 and pixels("b.png")[..., 3].max() > 65000


def test_a_scene_sweeps_presets(here):
    scene = 'version = 1\n[texture]\nmethod = "hypertexture"\nsize = "24x24"\n[sweep]\npreset = ["fire", "glass"]'
    Path("a.toml").write_text(scene)
    assert plumbago("batch a.toml -o made") == 0
    fire, glass = (pixels(path).mean() for path in sorted(Path("made").glob("*.png")))
    assert fire < glass / 2


def test_ctrl_c_does_not_wait_for_the_bands_in_hand():
    texture, kept = built("hypertexture", slab=True), []

    def keep(index, _):
        kept.append(index)
        raise KeyboardInterrupt

    renderer = SimpleNamespace(band=lambda width: texture.window(Window(0, 0, width, 96), ["texture"]))
    with pytest.raises(KeyboardInterrupt):
        run_here(None, renderer, [20000, 8], keep)
    assert kept == [8]


def test_a_panel_shows_what_the_preset_gives_and_hides_what_has_no_effect():
    form = Form.blank(HypertextureSettings, method="hypertexture", preset="fire", amplitude=0.01)
    assert form.implied["amplitude"] == PRESETS["fire"].amplitude and form.hidden == {"refraction"}
    flat = form.changed(tileable=True)
    assert flat.implied["mottle"] == 1 != form.implied["mottle"] and "shape" in flat.hidden


def test_it_is_a_paper_with_a_tooth():
    drawing = pb.Drawing(paper="hypertexture", size="30x20mm")
    drawing.draw(pb.Stroke([2, 28], [10, 10], pressure=0.4), pb.tool("4B", width_mm=4))
    line = drawing.image()[110:126, 60:300, 1]
    assert 60 < line.mean() < 220 and line.std() > 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--shape 'spere(1)'", "shape: unknown solid 'spere'; did you mean 'sphere'"),
        ("--shape sphere", r"sphere is written sphere\(radius\)"),
        ("--shape 'box(1, 2)'", r"box is written box\(width, depth, height\)"),
        ("--shape 'cone(1, -2)'", "a cone's height must be at least 0.001, not -2"),
        ("--shape 'sphere(1e999)'", "a sphere's radius must be a number within 8 of 0"),
        ("--shape 'sphere(1/2)'", "must be a number within 8 of 0, not 1 / 2"),
        ("--shape 'sphere(1, at=(1, 2))'", "at must be three numbers"),
        ("--shape 'sphere(1, noise=0, noise=1)'", "noise twice|is not solids"),
        ("--shape 'sphere(1, size=2)'", "unknown option 'size'"),
        ("--shape '~sphere(1) | box(1)'", "has no end"),
        ("--shape 'box(1) & box(1, at=(3, 0, 0))'", "is empty"),
        ("--shape 'box(1) + box(2)'", "is not solids joined by"),
        ("--shape 'box(1).at(2)'", "is not solids joined by"),
        ("--shape ''", "is not solids joined by"),
        (f"--shape '{'|'.join(['box(1)'] * 33)}'", "may have 64 solids and operators"),
        (f"--shape '{'~' * 1990}box(1)'", "is not solids|may have 64"),
        ("--shape 'box(1)' --tileable", "shape is for an object"),
        ("--refraction 1.4", "refraction is only for the finish glass"),
        ("--preset plain --octaves 2", "octaves has no effect while amplitude and mottle are 0"),
        ("--preset fir", "did you mean 'fire'"),
        ("--bias 1", "bias should be less than or equal to 0.98"),
        ("--background red", "background: must be a colour"),
        ("--colours ember", "has colours or transparency of its own"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_are_named(options, message, here):
    refused(f"texture hypertexture --size 8x8 {options} -o a.png", message)
    assert not list(Path().glob("a.*"))
