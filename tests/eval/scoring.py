"""Sends cases through the daemon, and has the real SpamAssassin score what comes out."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from eval.cases import Case
from lab import product
from lab.mail import Annotated, Envelope, join
from lab.nameserver import NameServer
from lab.readers import SpamAssassin

# Each case has listings of its own, so no answer may outlive its message.
SETTINGS = {"cache_size": 0, "dns_timeout": "20s"}


def annotate(cases: Iterable[Case], daemon: product.Daemon, dns: NameServer) -> list[Annotated]:
    annotated = []
    for case in cases:
        for domain, contents in case.listings.items():
            dns.sell(domain, *contents, ttl=0)
        with daemon.connect(Envelope(case.sender)) as client:
            annotated.append(client.send(case.message,
                                         recipients=case.recipients or ["reader@reader.invalid"]))
        for domain in case.listings:
            dns.remove(f"_for-sale.{domain}")
    return annotated


def points(annotated: Sequence[Annotated], folder: Path) -> list[float]:
    """The rules read only our headers, so SpamAssassin gets each distinct set of those once."""
    heads = [join(mail.ours, b"") for mail in annotated]
    distinct = list(dict.fromkeys(heads))
    totals = {head: round(sum(scores.values()), 2)
              for head, scores in zip(distinct, SpamAssassin(folder).scores(distinct))}
    return [totals[head] for head in heads]


def domains_of(paths: Sequence[Path], wanted: Callable[[list[str]], bool]) -> dict[str, set[str]]:
    """For each file, the registrable domains of the hosts whose roles are wanted."""
    done = product.run("forsale", "scan", "-c", "/dev/null", "--json", "--no-dns", *paths)
    return {line["source"]: {host["domain"] for host in line["hosts"]
                             if host.get("domain") and wanted(host["roles"])}
            for line in map(json.loads, done.stdout.splitlines())}
