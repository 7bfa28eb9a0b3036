"""forsale report as text, CSV and JSON."""

import csv
import gzip
import io
import json
import time
import unicodedata

import pytest

from lab.audit import SAMPLE_LOG, line

LINES = SAMPLE_LOG.read_text().splitlines(keepends=True)
FORMATS = ["text", "csv", "json", "html"]


@pytest.fixture
def report(forsale):
    def run(*arguments, stdin=b"", status=0):
        done = forsale("report", "--format", "json", *arguments, stdin=stdin)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout)
    return run


def domains(report):
    return [row["domain"] for row in report["domains"]]


def test_the_version_1_sample_is_read(report):
    found = report(SAMPLE_LOG)
    assert domains(found) == ["old.bank.example", "xn--bnk-6cd.example", "cheap.example"]
    assert found["summary"] == {
        "first": "2026-12-01T08:00:00Z", "last": "2026-12-10T11:00:00Z", "messages": 5, "listed": 3,
        "unknown": 1, "domains": 3, "lookalikes": 1, "own_domains": 1, "repriced": 1,
        "pitches": 0, "pitched": 0, "withdrawn": 0, "unlisted_lookalikes": 0,
        "skipped_lines": 0, "unread_logs": 0}
    own, lookalike, cheap = found["domains"]
    assert own["samples"] == [{"time": "2026-12-09T10:00:00Z", "source": "inbox.mbox:17"}]
    assert (lookalike["unicode"], lookalike["brand"], lookalike["lookalike"]) == (
        "b\u0430nk.example", "bank.example", "confusable")
    first, last = "2026-12-01T08:00:00Z", "2026-12-08T09:30:00Z"
    prices = [{"currency": "EUR", "amount": "750.50"}, {"currency": "USD", "amount": "800"}]
    assert cheap == {
        "domain": "cheap.example", "first_seen": first, "last_seen": last, "messages": 2,
        "checked_at": last,
        "roles": ["envelope", "from", "link"], "flags": ["self-promo"],
        "dkim": {"pass": 1, "fail": 1}, "fval": prices,
        "price_history": [
            {"fval": [{"currency": "EUR", "amount": "999"}], "first_seen": first,
             "last_seen": first},
            {"fval": prices, "first_seen": last, "last_seen": last}],
        "furi": ["https://broker.example/cheap", "mailto:sales@cheap.example"], "ftxt": ["Réduit"],
        "samples": [{"time": last, "queue_id": "4Bx3", "by": "mx2.example.net"},
                    {"time": first, "queue_id": "4Bx1", "by": "mx1.example.net"}]}
    assert found["contact_hosts"] == [{"host": "broker.example", "domains": 2},
                                      {"host": "cheap.example", "domains": 1}]
    assert [tuple(day.values()) for day in found["days"]] == [
        ("2026-12-01", 1, 0, 0), ("2026-12-02", 0, 0, 1), ("2026-12-08", 1, 1, 0),
        ("2026-12-09", 1, 1, 0)]


def test_text_and_csv_say_the_same(forsale):
    text = forsale("report", SAMPLE_LOG).stdout
    for part in ["3 domains for sale: 1 lookalike, 1 of your own, 1 repriced",
                 "1 message could not be checked", "reads as  b\u0430nk.example",
                 "imitates  bank.example (confusable)", "pass 1, fail 1", "4Bx3 (mx2.example.net)",
                 "EUR 999 (2026-12-01) -> EUR 750.50 or USD 800 (2026-12-08)", "only indicative"]:
        assert part in text
    row = list(csv.DictReader(io.StringIO(forsale("report", "--format=csv", SAMPLE_LOG).stdout)))[2]
    assert [row[key] for key in ("domain", "messages", "currency", "amount", "price_note")] == [
        "cheap.example", "2", "EUR", "750.50", "indicative only"]


@pytest.mark.parametrize("form", FORMATS)
def test_rotated_logs_in_any_order_and_form_read_as_one(forsale, folder, form):
    (folder / "a").write_bytes("".join(LINES[3:]).replace("\n", "\r\n\r\n").encode("utf-16"))
    (folder / "b.gz").write_bytes(gzip.compress((LINES[2] + LINES[1]).encode("utf-8-sig")))
    parts = forsale("report", "--format", form, folder / "a", folder / "b.gz", "-",
                    stdin=LINES[0].strip())
    assert (parts.returncode, parts.stderr) == (0, "")
    assert parts.stdout == forsale("report", "--format", form, SAMPLE_LOG).stdout


