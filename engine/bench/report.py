"""The results of benchmarks as tables, or as JSON."""

import json
import math
from typing import Any


def _plain(value: Any) -> Any:
    """numpy's numbers as Python's. JSON has no infinity."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_of(results: dict[str, Any]) -> str:
    return json.dumps(_plain(results), indent=2)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return "-" if value is None else str(value)


def _table(rows: list[dict[str, Any]]) -> str:
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, *([_cell(row.get(name)) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("\n  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _text(result: object) -> str:
    if isinstance(result, dict):
        return " " + ", ".join(f"{name} {value}" for name, value in result.items())
    return _table(result) if isinstance(result, list) else f" {result}"


def report_of(results: dict[str, Any]) -> str:
    return "\n\n".join(f"{name}:{_text(result)}" for name, result in _plain(results).items() if name != "version")
