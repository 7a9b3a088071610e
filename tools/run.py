"""Make the project's environment in .venv, then run something in it. Needs only Python.

python tools/run.py demo            any plumbago command, with its arguments
python tools/run.py test [ARGS]     the tests; ARGS go to pytest
python tools/run.py lint            ruff on everything, mypy on the source
python tools/run.py python [ARGS]   the environment's interpreter

PLUMBAGO_EXTRAS=cuda13 adds extras, separated by commas. They stay installed.
"""

import json
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
RECORD = ENVIRONMENT / "plumbago-install.json"
SOURCE_FOLDERS = ("engine", "kernels", "shaders", "scenes")


def source_files() -> list[str]:
    """What the editable install links to. Windows may copy instead of linking, so there an edit counts too."""
    files = [file for folder in SOURCE_FOLDERS for file in (ROOT / folder).rglob("*") if file.is_file()]
    kept = sorted(file for file in files if "__pycache__" not in file.parts)
    return [f"{file} {file.stat().st_mtime_ns}" if os.name == "nt" else str(file) for file in kept]


def install(extras: set[str]) -> None:
    """Bring the environment up to date; does nothing when it already is."""
    before = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    wanted = {
        "extras": sorted(extras | set(before.get("extras", []))),
        "project": (ROOT / "pyproject.toml").read_text(encoding="utf-8"),
        "files": source_files(),
    }
    if wanted == before and Path(PYTHON).exists() and any(ROOT.glob("build/__editable__*")):
        return
    print("Installing Plumbago into .venv ...", file=sys.stderr)
    if not before or not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    target = f".[{','.join(wanted['extras'])}]" if wanted["extras"] else "."
    # The default editable mode hides the package from mypy.
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "-e", target, "--config-settings", "editable_mode=strict"]
    subprocess.run(pip, cwd=ROOT, check=True, stdout=sys.stderr)
    RECORD.write_text(json.dumps(wanted), encoding="utf-8")


def run(*arguments: str, cwd: Path | None = None) -> int:
    with subprocess.Popen([PYTHON, *arguments], cwd=cwd) as child:
        previous = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the child's to handle
        status = child.wait()
        signal.signal(signal.SIGINT, previous)
    return status


def main(arguments: list[str]) -> int:
    if not (3, 11) <= sys.version_info[:2] < (3, 15):
        print(f"Plumbago needs Python 3.11 to 3.14; this is {sys.version.split()[0]}.", file=sys.stderr)
        return 2
    command, *rest = arguments or ["--help"]
    extras = {name.strip() for name in os.environ.get("PLUMBAGO_EXTRAS", "").split(",") if name.strip()}
    try:
        install(extras | ({command} & {"test", "lint"}))
    except subprocess.CalledProcessError:
        print("Setting up .venv failed; the lines above say why.", file=sys.stderr)
        return 1
    if command == "test":
        return run("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *rest, cwd=ROOT)
    if command == "lint":
        checks = [("ruff", "check"), ("ruff", "format", "--check"), ("mypy", "-p", "plumbago"), ("mypy", "tools")]
        return max(run("-m", *check, cwd=ROOT) for check in checks)
    words = rest if command == "python" else ["-m", "plumbago", command, *rest]
    if os.name == "posix":  # so that a signal to this process reaches the command
        os.execv(PYTHON, [PYTHON, *words])
    return run(*words)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
