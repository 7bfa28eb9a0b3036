"""allow_senders, skip_recipients and recipient_brands."""

import json

import jsonschema
import pytest

from lab.audit import entries
from lab.mail import Envelope, compose, linking_to
from lab.signing import Key
from lab.system import TOP
from lab.zone import Fault

SCHEMA = json.loads((TOP / "conf/audit-log.schema.json").read_text())
KEY = Key("ed25519-sha256")
OFFER = "I am selling the domain name HarbourBooks.example for $900. Are you interested?"
ALLOWED = "broker.example, Sam@Mail.Example, team.host.example, bücher.example"


def offer(dns, author, signer=None, *fields):
    message = compose(OFFER, author, *fields)
    return KEY.publish(dns, signer).sign(message, signer) if signer else message


def scan(forsale, message, **settings):
    line = json.loads(forsale("scan", "--json", "-", stdin=message, **settings).stdout)
    jsonschema.validate(line, SCHEMA)
    return line


def test_only_a_proven_author_is_allowed(start_daemon, dns):
    dns.sell("harbourbooks.example")
    daemon = start_daemon(allow_senders=ALLOWED)
    for message, expected in [
        (offer(dns, "a@broker.example", "broker.example"), "pass"),
        (offer(dns, "a@news.broker.example", "broker.example"), "pass"),
        (offer(dns, "a@broker.example", "out.broker.example"), "pass"),
        (offer(dns, "Sam <SAM+x@mail.example>", "mail.example"), "pass"),
        (offer(dns, "a@xn--bcher-kva.example", "xn--bcher-kva.example"), "pass"),
        (offer(dns, "a@broker.example"), "none"),
        (offer(dns, "a@broker.example", "other.example"), "none"),
        (offer(dns, "a@team.host.example", "rival.host.example"), "none"),
        (offer(dns, "sam@mail.example", "user.mail.example"), "none"),
        (offer(dns, "a@broker.example", "broker.example") + b"P.S.\r\n", "fail"),
        (offer(dns, "tom@mail.example", "mail.example"), None),
        (offer(dns, '"sam@mail.example" <tom@mail.example>', "mail.example"), None),
        (offer(dns, "a@broker.example, b@other.example", "broker.example"), None),
        (b"From: b@other.example\r\n" + offer(dns, "a@broker.example", "broker.example"), None),
    ]:
        result = daemon.check(message)
        listing = result.listings["harbourbooks.example"]
        assert result.summary.get("allow_senders") == expected, message
        assert ("pitch" in listing.list("flags")) == (expected != "pass"), message
        assert ("pitch" in result.summary.list("flags")) == (expected != "pass")
        assert listing["pitch_score"] and listing["reasons"]
    daemon.wait_for(lambda: len(daemon.lines_with("allow_senders=pass")) == 5, "the log")


def test_the_key_is_asked_only_when_it_matters_and_must_answer(forsale, dns):
    message = offer(dns, "a@broker.example", "broker.example")
    assert "allow_senders" not in scan(forsale, message, allow_senders=ALLOWED)
    assert not [name for name in dns.names() if "_domainkey" in name]
    dns.sell("harbourbooks.example")
    assert scan(forsale, message, allow_senders=ALLOWED)["allow_senders"] == "pass"
    assert "allow_senders: " in forsale("scan", "-", stdin=message, allow_senders=ALLOWED).stdout
    done = forsale("scan", "--json", "-", stdin=message, allow_senders=ALLOWED, dkim="no")
    assert '"pitch"' in done.stdout and "set dkim = yes" in done.stderr
    dns.fail(Fault.SERVFAIL, "s._domainkey.broker.example")
    line = scan(forsale, message, allow_senders=ALLOWED)
    assert line["allow_senders"] == "temperror" and "pitch" in line["listings"][0]["flags"]


def test_a_message_is_skipped_only_if_all_its_recipients_are(start_daemon, dns):
    daemon = start_daemon(config="skip_recipients = quiet.example Åsa@Bücher.example\n")
    forged = compose("https://cheap.example/", "a@b.example", "X-For-Sale: forged.example")
    many = [f"a@n{number}.quiet.example" for number in range(500)]
    with daemon.connect(Envelope("a@sender.example", "helo.example")) as client:
        for recipients in (["A@Quiet.Example"], ["åSA+x@xn--bcher-kva.example"], many):
            assert b"X-For-Sale" not in client.send(forged, None, recipients).message
        assert dns.names() == []
        for recipients in ([*many, "a@loud.example"], ["tom@bücher.example", *many],
                           ["postmaster", *many], ['"a@quiet.example"@loud.example']):
            assert client.send(forged, None, recipients).status == "no"
    assert len(daemon.lines_with("status=skipped reason=skip_recipients")) == 3
    daemon.reload("skip_recipients = reader.invalid\n")
    with daemon.connect() as client:
        assert client.send(forged, None, many).status == "no"


