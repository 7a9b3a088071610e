"""Serial numba kernels, and the thread pool that runs them side by side.

numba's own threading layer differs by machine and can abort when two threads call it, so it is not used.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Any, TypeVar, cast

import numba

from plumbago.errors import PlumbagoError

Function = TypeVar("Function", bound=Callable[..., Any])

MAX_THREADS = 256
RUNS_PER_THREAD = 4


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. numba notices edits to the function's own file only."""
    return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A helper of compiled functions that LLVM must inline."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy")(function))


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


def in_parallel(kernel: Callable[..., object], count: int, *arguments: Any, grain: int = 1) -> None:
    """Call kernel(first, end, *arguments) over runs that cover range(count), with at least `grain` to a thread."""
    threads = min(thread_count(), count // grain)
    if threads <= 1:
        kernel(0, count, *arguments)
        return
    size = -(-count // (threads * RUNS_PER_THREAD))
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
