"""Compiled kernels and formed papers on disk."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from plumbago.kernels import keeping
from plumbago.paper import builtin
from plumbago.paper.swatches import swatch_of

COUNTING = """
import json, sys
from numba.core import event
with event.install_recorder("numba:compile") as record:
    {}
names = sorted({{each.data["dispatcher"].py_func.__name__ for _, each in record.buffer}})
print(json.dumps([value, names, sorted(sys.modules)]))
"""
PROBE = "from plumbago.probe import scaled; value = scaled(2)"


def started(code, folder, **environment):
    command = [sys.executable, "-B", "-c", COUNTING.format(code)]
    return subprocess.Popen(command, cwd=folder, env=os.environ | environment, stdout=subprocess.PIPE)


def outcome(child):
    """The value, the functions that were compiled, and the modules that were imported."""
    printed = child.communicate(timeout=600)[0]
    assert child.returncode == 0
    return json.loads(printed)


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the package, with a kernel whose constant comes through two other files."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    package = shutil.copytree(keeping.PACKAGE, tmp_path / "plumbago", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "factor.py").write_text("FACTOR = 3\n")
    (package / "between.py").write_text("from plumbago.factor import FACTOR\n")
    (package / "probe.py").write_text(
        "from plumbago.between import FACTOR\nfrom plumbago.kernels.jit import compiled\n"
        "@compiled\ndef scaled(x):\n    return x * FACTOR\n"
    )
    return package


def test_a_kernel_is_compiled_once_until_something_that_it_uses_changes(copy):
    together = [outcome(child)[:2] for child in [started(PROBE, copy.parent) for _ in range(3)]]
    assert sorted(together) == [[6, []], [6, []], [6, ["scaled"]]]
    value, names, modules = outcome(started(PROBE, copy.parent))
    assert (value, names, "numba.np.arraymath" in modules) == (6, [], False)
    (copy / "factor.py").write_text("FACTOR = 4\n")
    assert outcome(started(PROBE, copy.parent))[:2] == [8, ["scaled"]]
    assert len(list(copy.glob("__pycache__/probe.*.nbc"))) == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_kernel_is_compiled_again(copy, suffix):
    outcome(started(PROBE, copy.parent))
    (path,) = copy.glob(f"__pycache__/probe.*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert [outcome(started(PROBE, copy.parent))[:2] for _ in range(2)] == [[6, ["scaled"]], [6, []]]


def test_kernels_run_where_nothing_can_be_kept(copy):
    (blocked := copy / "__pycache__").touch()
    assert outcome(started(PROBE, copy.parent, XDG_CACHE_HOME=str(blocked), HOME=str(blocked)))[0] == 6


def test_precompiling_leaves_what_a_drawing_needs(tmp_path):
    kept = {"NUMBA_CACHE_DIR": str(tmp_path / "kept"), "PLUMBAGO_THREADS": "1"}
    every = "from plumbago.drawing.precompiling import PARTS; value = [part() for part in PARTS.values()]"
    drawing = (
        "import plumbago as pb; sheet = pb.Drawing(size='A5', dpi=100, backend='cpu'); "
        "sheet.draw(pb.Stroke([10, 90], [10, 50])); value = int(sheet.image().min())"
    )
    ahead = set(outcome(started(every, tmp_path, **kept))[1])
    kernels = {"deposit_tiles", "_make_sweeps", "_shade_rows", "match_blocks", "paste_windows", "cut_seams"}
    first, second = (outcome(started(drawing, tmp_path, **kept)) for _ in range(2))
    assert kernels <= ahead and not kernels & set(first[1])
    assert second[:2] == [first[0], []]
    assert "scipy.ndimage" in first[2] and not {"scipy.ndimage", "scipy.fft", "scipy.linalg"} & set(second[2])


@pytest.fixture
def swatches(tmp_path, monkeypatch):
    monkeypatch.setattr(builtin, "folder_for", lambda _: tmp_path)
    return tmp_path


def test_a_kept_swatch_is_the_one_that_would_be_formed(swatches, monkeypatch):
    formed, opened = swatch_of("canvas", 72), builtin.builtin_paper.__wrapped__
    opened("canvas", 72)
    (path,) = swatches.iterdir()
    whole = path.read_bytes()
    path.write_bytes(whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:])
    mended = opened("canvas", 72)
    monkeypatch.setattr("plumbago.paper.swatches.swatch_of", None)
    for paper in (mended, opened("canvas", 72)):
        assert np.array_equal(paper.swatch, formed[0]) and np.array_equal(paper.lattice, formed[1])


def test_old_swatches_make_room_for_new_ones(swatches, monkeypatch):
    monkeypatch.setattr(builtin, "MAX_KEPT_BYTES", 400_000)
    for dpi in range(72, 80):
        builtin.builtin_paper.__wrapped__("bristol", dpi)
    assert 200_000 < sum(path.stat().st_size for path in swatches.iterdir()) <= 400_000
