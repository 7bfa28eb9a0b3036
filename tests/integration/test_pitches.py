"""Pitches are flagged and honest mail is not. tests/unit/pitch tests each piece of evidence."""

import json

import pytest

from eval.cases import reference
from eval.scoring import SETTINGS, annotate, points
from eval.table import written_rows
from lab.mail import compose, with_crlf

OFFER = "The domain harbourbooks.example is for sale for $900. Are you interested?"


@pytest.fixture
def scan(forsale, dns):
    """The listing of harbourbooks.example in a stored message."""
    dns.sell("harbourbooks.example")

    def run(message):
        listing, = json.loads(forsale("scan", "--json", "-", stdin=message).stdout)["listings"]
        return listing
    return run


def mixed(*parts):
    """Each part is a content type and a body."""
    body = "".join(f"--b\nContent-Type: {kind}\n\n{text}\n" for kind, text in parts)
    return with_crlf("From: a@sender.invalid\nSubject: Hello\n"
                     f"Content-Type: multipart/mixed; boundary=b\n\n{body}--b--\n".encode())


def test_the_written_messages_meet_their_targets(start_daemon, dns, folder):
    daemon = start_daemon(**SETTINGS)
    rows = [row for row in written_rows() if row.target is not None]
    scores = iter(points(annotate([case for row in rows for case in row.cases], daemon, dns),
                         folder))
    for row in rows:
        counted = [case.name for case in row.cases if row.counts(next(scores))]
        assert row.meets_target(len(counted) / len(row.cases)), (row.title, counted)


def test_recipients_are_neither_looked_up_nor_shown(start_daemon, dns, folder):
    daemon = start_daemon(audit_log=folder / "audit.log", **SETTINGS)
    case, = (case for case in reference("pitch") if "drop-the-hyphen" in case.name)
    mail, = annotate([case], daemon, dns)
    daemon.stop()
    assert {"pitch", "targeted"} <= set(mail.listings["kestrelroofing.com"].list("flags"))
    audit = (folder / "audit.log").read_text()
    assert "targeted" in json.loads(audit)["listings"][0]["reasons"]
    assert case.recipients == ["office@kestrel-roofing.com"]
    assert "kestrel-roofing" not in f"{dns.names()} {mail.ours} {daemon.log} {audit}"


@pytest.mark.parametrize("recipients, is_targeted", [
    (["a@other.example", "b@mail.HARBOUR-books.example"], True),
    ([f"a{n}@other.example" for n in range(500)] + ["b@harbour-books.example"], True),
    (["a@other.example"], False)], ids=["second", "after many", "none"])
def test_the_envelope_beats_the_fields(daemon, dns, recipients, is_targeted):
    dns.sell("harbourbooks.example")
    with daemon.connect() as client:
        mail = client.send(compose(OFFER, "a@sender.invalid", "Cc: x@harbourbooks.example"),
                           recipients=recipients)
    assert mail.summary.list("flags") == ["pitch"] + ["targeted"] * is_targeted


@pytest.mark.parametrize("field", ["Delivered-To", "X-Original-To", "To", "cc"])
def test_stored_mail_has_its_recipients_in_fields(scan, field):
    message = compose(OFFER, "a@sender.invalid", f"{field}: Ann <ann@harbour-books.example>")
    assert scan(message)["flags"] == ["pitch", "targeted"]


@pytest.mark.parametrize("options", [[], ["--no-dns"]])
def test_every_domain_can_be_assumed_listed(forsale, dns, options):
    message = compose(f"{OFFER} https://a.b.other.example/", "a@sender.example")
    done = forsale("scan", "--json", "--assume-listed", *options, "-", stdin=message)
    listings = {each["domain"]: each["flags"] for each in json.loads(done.stdout)["listings"]}
    assert listings == {"sender.example": ["portfolio"], "other.example": ["portfolio"],
                        "harbourbooks.example": ["portfolio", "pitch"]}
    assert not dns.names()


def test_an_attached_message_is_not_its_senders_pitch(scan):
    note = ("text/plain", "See the attachment.")
    listing = scan(mixed(note, ("message/rfc822", compose(OFFER).decode())))
    assert (listing["flags"], listing["reasons"]) == ([], [])
    after_it = mixed(("message/rfc822", compose().decode()), ("text/plain", OFFER))
    assert scan(after_it)["flags"] == ["pitch"]


@pytest.mark.parametrize("rows", [
    "Name,Price\nharbourbooks.example,$900\n",
    "Name,Price\nharbourbooks.example,900\n" + "other.example,500\n" * 400], ids=["short", "long"])
def test_an_attached_list_is_read_with_its_cover_note(scan, rows):
    message = mixed(("text/plain", "The domains in this list are for sale."), ("text/csv", rows))
    assert scan(message)["flags"] == ["pitch"]


def test_a_pitch_is_found_behind_padding(scan):
    padding = "<p>Nothing to see here, or in the next line.</p>\n" * 20_000
    offer = f"<p>{OFFER} Buy the domain harbourbooks.example through escrow.</p>"
    assert scan(compose(padding + offer + padding, subtype="html"))["flags"] == ["pitch"]
