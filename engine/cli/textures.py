"""The commands that make textures and batches."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from plumbago.cli.drawing import Backend
from plumbago.cli.settings import described, described_fields, parsed
from plumbago.cli.terminal import Profile, announce_compiling, progress_bar, say
from plumbago.errors import PlumbagoError
from plumbago.stopping import own_temporary_folder
from plumbago.texture.methods import METHODS, settings_of

if TYPE_CHECKING:
    from plumbago.batch.jobs import Job, Runner
    from plumbago.batch.strokes import StrokeJob


def _run(job: "Job | StrokeJob", runner: "Runner") -> None:
    from plumbago.batch.strokes import StrokeJob

    with progress_bar(job.order.output.name or "") as report:
        if isinstance(job, StrokeJob):
            return say(f"{job.paths['strokes']}: {job.run(report)} strokes")
        resumed = job.run(runner, report)
    if resumed:
        say(f"Resumed: {resumed} of {job.renderer.band_count} bands were already made")
    for note in job.renderer.notes:
        say(note)
    for name, path in job.paths.items():
        header = job.renderer.headers[name]
        say(f"{path}: {name}, {header.width}x{header.height}, {header.depth}-bit, {job.renderer.backend} backend")


def texture(
    context: typer.Context,
    method: Annotated[str | None, Argument(metavar="METHOD", help=" or ".join(METHODS))] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="PNG, TIFF, EXR, JPEG, BMP, EPS or PDF. Several maps add their names.",
        ),
    ] = None,
    size: Annotated[
        str | None,
        Option(metavar="WxH", help="In pixels.  [default: 1024x1024; 512x512 for wei-levoy, 256x256 for frame]"),
    ] = None,
    seed: Annotated[int, Option(metavar="N")] = 0,
    tileable: Annotated[bool, Option("--tileable", help="Opposite edges join.")] = False,
    backend: Backend = "auto",
    profile: Profile = None,
    show_help: Annotated[bool, Option("--help", "-h", help="After a method, this lists its own options too.")] = False,
) -> None:
    """Synthesise a texture, or the maps of a material, at any size."""
    from plumbago.formats.tables import validated
    from plumbago.scene.output import OutputTable

    model = settings_of(method) if method and not method.startswith("-") else None
    own, of_output = described_fields(model) if model else {}, described_fields(OutputTable)
    if show_help:
        print(f"{context.get_help()}\n\nOutput:\n{described(of_output)}")
        print(f"\nOptions of {method}:\n{described(own)}" if own else "")
        return
    if not model or not output:
        raise PlumbagoError(
            f"give a method ({', '.join(METHODS)}) first and an output, as in: plumbago texture noise -o a.png"
        )
    given = parsed(context.args, own | of_output, model.PICTURES)
    chosen = validated(OutputTable, {name: given.pop(name) for name in of_output if name in given})
    settings = validated(model, given | {"method": method, "size": size, "seed": seed, "tileable": tileable})

    from plumbago.batch.jobs import Job, run_here
    from plumbago.profiling import span
    from plumbago.scene.scene import Scene
    from plumbago.tracing import tracing

    announce_compiling()
    with tracing(profile, [output]), span("scene", scene=method):
        _run(Job(Scene(texture=settings, output=chosen), Path(), output, backend), run_here)


@contextmanager
def _going_on(label: str, statuses: list[int]) -> Iterator[None]:
    """Whatever stops one scene is reported, and the others go on."""
    try:
        yield
    except Exception as error:
        is_mistake = isinstance(error, PlumbagoError)
        reason = str(error) if is_mistake else "out of memory" if isinstance(error, MemoryError) else repr(error)
        say(f"error: {reason if reason.startswith(label) else f'{label}: {reason}'}")
        statuses.append(2 if is_mistake else 1)


def batch(
    scenes: Annotated[list[Path], Argument(metavar="SCENE...", help="TOML scenes, or pictures to make again.")],
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help="Made if it is not there.")],
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Of a dask cluster to run on.")] = None,
    backend: Backend = "auto",
    profile: Profile = None,
) -> None:
    """Make every scene's files. Run it again to resume; what is up to date is skipped."""
    from plumbago.batch.cluster import cluster_runner
    from plumbago.batch.jobs import Job, run_here
    from plumbago.batch.strokes import StrokeJob
    from plumbago.checks import chosen_name
    from plumbago.formats.files import folder_for_outputs
    from plumbago.kernels import BACKEND_NAMES
    from plumbago.profiling import span
    from plumbago.scene.output import STROKE_FORMATS
    from plumbago.scene.scene import read_variants
    from plumbago.tracing import tracing

    announce_compiling()
    backend, statuses, makers = (
        chosen_name("backend", backend, BACKEND_NAMES),
        list[int](),
        dict[str, tuple[str, str]](),
    )
    running = nullcontext(run_here) if scheduler is None else cluster_runner(scheduler, backend, say)
    with folder_for_outputs(folder), tracing(profile, scenes), running as runner:
        for path in scenes:
            variants = []
            with _going_on(str(path), statuses):
                variants = read_variants(path)
            for ending, scene in variants:
                label = f"{path}{f' ({ending[1:]})' * bool(ending)}"
                with _going_on(label, statuses), span("scene", scene=label):
                    output = folder / f"{scene.output.name or path.stem}{ending}.{scene.output.format}"
                    job = (
                        StrokeJob(scene, path.parent, output)
                        if scene.output.format in STROKE_FORMATS
                        else Job(scene, path.parent, output, backend if scheduler is None else "auto")
                    )
                    for file in job.paths.values():
                        maker, digest = makers.setdefault(file.name.lower(), (label, job.order.digest))
                        if digest != job.order.digest:
                            raise PlumbagoError(f"{file} is also made by {maker}; give one another output.name")
                    job.check_replaceable(path)
                    if job.is_done:
                        say(f"{label}: up to date")
                    else:
                        _run(job, runner)
    raise typer.Exit(min(statuses, default=0))


def worker(address: Annotated[str, Argument(metavar="ADDRESS", help="Of the dask scheduler.")]) -> None:
    """Serve a cluster's batches, with one worker to each GPU, or else one for the machine."""
    from plumbago.batch.cluster import serve

    with own_temporary_folder():
        raise typer.Exit(serve(address, say))
