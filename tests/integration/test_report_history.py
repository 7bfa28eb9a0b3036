"""What forsale report makes of lines that disagree: later answers, repeats, sweeps and settings."""

import csv
import io
import json
import os

import pytest

from lab.audit import SAMPLE_LOG, TOP, line, lookup_line, mbox
from lab.mail import compose, linking_to
from lab.zone import Fault

TEAM = TOP / "tests/data/brand-team"
MONDAYS = [f"2026-12-{day:02}T06:00:00Z" for day in (7, 14, 21)]


@pytest.fixture
def report(forsale, folder):
    """report(log, ..., options=[...]) saves the logs with one age, and reads them in that order."""
    def run(*logs, options=(), form="json", **settings):
        paths = [folder / f"{number}.log" for number in range(len(logs))]
        for path, log in zip(paths, logs):
            path.write_text(log)
            os.utime(path, (1e9, 1e9))
        done = forsale("report", "--format", form, *options, *paths, **settings)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if form == "json" else done.stdout
    return run


@pytest.fixture
def scan(forsale):
    def run(*messages, options=(), **settings):
        return forsale("scan", "--json", *options, "-", stdin=mbox(*messages), **settings).stdout
    return run


def changed(log, **values):
    """The same lines with other values. None takes a key out."""
    lines = ({**json.loads(text), **values} for text in log.splitlines())
    return "".join(json.dumps({key: value for key, value in entry.items() if value is not None},
                              separators=(",", ":")) + "\n" for entry in lines)


def column(found, key, table="domains"):
    return {row["domain"]: row.get(key) for row in found[table]}


def history(found):
    return [period["fval"][0]["amount"] for period in found["domains"][0]["price_history"]]


def test_prices_follow_the_time_of_asking_and_not_of_the_mail(report):
    first = changed(line("a.example", "2026-12-05T00:00:00Z", price="EUR 900"),
                    checked_at=MONDAYS[0])
    second = changed(line("a.example", "2026-11-01T00:00:00Z", price="EUR 500"),
                     checked_at=MONDAYS[1])
    found = report(second, first)
    assert history(found) == ["900", "500"] and found["domains"][0]["checked_at"] == MONDAYS[1]
    assert found["domains"][0]["first_seen"] == "2026-11-01T00:00:00Z"


def test_old_scans_of_one_mail_follow_the_age_of_their_logs_or_else_their_order(
        forsale, report, folder):
    weeks = [(TEAM / f"week{number}.log").read_text() for number in (1, 2)]
    for found in (report(*weeks), report("".join(weeks))):
        assert history(found) == ["900", "500"] and column(found, "messages") == {
            "acmebank-login.com": 1}
    report(*weeks)
    os.utime(folder / "1.log", (1.1e9, 1.1e9))
    done = forsale("report", "--format", "json", folder / "1.log", folder / "0.log")
    assert history(json.loads(done.stdout)) == ["900", "500"]


def test_an_old_mailbox_that_was_scanned_twice_shows_one_change(report):
    def scanned(price, days):
        return "".join(changed(line("a.example", f"2026-12-0{day}T00:00:00Z", price=price),
                               source=f"inbox:{day}") for day in days)

    found = report(scanned("EUR 900", [1, 5, 3]), scanned("EUR 500", [1, 5, 3, 4]))
    assert history(found) == ["900", "500"] and found["summary"]["messages"] == 4


def test_only_a_definite_later_answer_withdraws(forsale, report, scan, dns):
    names = ["sold.example", "shop.parent.example"]
    mail = compose("https://www.sold.example/ https://shop.parent.example/")
    for name in names:
        dns.sell(name, "fval=EUR900")
    listed = scan(mail)
    for name in names:
        dns.remove(f"_for-sale.{name}")
    definite = [scan(mail), forsale("lookup", "--json", *names).stdout]
    doubtful = [scan(mail, options=["--no-dns"]), scan(mail, max_lookups=1),
                scan(mail, ignore_domains=", ".join(names)), scan(mail, subdomains="no"),
                scan(compose("https://other.example/"))]
    dns.fail(Fault.SERVFAIL)
    doubtful += [scan(mail), forsale("lookup", "--json", *names).stdout]

    for later in definite:
        found = report(changed(later, checked_at="2999-01-01T00:00:00Z"), listed)
        assert column(found, "withdrawn") == dict.fromkeys(names, True)
        assert found["summary"]["withdrawn"] == 2 and history(found) == ["900"]
        assert report(changed(later, checked_at="2020-01-01"), listed)["summary"][
            "withdrawn"] == 0
    assert report(listed, *doubtful)["summary"]["withdrawn"] == 0
    text = report(listed, definite[0], form="text")
    assert "0 domains for sale; 2 withdrawn" in text and "withdrawn, was EUR 900" in text
    rows = csv.DictReader(io.StringIO(report(listed, definite[0], form="csv")))
    assert [row["withdrawn"] for row in rows] == ["yes", "yes"]


