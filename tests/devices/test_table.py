"""A table's file, its screens, and its light."""

from dataclasses import replace

import numpy as np
import pytest

from plumbago.devices.table.light import dimming
from plumbago.devices.table.screens import Screen, screens_named, told_apart
from plumbago.devices.table.table import check_replaceable, read_table, write_table
from plumbago.errors import PlumbagoError
from support.needs import ROOT
from support.rig import BEAMERS, SIZE_MM, light_on, patch, true_table

FIXTURE = ROOT / "tests/fixtures/version-1-table.toml"
MONITORS = told_apart(
    [
        Screen("Beam", (1920, 1080), (3200, 0), "b"),
        Screen("Beam", (1920, 1080), (1280, 0), "a"),
        Screen("eDP-1", (1280, 800), (0, 0), "c"),
    ]
)


def test_a_version_1_file_is_read_and_written_again(tmp_path):
    table = read_table(FIXTURE)
    assert table.model_dump() == true_table().model_dump()
    np.testing.assert_allclose(table.projectors[1].to_table((0.25, 0.5)), BEAMERS[1].to_table((150, 380)))
    named = table.projectors[0].model_copy(update={"screen": 'Écran "2" \\'})
    write_table(table := table.model_copy(update={"projectors": [named]}), tmp_path / "t.toml")
    assert read_table(tmp_path / "t.toml").model_dump() == table.model_dump()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "format version 2, and this Plumbago reads up to 1"),
        ("version = 1", "", "must begin with its format's version"),
        ("gamma", "gama", "line 14: unknown key 'gama'; did you mean 'gamma'"),
        ("gamma = 2.2", "gamma = 22", r"line 14: projectors\[1\].gamma should be less than or equal to 3"),
        ("brightness = 1.0", "brightness = nan", "finite"),
        ("[1189.0, 841.0]", "[1189]", "line 3: size_mm: must be two numbers"),
        ("[1189.0, 841.0]", "[1.189, 0.841]", "size_mm.1. should be greater than or equal to 100"),
        ("[-40.0, -25.0], ", "", "line 6: pen.corners_mm: must be four corners, not 3"),
        ("[-40.0, -25.0], [1222.0, -38.0]", "[1222, -38], [-40, -25]", "corners cross, repeat or lie on a line"),
        (
            "[-25.0, -30.0], [690.0, -75.0], [720.0, 905.0], [-60.0, 870.0]",
            "[0,-9],[0,-900],[900,-900],[900,-9]",
            "projector 1 put its picture off",
        ),
        ("600x760+660+0", "640x800+0+0", "two projectors are on the screen"),
        ("640x800+0+0", "6x8+0+0", r"line 10: .* must be from 200 to"),
        ("[pen]", "[pen", "not valid TOML"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, old, new, message):
    (path := tmp_path / "t.toml").write_text(FIXTURE.read_text().replace(old, new, 1))
    with pytest.raises(PlumbagoError, match=f"t.toml.*{message}"):
        read_table(path)


def test_a_scene_is_neither_read_as_a_table_nor_written_over():
    scene = ROOT / "scenes/architect.toml"
    with pytest.raises(PlumbagoError, match="does not describe a table"):
        read_table(scene)
    with pytest.raises(PlumbagoError, match="something other than a table"):
        check_replaceable(scene)


def test_screens_are_monitors_or_windows():
    assert [screen.monitor for screen in screens_named([], MONITORS)] == ["c", "a", "b"]
    second, window = screens_named(["beam #2", "960X540-10+20"], MONITORS)
    assert (second.monitor, window) == ("b", Screen("960x540-10+20", (960, 540), (-10, 20)))


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["HDMI-2"], r"no monitor is called 'HDMI-2'.*\n.* eDP-1 \(1280x800\+0\+0\), Beam"),
        (["960x540"], "a window is given as in"),
        (["960x540+6000+0"], "is on no monitor"),
        (["Beam", "beam"], "the same part of the desktop"),
        (["960x540+0+0", "960x540+900+0"], "the same part of the desktop"),
    ],
)
def test_a_screen_that_cannot_be_had_is_refused(names, message):
    with pytest.raises(PlumbagoError, match=message):
        screens_named(names, MONITORS)


def test_projectors_of_any_density_and_power_add_up_to_even_light_without_wasting_any():
    inset = replace(
        BEAMERS[0], pixels=(300, 200), left=1300, corners_mm=[(400, 300), (800, 290), (810, 560), (390, 570)]
    )
    beamers = [BEAMERS[0], replace(BEAMERS[1], lumens=1.5), inset]
    table, screen = true_table(beamers), np.zeros((800, 1600))
    for projector, beamer in zip(table.projectors, beamers, strict=True):
        beamer.picture_in(screen)[:] = 255 * dimming(projector, table, beamer.pixels) ** (1 / beamer.gamma)
    light = light_on(screen, patch(0, 0, *SIZE_MM, 3), beamers)
    assert np.ptp(light) / light.mean() < 0.005
    assert screen.max() > 254
