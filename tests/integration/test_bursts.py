"""Many messages and connections at once, and what happens past the bounds."""

import contextlib
import email.message
import email.policy
import io
import os
import re
import select
import signal
import time
import zipfile
from pathlib import Path
from statistics import median

import pytest

from lab.family import children_of
from lab.mail import compose, linking_to
from lab.milter import dial
from lab.signing import Key
from lab.system import free_port, wait_until
from lab.traffic import scaled
from lab.variant import is_plain_build

pytestmark = pytest.mark.threads


def end_together(clients, messages):
    """Returns the moment at which the ends began to be sent."""
    for client, message in zip(clients, messages):
        client.begin()
        client.content(message)
    start = time.monotonic()
    for client in clients:
        client.end()
    return start


def answered(clients):
    poller = select.poll()
    for client in clients:
        poller.register(client.socket, select.POLLIN)
    return len(poller.poll(0))


@pytest.mark.soak
def test_fifty_messages_at_once_share_one_round_trip(running, dns, start_daemon, either_socket):
    daemon = start_daemon(dns_timeout="20s", **either_socket)
    clients = [running(daemon.connect()) for _ in range(50)]
    dns.delay(0.2)

    times = []
    for burst in range(scaled(2, 40)):
        # Nothing is answered until all fifty have asked. A message left waiting for one of
        # libmilter's workers would make the others run into dns_timeout.
        dns.hold(until=50)
        start = end_together(clients, [linking_to(f"b{burst}-{n}.example") for n in range(50)])
        assert [client.result().status for client in clients] == ["no"] * 50
        times.append(1000 * (time.monotonic() - start))
    print(f"\nbursts on {daemon.socket}: median {median(times):.0f} ms, "
          f"longest {max(times):.0f} ms")


def test_messages_that_wait_do_not_hold_up_one_that_need_not(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="20s")
    *waiting, quick = [running(daemon.connect()) for _ in range(51)]
    dns.hold()

    end_together([*waiting, quick], [*(linking_to(f"w{n}.example") for n in range(50)), compose()])

    wait_until(lambda: answered([quick]), "the message without domains")
    assert (quick.result().status, answered(waiting)) == ("no", 0)
    dns.release()
    assert {client.result().status for client in waiting} == {"no"}


def signed_mail(dns):
    return Key(bits=1024).publish(dns, "a.example").sign(linking_to("a.example"), "a.example")


def zipped_mail(dns):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("offer.txt", "https://a.example/")
    message = email.message.EmailMessage(email.policy.SMTP)
    message.add_attachment(archive.getvalue(), "application", "zip", filename="offer.zip")
    message.add_attachment("The body goes on after the archive.")
    return message.as_bytes()


@contextlib.contextmanager
def suspended(*pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
        wait_until(lambda: "\nState:\tT" in Path(f"/proc/{pid}/status").read_text(), "it to stop")
    try:
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize("make_mail", [signed_mail, zipped_mail], ids=["at the end", "in the body"])
def test_messages_that_wait_for_a_helper_hold_up_no_other(running, dns, start_daemon, make_mail):
    dns.sell("a.example")
    # On one core and without preemption, libmilter queues a whole burst before any worker runs.
    core = str(min(os.sched_getaffinity(0)))
    daemon = start_daemon(wrapper=["taskset", "--cpu-list", core, "chrt", "--batch", "0"])
    *waiting, quick = [running(daemon.connect()) for _ in range(9)]
    message = make_mail(dns)
    # This starts the helper and fills the cache, so that nothing below waits for DNS.
    expected = daemon.check(message).ours
    helpers = children_of(daemon.child.pid)
    assert helpers

    with suspended(*helpers):
        with suspended(daemon.child.pid):
            end_together([*waiting, quick], [*[message] * len(waiting), compose()])
        assert (quick.result().status, answered(waiting)) == ("no", 0)

    assert [client.result().ours for client in waiting] == [expected] * len(waiting)


def test_a_thousand_open_connections_are_served(running, dns, start_daemon):
    dns.sell("a.example")
    # The soft limit that a shell or an init system gives is too low for them.
    daemon = start_daemon(wrapper=["prlimit", "--nofile=512:4096"])
    clients = [running(daemon.connect()) for _ in range(1000)]
    daemon.check(linking_to("a.example"))

    end_together(clients, [linking_to("a.example")] * 1000)

    assert [client.result().status for client in clients] == ["yes"] * 1000


def test_past_512_waiting_messages_mail_passes_as_unknown(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="25s", metrics_listen=f"127.0.0.1:{free_port()}")
    clients = [running(daemon.connect()) for _ in range(600)]
    dns.hold()

    end_together(clients, [linking_to("a.example")] * 600)

    wait_until(lambda: answered(clients) == 88, "the messages past the bound")
    assert daemon.metrics()["forsale_messages_waiting"] == 512
    assert daemon.threads() < 700
    dns.release()
    statuses = [client.result().status for client in clients]
    assert (statuses.count("no"), statuses.count("unknown")) == (512, 88)


def times_slept(daemon):
    """How often the daemon's threads have blocked so far."""
    total = 0
    for status in Path(f"/proc/{daemon.child.pid}/task").glob("*/status"):
        with contextlib.suppress(OSError):  # The thread has ended.
            total += int(re.search(r"\nvoluntary_\w+:\s*(\d+)", status.read_text())[1])
    return total


@pytest.mark.plain
def test_out_of_descriptors_the_daemon_neither_spins_nor_stops(dns, start_daemon):
    daemon = start_daemon(wrapper=["prlimit", "--nofile=64:64"])
    with daemon.connect() as client:
        crowd = [dial(daemon.address) for _ in range(100)]
        wait_until(lambda: daemon.descriptors() == 64, "the descriptors to run out")
        # In the plain build libmilter does spin, which docs/architecture.md lists among its costs.
        if not is_plain_build():
            cpu, sleeps = daemon.cpu_seconds(), times_slept(daemon)
            wait_until(lambda: times_slept(daemon) > sleeps + 100, "the listener's pauses")
            assert daemon.cpu_seconds() - cpu < 0.2
        assert client.send(compose()).status == "no"
    for connection in crowd:
        connection.close()
    assert daemon.check(linking_to("b.example")).status == "no"
