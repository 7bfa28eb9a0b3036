"""What users wrote against version 0.1 keeps working. Nothing is ever taken off these lists."""

import re
import shutil
import subprocess

import pytest

from lab import product
from lab.audit import line
from lab.system import BINARIES, TOP, free_port

METRICS = """audit_lines_lost_total build_info cache_bytes cache_entries cache_requests_total
    dns_duration_seconds dns_in_flight flags_total forged_headers_total limits_total
    log_lines_lost_total lookups_total message_duration_seconds messages_in_progress
    messages_over_bound_total messages_total messages_waiting reload_failures_total reloads_total
    resolver_up"""
RULES = """LISTED UNKNOWN PARTIAL SENDER SELF_PROMO PORTFOLIO MASKED LOW_PRICE UNSAFE_URI MALFORMED
    ALIAS LOOKALIKE OWN_DOMAIN PITCH_SENDER PITCH_BULK PITCH_CHEAP LURE_SENDER LURE_MASKED
    DKIM_FAIL"""
FUNCTIONS = """check_begin check_cancel check_feed check_finish close lookup open record_free
    record_read result_free version"""


def test_a_settings_file_opens_whole():
    file = TOP / "tests/data/released/forsale-milter.conf"
    settings = set(file.read_text().splitlines()[1:])
    done = product.run("forsale-milter", "-c", str(file), "-t")
    assert (done.returncode, len(settings)) == (0, 25)
    assert settings <= set(done.stdout.splitlines())


def test_a_model_of_format_1_keeps_its_meaning(forsale):
    done = forsale("scan", "--assume-listed", "-",
                   pitch_model=TOP / "tests/data/released/pitch-1.model",
                   stdin="From: a@a.invalid\nSubject: A test\n\n"
                         "I am selling acme.example for $900. Cheap?\n"
                         "https://market.invalid/buy/acme.example\n> Hello\n")
    assert "for      +1.91, most" in done.stdout and "against  -1.48, most" in done.stdout


def test_a_report_s_state_of_version_1_still_knows_what_it_told(forsale, folder):
    released = TOP / "tests/data/released"
    state = shutil.copy(released / "report.state", folder)
    old = (released / "audit.log").read_text() + (released / "scan.log").read_text()
    later = line("cheap.example", "2026-12-20T00:00:00Z", price="EUR 1")
    text = forsale("report", "--state", state, "-", stdin=old + later,
                   protected_domains="acmebank.com").stdout
    assert "1 of 1 logged message" in text and "1 domain for sale" in text
    assert "EUR 999 (2026-11-27) -> EUR 750.50 or USD 800 (2026-12-08) -> EUR 1" in text


def test_every_metric_is_still_served(start_daemon):
    served = start_daemon(metrics_listen=f"127.0.0.1:{free_port()}").http("/metrics")
    assert set(METRICS.split()) <= set(re.findall(r"# TYPE forsale_(\w+)", served))


@pytest.mark.parametrize("file", ["spamassassin/forsale.cf", "rspamd/forsale.lua"])
def test_every_rule_keeps_its_name(file):
    rules = (TOP / "conf" / file).read_text()
    assert set(RULES.split()) <= set(re.findall(r"\bFORSALE_(\w+)", rules))


def test_every_function_is_still_exported():
    symbols = subprocess.check_output(
        ["nm", "--dynamic", "--defined-only", BINARIES / "libforsale.so.0"], text=True)
    assert set(FUNCTIONS.split()) <= set(re.findall(r"forsale_(\w+)@@FORSALE_0", symbols))
