"""Runs the project's rules on delivered mail, with Debian's SpamAssassin and sieve-test."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from lab.system import PATIENCE, TOP, LabError, unpacked

NOBODY = 65534
SPAMASSASSIN_SETTINGS = """\
dns_available no
use_bayes 0
report_safe 0
util_rb_tld example
add_header all Scores _TESTSSCORES( )_
"""


def _run(command: Sequence[str | Path], environment: Mapping[str, object],
         owner: int | None = None) -> str:
    """Anything on standard error is a fault: both programs only warn about a bad rule."""
    done = subprocess.run(command, capture_output=True, timeout=4 * PATIENCE,
                          user=owner, group=owner,
                          env={"PATH": os.defpath, **{k: str(v) for k, v in environment.items()}})
    errors = [line for line in done.stderr.decode().splitlines() if ": Info: " not in line]
    if done.returncode != 0 or errors:
        raise LabError(f"{command[0]} exited with {done.returncode}\n" + "\n".join(errors))
    return done.stdout.decode(errors="replace")


class SpamAssassin:
    """With the project's rules and no others, and without network tests."""

    def __init__(self, folder: Path) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="spamassassin-", dir=folder))
        shutil.copy(TOP / "conf/spamassassin/forsale.cf", self._folder)
        (self._folder / "lab.pre").write_text("loadplugin Mail::SpamAssassin::Plugin::Check\n")
        (self._folder / "lab.cf").write_text(SPAMASSASSIN_SETTINGS)

    def run(self, *arguments: str | Path) -> str:
        return _run(["perl", "-T", "-I", unpacked("usr/share/perl5"),
                     unpacked("usr/bin/spamassassin"), "--local", "--nocreate-prefs",
                     f"--configpath={self._folder}", f"--siteconfigpath={self._folder}",
                     "--prefs-file=/dev/null", *arguments], {"HOME": self._folder})

    def scores(self, messages: Sequence[bytes]) -> list[dict[str, float]]:
        """For each message, the rules that fired with their scores."""
        mbox = self._folder / "mbox"
        mbox.write_bytes(b"".join(b"From lab%d Mon Sep  7 09:30:00 2026\n%s\n" % numbered
                                  for numbered in enumerate(messages)).replace(b"\r\n", b"\n"))
        # SpamAssassin returns the messages in another order, so they are matched by number.
        results = dict(re.findall(r"^From lab(\d+) (?s:.*?)^X-Spam-Scores:(.*(?:\n\s.*)*)",
                                  self.run("--mbox", mbox), re.M))
        return [{name: float(score)
                 for name, score in re.findall(r"(\w+)=([-\d.]+)", results[str(number)])}
                for number in range(len(messages))]


class Sieve:
    """Dovecot's interpreter. It refuses to run as root, so we use a copy open to all."""

    def __init__(self, folder: Path) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="sieve-", dir=folder))
        self._owner = NOBODY if os.geteuid() == 0 else None
        shutil.copy(unpacked("usr/bin/sieve-test"), self._folder)
        for library in unpacked("usr/lib/dovecot").glob("lib*.so.0"):
            shutil.copy(library, self._folder)
        shutil.copy(TOP / "conf/sieve/forsale.sieve", self._folder)
        # Dovecot 2.3 and 2.4 name a mailbox with different options, but both find ~/Maildir.
        for part in ("cur", "new", "tmp"):
            (self._folder / "Maildir" / part).mkdir(parents=True)
        if self._owner:
            for path in (self._folder, *self._folder.rglob("*")):
                shutil.chown(path, self._owner)

    def deliver(self, message: bytes) -> tuple[str, set[str]]:
        """The mailbox that the message would be stored in, and its keywords."""
        (self._folder / "message").write_bytes(message)
        (self._folder / "message").chmod(0o644)
        actions = _run([self._folder / "sieve-test", "-O", self._folder / "forsale.sieve",
                        self._folder / "message"],
                       {"HOME": self._folder, "USER": "reader", "LD_LIBRARY_PATH": self._folder},
                       self._owner)
        mailbox, = re.findall(r"store message in folder: (.*)", actions)
        return mailbox, set(" ".join(re.findall(r"add IMAP flags: (.*)", actions)).split())
