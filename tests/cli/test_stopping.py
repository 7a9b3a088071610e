"""Ctrl-C and SIGTERM, again and again, at the worst moment of every command."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import typer
from PIL import Image

from plumbago.cli import app
from plumbago.replacing import replacing, together
from support import needs
from support.commands import plumbago
from support.textures import blobs, coded

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it forks, and looks for orphans in /proc")
WITH_SUPPORT = {"PYTHONPATH": str(needs.ROOT / "tests")}


def whole(name):
    """The file is written, and about to take its place."""
    return "shutil.copymode", name


PRINTING, OPENING = ("builtins.print", ""), ("glfw.init", "")
MAPS = "texture noise --size 64x600 --maps height,normal -o old.png"
SCENE = 'version = 1\n[texture]\nmethod = "noise"\nsize = "64x600"\n[output]\nmaps = ["height", "normal"]'
COMMANDS = {
    "demo": ("demo grades-bristol --no-show -o old.png", ("plumbago.drawing.easel.Easel.apply", "")),
    "render": ("render a.csv --size 20x20mm -o old.png", whole("old.png")),
    "strokes": ("strokes a.csv", PRINTING),
    "tools": ("tools", PRINTING),
    "texture": (MAPS, whole("old_normal.png")),
    "batch": ("batch a.toml -o new/folder", whole("a_normal.png")),
    "worker": ("worker tcp://127.0.0.1:{port}", ("builtins.print", "worker")),
    "doctor": ("doctor", PRINTING),
    "bench": ("bench material --backend cpu", ("subprocess.Popen.communicate", "")),
    "draw": ("draw new.plumbago --size 20x20mm", OPENING),
    "explore": ("explore", OPENING),
    "calibrate": ("calibrate -o old.toml", OPENING),
    "paper list": ("paper list", PRINTING),
    "paper import": ("paper import grains/a.png --name old --replace --dpi 300 --light none", whole("old.paper")),
    "analyze features": ("analyze features grains/a.png -o old.png", ("matplotlib.figure.Figure.savefig", "")),
    "analyze compare": ("analyze compare grains/a.png grains/b.png", PRINTING),
    "analyze classify": ("analyze classify grains/a.png --examples grains", PRINTING),
    "analyze segment": (
        "analyze segment grains/a.png --classes 2 -o old.png --plot old.svg",
        ("matplotlib.figure.Figure.savefig", ""),
    ),
    "analyze exponents": ("analyze exponents grains/a.png", PRINTING),
    "curve fit": ("curve fit loop.csv --points 64 -o old.csv --save-model old.toml", whole("old.toml")),
    "curve transfer": ("curve transfer loop.csv loop.csv --model model.toml -o old.csv", whole("old.csv")),
    "curve amplify": ("curve amplify loop.csv --model model.toml -o old.svg", whole("old.svg")),
    "curve generate": ("curve generate model.toml -o old.csv", whole("old.csv")),
    "curve sketch": ("curve sketch a.csv -o old.svg", whole("old.svg")),
    "curve relief": ("curve relief grains/a.png -o old.paper", whole("old.paper")),
}


def names_in(command, before=""):
    for name, each in command.commands.items():
        yield from names_in(each, f"{name} ") if hasattr(each, "commands") else [before + name]


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def living_in(session):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, own = path.read_text().rpartition(")")[2].split()[:4]
            found += [path.parent.name] * (int(own) == session and state != "Z")
    return found


@cache
def model():
    plumbago("curve fit loop.csv --points 64 -o fit.csv --save-model model.toml")
    return Path("model.toml").read_text()


@pytest.fixture(scope="module")
def forker():
    command, environment = [sys.executable, "-m", "support.interrupting"], os.environ | WITH_SUPPORT
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        yield process


@pytest.fixture
def stopped(forker, here, tmp_path_factory):
    """Gives what the command said. Its temporary files and papers are here too."""
    Path("grains").mkdir()
    for name, grain in (("a", blobs(128)), ("b", np.random.default_rng(0).normal(size=(128, 128)))):
        Image.fromarray(coded(grain, np.uint8)).save(f"grains/{name}.png", dpi=(300, 300))
    angles = np.linspace(0, 2 * np.pi, 128)
    np.savetxt("loop.csv", np.column_stack([np.cos(angles), np.sin(2 * angles)]), delimiter=",")
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,10,0.5\n0,1,18,12,0.5\n")
    Path("a.toml").write_text(SCENE)
    for name in (".png", "_height.png", "_normal.png", ".csv", ".svg", ".paper"):
        Path(f"old{name}").write_text("earlier")
    log = tmp_path_factory.mktemp("log") / "said"
    environment = {name: value for name, value in os.environ.items() if name.startswith("PLUMBAGO_")}
    environment |= dict.fromkeys(("TMPDIR", "PLUMBAGO_PAPERS", "PLUMBAGO_RECOVERY"), str(here))

    def stop(command, moment, number=signal.SIGINT, first="", **settings):
        case = {"command": command, "moment": moment, "signal": number, "to_group": number == signal.SIGINT}
        case |= {"first": first, "folder": str(here), "log": str(log), "environment": environment | settings}
        print(json.dumps(case), file=forker.stdin, flush=True)
        outcome = json.loads(forker.stdout.readline())
        assert outcome["status"] == 128 + number, log.read_text()
        assert living_in(outcome["session"]) == []
        return log.read_text()

    return stop


def test_every_command_is_in_the_table():
    assert set(names_in(typer.main.get_command(app))) == set(COMMANDS)


@pytest.mark.parametrize(
    ("name", "number"),
    [(name, signal.SIGINT) for name in COMMANDS]
    + [("texture", signal.SIGTERM), ("bench", signal.SIGTERM), ("worker", signal.SIGTERM), ("render", signal.SIGHUP)],
)
def test_it_ends_quietly_and_leaves_everything_as_it_was(stopped, here, request, name, number):
    command, moment = COMMANDS[name]
    settings = {"DISPLAY": request.getfixturevalue("display")} if moment == OPENING else {}
    if name == "worker":
        needs.module("distributed", "cluster")
    if "model.toml" in command:
        Path("model.toml").write_text(model())
    before = contents(here)
    with socket.create_server(("127.0.0.1", 0)) as scheduler:
        said = stopped(command.format(port=scheduler.getsockname()[1]), moment, number, **settings)
    assert said == ""
    assert contents(here) == before


def test_a_long_job_keeps_its_finished_bands_and_says_so(stopped, here):
    before, aged = contents(here), "import plumbago.batch.parts as parts; parts.WORTH_KEEPING_S = 0"
    assert "the same command resumes" in stopped(MAPS, whole("old_normal.png"), first=aged)
    kept = contents(here)
    assert before.items() < kept.items() and not any(name.endswith(".tmp") for name in kept)
    assert all(name.startswith(".old.png.parts") for name in kept.keys() - before.keys())
    assert "the same command resumes" in stopped(MAPS, whole("old_height.png"))
    assert contents(here) == kept


def test_the_trace_is_written_all_the_same(stopped):
    stopped(f"{MAPS} --profile trace.json", whole("old_normal.png"))
    assert "band" in {event["name"] for event in json.loads(Path("trace.json").read_text())["traceEvents"]}


def test_a_progress_bar_gives_the_cursor_back(stopped):
    watched = "import plumbago.cli.terminal as t; t.QUIET_S = 0; sys.stderr.isatty = lambda: True"
    said = stopped(MAPS, whole("old_normal.png"), first=watched, TERM="xterm", TTY_COMPATIBLE="1")
    assert 0 <= said.rfind("\x1b[?25l") < said.rfind("\x1b[?25h")


def ended(program, folder, **environment):
    (folder / "program.py").write_text(f"import os, signal, sys, time\nfrom plumbago import stopping\n{program}")
    done = subprocess.run(
        [sys.executable, "program.py"], cwd=folder, env=os.environ | environment, capture_output=True, timeout=120
    )
    return done.returncode, done.stderr.decode()


def test_while_the_commands_are_still_being_imported(tmp_path):
    program = """
