"""Pitches are flagged and honest mail is not. tests/unit/pitch tests each piece of evidence."""

import json

import pytest

from eval.cases import DATA, reference
from eval.scoring import SETTINGS, annotate, flagged, points
from eval.table import written_rows
from lab.mail import compose, with_crlf
from lab.system import TOP

OFFER = "The domain harbourbooks.example is for sale for $900. Are you interested?"


@pytest.fixture
def scan(forsale, dns):
    """The listing of harbourbooks.example in a stored message."""
    dns.sell("harbourbooks.example")

    def run(message, *options):
        done = forsale("scan", "--json", *options, "-", stdin=message)
        listing, = json.loads(done.stdout)["listings"]
        return listing
    return run


def write_model(folder, *lines):
    path = folder / "site.model"
    path.write_text("\n".join(["forsale pitch model 1", *lines, "end"]))
    return path


def mixed(*parts):
    """Each part is a content type and a body."""
    body = "".join(f"--b\nContent-Type: {kind}\n\n{text}\n" for kind, text in parts)
    return with_crlf("From: a@sender.invalid\nSubject: Hello\n"
                     f"Content-Type: multipart/mixed; boundary=b\n\n{body}--b--\n".encode())


def test_the_rates_hold_on_mail_that_nothing_was_fitted_to(folder):
    for row in written_rows():
        count = sum(flagged(row.cases, folder / row.title))
        assert row.holds(count), f"{row.title}: {count} of {len(row.cases)}"


def test_the_rules_score_the_reference_messages_with_their_records(start_daemon, dns, folder):
    cases = reference("pitch") + reference("honest")
    scores = points(annotate(cases, start_daemon(**SETTINGS), dns), folder)
    assert sum(score >= 2 for case, score in zip(cases, scores) if case.offered) >= 28
    assert sum(score >= 1 for case, score in zip(cases, scores) if not case.offered) <= 1


def test_the_header_and_the_log_say_why(start_daemon, dns, folder):
    dns.sell("harbourbooks.example", "fval=USD900")
    daemon = start_daemon(audit_log=folder / "audit.log")
    with daemon.connect() as client:
        header = client.send(compose(OFFER, "a@sender.invalid")).listings["harbourbooks.example"]
    daemon.stop()
    listing, = json.loads((folder / "audit.log").read_text())["listings"]
    score, reasons = listing["pitch_score"], listing["reasons"]
    assert {"named", "price", "listed-price", "domain-words"} <= set(reasons)
    assert (header["pitch_score"], header.list("reasons")) == (str(score), reasons)
    assert f" pitch_score={score} reasons={','.join(reasons)}" in daemon.log


def test_scan_shows_what_counted_for_and_against(forsale, folder):
    model = write_model(folder, "+3\t0\tfact named", "-1.25\t0\tfact price", "9\t0\tfact list")
    shown = forsale("scan", "--assume-listed", f"-opitch_model={model}", "-",
                    stdin=compose(OFFER, "a@sender.invalid")).stdout
    assert ("    score    85 of 100 as a pitch\n"
            "    for      +3.00, most of all [fact named] +3.00\n"
            "    against  -1.25, most of all [fact price] -1.25\n") in shown


@pytest.mark.parametrize("setting, score, flags", [
    ("pitch_threshold=73", 73, ["pitch", "targeted"]), ("pitch_threshold=74", 73, ["targeted"]),
    ("pitch=no", None, ["targeted"])])
def test_the_verdict_can_be_moved_or_switched_off(scan, folder, setting, score, flags):
    listing = scan(compose(OFFER, "a@sender.invalid", "Cc: a@harbour-books.example"),
                   f"-o{setting}", f"-opitch_model={write_model(folder, '1 0 fact any')}")
    assert (listing.get("pitch_score"), listing["flags"]) == (score, flags)
    assert bool(listing["reasons"]) == ("pitch" in flags)


def test_a_reload_takes_a_new_model_and_refuses_a_damaged_one(start_daemon, dns, folder):
    dns.sell("harbourbooks.example")
    daemon = start_daemon(pitch_model=write_model(folder, "1 0 fact any"))

    def score():
        with daemon.connect() as client:
            return client.send(compose(OFFER)).listings["harbourbooks.example"]["pitch_score"]
    assert score() == "73"
    write_model(folder, "-1 0 fact any")
    daemon.reload()
    assert score() == "27"
    write_model(folder, "1 0 fact any", "nan 0 fact named")
    daemon.reload()
    assert score() == "27"
    assert "site.model:3: expected a weight" in daemon.log


def test_the_compiled_model_is_the_one_in_conf(forsale):
    scan = ["scan", "--assume-listed", DATA / "close-calls"]
    assert forsale(*scan).stdout == forsale(*scan, f"-opitch_model={TOP}/conf/pitch.model").stdout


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


def test_a_name_that_a_pitch_gives_in_passing_is_not_offered(forsale):
    body = f"{OFFER} Buy harbourbooks.example today.\nhttps://reviews.example/\n\nBob, Ace.example"
    done = forsale("scan", "--json", "--assume-listed", "-", stdin=compose(body))
    listings = json.loads(done.stdout)["listings"]
    assert len(listings) == 3
    assert [each["domain"] for each in listings if each["reasons"]] == ["harbourbooks.example"]
