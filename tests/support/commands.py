"""The command line, within the test's own process for speed."""

import shlex
import sys
from pathlib import Path

import pytest

import plumbago as pb
from plumbago.cli import app
from plumbago.formats.images import read_picture


def plumbago(command):
    """Returns the exit status; a mistake raises PlumbagoError."""
    return app(shlex.split(command), standalone_mode=False) or 0


def refused(command, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        plumbago(command)


def process_for(command):
    return [sys.executable, "-m", "plumbago", *shlex.split(command)]


def pixels(path):
    return read_picture(Path(path)).pixels
