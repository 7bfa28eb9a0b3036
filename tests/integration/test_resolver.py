"""The daemon's resolver, seen from its name server and in the headers."""

import time

import pytest

from lab.dnswire import TXT, Record, pack_strings
from lab.mail import linking_to
from lab.nameserver import NameServer
from lab.pending import submitted
from lab.system import free_port, wait_until
from lab.zone import Fault

pytestmark = pytest.mark.threads

NAME = "_for-sale.a.example"
MESSAGE = linking_to("a.example")
FIFTY = [f"new{n}.example" for n in range(50)]


def test_fifty_new_domains_cost_one_round_trip(dns, start_daemon):
    # No answer leaves until all fifty questions are in, so a second round could never start.
    dns.hold(until=50)
    dns.sell(FIFTY[-1])

    result = start_daemon(dns_timeout="10s").check(linking_to(*FIFTY))

    assert result.counts == {"checked": 50, "found": 1, "failed": 0, "skipped": 0}
    assert dns.domains() == set(FIFTY)


def test_lower_levels_share_the_round_trip(dns, start_daemon):
    dns.hold(until=4)
    result = start_daemon(dns_timeout="10s").check(linking_to("d.c.b.a.example"))
    assert result.counts["checked"] == 4


def test_a_silent_resolver_costs_dns_timeout_once(dns, start_daemon):
    dns.fail(Fault.SILENT)
    daemon = start_daemon(dns_timeout="1s")

    start = time.monotonic()
    result = daemon.check(linking_to(*FIFTY))

    # Fifty time-outs in a row would outlast the client's patience.
    assert time.monotonic() - start > 0.9
    assert result.status == "unknown"
    assert result.counts == {"checked": 0, "found": 0, "failed": 50, "skipped": 0}


def test_one_slow_name_does_not_cost_the_others(dns, start_daemon):
    dns.sell("a.example")
    dns.fail(Fault.SILENT, "_for-sale.slow.example")
    result = start_daemon(dns_timeout="2s").check(linking_to("slow.example", "a.example"))
    assert result.counts == {"checked": 1, "found": 1, "failed": 1, "skipped": 0}


def test_slow_answers_count_after_quick_ones_and_over_tcp(dns, start_daemon):
    # The delays are long for a resolver that adapts its time-outs, yet far inside dns_timeout.
    daemon = start_daemon(dns_timeout="6s")
    assert daemon.check(linking_to(*FIFTY)).status == "no"
    slow = [f"slow{n}.example" for n in range(20)]
    for domain in (*slow, "a.example"):
        dns.sell(domain)
    dns.delay(2.2)
    dns.delay(0, NAME)
    dns.tcp_delay = 2.2
    dns.fail(Fault.TRUNCATED, NAME)

    result = daemon.check(linking_to(*slow, "a.example"))

    assert result.counts == {"checked": 21, "found": 21, "failed": 0, "skipped": 0}


@pytest.mark.parametrize("has_silent_partner", [False, True])
def test_an_answer_counts_after_several_retries(running, dns, start_daemon, has_silent_partner):
    partner = running(NameServer())
    partner.fail(Fault.SILENT)
    daemon = start_daemon(nameservers=dns.address + f", {partner.address}" * has_silent_partner,
                          dns_timeout="3s")
    assert daemon.check(linking_to(*FIFTY)).status == "no"
    dns.sell("a.example")
    dns.delay(1.8)
    assert daemon.check(MESSAGE).status == "yes"


def test_bad_answers_fail_their_own_names_only(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="20s")
    dns.sell("a.example")
    dns.fail(Fault.SILENT, NAME)
    bystander = running(submitted(daemon, MESSAGE))
    dns.wait_for_domains(1)

    for n in range(8):
        empty = f"_for-sale.empty{n}.example"
        dns.add_raw(empty, Record(empty, TXT, 300, b""))
        dns.fail(Fault.CUT_SHORT, f"_for-sale.cut{n}.example")
        counts = daemon.check(linking_to(f"empty{n}.example", f"cut{n}.example")).counts
        assert counts["failed"] in (1, 2)  # c-ares 1.34 refuses an empty record.

    dns.fail(None, NAME)
    assert bystander.result().status == "yes"


