"""Quilting a 256 x 256 example to height and normal maps on disk, at 4096 and 16384 pixels a side."""

from pathlib import Path
from tempfile import TemporaryDirectory

from plumbago.batch.jobs import Job, run_here
from plumbago.bench.apart import in_own_process
from plumbago.bench.work import Rows, milliseconds, peak_mib
from plumbago.formats.export import encoded, format_of, write_picture
from plumbago.formats.export.header import Header
from plumbago.scene.output import OutputTable
from plumbago.scene.scene import Scene
from plumbago.texture.quilt.settings import QuiltSettings
from plumbago.texture.synthesis import synthesize

TIME = "s"
SIDES = (4096, 16384)


def _make(side: int, backend: str) -> tuple[float, float | None]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        example = (synthesize("noise", size=(256, 256), cell_px=12, octaves=3)[..., None] * 65535).astype("uint16")
        write_picture(path := folder / "example.png", Header(256, 256, 1, 16), encoded(format_of(path), example))

        def make(pixels: int) -> None:
            texture = QuiltSettings(method="quilt", example=[path.name], size=(pixels, pixels))
            scene = Scene(texture=texture, output=OutputTable(maps=["height", "normal"]))
            Job(scene, folder, folder / "maps.png", backend).run(run_here, lambda _: None)

        make(64)
        return milliseconds(lambda: make(side)), peak_mib()


def measure(backend: str) -> Rows:
    found = {side: in_own_process(_make, side, backend) for side in SIDES}
    per_pixel_ns = {side: ms * 1e6 / side**2 for side, (ms, _) in found.items()}
    return [
        {
            "side": side,
            "s": ms / 1000,
            "ns_per_pixel": per_pixel_ns[side],
            "of_first": per_pixel_ns[side] / per_pixel_ns[SIDES[0]],
            "peak_mib": mib,
        }
        for side, (ms, mib) in found.items()
    ]
