"""Options that are read from a settings model, so that a method's parameters are declared once."""

import tomllib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

from plumbago.errors import PlumbagoError, unknown_name

if TYPE_CHECKING:
    from pydantic import BaseModel
    from pydantic.fields import FieldInfo

_COLUMN = 39
_FLAGS = {"example": "--from", "layers": "--layer"}


def flag_of(name: str) -> str:
    return _FLAGS.get(name, f"--{name.replace('_', '-')}")


def described_fields(model: "type[BaseModel]") -> "dict[str, FieldInfo]":
    """Those that are options."""
    return {name: field for name, field in model.model_fields.items() if field.description}


def described(fields: "dict[str, FieldInfo]") -> str:
    lines = []
    for name, field in fields.items():
        choices = "|".join(get_args(field.annotation)) if get_origin(field.annotation) is Literal else ""
        default = f"  [default: {field.default}]" if field.default not in (None, [], {}, False) else ""
        usage = f"  {flag_of(name)} {choices}"
        lines += [usage] * (len(usage) >= _COLUMN)
        lines.append(f"{usage * (len(usage) < _COLUMN):<{_COLUMN}}{field.description}{default}")
    return "\n".join(lines)


def _value(text: str) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        return text
    return value if isinstance(value, int | float) and "x" not in text else text  # 0x10 is a size, not a number


def parsed(words: Sequence[str], fields: "dict[str, FieldInfo]", pictures: Sequence[str]) -> dict[str, Any]:
    """From "--name value" or "--name=value". A list or a table gains an item each time its option is given."""
    names, table, rest = {flag_of(name): name for name in fields}, dict[str, Any](), iter(words)
    for word in rest:
        flag, joined, text = word.partition("=")
        if not flag.startswith("-"):
            raise PlumbagoError(f"{word!r} follows no option")
        if flag not in names:
            raise unknown_name("option", flag, names)
        name = names[flag]
        text = text if joined else "true" if fields[name].default is False else next(rest, "--")
        if text.startswith("--"):
            raise PlumbagoError(f"{flag} needs a value")
        if fields[name].default == {}:
            key, _, path = text.partition("=")
            if not path:
                raise PlumbagoError(f"{flag} takes NAME=IMAGE, not {text!r}")
            table.setdefault(name, {}).setdefault(key, []).append(path)
        elif fields[name].default == []:
            table.setdefault(name, []).append(text)
        elif name in pictures and name in table:
            raise PlumbagoError(f"{flag} takes one picture, but was given {table[name]} and {text}")
        else:
            table[name] = text if name in pictures else _value(text)
    return table
