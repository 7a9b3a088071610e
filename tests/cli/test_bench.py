"""`plumbago bench`: its report, and each benchmark on little work. No test here looks at how long anything took."""

import ctypes.util
import importlib
import json
import math
import os
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.bench import MODULES, examples, running, work
from plumbago.bench.apart import in_own_process
from plumbago.bench.report import json_of, report_of
from plumbago.kernels import open_backend
from plumbago.kernels.jit import thread_count
from plumbago.stopping import child_process
from support import fake_cupy, needs
from support.display import environment, on_display


def shrunk(monkeypatch, module, **constants):
    for name, value in constants.items():
        monkeypatch.setattr(importlib.import_module(f"plumbago.bench.{module}"), name, value)


@pytest.fixture
def run_here(monkeypatch):
    """In this process, where a test can shrink the work."""
    monkeypatch.setattr(running, "in_own_process", lambda call, *arguments: call(*arguments))
    return lambda *names, backend="cpu", **files: running.run_benchmarks(names, backend, float, files)


def is_measured(rows, column):
    return all(0 < row[column] < math.inf for row in rows)


def test_the_command_prints_json_alone_and_says_what_it_could_not_measure():
    command = [sys.executable, "-m", "plumbago", "bench", "frame", "curve", "--json", "--backend", "cpu"]
    results = json.loads(subprocess.check_output(command, env=environment()))
    assert list(results) == ["version", "machine", "libraries", "backends", "frame", "curve"]
    assert (results["version"], results["libraries"]["numpy"]) == (1, np.__version__)
    assert f"{thread_count()} threads" in results["machine"]
    assert results["frame"].startswith("not measured: cannot open a window")
    assert is_measured(results["curve"], "ms")


def test_the_benchmarks_of_drawing_and_of_files_run(display, run_here, monkeypatch):
    shrunk(monkeypatch, "material", SIDES=(64, 128))
    shrunk(monkeypatch, "cascades", SIDE=64, LARGE_SIDE=128, RUNS=1)
    shrunk(monkeypatch, "frames", STROKE_MM=15, ROUNDS=1, STROKES=1, WHOLE_FRAMES=1)
    shrunk(monkeypatch, "table", SIZE_MM=(150, 100), STROKES=9, RUNS=1)
    shrunk(monkeypatch, "crowd", ROUNDS=1, STROKES_EACH=1, OLD_UNDOS=1)
    for module in ("opening", "export", "replay"):
        shrunk(monkeypatch, module, RUNS=1)
    counts = {"replay": 3, "open": 4, "frame": 4, "table": 16, "export": 4, "material": 2, "cascade": 9}
    with on_display(display):
        results = run_here(*counts)
    assert {name: len(results[name]) for name in counts} == counts
    assert [len(table.splitlines()) - 2 for table in report_of(results).split("\n\n")[3:]] == list(counts.values())
    for name in counts:  # what `side_by_side` tells rows apart by
        time = importlib.import_module(f"plumbago.bench.{MODULES[name]}").TIME
        assert len({tuple(row.values())[: list(row).index(time)] for row in results[name]}) == counts[name]


