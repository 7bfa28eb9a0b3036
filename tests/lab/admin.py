"""An admin's shell, for the commands that the manual and `forsale doctor` give."""

import os
import subprocess
import tempfile
from pathlib import Path

from lab import product
from lab.postfix import Postfix
from lab.system import BINARIES, LabError, unpacked

# The test starts and stops the servers itself, so the commands for that only leave a note.
COMMANDS = {
    "sudo": 'exec "$@"',
    "systemctl": 'echo "systemctl $*" >> {notes}',
    "postfix": 'echo "postfix $*" >> {notes}',
    "forsale": 'PATH={direct}:$PATH exec {binaries}/forsale "$@" -c {settings}',
    # Postfix waits for a file that was changed within the last second to cool down.
    "postconf": '{tools}/postconf "$@" && touch -c -d "1 minute ago" {config}/*.cf',
}


class Admin:
    """In this shell, Postfix's commands and ours work on a private Postfix and settings file."""

    def __init__(self, folder: Path, postfix: Postfix, settings: Path) -> None:
        commands = Path(tempfile.mkdtemp(prefix="commands-", dir=folder))
        self.settings = settings
        self.commands = commands
        self.notes = commands / "notes"
        self.notes.touch()
        # Our command runs these many times, and needs no script around them.
        direct = commands / "direct"
        direct.mkdir()
        for name in ("postconf", "postmap"):
            (direct / name).symlink_to(unpacked(f"usr/sbin/{name}"))
        for name, script in COMMANDS.items():
            (commands / name).write_text("#!/bin/sh\n" + script.format(
                notes=self.notes, binaries=BINARIES, settings=settings, config=postfix.config,
                tools=unpacked("usr/sbin"), direct=direct) + "\n")
            (commands / name).chmod(0o755)
        self.environment = {**postfix.environment, "PATH": f"{commands}:{os.environ['PATH']}"}
        self._direct = {**self.environment, "PATH": f"{direct}:{self.environment['PATH']}"}

    def run(self, script: str) -> str:
        """Returns the output. The first command that fails raises LabError."""
        done = subprocess.run(["sh", "-ec", script], env=self.environment, text=True,
                              capture_output=True)
        product.refuse_sanitizer_report(done.stderr)
        if done.returncode != 0:
            raise LabError(f"{script}\nexited with {done.returncode}\n{done.stdout}{done.stderr}")
        return done.stdout

    def setup(self, *arguments: str | Path) -> "subprocess.CompletedProcess[str]":
        return product.run("forsale", "setup", "postfix", "-c", self.settings, *arguments,
                           environment=self._direct)

    def files(self) -> dict[Path, bytes]:
        """All that the commands may change."""
        folder = Path(self.environment["MAIL_CONFIG"])
        return {path: path.read_bytes() for path in (*folder.iterdir(), self.settings)}

    def doctor(self, *arguments: str | Path, program: Path = BINARIES / "forsale") -> "Diagnosis":
        done = product.run(str(program), "doctor", "-c", self.settings, *arguments,
                           environment=self._direct)
        return Diagnosis(done.returncode, done.stdout + done.stderr)


class Diagnosis:
    """What the doctor printed: findings by their kind, and the commands below each kind."""

    def __init__(self, status: int, text: str) -> None:
        self.status, self.text = status, text
        self.findings: dict[str, list[str]] = {"ok": [], "advice": [], "fault": []}
        self.commands = dict.fromkeys(self.findings, "")
        kind = ""
        for line in text.partition("\n\n")[0].splitlines():
            if line.startswith("    "):
                self.commands[kind] += line + "\n"
            else:
                kind, _, finding = line.partition(": ")
                self.findings[kind].append(finding)

    def has(self, kind: str, words: str) -> bool:
        return any(words in finding for finding in self.findings[kind])

    def __repr__(self) -> str:
        return self.text
