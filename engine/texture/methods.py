"""The synthesis methods by name. A new one is a module with a subclass of `Settings`, and a line here."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plumbago.errors import PlumbagoError

if TYPE_CHECKING:
    from plumbago.texture.base import Settings

METHODS = {
    "noise": "noise.NoiseSettings",
    "quilt": "quilt.settings.QuiltSettings",
    "cascade": "cascade.settings.CascadeSettings",
    "wei-levoy": "wei_levoy.settings.WeiLevoySettings",
    "heeger-bergen": "pyramids.heeger_bergen.HeegerBergenSettings",
    "de-bonet": "pyramids.de_bonet.DeBonetSettings",
    "hypertexture": "hypertexture.settings.HypertextureSettings",
    "markov": "markov.settings.MarkovSettings",
    "cross-jain": "cross_jain.settings.CrossJainSettings",
    "frame": "frame.settings.FrameSettings",
}


def settings_of(method: object) -> "type[Settings]":
    from plumbago.checks import chosen_name  # it loads numpy, which --help must not

    module, _, name = METHODS[chosen_name("texture method", method, METHODS)].rpartition(".")
    found: type[Settings] = getattr(import_module(f"plumbago.texture.{module}"), name)
    return found


def settings_for_table(table: Any) -> "type[Settings]":
    """The class that a scene's [texture] table should be read with."""
    if not isinstance(table, dict) or "method" not in table:
        raise PlumbagoError(f"texture must be a table with a method: {', '.join(METHODS)}")
    return settings_of(table["method"])


def read_recipe(path: Path) -> "Settings":
    """The loaded [texture] table of a scene file, without the rest of the scene."""
    from plumbago.formats.names import as_on_disk
    from plumbago.formats.tables import SCENE_VERSION, TableFile

    file = TableFile.read(path, SCENE_VERSION)
    with file.blaming(("texture", "method")):
        model = settings_for_table(file.table.get("texture"))
    settings = file.validated(model, file.table["texture"], ("texture",))
    with file.blaming():
        settings = settings.with_pictures(lambda _, at: as_on_disk(path.parent, at) if isinstance(at, str) else at)
    return settings.loaded(path.parent)