def test_an_odd_record_over_tcp_costs_no_other_name(dns, start_daemon):
    dns.add_raw(NAME, Record(NAME, TXT, 300, b""))
    dns.fail(Fault.TRUNCATED)
    dns.delay(0.2)
    dns.delay(0, NAME)
    dns.sell(FIFTY[0])
    counts = start_daemon(dns_timeout="20s").check(linking_to("a.example", *FIFTY)).counts
    assert counts["found"] == 1 and counts["failed"] <= 1


def test_an_empty_record_never_turns_the_listing_beside_it_into_no(dns, daemon):
    dns.add_raw(NAME, Record(NAME, TXT, 300, b""))
    dns.sell("a.example")
    assert daemon.check(MESSAGE).status in ("yes", "unknown")


def test_a_lost_query_is_sent_again_within_the_deadline(dns, start_daemon):
    daemon = start_daemon(dns_timeout="20s")
    dns.sell("a.example")
    respond = dns.respond
    dns.respond = lambda query: respond(query) if len(dns.queries) > 1 else None
    assert daemon.check(MESSAGE).status == "yes"


@pytest.mark.parametrize("fault", [
    fault for fault in Fault if fault not in (Fault.TRUNCATED, Fault.NO_EDNS)])
def test_a_failure_is_neither_no_nor_yes(dns, start_daemon, fault):
    dns.fail(fault)
    result = start_daemon(dns_timeout="300ms").check(MESSAGE)
    assert (result.status, result.counts["failed"]) == ("unknown", 1)


def test_a_closed_port_is_a_failure(start_daemon):
    daemon = start_daemon(nameservers=f"127.0.0.1:{free_port()}", dns_timeout="300ms")
    assert daemon.check(MESSAGE).status == "unknown"


def test_edns_spares_a_second_query_for_a_large_answer(dns, daemon):
    dns.sell("a.example", *(f"fcod={n}{'x' * 200}" for n in range(4)))
    assert daemon.check(MESSAGE).status == "yes"
    assert [query.over_tcp for query in dns.queries] == [False]


def test_a_truncated_answer_is_fetched_over_tcp(dns, daemon):
    dns.sell("a.example", *(f"fcod={n}{'x' * 200}" for n in range(250)), "fval=EUR700")
    assert daemon.check(MESSAGE).listings["a.example"]["fval"] == "EUR700"
    assert [query.over_tcp for query in dns.queries] == [False, True]


@pytest.mark.parametrize("answers_per_connection", [1, 1000])
def test_many_truncated_answers_at_once(dns, start_daemon, answers_per_connection):
    dns.fail(Fault.TRUNCATED)
    dns.answers_per_connection = answers_per_connection
    assert start_daemon(dns_timeout="20s").check(linking_to(*FIFTY)).counts["checked"] == 50


def test_a_server_without_edns_is_asked_again_without(dns, daemon):
    dns.fail(Fault.NO_EDNS)
    for hosts in (FIFTY[:25], FIFTY[25:]):
        assert daemon.check(linking_to(*hosts)).counts["checked"] == 25


def test_a_large_answer_still_arrives_after_a_formerr(dns, daemon):
    dns.fail(Fault.NO_EDNS, "_for-sale.old.example")
    assert daemon.check(linking_to("old.example")).status == "no"
    dns.sell("a.example", *(f"fcod={n}{'x' * 200}" for n in range(4)))
    assert daemon.check(MESSAGE).status == "yes"


def test_query_ids_cannot_be_guessed(dns, daemon):
    daemon.check(linking_to(*FIFTY))
    ids = [query.id for query in dns.queries]
    assert len({(second - first) % 65536 for first, second in zip(ids, ids[1:])}) > 40


def test_the_source_port_changes_even_while_a_query_is_open(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="20s")
    dns.fail(Fault.SILENT, NAME)
    waiting = running(submitted(daemon, MESSAGE))
    dns.wait_for_domains(1)

    for batch in range(6):
        daemon.check(linking_to(*(f"n{batch}-{n}.example" for n in range(100))))

    assert len(dns.source_ports) >= 4
    dns.fail(None, NAME)
    assert waiting.result().status == "no"


def test_a_name_server_on_ipv6(running, start_daemon):
    server = running(NameServer("::1"))
    server.sell("a.example")
    assert start_daemon(nameservers=server.address).check(MESSAGE).status == "yes"