@pytest.mark.parametrize("fields, is_skipped", [
    ("To: a@quiet.example", True),
    ("To: a@quiet.example\nCc: b@loud.example", False),
    ("Delivered-To: b@loud.example\nTo: a@quiet.example", False),
    ("X-Original-To: a@quiet.example\nDelivered-To: a@store.example\nTo: b@loud.example", True),
    ("Delivered-To: b@loud.example\nReceived: by x\nX-Original-To: a@quiet.example", False),
    ("Subject: none", False),
])
def test_a_stored_message_names_its_recipients_in_its_fields(forsale, dns, fields, is_skipped):
    message = f"From: a@b.example\n{fields}\n\nhttps://cheap.example/\n"
    line = scan(forsale, message, skip_recipients="quiet.example")
    assert (line["status"], "unchecked" in line) == ("unknown" if is_skipped else "no", is_skipped)
    done = forsale("filter", stdin="X-For-Sale: x\n" + message, skip_recipients="quiet.example")
    assert (done.stdout == message) == is_skipped == (dns.names() == [])
    done = forsale("scan", "-", stdin=message, skip_recipients="quiet.example")
    assert ("not checked" in done.stdout) == is_skipped and " 0 unknown" in done.stderr


@pytest.mark.parametrize("more", [0, 20])
def test_no_header_tells_a_customer_of_anothers_brand(start_daemon, forsale, dns, folder, more):
    table, log = folder / "recipient brands", folder / "audit.jsonl"
    padding = " ".join(f"padding{number}.example" for number in range(more))
    table.write_text(f"# customers\na.example acmebank.com {padding}\n  www.jointpay.com\n"
                     f"B.example: zenithair.com, jointpay.com\n")
    settings = {"recipient_brands": f"hash:{table}", "protected_domains": "hostingco.com"}
    daemon = start_daemon(audit_log=log, **settings)
    dns.sell("acmebamk.com")
    dns.sell("zenithair.com")
    dns.sell("cheap.example", "furi=https://acmebank-pay.com/")
    message = linking_to("acmebamk.com", "zenithair.com", "zenithalr.com", "jointpai.com",
                         "hostingc0.com", "cheap.example")

    def told(*recipients):
        with daemon.connect() as client:
            result = client.send(message, None, recipients)
        headers = [*result.listings.values(), *result.headers("X-For-Sale-Lookalike")]
        return ({header["brand"][0] for header in headers if "brand" in header},
                set(result.summary.list("flags")) - {"portfolio"})

    assert told("x@a.example", "y@mail.A.example") == (
        set("ajh"), {"lookalike", "contact-imitation"})
    assert told("x@b.example") == (set("zjh"), {"own-domain"})
    assert told("x@c.example") == told("x@a.example", "x@c.example") == (set("h"), set())
    assert told("x@a.example", "x@b.example") == (set("jh"), set())
    daemon.wait_for(lambda: log.read_text().count("\n") == 5, "the audit log")
    last = entries(log.read_text())[-1]
    jsonschema.validate(last, SCHEMA)
    assert {(item["domain"], *item["flags"], item["brand"]) for item in last["withheld"]} == {
        ("acmebamk.com", "lookalike", "acmebank.com"),
        ("zenithalr.com", "lookalike", "zenithair.com"),
        ("zenithair.com", "own-domain", "zenithair.com"),
        ("cheap.example", "contact-imitation", "acmebank.com")}
    for option, name in [("--unlisted", "zenithalr.com"), ("--flag=lookalike", "acmebamk.com"),
                         ("--flag=contact-imitation", "cheap.example"),
                         ("--flag=own-domain", "zenithair.com")]:
        text = forsale("report", option, "-", stdin=json.dumps(last), **settings).stdout
        assert f"\n{name} " in text and f"imitates  {name}" not in text

    table.write_text("c.example zenithair.com\n")
    assert "reloaded" in daemon.reload()
    assert (told("x@b.example"), told("x@c.example")[0]) == ((set("h"), set()), set("zh"))


def test_a_feed_blocks_no_customers_own_domain(forsale, folder):
    (folder / "table").write_text("a.example acmebank.com\nb.example acmebank.net, zenith.com\n")
    settings = {"recipient_brands": folder / "table"}
    message = b"Delivered-To: x@a.example\r\n" + linking_to(
        "acmebank.net", "acmebank.zenith.com", "acmebamk.com")
    line = scan(forsale, message, **settings)
    assert len([host for host in line["hosts"] if "brand" in host]) == 3
    feed = forsale("report", "--format", "list", "-", stdin=json.dumps(line), **settings)
    assert feed.stdout.split() == ["acmebamk.com"]


@pytest.mark.parametrize("key, text, words", [
    ("allow_senders", "a.example\nb.example OK\n", ':2: "ok" is a public suffix'),
    ("skip_recipients", "news*@a.example\n", ':1: "news*@a.example" is not an address'),
    ("recipient_brands", "a.example a.com\nb.example co.uk\n", ':2: "co.uk" is a public suffix'),
    ("recipient_brands", "", " holds no domain"),
    ("recipient_brands", " a.example a.com\n b.example b.com\n", ":1: an indented line"),
    ("recipient_brands", "a.example\nb.example b.com\n", ':1: "a.example" has no brands'),
])
def test_a_doubtful_line_is_named(forsale, folder, key, text, words):
    (folder / "list").write_text(text)
    assert f"{folder}/list{words}" in forsale("scan", "-", **{key: folder / "list"}).stderr
