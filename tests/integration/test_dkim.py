"""Signatures come from dkimpy, another implementation than the one that verifies them."""

import base64
import functools
import json
import random
from pathlib import Path

import dkim
import pytest

from lab.mail import Envelope, compose, linking_to
from lab.milter import ALL_STEPS, LEADING_SPACE, MilterClient
from lab.signing import Key
from lab.zone import Fault

BODY = "Hello,  \n\n\tbuy  this.\n\n"
MESSAGE = compose(BODY, "a@cheap.example", "X-Folded: one,\n\t two")
KEY_NAME = "s._domainkey.cheap.example"
new_key = functools.cache(Key)


@pytest.fixture
def key(dns):
    dns.sell("cheap.example")
    return new_key().publish(dns, "cheap.example")


def verdict(daemon, message):
    return daemon.check(message).listings["cheap.example"].get("dkim")


def key_queries(dns):
    return [name for name in dns.names() if "_domainkey" in name]


@pytest.mark.parametrize("algorithm", ["rsa-sha256", "ed25519-sha256"])
def test_a_signature_passes_in_every_canonical_form_and_cut(daemon, dns, algorithm):
    dns.sell("cheap.example")
    key = new_key(algorithm).publish(dns, "cheap.example")
    for form in (b"simple", b"relaxed"):
        for chunk_size in (1, 7, 65535):
            with daemon.connect() as client:
                client.begin()
                client.content(key.sign(MESSAGE, "cheap.example", canonicalize=(form, form)),
                               chunk_size)
                client.end()
                listing = client.result().listings["cheap.example"]
            assert (listing["dkim"], listing["roles"]) == ("pass", "from,dkim")


def test_an_mta_that_strips_the_leading_space_is_served_too(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"simple", b"simple"))
    with MilterClient(daemon.address, steps=ALL_STEPS & ~LEADING_SPACE) as client:
        assert client.send(signed).listings["cheap.example"]["dkim"] == "pass"


def test_a_stored_message_passes_with_either_line_end(forsale, key):
    signed = key.sign(MESSAGE, "cheap.example")
    for stored in (signed, signed.replace(b"\r\n", b"\n"), signed.rstrip()):
        line = json.loads(forsale("scan", "--json", "-", stdin=stored).stdout)
        assert line["listings"][0]["dkim"] == "pass"


def test_signed_mail_still_verifies_after_passing_through(postfix, key):
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"simple", b"simple"))
    delivered = postfix.deliver(b"X-For-Sale: forged.example\r\n" + signed)
    assert delivered.listings["cheap.example"]["dkim"] == "pass"
    assert dkim.verify(delivered.message, dnsfunc=lambda name, timeout=0: key.record.encode())


def test_a_signature_that_names_every_field_and_one_more_does_no_harm(daemon, dns, forsale):
    dns.sell("a.example")
    message = (Path(__file__).parents[1] / "data/dkim-signs-every-field.eml").read_bytes()
    line = json.loads(forsale("scan", "--json", "-", stdin=message).stdout)
    assert line["listings"][0]["dkim"] == "fail"
    assert daemon.check(message.replace(b"\n", b"\r\n")).listings["a.example"]["dkim"] == "fail"


def test_a_valid_signature_may_name_every_field_and_more(daemon, key):
    signed = key.sign(b"From: a@cheap.example\r\n\r\nHello\r\n", "cheap.example",
                      include_headers=[b"from", b"from", b"to", b"cc"])
    assert verdict(daemon, signed) == "pass"


@pytest.mark.parametrize("form", ["simple", "relaxed"])
@pytest.mark.parametrize("tags, expected", [
    ("b={b}", "pass"),
    ("b ={b}", "temperror"),
    ("b\r\n\t= {b} ; z=x", "temperror"),
    ("b= {b} ; z=x", "pass"),
    ("ab=kept; b={b}; zb=too", "temperror"),
    ("bH=x; b={b}", "temperror"),
    ("D=other.example; B=kept; b={b};", "pass"),
    ("i=j\u00f6rg@mail.cheap.example; b={b}", "temperror"),
    ("i=j=C3=B6rg=40cheap.example; b={b}", "pass"),
    ("i=a@notcheap.example; b={b}", "fail"),
    ("s=s; b={b}", "fail"),
    ("z=1; z=1; b={b}", "fail"),
    ("l=99; b={b}", "fail"),
])
def test_the_tags_of_a_signature_are_read_as_the_rfc_says(daemon, key, form, tags, expected):
    signed = key.sign_with_tags(MESSAGE, f"d=cheap.example; {tags}", form)
    assert verdict(daemon, signed) == expected
    altered = verdict(daemon, signed.replace(b"A test", b"A jest"))
    assert altered == ("temperror" if expected == "temperror" else "fail")


