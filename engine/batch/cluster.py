"""Runs an order's bands on dask.distributed. Workers need Plumbago, but no share of the client's files."""

import itertools
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

from plumbago.batch.jobs import Keep, Runner
from plumbago.batch.orders import Band, Order, Renderer
from plumbago.errors import PlumbagoError
from plumbago.kernels import gpu_count
from plumbago.kernels.jit import thread_count
from plumbago.profiling import span
from plumbago.stopping import child_process
from plumbago.tracing import add_report, is_tracing, reported

CONNECT_S, LOOK_S = 10, 2.0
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


def _finished(futures: list[Any]) -> set[Any]:
    """None of them if it takes long, so that workers who have come or gone are noticed."""
    from distributed import wait

    try:
        return set(wait(futures, LOOK_S, "FIRST_COMPLETED").done)
    except TimeoutError:
        return set()


class Cluster:
    def __init__(self, client: Any, address: str, backend: str, say: Callable[[str], None]) -> None:
        self._client, self._address, self._backend, self._say = client, address, backend, say
        self._had_workers = True

    def _threads(self) -> int:
        """dask keeps a task for ever if there is no worker, and says nothing."""
        threads = int(sum(self._client.nthreads().values()))
        if self._had_workers and not threads:
            self._say(f"Waiting for workers; start them with: plumbago worker {self._address}")
        self._had_workers = bool(threads)
        return threads

    def _run(self, order: Order, indices: Sequence[int], keep: Keep, held: ExitStack) -> None:
        def submit(*call: object) -> Any:
            """Under a key of its own: dask would take an equal one for a task that it is still forgetting."""
            held.callback((future := self._client.submit(*call, pure=False)).release)
            return future

        with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a large graph, which an example makes
            parcel = submit(_parcel, pickle.dumps(order))
        waiting, running = iter(indices), dict[Any, tuple[int, int]]()
        task = (reported, _band) if (traced := is_tracing()) else (_band,)
        while True:
            room = BANDS_PER_WORKER * max(self._threads(), 1) - len(running)
            for index in itertools.islice(waiting, max(room, 0)):
                sent_ns = time.perf_counter_ns()
                running[submit(*task, parcel, order.digest, version("plumbago"), self._backend, index)] = index, sent_ns
            if not running:
                return
            for future in _finished(list(running)):
                (index, sent_ns), band = running.pop(future), future.result()
                if traced:
                    band, report = band
                    add_report(report, sent_ns)
                keep(index, band)
                future.release()

    def run(self, order: Order, _: Renderer, indices: Sequence[int], keep: Keep) -> None:
        """After a failure the other bands are withdrawn, or they would hold up the next scene."""
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        resume = "the same command resumes"
        try:
            with ExitStack() as held:
                self._run(order, indices, keep, held)
        except KilledWorker as error:
            count = error.allowed_failures + 1
            raise PlumbagoError(f"{count} workers died on one band, perhaps for want of memory; {resume}") from None
        except ImportError as error:
            raise PlumbagoError(f"every machine of a cluster needs the same Plumbago, but on one: {error}") from None
        except Exception as error:
            if isinstance(error, CancelledError | CommClosedError) or self._client.status != "running":
                raise PlumbagoError(f"the scheduler at {self._address} has gone or given up; {resume}") from None
            raise


@contextmanager
def cluster_runner(address: str, backend: str, say: Callable[[str], None]) -> Iterator[Runner]:
    _need_dask()
    os.environ.update(_QUIET | os.environ)
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_S)
    except ImportError as error:  # which is how a scheduler refuses a client's versions
        raise PlumbagoError(f"the scheduler at {address!r} cannot work with this machine: {error}") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise PlumbagoError(f"no scheduler answers at {address!r}: {error}") from None
    with client:
        yield Cluster(client, address, backend, say).run


def worker_environments() -> list[dict[str, str]]:
    """One for each GPU, which is all that it sees; or a single one that uses every processor."""
    visible = [name.strip() for name in os.environ.get("CUDA_VISIBLE_DEVICES", "").split(",") if name.strip()]
    gpus = (visible or list(map(str, range(gpu_count()))))[: gpu_count()]
    threads = {"PLUMBAGO_THREADS": str(max(thread_count() // len(gpus), 1))} if gpus else {}
    return [_QUIET | threads | os.environ | {"CUDA_VISIBLE_DEVICES": gpu} for gpu in gpus] or [_QUIET | os.environ]


def _host_toward(address: str) -> str:
    """This machine's address on the way to the scheduler."""
    from distributed.comm import get_address_host
    from distributed.utils import get_ip

    try:
        return str(get_ip(get_address_host(address)))
    except (OSError, ValueError) as error:
        raise PlumbagoError(f"{address!r} is no scheduler's address, such as tcp://HOST:8786: {error}") from None


def serve(address: str, say: Callable[[str], None]) -> int:
    """Run this machine's workers until they end, and return the worst exit status."""
    _need_dask()
    if not address.strip():
        raise PlumbagoError("the scheduler's address is empty")
    command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker", "--nworkers=1", "--nthreads=1"]
    # By default a worker takes tasks on every interface, and serves HTTP there even without a dashboard.
    command += [f"--host={_host_toward(address)}", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    command += ["--memory-limit=0", f"--death-timeout={6 * CONNECT_S}", "--", address]
    with ExitStack() as stack:
        workers = [stack.enter_context(child_process(command, env=each)) for each in worker_environments()]
        say(f"{len(workers)} worker{'s' * (len(workers) > 1)} for {address}; Ctrl-C ends them")
        return max(abs(worker.wait()) for worker in workers)
