"""The labelled messages of tests/data/pitches, whose README gives their formats, and real mail."""

import email.utils
import json
import re
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from lab.mail import split, with_crlf
from lab.system import TOP

DATA = TOP / "tests/data/pitches"
HEADING = re.compile(r"(\S+) > (\S+)( html)?")
LISTED = re.compile(r"\{([^\s{}]+\.[^\s{}]+)\}")


@dataclass
class Case:
    name: str
    message: bytes
    sender: str
    recipients: list[str]
    listings: dict[str, list[str]]  # the contents of each listed domain's records
    offered: list[str] = field(default_factory=list)

    @property
    def author(self) -> bytes:
        return "".join(addresses(self.message, b"from")).lower().encode()


def reference(label: str, name: str = "reference") -> list[Case]:
    """The messages with this label in a folder of .eml files."""
    folder = DATA / name
    return [Case(case["file"], with_crlf((folder / case["file"]).read_bytes()), case["mail_from"],
                 [case["rcpt"]], case["listings"], case["offered"])
            for case in json.loads((folder / "cases.json").read_text()) if case["label"] == label]


def parse_case(name: str, text: str, is_pitch: bool) -> Case:
    listings: dict[str, list[str]] = {
        domain.lower().removeprefix("www.").encode("idna").decode(): []
        for domain in LISTED.findall(text)}
    heading, subject, *lines = LISTED.sub(r"\1", text).split("\n")
    if not (match := HEADING.fullmatch(heading.strip())):
        raise ValueError(f"{name}: expected SENDER > RECIPIENT, not {heading}")
    sender, recipient, is_html = match.groups()
    fields = [f"From: {sender}", f"To: {recipient}", f"Subject: {subject}",
              f"Content-Type: text/{'html' if is_html else 'plain'}; charset=utf-8"]
    while lines and re.match(r"\+[\w-]+: |=\w", lines[0]):
        line = lines.pop(0)
        if line.startswith("+"):
            fields.append(line[1:])
        else:
            domain, *contents = line[1:].split()
            listings[domain] = contents
    return Case(f"{name} ({subject})", with_crlf("\n".join([*fields, "", *lines]).encode()), sender,
                [recipient], listings, list(listings) if is_pitch else [])


def written(*paths: Path) -> list[Case]:
    """The messages of files in the compact format."""
    return [parse_case(f"{path.parent.name}/{path.name} {number}", text, path.stem == "pitches")
            for path in paths for number, text in enumerate(
                re.split(r"^=== ", path.read_text(encoding="utf-8"), flags=re.M)[1:], 1)]


def held_out(kind: str, batches: str = "*") -> list[Case]:
    return written(*sorted(DATA.glob(f"held-out/{batches}/{kind}.txt")))


def addresses(message: bytes, *names: bytes) -> list[str]:
    values = [value.decode("ascii", "ignore") for name, value in split(message)[0]
              if name.lower() in names]
    return [address for _, address in email.utils.getaddresses(values) if "@" in address]


def stored(corpus: Path, kind: str) -> list[Case]:
    """The real messages in the folders of a kind, with no envelope and no listing."""
    paths = sorted(path for path in corpus.glob(f"*{kind}*/[0-9]*") if path.suffix != ".json")
    if not paths:
        sys.exit(f"{corpus} has no folder of {kind}, such as easy-ham-1; see docs/pitches.md")
    return [Case(str(path), with_crlf(re.sub(rb"\AFrom .*\n", b"", path.read_bytes())), "", [], {})
            for path in paths]


def is_held_back(case: Case) -> bool:
    """Real mail is split in halves by its author's domain."""
    return zlib.crc32(b".".join(re.split(rb"[@.]", case.author)[-2:])) % 2 == 0
