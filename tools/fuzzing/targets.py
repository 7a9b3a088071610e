"""What is fuzzed. To add a reader, add a row."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import plumbago as pb
from fuzzing import stored
from fuzzing.packets import read_tuio, tuio_seeds
from plumbago.curves.model_file import read_curve
from plumbago.devices.table.table import read_table
from plumbago.formats.outlines import read_outline
from plumbago.scene.scene import read_variants

TOML_WORDS = "TRUE inf nan 0,5 1,200 ; \u201c \u201d ''' \\ 1979-05-27 0xff {} [[ ]]"
SEEDS = Path(__file__).with_name("seeds")


class Target(NamedTuple):
    suffix: str
    read: Callable[[Path], object]  # may also assert what must hold of its result
    seeds: Sequence[str | bytes | Path]  # small files that it reads, or their contents
    words: str = ""  # of the format, which the seeds lack


def seeds(pattern: str) -> list[Path]:
    return sorted(SEEDS.glob(pattern))


TARGETS = {
    "csv": Target(".csv", pb.read_strokes, seeds("strokes*.csv"), "P alpha beta worn_mm tip 3d 1.234,5 ``` '="),
    "outline": Target(".txt", read_outline, seeds("outline*.txt"), "z pos_x # #REF! 1,234.5 ``` { } |"),
    "quickdraw": Target(".ndjson", pb.read_strokes, seeds("*json"), "true null NaN Infinity ```"),
    "evemu": Target(".evemu", pb.read_strokes, seeds("*.evemu"), "0141 0145 002f 0110"),
    "scene": Target(".toml", read_variants, seeds("scene-*.toml"), TOML_WORDS),
    "tool": Target(".toml", pb.tool, seeds("tool.toml"), f"{TOML_WORDS} ink eraser blender graphite"),
    "table": Target(".toml", read_table, seeds("table.toml"), TOML_WORDS),
    "model": Target(".toml", read_curve, seeds("model-*.toml"), TOML_WORDS),
    "picture": Target(".png", stored.use_picture, stored.pictures()),
    "paper": Target(".paper", stored.use_paper, [stored.paper()], "NaN Infinity null true 1e999"),
    "document": Target(".plumbago", stored.use_document, seeds("*.plumbago"), "VIEW TRIGGER INDEX AS"),
    "formula": Target(".txt", stored.use_formula, stored.FORMULAS, "tan exp log sqrt floor sign min ** 1e999 1j"),
    "inkml": Target(".inkml", pb.read_strokes, seeds("*.inkml"), "OTx OTy S Z rad in % -ve penUp middle product T F"),
    "svg": Target(".svg", pb.read_strokes, seeds("*.svg"), "none inherit auto slice stroke-box polyline a mask #a #g"),
    "tuio": Target(".osc", read_tuio, tuio_seeds(), "#bundle 2Dblb tok bnd h d t S T F N b"),
    "xournal": Target(".xopp", pb.read_strokes, seeds("*.xopp"), "dot dashdot pixmap teximage white 1.#INF nan(ind)"),
}
