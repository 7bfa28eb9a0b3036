"""forsale report --state: every finding is told once, whatever happens to the logs or the run."""

import collections
import gzip
import json
import os
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from lab.audit import line, lookup_line, mbox, random_lines
from lab.mail import linking_to
from lab.system import BINARIES
from lab.zone import Fault

BRANDS = {"protected_domains": "acmebank.com"}


@pytest.fixture
def log(folder):
    (folder / "audit.log").touch()
    return folder / "audit.log"


@pytest.fixture
def state(folder):
    return folder / "state"


@pytest.fixture
def run(forsale, folder, log, state):
    return lambda *options, **settings: forsale(
        "report", "--state", state, "--exit-code", *options, *folder.glob("audit.log*"), **settings)


@pytest.fixture
def news(run):
    """Each row's name, with its messages and its change."""
    def told(*options, **settings):
        done = run("--format", "json", *options, **settings)
        found = json.loads(done.stdout)
        rows = found["domains"] + found["unlisted_lookalikes"]
        assert (done.returncode, done.stderr) == (int(bool(rows)), "")
        return {row["domain"]: (row["messages"], row.get("change")) for row in rows}
    return told


def append(log, text):
    with log.open("a") as file:
        file.write(text)


def mail(name, number=1, **keywords):
    return line(f"{name}.example", queue_id=f"Q{number}", **keywords)


def test_new_means_newly_known(run, news, log):
    append(log, mail("a"))
    assert news() == {"a.example": (1, "new")}
    assert news() == {} and (run().returncode, run().stdout) == (0, "")
    append(log, mail("late", time="2020-01-01T00:00:00Z") + mail("a", 2))
    assert news() == {"late.example": (1, "new"), "a.example": (1, None)}
    append(log, mail("a", 3) + mail("b"))
    assert news("--new") == {"b.example": (1, "new")}


def test_exit_code_needs_no_state(forsale):
    assert [forsale("report", "--exit-code", "-", stdin=text).returncode
            for text in (mail("a"), "", "junk")] == [1, 0, 66]


def test_a_rescanned_mailbox_tells_only_what_changed(forsale, news, log, dns):
    def rescan(*messages):
        log.write_text(forsale("scan", "--json", "-", stdin=mbox(*messages)).stdout)
        return news(**BRANDS)

    name = "acmebank-pay.com"
    lure = linking_to(name)
    assert rescan(lure) == {name: (1, None)}
    assert rescan(linking_to("other.example"), lure) == {}
    dns.sell(name, "fval=EUR9")
    assert rescan(lure) == {name: (1, "new")}
    dns.remove(f"_for-sale.{name}")
    dns.sell(name, "fval=EUR5")
    assert rescan(lure) == {name: (0, "repriced")}
    assert rescan(lure) == {}
    dns.remove(f"_for-sale.{name}")
    assert rescan(lure) == {name: (0, "withdrawn")}
    dns.fail(Fault.SERVFAIL)
    assert rescan(lure) == {}


def test_a_message_is_told_once_for_each_delivery_and_its_copy_is_one_of_them(news, log):
    def seen(**place):
        entry = {**json.loads(mail("a")), "queue_id": None, "message_id": "<1@a.example>", **place}
        append(log, json.dumps(entry) + "\n")
        return news().get("a.example", (0,))[0]

    assert [seen(source="abuse:1"), seen(queue_id="Q1"), seen(queue_id="Q2"),
            seen(queue_id="Q1"), seen(source="abuse:7")] == [1, 0, 1, 0, 0]


def test_sweeps_tell_each_change_once_and_keep_the_prices(run, news, log):
    told = []
    for day, price in enumerate(["EUR 9", "EUR 9.00", "EUR 5", "", "", "EUR 5"], 1):
        log.write_text(lookup_line("a.example", f"2026-12-0{day}T00:00:00Z", price))
        told.append(news().get("a.example", (0, None))[1])
    assert told == ["new", None, "repriced", "withdrawn", None, "relisted"]
    log.write_text(lookup_line("a.example", "2026-12-09T00:00:00Z", "EUR 2"))
    assert "(2026-12-01) -> EUR 5 (2026-12-03) -> EUR 2 (2026-12-09)" in run().stdout


@pytest.mark.parametrize("options", [
    ["--flag", "pitch"], ["--brand", "othercorp.com"], ["--until", "2026-01-01"],
    ["--since", "2026-12-02"], ["--unlisted"], ["--format", "list"]], ids=" ".join)
def test_what_a_filter_hid_is_still_news(run, news, log, options):
    append(log, mail("a"))
    assert run(*options).returncode == 0
    assert news() == {"a.example": (1, "new")}