@pytest.mark.parametrize("fault", [Fault.SILENT, Fault.SERVFAIL, Fault.REFUSED, None])
def test_the_second_server_answers_when_the_first_fails(running, dns, start_daemon, fault):
    first = running(NameServer())
    first.fail(fault)
    dns.sell("a.example")
    address = first.address if fault else f"127.0.0.1:{free_port()}"

    result = start_daemon(nameservers=f"{address}, {dns.address}", dns_timeout="10s").check(
        linking_to("a.example", *FIFTY))

    assert result.counts == {"checked": 51, "found": 1, "failed": 0, "skipped": 0}


@pytest.mark.parametrize("fault", [Fault.SERVFAIL, Fault.REFERRAL, Fault.CUT_SHORT])
def test_a_bad_answer_is_made_up_for_by_the_next_server(running, dns, start_daemon, fault):
    second = running(NameServer())
    second.sell("a.example")
    dns.fail(fault, NAME)
    daemon = start_daemon(nameservers=f"{dns.address}, {second.address}", dns_timeout="20s")
    assert daemon.check(linking_to("a.example", *FIFTY)).counts == {
        "checked": 51, "found": 1, "failed": 0, "skipped": 0}


def test_a_silent_first_server_is_waited_for_only_once(running, dns, start_daemon):
    first = running(NameServer())
    first.fail(Fault.SILENT)
    daemon = start_daemon(nameservers=f"{first.address}, {dns.address}", dns_timeout="20s")
    assert daemon.check(MESSAGE).status == "no"

    # The first server now answers within its turn, so it would win every name if it were given one.
    first.txt("*.example", "v=FORSALE1;")
    first.delay(0.2)
    first.fail(None)
    assert daemon.check(linking_to(*FIFTY)).counts["found"] < 50


@pytest.mark.parametrize("fault", [Fault.SERVFAIL, Fault.REFUSED])
def test_a_rejection_by_every_server_is_counted_as_such(running, dns, start_daemon, fault):
    second = running(NameServer())
    for server in (dns, second):
        server.fail(fault)
    daemon = start_daemon(nameservers=f"{dns.address}, {second.address}", dns_timeout="20s",
                          metrics_listen=f"127.0.0.1:{free_port()}")
    assert daemon.check(MESSAGE).status == "unknown"
    assert daemon.metrics()[f'forsale_lookups_total{{result="{fault.name.lower()}"}}'] == 1


def test_the_first_server_still_counts_after_the_second_was_asked(running, dns, start_daemon):
    second = running(NameServer())
    second.fail(Fault.SILENT)
    dns.sell("a.example")
    dns.hold()
    daemon = start_daemon(nameservers=f"{dns.address}, {second.address}", dns_timeout="20s")
    with submitted(daemon, MESSAGE) as client:
        second.wait_for_domains(1)
        dns.release()
        assert client.result().status == "yes"


def test_a_slow_name_is_left_open_at_every_server(running, dns, start_daemon):
    second = running(NameServer())
    second.fail(Fault.SILENT)
    dns.sell("a.example")
    dns.hold()
    daemon = start_daemon(nameservers=f"{dns.address}, {second.address}", dns_timeout="20s")
    with submitted(daemon, MESSAGE) as client:
        wait_until(lambda: len(second.queries) >= 2 and len(dns.queries) >= 2, "both to be asked")
        respond, held = dns.respond, len(dns.queries)
        dns.respond = lambda query: respond(query) if len(dns.queries) == held else None
        dns.release()
        assert client.result().status == "yes"


def test_answers_are_cached_for_or_against(dns, daemon):
    dns.sell("a.example")
    dns.add("_for-sale.no-txt.example", "A", "192.0.2.1")
    message = linking_to("a.example", "absent.example", "no-txt.example")

    assert daemon.check(message).ours == daemon.check(message).ours
    assert len(dns.queries) == 3


def test_a_listing_expires_with_its_ttl(dns, daemon):
    dns.sell("a.example", ttl=1)
    assert daemon.check(MESSAGE).status == "yes"
    dns.remove(NAME)
    wait_until(lambda: daemon.check(MESSAGE).status == "no", "the listing to expire")


