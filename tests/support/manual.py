"""The pages of the manual, their blocks of code, and the commands that they describe."""

import re

import typer

from plumbago.cli import app
from support.needs import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)


def blocks(text):
    """The language and the code of each."""
    return _BLOCK.findall(text)


def prose(text):
    return _BLOCK.sub("", text)


def _leaves(command, name=""):
    if not hasattr(command, "commands"):
        return {name: command}
    return {
        full: leaf
        for word, each in command.commands.items()
        for full, leaf in _leaves(each, f"{name} {word}".strip()).items()
    }


COMMANDS = _leaves(typer.main.get_command(app))
"""By their full names, such as "paper import"."""
