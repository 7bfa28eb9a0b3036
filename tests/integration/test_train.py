"""forsale train learns from a site's mail, and forgets little of what the model knew."""

import itertools
import os
import re

import pytest

from eval.cases import DATA, Case, held_out, reference, written
from eval.scoring import flagged, save
from lab.mail import compose

GOODS = ["hosting", "bikes", "lamps", "coffee", "tiles", "garden", "boats", "yoga"]
PLACES = ["oslo", "leeds", "ghent", "porto", "tulsa"]


def notices():
    """A registrar's own notice to its resellers, which reads much like an offer."""
    return [Case(place, compose(
        f"The premium domain {place.title()}{goods.title()}.com is available for ${900 + 70 * n}. "
        "Are you interested? This is stock notice for resellers in the partner programme.",
        "desk@registrar.invalid"), "", [], {})
        for n, (goods, place) in enumerate(itertools.product(GOODS, PLACES))]


def folder_of(cases, path):
    return save((case.message for case in cases), path)


@pytest.mark.parametrize("with_pitches", [False, True])
def test_twenty_corrections_mend_false_flags_without_forgetting(forsale, folder, with_pitches):
    corrections, later = notices()[:20], notices()[20:]
    pitches, honest = held_out("pitches"), held_out("honest")
    more = ["--pitches", folder_of(reference("pitch")[:5], folder / "p")] * with_pitches
    done = forsale("train", "--honest", folder_of(corrections, folder / "h"), *more,
                   "--output", folder / "site.model")
    assert re.search(r"by the base model .* 20 of 20 honest", done.stdout)
    assert re.search(r"cross-validated .* 0 of 20 honest", done.stdout)
    assert "holds words of this mail" in done.stderr

    site = f"pitch_model={folder}/site.model"
    assert not any(flagged(later, folder / "later", site))
    assert sum(flagged(pitches, folder / "a", site)) >= 0.9 * sum(flagged(pitches, folder / "a"))
    assert sum(flagged(honest, folder / "b", site)) <= sum(flagged(honest, folder / "b")) + 3


def test_unlike_corrections_each_take_effect(forsale, folder):
    pitches, honest = held_out("pitches"), held_out("honest")
    wronged = list(itertools.compress(honest, flagged(honest, folder / "a")))
    forsale("train", "--honest", folder_of(wronged, folder / "h"), "--output", folder / "m")
    site = f"pitch_model={folder}/m"
    assert wronged and not any(flagged(wronged, folder / "h", site))
    assert sum(flagged(pitches, folder / "b", site)) >= 0.9 * sum(flagged(pitches, folder / "b"))


def test_a_missed_pitch_is_learned_for_the_name_that_it_offers(forsale, folder):
    case = Case("", compose("Zorblat quux harbourbooks.example frobnitz. Via other.example.",
                            "a@sender.invalid", "X-For-Sale-Offered: HarbourBooks.example"),
                "", [], {}, ["harbourbooks.example"])
    other = Case("", case.message, "", [], {}, ["other.example"])
    assert flagged([case], folder / "a") == [False]
    forsale("train", "--pitches", folder_of([case] * 10, folder / "p"), "--output", folder / "m")
    assert flagged([case, other], folder / "a", f"pitch_model={folder}/m") == [True, False]


def test_a_model_from_nothing_works_and_is_the_same_each_time(forsale, dns, folder):
    paths = [word for kind in ("pitches", "honest") for word in (
        f"--{kind}", folder_of(written(DATA / f"fitted/00/{kind}.txt"), folder / kind))]
    for name in "ab":
        forsale("train", "--base", "none", *paths, "--output", folder / name)
    assert (folder / "a").read_bytes() == (folder / "b").read_bytes()
    assert sum(flagged(reference("pitch"), folder / "p", f"pitch_model={folder}/a")) >= 26
    assert sum(flagged(reference("honest"), folder / "h", f"pitch_model={folder}/a")) <= 3
    assert not dns.names()


@pytest.mark.parametrize("options, status, complaint", [
    ([], 64, "name mail with"),
    (["--honest", "{mail}", "{mail}"], 64, "put --pitches or --honest before"),
    (["--honest", "{mail}", "--pitches", "{folder}/absent"], 66, "absent"),
    (["--honest", "{folder}/empty"], 65, "no message to learn from"),
    (["--honest", "{mail}", "--base", "none"], 65, "both pitches and honest mail"),
    (["--honest", "{mail}", "--base", "{mail}"], 65, "pitch.eml:1: expected"),
    (["--honest", "{mail}", "--output", "{folder}/absent/m"], 73, "cannot write"),
])
def test_a_fault_is_named_and_leaves_the_old_model(forsale, folder, options, status, complaint):
    (folder / "empty").mkdir()
    (folder / "m").write_text("old")
    words = [word.format(folder=folder, mail=DATA / "../../demo/pitch.eml") for word in options]
    done = forsale("train", "--output", folder / "m", *words)
    assert done.returncode == status and complaint in done.stderr
    assert (folder / "m").read_text() == "old"


def test_the_model_never_replaces_the_mail(forsale, folder):
    mail = folder / "mail.eml"
    mail.write_bytes(notices()[0].message)
    done = forsale("train", "--honest", folder, "--output", mail)
    assert done.returncode == 66 and "both mail to read and the --output" in done.stderr
    assert mail.read_bytes() == notices()[0].message


def test_a_new_model_keeps_the_access_rights_of_the_old(forsale, folder):
    model = folder / "m"
    model.touch(0o600)
    is_root = os.geteuid() == 0
    owner = (1, 1) if is_root else (os.geteuid(), max([os.getegid(), *os.getgroups()]))
    os.chown(model, *owner)
    forsale("train", "--honest", folder_of(notices()[:1], folder / "h"), "--output", model)
    new = model.stat()
    assert new.st_size and (new.st_uid, new.st_gid, new.st_mode & 0o777) == (*owner, 0o600)


def test_a_damaged_model_in_the_settings_can_be_replaced(forsale, folder):
    (folder / "m").write_text("damaged")
    site = f"pitch_model={folder}/m"
    forsale("train", "-o", site, "--honest", folder_of(notices()[:5], folder / "h"),
            "--output", folder / "m")
    assert (folder / "m").read_text().startswith("forsale pitch model 1")
