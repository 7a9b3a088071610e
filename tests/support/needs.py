"""What tests need of the machine. On a user's machine a lack skips the test; in CI it fails."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def lacking(reason):
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def programs(*names):
    for name in names:
        if not shutil.which(name):
            lacking(f"{name} is not installed")


def emulator():
    if sys.platform != "linux":
        pytest.skip("the CUDA emulator runs on Linux only")
    programs("g++")


def module(name, extra):
    if importlib.util.find_spec(name) is None:
        lacking(f"{name} is not installed; set PLUMBAGO_EXTRAS={extra}")


def sample(relative):
    """A file of other people's, which the project does not carry."""
    if not (folder := os.environ.get("PLUMBAGO_SAMPLES")):
        pytest.skip("PLUMBAGO_SAMPLES names no folder of samples")
    return Path(folder, relative)