def test_threads_gives_each_work_each_count(run_here, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_THREADS", "3")
    shrunk(monkeypatch, "threads", SHEET=(30, 30), SIDE=128, RUNS=1)
    rows = run_here("threads")["threads"]
    assert len(rows) == 9
    assert all(is_measured(rows, column) for column in ("one_thread_ms", "times_on_2", "times_on_3"))
    assert (work.on_threads(2)(thread_count)(), thread_count()) == (2, 3)


def test_each_command_works_and_starts_with_empty_caches(run_here, monkeypatch):
    seen = []

    def with_our_caches(command, env, **options):
        seen.append((env["NUMBA_CACHE_DIR"], list(Path(env["NUMBA_CACHE_DIR"]).parent.iterdir())))
        is_again = len(seen) % 2 == 0
        return child_process([sys.executable, "-c", ""] if is_again else command, **options)

    shrunk(monkeypatch, "commands", RUNS=1, child_process=with_our_caches)
    rows = run_here("commands")["commands"]
    assert is_measured(rows, "first_run_ms")
    assert len(rows) == len({folder for folder, held in seen if not held}) == 6


def test_libmypaint_draws_the_same_strokes_at_the_same_width(run_here, monkeypatch, tmp_path):
    if not ctypes.util.find_library("mypaint-1.5"):
        needs.lacking("libmypaint-1.5-1 is not installed")
    from plumbago.bench.peers import libmypaint, mypaint

    peers = []
    shrunk(monkeypatch, "peers.mypaint", RUNS=1, WIDTHS_MM=(2.0,), EVENTS_PER_FLUSH=(64,))
    monkeypatch.setattr(mypaint, "MyPaint", lambda *size: peers.append(libmypaint.MyPaint(*size)) or peers[0])
    samples = "".join(f"0,{x / 200},{x},20,0.6\n" for x in range(10, 101))
    (path := tmp_path / "line.csv").write_text(f"stroke,t_s,x_mm,y_mm,pressure\n{samples}")
    assert [row["work"] for row in run_here("mypaint", strokes=path)["mypaint"]] == ["line.csv, 2 mm"]
    across = peers[0].alpha()[:, 300:1000].mean(axis=1)
    rows_mm = np.flatnonzero(across > across.max() / 8) / mypaint.PER_MM
    assert (rows_mm.mean(), np.ptp(rows_mm)) == pytest.approx((20, 2), abs=0.8)


@pytest.mark.parametrize(
    ("name", "library", "less", "count"),
    [
        ("gmic", "gmic", {"RACES": [(48, 64, ["quilt", "de-bonet"])]}, 4),
        ("opencv", "cv2", {"BLOCKS": 4}, 1),
        ("fastnoiselite", "pyfastnoiselite", {"SIDE": 64}, 1),
        ("pyrtools", "pyrtools", {"SIDE": 256, "LEVELS": 2}, 2),
    ],
)
def test_a_peer_is_raced_or_else_said_to_be_missing(run_here, monkeypatch, name, library, less, count):
    shrunk(monkeypatch, f"peers.{name}", RUNS=1, **less)
    with monkeypatch.context() as patch:
        for module in {library, *(each for each in sys.modules if each.startswith(f"{library}."))}:
            patch.setitem(sys.modules, module, None)
        assert "PLUMBAGO_EXTRAS=peers" in run_here(name)[name]
    pytest.importorskip(library)
    rows = run_here(name)[name]
    assert len(rows) == count
    assert [row["times_peer"] for row in rows] == [row["peer_ms"] / row["ms"] for row in rows]


def test_the_users_files_are_checked_first(run_here, here):
    Image.new("LA", (300, 255)).save("small.png")
    with pytest.raises(pb.PlumbagoError, match=r"small\.png: .* needs 256 pixels a side, not 300x255"):
        run_here("gmic", example=here / "small.png")
    Image.fromarray(np.full((260, 300), 65535, np.uint16)).save("deep.png")
    assert np.array_equal(examples.read_input("example", here / "deep.png").pixels, np.full((256, 256, 1), 255))
    (here / "wide.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,-20,10,0.5\n0,1,400,30,1\n")
    assert examples.read_input("strokes", here / "wide.csv").strokes[0].samples[:, 1:3].tolist() == [[0, 5], [210, 15]]


@pytest.fixture
def invented(monkeypatch):
    """Adds a benchmark."""

    def add(name, measure, **constants):
        monkeypatch.setitem(MODULES, name, name)
        monkeypatch.setitem(sys.modules, f"plumbago.bench.{name}", SimpleNamespace(measure=measure, **constants))

    return add


def test_a_gpu_is_set_beside_the_processor(run_here, invented, monkeypatch):
    def fails_on_gpu(backend):
        if backend == "cuda":
            raise ChildProcessError("its process ended with status -11")
        return [{"ms": 1.0}]

    times = {"cpu": [("a", 6.0), ("b", 8.0)], "cuda": [("b", 2.0), ("c", np.float32("inf"))]}
    invented("first", fails_on_gpu, TIME="ms")
    invented("both", lambda backend: [{"case": case, "ms": ms} for case, ms in times[backend]], TIME="ms")
    invented("once", lambda backend: [{"on": backend}])
    with fake_cupy.array_gpu():
        results, alone = run_here("first", "both", "once", backend="auto"), run_here("both", backend="cuda")
    assert "Emulator" in results["machine"]
    assert results["first"][1] == {"backend": "cuda", "reason": "failed: its process ended with status -11"}
    assert [(row["backend"], row["ms"], row.get("times_cpu")) for row in json.loads(json_of(results))["both"]] == [
        ("cpu", 6, None),
        ("cpu", 8, None),
        ("cuda", 2, 4),
        ("cuda", None, None),
    ]
    assert results["once"] == [{"on": "cpu"}]
    assert "status -11" in report_of(results)
    assert [row["backend"] for row in alone["both"]] == ["cuda", "cuda"]
    assert (running.any_failed(results), running.any_failed(alone)) == (True, False)


def test_a_gpu_is_waited_for_on_both_sides_of_a_time(monkeypatch):
    events = []
    monkeypatch.setattr(work, "time", SimpleNamespace(perf_counter=lambda: events.append("clock") or 0))
    monkeypatch.setattr("plumbago.kernels.selfcheck.disagreements", lambda backend: [])
    with fake_cupy.installed(dry=True):
        open_backend("cuda").wait = lambda: events.append("wait")
        work.milliseconds(lambda: events.append("work"))
    assert events == ["wait", "clock", "work", "wait", "clock"]


def test_a_process_of_its_own_may_print_fail_or_crash(capfd):
    assert in_own_process(os.write, 1, b"chatter") == 7
    assert capfd.readouterr() == ("", "chatter")
    with pytest.raises(ChildProcessError, match="ZeroDivisionError"):
        in_own_process(divmod, 1, 0)
    with pytest.raises(ChildProcessError, match="status 3"):
        in_own_process(os._exit, 3)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_ends_that_process_too(capfd):
    script = "import os, time; print(os.getpid(), flush=True); os.kill(os.getppid(), 2); time.sleep(600)"
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            in_own_process(exec, script)
    finally:
        signal.signal(signal.SIGINT, before)
    with pytest.raises(ProcessLookupError):
        os.kill(int(capfd.readouterr().err), 0)
