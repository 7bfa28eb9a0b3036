"""Messages per second through real Postfix, which accepts each and then discards it."""

import statistics
import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from bench.contenders import Contender
from lab.postfix import Postfix
from lab.system import LOOPBACK, unpacked, wait_until

ROUNDS, SESSIONS, COPIES = 5, 4, 50


def start_postfix(folder: Path, contender: Contender | None, stack: ExitStack) -> Postfix:
    postfix = Postfix(folder)
    milters = []
    if contender:
        # A hard link brings the socket into the chroot.
        link = postfix.queue / "milters/filter.sock"
        link.hardlink_to(str(contender.address))
        milters = [f"unix:{link}"]
    postfix.configure(milters, {"relay_transport": "discard"})
    with (postfix.config / "master.cf").open("a") as services:
        services.write("discard unix - - y - - discard\n")
    return stack.enter_context(postfix)


def send(postfix: Postfix, samples: Sequence[Path]) -> float:
    start = time.perf_counter()
    for sample in samples:
        subprocess.run([unpacked("usr/sbin/smtp-source"), "-s", str(SESSIONS), "-m", str(COPIES),
                        "-F", sample, "-M", "mail.sender.example", "-f", "bounce@sender.example",
                        "-t", "reader@reader.invalid", f"{LOOPBACK}:{postfix.port}"],
                       env=postfix.environment, check=True)
    wait_until(lambda: not any(path.is_file() for queue in ("incoming", "active")
                               for path in (postfix.queue / queue).iterdir()), "an empty queue")
    return len(samples) * COPIES / (time.perf_counter() - start)


def rates(folder: Path, contenders: Sequence[Contender],
          messages: Sequence[bytes]) -> list[tuple[float, float, float]]:
    """The median, least and greatest rate: first with no filter, then with each contender."""
    by_size = sorted(messages, key=len)
    samples = [folder / f"sample-{tenth}.eml" for tenth in range(10)]
    for tenth, sample in enumerate(samples):
        sample.write_bytes(by_size[len(by_size) * (2 * tenth + 1) // 20].replace(b"\r\n", b"\n"))
    with ExitStack() as stack:
        servers = [start_postfix(folder, contender, stack) for contender in (None, *contenders)]
        _, *rounds = [[send(postfix, samples) for postfix in servers] for _ in range(ROUNDS + 1)]
    return [(statistics.median(column), min(column), max(column)) for column in zip(*rounds)]
