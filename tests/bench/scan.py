"""
Scans a folder of real messages as one mbox against a private Unbound, reports on it, and checks
that the daemon finds the same listings. One domain in sixteen is put up for sale.
"""

import argparse
import json
import re
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

from lab import audit, mail
from lab.mail import Envelope
from lab.milter import RECIPIENT
from lab.nameserver import NameServer
from lab.product import Daemon
from lab.system import BINARIES, private_folder
from lab.unbound import Unbound


def forsale(label: str, *arguments: str | Path, stdin: bytes = b"") -> bytes:
    cost = "%e s elapsed, %U+%S s CPU, %M KiB."
    done = subprocess.run(["time", "-f", cost, BINARIES / "forsale", *arguments],
                          input=stdin, capture_output=True, check=True)
    print(f"{label:28}", " ".join(done.stderr.decode().splitlines()[::-1]), flush=True)
    return done.stdout


def as_delivered(path: Path) -> bytes:
    """Without an mbox's envelope line, and with the sender and recipient that the daemon gets."""
    fields, body = mail.split(re.sub(rb"\AFrom .*\n", b"", path.read_bytes()))
    replaced = {b"return-path", b"delivered-to", b"x-original-to", b"to", b"cc"}
    kept = [field for field in fields if field[0].lower() not in replaced]
    return mail.join([(b"Return-Path", f" <{Envelope.sender}>".encode()),
                      (b"To", f" {RECIPIENT}".encode()), *kept], body)


def listings(entry: dict[str, Any]) -> list[dict[str, Any]]:
    return [{**listing, "ttl": 0} for listing in entry["listings"]]


def ask_daemon(folder: Path, nameserver: str, messages: list[bytes]) -> list[dict[str, Any]]:
    log = folder / "audit.log"
    with Daemon(folder, nameserver, {"audit_log": log, "audit_all": "yes"}) as daemon:
        with daemon.connect() as client:
            for message in messages:
                client.send(message)
    return audit.entries(log.read_text())


def run(messages: list[bytes], folder: Path, dns: NameServer, page: Path) -> None:
    box, tenfold = folder / "all.mbox", folder / "tenfold.mbox"
    box.write_bytes(audit.mbox(*messages))
    tenfold.write_bytes(box.read_bytes() * 10)
    print(f"{len(messages)} messages, {box.stat().st_size / 1e6:.1f} MB")
    scan = ["scan", "-c/dev/null", "--json"]
    lines = forsale("without DNS", *scan, "--no-dns", box).splitlines()
    for domain in {host.get("domain", "") for line in lines for host in json.loads(line)["hosts"]}:
        if domain and (number := zlib.crc32(domain.encode())) % 16 == 0:
            dns.sell(domain, f"fval=EUR{number % 9000}", f"furi=https://broker.example/{domain}")

    with Unbound(folder, upstream=dns.port) as unbound:
        scan.append(f"-onameservers={unbound.address}")
        log = forsale("cold Unbound", *scan, box)
        forsale("warm Unbound", *scan, box)
        forsale("ten copies in one mbox", *scan, tenfold)
        live = ask_daemon(folder, unbound.address, messages)
    dns.delay(0.05)
    forsale("50 ms for each answer", *scan, f"-onameservers={dns.address}", box)
    page.write_bytes(forsale(f"report, in {page}", "report", "--format=html", "-", stdin=log))

    pairs = zip(audit.entries(log.decode()), live, strict=True)
    differing = [ours["source"] for ours, theirs in pairs if listings(ours) != listings(theirs)]
    if differing:
        sys.exit(f"the daemon's listings differ for {', '.join(differing)}")
    print("The daemon gave the same listings for every message.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with .txt or .eml messages below it")
    parser.add_argument("page", type=Path, help="where the HTML report goes")
    arguments = parser.parse_args()
    paths = sorted(path for path in arguments.corpus.rglob("*") if path.suffix in (".txt", ".eml"))
    if not paths:
        sys.exit(f"{arguments.corpus} holds no .txt or .eml files")
    with private_folder() as folder, NameServer() as dns:
        run([as_delivered(path) for path in paths], folder, dns, arguments.page)


if __name__ == "__main__":
    main()
