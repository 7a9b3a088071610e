"""The rules of docs/architecture.md."""

import ast
import tomllib

import pytest

from support.needs import ROOT

LAYERS = [
    {"__init__", "__main__"},
    {"cli"},
    {"bench"},
    {"app"},
    {"view", "devices"},
    {"batch"},
    {"scene"},
    {"drawing"},
    {"paper", "media"},
    {"curves"},
    {"analysis"},
    {"texture"},
    {"formats"},
    {"kernels"},
    {"shaders", "scenes", "checks", "errors", "profiling", "replacing", "stopping", "tracing", "units"},
]
RANKS = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
SOURCES = [
    path.relative_to(ROOT) for top in ("engine", "kernels", "shaders", "scenes") for path in (ROOT / top).rglob("*.py")
]


def module_of(path):
    return ["plumbago", *path.with_suffix("").parts[path.parts[0] == "engine" :]]


def imports_of(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((prefix + alias.name).split(".") for alias in node.names)


def test_imports_run_down_the_layers():
    edges = {(module_of(path)[1], name[1]) for path in SOURCES for name in imports_of(path) if name[0] == "plumbago"}
    assert ("drawing", "kernels") in edges
    assert [(user, used) for user, used in edges if RANKS[used] < RANKS[user]] == []


@pytest.mark.parametrize(
    ("libraries", "users"), [({"cupy"}, {"kernels"}), ({"glfw", "moderngl", "OpenGL", "slimgui"}, {"view", "app"})]
)
def test_devices_are_reached_from_one_place(libraries, users):
    assert {module_of(path)[1] for path in SOURCES for name in imports_of(path) if name[0] in libraries} == users


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    assert set(listed) == {".".join(module_of(path)[:-1]) for path in SOURCES}