def test_since_counts_the_span_but_remembers_what_came_before(report):
    found = report("--since", "2026-12-08T09:30:00Z", SAMPLE_LOG)
    cheap = found["domains"][2]
    assert (cheap["messages"], cheap["dkim"], cheap["new"]) == (1, {"fail": 1}, False)
    assert (cheap["first_seen"], len(cheap["price_history"])) == ("2026-12-01T08:00:00Z", 2)
    assert (found["summary"]["new"], found["summary"]["unknown"]) == (2, 0)
    assert domains(report("--since", "2026-12-09", SAMPLE_LOG)) == ["old.bank.example"]


@pytest.mark.parametrize("later, shown", [
    ("EUR 990.00", ["990.00"]), ("EUR 0990", ["0990"]), ("EUR 99", ["990", "99"]),
    ("EUR 990.01", ["990", "990.01"]), ("USD 990", ["990", "990"]),
])
def test_a_price_changes_only_with_its_value(report, later, shown):
    log = line("cheap.example", price="EUR 990")
    found = report("-", stdin=log + line("cheap.example", "2026-12-02T08:00:00Z", price=later))
    history = found["domains"][0]["price_history"]
    assert [period["fval"][0]["amount"] for period in history] == shown
    assert found["summary"]["repriced"] == len(shown) - 1


def test_new_shows_only_what_no_log_has_earlier(report):
    def days_ago(days):
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() - days * 86400))

    log = "".join([line("known.example", days_ago(1)), line("new.example", days_ago(6)),
                   line("gone.example", days_ago(9)), line("KNOWN.example.", days_ago(8))])
    assert domains(report("--since", "7d", "-", stdin=log)) == ["known.example", "new.example"]
    assert domains(report("--since", "7d", "--new", "-", stdin=log)) == ["new.example"]


def test_new_without_older_logs_says_what_that_means(forsale):
    for since, warned in [("2026-12-01", True), ("2026-12-02", False)]:
        text = forsale("report", "--since", since, "--new", SAMPLE_LOG).stdout
        assert ("every domain counts as new" in text) == warned


def test_until_ends_the_period_where_since_would_start_the_next(report):
    before = report("--until", "2026-12-08T09:30:00Z", SAMPLE_LOG)
    assert [(row["domain"], row["fval"][0]["amount"]) for row in before["domains"]] == [
        ("cheap.example", "999")]
    after = report("--since", "2026-12-08T09:30:00Z", SAMPLE_LOG)
    assert (before["summary"]["messages"], after["summary"]["messages"]) == (2, 3)


def test_pitches_are_counted_and_filtered_in_every_format(forsale, report):
    log = (line("a.example", flags=["pitch"], reasons=["named"]) + line("a.example")
           + line("a.example", flags=["pitch", "targeted"], reasons=["subject", "targeted"])
           + line("b.example", flags=["masked"]) + line("c.example"))
    found = report("-", stdin=log)
    assert (found["summary"]["pitches"], found["summary"]["pitched"]) == (2, 1)
    assert found["days"][0]["pitches"] == 2
    assert [found["domains"][0][key] for key in ("messages", "pitches", "reasons")] == [
        3, 2, ["named", "subject", "targeted"]]
    assert domains(report("--flag", "targeted", "--flag", "masked", "-", stdin=log)) == [
        "a.example", "b.example"]
    shown = {form: forsale("report", "--format", form, "--flag", "pitch", "-", stdin=log).stdout
             for form in FORMATS}
    assert not any("b.example" in output for output in shown.values())
    assert "1 pitched" in shown["text"] and "pitches   2: named, subject, targeted" in shown["text"]
    assert shown["csv"].endswith(",2,named | subject | targeted\r\n")
    assert 'id="count-pitches">2<' in shown["html"]


def test_torn_lines_are_counted_and_the_entry_after_one_is_kept(forsale):
    whole = line("a.example")
    log = whole + whole[:40] + "\n" + whole[:55] + whole + "\0" * 99 + whole + whole[:-2]
    done = forsale("report", "--format", "json", "-", stdin=log)
    found = json.loads(done.stdout)
    assert (found["domains"][0]["messages"], found["summary"]["skipped_lines"]) == (3, 4)
    assert done.returncode == 0 and "standard input:2: skipped 4" in done.stderr


