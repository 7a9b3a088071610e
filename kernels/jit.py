"""Serial numba kernels, and the thread pool that runs them side by side.

numba's own threading layer differs by machine and can abort when two threads call it, so it is not used.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from plumbago.errors import PlumbagoError
from plumbago.kernels.keeping import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])

MAX_THREADS = 256
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER = _COMMON | {"no_cpython_wrapper": True, "_nrt": False}


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk."""
    keep_compiled(kernel := numba.njit(nogil=True, **_COMMON)(function))
    return cast(Function, kernel)


def helper(function: Function) -> Function:
    """For compiled callers only. It may not allocate, so it counts no references and is quick to run and compile."""
    return cast(Function, numba.njit(**_HELPER)(function))


def inlined(function: Function) -> Function:
    """A helper that LLVM must inline."""
    return cast(Function, numba.njit(forceinline=True, **_HELPER)(function))


def outlined(function: Function) -> Function:
    """A large helper, of which one copy serves all callers. Any other is inlined if its first caller is."""
    return cast(Function, numba.njit(forceinline=False, **_HELPER)(function))


def before_first_compilation(notify: Callable[[], None]) -> None:
    """Call `notify` if a kernel is not found on disk, once."""
    pending = [notify]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            """Nothing to say."""

    event.register("numba:compile", Listener())


def thread_count() -> int:
    """PLUMBAGO_THREADS, or else the processors that this process may use."""
    text = os.environ.get("PLUMBAGO_THREADS", "").strip()
    if not text:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(usable or 1, MAX_THREADS)
    if not text.isdecimal() or not 1 <= int(text) <= MAX_THREADS:
        raise PlumbagoError(f"PLUMBAGO_THREADS must be a whole number from 1 to {MAX_THREADS}, not {text!r}")
    return int(text)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MAX_THREADS, thread_name_prefix="plumbago")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits the pool but not its threads


def in_parallel(kernel: Callable[..., object], count: int, *arguments: Any, grain: int = 1, runs: int = 8) -> None:
    """Call kernel(first, end, *arguments) over runs that cover range(count).

    A thread is used for every `grain` items, up to the limit; more `runs` to a thread even out uneven work.
    """
    threads = min(thread_count(), count // grain)
    if threads <= 1:
        kernel(0, count, *arguments)
        return
    size = -(-count // (threads * runs))
    firsts = list(range(0, count, size))

    def work() -> None:
        while True:
            try:
                first = firsts.pop()
            except IndexError:
                return
            kernel(first, min(first + size, count), *arguments)

    helpers = [_pool().submit(work) for _ in range(threads - 1)]
    try:
        work()
    finally:
        firsts.clear()
        wait(helpers)  # even after Ctrl-C: they write to memory that the caller owns
    for helper in helpers:
        helper.result()
