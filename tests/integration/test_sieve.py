"""Our Sieve scripts beside a site's and a user's own, in real Dovecot delivery."""

import shutil

import pytest

from lab.dovecot import FILING, KEYWORDS_ONLY, Dovecot
from lab.mail import compose

PITCH = b'X-For-Sale-Status: yes; flags="pitch"\r\n' + compose()
LURE = b'X-For-Sale: a.example; roles="from"; flags="pitch,lookalike"\r\n' + PITCH
MARKS = ["X-Spam-Flag: YES", "X-Spam: Yes", "X-Spam-Status: Yes, score=9",
         "X-Rspamd-Action: add header"]
TO_JUNK = 'require "fileinto"; if exists "X-Lab-Spam" { fileinto "Junk"; }'


def test_the_default_sieve_script_moves_nothing(folder):
    dovecot = Dovecot(folder, KEYWORDS_ONLY, folders=["Junk", "Domain offers"])
    assert dovecot.deliver(PITCH) == ("INBOX", {"ForSale", "Pitch"})
    assert dovecot.deliver(LURE) == ("INBOX", {"ForSale", "Pitch", "Lure"})


@pytest.mark.parametrize("script, mailbox", [
    ('require "fileinto"; fileinto "Brokers";', "Brokers"),
    ('require "fileinto"; fileinto "INBOX";', "INBOX"),
    ("discard;", None),
    ("keep; stop;", "Domain offers"),
    ('if address "from" "other@other.example" { discard; }', "Domain offers")])
def test_a_users_own_script_decides_first(folder, script, mailbox):
    dovecot = Dovecot(folder, KEYWORDS_ONLY + FILING, folders=["Brokers"], users_script=script)
    assert dovecot.deliver(PITCH)[0] == mailbox


@pytest.mark.parametrize("place", ["sieve_before2", "sieve_after2"])
def test_spam_stays_in_junk(folder, place):
    dovecot = Dovecot(folder, KEYWORDS_ONLY + FILING + f"plugin {{\n{place} = ~/junk.sieve\n}}")
    (dovecot.home / "junk.sieve").write_text(TO_JUNK)
    for mark in MARKS:
        assert dovecot.deliver(f"X-Lab-Spam: 1\r\n{mark}\r\n".encode() + PITCH)[0] == "Junk", mark
    assert dovecot.deliver(b"X-Spam-Status: No, tests=BAYES_00\r\n" + PITCH)[0] == "Domain offers"


@pytest.mark.parametrize("unsubscribed", [[], ["Domain offers", "Junk"]])
def test_mail_is_filed_only_where_the_user_sees_it(folder, unsubscribed):
    dovecot = Dovecot(folder, FILING, folders=unsubscribed)
    assert [dovecot.deliver(mail)[0] for mail in (PITCH, LURE)] == ["Domain offers", "Junk"]
    assert dovecot.subscribed() == {"Domain offers", "Junk"}


def test_no_folder_is_created(folder):
    dovecot = Dovecot(folder, FILING.partition("namespace")[0])
    assert [dovecot.deliver(mail)[0] for mail in (PITCH, LURE)] == ["INBOX", "INBOX"]


def test_dovecot_delivers_once_our_scripts_are_gone(folder):
    dovecot = Dovecot(folder, KEYWORDS_ONLY + FILING)
    shutil.rmtree(dovecot.home / "site")
    assert dovecot.deliver(PITCH) == ("INBOX", set())
