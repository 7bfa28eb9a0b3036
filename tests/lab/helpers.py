"""Finds the sandbox's processes under a daemon, and does harm to them."""

import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from lab.system import Process

NOBODY = 65534


def children(parent: int) -> list[int]:
    found = []
    for listing in Path(f"/proc/{parent}/task").glob("*/children"):
        with suppress(FileNotFoundError, ProcessLookupError):
            found += [int(word) for word in listing.read_text().split()]
    return found


def supervisors(daemon: Process) -> list[int]:
    return children(daemon.child.pid)


def workers(daemon: Process) -> list[int]:
    return [worker for supervisor in supervisors(daemon) for worker in children(supervisor)]


def has_ended(process: int) -> bool:
    """A zombie counts, since reaping an orphan is the job of init."""
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return True


def send(processes: list[int], number: signal.Signals) -> None:
    for process in processes:
        with suppress(ProcessLookupError):
            os.kill(process, number)


def starve(supervisor: int, resource: str) -> None:
    """Takes all of a resource, as prlimit names it, from a supervisor that runs as nobody."""
    subprocess.run(["prlimit", f"--pid={supervisor}", f"--{resource}=1"], user=NOBODY,
                   group=NOBODY, check=True)
