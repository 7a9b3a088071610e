"""Scenes in the exploring window, and its tools, without a window."""

import threading
import tomllib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.pointer import Pointer
from plumbago.app.explore.toolbox import Tool
from plumbago.app.explore.worker import Worker
from plumbago.texture.base import MAIN
from plumbago.texture.methods import read_recipe
from plumbago.texture.window import Window
from plumbago.view.camera import Area
from support.commands import pixels, plumbago, refused
from support.display import PATIENCE_S, until
from support.marks import correlation
from support.textures import blobs, coded

pytestmark = pytest.mark.usefixtures("here")
CASCADE = '[texture]\nmethod = "cascade"\nsize = "200x200"\nscale_px = 8.0\n'
LOOP = [(120, 120), (280, 120), (280, 280), (120, 280)]


def settle(exploration):
    def is_settled():
        exploration.advance()
        return not (exploration.job or exploration.builder.worker.busy)

    until(is_settled, "the work", PATIENCE_S)


def opened(text, name="a.toml"):
    """The picture's corner is at 100, 100."""
    Path(name).write_text(f"version = 1\n{text}")
    exploration = Exploration(Path(name), "cpu")
    exploration.navigator.area = Area(0, 0, 400, 400)
    settle(exploration)
    return exploration


def saved(exploration, name="a.toml"):
    exploration.save(Path(name))
    settle(exploration)
    assert exploration.error == ""
    return tomllib.loads(Path(name).read_text())


def outline(pointer, tool, places=LOOP):
    pointer.take(tool)
    for place in [*places, places[0]]:
        pointer.press(place)
        pointer.release()
    settle(pointer._exploration)


def field(exploration, *window):
    settle(exploration)
    return exploration.builder.built.texture.window(Window(*window), [MAIN])[MAIN]


def test_saving_elsewhere_keeps_the_other_tables_and_finds_the_pictures():
    for name in ("in", "out"):
        Path(name).mkdir()
        Image.fromarray(coded(blobs(48), np.uint8)).save(f"in/{name}.png")
    rest = '[lamp]\nazimuth_deg = 10.0\n[output]\nmaps = ["normal"]\n[sweep]\nexample = ["in.png", "out.png"]\n'
    exploration = opened(f'[texture]\nmethod = "quilt"\nsize = "64x64"\n{rest}', "in/a.toml")
    assert not exploration.unsaved
    exploration.change(colours="moss")
    scene = saved(exploration, "out/b.toml")
    assert scene["texture"]["example"] == ["../in/in.png"]
    assert scene["sweep"] == {"example": ["../in/in.png", "../in/out.png"]}
    assert (scene["lamp"], scene["output"]) == ({"azimuth_deg": 10}, {"maps": ["normal", "albedo"], "colours": "moss"})


@pytest.mark.parametrize(
    ("values", "message", "rescued"),
    [
        ({"kind": "white"}, "its sweep does not suit these settings: texture: gain has no effect", {"kind": "white"}),
        ({"octaves": 0}, "Mend the settings first: octaves should be", {"octaves": 6}),
        ({"size": "32x32"}, "the window 0,0,40x40 reaches outside", {"size": [32, 32]}),
    ],
)
def test_a_scene_that_batch_would_refuse_is_not_saved(here, values, message, rescued):
    exploration = opened('[texture]\nmethod = "noise"\n[output]\nwindow = "0,0,40x40"\n[sweep]\ngain = [0.3, 0.4]')
    before = Path("a.toml").read_text()
    exploration.set_values(**values)
    settle(exploration)
    exploration.save(Path("a.toml"), then=lambda: pytest.fail("the window would have closed"))
    settle(exploration)
    assert message in exploration.error
    assert exploration.unsaved
    assert [path.read_text() for path in here.iterdir()] == [before]
    assert rescued.items() <= tomllib.loads(exploration.rescue().read_text())["texture"].items()


def test_a_bad_scene_is_refused_and_the_present_one_stays():
    Path("drawing.toml").write_text("version = 1")
    refused("explore drawing.toml", "drawing.toml: is a drawing, not a texture")
    refused("explore none.toml", "none.toml: cannot be read")
    exploration = opened('[texture]\nmethod = "quilt"\nexample = "gone.png"')
    assert "gone.png: cannot be read" in exploration.builder.problem
    exploration.open(Path("drawing.toml"))
    settle(exploration)
    assert "is a drawing" in exploration.error
    assert (exploration.name, exploration.state.method) == ("a", "quilt")


