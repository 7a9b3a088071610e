"""Keeps what is slow to make on disk, under a name that changes with the source that made it.

numba's own cache watches only a kernel's file, so an upgrade that changed a helper or a constant would go unnoticed.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from plumbago.stopping import uninterrupted

PACKAGE = Path(__file__).parents[1]
LONGEST_WAIT_S = 60.0
"""For another process that is compiling the same kernel; it may have been suspended."""
_IMPORT = re.compile(r"^from (plumbago[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _source(module: str) -> tuple[str, list[str]]:
    """Its text, and the names that it imports from the package. A name that is no module has neither."""
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        with suppress(OSError):
            found = _IMPORT.findall(text := path.read_text(encoding="utf-8"))
            inner = [
                f"{home}.{name}" for home, names in found if _is_package(home) for name in re.findall(r"\w+", names)
            ]
            return text, [at for at, _ in found] + inner
    return "", []


@cache
def _is_package(module: str) -> bool:
    return PACKAGE.joinpath(*module.split(".")[1:]).is_dir()


@cache
def source_digest(module: str) -> str:
    """Of a module of the package, and of all that it imports from the package at its top, however indirectly."""
    reached, pending = {module}, [module]
    while pending:
        new = set(_source(pending.pop())[1]) - reached
        reached |= new
        pending += new
    return hashlib.sha256("".join(_source(name)[0] for name in sorted(reached)).encode()).hexdigest()[:12]


def folder_for(function: Callable[..., Any]) -> Path | None:
    """Where numba would keep it: in NUMBA_CACHE_DIR, beside its source, or in the user's cache."""
    try:
        return Path(FunctionCache(function).cache_path)
    except RuntimeError:
        return None


class _Shelf(FunctionCache):  # type: ignore[misc]
    """A kernel's machine code. Damaged or unwritable files only cost the time to compile again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._stem = re.sub(r"-\d+\.", ".", self._impl.filename_base)  # without the line number
        self._edition = f"{self._stem}-{source_digest(function.__module__)}"
        self._cache_file = IndexDataCacheFile(self.cache_path, self._edition, self._impl.locator.get_source_stamp())
        self._claims: list[ExitStack] = []

    def _loaded(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling raises any kind
            with suppress(OSError):
                self.flush()
            return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # numba would also load its whole compiler, which takes longer than most commands
        if (found := self._loaded(signature, context)) is not None or not self._claims:
            return found
        import filelock

        with suppress(OSError, NotImplementedError):  # a timeout, or a file system without locks
            lock = filelock.FileLock(Path(self.cache_path, f"{self._stem}.lock"), LONGEST_WAIT_S)
            self._claims[-1].enter_context(lock)
        return self._loaded(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError), uninterrupted():
            super().save_overload(signature, result)
            for path in Path(self.cache_path).glob(f"{self._stem}-*"):
                if not path.name.startswith(self._edition):
                    path.unlink()

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """If the kernel is not found, other processes wait for this one's result rather than make their own."""
        with global_compiler_lock, ExitStack() as claim:
            self._claims.append(claim)
            claim.callback(self._claims.pop)
            yield


def keep_compiled(kernel: Any) -> None:
    with suppress(RuntimeError, AttributeError):  # nowhere to write; or NUMBA_DISABLE_JIT has left a plain function
        kernel._cache = shelf = _Shelf(kernel.py_func)
        kernel.compile = shelf.compiling()(kernel.compile)
