"""Four pens that draw at once in the real window, in real time, through TUIO on loopback."""

import socket
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

from plumbago.app.scripted import SIZE, Scripted, scripted_studio
from plumbago.bench.work import HAND_MM_PER_S, PEN_HZ, milliseconds
from plumbago.devices.feel import Feel
from plumbago.devices.sources import PenOptions

PENS, ROUNDS, STROKES_EACH, SAMPLES_EACH, OLD_UNDOS = 4, 2, 24, 120, 20
GAP_SAMPLES, STYLUS, UNDO_PAUSE_S = 20, 11, 0.3
LINGERING_S = 2.0
"""How long after the last packet a stroke may take to arrive before its samples count as dropped."""


@dataclass
class Figures:
    sent: int = 0
    kept: int = 0
    opening_ms: list[float] = field(default_factory=list)
    frames_ms: list[float] = field(default_factory=list)
    durable_ms: list[float] = field(default_factory=list)
    undo_ms: list[float] = field(default_factory=list)
    old_undo_ms: list[float] = field(default_factory=list)
    hurried_undo_ms: list[float] = field(default_factory=list)


def _packets(scripted: Scripted) -> list[bytes]:
    """Each pen hatches a quarter of the sheet, and they lift at different moments."""
    camera, size_mm = scripted.studio.canvas.camera, scripted.studio.workspace.easel.sheet.size_mm
    period, packets = SAMPLES_EACH + GAP_SAMPLES, []
    for tick in range((STROKES_EACH + 1) * period):
        bundle, alive = OscBundleBuilder(IMMEDIATELY), []
        bundle.add_content(build_msg("/tuio2/frm", [tick + 1, 0, 0, "bench"]))
        for pen in range(PENS):
            stroke, sample = divmod(tick - pen * period // PENS, period)
            if 0 <= stroke < STROKES_EACH and sample < SAMPLES_EACH:
                along_mm = sample * HAND_MM_PER_S / PEN_HZ
                corner_mm = np.multiply(size_mm, (0.15 + 0.5 * (pen % 2), 0.15 + 0.5 * (pen // 2)))
                x, y = (
                    camera.to_px(corner_mm + np.array([along_mm, 12 * stroke + 4 * np.sin(along_mm / 10)])) / SIZE
                ).tolist()
                alive.append(session := stroke * PENS + pen + 1)
                bundle.add_content(build_msg("/tuio2/ptr", [session, pen << 16 | STYLUS, 0, x, y, 0.0, 0.0, 0.0, 0.6]))
        bundle.add_content(build_msg("/tuio2/alv", alive))
        packets.append(bundle.build().dgram)
    return packets


def _send(packets: list[bytes], port: int) -> None:
    started_s = time.perf_counter()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for tick, packet in enumerate(packets):
            time.sleep(max(started_s + tick / PEN_HZ - time.perf_counter(), 0))
            sender.sendto(packet, ("127.0.0.1", port))


def _draw(scripted: Scripted, port: int, figures: Figures) -> None:
    easel, packets = scripted.studio.workspace.easel, _packets(scripted)
    first, lifted_s = easel.timeline.done, list[float]()
    written = 0
    sender = threading.Thread(target=_send, args=(packets, port), daemon=True)
    deadline_s = time.perf_counter() + len(packets) / PEN_HZ + LINGERING_S
    sender.start()
    while written < PENS * STROKES_EACH and (started_s := time.perf_counter()) < deadline_s:
        frame_ms = milliseconds(scripted.frame)
        if len(easel.in_hand) >= PENS - 1:
            figures.frames_ms.append(frame_ms)
        lifted_s += [started_s] * (easel.timeline.done - first - len(lifted_s))
        on_disk = len(easel.shelf.store.steps) - first if easel.shelf.store else 0
        figures.durable_ms += [(time.perf_counter() - then_s) * 1000 for then_s in lifted_s[written:on_disk]]
        written = min(max(on_disk, written), len(lifted_s))
        time.sleep(max(started_s + 1 / 60 - time.perf_counter(), 0))  # as a display's refresh would
    sender.join()
    figures.sent += PENS * STROKES_EACH * SAMPLES_EACH
    figures.kept += sum(len(step.stroke) for step in easel.timeline.drawn(range(first, easel.timeline.done)))


def _undo(scripted: Scripted) -> None:
    scripted.studio.workspace.undo()
    scripted.frame()


def _round(path: Path, size: tuple[float, float], backend: str, figures: Figures) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with ExitStack() as stack:
        started_s = time.perf_counter()
        scripted = stack.enter_context(scripted_studio(size, backend, path, PenOptions(tuio_port=port)))
        figures.opening_ms.append((time.perf_counter() - started_s) * 1000)
        scripted.studio.pens.feel = Feel()
        scripted.settle()
        easel = scripted.studio.workspace.easel
        old = easel.timeline.done
        _draw(scripted, port, figures)
        figures.undo_ms += [milliseconds(partial(_undo, scripted)) for _ in range(easel.timeline.done - old)]
        for times_ms, pause_s in ((figures.hurried_undo_ms, 0), (figures.old_undo_ms, UNDO_PAUSE_S)):
            for _ in range(min(easel.timeline.done, OLD_UNDOS)):
                time.sleep(pause_s)
                times_ms.append(milliseconds(partial(_undo, scripted)))


def crowd_on(path: Path, size_mm: tuple[float, float], backend: str) -> tuple[Figures, Figures]:
    """On an empty sheet and on a document, which is changed; in turns, so that a busy spell falls on both alike."""
    found = Figures(), Figures()
    for turn in range(ROUNDS):
        for document, figures in zip((path.with_stem(f"empty-{turn}"), path), found, strict=True):
            _round(document, size_mm, backend, figures)
    return found