def test_a_name_that_only_echoes_its_listed_parent_is_not_withdrawn(report, scan, dns):
    mail = compose("https://shop.a.example/")
    dns.sell("shop.a.example", "fval=EUR9")
    first = scan(mail)
    dns.sell("a.example", "fval=EUR9")
    assert column(report(first, scan(mail)), "withdrawn") == {
        "shop.a.example": None, "a.example": None}


def test_a_withdrawal_is_found_among_more_names_than_memory_keeps(report):
    def clean(names):
        hosts = [{"host": name, "domain": name, "roles": ["link"]} for name in names]
        return json.dumps({"v": 1, "time": MONDAYS[1], "status": "no", "checked": len(names),
                           "hosts": hosts}) + "\n"

    noise = "".join(clean([f"h{n}-{m}.example" for m in range(100)]) for n in range(300))
    found = report(clean(["a.example"]) + noise + line("a.example") + line("b.example"))
    assert column(found, "withdrawn") == {"a.example": True, "b.example": None}


def test_recheck_asks_about_every_row_and_keeps_what_it_cannot_tell(forsale, dns):
    dns.sell("cheap.example", "fval=EUR100")
    dns.fail(Fault.SERVFAIL, "_for-sale.old.bank.example")
    forsale("report", SAMPLE_LOG)
    assert dns.names() == []
    done = forsale("report", "--recheck", "--format", "json", SAMPLE_LOG)
    found = json.loads(done.stdout)
    assert done.returncode == 0 and "no answer for 1 of the rows" in done.stderr
    assert [(row["domain"], row["messages"], row.get("withdrawn"), row.get("recheck_failed"))
            for row in found["domains"]] == [
        ("old.bank.example", 1, None, True), ("cheap.example", 2, None, None),
        ("xn--bnk-6cd.example", 1, True, None)]
    cheap = found["domains"][1]
    assert [period["fval"][0]["amount"] for period in cheap["price_history"]] == [
        "999", "750.50", "100"]
    assert cheap["last_seen"] == "2026-12-08T09:30:00Z"


def test_a_recheck_beats_a_line_from_the_future_and_skips_what_is_no_name(report, dns):
    found = report(line("a.example", "2999-01-01T00:00:00Z") + line("<b>"), options=["--recheck"])
    assert column(found, "withdrawn") == {"<b>": None, "a.example": True}
    assert dns.domains() == {"a.example"}


def test_the_same_message_counts_once_but_each_delivery_counts(report, scan, dns):
    dns.sell("a.example")
    stored = scan(compose("https://a.example/"))
    live = changed(stored, source=None, queue_id="Q1", time=MONDAYS[0])
    other_mail = scan(compose("https://a.example/ https://b.example/"))
    unchecked = changed(stored, status="unknown", listings=[], found=0, failed=1)
    for logs, messages in [
        ([stored, stored, changed(stored, source="copy.eml")], 1),
        ([stored, live, live], 1),
        ([unchecked, stored], 1),
        ([changed(live, message_id=None)] * 2, 1),
        ([changed(stored, message_id=None)] * 2, 1),
        ([live, changed(live, queue_id="Q2"), stored], 2),
        ([stored, other_mail], 2),
        ([stored, changed(stored, message_id="<2@sender.invalid>")], 2),
    ]:
        found = report(*logs)
        assert column(found, "messages") == {"a.example": messages}
        assert [found["summary"][key] for key in ("messages", "listed", "unknown")] == [
            messages, messages, 0]
        assert sum(day["listed"] for day in found["days"]) == messages
        samples = found["domains"][0]["samples"]
        assert samples == report(*reversed(logs))["domains"][0]["samples"]
        assert 1 <= len(samples) <= messages
    assert report(stored, live)["domains"][0]["samples"][0]["queue_id"] == "Q1"


def sweep(time, **prices):
    return "".join(
        lookup_line(f"{name}.example", time, f"EUR {price}" if price else "",
                    "unknown" if price is None else "") for name, price in prices.items())


SWEEPS = [sweep(MONDAYS[0], same=5, cut=9, sold=7, gone=7, back=3, silent=4, early=9),
          sweep(MONDAYS[1], same=5, cut=9, sold=7, gone=0, back=0, silent=4, early=8, fresh=0),
          sweep(MONDAYS[2], same=5, cut=6, sold=0, gone=0, back=3, silent=None, early=8, fresh=2,
                added=1, never=0)]
CHANGES = {"cut.example": "repriced", "sold.example": "withdrawn", "back.example": "relisted",
           "fresh.example": "new", "added.example": "new"}


