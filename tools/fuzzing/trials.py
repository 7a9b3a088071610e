"""The search in one target, under caps on time and memory."""

import gc
import importlib.util
import os
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path
from random import Random
from types import FunctionType
from typing import NamedTuple

from fuzzing.mutation import MAX_BYTES, mutated
from fuzzing.targets import TARGETS
from plumbago.errors import PlumbagoError, PlumbagoWarning


class Plan(NamedTuple):
    seconds: float
    runs: int
    seed: int
    input_seconds: float
    memory_mib: int
    plain: bool
    folder: Path


class TooSlow(BaseException):
    """Not an Exception, which a reader might catch."""


def keep_finding(path: Path, data: bytes, report: str) -> None:
    """Of inputs that fail in one way, the shortest."""
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)
        path.with_name(f"{path.name}.report").write_text(report, "utf-8", "backslashreplace")


def _interrupt(*_: object) -> None:
    raise TooSlow("it took more than the time for one input")


def _cap(kind: int, amount: int) -> None:
    hard = resource.getrlimit(kind)[1]
    resource.setrlimit(kind, (amount if hard == resource.RLIM_INFINITY else min(amount, hard), hard))


class _Trials:
    def __init__(self, name: str, plan: Plan, path: Path, found: Path) -> None:
        self._name, self._plan, self._path, self._found = name, plan, path, found
        self.outcomes: Counter[str] = Counter()
        self.files_run: set[str] = set()
        self.readable: set[int] = set()  # hashes

    def warm_up(self, seed: bytes) -> None:
        """Imports and compiles, with no cap. A seed that cannot be read ends the search."""
        self._path.write_bytes(seed)
        sys.settrace(lambda frame, *_: self.files_run.add(frame.f_code.co_filename))
        TARGETS[self._name].read(self._path)
        sys.settrace(None)

    def run(self, data: bytes) -> None:
        if self.outcomes.total() >= self._plan.runs or time.process_time() > self._end_s:
            print(f"{self._name}: {', '.join(f'{count} {how}' for how, count in self.outcomes.items())}", flush=True)
            os._exit(0)  # libFuzzer has no other way out
        self._path.write_bytes(data)
        _cap(resource.RLIMIT_CPU, int(time.process_time() + 3 * self._plan.input_seconds) + 2)  # C ignores the timer
        try:
            try:
                signal.setitimer(signal.ITIMER_PROF, self._plan.input_seconds)
                TARGETS[self._name].read(self._path)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
            self.outcomes["read"] += 1
            self.readable.add(hash(data))
        except PlumbagoError:
            self.outcomes["refused"] += 1
        except (Exception, TooSlow) as error:
            self.outcomes["failed"] += 1
            frames = traceback.extract_tb(error.__traceback__)
            last = [frames[-1], *(frame for frame in frames if Path(frame.filename).is_relative_to(_package()))][-1]
            kind = f"{self._name}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            keep_finding(self._found / f"{kind}{self._path.suffix}", data, traceback.format_exc())

    def start(self) -> None:
        self._end_s = time.process_time() + self._plan.seconds
        signal.signal(signal.SIGPROF, _interrupt)
        _cap(resource.RLIMIT_CORE, 0)
        if sys.platform == "linux":
            held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            _cap(resource.RLIMIT_AS, held + self._plan.memory_mib * 2**20)


def _package() -> Path:
    return Path(str(sys.modules["plumbago"].__file__)).parent


def _instrument(files: set[str]) -> None:
    """Ours, but for those that numba compiles."""
    import atheris

    ours = {file for file in files if Path(file).is_relative_to(_package()) and Path(file).is_file()}
    plain = {file for file in ours if not any(word in Path(file).read_bytes() for word in (b"numba", b"kernels.jit"))}
    for each in gc.get_objects():
        if type(each) is FunctionType and each.__code__.co_filename in plain:
            atheris.instrument_func(each)


def search(name: str, plan: Plan, path: Path, found: Path) -> None:
    """Each input is written to `path`, and stays there if it kills the process. Never returns."""
    for kind in ("RECOVERY", "PENS", "PAPERS", "TOOLS"):
        os.environ[f"PLUMBAGO_{kind}"] = str(path.with_name(kind))
    warnings.simplefilter("ignore", PlumbagoWarning)
    warnings.simplefilter("error", RuntimeWarning)
    target, trials, random = TARGETS[name], _Trials(name, plan, path, found), Random(plan.seed)
    seeds = [seed.read_bytes() if isinstance(seed, Path) else seed for seed in target.seeds]
    seeds_bytes = [seed.encode() if isinstance(seed, str) else seed for seed in seeds]
    words = target.words.encode().split()
    for seed in seeds_bytes:
        trials.warm_up(seed)
    if plan.plain or not importlib.util.find_spec("atheris"):
        trials.start()
        while True:
            trials.run(mutated(random.choice(seeds_bytes), seeds_bytes, words, random))

    import atheris

    def mutator(data: bytes, most: int, seed: int) -> bytes:
        if hash(data) not in trials.readable and seed % 5:  # or nearly all would be refused at the door
            data = random.choice(seeds_bytes)
        return mutated(data, seeds_bytes, words, Random(seed))[:most] if seed % 8 else bytes(atheris.Mutate(data, most))

    (corpus := path.with_name("corpus")).mkdir()
    for number, seed in enumerate(seeds_bytes):
        (corpus / str(number)).write_bytes(seed)
    _instrument(trials.files_run)
    flags = [f"-seed={plan.seed + 1}", f"-max_len={MAX_BYTES}", "-verbosity=0", "-rss_limit_mb=0", "-timeout=9999"]
    flags += [f"-artifact_prefix={path.parent}/", "-report_slow_units=9999"]
    atheris.Setup(["fuzz", str(corpus), *flags], trials.run, custom_mutator=mutator)
    trials.start()
    atheris.Fuzz()
