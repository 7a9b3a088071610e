"""The command line, run as users run it."""

import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.kernels import checked_cuda
from plumbago.paper.catalogue import recipes
from support.display import environment
from support.marks import drawn, wave
from support.needs import sample


@pytest.fixture
def run(tmp_path):
    (tmp_path / "a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,10,0.5\n0,1,38,12,1\n1,2,5,3,0.4\n")

    def run(*arguments, display=None, status=0, python=()):
        command = [sys.executable, *python, "-m", "plumbago", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=environment(display), capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run


def imported(done):
    return {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}


def test_help_loads_nothing_heavy(run):
    done = run("--help", python=("-X", "importtime"))
    assert "render" in done.stdout
    assert imported(done) & {"typer", "numba", "cupy", "numpy"} == {"typer"}


def test_render_obeys_its_options_and_needs_no_opengl(run, tmp_path):
    options = (
        "--paper pastel --size 40x20mm --dpi 200 --tool 6B --width 2 --point blunt --tip 3d --seed 9 --backend cpu"
    )
    done = run("render", "a.csv", "-o", "a.png", *options.split(), python=("-X", "importtime"))
    pencil = pb.tool("6B", width_mm=2, point="blunt", tip="3d")
    expected = drawn(pb.read_strokes(tmp_path / "a.csv"), pencil, paper="pastel", dpi=200, seed=9)
    assert np.array_equal(Image.open(tmp_path / "a.png"), expected.image())
    assert imported(done) & {"numba", "glfw", "moderngl", "OpenGL", "cupy"} == {"numba"}


def test_a_recorded_drawing_renders_on_the_backend_that_auto_names(run, tmp_path):
    done = run("render", sample("strokes/painting30sec.csv"), "-o", "out.png")
    assert f"{'cpu' if isinstance(checked_cuda(), str) else 'cuda'} backend" in done.stderr
    assert Image.open(tmp_path / "out.png").size == (2480, 3508)


def test_a_document_renders_as_it_was_saved(run, tmp_path):
    drawing = drawn(pb.read_strokes(tmp_path / "a.csv"), "8B", paper="canvas")
    drawing.save(tmp_path / "a.plumbago")
    run("render", "a.plumbago", "-o", "a.tif", "--backend", "cpu")
    assert np.array_equal(Image.open(tmp_path / "a.tif"), drawing.image())


def test_demo_needs_no_arguments_and_no_display(run, tmp_path):
    run("demo")
    assert np.asarray(Image.open(tmp_path / "plumbago-demo.png")).std() > 30


def test_strokes_as_json(run):
    summary = json.loads(run("strokes", "a.csv", "--json").stdout)
    assert (summary["strokes"], summary["points"], summary["bounds_mm"]) == (2, 3, [2, 3, 38, 12])


def test_paper_list(run):
    assert [line.split()[0] for line in run("paper", "list").stdout.splitlines()] == list(recipes())


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("render none.csv -o out.png", "none.csv: cannot be read"),
        ("render a.csv -o out.gif", "out.gif: a picture's name must end in"),
        ("render a.csv -o out.png --tool 2X", "unknown tool '2X'"),
        ("render a.csv -o out.png --dpi nan", "dpi must be a number"),
        ("render a.csv -o out.png --paper a.csv --backend cpu", "a.csv: is not a picture"),
        ("render a.csv -o out.png --model classic --backend cpu", "numpy backend alone"),
        ("draw --size A6 --backend cpu", "cannot open a window"),
        ("bench everything", "unknown benchmark"),
    ],
)
def test_a_mistake_exits_2_with_one_line_and_no_output(run, tmp_path, command, message):
    [line] = run(*command.split(), status=2).stderr.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_an_input_is_never_overwritten_and_a_loop_of_links_is_refused(run, tmp_path):
    drawn([], paper="canvas").export(tmp_path / "scan.png")
    before = (tmp_path / "scan.png").read_bytes()
    assert "also an input" in run("render", "a.csv", "--paper", "scan.png", "-o", "./scan.png", status=2).stderr
    assert (tmp_path / "scan.png").read_bytes() == before
    (tmp_path / "loop.png").symlink_to("loop.png")
    assert "cannot be written" in run("render", "a.csv", "-o", "loop.png", status=2).stderr


def test_an_explicit_cuda_that_cannot_run_says_why(run, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    done = run("render", "a.csv", "-o", "out.png", "--backend", "cuda", status=2)
    assert done.stderr.partition("the cuda backend cannot run:")[2].strip()


def test_doctor_with_and_without_a_display(run, display):
    for shown, opengl in ((display, "Core Profile"), (None, "cannot open a window")):
        report = dict(line.split(maxsplit=1) for line in run("doctor", display=shown).stdout.splitlines())
        assert {"numpy", "cuda", "auto", "pens"} < set(report)
        assert "self-check passed" in report["cpu"]
        assert opengl in report["OpenGL"]


def test_render_writes_a_profile_and_layers(run, tmp_path):
    drawn(wave(2, 38, 10)).save(tmp_path / "a.plumbago")
    run("render", "a.plumbago", "-o", "a.ora", "--dpi", "150", "--profile", "trace.json")
    names = {event["name"] for event in json.loads((tmp_path / "trace.json").read_text())["traceEvents"]}
    assert names >= {"open document", "deposit", "light", "layer"}
