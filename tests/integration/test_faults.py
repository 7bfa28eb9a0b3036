"""
Faults under a load of mail through Postfix. Traffic.delivered() holds each test to the same rule:
every message that went in came out once, unaltered. `make soak` runs them at length.
"""

import fcntl
import os
import signal
import time

import pytest

from lab import helpers, milter
from lab.mail import Envelope, compose, linking_to
from lab.preload import ScarceMemory
from lab.signing import Key
from lab.system import free_port, wait_until
from lab.traffic import SOAK, Traffic, scaled
from lab.zone import Fault

pytestmark = pytest.mark.soak

SURVIVABLE = (Fault.TRUNCATED, Fault.NO_EDNS)


@pytest.fixture(autouse=True)
def everything_is_for_sale(dns):
    dns.txt("*.example", "v=FORSALE1;fval=EUR999")


def statuses(traffic):
    return {message.status for message in traffic.delivered()}


@pytest.mark.parametrize("fault", Fault)
def test_a_resolver_that_misbehaves(dns, start_postfix, fault):
    postfix = start_postfix(dns_timeout="2s" if fault in SURVIVABLE else "200ms")
    dns.fail(fault)
    with Traffic(postfix) as traffic:
        traffic.let_pass(scaled(8, 300))

    assert statuses(traffic) == {"yes" if fault in SURVIVABLE else "unknown"}
    assert traffic.deferrals == []
    dns.fail(None)
    wait_until(lambda: postfix.deliver(linking_to(f"{time.time_ns()}.example")).status == "yes",
               "lookups to work again")
    traffic.report(fault.name)


@pytest.mark.threads
@pytest.mark.parametrize("delay, timeout, late", [(0.2, "5s", set()), (0.7, "200ms", {"unknown"})])
def test_a_slow_resolver(dns, start_postfix, delay, timeout, late):
    dns.delay(delay)
    with Traffic(start_postfix(dns_timeout=timeout)) as traffic:
        traffic.let_pass(scaled(40, 300))
    # A sender's name is asked early, so on a busy machine even a late answer can be in time.
    assert (statuses(traffic) - {"yes"}, traffic.deferrals) == (late, [])
    traffic.report(f"answers after {delay} s")


@pytest.mark.parametrize("action", ["tempfail", "accept"])
def test_kill_9_under_load(start_postfix, action):
    postfix = start_postfix(main_cf={"milter_default_action": action})
    with Traffic(postfix) as traffic:
        for _ in range(scaled(3, 50)):
            traffic.let_pass(20)
            postfix.daemon.kill()
            postfix.daemon.start()
        traffic.let_pass(40)

    delivered = traffic.delivered(cleaned=action == "tempfail")
    checked = [message for message in delivered if message.headers("X-For-Sale-Status")]
    assert {message.status for message in checked} == {"yes"}
    assert len(checked) == len(delivered) if action == "tempfail" else traffic.deferrals == []
    traffic.report(f"kill -9 with {action}")


@pytest.mark.threads
def test_reloads_under_load(start_postfix):
    # Each file ties a name to a price limit, so a mixture of two would show in the headers.
    files = ["hostname = low.example\nlow_price = EUR5000\ncache_size = 1M",
             "hostname = fair.example\nlow_price = EUR10\ncache_size = 2M",
             "hostname = broken.example\nlow_price = plenty"]
    postfix = start_postfix(config=files[0])
    with Traffic(postfix) as traffic:
        for text in files * scaled(4, 100):
            postfix.daemon.reload(text)
            traffic.let_pass(10)

    assert {(message.status, message.summary["by"], message.summary.get("flags"))
            for message in traffic.delivered()} == {("yes", "low.example", "low-price"),
                                                    ("yes", "fair.example", None)}
    assert traffic.deferrals == []
    traffic.report("reloads")


@pytest.mark.threads
def test_a_full_audit_disk(folder, start_postfix):
    (folder / "audit.log").symlink_to("/dev/full")
    postfix = start_postfix(audit_log=folder / "audit.log",
                            metrics_listen=f"127.0.0.1:{free_port()}")
    with Traffic(postfix) as traffic:
        traffic.let_pass(scaled(40, 1000))

    assert (statuses(traffic), traffic.deferrals) == ({"yes"}, [])
    wait_until(lambda: postfix.daemon.metrics()["forsale_audit_lines_lost_total"]
               == len(postfix.accepted), "every lost line to be counted")
    assert 1 <= len(postfix.daemon.lines_with("No space left")) <= 3
    traffic.report("full audit disk")


def test_a_stalled_audit_disk(folder, start_postfix):
    os.mkfifo(folder / "audit.log")
    with open(folder / "audit.log", "r+b", buffering=0) as never_read:
        fcntl.fcntl(never_read, fcntl.F_SETPIPE_SZ, 4096)
        postfix = start_postfix(audit_log=folder / "audit.log")
        with Traffic(postfix) as traffic:
            traffic.let_pass(scaled(60, 1000))
        postfix.daemon.stop()

    assert (statuses(traffic), traffic.deferrals) == ({"yes"}, [])
    traffic.report("stalled audit disk")