@pytest.mark.parametrize("logs, options", [
    (SWEEPS, []), (SWEEPS[::-1], []), (["".join(SWEEPS)], []), (SWEEPS, ["--since", "2026-12-15"]),
    ([*SWEEPS, sweep("2026-12-21T06:20:00Z", otherbrand=0)], []),
    ([changed(log, checked_at=MONDAYS[2]) for log in SWEEPS], []),
], ids=["in order", "reversed", "one file", "since", "two brands", "one second"])
def test_sweeps_tell_what_changed_since_the_last_one(report, logs, options):
    found = report(*logs, options=options)
    assert {name: change for name, change in column(found, "change").items() if change} == CHANGES
    assert "never.example" not in column(found, "change")
    assert ("gone.example" in column(found, "change")) == (not options)
    assert [found["summary"][key] for key in ("messages", "new", "failed_lookups")] == [0, 2, 1]


def test_a_sweep_that_is_given_twice_is_not_compared_with_itself(report):
    assert column(report(*SWEEPS, SWEEPS[2]), "change") == column(report(*SWEEPS), "change")


def test_a_first_sweep_has_nothing_to_compare_with(report):
    assert set(column(report(SWEEPS[0]), "change").values()) == {None}
    assert "Changes since" not in report(SWEEPS[0], form="text")
    assert ("Changes since the previous sweep, 2026-12-14 06:00 UTC\n    new       added.example\n"
            in report(*SWEEPS, form="text"))


def test_a_lookup_of_the_first_release_is_dated_by_its_file(report):
    found = report(changed(SWEEPS[0], checked_at=None))
    assert set(column(found, "first_seen").values()) == {"2001-09-09T01:46:40Z"}


@pytest.fixture
def brand_mail(dns):
    for name in ("acmebank-login.com", "shop.acmebank.com", "cheap.example", "plain.example",
                 "othercorp-login.com"):
        dns.sell(name)
    return [linking_to("acmebank-login.com", "shop.acmebank.com", "plain.example"),
            linking_to("acmebank.com.cheap.example", "othercorp-login.com"),
            compose("https://www.acmebank-pay.com/", "it@acmebank-pay.com")]


def test_todays_brands_apply_to_old_lines_as_if_they_had_been_set(report, scan, brand_mail):
    brands = {"protected_domains": "acmebank.com"}
    as_logged = report(scan(*brand_mail, **brands))
    assert column(as_logged, "brand", "unlisted_lookalikes") == {"acmebank-pay.com": "acmebank.com"}
    assert column(as_logged, "flags") == {
        "shop.acmebank.com": ["portfolio", "own-domain"], "plain.example": ["portfolio"],
        "acmebank-login.com": ["portfolio", "lookalike"], "cheap.example": ["lookalike"],
        "othercorp-login.com": []}
    for old in (scan(*brand_mail), scan(*brand_mail, protected_domains="othercorp.com")):
        today = report(old, **brands)
        for table in ("domains", "unlisted_lookalikes"):
            for key in ("flags", "brand", "lookalike", "roles", "messages"):
                assert column(today, key, table) == column(as_logged, key, table)


@pytest.mark.parametrize("settings", [["-c", "/nonexistent"], ["-o", "no_such_key=1"],
                                      ["-o", "protected_domains=/nonexistent"]])
def test_a_report_goes_on_without_settings_that_it_cannot_use(forsale, settings):
    log = TEAM / "week1.log"
    done = forsale("report", *settings, log)
    assert (done.returncode, done.stdout) == (0, forsale("report", log).stdout)
    assert "imitates  acmebank.com" in done.stdout and "without the settings" in done.stderr
    assert forsale("report", *settings, "--recheck", log).returncode == 78


def test_an_empty_brand_file_gets_a_warning(forsale, folder):
    (brands := folder / "brands.txt").write_text("# none yet\n")
    for command, path in ("report", "week1.log"), ("scan", "reported.eml"):
        done = forsale(command, TEAM / path, protected_domains=f"a.example, {brands}")
        assert done.returncode == 0 and f"{brands} holds no domain" in done.stderr


def test_a_lookalike_in_a_subdomain_does_not_blame_the_whole_domain(report, scan):
    mail, brands = compose("https://www.acmebank-login.host.example/"), "acmebank.com"
    for found in (report(scan(mail, protected_domains=brands)),
                  report(scan(mail), protected_domains=brands)):
        assert column(found, "brand", "unlisted_lookalikes") == {
            "acmebank-login.host.example": brands}


def test_todays_ignored_domains_leave_rows_and_counts(report, scan, brand_mail):
    found = report(scan(*brand_mail, protected_domains="acmebank.com"),
                   ignore_domains="cheap.example othercorp-login.com acmebank.com acmebank-pay.com")
    assert list(column(found, "messages")) == ["acmebank-login.com", "plain.example"]
    assert (found["summary"]["listed"], found["unlisted_lookalikes"]) == (1, [])


