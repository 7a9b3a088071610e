"""`plumbago batch`: scenes, sweeps, records and resumption."""

import errno
import os
import subprocess
from pathlib import Path

import imagecodecs
import numpy as np
import pytest

import plumbago as pb
from plumbago.batch.orders import Renderer
from support.commands import pixels, plumbago, process_for, refused
from support.display import until
from support.marks import correlation, drawn
from support.textures import blobs, coded

NOISE = 'version = 1\n[texture]\nmethod = "noise"\nsize = "64x48"\n'
QUILT = 'version = 1\n[texture]\nmethod = "quilt"\nexample = "grain.png"\nsize = [200, 1100]\n'
DRAWING = 'version = 1\n[sheet]\nsize = "40x60mm"\n[[strokes]]\nfile = "a.csv"\nwidth_mm = 3\n'


@pytest.fixture(autouse=True)
def inputs(here):
    Path("grain.png").write_bytes(imagecodecs.png_encode(coded(blobs(), np.uint8)))
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,2,0.9\n0,0,38,58,0.9\n")


def batch(*texts, options=""):
    names = [f"{letter}.toml" for letter in "abc"[: len(texts)]]
    for name, text in zip(names, texts, strict=True):
        Path(name).write_text(text)
    return plumbago(f"batch {' '.join(names)} -o out {options}")


def made():
    return sorted(path.name for path in Path("out").iterdir())


def test_a_sweep_makes_every_combination():
    assert batch(NOISE + '[output]\nformat = "exr"\n[sweep]\nseed = [1, 2]\ngain = [0.4, 0.7]') == 0
    assert made() == [f"a-seed={seed}-gain={gain}.exr" for seed in (1, 2) for gain in (0.4, 0.7)]
    assert np.array_equal(
        pixels("out/a-seed=2-gain=0.4.exr")[..., 0], pb.synthesize("noise", size=(64, 48), seed=2, gain=0.4)
    )


def test_a_drawing_sweeps_papers_and_tools_and_equals_render():
    assert batch(DRAWING + '[sweep]\npaper = ["canvas", "noise"]\ntool = ["2H", "6B"]') == 0
    expected = drawn(pb.read_strokes("a.csv"), pb.tool("6B", width_mm=3), (40, 60), paper="canvas")
    assert len(made()) == 4
    assert np.array_equal(pixels("out/a-paper=canvas-tool=6B.png"), expected.image())


def test_a_drawing_has_maps_too():
    assert batch(DRAWING + '[output]\nmaps = ["albedo", "height", "normal", "roughness", "occlusion", "preview"]') == 0
    albedo = pixels("out/a_albedo.png").mean(axis=2)
    assert correlation(albedo, pixels("out/a_preview.png").mean(axis=2)) > 0.98
    assert correlation(albedo, pixels("out/a_roughness.png")) > 0.9
    heights = pixels("out/a_height.png")[..., 0]
    assert heights[albedo < 120].mean() != pytest.approx(heights[albedo > 240].mean(), abs=300)


@pytest.mark.parametrize(
    "scene", [QUILT, DRAWING, NOISE + '[sweep]\nseed = ["x"]'.replace('"x"', "18446744073709551615")]
)
@pytest.mark.parametrize("suffix", ["png", "tif", "exr", "jpg", "bmp"])
def test_a_file_holds_the_scene_that_makes_it_again(scene, suffix):
    batch(scene + f'\n[output]\nformat = "{suffix}"\nmaps = ["normal", "albedo"]')
    assert plumbago(f"batch out/{made()[0]} -o again") == 0
    assert [Path("again", name).read_bytes() == Path("out", name).read_bytes() for name in made()] == [True, True]


def test_only_what_has_changed_is_made_again(capsys):
    batch(NOISE, QUILT)
    first = Path("out/b.png").read_bytes()
    Path("grain.png").write_bytes(imagecodecs.png_encode(coded(blobs(seed=1), np.uint8)))
    capsys.readouterr()
    batch(NOISE, QUILT)
    assert [line.split(":")[1].split(",")[0] for line in capsys.readouterr().err.splitlines()] == [
        " up to date",
        " texture",
    ]
    assert Path("out/b.png").read_bytes() != first


def test_one_failed_scene_does_not_stop_the_rest(capsys):
    assert batch(QUILT + '[sweep]\nexample = ["none.png", "grain.png"]', "nonsense", NOISE) == 2
    assert made() == ["a-example=grain.png", "c.png"]
    errors = [line for line in capsys.readouterr().err.splitlines() if line.startswith("error")]
    assert len(errors) == 2
    assert "a.toml (example=none): none.png: cannot be read" in errors[0]


def test_a_batch_never_replaces_a_file_that_it_did_not_make(capsys):
    Path("out").mkdir()
    Path("out/a.png").write_text("a photo")
    assert batch(NOISE) == 2
    assert "would be lost" in capsys.readouterr().err
    assert Path("out/a.png").read_text() == "a photo"


