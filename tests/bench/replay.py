"""Replays mail over the milter protocol, with all the client's work done beforehand."""

import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass

from bench.contenders import Contender
from lab.mail import Annotated, Envelope
from lab.milter import Address, MilterClient, dial, packet

ENVELOPE = Envelope(sender="bounce@sender.example", helo="mail.sender.example")
ROUNDS = 5
# What Postfix sends in one go, and whether it then waits for a verdict.
Script = list[tuple[bytes, bool]]


class Recorder(MilterClient):
    """Sends one message on a connection of its own, and notes how."""

    def __init__(self, address: Address) -> None:
        self.script: Script = []
        super().__init__(address, ENVELOPE)

    def flush(self) -> None:
        if self._output:
            self.script.append((bytes(self._output), False))
        super().flush()

    def _read(self) -> tuple[bytes, bytes]:
        self.script[-1] = (self.script[-1][0], True)
        return super()._read()


def record(contender: Contender, message: bytes) -> tuple[Script, Annotated]:
    with Recorder(contender.address) as recorder:
        result = recorder.send(message)
    if not result.ours:
        raise RuntimeError(f"{contender.name} added no header")
    return recorder.script + [(packet(b"Q"), False)], result


def play(address: Address, script: Script) -> float:
    """Seconds from connecting to the last verdict."""
    start = time.perf_counter()
    with dial(address) as connection, connection.makefile("rb") as replies:
        for data, waits in script:
            connection.sendall(data)
            while waits and replies.read(int.from_bytes(replies.read(4), "big"))[:1] not in b"Oacs":
                pass
        return time.perf_counter() - start


@dataclass
class Cost:
    """In milliseconds for each message."""

    cpu: float
    p50: float
    p99: float

    @classmethod
    def of(cls, cpu_by_round: Sequence[float], latencies: Sequence[float]) -> "Cost":
        """Both are in seconds for each message."""
        return cls(1000 * statistics.median(cpu_by_round), 1000 * statistics.median(latencies),
                   1000 * statistics.quantiles(latencies, n=100, method="inclusive")[98])


def measure(contenders: Sequence[Contender], messages: Sequence[bytes],
            repeats: int = 1, rounds: int = ROUNDS) -> list[Cost]:
    """The recording warms the caches. The filters then take turns, and the median round counts."""
    scripts = [[record(contender, message)[0] for message in messages] * repeats
               for contender in contenders]
    cpu: list[list[float]] = [[] for _ in contenders]
    latencies: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            before = contender.cpu_seconds()
            latencies[index] += [play(contender.address, script) for script in scripts[index]]
            time.sleep(0.02)  # The last connection is still being closed.
            cpu[index].append((contender.cpu_seconds() - before) / len(scripts[index]))
    return [Cost.of(turns, times) for turns, times in zip(cpu, latencies)]
