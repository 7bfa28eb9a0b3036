"""The mail that is replayed."""

import base64
import random
import re
from pathlib import Path

from lab.mail import compose, with_crlf

WORDS = "the of and to in is that for it with as was on be at by this have from or offer".split()


def prose(words: int, rng: random.Random) -> str:
    return "\n".join(" ".join(rng.choices(WORDS, k=12)) + "." for _ in range(words // 12))


def newsletter(size: int, seed: int = 0) -> bytes:
    """HTML of about that many bytes, with links to twenty domains."""
    rng = random.Random(seed)
    rows = "".join(
        f'<tr><td style="padding:4px;color:#333">'
        f'<a href="https://www.d{rng.randrange(400)}.example/{number}?id={seed}">Read on</a>\n'
        f'<p>{prose(36, rng)}</p></td></tr>\n'
        for number in range(20))
    return compose(f"<table>{rows * (size // len(rows) + 1)}</table>", "news@sender.example",
                   subtype="html")


def made_up_corpus() -> list[bytes]:
    rng = random.Random(1)
    received = [f"Received: from relay{hop}.example by mx.example; 7 Sep 2026 09:30 +0000"
                for hop in range(8)]
    return [newsletter(30_000, number) if number % 20 == 0 else
            compose(f"{prose(400, rng)}\nhttps://d{rng.randrange(400)}.example/",
                    f"a@d{rng.randrange(400)}.example", *received) for number in range(2000)]


def read_corpus(folder: Path) -> list[bytes]:
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".txt", ".eml"))
    if not files:
        raise SystemExit(f"{folder} holds no .txt or .eml files")
    return [re.sub(rb"\AFrom .*\n", b"", path.read_bytes()) for path in files]


def sample(corpus: list[bytes], count: int) -> list[bytes]:
    """About that many messages, evenly spread."""
    return corpus[::max(1, len(corpus) // count)]


def is_large_html(message: bytes) -> bool:
    return len(message) > 20_000 and b"text/html" in message.lower()


def with_attachment(size: int) -> bytes:
    """A message of about that many bytes, nearly all of them a binary attachment."""
    data = base64.encodebytes(random.Random(1).randbytes(size * 57 // 78))
    return with_crlf(
        b"From: a@sender.example\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\n"
        b"See https://d1.example/\n--b\nContent-Type: application/octet-stream; name=a.bin\n"
        b"Content-Transfer-Encoding: base64\n\n" + data + b"--b--\n")
