"""What an admin sees before going live: scan --summary and scan --flag."""

import pytest

from lab.audit import entries
from lab.mail import compose
from lab.zone import Fault

OFFER = "I own the domain BlueLamp.example and it is for sale. My asking price is $900. Interested?"


@pytest.fixture
def mail(folder, dns):
    dns.sell("bluelamp.example")
    dns.sell("cheap.example", "fval=EUR1")
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")
    bodies = [(OFFER, "seller"), (OFFER, "seller"), (OFFER, "other"),
              ("https://cheap.example/a https://www.cheap.example/b", "friend"),
              ("https://acmebank-login.example/", "lure"), ("https://down.example/", "friend")]
    (folder / "mail").mkdir()
    for number, (body, sender) in enumerate(bodies):
        (folder / f"mail/{number}.eml").write_bytes(compose(body, f"a@{sender}.example"))
    return folder / "mail"


def sections(done):
    assert done.returncode == 0, done.stderr
    blocks = [block.splitlines() for block in done.stdout.split("\n\n")]
    return {title: [" ".join(line.split()) for line in lines if line.split()[0] != "0"]
            for title, *lines in blocks}


def test_the_summary_counts_messages_and_names_who_is_behind_them(forsale, mail):
    assert sections(forsale("scan", "--summary", mail, protected_domains="acmebank.example")) == {
        "Messages by status": ["4 yes", "1 no", "1 unknown"],
        "Messages by flag": ["1 low-price", "3 pitch", "1 (an unlisted lookalike)"],
        "Domains with pitch": ["3 bluelamp.example"],
        "Senders with pitch": ["2 a@seller.example", "1 a@other.example"],
        "Domains with an unlisted lookalike": ["1 acmebank-login.example"],
        "Senders with an unlisted lookalike": ["1 a@lure.example"],
        "Domains with any listing": ["3 bluelamp.example", "1 cheap.example"],
        "Senders with any listing": ["2 a@seller.example", "1 a@friend.example",
                                     "1 a@other.example"]}


def test_the_summary_names_the_from_address_and_counts_skipped_mail_apart(forsale, mail):
    (mail / "2.eml").write_bytes(compose(OFFER, '"b@x.example" <A@Seller.example>, c@x.example'))
    (mail / "5.eml").write_bytes(b"Delivered-To: a@quiet.example\r\n" + compose(OFFER))
    shown = sections(forsale("scan", "--summary", mail, skip_recipients="quiet.example"))
    assert shown["Messages by status"] == ["4 yes", "1 no", "1 skipped"]
    assert shown["Senders with pitch"] == ["3 a@seller.example"]


def test_a_flag_keeps_only_its_messages(forsale, mail):
    done = forsale("scan", "--flag", "pitch", mail)
    shown = [line.split(":")[0] for line in done.stdout.splitlines() if line[0] != " "]
    assert shown == [f"{mail}/{number}.eml" for number in range(3)]
    assert "Scanned 6 messages" in done.stderr
    either = forsale("scan", "--json", "--flag", "Low-Price", "--flag", "masked", mail)
    assert [entry["source"] for entry in entries(either.stdout)] == [f"{mail}/3.eml"]
    narrowed = sections(forsale("scan", "--summary", "--flag", "low-price", mail))
    assert narrowed["Senders with any listing"] == ["1 a@friend.example"]


@pytest.mark.parametrize("options, cause", [
    (["--flag", "pich"], "choose from"), (["--flag", "pitch", "--no-dns"], "--assume-listed"),
    (["--summary", "--json"], "forsale report")])
def test_options_that_could_show_nothing_are_refused(forsale, mail, options, cause):
    done = forsale("scan", *options, mail)
    assert (done.returncode, done.stdout) == (64, "") and cause in done.stderr
