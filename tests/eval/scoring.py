"""Judges cases with the command, or with the daemon and the real SpamAssassin."""

import json
from collections.abc import Iterable, Sequence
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


def save(messages: Iterable[bytes], folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    for number, message in enumerate(messages):
        (folder / f"{number:05}.eml").write_bytes(message)
    return folder


def flagged(cases: Sequence[Case], folder: Path, *settings: str) -> list[bool]:
    """With every domain listed, whether each is flagged; a pitch must be for a name it offers."""
    done = product.run("forsale", "scan", "-c", "/dev/null", "--json", "--assume-listed",
                       *(f"-o{setting}" for setting in settings),
                       save((case.message for case in cases), folder))
    return [any("pitch" in listing["flags"]
                and (not case.offered or listing["domain"] in case.offered)
                for listing in json.loads(line)["listings"])
            for case, line in zip(cases, done.stdout.split("\n")[:-1], strict=True)]
