"""Scenes and options reach every tool."""

import pickle
import subprocess
from pathlib import Path

import numpy as np
import pytest

import plumbago as pb
from plumbago.batch.orders import Renderer, order_for
from plumbago.cli import drawing as commands
from plumbago.media.tools import tool_names
from plumbago.scene.opening import Choices, open_work
from plumbago.scene.scene import read_variants
from support.commands import pixels, plumbago, process_for, refused

SHEET = 'version = 1\n[sheet]\nsize = "40x20mm"\ndpi = 100\n'
MARKER = 'version = 1\nmedium = "ink"\nwidth_mm = 3\npoint = "chisel"\ndescription = "Broad"\n'


@pytest.fixture(autouse=True)
def folder(here, monkeypatch):
    (here / "art").mkdir()
    (here / "own").mkdir()
    monkeypatch.setenv("PLUMBAGO_TOOLS", str(here / "own"))
    (here / "art/a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,10,0.5\n0,1,38,10,0.5\n")
    (here / "art/marker.toml").write_text(MARKER)


def scene(*passes, tail=""):
    Path("art/s.toml").write_text(SHEET + "".join(f'[[strokes]]\nfile = "a.csv"\n{keys}\n' for keys in passes) + tail)
    return Path("art/s.toml")


def marks(*passes):
    return open_work(scene(*passes), Choices())[1]


@pytest.fixture
def tools_of(monkeypatch):
    """Those that a render would draw with."""

    def tools_of(arguments):
        found = []
        monkeypatch.setattr(commands, "_render", lambda source, _, chosen: found.extend(open_work(source, chosen)[1]))
        plumbago(f"render {arguments} -o a.png")
        return [tool for _, tool in found]

    return tools_of


def test_every_tool_comes_with_its_own_point():
    assert [tool for _, tool in marks(*(f'tool = "{name}"' for name in tool_names()))] == [*map(pb.tool, tool_names())]


@pytest.mark.parametrize(
    ("keys", "name", "options"),
    [
        ('colour = "blue"', "coloured-pencil", {"colour": "blue"}),
        ('tool = "Felt-Pen"\ncolour = [255, 0, 0]', "felt-pen", {"colour": "#f00"}),
        ('wears = true\npoint = "blunt"', "2B", {"wears": True, "point": "blunt"}),
        ('tool = "marker.toml"', "art/marker.toml", {}),
    ],
)
def test_a_pass_chooses_its_tool(keys, name, options):
    assert marks(keys)[0][1] == pb.tool(name, **options)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('tool = "HB"\ncolour = "red"', "line 5: .*HB takes no colour"),
        ('tool = "felt-pen"\nwears = true', "no point to wear"),
        ('colour = "bleu"', "line 7: .*did you mean 'blue'"),
        ('tool = "gone.toml"', r"gone\.toml: cannot be read"),
        ("page = 0", "line 7: .*page"),
        ("page = 2", r"a\.csv: has no pages"),
    ],
)
def test_a_mistake_in_a_pass_is_named(keys, message):
    with pytest.raises(pb.PlumbagoError, match=rf"s\.toml.*{message}"):
        marks(keys)


def test_wear_runs_on_through_passes_until_one_sharpens():
    easel, drawn = open_work(scene("wears = true", "wears = true", "wears = true\nsharpen = true"), Choices())
    easel.draw(drawn)
    assert [stroke.style.worn_mm for stroke in easel.strokes()] == pytest.approx([0, 18, 0])


def test_a_pass_waits_for_earlier_ink_alone():
    passes = marks("", 'tool = "highlighter"', 'tool = "highlighter"')
    pencil, first, second = (stroke.samples[:, 0] for stroke, _ in passes)
    assert pencil.tolist() == first.tolist() == [0, 1]
    assert second[0] - first[-1] > 2 * pb.tool("highlighter").recipe.drying_s
    assert second[1] - second[0] == 1


def test_a_second_pass_of_ink_darkens_the_first():
    for count in (1, 2):
        plumbago(f"""render {scene(*['tool = "highlighter"'] * count)} -o {count}.png""")
    once, twice = (pixels(f"{count}.png")[37:42, 40:120, 2].mean() for count in (1, 2))
    assert twice < 0.8 * once


def test_options_choose_the_tool(tools_of):
    assert tools_of("art/a.csv --colour sky --wear") == [pb.tool("coloured-pencil", colour="sky", wears=True)]
    assert tools_of("art/a.csv --tool art/marker.toml --color #00f") == [pb.tool("art/marker.toml", colour="#00f")]
    Path("named.csv").write_text("stroke,t_s,x_mm,y_mm,pressure,tool\n0,0,1,1,1,charcoal\n1,0,1,1,1,stump\n")
    assert tools_of("named.csv --wear") == [pb.tool("charcoal", wears=True), pb.tool("stump")]
    refused("render art/a.csv --tool 2B --colour red -o a.png", "2B takes no colour")
    refused("render art/a.csv --page 2 -o a.png", "has no pages")


def test_options_change_the_passes_that_they_suit(tools_of):
    path = scene("", 'tool = "felt-pen"\ncolour = "red"', 'tool = "stump"', 'tool = "kneaded-eraser"')
    left = [pb.tool("stump"), pb.tool("kneaded-eraser")]
    pencil = pb.tool("coloured-pencil", colour="sky", wears=True)
    assert tools_of(f"{path} --colour sky --wear") == [pencil, pb.tool("felt-pen", colour="sky"), *left]
    assert tools_of(f"{path} --tool H") == [pb.tool("H"), pb.tool("H"), *left]


