"""Run as a program: kills a process that is drawing, again and again, and checks the document each time."""

import os
import signal
import sys
import time
from pathlib import Path

import numpy as np

import plumbago as pb
from plumbago.drawing.storage import journal
from plumbago.drawing.storage.database import journal_of
from plumbago.drawing.storage.document import open_document
from support.marks import drawn, live, scribble, state

PAPER = np.random.default_rng(0).normal(size=(240, 480))


def summary(easel):
    strokes = hash(tuple(step.stroke.samples.sum() for step in easel.timeline.drawn()))
    return f"{easel.timeline.done}/{len(easel.timeline.steps)}/{strokes}"


def draw_until_killed(path, random, pipe):
    """Says each state before it can be on disk, and when it must be."""
    journal.GATHERING_S, journal.TILES_AT_ONCE = 0, 3
    drawing = pb.Drawing.__new__(pb.Drawing)
    easel = drawing._easel = open_document(path, "cpu", writable=True)
    keeper = journal.Journal(easel, path)
    while True:
        luck = random.random()
        with easel.lock:
            if luck < 0.4:
                drawing.undo()
            elif luck < 0.5:
                drawing.redo()
            elif luck < 0.52:
                easel.add_layer()
            else:
                live(drawing, *scribble(random))
            os.write(pipe, f"{summary(easel)}\n".encode())
        if random.random() < 0.3:
            keeper.write()
            os.write(pipe, f"{keeper.error or 'durable'}\n".encode())
        elif random.random() < 0.05:
            keeper.save_as(path.with_stem("other"))
            keeper.save_as(path)
        time.sleep(0.002)


def main(path, kills):
    random, mid_write, moved_on = np.random.default_rng(0), 0, 0
    drawing = drawn([], paper=PAPER)
    live(drawing, *scribble(random))
    drawing.save(path)
    drawing = pb.Drawing.open(path)
    drawing.undo()
    drawing = pb.Drawing.open(path)
    for kill in range(kills):
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                draw_until_killed(path, np.random.default_rng(kill), writing)
            finally:
                sys.excepthook(*sys.exc_info())
                os._exit(1)
        os.close(writing)
        with os.fdopen(reading) as said:
            lines = [summary(drawing._easel), said.readline().strip()]
            time.sleep(random.uniform(0, 0.06))
            os.kill(child, signal.SIGKILL)
            assert os.waitpid(child, 0)[1] == signal.SIGKILL
            lines += said.read().splitlines()
        assert all(line == "durable" or line[0].isdigit() for line in lines), lines
        mid_write += journal_of(path).exists() and any(journal_of(path).read_bytes()[:8])
        promised = max((place - 1 for place, line in enumerate(lines) if line == "durable"), default=0)

        drawing, expected = pb.Drawing.open(path), drawn([], paper=PAPER)
        assert summary(drawing._easel) in lines[promised:], f"kill {kill} lost a step"
        expected._easel.retrace(drawing._easel)
        assert state(drawing) == state(expected), f"kill {kill} left tiles that disagree with the strokes"
        moved_on += summary(drawing._easel) != lines[0]
    print(mid_write, moved_on)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
