"""The measures of pictures as tables, or as JSON."""

import json
from collections.abc import Callable, Sequence
from typing import Any

VERSION = 1
Report = dict[str, Any]


def _plain(value: Any) -> Any:
    """numpy's numbers as Python's, to six figures."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    value = value.item() if hasattr(value, "item") else value
    return float(f"{value:z.6g}") if isinstance(value, float) else value


def print_report(report: Report, table: Callable[[Report], str], as_json: bool) -> None:
    report = _plain({"version": VERSION} | report)
    print(json.dumps(report, indent=2, allow_nan=False) if as_json else table(report))


def _columns(rows: Sequence[Sequence[Any]], texts: int = 1, number: str = "z.3f") -> str:
    """The first `texts` columns are set to the left, and the rest to the right."""
    cells = [
        ["-" if cell is None else format(cell, number if isinstance(cell, float) else "") for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(f"{cell:{'<' if at < texts else '>'}{widths[at]}}" for at, cell in enumerate(row)).rstrip()
        for row in cells
    )


def comparison_table(report: Report) -> str:
    rows = [
        [name, each["distance"], *each["parts"].values()]
        for name, each in (("result to example", report), ("the example's halves", report["between_halves"]))
        if each
    ]
    copied = "Copied: {copied:.1%} of the result's {square_px}x{square_px} squares".format(**report)
    largest = "; the largest piece is about {0}x{0}".format(report["largest_copy_px"]) if report["copied"] else ""
    return _columns([["", "distance", *report["parts"]], *rows]) + f"\n{copied}{largest}"
