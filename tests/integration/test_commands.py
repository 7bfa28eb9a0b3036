"""forsale lookup, lint and filter, as people run them."""

import contextlib
import json
import os
import socket
import subprocess

import pytest

from lab import product
from lab.mail import Annotated, compose
from lab.system import BINARIES, LOOPBACK, PATIENCE
from lab.zone import Fault

CLEAN = compose("Hello.", "a@clean.example")


def output_bytes(done):
    return done.stdout.encode(errors="surrogateescape")


def test_lookup_shows_a_listing_and_says_why(forsale, dns):
    dns.sell("cheap.example", "fval=EUR999", "furi=https://broker.example/", "fval=9,99",
             "ftxt=\x1b[2Jhi\u202e", "furi=javascript:x", ttl=7200)
    done = forsale("lookup", "Cheap.Example.")
    assert done.returncode == 0 and done.stdout.startswith("cheap.example: for sale\n")
    for expected in ("EUR 999 (only indicative", "https://broker.example/", "\ufffd[2Jhi\ufffd",
                     "section 2.1)", "section 2.2)", "section 3.2)", "TTL of 7200"):
        assert expected in done.stdout
    assert "\x1b" not in done.stdout and "\u202e" not in done.stdout
    assert "wildcard" not in done.stdout


def test_lookup_never_reports_a_failure_as_no(forsale, dns):
    dns.sell("yes.example")
    dns.txt("_for-sale.spf.example", "v=spf1 -all")
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")
    statuses = {"no": 1, "spf": 1, "down": 75, "no down": 75, "yes down no": 0}
    for names, status in statuses.items():
        done = forsale("lookup", *(f"{name}.example" for name in names.split()))
        assert done.returncode == status
    assert "could not tell; the name server answered SERVFAIL" in done.stdout


def test_lookup_notes_a_wildcard_and_a_listed_parent(forsale, dns):
    dns.txt("*.wild.example", "v=FORSALE1;")
    dns.sell("parent.example")
    assert "comes from a wildcard" in forsale("lookup", "wild.example").stdout
    done = forsale("lookup", "a.b.parent.example")
    assert done.returncode == 1 and "its parent parent.example is for sale" in done.stdout


def test_lookup_says_nothing_certain_about_a_wildcard_when_its_probe_fails(forsale, dns):
    dns.sell("cheap.example")
    assert json.loads(forsale("lookup", "--json", "cheap.example").stdout)["wildcard"] is False
    dns.fail(Fault.SERVFAIL)
    dns.fail(None, "_for-sale.cheap.example")
    line = json.loads(forsale("lookup", "--json", "cheap.example").stdout)
    assert line["status"] == "yes" and "wildcard" not in line
    assert "could not tell whether the answer comes" in forsale("lookup", "cheap.example").stdout


def test_lookup_asks_about_a_tld_but_never_about_special_names(forsale, dns):
    dns.sell("nl")
    dns.sell("51.198.in-addr.arpa")
    assert forsale("lookup", "51.198.in-addr.arpa", "a.onion", "localhost").returncode == 1
    assert dns.names() == []
    assert forsale("lookup", "nl").returncode == 0


def test_lookup_takes_names_as_people_paste_them(forsale, dns):
    dns.sell("xn--bcher-kva.example")
    done = forsale("lookup", "Bücher.example", "https://u@bücher.example:8/a@b", "a@bücher.example",
                   "_for-sale.xn--bcher-kva.example")
    assert done.stdout == "xn--bcher-kva.example (bücher.example): for sale\n" * 4
    done = forsale("lookup", "192.0.2.1")
    assert done.returncode == 64 and "is an IP address" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_lookup_resolves_a_list_in_parallel_and_keeps_its_order(forsale, dns, encoding):
    names = [f"d{number}.example" for number in range(450)]
    dns.sell(names[300], "fval=EUR999")
    dns.hold(until=100)
    listing = "# candidates\r\n\r\n" + "\r\n".join(names)
    done = forsale("lookup", "--json", "-", stdin=listing.encode(encoding), dns_timeout="20s")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 0 and [line["domain"] for line in lines] == names
    assert [line["status"] for line in lines] == ["no"] * 300 + ["yes"] + ["no"] * 149
    assert lines[300]["listings"][0]["fval"] == [{"currency": "EUR", "amount": "999"}]