@pytest.fixture
def signed_traffic(dns, start_postfix):
    """Mail of a listed signer, so that each message needs the sandbox."""
    signed = Key().publish(dns, "cheap.example").sign(
        compose(f"{'word ' * 15}\n" * 1000, "a@cheap.example"), "cheap.example")
    postfix = start_postfix(metrics_listen=f"127.0.0.1:{free_port()}")
    return Traffic(postfix, message=lambda _, forged: b"X-For-Sale: forged\r\n" * forged + signed)


def helper_failures(daemon):
    return sum(count for name, count in daemon.metrics().items() if "sandbox_failures" in name)


def check_after_helper_faults(traffic, fault):
    """Each failed job is counted, and has cost one message its verdict and nothing else."""
    verdicts = [message.listings["cheap.example"]["dkim"] for message in traffic.delivered()]
    daemon = traffic.mta.daemon
    assert verdicts.count("temperror") == helper_failures(daemon)
    assert set(verdicts) - {"temperror"} == {"pass"} and traffic.deferrals == []
    assert "pass" in verdicts[-8:]
    wait_until(lambda: not helpers.workers(daemon), "the workers to be reaped")
    assert len(helpers.supervisors(daemon)) == 1 and daemon.lines_with("sandbox")
    traffic.report(f"{fault}, {verdicts.count('temperror')} temperror")


@pytest.mark.threads
def test_helpers_that_are_killed_and_stopped(signed_traffic):
    daemon = signed_traffic.mta.daemon

    def restarts():
        return daemon.metrics()["forsale_sandbox_restarts_total"]

    def harm_workers(how, reason):
        name = f'forsale_sandbox_failures_total{{reason="{reason}"}}'
        before = daemon.metrics()[name]
        wait_until(lambda: helpers.send(helpers.workers(daemon), how)
                   or daemon.metrics()[name] > before, f"{how.name} to hit a worker")
        signed_traffic.let_pass(20)

    with signed_traffic:
        for _ in range(scaled(1, 10)):
            harm_workers(signal.SIGKILL, "crashed")
            for how in (signal.SIGKILL, signal.SIGSTOP):
                before = restarts()
                helpers.send(helpers.supervisors(daemon), how)
                wait_until(lambda: restarts() > before, "the supervisor to be replaced")
                signed_traffic.let_pass(20)
            harm_workers(signal.SIGSTOP, "timeout")
    check_after_helper_faults(signed_traffic, "helpers killed and stopped")


def test_helpers_that_are_starved(signed_traffic):
    daemon = signed_traffic.mta.daemon
    with signed_traffic:
        signed_traffic.let_pass(20)
        for resource in ["as", "nproc", "nofile"] * scaled(1, 10):
            [supervisor] = helpers.supervisors(daemon)
            helpers.starve(supervisor, resource)
            signed_traffic.let_pass(20)
            if supervisor in helpers.supervisors(daemon):
                helpers.send([supervisor], signal.SIGTERM)
            signed_traffic.let_pass(20)
    assert helper_failures(daemon) > 0
    check_after_helper_faults(signed_traffic, "helpers starved")


def abandon_session(postfix, steps):
    smtp = postfix.session(Envelope(helo="helo.example"))
    for command in ["MAIL FROM:<a@gone.example>", "RSET", "MAIL FROM:<a@gone.example>",
                    "RCPT TO:<gone@reader.invalid>", "DATA"][:steps]:
        assert smtp.docmd(command)[0] < 400
    if steps == 5:
        smtp.send(compose("https://gone.example/\n" * 5000))
    smtp.close()


@pytest.mark.threads
def test_aborted_transactions_and_bare_connects(postfix):
    before = postfix.daemon.descriptors()
    with Traffic(postfix) as traffic:
        for number in range(scaled(30, 1200)):
            abandon_session(postfix, number % 6)
            milter.dial(("127.0.0.1", postfix.port)).close()
            milter.dial(postfix.daemon.address).close()

    assert {message.counts["found"] for message in traffic.delivered()} == {2}
    assert traffic.deferrals == []
    wait_until(lambda: postfix.daemon.descriptors() <= before + 1, "the connections to be closed")
    traffic.report("aborts and bare connects")


@pytest.mark.plain
def test_allocations_that_fail(folder, start_postfix):
    memory = ScarceMemory(folder)
    postfix = start_postfix(environment=memory.environment, dns_timeout="500ms",
                            audit_log=folder / "audit.log", protected_domains="brand.example",
                            main_cf={"milter_default_action": "accept"})
    with Traffic(postfix) as traffic:
        # libmilter sleeps a second whenever it has no memory for a connection, so the runs
        # get shorter as failures get more frequent.
        for one_in in (400, 100, 25, *[8, 3] * SOAK):
            memory.fail_one_in(one_in)
            traffic.let_pass(scaled(50, 10 * one_in))
        memory.fail_one_in(0)

    # Removing a header takes memory too, inside libmilter.
    checked = [message for message in traffic.delivered(cleaned=False)
               if message.headers("X-For-Sale-Status")]
    short = [message for message in checked if message.counts["found"] < 2]
    assert 0 < len(short) < len(checked)
    for message in short:
        assert message.status != "no"
        assert message.counts["failed"] or "memory" in message.summary.list("partial")
    assert traffic.deferrals == []
    assert postfix.deliver(linking_to("after.example")).status == "yes"
    traffic.report(f"{memory.failures()} failed allocations")