def test_a_signer_that_is_written_as_a_u_label_does_not_fail(daemon, dns):
    dns.sell("xn--bcher-kva.example")
    key = new_key().publish(dns, "xn--bcher-kva.example")
    for identity in ("b\u00fccher.example", "post.xn--bcher-kva.example"):
        signed = key.sign_with_tags(MESSAGE, f"d=b\u00fccher.example; i=@{identity}; b={{b}}")
        signed = signed.replace(b"\r\nFrom:", b"\r\nReply-To: a@xn--bcher-kva.example\r\nFrom:")
        assert daemon.check(signed).listings["xn--bcher-kva.example"]["dkim"] == "temperror"


@pytest.mark.parametrize("tags, intact, altered", [
    ("t=y", "pass", "none"), ("t=s : y", "pass", "none"), ("k=rsa", "fail", "fail"),
    ("t=y; t=y", "fail", "fail"), ("s=other", "fail", "fail"), ("n=" + "x" * 2000, "pass", "fail"),
], ids=lambda value: value[:10])
def test_the_tags_of_a_key_are_read_as_the_rfc_says(daemon, dns, tags, intact, altered):
    dns.sell("cheap.example")
    dns.txt(KEY_NAME, f"{new_key().record}; {tags}")
    signed = new_key().sign(MESSAGE, "cheap.example")
    assert verdict(daemon, signed) == intact
    assert verdict(daemon, signed.replace(b"buy", b"pay")) == altered


def test_stored_mail_is_judged_at_its_time_of_arrival(daemon, forsale, key):
    def stored_verdict(message):
        line = json.loads(forsale("scan", "--json", "-", stdin=message).stdout)
        return line["listings"][0]["dkim"]

    def received(day):
        return b"Received: by mx.example; %d Jan 2020 12:00:00 +0000\r\n" % day

    # From 1 to 8 January 2020.
    signed = key.sign_with_tags(MESSAGE, "d=cheap.example; t=1577836800; x=1578441600; b={b}")
    assert stored_verdict(received(2) + signed) == "pass"
    assert stored_verdict(received(9) + received(2) + signed) == "fail"
    assert verdict(daemon, received(2) + signed) == "fail"


def test_random_messages_pass_until_they_are_changed(daemon, key):
    chance = random.Random(1)

    def text(*pieces):
        return b"".join(chance.choices([b"a", b"B", b" ", b"\t", b":", b"\xc3\xa9", *pieces],
                                       k=chance.randrange(12)))

    for _ in range(60):
        names = chance.choices([b"X-One", b"x-one", b"X-Two"], k=4)
        header = b"".join(name + b":" + text(b"x\r\n y") + b"\r\n" for name in names)
        message = b"From: a@cheap.example\r\n" + header + b"\r\n" + text(b"\r\n") + b"\r\n"
        signed = key.sign(
            message, "cheap.example", canonicalize=chance.choices([b"simple", b"relaxed"], k=2),
            include_headers=[b"from", b"x-one", b"x-two", *chance.choices(names, k=4)])
        assert verdict(daemon, signed) == "pass", signed
        assert verdict(daemon, signed.replace(b"\r\n\r\n", b"\r\nX-Two: !\r\n\r\n", 1)) == "fail"


