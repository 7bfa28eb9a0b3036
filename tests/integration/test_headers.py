"""What the daemon writes into a message, and what it takes out."""

import re

import pytest

from lab import mail
from lab.mail import Envelope, compose, linking_to
from lab.zone import Fault

FORGED = ["X-For-Sale-Status: no", "x-for-sale: a.example", "Keep: 1", "X-FOR-SALE: b.example",
          "X-For-Sale-Status:\n\tfolded", "X-For-Saleable:", "X-Not-For-Sale: 2", "X-For-Sal: 3"]
HONEST = ["Keep: 1", "X-Not-For-Sale: 2", "X-For-Sal: 3"]


def unfolded(result):
    """The score changes with each model, so it is given as N."""
    lines = [(name + b":" + value).decode().replace("\n\t", " ") for name, value in result.ours]
    return [re.sub(r"(?<= pitch_score=)\d+", "N", line) for line in lines]


def test_headers_to_the_letter(dns, daemon):
    dns.authentic = True
    dns.sell("cheap.example", "fval=EUR999", "furi=https://broker.example/cheap", "ftxt=Hello")

    result = daemon.check(compose("https://www.cheap.example/ https://broker.example/cheap",
                                  "a@cheap.example"))

    assert unfolded(result) == [
        'X-For-Sale-Status: yes; by=mx.example.net; checked=3; found=1; failed=0; skipped=0; '
        'roles="from,link"; flags="self-promo"',
        'X-For-Sale: cheap.example; roles="from,link"; flags="self-promo"; dkim=none; dnssec=yes; '
        'pitch_score=N; fval=EUR999; furi="https://broker.example/cheap"',
        'X-For-Sale-Contact: broker.example; domain=cheap.example']
    assert result.fields[:3] == result.ours


def test_nothing_to_look_up_is_no_with_all_four_counts(daemon):
    assert unfolded(daemon.check(compose())) == [
        "X-For-Sale-Status: no; by=mx.example.net; checked=0; found=0; failed=0; skipped=0"]


@pytest.mark.parametrize("hosts, status, checked, found, failed", [
    (["absent", "other-text", "no-txt"], "no", 3, 0, 0),
    (["absent", "listed"], "yes", 2, 1, 0),
    (["absent", "broken"], "unknown", 1, 0, 1),
    (["listed", "broken"], "yes", 1, 1, 1),
])
def test_status_and_counts(dns, daemon, hosts, status, checked, found, failed):
    dns.sell("listed.example")
    dns.txt("_for-sale.other-text.example", "v=spf1 -all")
    dns.add("_for-sale.no-txt.example", "A", "192.0.2.1")
    dns.fail(Fault.SERVFAIL, "_for-sale.broken.example")

    result = daemon.check(linking_to(*(f"{host}.example" for host in hosts)))

    assert result.status == status
    assert result.counts == {"checked": checked, "found": found, "failed": failed, "skipped": 0}


def test_each_place_gives_its_role(dns, daemon):
    roles = ["helo", "envelope", "from", "sender", "reply-to", "link", "image", "mailto", "mention"]
    for role in roles:
        dns.sell(f"{role}.example")
    body = ('<a href="https://link.example/">Go</a> <img src="https://image.example/a.png">'
            '<a href="mailto:a@mailto.example">Write</a> <p>See mention.example today</p>')
    message = compose(body, "A <a@From.Example>", "Sender: a@sender.example",
                      "Reply-To: a@reply-to.example", subtype="html")

    result = daemon.check(message, Envelope(sender="a@envelope.example", helo="helo.example"))

    assert {domain: listing["roles"] for domain, listing in result.listings.items()} == {
        f"{role}.example": role for role in roles}
    assert result.summary.list("roles") == roles


def test_senders_come_first_then_names_in_order(dns, daemon):
    for name in "abyz":
        dns.sell(f"{name}.example")

    result = daemon.check(compose("https://b.example/ https://a.example/", "a@z.example",
                                  "Reply-To: a@y.example"))

    assert list(result.listings) == ["y.example", "z.example", "a.example", "b.example"]


def test_sixteen_listings_are_shown_and_all_are_counted(dns, daemon):
    dns.txt("*.example", "v=FORSALE1;")
    links = " ".join(f"https://a{n}.example/" for n in range(30))

    result = daemon.check(compose(links, "a@z.example"))

    assert result.counts["found"] == 31
    assert len(result.listings) == 16 and "z.example" in result.listings
    assert result.summary.list("partial") == ["headers"]


def test_an_idn_is_shown_as_its_a_label(dns, daemon):
    dns.sell("xn--bcher-kva.example")
    assert list(daemon.check(linking_to("www.BÜCHER.example")).listings) == [
        "xn--bcher-kva.example"]


def test_text_is_shown_only_when_asked_for(dns, start_daemon):
    dns.sell("a.example", "ftxt=Große Auswahl; 100% \"gut\"")
    message = linking_to("a.example")

    assert "ftxt" not in start_daemon().check(message).listings["a.example"]
    shown = start_daemon(header_text="yes").check(message).listings["a.example"]
    assert shown["ftxt"] == 'Große Auswahl; 100% "gut"'


