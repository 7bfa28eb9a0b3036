"""The processes that a server has started, such as the daemon's helpers."""

from contextlib import suppress
from pathlib import Path


def children_of(pid: int) -> list[int]:
    """The kernel lists a child under the thread that started it."""
    children: list[int] = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # The thread has ended.
            children += map(int, listing.read_text().split())
    return children
