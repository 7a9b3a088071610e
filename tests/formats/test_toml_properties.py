"""Scenes, tools, tables, pen settings and curve models, however they were typed, and however damaged."""

import json
import tomllib
from unittest import mock

import numpy as np
import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import plumbago as pb
from plumbago.curves.model_file import read_curve
from plumbago.devices.feel import load_feel
from plumbago.devices.table.table import read_table
from plumbago.formats.typed_toml import mended
from plumbago.media.recipes import read_recipe
from plumbago.scene.scene import read_variants
from plumbago.texture.markov.joint import Joint
from support.saving import CASES, SEEDS, damaged, read_as, read_or_refused, saved

SHARES = st.integers(30, 100).map(lambda count: count / 100)


def read_feel(path):
    with mock.patch.dict("os.environ", PLUMBAGO_PENS=str(path)):
        return load_feel()


@st.composite
def typed(draw, *statements):
    """Each statement is a header, or a key and its value."""
    case, mark = draw(CASES), draw(st.sampled_from(".,"))
    quoted = draw(st.sampled_from(['"{}"', "'{}'", "\u201c{}\u201d", "\u2018{}\u2019", "\u201e{}\u201c", "{}"]))
    equals, minus = draw(st.sampled_from([" = ", "=", "\u00a0=\u00a0"])), draw(st.sampled_from("-\u2013"))

    def spelt(value):
        if isinstance(value, list):
            return f"[{('; ' if mark == ',' else ', ').join(map(spelt, value))}]"
        return quoted.format(value) if isinstance(value, str) else str(value).replace(".", mark).replace("-", minus)

    lines = [each if isinstance(each, str) else each[0] + equals + spelt(each[1]) for each in statements]
    note = draw(st.sampled_from(["", "  # it's 0,5"]))
    return draw(saved("\n".join(case(line) + note for line in [f"version{equals}1", *lines])))


@given(SHARES, st.integers(0, 2**64 - 1), st.integers(-360, 360), st.booleans(), st.data())
def test_a_drawings_scene(width, seed, azimuth, wears, data):
    sheet = "[sheet]", ("size", "40,5x20mm"), ("seed", seed), ("model", "classic"), "[lamp]", ("azimuth_deg", azimuth)
    strokes = "[[strokes]]", ("file", "caf\u00e9 1.csv"), ("tool", "4B"), ("width_mm", width), ("wears", wears)
    [(_, scene)] = read_as("a.TOML", data.draw(typed(*sheet, *strokes, *strokes)), read_variants)
    assert (scene.sheet.size, scene.sheet.seed, scene.sheet.model) == ((40.5, 20), seed, "classic")
    found = [(each.file.lower(), each.tool, each.width_mm, each.wears) for each in scene.strokes]
    assert (scene.lamp.azimuth_deg, found) == (azimuth, [("caf\u00e9 1.csv", "4B", width, wears)] * 2)


@given(SHARES, st.lists(SHARES, min_size=2, max_size=2, unique=True), st.data())
def test_a_cascades_scene(share, densities, data):
    texture = "[texture]", ("method", "cascade"), ("pattern", "kernel"), ("table", [1, share, 0]), ("tone", "linear")
    zone = "[[texture.zones]]", ("outline", "0,0 4,0 2,3"), ("offset_px", [share, -2]), ("angle_deg", "random")
    statements = (
        *texture,
        ("levels", "view"),
        *zone,
        "[output]",
        ("normal", "directx"),
        "[sweep]",
        ("density", densities),
    )
    scenes = [scene for _, scene in read_as("a.toml", data.draw(typed(*statements)), read_variants)]
    assert [scene.texture.density for scene in scenes] == densities and scenes[0].output.normal == "directx"
    found, [zone] = scenes[0].texture, scenes[0].texture.zones
    assert (found.method, found.table, found.tone, found.levels) == ("cascade", f"1,{share:g},0", "linear", "view")
    assert (zone.outline, zone.offset_px, zone.angle_deg) == ("0,0 4,0 2,3", (share, -2), None)


