"""Runs the code in the manual: each page's blocks in order, in one folder.

A command runs as it is written, but smaller (`scaled`). A window is opened under Xvfb and then closed. A command that
cannot run here is in ONLY_PARSED. A TOML block whose first line is a comment with a file's name is kept as that file.
"""

import argparse
import re
import runpy
import shlex
import shutil
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import plumbago as pb
from plumbago.bench import MODULES
from plumbago.devices.table.table import read_table
from plumbago.texture.methods import METHODS
from support import needs, tuio
from support.commands import pixels, plumbago
from support.display import WindowProcess, until
from support.manual import COMMANDS, PAGES, blocks
from support.manual_inputs import provide
from support.needs import ROOT

MAX_SIDE_PX, FRAME_SIDE_PX, DPI = 256, 32, 100
CLOSED_BY = {"draw": ("ctrl+q", 0), "explore": ("ctrl+q", 0), "calibrate": ("Escape", 1)}
"""The windows, with the key that closes each and its exit status."""
ONLY_PARSED = {
    r"plumbago bench": "it takes minutes",
    r"dask |plumbago worker|plumbago batch .* --scheduler": "HOST is the reader's; tests/batch starts a real cluster",
    r"python tools/run.py (test|lint)|\.ci/run": "they are these tests, and the checks beside them",
    r"python tools/run.py python ": "measuring, fuzzing and the gallery take minutes, and some need peers",
}
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]


def scaled(text):
    """No side in pixels is over MAX_SIDE_PX, a dpi over 300 becomes DPI, and a port is a free one."""
    side_px = FRAME_SIDE_PX if text.startswith("texture frame") else MAX_SIDE_PX
    if text.startswith("texture ") and "--size" not in text:
        text += " --size 1024x1024"
    text = re.sub(r"\b(\d+)x(\d+)\b", lambda size: "x".join(str(min(int(n), side_px)) for n in size.groups()), text)
    text = re.sub(r"--dpi (\d+)", lambda dpi: dpi[0] if int(dpi[1]) <= 300 else f"--dpi {DPI}", text)
    return re.sub(r"--tuio \d+", lambda _: f"--tuio {tuio.free_port()}", text)


class Parsed(Exception):
    """The script has understood its arguments, and need go no further."""


def parse_script(script, arguments):
    def stop(parser, *given, parse=argparse.ArgumentParser.parse_args):
        parse(parser, *given)
        raise Parsed

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Parsed):
        patch.setattr(argparse.ArgumentParser, "parse_args", stop)
        patch.setattr(sys, "argv", [script, *arguments])
        patch.syspath_prepend(ROOT / "tools")
        runpy.run_path(str(ROOT / script), run_name="__main__")


def parse(words):
    match words:
        case ["plumbago", name, *arguments]:
            given = COMMANDS[name].make_context(name, arguments).params
            assert set(given.get("names") or ()) <= set(MODULES)
        case ["python", "tools/run.py", "python", script, *arguments]:
            if "argparse" in (ROOT / script).read_text("utf-8") or arguments:
                parse_script(script, arguments)
        case ["python", "tools/run.py", "test", path, *rest]:
            assert "-k" not in rest or rest[rest.index("-k") + 1] in (ROOT / path).read_text("utf-8")
        case ["dask", "scheduler", *arguments]:
            needs.module("distributed", "cluster")
            from distributed.cli import dask_scheduler

            dask_scheduler.main.make_context("scheduler", arguments)
        case _:
            assert (ROOT / words[words[0] == "python"]).is_file()


def open_and_close(words, display):
    key, status = CLOSED_BY[words[0]]
    window = WindowProcess(display, Path.cwd(), *words)
    try:
        window.wait_until_open()
        until(lambda: np.ptp(window.grey()) > 100, "a picture")
        window.keys(key)
        assert window.process.wait(60) == status
    finally:
        window.process.kill()
        window.process.wait()


