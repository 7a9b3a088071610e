"""The fuzzer runs outside CI. Here it only shows that it still works."""

import shutil
import subprocess
import sys

import pytest

from support.needs import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the fuzzer's cap on memory holds on Linux only")

FAULTY_TARGETS = """
import os

def faulty(fault):
    return Target(".txt", lambda path: path.read_bytes() == b"1 2 3" or fault(), ["1 2 3"])

TARGETS = {
    "raises": faulty(lambda: {}[0]),
    "hangs": faulty(lambda: any(False for _ in iter(int, 1))),
    "eats": faulty(lambda: bytearray(2**28)),
    "dies": faulty(os.abort),
    "refuses": faulty(lambda: pb.read_strokes("absent.csv")),
}
"""


def fuzz(tools, folder, *options):
    command = [sys.executable, tools / "fuzz.py", "--runs=5", "--folder", folder, *options]
    return subprocess.run(command, capture_output=True, text=True)


def test_every_target_reads_its_seeds_and_a_few_damaged_ones(tmp_path):
    done = fuzz(ROOT / "tools", tmp_path, "--plain")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "svg: " in done.stdout


def test_a_search_by_coverage_runs_to_its_end(tmp_path):
    pytest.importorskip("atheris", reason="needs the extra `fuzz`")
    done = fuzz(ROOT / "tools", tmp_path, "xournal", "--runs=99999", "--seconds=1.5")
    assert done.returncode == 0, done.stdout + done.stderr


def test_each_kind_of_failure_is_saved(tmp_path):
    shutil.copy(ROOT / "tools/fuzz.py", tmp_path)
    shutil.copytree(ROOT / "tools/fuzzing", tmp_path / "fuzzing")
    with (tmp_path / "fuzzing/targets.py").open("a") as file:
        file.write(FAULTY_TARGETS)
    assert fuzz(tmp_path, tmp_path / "found", "--plain", "--input-seconds=0.05", "--memory-mib=64").returncode == 1
    inputs = list((tmp_path / "found").glob("*.txt"))
    kinds = {"-".join(path.stem.split("-")[:2]) for path in inputs}
    assert kinds == {"raises-KeyError", "hangs-TooSlow", "eats-MemoryError", "dies-died"}
    assert all(path.read_bytes() != b"1 2 3" for path in inputs)
