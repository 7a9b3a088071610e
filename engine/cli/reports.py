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


def features_table(report: Report) -> str:
    def by_direction(title: str, table: Report) -> str:
        head = [title, "mean", *(f"{degrees} deg" for degrees in list(next(iter(table.values())))[1:])]
        return _columns([head, *([name, *values.values()] for name, values in table.items())], number="z.4f")

    spectrum = [[name, value] for name, value in report["spectrum"].items() if not isinstance(value, list)]
    return "\n\n".join(
        [
            "{picture}: {0}x{1}, mean {mean:.4f}, deviation {deviation:.4f}".format(*report["size_px"], **report),
            _columns([["Tamura", ""], *report["tamura"].items()]),
            by_direction(
                "Co-occurrence, {levels} levels, distance {distance_px}".format(**report), report["cooccurrence"]
            ),
            by_direction("Run length, {levels} levels".format(**report), report["run_length"]),
            _columns([["Spectrum", ""], *spectrum]),
        ]
    )


def classification_table(report: Report) -> str:
    def row(each: Report) -> list[Any]:
        first, second = (f"{rank['class']} ({rank['share']:.0%})" for rank in each["ranking"][:2])
        return [each["picture"], first, second if each["ranking"][1]["share"] >= 0.005 else None, each["distance"]]

    return _columns([["picture", "class (votes)", "runner-up", "distance"], *map(row, report["pictures"])], texts=3)


def segmentation_table(report: Report) -> str:
    return _columns([list(report["classes"][0]), *(list(each.values()) for each in report["classes"])], 2, ".1%")
