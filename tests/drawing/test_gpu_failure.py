"""A GPU that fails in mid-drawing, on the stand-in for CuPy."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.workspace import Workspace
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.storage.journal import Journal
from plumbago.scene.opening import Choices
from support import fake_cupy
from support.marks import drawn, line
from support.pens import Desk, window_on

FIRST, SECOND, THIRD = line(1, 2, 9, 3), line(2, 1, 3, 4.5), line(8, 1, 6, 4)
SIZE = (10, 5)


@pytest.fixture(scope="module")
def cuda():
    with fake_cupy.installed() as module:
        yield module


@pytest.fixture
def lose_gpu(cuda, monkeypatch):
    """After it is called, nothing on the device can be run or read."""

    def fail(*_):
        raise RuntimeError("cudaErrorLaunchFailure: unspecified launch failure")

    def lose():
        kernels = (
            "deposit",
            "soak",
            "smear",
            "read_marks",
            "read_colours",
            "match_blocks",
            "read_tiles",
            "write_tiles",
        )
        for name in (*kernels, "to_host", "to_device", "zeros", "wait"):
            monkeypatch.setattr(cuda.CudaBackend, name, fail)

    return lose


def looks_like(drawing, strokes):
    return np.abs(drawing.image().astype(int) - drawn(strokes, size=SIZE).image()).max() <= 1


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (lambda drawing: drawing.draw(THIRD), [FIRST, SECOND, THIRD]),
        (lambda drawing: drawing.undo(), [FIRST]),
        (lambda drawing: drawing.image(), [FIRST, SECOND]),
        (lambda drawing: drawing.export("a.png"), [FIRST, SECOND]),
        (lambda drawing: drawing.save("a.plumbago"), [FIRST, SECOND]),
    ],
)
def test_the_work_goes_on_with_the_cpu(here, lose_gpu, action, expected):
    drawn(FIRST, size=SIZE).save("a.plumbago")
    drawing = pb.Drawing.open("a.plumbago", "cuda")
    drawing.draw(SECOND)
    lose_gpu()
    with pytest.warns(pb.PlumbagoWarning, match=r"GPU failed \(cudaErrorLaunchFailure.*cpu backend"):
        action(drawing)
    assert (drawing.backend, len(drawing._easel.history)) == ("cpu", len(expected))
    assert looks_like(drawing, expected)


@pytest.mark.parametrize("samples_before", [1, 2])
def test_a_stroke_in_hand_is_finished_and_kept(lose_gpu, samples_before):
    drawing = drawn(FIRST, size=SIZE, backend="cuda")
    journal, in_hand = Journal(drawing._easel, None), LiveStroke(drawing._easel, pb.tool())
    journal.flush()
    in_hand.extend(SECOND.samples[:samples_before])
    with pytest.warns(pb.PlumbagoWarning, match="GPU failed"):
        lose_gpu()
        in_hand.extend(SECOND.samples[samples_before:])
        in_hand.lift()
    journal.close(keep_spare=True)
    assert looks_like(pb.Drawing.open(journal.spare.path, "cpu"), [FIRST, SECOND])


@pytest.mark.parametrize("name", ["charcoal", "highlighter", "stump"])
def test_so_is_one_of_pigment_or_ink_and_a_blenders_load(lose_gpu, name):
    under = [line(1, 2, 9, 3, tool="coloured-pencil"), line(8, 1, 6, 4, tool="felt-pen"), SECOND]
    stroke = pb.Stroke([1, 4, 9], [2, 2.5, 3], 0.8, t_s=[5, 5.1, 5.2], tool=name)
    drawing = drawn(under, size=SIZE, backend="cuda")
    (in_hand := LiveStroke(drawing._easel, pb.tool(name))).extend(stroke.samples[:2])
    lose_gpu()
    with pytest.warns(pb.PlumbagoWarning, match="GPU failed"):
        in_hand.extend(stroke.samples[2:])
    in_hand.lift()
    assert looks_like(drawing, [*under, stroke]) and not looks_like(drawing, under)
    assert drawing.undo() and looks_like(drawing, under)


def test_the_window_goes_on_where_it_was(display, lose_gpu):
    with window_on(display) as window:
        from plumbago.app.studio import Studio

        studio = Studio(window, Workspace(None, Choices({"size": SIZE}, backend="cuda")))
        desk = Desk(window, studio)
        desk.canvas.zoom_by(0.8)
        desk.pens.slide((500, 330), (560, 340), steps=3)
        desk.settle()
        camera = desk.canvas.camera
        with pytest.warns(pb.PlumbagoWarning, match="GPU failed"):
            lose_gpu()
            desk.canvas.zoom_by(0.2)  # the view is the first to find out
            desk.settle()
            desk.canvas.camera = camera
            desk.pens.slide((570, 350), (620, 380), steps=3)
            desk.pens.lift()
            desk.settle()
        assert (studio.view.sheet.backend.name, desk.canvas.camera) == ("cpu", camera)
        assert [len(stroke) for stroke, _ in desk.marks] == [6]
        studio.workspace.close()
        studio.release()
