"""A call in a process of its own, which has its own peak of memory and may crash alone."""

import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from multiprocessing import get_context
from typing import Any, TypeVar, cast

from plumbago.errors import PlumbagoError

Result = TypeVar("Result")

GRACE_S = 2.0
"""How long a process that is told to stop may take to clear up."""


def _serve(call: bytes, pipe: Any) -> None:
    """The call is unpickled here, so that its slow imports come after the signals are seen to."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends this process
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # unwind, so that scratch files go
    os.dup2(2, 1)  # peers print, and standard output is for the results
    try:
        work, arguments = pickle.loads(call)
        outcome = work(*arguments)
    except (PlumbagoError, ChildProcessError) as error:
        outcome = error
    except Exception as error:
        traceback.print_exc()
        outcome = ChildProcessError(f"{type(error).__name__}: {error}")
    pipe.send(outcome)


def in_own_process(work: Callable[..., Result], *arguments: Any) -> Result:
    """A PlumbagoError comes back as it is. Any other fault, or a crash, is a ChildProcessError."""
    context = get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(pickle.dumps((work, arguments)), theirs))
    process.start()
    try:
        theirs.close()
        outcome = ours.recv()
    except EOFError:
        process.join()
        raise ChildProcessError(f"its process ended with status {process.exitcode}") from None
    except BaseException:
        process.terminate()
        raise
    finally:
        ours.close()
        process.join(GRACE_S)
        process.kill()
        process.join()
    if isinstance(outcome, Exception):
        raise outcome
    return cast(Result, outcome)
