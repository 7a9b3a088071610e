"""Rebuild the pictures in docs/gallery: python tools/run.py python tools/build_gallery.py [NAME...]

The screenshots need Linux with Xvfb and xdotool, and the extra `test`.
"""

import argparse
import os
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from gallery import RECIPES, comparison
from gallery.sheets import ROOT, save


def rebuild(name: str, folder: Path) -> None:
    """In a scratch folder, and without the user's own papers, tools and drawings."""
    recipe = RECIPES[name]
    with TemporaryDirectory() as scratch, chdir(scratch):
        for kind in ("PAPERS", "PENS", "RECOVERY", "TOOLS"):
            os.environ[f"PLUMBAGO_{kind}"] = str(Path(scratch, kind))
        save(recipe.make(), path := folder / recipe.file_of(name), recipe.quality)
    print(f"{path}: {path.stat().st_size // 1000} kB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"Any of {', '.join(RECIPES)}; by default all.")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="In place of docs/gallery.")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--examples", nargs="+", type=Path, help="Compare the methods on these, 384 pixels or more.")
    instead.add_argument("--leaves", nargs="+", type=Path, help="Fit these outlines, and draw the paper's figures.")
    parser.add_argument("--points", type=int, default=1024, choices=[4 << n for n in range(6, 13)], help="Of a leaf.")
    given = parser.parse_args()
    if unknown := [name for name in given.names if name not in RECIPES]:
        parser.error(f"no picture is named {unknown[0]}; choose from {', '.join(RECIPES)}")
    if (given.examples or given.leaves) and (given.names or not given.output):
        parser.error("--examples and --leaves need -o, and take no NAME")
    (folder := (given.output or ROOT / "docs/gallery").resolve()).mkdir(parents=True, exist_ok=True)
    if given.examples:
        save(comparison.methods(given.examples), folder / "methods.jpg", 85)
    elif given.leaves:
        from gallery.leaves import measure  # it needs the extra `peers`

        measure(given.leaves, given.points, folder)
    else:
        for name in given.names or RECIPES:
            rebuild(name, folder)


if __name__ == "__main__":
    main()
