"""Sends mail through a private Postfix with the filter attached, and shows what arrives."""

import argparse
import codecs
import re
import signal
import smtplib
import sys
from contextlib import ExitStack
from pathlib import Path

from lab import mail
from lab.mail import Annotated, Envelope
from lab.postfix import Postfix
from lab.product import Daemon
from lab.readers import SpamAssassin
from lab.signing import SELECTOR, Key
from lab.system import LabError, private_folder
from lab.unbound import Unbound, zone_file

HERE = Path(__file__).parent
EX_NOINPUT = 66
TOKEN_SCORE = 0.01
BRAND = "northbank.example"
READER = "harbour-books.example"
TRADER = "name-trader.example"
KEY = Key("ed25519-sha256")
BLOCKLIST = """\
urirhssub DEMO_BLOCKLIST blocklist.example. A 127.0.0.2
body DEMO_BLOCKLIST eval:check_uridnsbl('DEMO_BLOCKLIST')
"""
SAMPLES = {
    "clean.eml": "Nothing in this message is for sale",
    "pitch.eml": f"A pitch: it offers the reader at {READER} a name like its own",
    "signed pitch.eml": f"The same mail, signed by {TRADER}, which is in allow_senders",
    "contact.eml": "A pitch whose listing gives a contact that is on the site's blocklist",
    "link.eml": "A link leads to a domain that is for sale",
    "forged.eml": "The sender wrote X-For-Sale headers of its own",
    "sender.eml": "An honest listing: the sender's domain is for sale, and nothing is flagged",
    "lure.eml": f"A lure: it imitates {BRAND}, masks its link and promotes its own sale",
}


class ReadersPostfix(Postfix):
    """Delivers to the demo's reader, whose domain the pitch is aimed at."""

    def new_recipient(self) -> str:
        return f"{super().new_recipient().partition('@')[0]}@{READER}"


def read_message(path: Path) -> bytes:
    """The message as it would be sent: without a byte order mark or an mbox "From " line."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = re.sub(rb"\AFrom .*\n", b"", data.removeprefix(codecs.BOM_UTF8).lstrip(b"\r\n"))
    if not mail.split(data)[0]:
        raise ValueError("it does not start with a header; save the message as an .eml file")
    return mail.with_crlf(data if data.endswith(b"\n") else data + b"\n")


def sample(name: str) -> bytes:
    message = read_message(HERE / name.removeprefix("signed "))
    return KEY.sign(message, TRADER) if name.startswith("signed ") else message


def envelope_of(message: bytes) -> Envelope:
    for name, value in mail.split(message)[0]:
        address = re.search(rb"[\w.+=-]+@[a-zA-Z0-9][\w.-]*\w", value)
        if name.lower() == b"return-path" and address:
            return Envelope(sender=address[0].decode())
    return Envelope(sender="")


def emphasis(text: str) -> str:
    return f"\033[1m{text}\033[0m" if sys.stdout.isatty() else text


def show(title: str, sent: bytes, delivered: Annotated, scores: dict[str, float]) -> None:
    fields, body = mail.split(sent)
    print(f"\n{emphasis(title)}\n")
    for name, value in delivered.ours:
        print("    " + (name + b":" + value).decode().replace("\n\t", "\n        "))
    if scores:
        print(f"\n    SpamAssassin, with our rules: {sum(scores.values()):.2f} points")
        for rule, score in scores.items():
            if score > TOKEN_SCORE:
                print(f"        {rule} {score}")
    forged = sum(mail.is_ours(name) for name, _ in fields)
    kept = [field for field in fields if not mail.is_ours(field[0])]
    if delivered.as_sent() == mail.join(kept, body):
        removed = f"Forged headers removed: {forged}. " if forged else ""
        print(f"\n    {removed}The rest arrived byte for byte as it was sent.")


def run(messages: dict[str, bytes], nameservers: str | None) -> None:
    with ExitStack() as stack:
        folder = stack.enter_context(private_folder())
        zone = zone_file("example", (HERE / "example.zone").read_text()
                         + f'{SELECTOR}._domainkey.{TRADER}. TXT "{KEY.record}"')
        resolver = nameservers or stack.enter_context(Unbound(folder, {"example": zone})).address
        postfix = ReadersPostfix(folder)
        settings = {**postfix.unix_socket(), "user": "nobody", "protected_domains": BRAND,
                    "allow_senders": TRADER}
        daemon = stack.enter_context(Daemon(folder, resolver, settings))
        postfix.configure([daemon.socket], {"relay_domains": READER})
        stack.enter_context(postfix)
        print(f"\nPostfix is on 127.0.0.1:{postfix.port} with forsale-milter attached; "
              f"DNS goes to {resolver}.")
        arrived = [postfix.deliver(message, envelope_of(message)) for message in messages.values()]
        # The blocklist exists only on the demo's own name server.
        scorer = SpamAssassin(folder, None if nameservers else resolver, BLOCKLIST)
        scores = scorer.scores([mail.join(delivered.ours, b"") for delivered in arrived])
        for (title, message), delivered, fired in zip(messages.items(), arrived, scores):
            show(title, message, delivered, fired)
            if delivered.counts["failed"] and not nameservers:
                print("\n    The demo's name server knows only names under .example, so the others"
                      "\n    count as failed. Add NAMESERVERS=address to ask your own resolver.")
    print("\nEverything is stopped and removed. docs/headers.md explains the headers.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mail", type=Path, help="a message to send in place of the samples")
    parser.add_argument("--nameservers", help="a resolver to ask in place of the demo's")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    messages = {f"{number}. {title}": sample(name)
                for number, (name, title) in enumerate(SAMPLES.items(), 1)}
    try:
        if arguments.mail:
            messages = {str(arguments.mail): read_message(arguments.mail)}
    except (OSError, ValueError) as error:
        print(f"demo: cannot send {arguments.mail}: {getattr(error, 'strerror', error)}",
              file=sys.stderr)
        return EX_NOINPUT
    try:
        run(messages, arguments.nameservers)
    except (LabError, smtplib.SMTPException) as error:
        print(f"demo: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
