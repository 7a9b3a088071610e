"""Reads a versioned TOML file into a pydantic model, and says where a mistake is."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.files import read_text

Place = tuple[int | str, ...]
Model = TypeVar("Model", bound=BaseModel)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


def _line_of(text: str, place: Place) -> int | None:
    """The line that sets a key, or else opens its table; tomllib keeps no positions."""
    table: Place = ()
    seen: dict[Place, int] = {}
    found, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)([\w\s.\"'-]+)\]\]?\s*(#|$)", line):
            here = table = tuple(part.strip(" \t\"'") for part in header[2].split("."))
            if header[1] == "[[":
                seen[table] = seen.get(table, -1) + 1
                here = table = (*table, seen[table])
        elif key := re.match(r"\s*([\w\s.\"'-]+)=", line):
            here = (*table, *(part.strip(" \t\"'") for part in key[1].split(".")))
        else:
            continue
        shared = min(len(here), len(place))
        if here[:shared] == place[:shared] and shared > depth:
            found, depth = number, shared
    return found


def _keys_at(model: Any, place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str):
            kinds = [model.model_fields[part].annotation]
            while not (isinstance(kinds[0], type) and issubclass(kinds[0], BaseModel)):
                kinds = [*get_args(kinds[0]), *kinds[1:]]
            model = kinds[0]
    return list(model.model_fields)


def _described(model: type[BaseModel], fault: Any) -> str:
    place = fault["loc"]
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    if fault["type"] == "extra_forbidden":
        return str(unknown_name("key", place[-1], _keys_at(model, place[:-1])))
    if fault["type"] == "missing":
        return f"{name} is missing"
    if fault["type"] == "value_error":
        return f"{name}: {fault['ctx']['error']}" if name else str(fault["ctx"]["error"])
    if fault["type"] in ("model_type", "list_type"):
        return f"{name} must be {'a table' if fault['type'] == 'model_type' else 'a list, or tables in [[ ]]'}"
    return f"{name} {fault['msg'].removeprefix('Input ')}, not {fault['input']!r}"


def read_table(path: Path, model: type[Model], version: int) -> Model:
    """`version` is the newest that `model` describes."""
    text = read_text(path)
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise PlumbagoError(f"{path}: is not valid TOML: {error}") from None
    found = table.pop("version", None)
    if type(found) is not int or found < 1:
        raise PlumbagoError(f"{path}: must begin with its format's version, as in: version = {version}")
    if found > version:
        raise PlumbagoError(f"{path}: has format version {found}, and this Plumbago reads up to {version}; upgrade it")
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the better clue.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        line = _line_of(text, fault["loc"])
        raise PlumbagoError(f"{path}{f', line {line}' if line else ''}: {_described(model, fault)}") from None
