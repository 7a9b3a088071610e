"""What users can count on, whichever method they choose."""

import re

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.texture.methods import METHODS, settings_of
from support.commands import pixels, plumbago, refused
from support.marks import correlation, darkness, drawn, heights, line, part
from support.textures import built


def example_for(method):
    if not settings_of(method).NEEDS_EXAMPLE:
        return None
    with pytest.raises(pb.PlumbagoError, match="needs an example"):
        pb.synthesize(method, size=(8, 8))
    return (pb.synthesize("noise", size=(64, 64), cell_px=8, octaves=2) * 255).astype(np.uint8)


@pytest.mark.parametrize("method", METHODS)
def test_it_is_seeded_and_a_scene_gives_the_same(method, here):
    example = example_for(method)
    first, again, other = (pb.synthesize(method, size=(70, 50), example=example, seed=seed) for seed in (1, 1, 2))
    assert first.shape[:2] == (50, 70) and np.array_equal(first, again) and not np.array_equal(first, other)
    scene = f'version = 1\n[texture]\nmethod = "{method}"\nsize = "70x50"\nseed = 1\n'
    if example is not None:
        Image.fromarray(example).save("example.png")
        scene += 'example = "example.png"\n'
    (here / "a.toml").write_text(scene + '[output]\nmaps = "texture"\nformat = "tif"\ndepth = 32\n')
    assert plumbago("batch a.toml -o .") == 0
    assert correlation(pixels("a.tif"), first) > 0.999


@pytest.mark.parametrize(
    ("method", "name"),
    [(method, name) for method in METHODS if method != "quilt" for name in settings_of(method).PICTURES]
    + [("quilt", "hole"), ("quilt", "target")],
)
def test_several_pictures_are_refused_where_one_is_taken(method, name, here):
    with pytest.raises(pb.PlumbagoError, match=f"{name}.* takes one picture, not 2"):
        pb.synthesize(method, **{name: [np.eye(32), np.eye(32)]})
    flag = "--from" if name == "example" else f"--{name}"
    refused(
        f"texture {method} {flag} a.png {flag} b.png -o out.png", "takes one picture, but was given a.png and b.png"
    )


@pytest.mark.parametrize("method", ["quilt", "heeger-bergen"])
def test_a_picture_may_be_a_list_of_rows_or_alone_in_a_list(method):
    example = example_for(method).astype(np.float32)
    wanted, *others = (
        pb.synthesize(method, size=(20, 20), example=each)
        for each in (example, [example], example.tolist(), list(example))
    )
    assert all(np.array_equal(other, wanted) for other in others)


@pytest.mark.parametrize("method", ["markov", "cross-jain", "wei-levoy", "heeger-bergen", "de-bonet"])
def test_what_is_left_out_of_a_large_example_is_reported(method):
    example = np.random.default_rng(0).integers(0, 2, (16, 1300), np.uint8)
    with pytest.warns(pb.PlumbagoWarning, match=r"only its middle \d+x16 pixels are used"):
        pb.synthesize(method, size=(8, 8), example=example)
    example[:, 100:-100] = 0
    with pytest.raises(pb.PlumbagoError, match="pixels are used, and they are flat"):
        pb.synthesize(method, size=(8, 8), example=example)


@pytest.mark.parametrize("method", METHODS)
def test_the_help_gives_its_usual_size(method, capsys):
    plumbago(f"texture {method} --help")
    default = " ".join(capsys.readouterr().out.split()).split("In pixels. [default: ")[1].split("]")[0]
    own = re.search(rf"(\d+x\d+) for {method}", default.replace("- ", "-"))
    texture = built(method, **({} if (example := example_for(method)) is None else {"example": example}))
    assert "{}x{}".format(*texture.size) == (own[1] if own else default.split(";")[0])


@pytest.mark.parametrize("method", METHODS)
def test_its_name_is_a_paper_whose_grain_shows_in_shading(method):
    drawing = drawn(line(0, 10, 40, 10, 0.4), pb.tool("4B", width_mm=12), paper=method)
    assert correlation(*(part(each, 8, 7, 32, 13) for each in (darkness(drawing), heights(drawing)))) > 0.3
