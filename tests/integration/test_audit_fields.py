"""audit_fields, from a message's header to each format of the report."""

import csv
import io
import json

import pytest

from lab.audit import entries, line
from lab.system import wait_until

ALL = "subject, from, client"
LURE = (b"Received: from mx.example.net ([127.0.0.1]) by store.example.net with LMTP\r\n"
        b"Received: from a.example (a.example [198.51.100.9]) by mx.example.net ([192.0.2.1])\r\n"
        b"From: =?iso-8859-1?q?Andr=E9?= <it@cheap.example>\r\n"
        b"Subject: =?utf-8?q?<b>Pay=1B[2J=0A?=\r\n =?utf-8?b?4oKsNQ==?=\r\n now;=1+1\r\n"
        b"Subject: another\r\n\r\nHello\r\n")
FROM, SUBJECT = "Andr\u00e9 <it@cheap.example>", "<b>Pay\ufffd[2J \u20ac5 now;=1+1"


def fields(entry):
    return {key: entry[key] for key in ("subject", "from", "client") if key in entry}


@pytest.fixture
def scan(forsale):
    def run(message, **settings):
        return fields(*entries(forsale("scan", "--json", "-", stdin=message, **settings).stdout))
    return run


def test_the_daemon_s_fields_reach_every_format_as_text(start_daemon, forsale, dns, folder):
    dns.sell("cheap.example")
    log = folder / "audit.log"
    start_daemon(audit_log=log, audit_fields=ALL).check(LURE)
    wait_until(lambda: log.read_text().endswith("\n"), "the audit log")
    expected = {"subject": SUBJECT, "from": FROM, "client": "192.0.2.7"}
    assert fields(*entries(log.read_text())) == expected
    shown = {form: forsale("report", "--format", form, log).stdout
             for form in ("json", "text", "csv", "html")}
    assert fields(*json.loads(shown["json"])["domains"][0]["samples"]) == expected
    assert f'client 192.0.2.7, from {FROM}, subject "{SUBJECT}"' in shown["text"]
    assert "now;'=1+1" in next(csv.DictReader(io.StringIO(shown["csv"])))["samples"]
    assert "&#60;b&#62;Pay" in shown["html"] and "<b>Pay" not in shown["html"]


def test_a_scan_has_only_the_fields_that_are_asked_for(scan, forsale):
    assert scan(LURE) == scan(LURE, audit_fields="none") == {}
    assert scan(LURE, audit_fields="Subject") == {"subject": SUBJECT}
    assert scan(LURE, audit_fields="client from") == {"from": FROM, "client": "198.51.100.9"}
    assert scan(LURE, audit_fields="client", internal_networks="198.51.100.0/24") == {}
    assert SUBJECT in forsale("scan", "-", stdin=LURE, audit_fields=ALL).stdout
    refused = forsale("scan", "-", audit_fields="to")
    assert refused.returncode == 78 and "use subject, from or client" in refused.stderr


@pytest.mark.parametrize("sender", [
    "[203.0.113.1] (unknown [IPv6:2001:db8::9])", "by (unknown [IPv6:2001:db8::9])",
    "a.example ([2001:db8::9]:25 helo=[203.0.113.1])", "a.example (2001:db8::9)",
    "unknown (HELO 203.0.113.1) (2001:db8::9)"])
def test_a_helo_name_does_not_pass_for_the_client(scan, sender):
    message = f"Received: from {sender}\n\tby mx.example.net (192.0.2.1)\n\n"
    assert scan(message, audit_fields="client") == {"client": "2001:db8::9"}


def test_a_long_field_loses_its_middle(scan):
    name = "\u20ac" * 9000
    kept = scan(f"From: {name} <it@a.example>\n\n", audit_fields="from")["from"]
    assert kept == f"{name[:83]}\u2026{name[:78]} <it@a.example>"


def test_the_client_that_the_daemon_always_logs_is_shown_only_on_request(forsale):
    log = json.dumps({**json.loads(line("a.example")), "client": "192.0.2.7"})
    for wanted, is_shown in ("", False), ("subject", False), ("client", True):
        assert ("192.0.2.7" in forsale("report", "-", stdin=log, audit_fields=wanted).stdout
                ) == is_shown