def test_any_change_fails(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example")
    assert verdict(daemon, signed) == "pass"
    assert verdict(daemon, signed.replace(b"buy", b"pay")) == "fail"
    assert verdict(daemon, signed.replace(b"A test", b"A jest")) == "fail"
    assert daemon.check(signed + b"more\r\n").listings["cheap.example"]["roles"] == "from"


@pytest.mark.parametrize("form", [b"simple", b"relaxed"])
def test_a_length_tag_passes_only_if_it_covers_the_whole_body(daemon, key, form):
    signed = key.sign(MESSAGE, "cheap.example", length=True, canonicalize=(form, form))
    assert verdict(daemon, signed) == "pass"
    assert verdict(daemon, signed + b"x\r\n") == "fail"
    empty = MESSAGE.partition(b"\r\n\r\n")[0] + b"\r\n\r\n"
    signed = key.sign(empty, "cheap.example", length=True, canonicalize=(b"relaxed", b"relaxed"))
    assert b"l=0" in signed and verdict(daemon, signed + b"Appended.\r\n") == "fail"


def test_a_second_from_fails(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example", include_headers=[b"from"])
    assert verdict(daemon, signed) == "pass"
    assert verdict(daemon, b"From: ceo@bank.example\r\n" + signed) == "fail"


@pytest.mark.parametrize("weak", [("rsa-sha1", 1024), ("rsa-sha256", 768),
                                  ("rsa-sha256", 768, True)])
def test_weak_cryptography_fails(daemon, dns, weak):
    dns.sell("cheap.example")
    key = new_key(*weak).publish(dns, "cheap.example")
    signed = key.sign(MESSAGE, "cheap.example")
    assert dkim.verify(signed, dnsfunc=lambda name, timeout=0: key.record.encode(), minkey=512)
    assert verdict(daemon, signed) == "fail"


@pytest.mark.parametrize("bits", [1024, 2048, 4096])
@pytest.mark.parametrize("bare", [False, True])
def test_an_rsa_key_passes_in_either_form(daemon, dns, bits, bare):
    dns.sell("cheap.example")
    key = new_key("rsa-sha256", bits, bare).publish(dns, "cheap.example")
    signed = key.sign(MESSAGE, "cheap.example")
    assert verdict(daemon, signed) == "pass"
    assert verdict(daemon, signed.replace(b"A test", b"A jest")) == "fail"


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize("layout, expected", [
    ("p={}{}", "pass"), ("v=DKIM1; p = {} \t{} ; h=sha256;", "pass"), ("p={}{}; h=sha1", "fail"),
])
def test_the_tags_around_a_key_count(daemon, dns, bare, layout, expected):
    dns.sell("cheap.example")
    key = new_key("rsa-sha256", 2048, bare)
    digits = key.record.partition("p=")[2]
    dns.txt(KEY_NAME, layout.format(digits[:41], digits[41:]))
    assert verdict(daemon, key.sign(MESSAGE, "cheap.example")) == expected


@pytest.mark.parametrize("record", [
    None, "v=DKIM1; p=", "v=spf1 -all", "v=DKIM1; p=!!", "v=DKIM1; k=ed25519; p=AAAA",
    "v=DKIM1; k=ed25519; p=" + base64.b64encode(bytes(range(32))).decode(),
])
def test_a_missing_revoked_or_wrong_key_fails(daemon, dns, record):
    dns.sell("cheap.example")
    if record:
        dns.txt(KEY_NAME, record)
    for algorithm in ("rsa-sha256", "ed25519-sha256"):
        assert verdict(daemon, new_key(algorithm).sign(MESSAGE, "cheap.example")) == "fail"


@pytest.mark.parametrize("fault", [Fault.SERVFAIL, Fault.SILENT])
def test_a_key_that_cannot_be_fetched_is_a_temperror(start_daemon, dns, key, fault):
    dns.fail(fault, KEY_NAME)
    daemon = start_daemon(dns_timeout="700ms")
    assert verdict(daemon, key.sign(MESSAGE, "cheap.example")) == "temperror"
    assert daemon.check(key.sign(compose(), "cheap.example")).status == "unknown"


def test_alignment_is_relaxed(daemon, dns, key):
    for signer in ("mail.cheap.example", "other.example"):
        key.publish(dns, signer)
    assert verdict(daemon, key.sign(MESSAGE, "mail.cheap.example")) == "pass"
    assert verdict(daemon, key.sign(MESSAGE, "other.example")) == "none"
    dns.sell("shop.other.example")
    signed = key.sign(compose(BODY, "a@shop.other.example"), "other.example")
    assert daemon.check(signed).listings["shop.other.example"]["dkim"] == "pass"


def test_a_signer_is_listed_only_if_its_signature_verifies(daemon, key):
    signed = key.sign(compose(), "cheap.example")
    assert daemon.check(signed).listings["cheap.example"]["roles"] == "dkim"
    assert daemon.check(signed + b"more\r\n").status == "no"


def test_only_senders_and_signers_get_a_verdict(daemon, key):
    assert verdict(daemon, MESSAGE) == "none"
    assert verdict(daemon, linking_to("cheap.example")) is None
    assert daemon.check(compose(), Envelope(helo="cheap.example")).listings[
        "cheap.example"]["dkim"] == "none"


def test_junk_does_not_spoil_a_good_signature(daemon, key):
    junk = (b"DKIM-Signature: junk\r\nDKIM-Signature: v=9; d=cheap.example; s=s; b=!\r\n"
            b"X-Odd: \xff\x01\r\n")
    assert verdict(daemon, junk + key.sign(MESSAGE, "cheap.example")) == "pass"
    odd_from = compose(BODY, "(unclosed <", "Reply-To: a@cheap.example")
    assert verdict(daemon, key.sign(odd_from, "cheap.example")) == "pass"


def test_a_signature_may_cover_another(daemon, key):
    inner = key.sign(MESSAGE, "other.example")
    signed = key.sign(inner, "cheap.example", include_headers=[b"from", b"dkim-signature"])
    assert verdict(daemon, signed) == "pass"


def test_signatures_past_the_fifth_are_not_read(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example")
    for number in range(4):
        signed = key.sign(signed, f"other{number}.example")
    assert verdict(daemon, signed) == "pass"
    result = daemon.check(key.sign(signed, "sixth.example"))
    assert result.summary["partial"] == "signatures"
    assert result.listings["cheap.example"]["dkim"] == "temperror"


def test_a_line_too_long_to_hash_is_a_temperror(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"relaxed", b"relaxed"))
    assert verdict(daemon, signed + b"x" * 2_000_000 + b"\r\n") == "temperror"


def test_signers_that_are_not_for_sale_cost_no_key_lookup(daemon, dns, key):
    result = daemon.check(key.sign(linking_to("cheap.example"), "other.example"))
    assert result.status == "yes" and "other.example" in dns.domains()
    assert key_queries(dns) == []


def test_dkim_can_be_turned_off(start_daemon, dns, key):
    assert verdict(start_daemon(dkim="no"), key.sign(MESSAGE, "cheap.example")) is None
    assert key_queries(dns) == []


@pytest.mark.parametrize("silent", ["esp.example", "bounce.cheap.example"])
def test_a_silent_name_does_not_delay_the_key(start_daemon, dns, key, silent):
    dns.fail(Fault.SILENT, f"_for-sale.{silent}")
    dns.delay(0.1, "_for-sale.cheap.example")
    signed = key.sign(key.sign(MESSAGE, "cheap.example"), "esp.example")
    result = start_daemon().check(signed, Envelope(sender="a@bounce.cheap.example"))
    assert result.listings["cheap.example"]["dkim"] == "pass"


def test_bare_crs_that_libopendkim_would_drop_do_not_pass(daemon, key):
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"simple", b"simple"))
    assert verdict(daemon, signed.replace(b"\r\n\tbuy", b"\r\r\n\tbuy")) == "temperror"
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"relaxed", b"relaxed"))
    assert verdict(daemon, signed.replace(b"\r\n\tbuy", b"\r \r\n\tbuy")) == "temperror"


