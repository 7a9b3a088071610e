"""Cascades from commands and scenes, in colour, and as paper."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import plumbago as pb
from plumbago.formats.export import FORMATS
from plumbago.texture.colours import COLOUR_MAPS, colour_table
from support import needs
from support.cascades import cascade
from support.commands import pixels, plumbago, refused
from support.marks import wave

pytestmark = pytest.mark.usefixtures("here")
FIXTURES = needs.ROOT / "tests/fixtures"


def test_floats_hold_the_field_and_integers_its_greys():
    options = "texture cascade --size 2100x600 --law exponential --exponent 0.5 --zoom 2^40 --centre-px -3.5,1e3"
    field = cascade((2100, 600), law="exponential", exponent=0.5, zoom=2.0**40, centre_px=(-3.5, 1000))
    for ending in ("-o a.tif --depth 32", "-o log.png --levels .01,10", "-o linear.png --tone linear --levels 0,2"):
        assert plumbago(f"{options} {ending}") == 0
    assert np.array_equal(pixels("a.tif")[..., 0], field)
    np.testing.assert_allclose(pixels("log.png")[..., 0] / 65535, np.log10(field * 100).clip(0, 3) / 3, atol=1e-5)
    np.testing.assert_allclose(pixels("linear.png")[..., 0] / 65535, field.clip(0, 2) / 2, atol=1e-5)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_can_be_made_again_from_its_record(name):
    assert plumbago(f"texture cascade --size 90x70 --pattern spline --colours ember -o a.{name}") == 0
    assert plumbago(f"batch a.{name} -o again") == 0
    assert Path(f"again/a.{name}").read_bytes() == Path(f"a.{name}").read_bytes()


def test_a_scene_of_the_first_version_gives_the_same_field():
    shutil.copy(FIXTURES / "version-1-cascade.toml", "kept.toml")
    tifffile.imwrite("patch.tif", np.linspace(0, 1, 64, dtype=np.float32).reshape(8, 8))
    assert plumbago("batch kept.toml -o .") == 0
    found = np.vstack([pixels(path) for path in sorted(Path().glob("kept-*.png"))]).astype(int)
    assert np.abs(found - pixels(FIXTURES / "version-1-cascade.png")).max() <= 1


def test_a_scene_too_long_for_its_picture_is_still_made():
    outline = " ".join(f"{40 + 30 * np.cos(turn)},{40 + 30 * np.sin(turn)}" for turn in np.arange(500) / 80)
    zones = f'[[texture.zones]]\noutline = "{outline}"\n' * 4
    Path("long.toml").write_text(
        f'version = 1\n[output]\nformat = "jpg"\n[texture]\nmethod = "cascade"\nsize = "80x80"\n{zones}'
    )
    assert plumbago("batch long.toml -o .") == 0
    assert pixels("long.jpg").shape == (80, 80, 1)
    assert plumbago("batch long.jpg -o again") == 2
    assert not Path("again").exists()


def test_a_mistake_in_a_nested_zone_names_its_line(capsys):
    zone = 'outline = "0,0 9,0 0,9"\n'
    zones = f"[[texture.zones]]\n{zone}[[texture.zones.zones]]\n{zone}" * 2
    Path("a.toml").write_text(f'version = 1\n[texture]\nmethod = "cascade"\n{zones}density = -1\n')
    assert plumbago("batch a.toml -o out") == 2
    assert "a.toml, line 12: texture.zones[2].zones[1].density should be greater" in capsys.readouterr().err


@pytest.mark.pitfall("maps that tile")
def test_the_maps_of_a_tileable_cascade_tile():
    assert plumbago("texture cascade --size 200x150 --tileable --integration 1 --maps height,normal -o a.png") == 0
    for name in ("height", "normal"):
        for rows in (pixels(f"a_{name}.png").astype(float), pixels(f"a_{name}.png").astype(float).swapaxes(0, 1)):
            assert np.abs(rows[0] - rows[-1]).mean() < 2 * np.abs(np.diff(rows, axis=0)).mean()


def test_colours_run_from_the_first_to_the_last():
    assert plumbago("texture cascade --size 64x64 --depth 8 -o grey.png") == 0
    assert plumbago("texture cascade --size 64x64 --colours '#FF0000, 0000ff' -o a.png") == 0
    grey = pixels("grey.png")[..., 0].astype(int)
    assert np.abs(pixels("a.png") - np.dstack([255 - grey, 0 * grey, grey])).max() <= 1


@pytest.mark.parametrize("name", COLOUR_MAPS)
def test_colour_maps_stay_in_range_and_have_no_steps(name):
    table = colour_table(name)
    assert table.min() >= 0 and table.max() <= 1 and 0 < np.abs(np.diff(table, axis=0)).max() < 1 / 255


def test_colours_that_cannot_be_used():
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (64, 64, 3), np.uint8)).save("rgb.png")
    refused("texture quilt --from rgb.png --colours ink -o a.png", "colours are for grey textures")
    refused("texture noise --colours embre -o a.png", "did you mean 'ember'")
    refused("texture noise --colours '#123,#456' -o a.png", "2 to 256 colours")
    refused("texture noise --colours ink --maps height -o a.png", "only for the maps albedo and preview")


@pytest.mark.parametrize("paper", ["cascade", "paper.toml"])
def test_a_cascade_is_a_paper(paper):
    Path("paper.toml").write_text('version = 1\n[texture]\nmethod = "cascade"\nsize = "400x300"\nscale_px = 20\n')
    drawing = pb.Drawing(paper, (30, 12))
    drawing.draw(wave(2, 28, 6, 0.5), pb.tool("4B", width_mm=3))
    drawing.save("a.plumbago")
    assert drawing.image().min() < 140
    assert np.array_equal(pb.Drawing.open("a.plumbago").image(), drawing.image())
