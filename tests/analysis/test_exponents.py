"""`plumbago analyze exponents`."""

import json
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
import tifffile

import plumbago as pb
from support.commands import pixels, plumbago, refused

pytestmark = pytest.mark.usefixtures("here")


def report_of(options, capsys):
    assert plumbago(f"analyze exponents {options} --json") == 0
    return json.loads(capsys.readouterr().out)


def test_a_picture_with_known_exponents(capsys):
    weights = np.array([[0.4, 0.8], [1.2, 1.6]])
    tifffile.imwrite("a.tif", reduce(np.kron, [weights] * 8).astype(np.float32))
    rows = report_of("a.tif --orders -2,0.5,3", capsys)["exponents"]
    assert [row["measured"] for row in rows] == pytest.approx(
        [-np.log2(np.mean(weights**q)) for q in (-2, 0.5, 3)], 1e-4
    )
    assert {row["theory"] for row in rows} == {None}


def test_a_scene_with_changes_is_plotted_beside_its_theory(capsys):
    Path("a.toml").write_text('version = 1\n[texture]\nmethod = "cascade"\nlaw = "log-poisson"\nfactor = 0.5\n')
    report = report_of("a.toml --factor 0.8 --orders 0.5,2,3 --runs 2 -o plot.png", capsys)
    assert report["mean"] == pytest.approx(1, abs=0.1)
    for row in report["exponents"]:
        assert row["theory"] == pytest.approx(1.25 * np.pi / 4 * (1 - 0.2 * row["q"] - 0.8 ** row["q"]), abs=1e-6)
        assert row["measured"] == pytest.approx(row["theory"], rel=0.1) and row["error"] > 0
    assert (pixels("plot.png")[..., :3] == (0xD2, 0x57, 0x1D)).all(axis=2).sum() > 60


def test_infinite_moments_are_marked(capsys):
    assert plumbago("analyze exponents --law exponential --size 256x256 --orders -4,1 --runs 1 -o a.svg") == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].endswith("-  this moment is infinite") and lines[2].split() == ["1", "0.0000", "0.0000"]
    assert "moments are infinite" in Path("a.svg").read_text()


def test_no_theory_is_claimed_for_relief(capsys):
    [row] = report_of("--integration 0.5 --tileable --size 256x256 --orders 2", capsys)["exponents"]
    assert row["theory"] is None and row["measured"] < 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--octaves 2 --size 256x256", "too narrow a range"),
        ("--size 3x3", "too narrow a range"),
        ("--orders a", "--orders takes"),
        ("--varianse 1", "did you mean '--variance'"),
        ("-o plot.gif", "a plot's name must end"),
        ("signed.tif", "never negative"),
        ("signed.tif --runs 2", "measured as it is"),
        ("missing.toml", "cannot be read"),
    ],
)
def test_mistakes(options, message):
    tifffile.imwrite("signed.tif", pb.synthesize("noise", size=(64, 64), cell_px=4) - 0.5)
    refused(f"analyze exponents {options}", message)
