"""A call in a process of its own, which has its own peak of memory and may crash alone."""

import os
import pickle
import sys
import traceback
from collections.abc import Callable
from subprocess import PIPE
from typing import Any, TypeVar, cast

from plumbago.errors import PlumbagoError
from plumbago.stopping import child_process, stop_on_signals, wait_if_stopping

Result = TypeVar("Result")


def _serve() -> None:
    """The call is unpickled here, so that its slow imports come after the signals are seen to."""
    stop_on_signals()
    call, answers = sys.stdin.buffer.read(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # peers print, and standard output is for the results
    try:
        work, arguments = pickle.loads(call)
        outcome = work(*arguments)
    except (PlumbagoError, ChildProcessError) as error:
        outcome = error
    except Exception as error:
        wait_if_stopping()
        traceback.print_exc()
        outcome = ChildProcessError(f"{type(error).__name__}: {error}")
    wait_if_stopping()
    with answers:
        pickle.dump(outcome, answers)


def in_own_process(work: Callable[..., Result], *arguments: Any) -> Result:
    """A PlumbagoError comes back as it is. Any other fault, or a crash, is a ChildProcessError."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with child_process(command, environment, stdin=PIPE, stdout=PIPE) as child:
        answer, _ = child.communicate(pickle.dumps((work, arguments)))
    if not answer:
        raise ChildProcessError(f"its process ended with status {child.returncode}")
    outcome = pickle.loads(answer)
    if isinstance(outcome, Exception):
        raise outcome
    return cast(Result, outcome)