def test_an_export_is_what_batch_makes_and_opens_again_at_its_view():
    exploration = opened(CASCADE + 'levels = "view"')
    exploration.navigator.zoom_by(3e9, (123, 234))
    exploration.export(Path("b.png"))
    settle(exploration)
    saved(exploration)
    plumbago("batch a.toml -o .")
    assert np.array_equal(pixels("a.png"), pixels("b.png"))
    shown = exploration.builder.built.texture
    greys = shown.layers[MAIN].greys(field(exploration, 0, 0, 200, 200)).clip(0, 1)
    np.testing.assert_allclose(greys, pixels("b.png")[..., 0] / 65535, atol=1e-4)
    again = Exploration(Path("b.png"), "cpu")
    assert (again.path, again.navigator.views["cascade"]) == (None, exploration.navigator.view)


def test_an_export_of_several_maps_replaces_no_file_unasked(here):
    exploration = opened('[texture]\nmethod = "noise"\nsize = "8x8"\n[output]\nmaps = "texture,height"')
    Path("b_height.png").write_text("precious")
    exploration.export(Path("b.png"))
    settle(exploration)
    assert "b_height.png is there already" in exploration.error
    assert {path.name for path in here.iterdir()} == {"a.toml", "b_height.png"}


def test_a_cancelled_export_leaves_nothing(here, stripes):
    exploration = opened('[texture]\nmethod = "stripes"')
    stripes.GATE.clear()
    exploration.export(Path("b.png"))
    exploration.job.cancel()
    stripes.GATE.set()
    settle(exploration)
    assert [path.name for path in here.iterdir()] == ["a.toml"]


@pytest.mark.parametrize("is_closing", [False, True])
def test_nobody_waits_for_pixels_that_are_no_longer_wanted(stripes, is_closing):
    exploration = opened('[texture]\nmethod = "stripes"')
    exploration.set_values(width_px=3)
    toolbox = Pointer(exploration).toolbox
    toolbox.take(Tool.PIXELS)
    stripes.GATE.clear()
    for place in [*LOOP, LOOP[0]]:
        toolbox.click(place)
    job = exploration.job
    if is_closing:
        assert exploration.rescue().exists()
    else:
        job.cancel()
    exploration.advance()
    assert job.thread.is_alive()
    assert (exploration.job, toolbox.clipboard) == (None, None)


def test_selected_multipliers_outlast_their_scene_and_bring_their_zones():
    exploration = opened(CASCADE)
    pointer = Pointer(exploration)
    outline(pointer, Tool.ZONE, [(180, 180), (220, 180), (200, 220)])
    original = field(exploration, 60, 60, 80, 80)
    outline(pointer, Tool.MULTIPLIERS)
    Path("b.toml").write_text(f'version = 1\n{CASCADE}seed = 9\npattern = "square"')
    exploration.open(Path("b.toml"))
    assert not np.allclose(field(exploration, 90, 50, 80, 80), original, rtol=0.1)
    pointer.take(Tool.INSERT)
    pointer.toolbox.click((230, 190))
    np.testing.assert_allclose(field(exploration, 90, 50, 80, 80), original, rtol=1e-3)
    [nested] = saved(exploration, "b.toml")["texture"]["zones"][0]["zones"]
    assert " ".join(nested) == "law variance pattern density scale_px seed outline offset_px", "only what has an effect"


def test_a_job_finds_the_settings_that_an_undo_has_just_left(monkeypatch):
    exploration = opened(CASCADE)
    exploration.set_values(density=-1)
    exploration.undo()
    monkeypatch.setattr(exploration, "_request", lambda: pytest.fail("only the window's thread may build"))
    assert exploration.scene().texture.density == 1.25


