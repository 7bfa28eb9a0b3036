"""Real mail through real Postfix, with real Unbound behind the filter."""

import smtplib

import pytest

from lab.mail import Envelope, compose, linking_to
from lab.product import tcp_socket
from lab.samples import awkward_message
from lab.unbound import signed, zone_file

LISTING = '_for-sale{} TXT "v=FORSALE1;fval=EUR999"'


@pytest.mark.parametrize("route", ["smtp", "sendmail command"])
def test_mail_arrives_unchanged_but_for_our_headers(start_unbound, start_postfix, either_socket,
                                                    route):
    records = "\n".join(LISTING.format(name) for name in (".cheap", ".linked"))
    unbound = start_unbound({"example": zone_file("example", records)})
    postfix = start_postfix(nameservers=unbound.address, **either_socket)

    if route == "smtp":
        recipient = postfix.submit(awkward_message(forged=True), Envelope("a@cheap.example"))
    else:
        recipient = postfix.submit_locally(awkward_message(forged=True), "a@cheap.example")
    delivered = postfix.collect(recipient)

    assert delivered.as_sent() == awkward_message(forged=False)
    assert [name for name, _ in delivered.ours] == [b"X-For-Sale-Status"] + [b"X-For-Sale"] * 2
    assert (delivered.status, delivered.summary["by"]) == ("yes", "mx.example.net")
    assert [(domain, listing["roles"], listing["fval"])
            for domain, listing in delivered.listings.items()] == [
        ("cheap.example", "envelope,from", "EUR999"), ("linked.example", "link", "EUR999")]
    assert postfix.balance() == 1
    assert not postfix.lines_with("warning")


def test_the_log_line_has_the_queue_id_of_postfix(postfix):
    postfix.deliver(compose())
    queue_id = postfix.wait_for_log("status=sent").split(": ")[1]
    assert postfix.daemon.wait_for_log(queue_id).startswith(queue_id)


def test_postfix_passes_on_the_client_and_its_login(start_postfix):
    postfix = start_postfix(trusted_networks="10.0.0.0/8")
    forged, clean = awkward_message(forged=True), awkward_message(forged=False)

    assert postfix.deliver(forged, Envelope(client="10.0.0.1")).as_sent() == forged
    authenticated = postfix.deliver(forged, Envelope(login="ann"))
    assert (authenticated.ours, authenticated.as_sent()) == ([], clean)


def test_mail_from_the_sendmail_command_comes_from_loopback(start_postfix):
    postfix = start_postfix(trusted_networks="127.0.0.1")
    assert postfix.collect(postfix.submit_locally(compose())).ours == []


def test_every_envelope_recipient_counts_for_targeted(dns, start_postfix, either_socket):
    dns.sell("fine-bakery.example")
    postfix = start_postfix(main_cf={"relay_domains": "reader.invalid finebakery.example"},
                            **either_socket)
    message = linking_to("fine-bakery.example")
    with postfix.session() as smtp:
        smtp.sendmail("a@sender.invalid", ["a@reader.invalid", "b@finebakery.example"], message)

    assert "targeted" in postfix.collect("a@reader.invalid").summary.list("flags")
    assert "targeted" not in postfix.deliver(message).summary.list("flags")
    assert "flags=targeted" in postfix.daemon.wait_for_log("status=yes")


def test_a_header_as_long_as_postfix_allows(dns, postfix):
    dns.sell("last.example")
    addresses = ",\n ".join([f"{'a' * 60}@a.example"] * 800 + ["a@last.example"])
    message = compose("Hello.", "a@a.example", f"Reply-To: {addresses}")

    delivered = postfix.deliver(message)

    assert delivered.as_sent() == message
    assert list(delivered.listings) == ["last.example"]


def test_several_messages_and_a_reset_in_one_session(dns, postfix):
    dns.sell("a.example")
    with postfix.session() as smtp:
        first = postfix.submit(linking_to("a.example"), session=smtp)
        smtp.mail("a@a.example")
        smtp.rset()
        second = postfix.submit(compose(), Envelope(sender=""), session=smtp)

    assert [postfix.collect(recipient).status for recipient in (first, second)] == ["yes", "no"]


@pytest.mark.parametrize("protocol", [2, 3, 4])
def test_older_milter_protocols(start_postfix, protocol):
    postfix = start_postfix(main_cf={"milter_protocol": protocol})
    delivered = postfix.deliver(awkward_message(forged=True))
    assert (delivered.status, delivered.as_sent()) == ("no", awkward_message(forged=False))


def test_two_instances_in_a_row_leave_one_set_of_headers(start_daemon, start_postfix):
    first = start_daemon(socket=tcp_socket(), hostname="first.example")
    delivered = start_postfix(before=[first.socket]).deliver(compose())
    assert (delivered.summary["by"], delivered.as_sent()) == ("mx.example.net", compose())


def test_with_the_filter_down_postfix_defers_by_default(postfix):
    postfix.daemon.stop()
    with pytest.raises(smtplib.SMTPResponseException) as refusal:
        postfix.submit(compose())
    # The default is tempfail, or from Postfix 3.10 on, shutdown.
    action = postfix.tool("postconf", "-h", "milter_default_action").strip()
    assert refusal.value.smtp_code == {"tempfail": 451, "shutdown": 421}[action]
    assert "No such file or directory" in postfix.wait_for_log("connect to Milter service")


@pytest.mark.parametrize("main_cf", [
    {"milter_default_action": "accept"},
    {"smtpd_milters": "{ unix:milters/forsale.sock, default_action=accept }"}])
def test_with_the_filter_down_accept_lets_forged_headers_pass(start_postfix, main_cf):
    postfix = start_postfix(main_cf=main_cf)
    postfix.daemon.stop()
    assert postfix.deliver(awkward_message(forged=True)).as_sent() == awkward_message(forged=True)


def test_dnssec_behind_a_validating_unbound(folder, start_unbound, start_postfix):
    good, good_anchor = signed(folder, "signed.example", LISTING.format(""))
    bogus, bogus_anchor = signed(folder, "bogus.example", LISTING.format(""))
    zones = {"signed.example": good, "bogus.example": bogus.replace("EUR999", "EUR111"),
             "plain.example": zone_file("plain.example", LISTING.format(""))}
    postfix = start_postfix(nameservers=start_unbound(zones, [good_anchor, bogus_anchor]).address)

    listings = postfix.deliver(linking_to("www.signed.example", "plain.example")).listings
    tampered = postfix.deliver(linking_to("bogus.example"))

    assert {domain: listing.get("dnssec") for domain, listing in listings.items()} == {
        "signed.example": "yes", "plain.example": None}
    assert (tampered.status, tampered.counts["failed"]) == ("unknown", 1)
    assert postfix.balance() == 2
