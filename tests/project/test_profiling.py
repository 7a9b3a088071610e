"""Spans, the traces that hold them, and the totals of frames."""

import json
import os
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from plumbago import profiling
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.profiling import KERNEL, RecentFrames, Span, span
from plumbago.tracing import Report, add_report, reported, tracing
from support.traces import spans_in

PATH = Path("trace.json")
pytestmark = pytest.mark.usefixtures("here")


def ended(name, start_ms, end_ms, category="work"):
    return Span(name, category, int(start_ms * 10**6), int(end_ms * 10**6), 1, "thread", {})


def test_spans_nest_on_named_threads_and_keep_their_details():
    def elsewhere():
        with span("far", KERNEL):
            pass

    with tracing(PATH), span("outer", name='"é\udc80', tiles=np.int32(3), share=np.float32(0.5), odd=np.nan, at=PATH):
        for name in ("first", "second"):  # the system may give both the same number
            (thread := threading.Thread(target=elsewhere, name=name)).start()
            thread.join()
        with span("inner"):
            pass
    outer, first, second, inner = spans_in(PATH)
    assert outer.args == {"name": '"é\udc80', "tiles": 3, "share": 0.5, "odd": "nan", "at": "trace.json"}
    assert [(each.thread, each.cat, each.within) for each in (first, second, inner)] == [
        ("first", KERNEL, []),
        ("second", KERNEL, []),
        (threading.current_thread().name, "work", ["outer"]),
    ]
    assert outer.process.startswith("plumbago")


def test_nothing_is_measured_unless_somebody_listens(monkeypatch):
    with tracing(PATH):
        pass
    monkeypatch.setattr(profiling, "time", None)
    with tracing(None), span("unheard"):
        assert not profiling.is_listening()
    assert spans_in(PATH) == []


@pytest.mark.parametrize("stop", [PlumbagoError, KeyboardInterrupt, SystemExit])
def test_work_that_is_stopped_leaves_its_trace(here, stop):
    with pytest.raises(stop), tracing(PATH), span("doomed"):
        raise stop
    assert [each.name for each in spans_in(PATH)] == ["doomed"]
    assert [path.name for path in here.iterdir()] == [PATH.name]


def test_a_trace_that_cannot_be_written_does_not_hide_why_the_work_stopped():
    with pytest.warns(PlumbagoWarning, match="it is a folder"), pytest.raises(ZeroDivisionError), tracing(PATH):
        PATH.mkdir()
        raise ZeroDivisionError


def test_a_long_run_keeps_its_latest_spans_and_says_so(monkeypatch):
    monkeypatch.setattr("plumbago.tracing.MAX_SPANS", 5)
    with pytest.warns(PlumbagoWarning, match="only the last 5 spans"), tracing(PATH):
        for index in range(100):
            with span("frame", index=index):
                pass
    assert [each.args["index"] for each in spans_in(PATH)] == [95, 96, 97, 98, 99]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("no/a.json", "there is no folder"),
        (".", "it is a folder"),
        ("a\0", "cannot be written"),
        ("notes.json", "is not a profile"),
        ("folder/../out.png", "is also an input or output"),
    ],
)
def test_a_hopeless_path_is_refused_before_the_work(name, message):
    Path("notes.json").write_text("{}")
    Path("folder").mkdir()
    with pytest.raises(PlumbagoError, match=message), tracing(Path(name), [None, Path("out.png")]):
        pytest.fail("the work began")
    assert Path("notes.json").read_text() == "{}"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes here")
def test_only_a_regular_file_is_replaced():
    os.mkfifo(PATH)
    with pytest.raises(PlumbagoError, match="a pipe or a device"), tracing(PATH):
        pass


def test_an_earlier_trace_is_replaced_but_not_what_the_work_wrote_there():
    for name in ("old", "new"):
        with tracing(PATH), span(name):
            pass
    assert [each.name for each in spans_in(PATH)] == ["new"]
    with pytest.raises(PlumbagoError, match="is not a profile"), tracing(PATH):
        PATH.write_text(json.dumps("a drawing"))
    assert json.loads(PATH.read_text()) == "a drawing"


@pytest.mark.parametrize("wrong_s", [0, -3600, 3600])
def test_a_task_lies_between_sending_and_receiving_whatever_its_machine_thinks_the_time_is(wrong_s):
    with tracing(PATH), span("waiting"):
        sent_ns, ahead_ns = time.perf_counter_ns(), 10**15
        time.sleep(0.002)
        start_ns = time.perf_counter_ns() + ahead_ns
        epoch_ns = time.time_ns() - start_ns + wrong_s * 10**9
        band = Span("band", "work", start_ns, start_ns + 1000, 1, "task", {})
        stale = band._replace(name="of an earlier run", start_ns=start_ns - 10**12)
        time.sleep(0.002)
        add_report(Report("far:1", epoch_ns, band.start_ns, band.end_ns, [stale, band]), sent_ns)
    waiting, band = spans_in(PATH)
    assert (band.process, band.dur) == ("worker far:1", 1)
    assert waiting.ts <= band.ts <= waiting.ts + waiting.dur - band.dur


def test_tasks_that_run_together_report_each_span_once():
    def task(name, other=None):
        with span(name):
            return other and reported(task, other)[1]

    inner, outer = reported(task, "outer", "inner")
    assert [[each.name for each in report.spans] for report in (inner, outer)] == [["inner"], ["outer"]]
    assert not profiling.is_listening()


def test_a_frames_totals_count_each_moment_once_and_none_outside_it():
    frames = RecentFrames()
    kernels = [ended("deposit", *times, KERNEL) for times in [(0, 5), (8, 11), (13, 14), (12, 15), (14, 16)]]
    for each in [
        *kernels,
        ended("upload", 16, 18),
        ended("swap", 18, 20),
        ended("frame", 10, 20),
        ended("frame", 20, 21),
    ]:
        frames.hear(each)
    assert list(frames.totals) == [(10, 5, 2), (1, 0, 0)]


def test_only_recent_frames_are_kept_and_only_while_it_is_on():
    frames = RecentFrames()
    for on, count, kept in [
        (False, 3, 0),
        (True, 3, 3),
        (True, 500, 120),
        (False, 0, 120),
        (True, 1, 1),
        (False, 3, 1),
    ]:
        frames.switch(on)
        for _ in range(count):
            with span("frame"):
                pass
        assert (frames.is_on, len(frames.totals)) == (on, kept)
