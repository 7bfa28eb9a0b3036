"""Floods of names that get no answer, and the mail that arrives during them."""

import json

import pytest

from lab.mail import compose, linking_to
from lab.nameserver import NameServer
from lab.pending import submitted
from lab.system import free_port, wait_until
from lab.zone import Fault

pytestmark = pytest.mark.threads

ZONE_SLOTS, MESSAGE_SLOTS, SLOTS_FOR_LINKS = 256, 1024, 3584


def flood(running, daemon, host_format):
    """34 messages with 127 hosts each are more than the table of queries holds."""
    return [running(submitted(daemon, linking_to(*(host_format.format(f"m{message}-{n}")
                                                   for n in range(127)))))
            for message in range(34)]


def end_flood(dns, clients):
    dns.fail(None, "*.test")
    assert {client.result().status for client in clients} == {"no"}


@pytest.mark.parametrize("host_format, slots, descriptors", [
    ("{}.silent.test", ZONE_SLOTS, 1024), ("{}.test", SLOTS_FOR_LINKS, 1024),
    ("{}.test", SLOTS_FOR_LINKS, 16384)], ids=["one zone", "few descriptors", "many zones"])
def test_bystanders_get_their_answers_during_a_flood(running, dns, start_daemon, host_format,
                                                     slots, descriptors):
    daemon = start_daemon(dns_timeout="25s", metrics_listen=f"127.0.0.1:{free_port()}",
                          wrapper=["prlimit", f"--nofile={descriptors}:{descriptors}"])
    dns.fail(Fault.SILENT, "*.test")
    for domain in ("sender.example", "link49.example"):
        dns.sell(domain)
    clients = flood(running, daemon, host_format)
    wait_until(lambda: daemon.metrics()['forsale_cache_requests_total{result="miss"}'] >= 34 * 127,
               "the flood to arrive")
    dns.wait_for_domains(slots)

    links = " ".join(f"https://www.link{n}.example/" for n in range(50))
    result = daemon.check(compose(links, "a@sender.example"))

    assert result.counts == {"checked": 101, "found": 2, "failed": 0, "skipped": 0}
    wait_until(lambda: len(dns.queries) > 2 * slots, "the flood to be sent again")
    assert daemon.descriptors() < descriptors * 3 / 4
    end_flood(dns, clients)


@pytest.mark.parametrize("host_format, advice", [
    ("{}.silent.test", ""), ("{}.test", "wait-limit: 0")], ids=["one zone", "many zones"])
def test_bystanders_also_get_through_a_real_resolver(running, dns, start_unbound, start_daemon,
                                                     host_format, advice):
    silent = running(NameServer())
    silent.fail(Fault.SILENT)
    dns.sell("a.example")
    unbound = start_unbound(upstream=dns.port, more_config=(
        f'server: {advice}\nforward-zone: name: "test." forward-addr: 127.0.0.1@{silent.port}\n'))
    daemon = start_daemon(nameservers=unbound.address, dns_timeout="25s")
    flood(running, daemon, host_format)
    silent.wait_for_domains(ZONE_SLOTS)

    assert daemon.check(linking_to("a.example")).status == "yes"
    daemon.kill()


def test_a_flooded_zone_gets_its_share_and_still_serves_a_bystander(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="25s")
    dns.fail(Fault.SILENT, "*.lame.shared.example")
    dns.sell("a.b.shared.example")
    clients = flood(running, daemon, "{}.lame.shared.example")
    dns.wait_for_domains(ZONE_SLOTS)

    assert daemon.check(linking_to("a.b.shared.example")).counts["failed"] == 0

    # Beyond the zone's share, each message may have one query.
    assert sum(name.endswith(".lame.shared.example") for name in dns.domains()) <= ZONE_SLOTS + 34
    dns.fail(None, "*.lame.shared.example")
    assert {client.result().counts["failed"] for client in clients} == {0}


def test_a_message_over_its_share_gets_all_its_answers_in_turn(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="25s", max_lookups=4096)
    dns.fail(Fault.SILENT, "*.test")
    client = running(submitted(daemon, linking_to(*(f"n{n}.test" for n in range(1100)))))
    dns.wait_for_domains(MESSAGE_SLOTS)

    assert daemon.check(linking_to("a.example")).status == "no"
    assert len(dns.domains()) == MESSAGE_SLOTS + 1
    dns.fail(None, "*.test")
    assert client.result().counts["checked"] == 1100


def test_a_query_that_no_message_waits_for_still_fills_the_cache(dns, start_daemon):
    daemon = start_daemon(dns_timeout="25s", metrics_listen=f"127.0.0.1:{free_port()}")
    dns.hold()
    message = compose(sender="a@sender.example")
    with daemon.connect() as client:
        client.begin()
        client.content(message)
        dns.wait_for_domains(1)
    dns.release()
    wait_until(lambda: daemon.metrics()["forsale_dns_in_flight"] == 0, "the answer")

    dns.fail(Fault.SERVFAIL)
    assert daemon.check(message).status == "no"


def test_a_query_goes_on_for_the_message_that_joined_it(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="25s")
    dns.sell("sender.example")
    dns.fail(Fault.SILENT, "_for-sale.sender.example")
    with daemon.connect() as first:
        first.begin()
        first.content(compose(sender="a@sender.example"))
        first.flush()
        dns.wait_for_domains(1)
        second = running(submitted(daemon, linking_to("sender.example", "other.example")))
        dns.wait_for_domains(2)

    dns.fail(None, "_for-sale.sender.example")
    assert second.result().status == "yes"


def test_a_lookup_of_many_names_in_one_zone_takes_one_round_trip(dns, forsale):
    names = [f"a.b.n{n}.shared.example" for n in range(200)]
    dns.hold(until=3 * len(names) + 1)
    done = forsale("lookup", "--json", "-", stdin="\n".join(names), dns_timeout="20s")
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["no"] * 200


def test_a_scan_of_many_names_in_one_zone_gets_them_all(dns, forsale):
    mailbox = b"".join(b"From a@b Mon Jan  1 00:00:00 2024\n" +
                       linking_to(*(f"m{message}-{n}.shared.example" for n in range(100))) + b"\n"
                       for message in range(20))
    dns.hold(until=ZONE_SLOTS)
    done = forsale("scan", "--json", "-", stdin=mailbox, dns_timeout="20s")
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["no"] * 20
