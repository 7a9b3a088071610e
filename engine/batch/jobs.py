"""Makes the files of one scene."""

import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from plumbago.batch.drawn import DrawingRecipe
from plumbago.batch.orders import Band, Order, Renderer, order_for
from plumbago.batch.parts import Parts, parts_for
from plumbago.drawing.easel import Progress
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.export import EXPORT_SUFFIXES, check_export, write_picture
from plumbago.formats.files import check_not_an_input, is_file
from plumbago.formats.named_files import check_stays_in_folder
from plumbago.kernels.jit import thread_count
from plumbago.profiling import span
from plumbago.replacing import together
from plumbago.scene.records import is_up_to_date, record_in, record_of
from plumbago.scene.scene import Scene
from plumbago.scene.writing import relative_path
from plumbago.texture.abandoning import abandon_windows_when, abandonment
from plumbago.tracing import check_not_the_profile

MAX_BANDS_AT_ONCE = 3
"""Enough that one is computed while another is written. Each uses all threads, and more would only cost memory."""
ASSEMBLY_SHARE = 0.05

Keep = Callable[[int, Band], None]
Runner = Callable[[Order, Renderer, Sequence[int], Keep], None]
"""Makes the listed bands, and hands each over as it is done, from any thread."""


def run_here(_: Order, renderer: Renderer, indices: Sequence[int], keep: Keep) -> None:
    ended, is_unwanted, count = threading.Event(), abandonment(), min(thread_count() + 1, MAX_BANDS_AT_ONCE)
    pool = ThreadPoolExecutor(count, "plumbago-band", abandon_windows_when, (lambda: ended.is_set() or is_unwanted(),))
    try:
        for done in as_completed([pool.submit(lambda at: keep(at, renderer.band(at)), index) for index in indices]):
            done.result()
    finally:
        ended.set()
        pool.shutdown(cancel_futures=True)


class Outputs:
    """The files that an order makes, by what each holds."""

    order: Order
    paths: dict[str, Path]

    @property
    def is_done(self) -> bool:
        return all(is_up_to_date(path, self.order.digest) for path in self.paths.values())

    def check_replaceable(self, source: Path) -> None:
        """The user did not type these names, so a batch replaces only its own files, and a remake none."""
        for path in self.paths.values():
            check_stays_in_folder(path)
        is_remake = source.suffix.lower() in EXPORT_SUFFIXES
        for path in filter(is_file, self.paths.values()):
            if not is_up_to_date(path, self.order.digest) and (is_remake or not record_in(path)):
                raise PlumbagoError(f"{path} is there already and would be lost; move it, or choose another folder")
        if is_remake and not is_up_to_date(source, self.order.digest):
            message = f"{source}: its inputs or Plumbago have changed since it was made, so this may differ"
            warnings.warn(message, PlumbagoWarning, stacklevel=2)


class Job(Outputs):
    def __init__(self, scene: Scene, folder: Path, output: Path, backend: str) -> None:
        """Reads and checks every input, by paths relative to `folder`. Several maps share `output`'s stem."""
        check_export(output)
        chosen = scene.output.model_copy(update={"name": output.stem, "format": output.suffix[1:].lower()})
        scene = scene.model_copy(update={"output": chosen})
        with span("prepare"):
            self.order = order_for(scene, folder)
            self.renderer, self._output = Renderer(self.order, backend), output
        headers = self.renderer.headers
        self.paths = {
            name: output.with_stem(f"{output.stem}_{name}") if len(headers) > 1 else output for name in headers
        }
        inputs = list(self.order.recipe.paper.sources) if isinstance(self.order.recipe, DrawingRecipe) else []
        inputs += scene.inputs(folder)
        self._table = scene.with_paths(lambda path: relative_path(folder / path, output.parent)).table()
        check_not_the_profile([*inputs, *self.paths.values()])
        for name, path in self.paths.items():
            if path != output:
                check_stays_in_folder(path)
            check_export(path, headers[name])
            check_not_an_input(path, inputs)

    def run(self, runner: Runner, progress: Progress) -> int:
        """Returns how many bands an earlier run had already made."""
        with parts_for(self._output, self.order.digest) as parts:
            return self._run(runner, progress, parts)

    def _run(self, runner: Runner, progress: Progress, parts: Parts) -> int:
        count, relief_px = self.renderer.band_count, self.renderer.material.relief_px
        missing = parts.missing(self.paths, count)
        remaining = set(missing)

        def keep(index: int, band: Band) -> None:
            parts.keep(index, band)
            remaining.discard(index)
            progress((1 - ASSEMBLY_SHARE) * (1 - len(remaining) / count))

        runner(self.order, self.renderer, missing, keep)
        white = [f"White is {relief_px} pixels above black."] * bool(relief_px)
        with together():
            for name, path in self.paths.items():
                record = record_of(self._table, self.order.digest, [f"This file is its {name} map.", *white])
                header = replace(self.renderer.headers[name], record=record)
                write_picture(path, header, parts.chunks(name, count), parts.folder)
        return count - len(missing)
