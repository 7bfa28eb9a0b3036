"""The filters that are compared, and what each has cost so far."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from lab.family import children_of
from lab.milter import Address
from lab.product import Daemon
from lab.rspamd import rspamd_command
from lab.system import BINARIES, TOP, Process

PEERS = TOP / "tests/bench/peers"
# Rspamd compiles its patterns once, for half a minute, and finds them here the next time.
RSPAMD_WORK = BINARIES / "bench-rspamd"


def ended_children_cpu(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def family_mib(pid: int) -> float:
    """The proportional set size, in which a page that processes share counts once."""
    with suppress(OSError, IndexError):  # A worker has ended.
        own = int(Path(f"/proc/{pid}/smaps_rollup").read_text().partition("Pss:")[2].split()[0])
        return own / 1024 + sum(map(family_mib, children_of(pid)))
    return 0


@dataclass
class Contender:
    name: str
    process: Process
    address: Address

    def pids(self) -> list[int]:
        return [self.process.child.pid, *children_of(self.process.child.pid)]

    def cpu_seconds(self) -> float:
        """
        From the kernel's clock for each process, which includes threads that have ended. The
        sandbox's jobs count as the children that a helper has waited for.
        """
        return sum(time.clock_gettime(~pid << 3 | 2) + ended_children_cpu(pid)
                   for pid in self.pids())

    def peak_mib(self) -> float:
        """Of the first process alone."""
        return self.process.peak_memory()

    def peak_together_mib(self, work: Callable[[], object]) -> float:
        """Of all its processes, sampled while the work runs."""
        peak = 0.0
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(work)
            while not running.done():
                peak = max(peak, family_mib(self.process.child.pid))
            running.result()
        return peak


class Peer(Process):
    socket: Path

    def is_ready(self) -> bool:
        return self.socket.is_socket()

    def wait_for(self, condition: Callable[[], object], what: str, timeout: float = 300) -> None:
        super().wait_for(condition, what, timeout)

    def stop(self) -> None:
        """libmilter would take five seconds over SIGTERM."""
        self.kill()


@contextmanager
def started(name: str, peer: Peer, socket: Path) -> Iterator[Contender]:
    socket.unlink(missing_ok=True)
    peer.socket = socket
    with peer:
        socket.chmod(0o666)
        yield Contender(name, peer, str(socket))


@contextmanager
def idle_filter(folder: Path) -> Iterator[Contender]:
    socket = folder / "idle.sock"
    peer = Peer([BINARIES / "idle-milter", f"unix:{socket}"], folder / "idle.log")
    with started("idle filter", peer, socket) as contender:
        yield contender


@contextmanager
def rspamd(folder: Path, nameserver: str) -> Iterator[Contender]:
    RSPAMD_WORK.mkdir(exist_ok=True)
    socket = folder / "rspamd.sock"
    command, environment = rspamd_command(PEERS / "rspamd/rspamd.conf", RSPAMD_WORK)
    variables = {"HERE": PEERS / "rspamd", "SHARE": environment["SHAREDIR"], "WORK": RSPAMD_WORK,
                 "SOCKET": socket, "DNS": nameserver}
    peer = Peer([*command, *(f"--var={key}={value}" for key, value in variables.items())],
                folder / "rspamd.log", environment)
    with started("Rspamd", peer, socket) as contender:
        yield contender


@contextmanager
def ours(folder: Path, nameserver: str, build: Path = BINARIES,
         settings: Mapping[str, object] | None = None) -> Iterator[Contender]:
    """The daemon that is in the folder `build`."""
    daemon = Daemon(folder, nameserver, {"socket_mode": "0666", **(settings or {})})
    daemon.command[0] = str(build / "forsale-milter")
    with daemon:
        yield Contender("forsale-milter", daemon, daemon.address)
