"""Ever-new domains leave memory and descriptors flat: a million messages under `make soak`."""

from contextlib import ExitStack

import pytest

from lab.mail import compose
from lab.system import wait_until
from lab.traffic import scaled

pytestmark = [pytest.mark.soak, pytest.mark.plain]

CONNECTIONS, BATCH = 20, 500
MARK = "00000000"
TEMPLATE = compose(f'<a href="https://l{MARK}.example/">Go</a>', f"a@f{MARK}.test",
                   "X-For-Sale: forged", subtype="html")


def send_batch(daemon, recording, first):
    """Replays one message under new names, which is far quicker than composing each."""
    with ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(CONNECTIONS)]
        for start in range(first, first + BATCH, CONNECTIONS):
            for number, client in enumerate(clients, start):
                client.socket.sendall(recording.data.replace(MARK.encode(), b"%08d" % number))
            for client in clients:
                assert b"checked=2; found=1;" in client.finish_replay(recording)


def test_memory_and_descriptors_stay_flat(dns, start_daemon):
    dns.keeps_queries = False
    dns.txt("*.example", "v=FORSALE1;fval=EUR999")
    # The cache is full well before the first reading in either run.
    daemon = start_daemon(cache_size=scaled(128, 13312) * 1024, audit_log="/dev/null")
    with daemon.connect() as client:
        recording = client.record(TEMPLATE)
    descriptors = daemon.descriptors()

    total, readings = scaled(10_000, 1_000_000), []
    for sent in range(BATCH, total + 1, BATCH):
        send_batch(daemon, recording, sent)
        if sent % (total // 5) == 0:
            wait_until(lambda: daemon.descriptors() <= descriptors, "descriptors to be closed")
            readings.append(daemon.memory())
            print(f"\n{sent} messages: {readings[-1]:.1f} MiB, {daemon.descriptors()} descriptors, "
                  f"{daemon.threads()} threads, {daemon.cpu_seconds():.0f} s of CPU", end="")

    assert max(readings) - readings[0] < 2