@pytest.mark.parametrize("name", ["eraser", "stump"])
def test_a_pass_that_an_option_makes_an_eraser_or_blender_keeps_its_shape(tools_of, name):
    path = scene('colour = "red"\nwears = true\npoint = "chisel"')
    assert tools_of(f"{path} --tool {name} --width 2") == [pb.tool(name, width_mm=2, point="chisel")]


def test_a_grade_that_gives_way_to_colours_throughout_is_reported():
    Path("red.csv").write_text("stroke,t_s,x_mm,y_mm,pressure,colour\n0,0,1,1,1,red\n")
    with pytest.warns(pb.PlumbagoWarning, match="coloured pencil draws them in place of 4B"):
        plumbago("render red.csv --tool 4B --size 9x9mm -o a.png")


def test_an_option_that_no_stroke_uses_is_reported():
    Path("named.csv").write_text("stroke,t_s,x_mm,y_mm,pressure,tool\n0,0,1,1,1,HB\n")
    with pytest.warns(pb.PlumbagoWarning, match="--colour is unused"):
        plumbago("render named.csv --colour red --size 9x9mm -o a.png")


def test_a_sweep_changes_the_passes_that_it_suits():
    path = scene('tool = "HB"', 'tool = "marker.toml"', 'tool = "finger"', tail='[sweep]\ncolour = ["#00f"]')
    assert [entry.colour for entry in read_variants(path)[0][1].strokes] == [None, "#0000ff", None]


def test_a_swept_tool_keeps_what_suits_it_of_a_pass():
    path = scene('colour = "red"\nwears = true', tail='[sweep]\ntool = ["HB", "felt-pen", "stump"]')
    found = [(variant.strokes[0].colour, variant.strokes[0].wears) for _, variant in read_variants(path)]
    assert found == [(None, True), (pb.tool("felt-pen", colour="red").colour, False), (None, False)]


def test_the_listing_survives_a_terminal_that_lacks_its_letters(monkeypatch):
    Path("own/brush.toml").write_text(MARKER.replace("Broad", "\u7b46"), encoding="utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    listing = subprocess.run(process_for("tools"), capture_output=True, check=True, timeout=120).stdout
    assert rb"\u7b46 (yours)" in listing


def test_the_listing_has_the_users_tools_and_survives_a_bad_one(capsys):
    Path("own/marker.toml").write_text(MARKER)
    Path("own/broken.toml").write_text("version = 1")
    Path("own/Charcoal.toml").write_text(MARKER)
    plumbago("tools")
    out, err = capsys.readouterr()
    assert [line.split()[0] for line in out.splitlines()] == [name for name in tool_names() if name != "broken"]
    assert " ".join(out.splitlines()[-1].split()) == "marker ink 3 mm chisel #141416 Broad (yours)"
    assert "broken.toml" in err and "Charcoal.toml: a built-in tool has that name" in err
    assert marks('tool = "marker"')[0][1].mark_width_mm == 3


def test_a_batch_follows_its_tool_file_and_a_worker_needs_none():
    Path("art/lead.toml").write_text(lead := 'version = 1\nmedium = "graphite"\nwidth_mm = 1\n')
    path = scene('tool = "lead.toml"')
    plumbago(f"batch {path} -o out")
    thin = pixels("out/s.png")
    plumbago("batch out/s.png -o again")
    assert np.array_equal(pixels("again/s.png"), thin)
    Path("art/lead.toml").write_text(lead.replace("mm = 1", "mm = 4"))
    plumbago(f"batch {path} -o out")
    assert pixels("out/s.png").mean() < thin.mean() - 1
    order = order_for(read_variants(path)[0][1], path.parent)
    assert order.recipe.marks[0][1].mark_width_mm == 4
    parcel, band = pickle.dumps(order), Renderer(order, "cpu").band(0)
    Path("art/lead.toml").unlink()
    assert Renderer(pickle.loads(parcel), "cpu").band(0) == band


def test_sharpening_outdates_a_batchs_files():
    kept, sharpened = (
        order_for(read_variants(scene("wears = true", f"wears = true\nsharpen = {flag}"))[0][1], Path("art")).digest
        for flag in ("false", "true")
    )
    assert kept != sharpened


def test_the_classic_model_draws_a_files_colours_in_graphite(tools_of):
    Path("art/a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure,colour\n0,0,1,1,1,red\n")
    for source in ("art/a.csv", scene("")):
        with pytest.warns(pb.PlumbagoWarning, match=r"a\.csv: the classic model has no colours"):
            assert tools_of(f"{source} --model classic --size 9x9mm") == [pb.tool("2B")]


def test_and_its_highlights_as_plain_lines(tools_of):
    brush = '<brushProperty name="rasterOp" value="maskPen"/><brushProperty name="width" value="5" units="mm"/>'
    Path("a.inkml").write_text(f"<ink><brush>{brush}</brush><trace>1 1, 8 8</trace></ink>")
    with pytest.warns(pb.PlumbagoWarning, match="the classic model has no highlighter"):
        assert tools_of("a.inkml --model classic --size 9x9mm") == [pb.tool("2B")]
