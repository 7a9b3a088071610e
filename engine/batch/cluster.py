"""Runs an order's bands on dask.distributed. Workers need Plumbago, but no share of the client's files."""

import itertools
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

from plumbago.batch.jobs import Keep, Runner
from plumbago.batch.orders import Band, Order, Renderer
from plumbago.errors import PlumbagoError
from plumbago.kernels import gpu_count
from plumbago.profiling import add_report, is_tracing, reported, span
from plumbago.stopping import child_process

CONNECT_S = 10
BANDS_PER_WORKER = 3
_QUIET = {"DASK_LOGGING__DISTRIBUTED": "error", "DASK_DISTRIBUTED__WORKER__MULTIPROCESSING_METHOD": "spawn"}

_renderers: dict[tuple[str, str], Renderer] = {}
_building = threading.Lock()


def _need_dask() -> None:
    if not find_spec("distributed"):
        raise PlumbagoError("a cluster needs dask.distributed; install the extra 'cluster'")


def _parcel(order: bytes) -> bytes:
    """A task rather than scattered data, so that the scheduler can send it again when a worker dies."""
    return order


def _band(order: bytes, digest: str, release: str, backend: str, index: int) -> Band:
    if release != version("plumbago"):
        raise PlumbagoError(f"a worker has Plumbago {version('plumbago')}, but this is {release}")
    with _building:
        if (digest, backend) not in _renderers:
            _renderers.clear()
            with span("prepare"):
                _renderers[digest, backend] = Renderer(pickle.loads(order), backend)
        renderer = _renderers[digest, backend]
    return renderer.band(index)


def _run(client: Any, backend: str, order: Order, indices: Sequence[int], keep: Keep) -> None:
    from distributed import wait

    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a large graph, which an example makes
        parcel = client.submit(_parcel, pickle.dumps(order), key=f"plumbago-order-{order.digest}")
    waiting, running = iter(indices), dict[Any, tuple[int, int]]()
    task = (reported, _band) if (traced := is_tracing()) else (_band,)
    while True:
        room = BANDS_PER_WORKER * max(sum(client.nthreads().values()), 1) - len(running)
        for index in itertools.islice(waiting, max(room, 0)):
            sent_ns = time.perf_counter_ns()
            future = client.submit(*task, parcel, order.digest, version("plumbago"), backend, index, pure=False)
            running[future] = index, sent_ns
        if not running:
            return
        for future in wait(list(running), return_when="FIRST_COMPLETED").done:
            (index, sent_ns), band = running.pop(future), future.result()
            if traced:
                band, report = band
                add_report(report, sent_ns)
            keep(index, band)
            future.release()


@contextmanager
def cluster_runner(address: str, backend: str, say: Callable[[str], None]) -> Iterator[Runner]:
    _need_dask()
    os.environ.update(_QUIET | os.environ)
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_S)
    except (OSError, ValueError, RuntimeError) as error:
        raise PlumbagoError(f"no scheduler answers at {address!r}: {error}") from None
    with client:
        if not client.nthreads():
            say(f"Waiting for workers; start them with: plumbago worker {address}")
        yield lambda order, _, indices, keep: _run(client, backend, order, indices, keep)


def worker_environments() -> list[dict[str, str]]:
    """One for each GPU, which is all that it sees; or a single one that uses every processor."""
    visible = [name.strip() for name in os.environ.get("CUDA_VISIBLE_DEVICES", "").split(",") if name.strip()]
    gpus = (visible or list(map(str, range(gpu_count()))))[: gpu_count()]
    threads = {"PLUMBAGO_THREADS": str(max((os.cpu_count() or 1) // len(gpus), 1))} if gpus else {}
    return [_QUIET | threads | os.environ | {"CUDA_VISIBLE_DEVICES": gpu} for gpu in gpus] or [_QUIET | os.environ]


def serve(address: str, say: Callable[[str], None]) -> int:
    """Run this machine's workers until they end, and return the worst exit status."""
    _need_dask()
    if not address.strip():
        raise PlumbagoError("the scheduler's address is empty")
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nworkers=1", "--nthreads=1"]
    command += ["--no-dashboard", "--memory-limit=0", f"--death-timeout={6 * CONNECT_S}"]
    with ExitStack() as stack:
        workers = [stack.enter_context(child_process(command, env=each)) for each in worker_environments()]
        say(f"{len(workers)} worker{'s' * (len(workers) > 1)} for {address}; Ctrl-C ends them")
        return max(abs(worker.wait()) for worker in workers)