@pytest.mark.parametrize("table, options", [
    ("Our domains\n\nDomain;Registrar;Expires\nbücher[.]example;Gandi;2027-01-01\n", []),
    ("Domain,Moves to\nold.example,https://bücher.example/\n", ["--column", "moves to"]),
])
def test_lookup_takes_the_names_from_a_spreadsheet(forsale, dns, table, options):
    done = forsale("lookup", *options, "-", stdin=table.encode("cp1252"))
    assert (done.returncode, done.stderr, dns.domains()) == (1, "", {"xn--bcher-kva.example"})


def test_lookup_does_not_guess_between_two_columns(forsale, dns):
    done = forsale("lookup", "-", stdin="Old,New\na.example,b.example\n")
    assert done.returncode == 66 and "--column" in done.stderr and dns.names() == []


def test_listed_prints_only_the_hits_but_hides_no_failure(forsale, dns):
    dns.sell("yes.example")
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")
    done = forsale("lookup", "--listed", "no.example", "yes.example")
    assert (done.returncode, done.stdout, done.stderr) == (0, "yes.example: for sale\n", "")
    done = forsale("lookup", "--listed", "--json", "no.example", "down.example")
    assert (done.returncode, done.stdout) == (75, "")
    assert "could not tell for 1 of 2" in done.stderr


def test_a_slow_list_shows_progress_on_a_terminal_and_erases_it(dns):
    dns.delay(0.15)
    screen, terminal = os.openpty()
    subprocess.run([BINARIES / "forsale", "lookup", "-c", "/dev/null", "-o",
                    f"nameservers={dns.address}", "-"], input=b"a.example\nb.example\n",
                   stdout=subprocess.DEVNULL, stderr=terminal, timeout=PATIENCE)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as reader:
        while chunk := reader.read(999):
            shown += chunk
    assert b" 50%  names: 1, for sale: 0" in shown and shown.endswith(b"\r\x1b[K")