def test_a_log_saved_in_a_legacy_code_page_is_read_with_a_warning(forsale):
    done = forsale("report", "-", stdin=SAMPLE_LOG.read_text().encode("cp1252"))
    assert "R\ufffdduit" in done.stdout and "standard input:3: is not UTF-8" in done.stderr


def test_a_line_of_absurd_depth_is_skipped(report):
    deep = line("deep.example", x=0).replace('"x":0', '"x":' + "[" * 10**6 + "]" * 10**6)
    found = report("-", stdin=deep + line("a.example"))
    assert (domains(found), found["summary"]["skipped_lines"]) == (["a.example"], 1)


def test_a_log_may_be_one_line_of_20_megabytes(report):
    problems = [{"code": "control", "record": "\\001" * 250}] * 130
    entry = json.loads(line("a.example", problems=problems))
    entry["listings"] = [{**entry["listings"][0], "domain": f"{n}.example"} for n in range(126)]
    assert len(log := json.dumps(entry)) > 20e6
    summary = report("-", stdin=log)["summary"]
    assert (summary["domains"], summary["skipped_lines"]) == (126, 0)


@pytest.mark.parametrize("content, advice", [
    (None, "No such file"), (b"From: a@b.example\n\nHello\n", "forsale scan --json"),
    (b'{"v":1}\n{"v":1}\n', "not an audit log"), (b'{"v":2}\n', "newer forsale"),
    (gzip.compress(b"\n" * 99)[:-9], "cut short")],
    ids=["missing", "mail", "other", "newer", "cut"])
def test_a_bad_log_is_named_and_the_rest_still_counts(forsale, report, folder, content, advice):
    if content:
        (folder / "bad").write_bytes(content)
    alone = forsale("report", folder / "bad")
    assert (alone.returncode, alone.stdout) == (66, "")
    assert f"{folder}/bad" in alone.stderr and advice in alone.stderr
    summary = report(folder / "bad", SAMPLE_LOG, status=66)["summary"]
    assert (summary["domains"], summary["unread_logs"]) == (3, 1)


@pytest.mark.parametrize("arguments, advice", [
    ([], "name an audit log"), (["--new", "-"], "needs --since"),
    (["--since", "01/02/2026", "-"], "2026-12-01"), (["--format", "pdf", "-"], "csv"),
    (["--until", "soon", "-"], "7d"), (["--since", "1d", "--until", "2d", "-"], "later than"),
    (["--brand", "acmebank", "-"], "acmebank.com"), (["--brand", "co.uk", "-"], "public suffix"),
    (["--flag", "pitches", "-"], "pitch, targeted")])
def test_usage_errors_give_the_remedy(forsale, arguments, advice):
    done = forsale("report", *arguments)
    assert done.returncode == 64 and advice in done.stderr


@pytest.mark.parametrize("form", FORMATS)
def test_no_control_character_gets_through(forsale, form):
    text = "a\x1b]0;x\x07\x9b2J\u202e\u2066\0\x7f\r\bz"
    log = line(text, queue_id=text, price=f"{text} {text}", brand=text, lookalike=text,
               furi=[text], ftxt=[text])
    output = forsale("report", "--format", form, "-", stdin=log).stdout
    assert "a\ufffd]0;x" in output
    assert {unicodedata.category(c) for c in output.replace("\r\n", "").replace("\n", "")} \
        .isdisjoint({"Cc", "Cf", "Cs"})


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(1)", "\t =1", "\uff1d1", 'a",=1',
                                  "a;=1", 'a;"=1'])
def test_no_csv_cell_is_a_formula(forsale, text):
    log = line(text, queue_id=text, brand=text, furi=[text], ftxt=[text])
    output = forsale("report", "--format", "csv", "-", stdin=log).stdout
    head, row = csv.reader(io.StringIO(output))
    assert row[head.index("text")].replace("'", "") == text.replace("\t", " ")
    for cell in [*row, *output.split(";")]:
        assert not cell.lstrip(' "').startswith(tuple("=+-@\uff1d"))