@given(SHARES, st.sampled_from(".,"), st.sampled_from([" ", "; ", ", ", ","]), st.data())
def test_a_markov_table(weight, mark, between, data):
    table = between.join([f"00/11 = {weight}".replace(".", mark), "11/00=1", "01/10=2"])
    statements = "[texture]", ("method", "markov"), ("table", table), ("grain_shape", "round")
    [(_, scene)] = read_as("a.toml", data.draw(typed(*statements)), read_variants)
    shares = Joint.read(scene.texture.table).shares[[0b0011, 0b1100, 0b0110]]
    np.testing.assert_allclose(shares, np.array([weight, 1, 2]) / (weight + 3))


@given(SHARES, st.data())
def test_a_tool(opacity, data):
    file = data.draw(typed(("medium", "pigment"), ("colour", "#a1b2c3"), ("opacity", opacity), ("point", "chisel")))
    recipe = read_as("a.toml", file, read_recipe)
    assert (recipe.medium, recipe.colour, recipe.opacity, recipe.point) == ("pigment", "#a1b2c3", opacity, "chisel")


@given(SHARES, st.booleans(), st.data())
def test_pen_settings(share, prediction, data):
    feel = read_as("pens.toml", data.draw(typed(("softness", -share), ("prediction", prediction))), read_feel)
    assert (feel.softness, feel.prediction) == (-share, prediction)


@given(st.integers(5000, 20_000).map(lambda tenths: tenths / 10), st.data())
def test_a_table(width, data):
    corners = "corners_mm", [[-0.5, 0], [width, 0], [width, 800], [0, 800]]
    projector = "[[projectors]]", ("screen", "HDMI-1"), ("pixels", [1920, 1080]), ("gamma", 2.4), corners
    table = read_as("a.toml", data.draw(typed(("size_mm", [width, 800]), "[pen]", corners, *projector)), read_table)
    assert (table.size_mm, table.pen.corners_mm) == ([width, 800], corners[1])
    assert [(each.pixels, each.gamma, each.corners_mm) for each in table.projectors] == [
        ([1920, 1080], 2.4, corners[1])
    ]


@given(SHARES, st.data())
def test_a_curves_model(shift, data):
    maps = [[[0.5, 0, 0], [0, 0.5, 0]], [[0.5, 0, shift], [0, -0.5, 0.25]]]
    clean = read_as("a.toml", f"version = 1\nlevels = 3\nmaps = {maps}".encode(), read_curve)
    found = read_as("a.toml", data.draw(typed(("levels", 3), ("closed", True), ("maps", maps))), read_curve)
    assert found.is_closed and found.points.tolist() == clean.points.tolist()


KEYS = st.text("abc_-1 ./", min_size=1, max_size=4).filter(lambda key: key == " ".join(key.split()))
VALUES = st.recursive(
    st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.text("a\"'\\#=,;1 \n[]{}\u201c\u00a0`")
    | st.datetimes(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(KEYS, VALUES, max_size=4), st.booleans())
def test_mending_leaves_the_meaning_of_valid_toml_alone(table, has_long_strings):
    assert tomllib.loads(mended(tomli_w.dumps(table, multiline_strings=has_long_strings))) == table


READERS = {
    **{path.name: lambda path: [scene.table() for _, scene in read_variants(path)] for path in SEEDS.glob("scene-*")},
    **{path.name: lambda path: read_curve(path).points.tolist() for path in SEEDS.glob("model-*")},
    "tool.toml": lambda path: pb.tool(path).recipe.table(),
    "table.toml": lambda path: read_table(path).model_dump(),
    "pens.toml": lambda path: read_feel(path).model_dump(),
}


@pytest.mark.parametrize("name", sorted(READERS))
@given(data=st.data())
def test_a_damaged_file_gives_finite_settings_or_is_refused(name, data):
    text = (
        "version = 1\nsoftness = -0.25\nprediction = false\n"
        if name == "pens.toml"
        else (SEEDS / name).read_text("utf-8")
    )
    found = read_or_refused(name, data.draw(damaged(text)), READERS[name])
    json.loads(json.dumps(found), parse_constant=lambda constant: pytest.fail(f"{constant} got through"))