def test_remaking_a_picture_whose_input_has_changed_keeps_it_and_says_so():
    batch(QUILT)
    before = Path("out/a.png").read_bytes()
    Path("grain.png").write_bytes(imagecodecs.png_encode(coded(blobs(seed=1), np.uint8)))
    assert plumbago("batch out/a.png -o out") == 2
    assert Path("out/a.png").read_bytes() == before
    with pytest.warns(pb.PlumbagoWarning, match="have changed since"):
        assert plumbago("batch out/a.png -o again") == 0


def test_the_example_behind_a_paper_is_an_input_too():
    Path("paper.toml").write_text(QUILT)
    refused("render a.csv --size 40x60mm --paper paper.toml -o grain.png", "also an input")


def test_two_scenes_cannot_make_one_file(capsys):
    assert batch(NOISE, NOISE + 'seed = 1\n[output]\nname = "a"') == 2
    assert "also made by a.toml" in capsys.readouterr().err
    assert np.abs(pixels("out/a.png")[..., 0] / 65535 - pb.synthesize("noise", size=(64, 48))).max() < 1e-4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NOISE + "octavs = 3", "line 5: unknown key 'octavs'; did you mean 'octaves'?"),
        (NOISE + 'kind = "vlaue"', "line 5: texture.kind: unknown value 'vlaue'; did you mean 'value'?"),
        (NOISE.replace("noise", "quilts"), "line 3: unknown texture method 'quilts'; did you mean 'quilt'?"),
        (NOISE.replace('method = "noise"', ""), "line 2: texture must be a table with a method"),
        (NOISE + "[outputs]", "line 5: unknown key 'outputs'; did you mean 'output'?"),
        (NOISE + '[output]\nmaps = ["heigth"]', "line 6: output.maps: unknown map 'heigth'; did you mean 'height'?"),
        (NOISE + "[output]\ndepth = 12", "line 6: output.depth: unknown value 12; choose from 8, 16, 32"),
        (NOISE + '[output]\nname = "../a"', "line 6: output.name: must be a file's name without a folder"),
        (NOISE + "[sweep]\nseeds = [1]", "line 6: unknown key to sweep 'seeds'; did you mean 'seed'?"),
        (NOISE + "[sweep]\nseed = 1", "line 6: sweep.seed must be a list"),
        (
            NOISE + "gain = 0.5\n[sweep]\ngain = [0.5, 9]",
            "line 7: texture.gain should be less than or equal to 4, not 9",
        ),
        (NOISE + "[sheet]", "not both"),
        (QUILT.replace('"grain.png"', "[[1, 2], [3, 4]]"), "a picture is named by its path"),
        (DRAWING.replace("[sheet]", '[sheet]\npaper = "bristle"'), "did you mean 'bristol'?"),
    ],
)
def test_a_mistake_is_refused_with_its_place_and_the_nearest_name(text, message, capsys):
    assert batch(text) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("error: a.toml") and message in line
    assert not Path("out").exists()


@pytest.mark.pitfall("killed job")
def test_a_killed_job_shows_no_file_and_resumes_to_the_same_bytes(monkeypatch):
    Path("a.toml").write_text(QUILT.replace("[200, 1100]", "[900, 6000]") + '[output]\nmaps = ["height", "normal"]')
    with subprocess.Popen(process_for("batch a.toml -o out")) as process:
        until(lambda: len(list(Path("out").glob(".*/*-normal-*"))) >= 2, "two bands", 180)
        process.kill()
    assert made() == [".a.png.parts"]
    kept, bands, band = len(list(Path("out").glob(".*/*-normal-*"))), [], Renderer.band
    monkeypatch.setattr(Renderer, "band", lambda self, index: bands.append(index) or band(self, index))
    assert plumbago("batch a.toml -o out") == 0
    assert len(bands) == 12 - kept
    assert made() == ["a_height.png", "a_normal.png"]
    plumbago("batch a.toml -o new")
    assert all(Path("new", name).read_bytes() == Path("out", name).read_bytes() for name in made())


@pytest.mark.pitfall("full disk")
def test_a_full_disk_keeps_the_earlier_file_and_its_bands_are_not_used_for_another_scene(monkeypatch, capsys):
    batch(QUILT)
    earlier, replace = Path("out/a.png").read_bytes(), os.replace

    def full(source, target):
        if str(target).endswith(".png"):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", full)
        assert batch(QUILT + "seed = 1") == 2
    assert "No space left" in capsys.readouterr().err
    assert Path("out/a.png").read_bytes() == earlier
    batch(QUILT + "seed = 2")
    assert np.array_equal(
        pixels("out/a.png")[..., 0], pb.synthesize("quilt", size=(200, 1100), example=pixels("grain.png"), seed=2)
    )
    assert made() == ["a.png"]
