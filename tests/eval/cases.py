"""The labelled messages of tests/data/pitches, whose README gives their formats, and real mail."""

import email.message
import email.policy
import email.utils
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lab.mail import split, with_crlf
from lab.system import TOP

DATA = TOP / "tests/data/pitches"
HEADING = re.compile(r"(\S+) > (\S+)( html)?")
LISTED = re.compile(r"\{([^\s{}]+)\}")


@dataclass
class Case:
    name: str
    message: bytes
    sender: str
    recipients: list[str]
    listings: dict[str, list[str]]  # the contents of each listed domain's records


def reference(label: str) -> list[Case]:
    """The messages with this label among those that are stored as .eml files."""
    folder = DATA / "reference"
    return [Case(case["file"], with_crlf((folder / case["file"]).read_bytes()), case["mail_from"],
                 [case["rcpt"]], case["listings"])
            for case in json.loads((folder / "cases.json").read_text()) if case["label"] == label]


def parse_case(name: str, text: str) -> Case:
    listings: dict[str, list[str]] = {domain.lower().encode("idna").decode(): []
                                      for domain in LISTED.findall(text)}
    heading, subject, *lines = LISTED.sub(r"\1", text).splitlines()
    if not (match := HEADING.fullmatch(heading)):
        raise ValueError(f"{name}: expected SENDER > RECIPIENT, not {heading}")
    sender, recipient, is_html = match.groups()
    message = email.message.EmailMessage(email.policy.SMTP)
    message["From"], message["To"], message["Subject"] = sender, recipient, subject
    while lines[0].startswith(("+", "=")):
        line = lines.pop(0)
        if line.startswith("+"):
            field, _, value = line[1:].partition(": ")
            message[field] = value
        else:
            domain, *contents = line[1:].split()
            listings[domain] = contents
    message.set_content("\n".join(lines), subtype="html" if is_html else "plain")
    return Case(f"{name} ({subject})", message.as_bytes(), sender, [recipient], listings)


def written(file: str) -> list[Case]:
    """The messages of one file in the compact format."""
    texts = re.split(r"^=== ", (DATA / file).read_text(encoding="utf-8"), flags=re.M)[1:]
    return [parse_case(f"{file} {number}", text) for number, text in enumerate(texts, 1)]


def addresses(message: bytes, *names: bytes) -> list[str]:
    values = [value.decode("ascii", "ignore") for name, value in split(message)[0]
              if name.lower() in names]
    return [address for _, address in email.utils.getaddresses(values) if "@" in address]


def stored(paths: list[Path]) -> Iterator[Case]:
    """Real messages, each with the envelope that its fields show, and with no listing yet."""
    for path in paths:
        message = with_crlf(re.sub(rb"\AFrom .*\n", b"", path.read_bytes()))
        senders = addresses(message, b"return-path")
        recipients = addresses(message, b"delivered-to", b"x-original-to", b"to", b"cc")
        yield Case(str(path), message, senders[0] if senders else "", recipients[:20], {})
