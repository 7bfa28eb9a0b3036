"""The daemon's audit log, held to the schema, and to what scan says about the same mail."""

import json
import re
import stat
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest

from lab.audit import SAMPLE_LOG, SCHEMA, TOP, VALIDATOR, entries, listed, mbox
from lab.mail import Envelope, compose, linking_to
from lab.system import free_port, wait_until
from lab.zone import Fault

CHEAP = linking_to("cheap.example")


@pytest.fixture
def log(folder, dns):
    dns.sell("cheap.example", "fval=EUR999")
    return folder / "audit.log"


def wait_for_entries(path, count):
    wait_until(lambda: path.read_bytes().count(b"\n") >= count, f"{count} lines in {path}")
    return entries(path.read_text())


def test_the_schema_takes_the_sample_and_additions_but_no_wrong_value():
    VALIDATOR.check_schema(SCHEMA)
    entry = entries(SAMPLE_LOG.read_text())[0]
    VALIDATOR.validate({**entry, "later": 1, "listings": [{**entry["listings"][0], "later": 1}]})
    for wrong in [{"v": 2}, {"status": "no"}, {"time": "today"}, {"mail_from": "\x1b"},
                  {"hosts": [{"host": "A.example", "roles": ["link"]}]}]:
        with pytest.raises(jsonschema.ValidationError):
            VALIDATOR.validate({**entry, **wrong})


def test_the_schema_knows_every_role_flag_and_limit():
    source = (TOP / "lib/result/names.c").read_text()
    tables = {table: re.findall(r'"(.+?)"', names)
              for table, names in re.findall(r"(\w+)_names\[.*?\] = \{(.*?)\}", source, re.S)}
    lists = {"role": SCHEMA["$defs"]["roles"],
             "flag": SCHEMA["$defs"]["listing"]["properties"]["flags"],
             "limit": SCHEMA["properties"]["partial"], "unread": SCHEMA["properties"]["unread"]}
    assert {table: each["items"]["enum"] for table, each in lists.items()} == tables


def test_a_line_says_where_the_mail_came_from_and_nothing_private(start_daemon, log):
    with start_daemon(audit_log=log).connect(Envelope(sender="")) as client:
        client.send(CHEAP)
    entry, = wait_for_entries(log, 1)
    assert [entry[key] for key in ("by", "queue_id", "client", "mail_from", "message_id")] == [
        "mx.example.net", client.queue_id, "192.0.2.7", "", "<1@sender.invalid>"]
    assert entry["listings"][0]["fval"] == [{"currency": "EUR", "amount": "999"}]
    assert "reader@" not in log.read_text() and "A test" not in log.read_text()
    assert log.stat().st_mode & stat.S_IRWXO == 0


@pytest.mark.parametrize("audit_all, statuses", [("no", ["unknown", "yes"]),
                                                 ("yes", ["no", "unknown", "yes"])])
def test_clean_mail_is_logged_only_on_request(start_daemon, dns, log, audit_all, statuses):
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")
    daemon = start_daemon(audit_log=log, audit_all=audit_all)
    for host in ("clean.example", "down.example", "cheap.example"):
        daemon.check(linking_to(host))
    assert [entry["status"] for entry in wait_for_entries(log, len(statuses))] == statuses


def test_an_unlisted_lookalike_is_logged_and_counted_though_the_status_is_no(start_daemon, log):
    daemon = start_daemon(audit_log=log, protected_domains="acmebank.example",
                          metrics_listen=f"127.0.0.1:{free_port()}")
    daemon.check(linking_to("clean.example"))
    result = daemon.check(compose("Hello.", "a@acmebank-login.example",
                                  "X-For-Sale-Lookalike: forged.example"))

    assert [header.value for header in result.headers("X-For-Sale-Lookalike")] == [
        "acmebank-login.example"]
    entry, = wait_for_entries(log, 1)
    assert entry["status"] == "no"
    assert [host["brand"] for host in entry["hosts"] if "brand" in host] == ["acmebank.example"]
    assert daemon.wait_for_log("status=no", 2).endswith(" lookalikes=acmebank-login.example")
    assert daemon.metrics()["forsale_unlisted_lookalikes_total"] == 1


@pytest.mark.threads
def test_rotation_under_load_loses_and_tears_nothing(start_daemon, forsale, log):
    daemon = start_daemon(audit_log=log)
    message = linking_to("cheap.example", *(f"h{number}.invalid" for number in range(80)))
    with ThreadPoolExecutor(4) as pool:
        sent = pool.map(daemon.check, [message] * 120)
        wait_for_entries(log, 1)
        old = log.rename(log.with_suffix(".1"))
        daemon.reload()
        list(sent)
    daemon.check(CHEAP)
    daemon.stop()
    assert json.loads(log.read_text().splitlines()[-1])["hosts"][-1]["host"] == "cheap.example"
    summary = json.loads(forsale("report", "--format", "json", log, old).stdout)["summary"]
    assert (summary["listed"], summary["skipped_lines"]) == (121, 0)


def test_a_torn_line_from_a_crash_does_not_spoil_the_next(start_daemon, log):
    log.write_text('{"v":1,"ti')
    log.chmod(0o644)
    daemon = start_daemon(audit_log=log)
    daemon.check(CHEAP)
    daemon.stop()
    assert listed(*entries(log.read_text().partition("\n")[2])) == ["cheap.example"]
    assert stat.S_IMODE(log.stat().st_mode) == 0o640


def test_the_daemon_and_scan_agree(start_daemon, forsale, dns, log):
    dns.sell("exarnple.test", "fval=EUR1", "fval=9 euros", "furi=javascript:alert(1)",
             "furi=https://b\u00fccher.example/\u00e9", "ftxt=\x1b\u202e\"\\", "fcod=\0\xff")
    dns.add("_for-sale.alias.example", "CNAME", "_for-sale.cheap.example.")
    messages = [compose("https://exarnple.test/ www.alias.example \u00e9", "a@cheap.example",
                        "Solicitation: com.example:ADV")]
    messages += [case.read_bytes() for case in sorted(TOP.glob("tests/data/link-cases/*.eml"))]
    assert len(messages) > 40
    for entry in entries(forsale("scan", "--json", "--no-dns", "-", stdin=mbox(*messages)).stdout):
        for host in entry["hosts"]:
            dns.sell(host.get("domain", host["host"]))

    settings = {"protected_domains": "example.test"}
    daemon = start_daemon(audit_log=log, audit_all="yes", **settings)
    for message in messages:
        daemon.check(message, Envelope(sender="a@alias.example"))
    stored = mbox(*(b"Return-Path: <a@alias.example>\n" + message for message in messages))
    scanned = entries(forsale("scan", "--json", "-", stdin=stored, **settings).stdout)

    def findings(entry):
        return entry["status"], entry["solicit"], [{**each, "ttl": 0} for each in entry["listings"]]

    live = wait_for_entries(log, len(messages))
    assert list(map(findings, scanned)) == list(map(findings, live))
    assert listed(live[0]) == ["alias.example", "cheap.example", "exarnple.test"]
    assert live[0]["listings"][2]["brand"] == "example.test" and live[0]["listings"][2]["problems"]