def test_an_alias_expires_with_the_shortest_ttl_in_its_chain(dns, daemon):
    dns.add(NAME, "CNAME", "_for-sale.b.example.", ttl=1)
    dns.sell("b.example", ttl=3600)
    assert daemon.check(MESSAGE).status == "yes"
    dns.remove(NAME)
    wait_until(lambda: daemon.check(MESSAGE).status == "no", "the alias to expire")


def test_a_negative_answer_expires_by_the_soa(dns, daemon):
    dns.negative_ttl = 1
    assert daemon.check(MESSAGE).status == "no"
    dns.sell("a.example")
    wait_until(lambda: daemon.check(MESSAGE).status == "yes", "the denial to expire")


def test_a_ttl_of_zero_serves_only_its_own_message(dns, daemon):
    dns.sell("a.example", ttl=0)
    assert [daemon.check(MESSAGE).status for _ in range(2)] == ["yes", "yes"]
    assert dns.names() == [NAME, NAME]


def test_a_failure_is_remembered_for_seconds_only(dns, daemon):
    dns.sell("a.example")
    dns.fail(Fault.SERVFAIL)
    assert daemon.check(MESSAGE).status == "unknown"
    dns.fail(None)

    assert daemon.check(MESSAGE).status == "unknown"
    wait_until(lambda: time.sleep(0.1) or daemon.check(MESSAGE).status == "yes", "a new try")


def test_a_full_cache_forgets_old_names(dns, start_daemon):
    daemon = start_daemon(cache_size="64K")
    daemon.check(MESSAGE)
    for batch in range(30):
        hosts = [f"n{batch}-{n}.example" for n in range(100)]
        assert daemon.check(linking_to(*hosts)).status == "no"

    daemon.check(MESSAGE)
    assert dns.names().count(NAME) == 2


def test_concurrent_messages_share_one_query(running, dns, start_daemon):
    daemon = start_daemon(dns_timeout="20s")
    dns.sell("a.example")
    dns.hold(until=11)
    clients = [running(submitted(daemon, linking_to("a.example", f"own{number}.example")))
               for number in range(10)]

    assert [client.result().status for client in clients] == ["yes"] * 10
    assert dns.names().count(NAME) == 1


@pytest.mark.parametrize("authentic, trust_ad, shown", [
    (True, "loopback", "yes"), (True, "yes", "yes"), (True, "no", None), (False, "yes", None)])
def test_dnssec_needs_the_ad_bit_and_trust(dns, start_daemon, authentic, trust_ad, shown):
    dns.authentic = authentic
    dns.sell("a.example")
    daemon = start_daemon(trust_ad=trust_ad)
    for _ in ("asked", "cached"):
        assert daemon.check(MESSAGE).listings["a.example"].get("dnssec") == shown


@pytest.mark.parametrize("owner, kind, target, flags", [
    (NAME, "CNAME", "_for-sale.broker.example.", ["alias"]),
    (NAME, "CNAME", "_for-sale.shop.a.example.", []),
    ("a.example", "DNAME", "broker.example.", ["alias"]),
])
def test_an_alias_is_flagged_when_it_leaves_the_domain(dns, daemon, owner, kind, target, flags):
    dns.add(owner, kind, target)
    dns.sell("broker.example", "fval=EUR100")
    dns.sell("shop.a.example", "fval=EUR100")

    listings = daemon.check(MESSAGE).listings

    assert list(listings) == ["a.example"]
    assert (listings["a.example"]["fval"], listings["a.example"].list("flags")) == ("EUR100", flags)


def test_an_alias_to_nowhere_is_no_and_a_loop_is_unknown(dns, daemon):
    dns.add(NAME, "CNAME", "nowhere.example.")
    dns.add("_for-sale.loop.example", "CNAME", "back.example.")
    dns.add("back.example", "CNAME", "_for-sale.loop.example.")

    assert daemon.check(MESSAGE).status == "no"
    assert daemon.check(linking_to("loop.example")).status == "unknown"


def test_a_record_of_another_owner_does_not_count(dns, daemon):
    dns.sell("a.example", "fval=EUR900")
    stray = Record("_for-sale.b.example", TXT, 300, pack_strings(b"v=FORSALE1;fval=EUR1"))
    dns.add_raw(NAME, stray)

    listings = daemon.check(MESSAGE).listings

    assert (listings["a.example"]["fval"], listings["a.example"].list("flags")) == ("EUR900", [])
    assert daemon.check(linking_to("b.example")).status == "no"
