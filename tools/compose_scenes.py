"""Write the stroke files of the example scenes: python tools/run.py python tools/compose_scenes.py [NAME...]"""

import sys
from pathlib import Path

from sketching import architect, grades, kingfisher, still_life, swatches

SCENES = Path(__file__).resolve().parents[1] / "scenes"
COMPOSERS = {"grades": grades.compose, "architect": architect.compose, "still-life": still_life.compose}
COMPOSERS |= {"swatches": swatches.compose, "kingfisher": kingfisher.compose}

if __name__ == "__main__":
    for name in sys.argv[1:] or COMPOSERS:
        COMPOSERS[name]().write(SCENES / f"{name}.csv")
