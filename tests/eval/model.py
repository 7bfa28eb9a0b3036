"""Fits the shipped model with `forsale train`. `make model` runs it."""

import argparse
import json
import os
import random
import re
import subprocess
import tempfile
import zlib
from pathlib import Path

from eval.cases import DATA, Case, stored, written
from eval.scoring import save
from lab.system import BINARIES

FOLDS = 5
WRAPPINGS: dict[str, list[str]] = json.loads((DATA / "wrappings.json").read_bytes())
LIST_FIELDS = re.compile(rb"^(List-|Mailing-List|X-BeenThere|In-Reply-To)", re.M | re.I)


def labelled(case: Case) -> bytes:
    names = ", ".join(case.offered)
    return (f"X-For-Sale-Offered: {names}\r\n".encode() if names else b"") + case.message


def bare(message: bytes) -> bytes:
    """Hides the marks of a mailing list in most ham, so that its words must do the work."""
    return LIST_FIELDS.sub(rb"X-Was-\1", message) if zlib.crc32(message) % 4 else message


def anonymous(message: bytes) -> bytes:
    """With a sender and a recipient that say nothing, so that the words must do all the work."""
    return re.sub(rb"(?m)^From: .*\nTo: .*\n",
                  b"From: a@sender.invalid\r\nTo: b@reader.invalid\r\n", message, count=1)


def wrapped(message: bytes) -> bytes:
    """Real mail has banners, footers and quoted history, whatever it is about."""
    chance = random.Random(message)
    head, _, body = message.partition(b"\r\n\r\n")
    above = chance.choice(WRAPPINGS["above"]) + "\n\n" if chance.random() < 0.1 else ""
    below = "\n\n" + chance.choice(WRAPPINGS["below"]) if chance.random() < 0.2 else ""
    return head + b"\r\n\r\n" + above.encode() + body + below.encode()


def examples(file: Path) -> list[bytes]:
    """Real mail is mostly plain, and most batches are hard, so the plain ones count twice."""
    messages = [wrapped(labelled(case)) for case in written(file)]
    if file.parent.name.startswith("plain"):
        return messages + [anonymous(message) for message in messages]
    return [anonymous(message) if zlib.crc32(message) % 4 == 0 else message for message in messages]


def option(kind: str, folder: Path, messages: list[bytes]) -> list[str]:
    return [f"--{kind}", str(save(messages, folder))]


def inputs(folder: Path, real: list[Case]) -> list[str]:
    """Writes the messages out, a folder to each batch, and returns the options that name them."""
    options = []
    for batch in sorted((DATA / "fitted").iterdir()):
        for kind in ("pitches", "honest"):
            options += option(kind, folder / f"{batch.name}-{kind}",
                              examples(batch / f"{kind}.txt"))
    for fold in range(FOLDS):
        options += option("honest", folder / f"real-{fold}", [
            bare(case.message) for case in real if zlib.crc32(case.author) % FOLDS == fold])
    return options


def fit(real: list[Case], output: Path) -> None:
    """`real` is people's mail that offers no domain."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BINARIES / "forsale", "train", "-c", os.devnull,
                        "--base", DATA / "prior.model", "--output", output,
                        *inputs(Path(folder), real)], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the SpamAssassin public corpus")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    fit(stored(arguments.corpus, "ham") + stored(arguments.corpus, "spam"), arguments.output)


if __name__ == "__main__":
    main()