def test_a_script_can_wait_for_each_answer_on_a_pipe(dns):
    dns.sell("b.example")
    command = ["timeout", str(PATIENCE), BINARIES / "forsale", "lookup", "--json", "-c",
               "/dev/null", "-o", f"nameservers={dns.address}", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as lookup:
        for lines, status in ("# ours\na.example", "no"), ("b!\n\nb.example", "yes"), ("nl", "no"):
            print(lines, file=lookup.stdin, flush=True)
            assert json.loads(lookup.stdout.readline())["status"] == status
        assert 'standard input:3: "b!"' in lookup.communicate()[1]


def test_a_bad_line_does_not_stop_the_list(forsale):
    done = forsale("lookup", "-", stdin="a.example\nb!\nc.example\n")
    assert done.returncode == 66 and len(done.stdout.splitlines()) == 2
    assert 'standard input:2: "b!" is not a domain name' in done.stderr
    assert forsale("lookup", "-", stdin="# nothing\n").returncode == 66


@pytest.mark.parametrize("record, status, expected", [
    ("v=FORSALE1;fval=EUR999", 0, "only indicative"),
    ('_for-sale IN TXT "v=FORSALE1;"', 0, "for sale"),
    ("v=FORSALE1; fcod=a", 0, "section 3.6"),
    ("v=FORSALE1;fcod=a;ftxt=b", 0, "section 3.5"),
    ("v=FORSALE1;fval=BTC1", 0, "ISO 4217"),
    ("v=forsale1;", 1, "section 2.1"),
    ("v=FORSALE1;fval=EUR9,99", 1, "section 2.1"),
    ('"v=FORSALE1;" "fval=EUR9"', 1, "section 2.4"),
    ("v=FORSALE1;furi=https://a@b.example/", 1, "section 4"),
    ('"v=FORSALE1;', 1, "closing quote"),
])
def test_lint_explains_each_fault(forsale, record, status, expected):
    for done in (forsale("lint", record), forsale("lint", stdin=f"\ufeff\r\n{record}\r\n")):
        assert done.returncode == status and expected in done.stdout


@pytest.mark.parametrize("line_end", [b"\r\n", b"\n"])
@pytest.mark.parametrize("padding", [0, 3_000_000])
def test_filter_changes_nothing_but_our_headers(forsale, dns, line_end, padding):
    dns.sell("cheap.example", "fval=EUR999")
    body = "X-For-Sale: in the body\n\0" + "x" * padding + "\nhttps://cheap.example/"
    message = compose(body).replace(b"\r\n", line_end).rstrip()
    forged = b"x-for-sale-status : no;\n\tby=x\nX-For-Sale-Other: y\n".replace(b"\n", line_end)
    done = forsale("filter", stdin=forged + message.replace(b"MIME-", forged + b"MIME-"))
    output = output_bytes(done)
    assert done.returncode == 0 and output.endswith(message)
    added = output.removesuffix(message)
    assert added.count(b"\n") == added.count(line_end)
    assert added.count(b"\r") == added.count(b"\r\n") * (line_end == b"\r\n")
    assert [name for name, _ in Annotated(added).fields] == [b"X-For-Sale-Status", b"X-For-Sale"]
    assert Annotated(output).listings["cheap.example"]["fval"] == "EUR999"


@pytest.mark.parametrize("start", [b"From a@b.invalid Mon Sep  7 09:30:00 2026\n",
                                   b"\xef\xbb\xbf", b' ; flags="forged"\r\n'])
def test_filter_leaves_on_top_what_must_stay_there(forsale, start):
    output = output_bytes(forsale("filter", stdin=start + CLEAN))
    assert output.startswith(start + b"X-For-Sale-Status: ") and output.endswith(b"\r\n" + CLEAN)


def test_filter_keeps_a_line_that_only_starts_like_our_headers(forsale):
    message = "Subject: x\nX-For-Sale is our header: yes\n"
    assert forsale("filter", stdin=message).stdout.endswith("\n" + message)


def test_filter_takes_the_envelope_from_return_path(forsale, dns):
    dns.sell("cheap.example")
    done = forsale("filter", stdin=b"Return-Path: <a@cheap.example>\r\n" + CLEAN)
    assert Annotated(output_bytes(done)).listings["cheap.example"]["roles"] == "envelope"


def test_filter_never_loses_the_message(forsale):
    done = forsale("filter", stdin=CLEAN, dkim="maybe")
    assert (done.returncode, output_bytes(done)) == (78, CLEAN)
    wide = CLEAN.decode().encode("utf-16")
    done = forsale("filter", stdin=wide)
    assert (done.returncode, output_bytes(done)) == (66, wide)
    assert forsale("filter").stdout.startswith("X-For-Sale-Status: no")


@pytest.mark.parametrize("command",
                         ["lookup", "lint", "scan", "filter", "report", "setup", "doctor"])
def test_help_shows_examples_and_a_wrong_option_points_to_it(forsale, command):
    done = forsale(command, "--help")
    assert done.returncode == 0 and "Example" in done.stdout
    assert command in product.run("forsale", "--help").stdout
    done = forsale(command, "--nonsense")
    assert done.returncode == 64
    assert done.stderr == f'forsale: unknown option "--nonsense"; see forsale {command} --help\n'


def test_a_contact_is_never_fetched_or_even_resolved(forsale, dns):
    with socket.create_server((LOOPBACK, 0)) as web:
        web.setblocking(False)
        uri = f"http://localhost:{web.getsockname()[1]}/"
        dns.sell("clean.example", f"furi={uri}", "furi=https://broker.example/")
        assert uri in forsale("lookup", "clean.example").stdout
        assert uri in forsale("scan", "-", stdin=CLEAN).stdout
        with pytest.raises(BlockingIOError):
            web.accept()
    assert all(name.endswith(".clean.example") for name in dns.names())
