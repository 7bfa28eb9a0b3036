"""The HTML report, in headless Chromium, and the week of a brand team that leads up to it."""

import email.utils
import json
import os
import re
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from lab.audit import SAMPLE_LOG, TOP, line, lookup_line, mbox
from lab.system import BINARIES, PATIENCE, SERVERS, unpacked, wait_until

pytestmark = pytest.mark.plain

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,900"]
OWN, LOOKALIKE, CHEAP = "old.bank.example", "xn--bnk-6cd.example", "cheap.example"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def show(browser, forsale, folder):
    """Opens the report of a log. A script error or a breach of the page's policy fails the test."""
    def run(log=SAMPLE_LOG.read_text(), *arguments):
        page = folder / "report.html"
        page.write_text(forsale("report", "--format", "html", *arguments, "-", stdin=log).stdout)
        browser.get(page.as_uri())

    emulate(browser)
    yield run
    assert browser.get_log("browser") == []


def emulate(browser, media="screen", scheme="light"):
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
        "media": media, "features": [{"name": "prefers-color-scheme", "value": scheme}]})


def find(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def texts(browser, selector):
    """Of the elements that are laid out."""
    return browser.execute_script("return [...document.querySelectorAll(arguments[0])]"
                                  ".filter(e => e.getClientRects().length).map(e => e.textContent)",
                                  selector)


def rows(browser):
    return texts(browser, "tbody th > .name")


def test_the_page_leads_with_what_matters(browser, show):
    show()
    assert texts(browser, ".counts dt + dd") == ["3", "1", "1", "1", "3"]
    assert texts(browser, "#brands h3") == [OWN, LOOKALIKE]
    assert "reads as b\u0430nk.example" in find(browser, "#brands").text
    assert rows(browser) == [OWN, LOOKALIKE, CHEAP]
    assert texts(browser, "#hosts .name, #hosts b") == ["broker.example", "2", CHEAP, "1"]
    assert "only indicative" in find(browser, "#domains").text
    assert "1 message could not be checked" in find(browser, ".caveats").text


def test_the_chart_has_a_bar_for_each_day_that_stands_on_the_axis(browser, show):
    show(line("a.example") * 4 + line("a.example", "2026-12-03T00:00:00Z"))
    plot = find(browser, ".plot svg").rect
    bars = [bar.rect for bar in browser.find_elements(By.CSS_SELECTOR, ".bar .listed")]
    assert [round(bar["height"] / plot["height"], 2) for bar in bars] == [1, 0, 0.25]
    assert bars[2]["y"] + bars[2]["height"] == pytest.approx(plot["y"] + plot["height"], abs=2)


def test_columns_sort_by_value_with_blanks_last(browser, show):
    show(line("a.example") * 10 + line("b.example", price="EUR 1000") * 9
         + line("c.example", "2026-12-02T00:00:00Z", price="EUR 99.50"))
    for column, order in [("price", "cba"), ("price", "bca"), ("messages", "abc"),
                          ("messages", "cba"), ("domain", "abc"), ("last", "cab")]:
        find(browser, f"[data-sort={column}] button").click()
        assert "".join(name[0] for name in rows(browser)) == order, column


def test_the_table_filters_by_words_and_flag(browser, show):
    show()
    search = find(browser, "#search")
    for words, expected in [("BROKER", [LOOKALIKE, CHEAP]), ("b\u0430nk", [LOOKALIKE]),
                            ("4bx1 broker", [CHEAP]), ("nothing", [])]:
        search.clear()
        search.send_keys(words)
        assert rows(browser) == expected
    assert find(browser, "#no-match").is_displayed()
    search.clear()
    Select(find(browser, "#tag")).select_by_visible_text("own-domain")
    assert (rows(browser), find(browser, "#shown").text) == ([OWN], "1 of 3 domains")


def test_pitches_and_withdrawals_can_be_filtered(browser, show):
    show(line("a.example", flags=["pitch"], reasons=["subject"]) + line("b.example")
         + line("c.example") + lookup_line("c.example", "2026-12-02T00:00:00Z"))
    for tag, expected in [("pitch", ["a.example"]), ("withdrawn", ["c.example"])]:
        Select(find(browser, "#tag")).select_by_visible_text(tag)
        assert rows(browser) == expected
    assert texts(browser, "#count-domains, #count-withdrawn, #count-pitches") == ["2", "1", "1"]


def test_many_unlisted_lookalikes_are_folded_unless_they_are_the_subject(browser, show):
    hosts = [{"host": f"<b>{n:02}", "brand": "<i>", "lookalike": "<u>"} for n in range(12)]
    log = json.dumps({"v": 1, "time": "2026-12-01", "status": "no", "hosts": hosts})
    show(log)
    assert "<b>09" in find(browser, "#unlisted").text
    assert "<b>10" not in find(browser, "#unlisted").text
    find(browser, ".fold > summary").click()
    assert "<b>11" in find(browser, "#unlisted").text
    show(log, "--unlisted")
    assert len(texts(browser, "#unlisted .name")) == 12 and texts(browser, ".fold, #empty") == []
    assert browser.find_elements(By.CSS_SELECTOR, "b b, i, u") == []


def test_a_long_table_is_whole_on_request_and_on_paper(browser, show):
    log = "".join(line(f"d{number}.example") for number in range(210))
    show(log)
    assert len(rows(browser)) == 200
    find(browser, "#show-all").click()
    assert len(rows(browser)) == 210 and not find(browser, "#show-all").is_displayed()
    show(log)
    browser.execute_cdp_cmd("Page.printToPDF", {"pageRanges": "1"})
    emulate(browser, media="print")
    assert len(texts(browser, "details[open] p")) == 210
    assert not find(browser, "#search").is_displayed()


def test_hostile_text_stays_text_and_nothing_is_linked_or_loaded(browser, show):
    text = "\"'></script></title><!--<img src=x onerror=alert(1)><a href=x>&amp;{{version}}"
    show(line(text, queue_id=text, price=f"{text} {text}", flags=["lookalike", text], brand=text,
              lookalike=text, furi=["https://broker.example/", "javascript:alert(1)"], ftxt=[text]))
    assert rows(browser) == texts(browser, "q") == [text]
    assert texts(browser, "tbody .uri") == ["https://broker.example/", "javascript:alert(1)"]
    assert browser.find_elements(By.CSS_SELECTOR, "a, img, [href], [src], [onerror]") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_the_policy_would_refuse_anything_from_outside(browser, show):
    show()
    refused = browser.execute_async_script("""
        document.onsecuritypolicyviolation = (event) => arguments[0](event.effectiveDirective);
        new Image().src = "beside-the-report.png";""")
    assert refused == "img-src" and browser.get_log("browser")


def test_dark_is_for_screens_and_a_phone_needs_no_sideways_scrolling(browser, show):
    def is_dark():
        colour = find(browser, "body").value_of_css_property("background-color")
        return int(colour.partition("(")[2].partition(",")[0]) < 128

    show(line("a" * 60 + ".example", flags=["lookalike"], furi=[f"https://{'b' * 60}.example"]))
    assert not is_dark()
    emulate(browser, scheme="dark")
    assert is_dark()
    emulate(browser, media="print", scheme="dark")
    assert not is_dark()
    emulate(browser)
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    width = browser.execute_script("return document.documentElement.scrollWidth")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width <= 360


def test_an_empty_report_explains_itself_and_hides_no_doubt(browser, show):
    show("")
    assert "No domains for sale were found" in find(browser, "#empty").text
    assert texts(browser, "table, #chart, .caveats") == []
    show(SAMPLE_LOG.read_text().splitlines()[1], "--since", "2026-12-01", "--new")
    assert "No new domains" in find(browser, "#empty").text
    assert "could not be checked" in find(browser, ".caveats").text


WEEKLY = TOP / "conf/weekly"
TEAM = TOP / "tests/data/brand-team"
PITCH = b"""From: Sam <sam@broker.example>
To: user@acmebank.com
Subject: acmebank.net is for sale
Message-ID: <2@broker.example>

The domain name acmebank.net is for sale, for EUR 2500. Would you like to buy acmebank.net?
"""


def test_the_example_units_are_valid_and_run_the_script_weekly(folder):
    for unit in WEEKLY.glob("forsale-*.*"):
        (folder / unit.name).write_text(unit.read_text().replace("/usr/local/bin", str(WEEKLY)))
    done = subprocess.run(
        [unpacked("usr/bin/systemd-analyze"), "verify", "--man=no", *folder.glob("forsale-*")],
        env={"SYSTEMD_UNIT_PATH": f"{SERVERS}/lib/systemd/system:{SERVERS}/usr/lib/systemd/system"},
        capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    script = (WEEKLY / "forsale-weekly").read_text()
    units = "".join(unit.read_text() for unit in WEEKLY.glob("*.service"))
    names = set(re.findall(r"Environment=(\w+)", units))
    assert len(names) == 3 and all(f"${name}" in script for name in names)


def test_the_alert_tells_of_each_lookalike_once_even_if_sending_fails(dns, folder):
    def alert(sendmail):
        (folder / "sendmail").write_text(f"#!/bin/sh\n{sendmail}\n")
        (folder / "sendmail").chmod(0o755)
        return subprocess.run([WEEKLY / "forsale-weekly", "alert"], text=True, env={
            "PATH": f"{folder}:{BINARIES}:{os.defpath}", "STATE_DIRECTORY": folder,
            "ABUSE_MAILBOX": abuse, "SETTINGS": settings, "ALERT_TO": "team@acmebank.com"},
            stdout=subprocess.PIPE, timeout=PATIENCE)

    settings, abuse = folder / "settings.conf", folder / "abuse"
    settings.write_text(f"nameservers = {dns.address}\nprotected_domains = acmebank.com\n")
    abuse.touch()
    assert (alert("cat").returncode, alert("cat").stdout) == (0, "")
    abuse.write_bytes(mbox((TEAM / "reported.eml").read_bytes()))
    assert alert("exit 75").returncode == 75
    sent = email.message_from_string(alert("cat").stdout)
    assert sent["To"] == "team@acmebank.com" and "acmebank-login.com" in sent.get_payload()
    assert alert("cat").stdout == "" and len(list((folder / "scans").iterdir())) == 2


def test_the_job_fails_without_its_folder_of_logs(folder):
    done = subprocess.run([WEEKLY / "forsale-weekly", "alert"], capture_output=True, text=True,
                          env={"STATE_DIRECTORY": folder, "AUDIT_LOGS": folder / "mistyped"})
    assert done.returncode == 66 and "mistyped" in done.stderr


def test_a_brand_teams_whole_week(browser, show, start_daemon, dns, folder):
    """Live mail, an abuse mailbox, two sweeps, a price change and a sale, as in docs/audit.md."""
    def weekly_run():
        subprocess.run([WEEKLY / "forsale-weekly"], check=True, timeout=8 * PATIENCE, env={
            "PATH": f"{BINARIES}:{os.defpath}", "STATE_DIRECTORY": folder,
            "AUDIT_LOGS": folder, "ABUSE_MAILBOX": folder / "abuse", "SETTINGS": settings})
        browser.get((folder / "latest.html").as_uri())

    def words(selector):
        return [" ".join(text.split()) for text in texts(browser, selector)]

    brands = TEAM / "brands-semicolon.csv"
    settings = folder / "settings.conf"
    settings.write_text(f"nameservers = {dns.address}\nprotected_domains = {brands}\n"
                        "dns_timeout = 20s\n")
    (folder / "abuse").write_bytes(b"")
    dns.sell("acmebank-login.com", "fval=EUR900")
    dns.sell("acmebnak.com", "fval=EUR300")
    dns.sell("acme-bank.com", "fval=EUR4000")
    dns.sell("acmebankk.com", "fval=USD150")
    weekly_run()
    assert words("#changes-new .name") == ["acme-bank.com", "acmebankk.com", "acmebnak.com"]

    dns.sell("acmebank.net", "fval=EUR2500")
    dns.sell("cheap.example")
    log = folder / "audit.log"
    daemon = start_daemon(audit_log=log, protected_domains=brands)
    lure = (TEAM / "direct.eml").read_bytes()
    for message in (lure, lure.replace(b"acmebank-login", b"acmebank-secure"), PITCH,
                    (TEAM / "brand-in-subdomain.eml").read_bytes()):
        daemon.check(message)
    wait_until(lambda: log.read_text().count("\n") == 4, "the audit log")
    now = email.utils.formatdate().encode()
    reported = re.sub(rb"Mon, 14 Dec 2026 .*", now, (TEAM / "reported.eml").read_bytes())
    (folder / "abuse").write_bytes(mbox(reported, reported))

    for name in ("acmebank-login.com", "acme-bank.com", "acmebnak.com"):
        dns.remove(f"_for-sale.{name}")
    dns.sell("acmebank-login.com", "fval=EUR500")
    dns.sell("acme-bank.com", "fval=EUR3000")
    dns.sell("acmebanks.com", "fval=EUR700")
    weekly_run()

    assert words("#unlisted .name") == ["acmebank-secure.com"]
    assert words("#changes-new .name") == [
        "acmebank-login.com", "acmebank.net", "cheap.example", "acmebanks.com"]
    assert words("#changes-repriced li") == ["acme-bank.com EUR 4000 \u2192 EUR 3000"]
    assert words("#changes-withdrawn li") == ["acmebnak.com was EUR 300"]
    assert words("#count-domains, #count-lookalikes, #count-repriced, #count-withdrawn, "
                 "#count-pitches, #count-messages") == ["5", "5", "1", "1", "1", "3"]
    lure_row = find(browser, "[data-domain='acmebank-login.com']")
    assert lure_row.get_attribute("data-messages") == "1"
    assert "EUR 500\nwas EUR 900" in lure_row.text
    assert rows(browser)[-1] == "acmebnak.com" and texts(browser, ".caveats") == []
    assert "acmebankk.com" not in rows(browser)
    assert "acmebankk.com" in (folder / "all.html").read_text()