def run_command(line, request):
    words = shlex.split(line, comments=True)
    if words[0].startswith("PLUMBAGO_EXTRAS="):
        assert set(words.pop(0).partition("=")[2].split(",")) <= set(EXTRAS)
    if words[:2] == ["python", "tools/run.py"] and words[2] not in ("test", "lint", "python"):
        words[:2] = ["plumbago"]
    if any(re.match(pattern, " ".join(words)) for pattern in ONLY_PARSED):
        return parse(words)
    assert words[0] == "plumbago", "say in ONLY_PARSED why this cannot run"
    words = shlex.split(scaled(shlex.join(words[1:])))
    words = [str(each) for word in words for each in (sorted(Path().glob(word)) if "/*" in word else [word])]
    output = Path(words[words.index("-o") + 1]) if "-o" in words else None
    provide(word for word in words if Path(word) != output)
    if words[0] in CLOSED_BY:
        return open_and_close(words, request.getfixturevalue("display"))
    assert plumbago(shlex.join(words)) == 0
    assert not output or output.exists() or list(Path().glob(f"{output.stem}_*{output.suffix}"))


def run_toml(text):
    named = re.match(r"# (\S+\.toml)\n", text)
    (path := Path(named[1] if named else "block.toml")).write_text(scaled(text), "utf-8")
    keys = set(tomllib.loads(text))
    provide(re.findall(r'"([^"]+)"', text))
    if keys & {"texture", "strokes"}:
        assert plumbago(f"batch {path} -o blocks") == 0
        assert all(np.ptp(pixels(made)) for made in Path("blocks").glob(f"{path.stem}*"))
        shutil.rmtree("blocks")
    elif "medium" in keys:
        drawing = pb.Drawing(size=(20, 20))
        blank = drawing.image()
        drawing.draw(pb.Stroke([2, 18], 10, 0.8), pb.tool(str(path)))
        assert np.abs(drawing.image().astype(int) - blank).max() > 30
    elif "projectors" in keys:
        assert read_table(path).projectors
    else:
        assert plumbago(f"curve generate {path} -o block.csv") == 0


def run_block(language, code, request):
    match language:
        case "sh":
            for line in code.replace("\\\n", " ").splitlines():
                print(line)
                run_command(line, request)
        case "python":
            exec(code, {})
        case "toml":
            run_toml(code)
        case "csv":
            Path("block.csv").write_text(code, "utf-8")
            assert pb.read_strokes("block.csv")
        case _:
            assert language == "text", "a block that is no code is marked `text`"


@pytest.fixture
def clone(here, monkeypatch):
    """With the files of the repository that examples name."""
    for folder in ("scenes", "tools/gallery"):
        shutil.copytree(ROOT / folder, here / folder)
    monkeypatch.setattr("typer.launch", lambda path: 0)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if {*dict(blocks(text))} - {"text"}])
def test_the_code_of_a_page_runs(page, clone, request):
    for language, code in blocks(PAGES[page]):
        run_block(language, code, request)


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("sh", "plumbago render sketch.inkml -o a.png --tool 12B"),
        ("sh", "plumbago texture noise --octave 3 -o a.png"),
        ("sh", "plumbago bench nothing"),
        ("sh", "plumbago worker tcp://HOST:8786 --gpus 2"),
        ("sh", "python tools/run.py python tools/build_gallery.py --all"),
        ("sh", "PLUMBAGO_EXTRAS=none plumbago tools"),
        ("sh", "make install"),
        ("toml", 'version = 1\n[texture]\nmethod = "noise"\ncell = 3\n'),
        ("toml", 'version = 1\nmedium = "chalk"\n'),
        ("python", "import plumbago\nplumbago.Sheet()\n"),
        ("", "plumbago tools"),
    ],
)
def test_a_wrong_example_fails(language, code, clone, request):
    with pytest.raises((Exception, SystemExit)):
        run_block(language, code, request)


def test_the_recipe_for_a_method_gives_one(here, monkeypatch):
    [code] = [code for _, code in blocks(PAGES["docs/architecture.md"]) if "class RingsSettings" in code]
    exec(code, module := {"__name__": "plumbago.texture.rings"})
    monkeypatch.setitem(sys.modules, "plumbago.texture.rings", SimpleNamespace(**module))
    monkeypatch.setitem(METHODS, "rings", "rings.RingsSettings")
    assert plumbago("texture rings --pitch-px 8 --size 96x600 --depth 32 -o rings.tif") == 0
    field = pb.synthesize("rings", size=(96, 600), pitch_px=8)
    np.testing.assert_array_equal(pixels("rings.tif")[..., 0], field)
    np.testing.assert_allclose(field[0, 8:], field[0, :-8], atol=1e-5)
    assert np.ptp(field) > 0.9
