"""/metrics, /healthz, and what the log says about the resolver."""

import base64
import re
import subprocess
from urllib.error import HTTPError

import pytest

from lab import milter
from lab.mail import Envelope, compose, linking_to
from lab.system import TOP, free_port, unpacked, wait_until
from lab.zone import Fault

pytestmark = pytest.mark.threads


@pytest.fixture
def daemon(start_daemon):
    return start_daemon(metrics_listen=f"127.0.0.1:{free_port()}", max_lookups=2)


def test_promtool_accepts_the_metrics(daemon):
    daemon.check(linking_to("a.example"))
    done = subprocess.run([unpacked("usr/bin/promtool"), "check", "metrics"], text=True,
                          input=daemon.http("/metrics"), capture_output=True)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_the_manual_lists_exactly_these_metrics(daemon):
    listed = re.findall(r"[|,] `(forsale_\w+)", (TOP / "docs/operation.md").read_text())
    assert sorted(listed) == sorted(re.findall(r"# TYPE (\w+)", daemon.http("/metrics")))


def test_the_metrics_count_what_happened(dns, daemon):
    dns.sell("cheap.example", "fval=EUR1")
    dns.fail(Fault.SERVFAIL, "_for-sale.broken.example")
    dns.delay(0.11, "_for-sale.absent.example")
    for hosts in (["cheap"], ["cheap"], ["absent"], ["broken"], ["absent", "cheap", "third"]):
        daemon.check(linking_to(*(f"{host}.example" for host in hosts)))
    daemon.check(compose("Hello.", "a@a.example", "X-For-Sale: forged"), Envelope(login="ann"))
    daemon.reload("nonsense")

    metrics = {name.removeprefix("forsale_"): value for name, value in daemon.metrics().items()}

    assert {name: value for name, value in metrics.items() if "_total" in name and value} == {
        'messages_total{status="yes"}': 3, 'messages_total{status="no"}': 1,
        'messages_total{status="unknown"}': 1, 'messages_total{status="skipped"}': 1,
        'flags_total{flag="low-price"}': 3, 'limits_total{limit="lookups"}': 1,
        'lookups_total{result="records"}': 1, 'lookups_total{result="none"}': 1,
        'lookups_total{result="servfail"}': 1, 'cache_requests_total{result="miss"}': 3,
        'cache_requests_total{result="hit"}': 3, "forged_headers_total": 1,
        "reload_failures_total": 1}
    assert (metrics["cache_entries"], metrics["messages_in_progress"]) == (3, 0)
    for histogram, count in (("dns_duration_seconds", 3), ("message_duration_seconds", 5)):
        assert metrics[f"{histogram}_count"] == count
        assert metrics[f'{histogram}_bucket{{le="0.1"}}'] < count
        assert metrics[f"{histogram}_sum"] > 0.1


def test_a_part_that_is_not_read_is_logged_and_counted(daemon):
    image = (b"Content-Type: image/jpeg\r\nContent-Transfer-Encoding: base64\r\n\r\n"
             + base64.encodebytes(b"\xff\xd8\xff\xe0\0\x10JFIF\0" + bytes(range(256)) * 20))
    assert daemon.check(image).summary["unread"] == "image"
    assert daemon.wait_for_log("status=no").endswith(" unread=image")
    assert daemon.metrics()['forsale_unread_total{kind="image"}'] == 1


def test_healthz_is_ok_until_the_daemon_is_stopping(daemon):
    assert daemon.http("/healthz") == "ok\n"
    with daemon.connect() as client:
        client.begin()
        wait_until(lambda: daemon.metrics()["forsale_messages_in_progress"], "the message")
        daemon.child.terminate()
        daemon.wait_for_log("stopping")
        with pytest.raises(HTTPError, match="503"):
            wait_until(lambda: not daemon.http("/healthz"), "the status to change")
    daemon.expect_exit()


def test_stray_and_stalled_requests_do_not_block_a_scrape(daemon):
    address = ("127.0.0.1", int(daemon.settings["metrics_listen"].rpartition(":")[2]))
    with pytest.raises(HTTPError, match="404"):
        daemon.http("/other")
    with milter.dial(address) as stalled, milter.dial(address) as stray:
        stalled.sendall(b"GET /met")
        stray.sendall(b"\x16\x03\x01\0\0\r\n\r\n")
        assert daemon.http("/healthz") == "ok\n"


def test_a_resolver_that_is_down_is_logged_once(dns, daemon):
    dns.fail(Fault.REFUSED)
    for number in range(20):
        assert daemon.check(linking_to(f"a{number}.example")).status == "unknown"
    assert daemon.metrics()["forsale_resolver_up"] == 0
    assert daemon.http("/healthz").startswith("ok")

    dns.fail(None)
    daemon.check(linking_to("b.example"))

    daemon.wait_for_log("resolver answers again")
    assert len(daemon.lines_with("resolver")) == 2
    assert daemon.metrics()["forsale_resolver_up"] == 1


def test_one_broken_domain_is_no_outage(dns, daemon):
    for name in ("lame.example", "b.lame.example"):
        dns.fail(Fault.SERVFAIL, f"_for-sale.{name}")
    assert daemon.check(linking_to("b.lame.example")).counts["failed"] == 2
    assert daemon.metrics()["forsale_resolver_up"] == 1
