"""A scripted name server on UDP and TCP that stands in for a recursive resolver."""

import asyncio
import contextlib
import socket
import threading
from collections.abc import Callable
from typing import Self

from lab.dnswire import Query, parse_query
from lab.system import LOOPBACK, free_port, wait_until
from lab.zone import Zone

SO_RCVBUFFORCE = 33
Send = Callable[[bytes], object]


class NameServer(Zone):
    """Runs on a thread of its own, inside `with`. Script it at any time."""

    def __init__(self, host: str = LOOPBACK, port: int = 0) -> None:
        super().__init__()
        self.port = port or free_port()
        self.address = f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"
        self.queries: list[Query] = []
        self.keeps_queries = True
        self.source_ports: set[int] = set()
        self.answers_per_connection = float("inf")  # After that many it hangs up on TCP.
        self.tcp_delay = 0.0  # If set, it replaces the other delays over TCP.
        self._host = host
        self._delays: dict[str | None, float] = {}
        self._ready: dict[tuple[str, bool], float] = {}
        self._held: list[tuple[Query, Send]] = []
        self._held_names: set[str] = set()
        self._hold_until = 0.0

    def delay(self, seconds: float, name: str | None = None) -> None:
        """Delays the answers for one name, or for all. Retries are answered at the same time."""
        self._delays[name] = seconds

    def hold(self, until: float = float("inf")) -> None:
        """Answers nothing until that many different names wait, or until release()."""
        self._hold_until = until

    def release(self) -> None:
        self._loop.call_soon_threadsafe(self._release)

    def names(self) -> list[str]:
        """The names asked so far, in order and with repeats."""
        return [query.name for query in list(self.queries)]

    def domains(self) -> set[str]:
        """The domains whose _for-sale record was asked for."""
        prefix = "_for-sale."
        return {name.removeprefix(prefix) for name in self.names() if name.startswith(prefix)}

    def wait_for_domains(self, count: int) -> None:
        wait_until(lambda: len(self.domains()) >= count, f"queries about {count} domains")

    def __enter__(self) -> Self:
        family = socket.AF_INET6 if ":" in self._host else socket.AF_INET
        self._udp = socket.socket(family, socket.SOCK_DGRAM)
        self._udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 24)
        with contextlib.suppress(PermissionError):
            self._udp.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)
        self._udp.bind((self._host, self.port))
        self._tcp = socket.create_server((self._host, self.port), family=family)
        self._loop = asyncio.new_event_loop()
        self._stopped = asyncio.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._loop.call_soon_threadsafe(self._stopped.set)
        self._thread.join()

    def _run(self) -> None:
        with self._udp, asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        self._loop.add_reader(self._udp, self._read_datagrams)
        async with await asyncio.start_server(self._read_stream, sock=self._tcp):
            await self._stopped.wait()

    def _sender_to(self, peer: tuple[str, int]) -> Send:
        return lambda response: self._udp.sendto(response, peer)

    def _read_datagrams(self) -> None:
        with contextlib.suppress(BlockingIOError):
            for _ in range(256):
                packet, peer = self._udp.recvfrom(4096, socket.MSG_DONTWAIT)
                self.source_ports.add(peer[1])
                self._receive(parse_query(packet, False), self._sender_to(peer))

    async def _read_stream(self, reader: asyncio.StreamReader,
                           writer: asyncio.StreamWriter) -> None:
        def send(response: bytes) -> None:
            writer.write(len(response).to_bytes(2, "big") + response)

        endings = (asyncio.IncompleteReadError, asyncio.CancelledError, ConnectionError)
        with contextlib.closing(writer), contextlib.suppress(*endings):
            count = 0
            while (count := count + 1) <= self.answers_per_connection:
                length = int.from_bytes(await reader.readexactly(2), "big")
                self._receive(parse_query(await reader.readexactly(length), True), send)

    def _receive(self, query: Query, send: Send) -> None:
        if self.keeps_queries:
            self.queries.append(query)
        if not self._hold_until:
            self._answer_later(query, send)
            return
        self._held.append((query, send))
        self._held_names.add(query.name)
        if len(self._held_names) >= self._hold_until:
            self._release()

    def _release(self) -> None:
        held, self._held, self._held_names, self._hold_until = self._held, [], set(), 0
        for query, send in held:
            self._answer_later(query, send)

    def _answer_later(self, query: Query, send: Send) -> None:
        response = self.respond(query)
        if response is None:
            return
        delay = self._delays.get(query.name, self._delays.get(None))
        if delay := (query.over_tcp and self.tcp_delay) or delay:
            # Like a resolver's cache, an answer that is ready stays so for a while.
            key, now = (query.name, query.over_tcp), self._loop.time()
            if key not in self._ready or now > self._ready[key] + delay:
                self._ready[key] = now + delay
            self._loop.call_at(self._ready[key], send, response)
        else:
            send(response)
