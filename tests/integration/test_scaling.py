"""The recipe of docs/operation.md: two instances behind HAProxy, which share one Unbound."""

from types import SimpleNamespace

import pytest

from lab.haproxy import HAProxy
from lab.mail import linking_to
from lab.manual import example
from lab.postfix import Postfix
from lab.product import tcp_socket
from lab.system import free_port
from lab.traffic import DIRECT, Traffic, scaled

NAMES = ("one.example", "two.example")


@pytest.fixture
def site(folder, running, dns, start_unbound, start_daemon):
    dns.txt("*.example", "v=FORSALE1;")
    unbound = start_unbound(upstream=dns.port)
    front = free_port()
    daemons, addresses = [], {"127.0.0.1:8895": f"127.0.0.1:{front}"}
    for name, shown in zip(NAMES, ("10.0.0.11", "10.0.0.12")):
        health = free_port()
        daemons.append(start_daemon(socket=tcp_socket(), nameservers=unbound.address,
                                    hostname=name, metrics_listen=f"127.0.0.1:{health}"))
        addresses[f"{shown}:8895 check port 9895"] = (
            f"127.0.0.1:{daemons[-1].address[1]} check port {health}")
    running(HAProxy(folder, example("operation.md", "balance", addresses), front))
    postfix = Postfix(folder)
    postfix.configure([f"inet:127.0.0.1:{front}"])
    return SimpleNamespace(postfix=running(postfix), daemons=daemons)


def test_both_instances_serve_and_a_name_is_resolved_once(dns, site):
    delivered = [site.postfix.deliver(linking_to("a.example"), DIRECT) for _ in range(6)]

    assert {(message.status, message.summary["by"]) for message in delivered} == {
        ("yes", name) for name in NAMES}
    assert dns.names() == ["_for-sale.a.example"]


@pytest.mark.soak
@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_losing_either_instance_loses_no_mail(site, ending):
    with Traffic(site.postfix) as traffic:
        for daemon in site.daemons * scaled(1, 5):
            traffic.let_pass(scaled(20, 100))
            getattr(daemon, ending)()
            traffic.let_pass(scaled(20, 100))
            daemon.start()
            daemon.wait_for_log(": status=", len(daemon.lines_with(": status=")) + 1)

    delivered = traffic.delivered()
    assert {(message.counts["found"], message.summary["by"]) for message in delivered} == {
        (2, name) for name in NAMES}
    traffic.report(f"{ending} behind HAProxy")
