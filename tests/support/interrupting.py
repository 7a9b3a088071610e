"""Run as a program: for each line of JSON, forks a command, wedges it at some moment, and signals until it has gone.

Forking spares each command its imports.
"""

import io
import json
import os
import pkgutil
import shlex
import sys
import tempfile
import threading
import time
from contextlib import suppress

from plumbago.__main__ import main

PATIENCE_S = 60


def wedge(function, text, pipe):
    """The first call whose arguments show the text never returns, and loses any exception, as native code would."""
    owner, _, name = function.rpartition(".")
    owner, once = pkgutil.resolve_name(owner), threading.Lock()
    real = getattr(owner, name)

    def wedged(*arguments, **options):
        is_to_memory = isinstance(options.get("file"), io.StringIO)  # as numba prints while it saves a kernel
        if is_to_memory or text not in repr(arguments) or not once.acquire(blocking=False):
            return real(*arguments, **options)
        os.write(pipe, b"!")
        while True:
            with suppress(BaseException):
                time.sleep(PATIENCE_S)

    setattr(owner, name, wedged)


def become(case, pipe):
    os.setsid()
    os.chdir(case["folder"])
    os.environ.update(case["environment"])
    tempfile.tempdir = None
    said = os.open(case["log"], os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(said, 1)
    os.dup2(said, 2)
    exec(case["first"])
    wedge(*case["moment"], pipe)
    sys.argv[1:] = shlex.split(case["command"])
    main()


def outcome(case):
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            become(case, writing)
        finally:
            sys.excepthook(*sys.exc_info())
            os._exit(99)
    os.close(writing)
    with os.fdopen(reading, "rb", 0) as pipe:
        is_wedged = bool(pipe.read(1))
    deadline = time.monotonic() + PATIENCE_S
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        number = case["signal"] if time.monotonic() < deadline else 9
        if is_wedged:
            (os.killpg if case["to_group"] else os.kill)(child, number)
        time.sleep(0.002)
    return {"session": child, "status": os.waitstatus_to_exitcode(ended[1])}


if __name__ == "__main__":
    import matplotlib.figure  # noqa: F401

    import plumbago as pb
    import plumbago.batch.jobs
    import plumbago.cli

    pb.Drawing(size=(10, 10), backend="cpu").draw(pb.Stroke(5, 5))
    for line in sys.stdin:
        print(json.dumps(outcome(json.loads(line))), flush=True)
