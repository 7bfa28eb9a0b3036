"""A network namespace of a test's own, with nothing in it but a loopback interface."""

import ctypes
import fcntl
import os
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

CLONE_NEWNET = 0x40000000
SIOCSIFFLAGS, SIOCSIFADDR, IFF_UP = 0x8914, 0x8916, 1
LINK_LOCAL = "fe80::1"


def _check(status: int) -> None:
    if status != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


@contextmanager
def private_network() -> Iterator[None]:
    """Holds for the sockets and programs that this thread opens and starts inside `with`."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net", "rb") as before:
        _check(libc.unshare(CLONE_NEWNET))
        try:
            with socket.socket(socket.AF_INET6) as control:
                fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
                address = socket.inet_pton(socket.AF_INET6, LINK_LOCAL)
                fcntl.ioctl(control, SIOCSIFADDR,
                            struct.pack("16sIi", address, 64, socket.if_nametoindex("lo")))
            yield
        finally:
            _check(libc.setns(before.fileno(), CLONE_NEWNET))


def delayed_acknowledgements() -> int:
    """How often TCP's timer for a delayed acknowledgement has run out in this thread's network."""
    lines = Path("/proc/thread-self/net/netstat").read_text().splitlines()
    names, values = (line.split() for line in lines if line.startswith("TcpExt:"))
    return int(values[names.index("DelayedACKs")])
