"""Reads and writes audit-log lines. Each line that is read is held to the shipped schema."""

import datetime
import json
import random
import re
from pathlib import Path
from typing import Any

import jsonschema

TOP = Path(__file__).resolve().parents[2]
SAMPLE_LOG = TOP / "tests/data/audit-v1.log"
SCHEMA = json.loads((TOP / "conf/audit-log.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
ENVELOPE_LINE = b"From sender@sender.invalid Mon Sep  7 09:30:00 2026\n"


def entries(text: str) -> list[dict[str, Any]]:
    assert text == "" or text.endswith("\n"), "the last line is torn"
    found = [json.loads(line.encode()) for line in text.split("\n")[:-1]]
    for entry in found:
        VALIDATOR.validate(entry)
    return found


def listed(entry: dict[str, Any]) -> list[str]:
    return [listing["domain"] for listing in entry["listings"]]


def line(domain: str, time: str = "2026-12-01T08:00:00Z", queue_id: str = "4Bx1",
         price: str = "", **listing: object) -> str:
    """A short log line with one listing. A price is written as "EUR 999"."""
    prices = [dict(zip(("currency", "amount"), price.split(" ", 1)))] if price else []
    listing = {"domain": domain, "roles": ["link"], "flags": [], "fval": prices, **listing}
    entry = {"v": 1, "time": time, "queue_id": queue_id, "status": "yes", "listings": [listing]}
    return json.dumps(entry, separators=(",", ":")) + "\n"


def mbox(*messages: bytes) -> bytes:
    """With LF line ends and mboxrd quoting."""
    quoted = (re.sub(rb"(?m)^(?=>*From )", b">", message) for message in messages)
    return b"".join(ENVELOPE_LINE + text.replace(b"\r\n", b"\n") + b"\n" for text in quoted)


def lookup_line(domain: str, time: str, price: str = "", status: str = "") -> str:
    """A line of a sweep. Unless a status is given, the name is listed if it has a price."""
    listings = json.loads(line(domain, price=price, roles=[]))["listings"] if price else []
    entry = {"v": 1, "domain": domain, "checked_at": time,
             "status": status or ("yes" if price else "no"), "listings": listings}
    return json.dumps(entry, separators=(",", ":")) + "\n"


NAMES = ["acmebank-login.com", "acmebnak.com", "acmebank.net", "shop.acmebank.com",
         "acmebank.sharepoint.com", "cheap.example", "plain.example", "other.example"]


def random_lines(chance: random.Random, count: int) -> list[str]:
    """
    Deliveries, scans and lookups, one on each day from 1 November 2026, of a few names that are
    listed, repriced and withdrawn. With protected_domains = acmebank.com, some are lookalikes.
    """
    lines = []
    for number in range(count):
        time = f"{datetime.date(2026, 11, 1) + datetime.timedelta(number)}T08:00:00Z"
        names = chance.sample(NAMES, chance.randint(1, 3))
        prices = {name: f"EUR {chance.choice([5, 5, 9])}" for name in names if chance.random() < .5}
        if chance.random() < .3:
            lines.append(lookup_line(names[0], time, prices.get(names[0], "")))
            continue
        offers = [line(name, price=price, flags=chance.choice([[], ["pitch"]]),
                       furi=[f"https://{chance.choice('ab')}.example/"])
                  for name, price in prices.items()]
        listings = [json.loads(offer)["listings"][0] for offer in offers]
        failed = chance.random() < .1
        entry = {"v": 1, "time": time, "checked_at": time, "message_id": f"<{number}@a.example>",
                 **chance.choice([{"by": "mx", "queue_id": f"Q{number}"}, {"source": f"{number}"}]),
                 "status": "yes" if listings else "unknown" if failed else "no", "checked": 9,
                 "failed": int(failed), "listings": listings,
                 "hosts": [{"host": name, "domain": ".".join(name.split(".")[-2:]),
                            "roles": ["link"]} for name in names]}
        lines.append(json.dumps(entry, separators=(",", ":")) + "\n")
    return lines
