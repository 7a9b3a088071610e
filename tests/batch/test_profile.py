"""--profile on batch and texture. tests/batch/test_cluster.py has it with workers."""

from collections import Counter
from pathlib import Path

import pytest

from support.commands import plumbago, refused
from support.traces import spans_in

NOISE = 'version = 1\n[texture]\nmethod = "noise"\nsize = [40, 600]\n'
pytestmark = pytest.mark.usefixtures("here")


def test_a_texture_is_traced_and_no_different_for_it():
    assert plumbago("texture noise --size 40x600 -o a.png") == 0
    plain = Path("a.png").read_bytes()
    assert plumbago("texture noise --size 40x600 -o a.png --profile a.json") == 0
    assert Path("a.png").read_bytes() == plain
    names = Counter(each.name for each in spans_in("a.json"))
    assert names == {"scene": 1, "prepare": 1, "band": 2, "encode": 3, "keep": 2, "write": 1}


def test_a_batch_is_traced_into_its_new_folder_though_a_scene_fails():
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,2,0.9\n0,1,8,8,0.9\n")
    Path("a.toml").write_text('version = 1\n[sheet]\nsize = "10x10mm"\n[[strokes]]\nfile = "a.csv"')
    assert plumbago("batch missing.toml a.toml -o out --profile out/trace.json") == 2
    spans = {each.name: each for each in spans_in("out/trace.json")}
    assert spans["scene"].args == {"scene": "a.toml"}
    assert (spans["write"].within, spans["write"].args) == (["scene"], {"file": "a.png"})
    assert (spans["deposit"].within[0], spans["deposit"].cat) == ("band", "kernel")


def test_a_profile_takes_the_place_of_no_input_or_output(here, capsys):
    Path("a.toml").write_text(NOISE)
    Path("grain.png").write_text("an example")
    refused("texture noise -o a.png --profile ./a.png", "is also an input or output")
    refused("texture noise -o a.png --maps height,normal --profile a_normal.png", "is also an input or output")
    refused("texture quilt --from grain.png -o a.png --profile grain.png", "is not a profile")
    refused("batch a.toml -o out --profile a.toml", "is also an input or output")
    assert plumbago("batch a.toml -o out --profile out/a.png") == 2
    assert "is also an input or output" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in here.iterdir()} == {"a.toml": NOISE, "grain.png": "an example"}
