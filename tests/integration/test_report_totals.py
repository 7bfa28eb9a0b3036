"""Over random logs and options, every total of a report equals its rows."""

import json
import random
import re

from lab.audit import NAMES, random_lines

OPTIONS = [[], ["--since", "2026-11-06"], ["--since", "2026-11-06", "--new"], ["--flag", "pitch"],
           ["--brand", "acmebank.com"], ["--until", "2026-11-09"]]


def check_json(found):
    rows, unlisted, summary = found["domains"], found["unlisted_lookalikes"], found["summary"]
    has_baseline = "new" in summary
    expected = {
        "domains": len(rows), "unlisted_lookalikes": len(unlisted),
        "tenants": sum("tenant_of" in row for row in unlisted),
        "repriced": sum(row.get("change") == "repriced" if has_baseline
                        else len(row["price_history"]) > 1 for row in rows),
        **{key: sum(row.get(key, False) for row in rows) for key in ("new", "withdrawn")},
        **{key: sum(flag in row["flags"] for row in rows) for key, flag in [
            ("lookalikes", "lookalike"), ("own_domains", "own-domain"), ("pitched", "pitch")]},
        **{key: sum(day.get(key, 0) for day in found["days"])
           for key in ("listed", "unknown", "pitches")}}
    assert {key: summary.get(key, 0) for key in expected} == expected
    for_sale = [row for row in rows if not row.get("withdrawn")]
    assert {row["domain"] for row in for_sale}.isdisjoint(row["domain"] for row in unlisted)
    assert sum(host["domains"] for host in found["contact_hosts"]) == sum(
        len(row["furi"]) for row in for_sale)
    for row in rows:
        assert len(row["samples"]) == min(row["messages"], 3)
        assert row["messages"] <= summary["listed"]
    return for_sale


def check_page(page, found, for_sale):
    tiles = {name: int(count) for name, count in re.findall(r'id="count-(\w+)">(\d+)', page)}
    panels = re.findall(r'id="changes-(\w+)".*?quiet">(\d+)<(.*?)</article>', page, re.S)
    assert page.count("data-domain=") == len(found["domains"])
    assert page.count('<li class="lookalike">') == len(found["unlisted_lookalikes"])
    assert tiles.get("domains", 0) == len(for_sale)
    assert tiles.get("lookalikes", 0) == sum("lookalike" in row["flags"] for row in for_sale)
    assert tiles.get("withdrawn", 0) == page.count('class="gone"')
    for change, count, items in panels:
        assert int(count) == items.count("<li>") == sum(
            row.get("change") == change for row in found["domains"])
        assert change != "repriced" or tiles.get("repriced", 0) == int(count)


def test_every_total_equals_its_rows(forsale, dns):
    for name in NAMES[::2]:
        dns.sell(name, "fval=EUR9")
    changes = set()
    for seed in range(60):
        chance = random.Random(seed)
        log = "".join(random_lines(chance, chance.choice([4, 12, 24])))
        options = chance.choice(OPTIONS) + chance.choice([[], ["--recheck"]])
        data, page, text = (forsale("report", "--format", form, *options, "-", stdin=log,
                                    protected_domains="acmebank.com").stdout
                            for form in ("json", "html", "text"))
        found = json.loads(data)
        for_sale = check_json(found)
        check_page(page, found, for_sale)
        assert re.search(rf"^{len(for_sale)} (new )?domains? for sale", text, re.M)
        changes |= {row.get("change") for row in found["domains"]}
    assert changes == {None, "new", "relisted", "repriced", "withdrawn"}
