"""Tells the two builds of the daemon apart (docs/architecture.md)."""

import subprocess

from lab.system import BINARIES


def is_plain_build() -> bool:
    """True unless the daemon under test defines a poll of its own."""
    symbols = subprocess.run(["nm", "--dynamic", "--defined-only", BINARIES / "forsale-milter"],
                             capture_output=True, text=True, check=True).stdout
    return "__poll_chk" not in symbols.split()
