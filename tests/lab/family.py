"""The processes that a server has started, such as the daemon's helpers."""

import shutil
from contextlib import suppress
from pathlib import Path

from lab.system import BINARIES


def children_of(pid: int) -> list[int]:
    """The kernel lists a child under the thread that started it."""
    children: list[int] = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # The thread has ended.
            children += map(int, listing.read_text().split())
    return children


def break_helpers_in(folder: Path) -> None:
    """A copy of our programs in the folder will find helpers there that exit at once."""
    for helper in BINARIES.glob("forsale-helper*"):
        shutil.copy("/bin/false", folder / helper.name)