def test_a_drag_is_one_step_to_undo_and_a_zone_cannot_be_collapsed():
    exploration = opened(CASCADE)
    pointer = Pointer(exploration)
    outline(pointer, Tool.ZONE, LOOP[:2])
    pointer.toolbox.finish()
    assert exploration.notice == "The outline must have 3 to 512 different points, not 2"
    pointer.cancel()
    outline(pointer, Tool.ZONE, LOOP[:3])
    drawn = exploration.state
    pointer.press(LOOP[2])
    for place in [(270, 250), (260, 200), (200, 120)]:
        pointer.move(place)
    pointer.release()
    pointer.press(LOOP[0], other=True)
    pointer.release()
    assert pointer.toolbox.picked.points.tolist() == [[20, 20], [180, 20], [160, 100]]
    exploration.undo()
    assert exploration.state == drawn
    pointer.press(tuple(pointer.toolbox.picked.border[len(pointer.toolbox.picked.border) // 6] + 100))
    pointer.move((200, 60))
    assert pointer.toolbox.picked.points.tolist() == [[20, 20], [100, -40], [180, 20], [180, 180]]


def test_a_patch_is_written_once_and_over_nothing_else(here):
    exploration = opened(CASCADE)
    pointer = Pointer(exploration)
    outline(pointer, Tool.PIXELS)
    pointer.take(Tool.INSERT)
    pointer.toolbox.finish()
    first = saved(exploration)["texture"]["patches"][0]["picture"]
    assert saved(exploration)["texture"]["patches"][0]["picture"] == first
    Path(first).write_text("precious")
    second = saved(exploration)["texture"]["patches"][0]["picture"]
    assert {path.name for path in here.iterdir()} == {"a.toml", first, second}
    assert Path(first).read_text() == "precious"
    assert np.array_equal(pixels(second), pointer.toolbox.clipboard.item.picture.pixels)


def test_outlines_work_at_a_deep_zoom_and_say_where_they_cannot():
    exploration = opened(CASCADE)
    pointer, navigator = Pointer(exploration), exploration.navigator
    navigator.zoom_by(2**36, (170, 190))

    def middle():
        saved(exploration)
        return read_recipe(Path("a.toml")).build("cpu").window(Window(60, 60, 80, 80), [MAIN])[MAIN]

    original = middle()
    outline(pointer, Tool.PIXELS)
    outline(pointer, Tool.ZONE)
    assert correlation(middle(), original) < 0.7
    pointer.take(Tool.INSERT)
    pointer.toolbox.finish()
    assert np.array_equal(middle(), original)
    navigator.zoom_by(2**12)
    outline(pointer, Tool.ZONE)
    assert exploration.notice == "An outline cannot be placed at so deep a zoom"


def test_the_wheel_holds_the_place_under_the_pointer_to_any_depth():
    navigator = opened(CASCADE).navigator
    for _ in range(100):
        place = navigator.camera.to_plane((31, 377))
        navigator.zoom_by(2**0.5, (31, 377))
        assert navigator.camera.to_px(*place) == pytest.approx((31, 377), abs=1.3)
    assert navigator.view.zoom == 2**48
    before = navigator.camera.box
    navigator.pan((10, 10), (11, 10))
    assert before[0] - navigator.camera.box[0] == Fraction(1, 2**48)
    for _ in range(140):
        navigator.zoom_by(2**-0.5)
    assert navigator.view.zoom == 2**-16


def test_newer_work_ends_older_work_at_its_next_piece():
    worker, started, gate, done = Worker("Counting"), threading.Event(), threading.Event(), []

    def count(name):
        for number in range(3):
            started.set()
            assert gate.wait(60)
            yield lambda number=number: done.append(f"{name}{number}")
        raise MemoryError

    worker.start(count("a"), done.append)
    assert started.wait(60)
    for name in "bc":
        worker.start(count(name), done.append)
    gate.set()
    until(lambda: not (worker.deliver() or worker.busy), "the worker")
    assert done == ["a0", "c0", "c1", "c2", "Counting: out of memory"]


def test_an_example_goes_along_from_method_to_method():
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (48, 48), np.uint8)).save("a.png")
    exploration = opened('[texture]\nmethod = "heeger-bergen"\nsize = "64x64"\nexample = "a.png"')
    for method in ("quilt", "de-bonet"):
        exploration.choose_method(method)
        settle(exploration)
        assert (exploration.builder.problem, exploration.builder.built.settings.method) == ("", method)
        assert not exploration.has_levels  # a pyramid's are not a cascade's black and white