@pytest.mark.parametrize("content", [
    b'ftxt=x"; flags="lookalike"', b"ftxt=\r\nX-Spam: no\r\n\r\n", b"ftxt==?utf-8?q?_flags=3D?=",
    b"ftxt=" + b"\xff" * 239, b"ftxt=\x1b[2J\xe2\x80\xae\x00\\",
    b"furi=https://a.example/;flags=lookalike", b"furi=https://a.example/?=?x?q?=20flags?=",
    b"furi=https://a.example/" + "ü".encode() * 110, b"fval=EUR" + b"9" * 236,
], ids=range(9))
def test_what_a_holder_wrote_stays_text(dns, start_daemon, content):
    dns.txt("_for-sale.b.example", b"v=FORSALE1;" + content)

    result = start_daemon(header_text="yes").check(linking_to("b.example"))

    contacts = [b"X-For-Sale-Contact"] * content.startswith(b"furi")
    assert [name for name, _ in result.ours] == [b"X-For-Sale-Status", b"X-For-Sale", *contacts]
    assert mail.join(result.fields[len(result.ours):], result.body) == linking_to("b.example")
    assert "lookalike" not in result.listings["b.example"].list("flags")
    for name, value in result.ours:
        assert re.fullmatch(rb"[ -~]+(;\n\t[ -~]+)*", value)
        assert max(map(len, (name + value).split(b"\n"))) < 900
        assert b"=?" not in value and b"\\" not in value
        assert all(re.fullmatch(rb'[a-z_*0-9]+=("[^"]*"|[^"]*);?', word)
                   for word in value.split()[1:])


def test_forged_headers_are_removed_and_no_others(daemon):
    result = daemon.check(compose("Hello.", "a@a.example", *FORGED))

    assert result.counts["checked"] == 1
    assert mail.join(result.fields[1:], result.body) == compose("Hello.", "a@a.example", *HONEST)


def test_thousands_of_forged_headers_are_all_removed(daemon):
    forged = [f"X-For-Sale{'' if n % 2 else f'-{n}'}: {n}" for n in range(3000)]
    result = daemon.check(compose("Hello.", "a@a.example", *forged))
    assert mail.join(result.fields[1:], result.body) == compose("Hello.", "a@a.example")


def test_add_status_found_marks_only_listings_and_still_cleans(dns, start_daemon):
    dns.sell("listed.example")
    dns.fail(Fault.SERVFAIL, "_for-sale.broken.example")
    daemon = start_daemon(add_status="found")

    assert daemon.check(compose("Hello.", "a@listed.example", *FORGED)).status == "yes"
    for sender in ("a@absent.example", "a@broken.example"):
        assert daemon.check(compose("Hello.", sender, *FORGED)).ours == []


def test_hostname_replaces_the_name_of_the_mta(start_daemon):
    assert start_daemon(hostname="mx7.example.org").check(compose()).summary["by"] == (
        "mx7.example.org")


@pytest.mark.parametrize("client, trusted", [
    ("10.1.2.3", True), ("10.2.0.0", False), ("192.0.2.9", True), ("192.0.2.8", False),
    ("2001:db8::1", True), ("2001:db9::1", False), ("::ffff:10.1.2.3", True), ("127.0.0.1", False),
])
def test_mail_from_trusted_networks_is_untouched(dns, start_daemon, client, trusted):
    daemon = start_daemon(trusted_networks="10.0.0.0/15, 192.0.2.9 [2001:db8::]/32")
    message = compose("Hello.", "a@a.example", *FORGED)

    result = daemon.check(message, Envelope(client=client, helo="helo.example"))

    assert (result.message == message) == trusted
    assert dns.domains() == (set() if trusted else {"a.example", "helo.example"})


def test_authenticated_mail_is_cleaned_and_not_looked_up(dns, daemon):
    envelope = Envelope(sender="a@a.example", helo="laptop.example", login="ann")

    result = daemon.check(compose("https://b.example/", "a@a.example", *FORGED), envelope)

    assert result.message == compose("https://b.example/", "a@a.example", *HONEST)
    daemon.check(linking_to("later.example"))
    assert dns.domains() == {"later.example"}


def test_authenticated_mail_can_be_annotated_too(dns, start_daemon):
    dns.sell("a.example")
    daemon = start_daemon(skip_authenticated="no")
    assert daemon.check(linking_to("a.example"), Envelope(login="ann")).status == "yes"


def test_each_message_gets_one_log_line_with_its_queue_id_first(dns, daemon):
    dns.sell("listed.example")
    before = len(daemon.log)
    with daemon.connect() as client:
        sent = [(client.send(linking_to(host)).status, client.queue_id)
                for host in ("listed.example", "absent.example")]
    daemon.wait_for_log(sent[1][1])

    lines = daemon.log[before:].splitlines()
    assert [line.split(":")[0] for line in lines] == [queue_id for _, queue_id in sent]
    assert re.search(r"\byes\b.*listed\.example", lines[0]) and re.search(r"\bno\b", lines[1])


def test_what_a_sender_wrote_cannot_disturb_the_log(dns, daemon):
    nasty = "\x1b[2J\r\nFAKE1: status=no \u202e%n%s"
    with daemon.connect(Envelope(sender=f"a{nasty}@a.example", helo=nasty)) as client:
        client.send(compose())
    daemon.wait_for_log(client.queue_id)

    assert not re.search("[\x00-\x09\x0b-\x1f\u202e]|^FAKE1", daemon.log, re.MULTILINE)
