"""The built-in papers as data. Light to import, for listing them."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def recipes() -> dict[str, dict[str, Any]]:
    table = tomllib.loads(files("plumbago.paper").joinpath("papers.toml").read_text(encoding="utf-8"))
    return {name: recipe for name, recipe in table.items() if name != "version"}
