"""What a call asks of the system, by Python's audit hooks. They cannot be removed, so it runs in a fork."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

import plumbago as pb
from support.capped import capped

_FORBIDDEN = ("socket.", "urllib.", "http.", "ftplib.", "subprocess.", "os.system", "os.exec", "os.posix_spawn")
_FORBIDDEN += ("os.spawn", "os.fork", "pickle.", "marshal.", "exec", "ctypes.dlopen")
_CHANGES = {"os.rename": 2, "os.remove": 1, "os.mkdir": 1, "os.rmdir": 1, "os.chmod": 1, "os.utime": 1, "os.link": 2}


class Audit(NamedTuple):
    refusal: str
    forbidden: list[str]  # attempts to run code or to reach the network, each of which was stopped
    opened: set[Path]
    changed: set[Path]


def _audited(call):
    audit = Audit("", [], set(), set())

    def hook(event, arguments):
        if event.startswith(_FORBIDDEN):
            audit.forbidden.append(f"{event} {arguments!r:.80}")
            raise PermissionError(event)
        if event == "open" and not isinstance(arguments[0], int):
            is_writing = arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (audit.changed if is_writing else audit.opened).add(Path(os.path.realpath(arguments[0])))
        elif event in _CHANGES and arguments[-1] in (None, -1):  # and so not relative to an open folder
            named = [Path(name) for name in arguments[: _CHANGES[event]]]
            audit.changed.update(path.parent.resolve() / path.name for path in named)

    sys.addaudithook(hook)
    try:
        call()
    except pb.PlumbagoError as error:
        return audit._replace(refusal=str(error))
    return audit


def audited(call):
    """Importing and loading kernels count as running code, so do the like on an honest input first."""
    return capped(_audited, call, memory_mib=1024, wait_s=60)
