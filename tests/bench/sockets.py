"""What TCP costs beside a unix socket, behind real Postfix and real Sendmail."""

import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from bench.contenders import Contender, ours
from bench.replay import ROUNDS, Cost
from lab.haproxy import HAProxy
from lab.mail import Envelope
from lab.manual import example
from lab.mta import Mta
from lab.postfix import Postfix
from lab.product import tcp_socket
from lab.sendmail import Sendmail
from lab.system import BINARIES, LOOPBACK, free_port

ENVELOPE = Envelope(sender="bounce@sender.example", helo="mail.sender.example", client=LOOPBACK)


@dataclass
class Route:
    """An MTA, and the daemon that it calls."""

    name: str
    mta: Mta
    daemon: Contender
    cpu: list[float] = field(default_factory=list)
    latencies: list[float] = field(default_factory=list)

    def send(self, messages: Sequence[bytes]) -> None:
        """One at a time, each in an SMTP session of its own."""
        before = self.daemon.cpu_seconds()
        for message in messages:
            start = time.perf_counter()
            self.mta.submit(message, ENVELOPE)
            self.latencies.append(time.perf_counter() - start)
        self.mta.balance()
        self.cpu.append((self.daemon.cpu_seconds() - before) / len(messages))


@dataclass
class Routes:
    """Starts the servers of each route, which `stack` stops."""

    stack: ExitStack
    folder: Path
    nameserver: str

    def postfix(self, name: str, kind: str, build: Path = BINARIES) -> Route:
        postfix = Postfix(self.folder)
        daemon, socket = self.daemon(kind, build, postfix.unix_socket())
        postfix.configure([socket])
        return Route(name, self.stack.enter_context(postfix), daemon)

    def sendmail(self, name: str, kind: str, build: Path = BINARIES) -> Route:
        unix = f"unix:{self.folder}/{free_port()}.sock"
        daemon, socket = self.daemon(kind, build, {"socket": unix}, unix)
        if kind == "tcp":
            socket = f"inet:{socket.rpartition(':')[2]}@{LOOPBACK}"
        sendmail = Sendmail(self.folder, f"INPUT_MAIL_FILTER(`forsale', `S={socket}, F=T')")
        return Route(name, self.stack.enter_context(sendmail), daemon)

    def daemon(self, kind: str, build: Path, unix_settings: dict[str, str],
               proxy_socket: str | None = None) -> tuple[Contender, str]:
        """`kind` is unix, tcp or haproxy. Also returns the socket that the MTA is to call."""
        health = free_port()
        settings = unix_settings if kind == "unix" else {"socket": tcp_socket()}
        daemon = self.stack.enter_context(ours(
            self.folder, self.nameserver, build,
            {**settings, "metrics_listen": f"{LOOPBACK}:{health}"}))
        if kind != "haproxy":
            return daemon, settings["socket"]
        # The recipe of docs/operation.md, with the one daemon as both of its instances.
        port = free_port()
        server = f"{settings['socket'].removeprefix('inet:')} check port {health}"
        recipe = example("operation.md", "balance", {
            "127.0.0.1:8895": f"{LOOPBACK}:{port}", "10.0.0.11:8895 check port 9895": server,
            "10.0.0.12:8895 check port 9895": server})
        if proxy_socket:
            recipe += f"    bind {proxy_socket.removeprefix('unix:')} mode 600\n"
        self.stack.enter_context(HAProxy(self.folder, recipe, port))
        return daemon, proxy_socket or f"inet:{LOOPBACK}:{port}"


def measure_routes(routes: Sequence[Route], messages: Sequence[bytes]) -> list[Cost]:
    """A first round warms the caches. The routes then take turns, and the median round counts."""
    for _ in range(ROUNDS + 1):
        for route in routes:
            route.send(messages)
    return [Cost.of(route.cpu[1:], route.latencies[len(messages):]) for route in routes]
