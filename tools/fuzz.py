"""Feed damaged files to the readers. Anything but a result or a PlumbagoError is a finding, and is saved.

python tools/run.py python tools/fuzz.py [TARGET ...] [--seconds 60 | --runs N] [--seed N]

The targets are in fuzzing/targets.py. With the extra `fuzz`, coverage guides the search. Needs Linux or macOS.
"""

import argparse
import multiprocessing
import sys
import tempfile
from pathlib import Path

from fuzzing.targets import TARGETS
from fuzzing.trials import Plan, keep_finding, search


def fuzz(name: str, plan: Plan) -> list[Path]:
    """In a process of its own, which an input may kill. Gives the reports of what it found."""
    plan.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        trial, found = Path(scratch, f"input{TARGETS[name].suffix}"), Path(scratch, "found")
        found.mkdir()
        worker = multiprocessing.get_context("spawn").Process(target=search, args=(name, plan, trial, found))
        worker.start()
        try:
            worker.join()
        finally:
            worker.kill()
            if worker.exitcode:
                data = trial.read_bytes() if trial.exists() else b""
                keep_finding(found / f"{name}-died{trial.suffix}", data, f"ended with status {worker.exitcode}\n")
            for file in found.iterdir():
                (plan.folder / file.name).write_bytes(file.read_bytes())
        return sorted(plan.folder / file.name for file in found.glob("*.report"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=float, default=60, help="of processor time for each target")
    parser.add_argument("--runs", type=int, default=sys.maxsize, help="the most damaged inputs for each target")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--input-seconds", type=float, default=10, help="of processor time that one input may take")
    parser.add_argument("--memory-mib", type=int, default=2048, help="that one input may take; held on Linux only")
    parser.add_argument("--plain", action="store_true", help="do without coverage")
    parser.add_argument("--folder", type=Path, default=Path("build/findings"), help="where findings go")
    options = vars(parser.parse_args())
    names = options.pop("targets") or list(TARGETS)
    if unknown := set(names) - set(TARGETS):
        parser.error(f"no target {min(unknown)!r}; choose from {', '.join(TARGETS)}")
    reports = [report for name in names for report in fuzz(name, Plan(**options))]
    for report in reports:
        print(f"{report.with_suffix('')}: {report.read_text(encoding='utf-8').splitlines()[-1][:200]}")
    print(f"{len(reports)} findings")
    return int(bool(reports))


if __name__ == "__main__":
    sys.exit(main())
