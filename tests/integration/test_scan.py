"""forsale scan over mail as people store it."""

import gzip
import json
import os
import pty
import subprocess
import tarfile
from contextlib import contextmanager

import pytest

from lab.audit import ENVELOPE_LINE, entries, listed, mbox
from lab.mail import compose, linking_to
from lab.system import BINARIES, wait_until
from lab.zone import Fault

CHEAP, CLEAN = linking_to("cheap.example"), linking_to("clean.example")
BOX = mbox(CHEAP, CLEAN, CHEAP)


@pytest.fixture
def scan(forsale, dns):
    dns.sell("cheap.example", "fval=EUR999", "furi=https://broker.example/cheap")

    def run(*arguments, status=0, **keywords):
        done = forsale("scan", "--json", *arguments, **keywords)
        assert done.returncode == status, done.stderr
        run.stderr = done.stderr
        return entries(done.stdout)
    return run


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def sources(found, folder):
    return [entry["source"].removeprefix(f"{folder}/") for entry in found]


FORMS = {
    "plain": BOX,
    "crlf": BOX.replace(b"\n", b"\r\n"),
    "cr": BOX.replace(b"\n", b"\r"),
    "bom": BOX.decode().encode("utf-8-sig"),
    "utf-16": BOX.decode().encode("utf-16"),
    "utf-16-without-bom": BOX.decode().encode("utf-16-le"),
    "gzip": gzip.compress(BOX),
    "thunderbird": BOX.replace(ENVELOPE_LINE, b"From - Mon Sep 07 09:30:00 2026\r\n"
                               b"X-Mozilla-Status: 0001\r\nX-Mozilla-Keys:      \r\n"),
    "thunderbird-bare": BOX.replace(ENVELOPE_LINE, b"From \r\nX-Mozilla-Status: 0001\r\n"),
    "takeout": BOX.replace(ENVELOPE_LINE, b"From 1781234567890123456@xxx Mon Sep 07 09:30:00 +0000 "
                           b"2026\r\nX-GM-THRID: 1781234567890123456\r\nX-Gmail-Labels: Inbox\r\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_mbox_in_any_form(scan, folder, form):
    write(folder, {"Inbox": FORMS[form]})
    found = scan(folder / "Inbox")
    assert [listed(entry) for entry in found] == [["cheap.example"], [], ["cheap.example"]]
    assert sources(found, folder) == ["Inbox:1", "Inbox:2", "Inbox:3"]
    assert {entry["time"] for entry in found} == {"2026-09-07T09:30:00Z"}
    assert "Scanned 3 messages: 2 with a domain for sale, 1 without, 0 unknown." in scan.stderr


def test_a_message_is_not_split_at_a_from_line_in_its_body(scan, folder):
    message = compose("Look:\n\n" + mbox(CHEAP).decode())
    write(folder, {"saved.EML": ENVELOPE_LINE + message})
    found = scan(folder / "saved.EML", "-", stdin=message)
    assert sources(found, folder) == ["saved.EML", "-"]
    assert [entry["status"] for entry in found] == ["yes", "yes"]


def test_maildirs_and_folders_are_read_in_name_order(scan, folder):
    write(folder, {
        "Maildir/new/2.host": CLEAN, "Maildir/cur/1.host,S=9:2,S": gzip.compress(CHEAP),
        "Maildir/tmp/3.host": CHEAP, "Maildir/.Sent/cur/4": CLEAN, "Maildir/.Sent/new/5": CLEAN,
        "Maildir/dovecot-uidlist": b"3 V1 N2\n", "Mail/Inbox": mbox(CLEAN), "Mail/Trash": b"",
        "Mail/Inbox.msf": b"// <!-- <mdb:mork:z v=\"1.4\"/> -->\n", "tmp/._a.eml": b"\0\5\x16\7",
        "tmp/a.eml": CLEAN})
    (folder / "tmp/loop").symlink_to(folder)
    os.mkfifo(folder / "tmp/pipe")
    assert sources(scan(f"{folder}/"), folder) == [
        "Mail/Inbox:1", "Maildir/.Sent/cur/4", "Maildir/.Sent/new/5",
        "Maildir/cur/1.host,S=9:2,S", "Maildir/new/2.host", "tmp/a.eml"]
    assert "Passed over 2 files" in scan.stderr


def test_odd_file_names_stay_text(scan, forsale, folder):
    write(folder, {name: CLEAN for name in ['-%s "é".eml', "a\n\x1b[2J\u202e.eml", "b\udcff.eml"]})
    expected = ['-%s "é".eml', "a \ufffd[2J\ufffd.eml", "b\ufffd.eml"]
    assert sources(scan(folder), folder) == expected
    text = forsale("scan", folder).stdout
    assert all(f"{folder}/{name}: no" in text for name in expected)


def test_bad_files_are_named_and_do_not_stop_the_rest(scan, folder):
    write(folder, {"a.msg": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "b.pst": b"!BDN\0\1",
                   "c.eml": b"\x89PNG", "z.eml": CHEAP})
    (folder / "d.eml").symlink_to("gone")
    with tarfile.open(folder / "e.tgz", "w:gz") as archive:
        archive.add(folder / "z.eml")
    assert sources(scan(folder / "missing", folder, status=66), folder) == ["z.eml"]
    advice = ["No such file", "Outlook message", "readpst", "is not mail", "No such file",
              "tar -xf"]
    errors = [line for line in scan.stderr.splitlines() if "sandbox" not in line]
    for error, words in zip(errors, advice):
        assert str(folder) in error and words in error
    assert "6 inputs could not be read" in scan.stderr


def test_a_message_that_breaks_off_is_never_called_clean(scan):
    packed = gzip.compress(mbox(CLEAN, compose("x" * 500 + " https://cheap.example/")), 0)
    assert [entry["status"] for entry in scan("-", stdin=packed[:-99], status=66)] == [
        "no", "unknown"]
    assert "cut short" in scan.stderr


def test_many_messages_wait_at_once_and_leave_in_order(scan, dns):
    names = [f"d{number}.example" for number in range(600)]
    for name in names[::7]:
        dns.sell(name)
    dns.hold(until=200)
    dns.delay(0.2, f"_for-sale.{names[0]}")
    found = scan("-", stdin=mbox(*map(linking_to, names)), dns_timeout="20s")
    assert [listed(entry) for entry in found] == [[name] * (name in names[::7]) for name in names]
    assert {entry["failed"] for entry in found} == {0}


@contextmanager
def waiting_scan(dns, folder, messages):
    """A scan that is patient enough to be watched while it waits."""
    write(folder, {"box": mbox(*messages)})
    with subprocess.Popen([BINARIES / "forsale", "scan", "-c/dev/null", "-odns_timeout=60s",
                           f"-onameservers={dns.address}", folder / "box"]) as child:
        try:
            yield child
        finally:
            child.kill()


def test_the_keys_of_many_signers_are_fetched_at_once(dns, folder):
    names = [f"d{number}.example" for number in range(20)]
    keys = [f"s._domainkey.{name}" for name in names]
    for name, key in zip(names, keys):
        dns.sell(name)
        dns.delay(0.3 if key == keys[0] else 600, key)
    dns.hold(until=len(names))
    signature = "DKIM-Signature: v=1; a=rsa-sha256; d={}; s=s; h=from; bh=AAAA; b=AAAA"
    with waiting_scan(dns, folder, [compose("Hi", f"a@{n}", signature.format(n)) for n in names]):
        wait_until(lambda: set(keys) <= set(dns.names()), "the queries for all keys")


def test_the_lookups_in_flight_are_bounded(dns, folder):
    dns.fail(Fault.SILENT)
    messages = [linking_to(*(f"d{i}-{j}.example" for j in range(100))) for i in range(20)]
    with waiting_scan(dns, folder, messages) as child:
        dns.wait_for_domains(400)
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(0.3)
    assert len(dns.domains()) <= 500


def test_text_says_why(scan, forsale, dns):
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")
    done = forsale("scan", "-", stdin=mbox(CHEAP, CLEAN, linking_to("down.example")))
    assert "DNS left names unanswered in 1 message" in done.stderr
    for part in ["-:1: yes, 1 domain for sale", "cheap.example as link", "999", "indicative",
                 "https://broker.example/cheap", "-:2: no", "-:3: unknown", "1 without an answer"]:
        assert part in done.stdout


def test_without_dns_the_hosts_are_shown_and_nothing_is_asked(forsale, dns):
    done = forsale("scan", "--no-dns", "-", stdin=compose("www.b\u00fccher.example", "a@b.example"))
    assert done.stdout == ("-: 2 hosts\n  b.example as from\n"
                           "  www.xn--bcher-kva.example (www.b\u00fccher.example) as link\n")
    assert dns.names() == []


def test_a_terminal_gets_a_progress_bar_that_is_erased(dns, folder):
    write(folder, {"box": BOX})
    dns.delay(0.3)
    ours, theirs = pty.openpty()
    done = subprocess.run([BINARIES / "forsale", "scan", "--json", "-c/dev/null",
                           f"-onameservers={dns.address}", folder / "box"], stderr=theirs,
                          stdout=subprocess.PIPE, text=True, check=True)
    shown = b""
    while b"unknown." not in shown:
        shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"#] 100%" in shown and b"\r\x1b[KScanned 3" in shown
    assert len(entries(done.stdout)) == 3


def test_scan_feeds_report_and_leaves_the_audit_log_alone(scan, forsale, folder):
    lines = forsale("scan", "--json", "-", stdin=BOX, audit_log=folder / "audit.log").stdout
    row, = json.loads(forsale("report", "--format", "json", "-", stdin=lines).stdout)["domains"]
    # The mailbox holds the same message twice, and the report counts it once.
    assert (row["domain"], row["messages"]) == ("cheap.example", 1)
    assert [sample["source"] for sample in row["samples"]] == ["-:3"]
    assert not (folder / "audit.log").exists()
