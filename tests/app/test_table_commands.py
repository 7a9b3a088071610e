"""'calibrate' and 'draw --table' as processes: real windows for two skewed projectors, and a pen over TUIO."""

import itertools
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import numpy as np
import pytest

from plumbago.devices.table.survey import LANDMARKS
from plumbago.devices.table.table import read_table, text_of, write_table
from support import needs, tuio, xorg
from support.commands import refused
from support.display import WindowProcess, environment, on_display, until
from support.rig import BEAMERS, SIZE_MM, mark_near, pen_at, true_table, unevenness

BESIDE_THE_CASE_MM = (330, 3, 1186, 838)
"""The overlap runs from 470 to 720 mm across."""


def dot_at(centre_mm):
    return [centre_mm + 0.5 * np.array([np.cos(turn), np.sin(turn)]) for turn in np.linspace(0, 4 * np.pi, 13)]


class Hand:
    def __init__(self, window, port):
        self.window, self._port, self._frames = window, port, itertools.count(1)
        self._socket = socket.socket(type=socket.SOCK_DGRAM)

    def stroke(self, *points_mm):
        session = next(self._frames)
        for places in [*({session: pen_at(point_mm)} for point_mm in points_mm), {}]:
            self._socket.sendto(tuio.pointers(next(self._frames), places, press=0.9), ("127.0.0.1", self._port))

    def answer(self, *points_mm):
        """Returns the next title."""
        before = self.window.title
        self.stroke(*points_mm)
        return until(lambda: (title := self.window.title) != before and title, f"what follows {before}")

    def amber_mm(self):
        """Where on the table the target, or the first button, is seen."""
        screen = self.window.screen()
        amberness = np.maximum(screen[..., 1] - screen[..., 2] - 25, 0)
        beamer = max(BEAMERS, key=lambda beamer: beamer.picture_in(amberness).sum())
        weights = beamer.picture_in(amberness)
        rows, columns = np.nonzero(weights)
        return beamer.to_table(np.average([columns + 0.5, rows + 0.5], axis=1, weights=weights[rows, columns]))


@pytest.fixture
def start(display, tmp_path):
    @contextmanager
    def start(*arguments):
        window = WindowProcess(display, tmp_path, *arguments, "--tuio", port := tuio.free_port())
        hand = Hand(window, port)
        try:
            window.wait_until_open()
            yield hand
        finally:
            hand._socket.close()
            window.process.kill()
            window.process.wait()

    return start


def calibrate(hand, folder):
    window, shake = hand.window, np.random.default_rng(0)
    for landmark in LANDMARKS:
        hand.answer(np.multiply(landmark, SIZE_MM) + shake.normal(0, 0.05, 2))
    assert hand.answer(hand.amber_mm() + np.array([30, 0])) == "640x800+0+0: touch 2 of 12 - Plumbago"
    assert hand.answer((600, 400), (400, 400)) == "640x800+0+0: touch 1 of 12 - Plumbago"  # a swipe takes it back
    first = hand.amber_mm()
    hand.stroke((400, 400), (600, 400))
    until(lambda: np.linalg.norm(hand.amber_mm() - first) > 50, "the target to be skipped")
    titles = [hand.answer(hand.amber_mm() + shake.normal(0, 0.05, 2)) for _ in range(24)]
    assert titles[-1] == "Measured - Plumbago"

    save, proof = hand.amber_mm(), window.grey()
    folder.rename(unplugged := folder.with_name("unplugged"))
    hand.stroke(save)
    until(lambda: np.abs(window.grey() - proof).max() > 50, "the failure to be shown")
    unplugged.rename(folder)
    hand.stroke(hand.amber_mm())
    assert window.process.wait(30) == 0


def test_after_calibrating_the_mark_is_under_the_pen_and_the_overlap_is_even(start, tmp_path, capfd):
    (folder := tmp_path / "stick").mkdir()
    write_table(true_table([replace(beamer, lumens=3000.0) for beamer in BEAMERS[::-1]]), folder / "t.toml")
    with start("calibrate", "-o", "stick/t.toml", *(f"--projector={beamer.screen}" for beamer in BEAMERS)) as hand:
        calibrate(hand, folder)
    said = capfd.readouterr().err
    assert "Pen: residual 0.0" in said
    assert "t.toml: cannot be written" in said
    for projector, beamer in zip(read_table(folder / "t.toml").projectors, BEAMERS, strict=True):
        np.testing.assert_allclose(projector.corners_mm, beamer.corners_mm, atol=0.5)
        assert (projector.brightness, projector.residual_mm > 0) == (3000, True)

    with start("draw", "--table", "stick/t.toml", "--dpi", 100, "--tool", "8B", "--width", 3) as hand:
        window, dots_mm = hand.window, np.array([*itertools.product((330, 520, 600, 680, 1175), (12, 420, 829))], float)
        blank = window.grey()
        for dot_mm in dots_mm:
            hand.stroke(*dot_at(dot_mm))
        until(lambda: np.abs(window.grey() - blank).max() > 30, "a mark")
        until(lambda: window.is_idle_for(1), "the table to fall idle")
        marked = window.grey()
        window.keys("ctrl+q")
        assert window.title == "Untitled* - Unsaved drawing"
    misses_mm = [np.linalg.norm(mark_near(blank, marked, dot_mm) - dot_mm) for dot_mm in dots_mm]
    uneven = unevenness(blank, BESIDE_THE_CASE_MM)
    print(f"The worst mark is {max(misses_mm):.2f} mm from the pen, and the light varies by {uneven:.1%}")
    assert max(misses_mm) < 0.5
    assert uneven < 0.02


