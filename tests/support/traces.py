"""Reads a trace, and holds it to the Trace Event format on the way."""

import json
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

import pytest


def spans_in(path):
    """In order of starting, each with the names of its `process` and `thread`, and of the spans that it is `within`."""
    events = json.loads(Path(path).read_text(), parse_constant=pytest.fail)["traceEvents"]
    assert {event["ph"] for event in events} <= {"M", "X"}
    processes = {event["pid"]: event["args"]["name"] for event in events if event["name"] == "process_name"}
    threads = {
        (event["pid"], event["tid"]): event["args"]["name"] for event in events if event["name"] == "thread_name"
    }
    spans = [SimpleNamespace(**event) for event in events if event["ph"] == "X"]
    spans.sort(key=lambda each: (each.ts, -each.dur))
    stacks = defaultdict(list)
    for each in spans:
        assert each.ts >= 0 and each.dur >= 0
        each.process, each.thread, stack = processes[each.pid], threads[each.pid, each.tid], stacks[each.tid]
        start_ns, end_ns = round(each.ts * 1000), round((each.ts + each.dur) * 1000)
        while stack and stack[-1][1] <= start_ns:
            stack.pop()
        assert not stack or end_ns <= stack[-1][1], f"{each.name} outlasts {stack[-1][0]}"
        each.within = [name for name, _ in stack]
        stack.append((each.name, end_ns))
    return spans
