"""Reloading and stopping."""

import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from lab import milter
from lab.mail import Envelope, compose, linking_to
from lab.nameserver import NameServer
from lab.system import wait_until

pytestmark = pytest.mark.threads

MESSAGE = linking_to("a.example")


@pytest.mark.parametrize("how", [signal.SIGHUP, signal.SIGUSR1])
def test_a_reload_reaches_open_connections_and_keeps_the_cache(dns, start_daemon, how):
    daemon = start_daemon(config="hostname = old.example")
    with daemon.connect() as client:
        assert client.send(MESSAGE).summary["by"] == "old.example"
        assert "reloaded" in daemon.reload("hostname = new.example", how)
        assert client.send(MESSAGE).summary["by"] == "new.example"
    assert len(dns.queries) == 1


def test_a_message_in_progress_keeps_its_settings(dns, start_daemon):
    dns.sell("a.example")
    daemon = start_daemon(config="hostname = old.example")
    with daemon.connect() as client:
        client.begin(Envelope(sender="a@a.example"))
        dns.wait_for_domains(1)
        daemon.reload("hostname = new.example\nignore_domains = a.example\ncache_size = 1M")
        client.content(MESSAGE)
        client.end()
        result = client.result()
    assert (result.status, result.summary["by"]) == ("yes", "old.example")


def test_a_reload_reads_lists_again(folder, dns, start_daemon):
    dns.sell("a.example")
    (folder / "ignored").write_text("a.example\n")
    daemon = start_daemon(ignore_domains=folder / "ignored")
    assert daemon.check(MESSAGE).status == "no"

    (folder / "ignored").write_text("b.example\n")
    daemon.reload()

    assert daemon.check(MESSAGE).status == "yes"


def test_a_reload_can_change_the_name_server(running, dns, start_daemon):
    other = running(NameServer())
    other.sell("a.example")
    daemon = start_daemon(nameservers=None, config=f"nameservers = {dns.address}")
    assert daemon.check(MESSAGE).status == "no"

    daemon.reload(f"nameservers = {other.address}")

    assert daemon.check(MESSAGE).status == "yes"


@pytest.mark.parametrize("line, cause", [
    ("max_lookups = many", "max_lookups"), ("ignore_domains = {folder}/absent", "absent"),
    ("public_suffix_list = {folder}/absent", "absent")])
def test_a_bad_file_keeps_all_the_old_settings(folder, start_daemon, line, cause):
    daemon = start_daemon(config="hostname = old.example")

    outcome = daemon.reload("hostname = new.example\n" + line.format(folder=folder))

    assert "reload failed" in outcome and cause in outcome
    assert daemon.check(MESSAGE).summary["by"] == "old.example"


def test_a_setting_that_needs_a_restart_is_named(start_daemon):
    daemon = start_daemon()
    daemon.reload("socket_mode = 0666\nhostname = new.example")

    assert "restart" in daemon.wait_for_log("socket_mode")
    assert os.stat(daemon.address).st_mode & 0o777 == 0o660
    assert daemon.check(MESSAGE).summary["by"] == "new.example"


def test_no_storm_of_signals_stops_the_daemon(daemon):
    for number in range(3000):
        daemon.child.send_signal((signal.SIGHUP, signal.SIGHUP, signal.SIGUSR1)[number % 3])
        if number % 100 == 0:
            assert daemon.check(MESSAGE).status == "no"
    assert "reloaded" in daemon.reload()
    assert daemon.check(MESSAGE).status == "no"


def refuses_connections(daemon):
    try:
        milter.dial(daemon.address).close()
    except (ConnectionRefusedError, ConnectionResetError, FileNotFoundError):
        return True
    return False


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_stopping_refuses_connections_and_finishes_messages(dns, start_daemon, either_socket, how):
    daemon = start_daemon(dns_timeout="20s", **either_socket)
    dns.sell("a.example")
    dns.hold()
    with daemon.connect() as waiting, daemon.connect() as sending:
        waiting.begin()
        waiting.content(MESSAGE)
        waiting.end()
        sending.begin(Envelope(sender="a@b.example"))
        dns.wait_for_domains(2)

        daemon.child.send_signal(how)
        wait_until(lambda: refuses_connections(daemon), "the socket to close")
        sending.content(MESSAGE)
        sending.end()
        dns.release()

        assert (waiting.result().status, sending.result().status) == ("yes", "yes")
        daemon.expect_exit()


def test_idle_connections_do_not_delay_the_exit(daemon):
    with daemon.connect() as used, daemon.connect():
        used.send(compose())
        daemon.stop()
    assert daemon.lines_with("unfinished messages") == []
    assert not os.path.exists(daemon.address)


def test_no_message_begins_during_a_stop(dns, start_daemon, either_socket):
    daemon = start_daemon(dns_timeout="20s", **either_socket)
    with daemon.connect() as sending, daemon.connect() as idle:
        sending.begin(Envelope(sender="a@b.example"))
        sending.flush()
        dns.wait_for_domains(1)
        daemon.child.terminate()
        daemon.wait_for_log("stopping")

        with pytest.raises((milter.Disconnected, ConnectionError)):
            idle.send(MESSAGE)

        sending.content(MESSAGE)
        sending.end()
        assert sending.result().status == "no"
        daemon.expect_exit()


@pytest.mark.parametrize("disk", ["works", "stalls"])
def test_each_answered_message_has_its_audit_line_or_is_counted(folder, start_daemon, disk):
    log = folder / "audit.log"
    os.mkfifo(log) if disk == "stalls" else log.touch()
    with open(os.open(log, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        daemon = start_daemon(audit_log=log, audit_all="yes")
        answered = []

        def send_until_hung_up(_):
            with suppress(milter.Disconnected, ConnectionError), daemon.connect() as client:
                while True:
                    answered.append(client.send(MESSAGE))

        with ThreadPoolExecutor(4) as pool:
            senders = pool.map(send_until_hung_up, range(4))
            wait_until(lambda: len(answered) > 400, "more lines than a pipe holds")
            daemon.stop()
            list(senders)
        written = reader.read().count("\n")

    lost = sum(map(int, re.findall(r"(\d+) lines were lost", daemon.log)))
    assert written + lost == len(answered)
    assert bool(lost) == bool(daemon.lines_with("stalled")) == (disk == "stalls")
    assert daemon.lines_with("unfinished messages") == []