def test_with_its_defaults_it_fills_the_monitor_and_escape_leaves_the_old_file(start, tmp_path):
    (tmp_path / "table.toml").write_text("corners_mm = 'precious'")
    with start("calibrate") as hand:
        assert hand.window.title == "Pen: touch 1 of 8 - Plumbago"
        assert hand.window.grey().min() > 0
        hand.window.keys("Escape")
        assert hand.window.process.wait(30) == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["corners_mm = 'precious'"]


def test_a_desktops_stylus_draws_on_two_full_screen_monitors_and_one_may_be_unplugged(tmp_path, capfd):
    needs.programs("openbox", "xrandr")
    beamers = [replace(beamer, pixels=(800, 900), left=800 * place) for place, beamer in enumerate(BEAMERS)]
    text = text_of(true_table(beamers)).replace("800x900+0+0", "DUMMY0").replace("800x900+800+0", "DUMMY1")
    (tmp_path / "t.toml").write_text(text)
    with xorg.xorg_rig() as rig, ExitStack() as stack:

        def xrandr(words):
            subprocess.run(["xrandr", *words.split()], env=environment(rig.display), check=True)

        xrandr("--newmode half 50 800 808 816 824 900 901 902 903")
        xrandr("--addmode DUMMY0 half --addmode DUMMY1 half")
        xrandr("--output DUMMY0 --mode half " + (plug := "--output DUMMY1 --mode half --pos 800x0"))
        xrandr("--query")  # which makes the server notice the second
        manager = subprocess.Popen(["openbox"], env=environment(rig.display) | {"XDG_CACHE_HOME": str(tmp_path)})
        stack.callback(stack.enter_context(manager).kill)
        window = WindowProcess(rig.display, tmp_path, "draw", "--table=t.toml", "--dpi=50", "--tool=8B", "--width=3")
        stack.callback(stack.enter_context(window.process).kill)
        window.wait_until_open()
        blank = window.grey()
        assert unevenness(blank, BESIDE_THE_CASE_MM, beamers) < 0.02

        xrandr("--fb 1600x900 --output DUMMY1 --off")
        until(lambda: "DUMMY1 has gone" in capfd.readouterr().err, "the loss to be told")
        xrandr(plug)
        until(lambda: np.abs(window.grey() - blank)[:, 400:].max() <= 1, "the picture to return")
        rig.stylus.stroke([np.multiply(pen_at(point), xorg.SIZE) for point in dot_at((900, 300))], [0.9] * 13)
        until(lambda: np.abs(window.grey() - blank)[:, 400:].max() > 30 and window.is_idle_for(0.3), "the mark")
        assert np.linalg.norm(mark_near(blank, window.grey(), (900, 300), beamers) - (900, 300)) < 0.5


def test_a_missing_projector_is_named_and_no_drawing_is_begun(display, here):
    (here / "t.toml").write_text(text_of(true_table()).replace(BEAMERS[1].screen, "HDMI-9"))
    with on_display(display):
        refused("draw new.plumbago --table t.toml --dpi 50", "no monitor is called 'HDMI-9'")
    assert [path.name for path in here.iterdir()] == ["t.toml"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("calibrate --size 50x40mm", "a table's side in mm must be a number from 100"),
        ("calibrate --gamma 22", "gamma must be a number from 1 to 3"),
        ("calibrate -o nowhere/t.toml", "there is no folder nowhere"),
        ("calibrate --tuio-host 127.0.0.1", "needs a port too"),
        ("draw --evdev auto --evdev pen", "cannot be given with other devices"),
        ("draw --table absent.toml", "absent.toml: cannot be read"),
    ],
)
def test_mistakes_are_refused_before_a_window_opens(here, command, message):
    refused(command, message)
