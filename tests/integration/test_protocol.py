"""Sessions as MTAs really hold them: several messages, aborts, older versions and health probes."""

import socket
from contextlib import ExitStack

import pytest

from lab import mail, milter
from lab.mail import Envelope, compose, linking_to
from lab.milter import MilterClient
from lab.nameserver import NameServer
from lab.network import delayed_acknowledgements, private_network
from lab.preload import shims
from lab.product import tcp_socket
from lab.system import free_port, wait_until
from lab.variant import is_plain_build

pytestmark = pytest.mark.threads

FORGED = compose("https://a.example/", "a@b.example", "X-For-Sale: forged")


@pytest.fixture(autouse=True)
def listed(dns):
    dns.sell("a.example")


@pytest.mark.parametrize("spelling", [
    "inet:127.0.0.1:{port}", "inet:{port}@127.0.0.1", "inet6:[::1]:{port}", "inet6:{port}@::1",
    "unix:{folder}/a.sock", "local:{folder}/a.sock"])
def test_each_spelling_of_a_socket(folder, start_daemon, spelling):
    daemon = start_daemon(socket=spelling.format(port=free_port(), folder=folder))
    assert daemon.check(FORGED).status == "yes"


def test_only_helo_carries_over_to_the_next_message(dns, daemon):
    dns.sell("helo.example")
    with daemon.connect(Envelope(helo="helo.example")) as client:
        first = client.send(FORGED, Envelope(sender="a@a.example"))
        authenticated = client.send(compose(), Envelope(login="ann"))
        last = client.send(compose(), Envelope(sender=""))

    assert set(first.listings) == {"helo.example", "a.example"}
    assert authenticated.ours == []
    assert (list(last.listings), last.counts["checked"]) == (["helo.example"], 1)


@pytest.mark.parametrize("with_content", [False, True])
def test_an_aborted_message_leaves_nothing_behind(daemon, with_content):
    with daemon.connect() as client:
        client.begin(Envelope(sender="a@a.example"))
        if with_content:
            client.content(FORGED)
        client.abort()
        result = client.send(compose())

    assert (result.status, result.counts["checked"]) == ("no", 0)


@pytest.mark.parametrize("offer", [
    {"version": 2, "actions": 0x3F, "steps": 0x7F},
    {"steps": 0x3FF},
    {"steps": milter.ALL_STEPS & ~milter.LEADING_SPACE},
    {"actions": milter.ADD_HEADERS | milter.CHANGE_HEADERS},
], ids=["version 2", "every step answered", "no leading space", "no macro lists"])
def test_an_mta_that_offers_less(daemon, offer):
    with MilterClient(daemon.address, **offer) as client:
        assert client.send(FORGED).message == daemon.check(FORGED).message


def test_chunks_may_be_cut_anywhere(daemon):
    with daemon.connect() as client:
        client.begin()
        client.content(FORGED, chunk_size=1)
        client.end()
        assert client.result().message == daemon.check(FORGED).message


@pytest.mark.parametrize("message", [b"\r\n", b"Subject:\r\n\r\n", b"\r\nOnly a body.\r\n",
                                     b"From: \xff\xfe <@>\r\n\r\n\0\0\0"])
def test_a_message_that_is_hardly_one(daemon, message):
    result = daemon.check(message)
    assert result.status == "no"
    assert mail.join(result.fields[1:], result.body) == message


@pytest.mark.parametrize("steps", [milter.ALL_STEPS, milter.ALL_STEPS & ~milter.LEADING_SPACE],
                         ids=["all options", "no leading space"])
def test_the_options_outlast_a_session_that_keeps_the_connection(dns, start_daemon, either_socket,
                                                                 steps):
    dns.sell("helo.example")
    daemon = start_daemon(**either_socket)
    expected = daemon.check(FORGED).message
    with MilterClient(daemon.address, Envelope(helo="helo.example"), steps=steps) as client:
        assert "helo.example" in client.send(FORGED).listings
        for _ in range(2):
            client.next_session(Envelope())
            assert client.send(FORGED).message == expected
    daemon.stop()
    assert daemon.lines_with("syslog") == [], "libmilter has complained"


def test_the_socket_is_found_though_another_thread_opens_a_descriptor(folder, start_daemon,
                                                                      either_socket):
    daemon = start_daemon(environment=shims(folder, "confine", "steal_descriptor"), **either_socket)
    assert daemon.check(FORGED).status == "yes"


def test_no_step_is_answered_but_data_over_tcp(start_daemon, either_socket):
    with start_daemon(**either_socket).connect() as client:
        assert client.record(FORGED).step_replies == (1 if either_socket else 0)


class NagleClient(MilterClient):
    """Writes as Sendmail does: each step by itself, with Nagle's algorithm on."""

    def _step(self, *arguments):
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 0)
        verdict = super()._step(*arguments)
        self.flush()
        return verdict


@pytest.mark.plain
def test_tcp_does_not_wait_for_delayed_acknowledgements(start_daemon):
    with private_network(), NameServer() as dns:
        daemon = start_daemon(socket=tcp_socket(), nameservers=dns.address)
        # Only the default build can acknowledge the packets of an MTA that uses Nagle's algorithm.
        with (MilterClient if is_plain_build() else NagleClient)(daemon.address) as client:
            for _ in range(60):
                client.send(FORGED)
        # A stall runs the timer out for each message, and a busy machine only now and then.
        assert delayed_acknowledgements() < 20


def test_recipients_are_neither_looked_up_nor_shown(folder, dns, start_daemon):
    daemon = start_daemon(audit_log=folder / "audit.jsonl")
    with daemon.connect() as client:
        result = client.send(FORGED, recipients=[f"secret@secret{n}.example" for n in range(500)])
    daemon.stop()

    assert result.status == "yes"
    assert "secret" not in " ".join([result.message.decode(), daemon.log, *dns.names(),
                                     (folder / "audit.jsonl").read_text()])


def test_probes_and_broken_sessions_do_no_harm(start_daemon, either_socket):
    daemon = start_daemon(**either_socket)
    daemon.check(linking_to("a.example"))
    before = daemon.descriptors()

    for _ in range(20):
        for stray in (b"", b"GET / HTTP/1.0\r\n\r\n", b"\0\0", b"\0\0\0\0", milter.packet(b"E")):
            with milter.dial(daemon.address) as probe:
                probe.sendall(stray)
        with milter.dial(daemon.address) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, b"\1\0\0\0\0\0\0\0")
        for stage in range(4):
            client = daemon.connect()
            for step in (client.begin, lambda: client.content(FORGED), client.end)[:stage]:
                step()
            client.drop()

    assert daemon.check(FORGED).status == "yes"
    wait_until(lambda: daemon.descriptors() <= before + 1, "the connections to be closed")


def test_probes_that_stall_in_a_packet_hold_up_no_message(daemon):
    for _ in range(3):
        with ExitStack() as stack:
            for _ in range(8):
                stack.enter_context(milter.dial(daemon.address)).sendall(b"\r\n")
            assert daemon.check(linking_to("a.example")).status == "yes"
