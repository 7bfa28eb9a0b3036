"""`make demo` shows what the README promises."""

import os
import subprocess
import sys

import pytest

from lab.mail import compose
from lab.system import TOP


def demo(*arguments):
    return subprocess.run([sys.executable, TOP / "tests/demo/demo.py", *arguments], text=True,
                          capture_output=True, env={**os.environ, "PYTHONPATH": f"{TOP}/tests"})


def test_the_samples():
    done = demo()

    assert (done.returncode, done.stderr) == (0, "")
    samples = done.stdout.split("byte for byte")[:-1]
    clean, pitch, allowed, contact, link, forged, honest, lure = samples
    assert "X-For-Sale-Status: no;" in clean
    assert 'flags="pitch,targeted"' in pitch and "pitch_score=" in pitch and 'reasons="' in pitch
    assert "FORSALE_PITCH 2.0" in pitch and "BLOCKLIST" not in pitch
    assert "X-For-Sale: harbourbooks.example" in allowed
    assert 'flags="targeted"' in allowed and "FORSALE_PITCH" not in allowed
    assert "X-For-Sale-Contact: pay.quick-escrow.example; domain=antique-maps.example" in contact
    assert "FORSALE_CONTACT_BLOCKLISTED 1.0" in contact and "DEMO_BLOCKLIST" not in contact
    assert 'X-For-Sale: old-recipes.example; roles="link"' in link
    assert "X-For-Sale-Status: yes;" in forged and "Forged headers removed: 2." in forged
    assert "fval=EUR2500" in honest and "flags=" not in honest
    assert 'flags="self-promo,masked,low-price,lookalike,contact-imitation"' in lure


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_message_of_the_users_own(tmp_path, encoding):
    path = tmp_path / "my mail.eml"
    path.write_text("From ann Mon Sep  7 09:30:00 2026\n" + compose(
        "https://old-recipes.example/ https://example.org/").decode().rstrip(), encoding)

    done = demo("--mail", path)

    assert done.returncode == 0
    for expected in ("X-For-Sale: old-recipes.example", "failed=1", "NAMESERVERS", "byte for byte"):
        assert expected in done.stdout


def test_a_resolver_of_the_users_own(tmp_path, dns):
    dns.sell("example.org")
    (tmp_path / "a.eml").write_bytes(compose("https://example.org/"))
    done = demo("--mail", tmp_path / "a.eml", "--nameservers", dns.address)
    assert "X-For-Sale: example.org" in done.stdout


@pytest.mark.parametrize("name, cause", [("absent.eml", "No such file"), ("notes.txt", "header")])
def test_a_file_that_is_no_message(tmp_path, name, cause):
    (tmp_path / "notes.txt").write_text("Just some notes.\n")
    done = demo("--mail", tmp_path / name)
    assert done.returncode == 66 and name in done.stderr and cause in done.stderr


def test_make_takes_mail_from_its_command_line_only():
    def plan(*arguments):
        return subprocess.check_output(
            ["make", "-n", "MAKE=true", "demo", *arguments], cwd=TOP, text=True,
            env={"PATH": os.environ["PATH"], "MAIL": "/var/mail/ann"})

    assert "--mail" not in plan()
    assert "--mail='ann'\\''s mail.eml'" in plan("MAIL=ann's mail.eml")
