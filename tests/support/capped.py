"""Calls under a cap on memory and processor time, so that a test of a limit needs no clock and cannot run away."""

import faulthandler
import os
import pickle
import signal
import sys
import traceback
import warnings
from pathlib import Path

import pytest

import plumbago as pb


def _cap(memory_mib, cpu_s, wait_s):
    import resource

    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    for kind, most in [(resource.RLIMIT_AS, in_use + memory_mib * 2**20), (resource.RLIMIT_CPU, cpu_s)]:
        hard = resource.getrlimit(kind)[1]
        resource.setrlimit(kind, (most if hard == resource.RLIM_INFINITY else min(most, hard), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.environ["PLUMBAGO_THREADS"] = "1"  # each thread reserves addresses
    faulthandler.register(signal.SIGXCPU, sys.__stderr__, chain=True)  # to show where the time went
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(wait_s)


def _outcome(function, arguments, options):
    try:
        return pickle.dumps((function(*arguments, **options), None))
    except pb.PlumbagoError as error:
        return pickle.dumps((None, pb.PlumbagoError(str(error))))
    except BaseException:
        return pickle.dumps((None, AssertionError(traceback.format_exc())))


def capped(function, *arguments, memory_mib=512, cpu_s=10, wait_s=300, **options):
    """What the call returns, or the PlumbagoError that it raises; any other end is an AssertionError.

    It runs in a fork, which may take `memory_mib` more addresses than this process has. Imports and compilation count,
    so do the like on a small input first. `wait_s` only ends a call that is blocked.
    """
    if sys.platform != "linux":
        pytest.skip("caps on memory need Linux")
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of forking beside idle threads
        child = os.fork()
    if not child:
        try:
            _cap(memory_mib, cpu_s, wait_s)
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(_outcome(function, arguments, options))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        said = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    causes = {-signal.SIGXCPU: f"took more than {cpu_s} s of processor time", -signal.SIGALRM: "was blocked"}
    assert said and not status, f"the call {causes.get(status, f'died with status {status}')}"
    result, error = pickle.loads(said)
    if error:
        raise error
    return result


def refused_cheaply(message, function, *arguments, **options):
    """As `capped`, for a call that must raise a PlumbagoError that matches `message`."""
    with pytest.raises(pb.PlumbagoError, match=message):
        capped(function, *arguments, **options)
