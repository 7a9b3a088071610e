"""Tools of the user's own."""

from importlib.resources import files

import pytest

import plumbago as pb
from plumbago.media.recipes import built_in, grades
from plumbago.media.tools import tool_names
from support.marks import colour, drawn, patch, state, wave

CHALK = 'version = 1\nmedium = "pigment"\nwidth_mm = 3\ncolour = "sky"\nopacity = 0.9\ngrain = 2\n'


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_TOOLS", str(tmp_path))
    (tmp_path / "chalk.toml").write_text(CHALK)
    return tmp_path


def test_a_file_in_the_folder_is_a_tool_by_name_by_path_and_in_a_stroke(case):
    by_name = drawn(patch(0.8), "Chalk", paper="pastel")
    assert "chalk" in tool_names() and colour(by_name).argmax() == 2
    assert state(by_name) == state(drawn(patch(0.8), pb.tool(case / "chalk.toml"), paper="pastel"))
    assert state(drawn(wave(2, 38, 10, tool="chalk"))) == state(drawn(wave(2, 38, 10), "chalk"))


@pytest.mark.parametrize("name", sorted(built_in().keys() - grades().keys()))
def test_a_copy_of_a_built_in_tool_draws_the_same(case, name):
    (case / "copy.toml").write_bytes(files("plumbago.media").joinpath(f"case/{name}.toml").read_bytes())
    drawings = [drawn(patch(0.3)) for _ in range(3)]
    for drawing, tool in zip(drawings, (name, "copy"), strict=False):
        drawing.draw(wave(2, 38, 10), tool)
    assert state(drawings[0]) == state(drawings[1]) != state(drawings[2])


def test_a_drawing_outlasts_the_file(case):
    drawing = drawn([wave(2, 38, 9), wave(2, 38, 10)], "chalk")
    drawing.save(case / "a.plumbago")
    expected = drawing.undo() and state(drawing)
    (case / "chalk.toml").unlink()
    opened = pb.Drawing.open(case / "a.plumbago")
    assert opened.undo() and state(opened) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "version"),
        ('medium = "pigment"', "", "medium is missing"),
        ('"pigment"', '"pigmint"', "line 2.*pigment"),
        ("opacity = 0.9", "opacity = 9", "line 5.*opacity.*0 to 1"),
        ("opacity = 0.9", "opacity = nan", "line 5.*opacity"),
        ("opacity", "opacty", "line 5.*opacity"),
        ("grain", "wick_mm", "line 6.*wick_mm"),
        ('"sky"', '"#12"', "line 4.*#12"),
        ("= 3", "= ", "line 3"),
    ],
)
def test_a_mistake_is_named_with_its_place(case, old, new, message):
    (case / "chalk.toml").write_text(CHALK.replace(old, new))
    with pytest.raises(pb.PlumbagoError, match=rf"chalk\.toml.*{message}"):
        pb.tool("chalk")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [("2B", {"colour": "red"}, "takes no colour"), ("felt-pen", {"wears": True}, "no point to wear")],
)
def test_a_tool_refuses_what_it_cannot_do(name, options, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.tool(name, **options)


def test_the_classic_model_says_what_it_lacks_and_draws_nothing():
    drawing = drawn([], model="classic", backend="numpy")
    with pytest.raises(pb.PlumbagoError, match="classic model has no stump"):
        drawing.draw([wave(2, 38, 10), wave(2, 38, 10, tool="stump")])
    assert not drawing.undo()
