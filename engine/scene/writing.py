"""Writes a texture's scene, with its pictures named from where it lies."""

import hashlib
import itertools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from plumbago.errors import PlumbagoError
from plumbago.formats.export import encoded, tiff, write_picture
from plumbago.formats.export.header import Header
from plumbago.formats.files import replacing
from plumbago.formats.images import Picture, read_picture
from plumbago.formats.tables import SCENE_VERSION, Table
from plumbago.scene.scene import Scene, read_variants
from plumbago.texture.base import Parameters


def relative_path(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(path.absolute())  # resolving would turn a mapped drive into a network path


def _store(picture: Picture, beside: Path, written: list[Path]) -> Path:
    """Under a name that is free, or that holds the same pixels already."""
    pixels = picture.pixels
    stem = f"{beside.stem[:200]}-{hashlib.sha256(pixels.tobytes()).hexdigest()[:8]}"
    for count in itertools.count(1):
        path = beside.with_name(f"{stem}{f'-{count}' * (count > 1)}.tif")
        if not os.path.lexists(path):
            break
        with suppress(PlumbagoError):
            if np.array_equal(read_picture(path).pixels, pixels):
                return path
    write_picture(path, Header(*picture.size, pixels.shape[2], 8 * pixels.itemsize), encoded(tiff, pixels))
    written.append(path)
    return path


@contextmanager
def pictures_filed(scene: Scene, beside: Path) -> Iterator[Scene]:
    """The scene with paths from `beside`'s folder. Pictures that had no file get one there, unless the body fails."""
    written: list[Path] = []

    def filed(picture: Any) -> str:
        path = _store(picture, beside, written) if isinstance(picture, Picture) else Path(picture)
        return relative_path(path, beside.parent)

    try:
        yield scene.with_paths(filed)
    except BaseException:
        for path in written:
            path.unlink(missing_ok=True)
        raise


def with_leaves(value: Any, change: Callable[[Any], Any]) -> Any:
    """Nested lists and tables, with everything else in them changed."""
    if isinstance(value, dict):
        return {key: with_leaves(item, change) for key, item in value.items()}
    return [with_leaves(item, change) for item in value] if isinstance(value, list) else change(value)


def _in_effect(table: Table) -> dict[str, Any]:
    """Its settings that have an effect, and likewise those of the tables that it lists, such as zones."""
    unused = set(table.unused(dict(table))) if isinstance(table, Parameters) else None
    values = table.model_dump(exclude_none=True, exclude=unused)
    for name, items in table:
        if name in values and isinstance(items, list) and all(isinstance(item, Table) for item in items):
            values[name] = list(map(_in_effect, items))
    return {name: value for name, value in values.items() if value not in ([], {})}


def _text_of(scene: Scene, sweep: dict[str, Any]) -> str:
    """All of the texture's settings that have an effect, and of the other tables what is not the default."""
    assert scene.texture
    tables = {"texture": _in_effect(scene.texture)}
    tables |= scene.model_dump(include={"lamp", "output"}, exclude_defaults=True) | {"sweep": sweep}
    return tomli_w.dumps({"version": SCENE_VERSION} | {name: table for name, table in tables.items() if table})


def write_scene(path: Path, scene: Scene, sweep: dict[str, Any]) -> None:
    """The scene's pictures are paths or Pictures, and the sweep's are Path objects. It is read back before the swap."""
    sweep = with_leaves(sweep, lambda leaf: relative_path(leaf, path.parent) if isinstance(leaf, Path) else leaf)
    with pictures_filed(scene, path) as filed, replacing(path) as pending:
        try:
            pending.write_text(_text_of(filed, sweep), encoding="utf-8")
            read_variants(pending)
        except UnicodeError:
            raise PlumbagoError(f"{path}: cannot be written: a picture's name is not valid text") from None
        except PlumbagoError as error:
            reason = str(error).removeprefix(str(pending)).partition(": ")[2]
            fault = "its sweep does not suit these settings" if sweep else "it could not be read again"
            raise PlumbagoError(f"{path}: is not saved, since {fault}: {reason}") from None
