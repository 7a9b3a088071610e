import os
import shutil
import subprocess
import sys
import zipfile

from support.needs import ROOT

FOLDERS = {
    "engine": "plumbago",
    "kernels": "plumbago/kernels",
    "shaders": "plumbago/shaders",
    "scenes": "plumbago/scenes",
}


def test_the_wheel_holds_every_file_and_runs_outside_the_checkout(tmp_path):
    source, site, expected = tmp_path / "source", tmp_path / "site", set()
    for folder, package in FOLDERS.items():
        copy = shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        expected |= {f"{package}/{path.relative_to(copy).as_posix()}" for path in copy.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(site)
    use = "import plumbago.cli as cli; print(cli.__file__); cli.main()"
    environment = os.environ | {"PYTHONPATH": str(site)}
    output = subprocess.check_output(
        [sys.executable, "-c", use, "paper", "list"], cwd=tmp_path, env=environment, text=True
    )
    assert output.startswith(str(site)) and "cartridge" in output