@pytest.mark.parametrize("form, intact, altered", [
    (b"simple", "pass", "fail"), (b"relaxed", "temperror", "temperror")])
def test_a_bare_cr_within_a_line(daemon, key, form, intact, altered):
    signed = key.sign(MESSAGE.replace(b"buy", b"b\ruy"), "cheap.example", canonicalize=(form, form))
    assert verdict(daemon, signed) == intact
    assert verdict(daemon, signed.replace(b"this", b"th\ris")) == altered


@pytest.mark.parametrize("byte", [b"\v", b"\f", b"\r"])
def test_control_bytes_count_only_in_a_signed_field(daemon, key, byte):
    signed = key.sign(MESSAGE, "cheap.example", canonicalize=(b"relaxed", b"relaxed"))
    assert verdict(daemon, b"X-Other: a%sb\r\n" % byte + signed) == "pass"
    assert verdict(daemon, signed.replace(b"A test", b"A%stest" % byte)) == "temperror"


@pytest.mark.parametrize("names", [
    [b"dkim-signature"], [b"x-%03d-%s" % (n, b"y" * 60) for n in range(70)] + [b"subject"]],
    ids=["its own field", "a long list"])
def test_a_list_of_fields_that_libopendkim_misreads_does_not_fail(daemon, key, names):
    signed = key.sign(MESSAGE, "cheap.example", include_headers=[b"from", *names])
    assert verdict(daemon, signed) == "temperror"


def test_a_record_beside_the_key_is_passed_over(daemon, dns):
    dns.sell("cheap.example")
    dns.txt(KEY_NAME, "v=DMARC1; p=none")
    key = new_key().publish(dns, "cheap.example")
    assert verdict(daemon, key.sign(MESSAGE, "cheap.example")) == "pass"


@pytest.mark.parametrize("kind, expected", [
    ("k=ed25519", "fail"), ("n=" + "x" * 5000, "temperror")], ids=["other type", "too long"])
def test_the_right_key_in_a_record_that_cannot_be_used(daemon, dns, kind, expected):
    dns.sell("cheap.example")
    dns.txt(KEY_NAME, new_key().record.replace("k=rsa", kind))
    assert verdict(daemon, new_key().sign(MESSAGE, "cheap.example")) == expected