def test_a_brand_that_is_added_later_makes_old_mail_news(run, news, log):
    append(log, line("acmebank-pay.com"))
    assert news() == news(**BRANDS) == {"acmebank-pay.com": (1, "new")}
    assert news(**BRANDS) == news() == {}
    append(log, line("acmebank-pay.com", queue_id="Q2") + line("acmebank-login.com"))
    assert run("--format", "list", **BRANDS).stdout == "acmebank-login.com\n"


def test_a_half_written_line_waits_and_a_damaged_one_is_named_once(run, news, log):
    append(log, mail("a") + mail("b")[:50])
    assert list(news()) == ["a.example"]
    append(log, mail("b")[50:-1])
    assert list(news()) == ["b.example"]
    append(log, "\njunk\n")
    assert "audit.log:3: skipped 1" in run().stderr
    assert news() == {}


def test_what_was_read_is_not_read_again(news, log):
    """Damage far from both ends of the part that was read goes unnoticed."""
    text = "".join(mail("a", number) for number in range(200))
    append(log, text)
    news()
    log.write_text(text[:1000] + "\0" * 9 + text[1009:] + mail("b"))
    assert list(news()) == ["b.example"]


def rotate(chance, log, number):
    old = log.with_name(f"audit.log.{number}")
    if chance.random() < .5:
        log.rename(old)
    else:
        old.write_bytes(log.read_bytes())
    log.write_bytes(b"")
    if chance.random() < .5:
        old.with_name(f"{old.name}.gz").write_bytes(gzip.compress(old.read_bytes()))
        old.unlink()


@pytest.mark.parametrize("seed", range(3))
def test_runs_between_rotations_add_up_to_one_report(forsale, news, log, seed):
    chance = random.Random(seed)
    lines, counts = random_lines(chance, 50), collections.Counter()
    for number, text in enumerate(lines):
        append(log, text)
        if chance.random() < .2:
            rotate(chance, log, number)
        if chance.random() < .4 or text == lines[-1]:
            counts.update({name: messages for name, (messages, _) in news().items()})
    whole = json.loads(forsale("report", "--format", "json", "-", stdin="".join(lines)).stdout)
    assert dict(counts) == {row["domain"]: row["messages"] for row in whole["domains"]}
    assert news() == {}


def test_runs_at_once_share_the_news(news, log):
    names = [f"n{number}" for number in range(2000)]
    append(log, "".join(map(mail, names)))
    with ThreadPoolExecutor(4) as pool:
        assert sorted(map(len, pool.map(lambda _: news(), range(4)))) == [0, 0, 0, len(names)]


@pytest.mark.parametrize("fault", ["full disk", "closed pipe", "no room for the state"])
def test_a_run_that_cannot_write_leaves_the_state_alone(news, log, state, fault):
    append(log, mail("a"))
    news()
    append(log, mail("b"))
    before = state.read_bytes()
    reader, writer = os.pipe()
    os.close(reader)
    limit = ["prlimit", "--fsize=50"] if "state" in fault else []
    with open("/dev/full", "wb") as full, open(writer, "wb") as pipe:
        done = subprocess.run(
            [*limit, BINARIES / "forsale", "report", "-c", "/dev/null", "--state", state,
             "--exit-code", log], stderr=subprocess.PIPE,
            stdout={"full disk": full, "closed pipe": pipe}.get(fault, subprocess.PIPE))
    assert done.returncode == 74 and b"cannot write" in done.stderr and not done.stdout
    assert state.read_bytes() == before and not state.with_name("state.new").exists()
    assert list(news()) == ["b.example"]


@pytest.mark.parametrize("change, advice", [
    (lambda text: text[:-30], "is damaged"),
    (lambda text: text.replace("a.e", "b.e"), "is damaged"),
    (lambda text: text.replace("\n", " \n"), "is damaged"),
    (lambda text: text.replace("state 1", "state 2"), "newer forsale"),
    (lambda text: mail("a"), "not a state")], ids=["cut", "changed", "edited", "newer", "other"])
def test_a_bad_state_is_named_and_kept(run, log, state, change, advice):
    append(log, mail("a"))
    run()
    state.write_text(text := change(state.read_text()))
    done = run()
    assert (done.returncode, done.stdout, state.read_text()) == (65, "", text)
    assert f"{state}: " in done.stderr and advice in done.stderr


def test_an_error_never_exits_with_1(run, news, log, folder):
    append(log, mail("a"))
    assert run("--state", folder).returncode == 65
    assert run("--state", folder / "no/state").returncode == 74
    assert run(protected_domains="/nonexistent").returncode == 78
    done = run(folder / "missing")
    assert done.returncode == 66 and "a.example" in done.stdout and news() == {}


def test_the_state_keeps_its_link_and_its_mode(news, log, state, folder):
    (real := folder / "real").touch(0o600)
    state.symlink_to(real)
    append(log, mail("a"))
    assert news() and state.is_symlink() and real.stat().st_mode & 0o777 == 0o600
