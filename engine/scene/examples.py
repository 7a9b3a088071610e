"""The scenes that ship with Plumbago."""

from pathlib import Path

from plumbago import scenes
from plumbago.checks import chosen_name


def example_scenes() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(scenes.__file__).parent.glob("*.toml"))}


def example_scene(name: str) -> Path:
    return example_scenes()[chosen_name("example", name, example_scenes())]