sys.addaudithook(lambda event, given: event == "import" and given[0] == "typer" and os.kill(os.getpid(), signal.SIGINT))
from importlib.metadata import entry_points
entry_points(group="console_scripts")["plumbago"].load()()
"""
    assert ended(program, tmp_path) == (130, "")


def test_a_kernel_is_cached_wholly_or_not_at_all(tmp_path):
    program = """
from plumbago.kernels.jit import compiled
def between_index_and_code(event, given):
    if event == "os.rename" and given[1].endswith(".nbc"):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.3)
stopping.stop_on_signals()
sys.addaudithook(between_index_and_code)
compiled(lambda: 1)()
time.sleep(100)
"""
    assert ended(program, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == (130, "")
    assert sorted(path.suffix for path in tmp_path.glob("cache/*/*.nb*")) == [".nbc", ".nbi"]


def test_a_window_hears_a_signal_that_falls_in_a_callback(tmp_path):
    program = """
import ctypes
stopping.stop_on_signals()
stopping.unwind_on_signals()
try:
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGTERM))()
    for _ in range(6000):
        time.sleep(0.01)
finally:
    print("rescued", file=sys.stderr)
"""
    assert ended(program, tmp_path) == (143, "rescued\n")


def test_a_signal_that_comes_just_as_a_window_takes_them_over_still_ends_it():
    script = """
import os, signal, sys
from plumbago.stopping import *
stop_on_signals()
sys.setswitchinterval(60)  # the watcher wakes only after the change
with uninterrupted():
    os.kill(os.getpid(), signal.SIGTERM)
    unwind_on_signals()
wait_if_stopping()
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=20).returncode == 128 + signal.SIGTERM


def test_a_signal_that_was_ignored_stays_so(tmp_path):
    program = "signal.signal(1, signal.SIG_IGN); stopping.stop_on_signals(); signal.raise_signal(1); time.sleep(0.2)"
    assert ended(program, tmp_path) == (0, "")


def test_in_somebody_elses_program_files_still_come_together_or_not_at_all(tmp_path):
    (tmp_path / "a").write_text("earlier")
    with pytest.raises(KeyboardInterrupt), together():
        for name in "ab":
            with replacing(tmp_path / name) as pending:
                pending.write_text("new")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"a": b"earlier"}