@pytest.mark.parametrize("logged, today", [("", ""), ("acmebank.com othercorp.com", ""),
                                           ("", "acmebank.com othercorp.com")])
def test_brand_narrows_to_what_is_or_imitates_that_brand(report, scan, brand_mail, logged, today):
    log = scan(*brand_mail, protected_domains=logged)
    found = report(log, options=["--brand", "www.AcmeBank.com"], protected_domains=today)
    assert list(column(found, "brand")) == [
        "shop.acmebank.com", "acmebank-login.com", "cheap.example"]
    assert found["summary"]["unlisted_lookalikes"] == 1
    found = report(log, options=["--brand", "othercorp.com"], protected_domains=today)
    assert column(found, "brand") == {"othercorp-login.com": "othercorp.com"}
    assert (found["summary"]["listed"], found["unlisted_lookalikes"]) == (1, [])


def test_unlisted_lookalikes_stay_out_of_what_is_for_sale(report, scan, brand_mail, dns):
    log = scan(brand_mail[2], protected_domains="acmebank.com")
    found = report(log)
    assert (found["domains"], found["days"], found["summary"]["lookalikes"]) == ([], [], 0)
    assert "acmebank-pay.com" not in report(log, form="csv")
    row, = csv.DictReader(io.StringIO(report(log, form="csv", options=["--unlisted"])))
    assert [row[key] for key in ("domain", "messages", "roles", "brand", "status")] == [
        "acmebank-pay.com", "1", "from | link", "acmebank.com", "no"]
    assert "UNLISTED LOOKALIKE" in report(log, form="text")

    dns.sell("acmebank-pay.com")
    found = report(log, options=["--recheck"])
    assert column(found, "brand") == {"acmebank-pay.com": "acmebank.com"}
    assert column(found, "messages") == {"acmebank-pay.com": 1} and not found["unlisted_lookalikes"]
    assert found["domains"][0]["roles"] == ["from", "link"] and found["summary"]["listed"] == 1
    dns.fail(Fault.SERVFAIL)
    found = report(scan(brand_mail[2], protected_domains="acmebank.com"))
    assert column(found, "status", "unlisted_lookalikes") == {"acmebank-pay.com": "unknown"}


def test_tenants_are_set_apart_until_the_team_claims_them(report, scan):
    log = scan(linking_to("acmebank.sharepoint.com", "acmebank.zendesk.com", "acmebank-pay.com"))
    brands = {"protected_domains": "acmebank.com, acmebank.zendesk.com"}
    found = report(log, **brands)
    assert column(found, "tenant_of", "unlisted_lookalikes") == {
        "acmebank-pay.com": None, "acmebank.sharepoint.com": "sharepoint.com"}
    assert found["summary"]["tenants"] == 1
    assert report(log, form="csv", options=["--unlisted"], **brands).endswith(",sharepoint.com\r\n")
    for form, heading in ("text", "SHARED HOST'S TENANT"), ("html", 'id="tenants"'):
        others, tenants = report(log, form=form, **brands).split(heading)
        assert "acmebank-pay.com" in others and "acmebank.sharepoint.com" not in others
        assert "acmebank.sharepoint.com" in tenants and "protected_domains" in tenants


def test_a_sweep_needs_each_brand_s_domain_and_no_tenant(forsale):
    brands = "www.acmebank.com shop.acmebank.com acmebank.zendesk.com b\u00fccher.de"
    assert sorted(forsale("report", "--list-brands", protected_domains=brands).stdout.split()) == [
        "acmebank.com", "xn--bcher-kva.de"]


def test_a_name_counts_for_every_customer_s_brand_that_it_imitates(report, scan, dns, folder):
    (table := folder / "customers").write_text("a.example acmebank.com\nz.example zenithpay.com\n")
    settings = {"recipient_brands": table, "protected_domains": "othercorp.com"}
    names = ["acmebank-zenithpay.com", "zenithpay-acmebank.com"]
    dns.sell(names[0])
    dns.sell("zenithpay.com")
    log = scan(b"To: a@a.example, z@z.example\r\n" + linking_to(*names, "zenithpay.com"),
               **settings)
    found = report(log, **settings)
    assert column(found, "brands")[names[0]] == column(found, "brands", "unlisted_lookalikes")[
        names[1]] == ["acmebank.com", "zenithpay.com"]
    assert found["summary"]["own_domains"] == 1
    assert "acmebank.com | zenithpay.com" in report(log, form="csv", **settings)
    for options in ["--brand", "acmebank.com"], ["--brand", "zenithpay.com"], []:
        assert report(log, form="list", options=options, **settings).split() == names
