"""Runs the project's rules on delivered mail, with Debian's SpamAssassin."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from lab.system import PATIENCE, TOP, LabError, unpacked

SPAMASSASSIN_SETTINGS = """\
use_bayes 0
report_safe 0
util_rb_tld example
add_header all Scores _TESTSSCORES( )_
"""


def run_quietly(command: Sequence[str | Path], environment: Mapping[str, object],
                owner: int | None = None, stdin: bytes = b"") -> str:
    """Anything on standard error is a fault: these programs only warn about a bad rule."""
    done = subprocess.run(command, capture_output=True, timeout=4 * PATIENCE, input=stdin,
                          user=owner, group=owner, cwd=str(environment["HOME"]),
                          env={"PATH": os.defpath, **{k: str(v) for k, v in environment.items()}})
    errors = [line for line in done.stderr.decode().splitlines() if ": Info: " not in line]
    if done.returncode != 0 or errors:
        raise LabError(f"{command[0]} exited with {done.returncode}\n" + "\n".join(errors))
    return done.stdout.decode(errors="replace")


def install_rules(site: Path, nameserver: str | None = None, settings: str = "") -> Path:
    """
    Makes `site` a settings folder as the manual leaves it, with only forsale.cf linked into it.
    Returns the folder that stands for /usr/share/forsale-milter/spamassassin.
    """
    share = site / "share/forsale-milter/spamassassin"
    shutil.copytree(TOP / "conf/spamassassin", share)
    rules = share / "forsale.cf"
    rules.write_text(rules.read_text().replace("/usr/share/", f"{site}/share/"))
    (site / rules.name).symlink_to(rules)
    (site / "lab.pre").write_text("loadplugin Mail::SpamAssassin::Plugin::Check\n"
                                  "loadplugin Mail::SpamAssassin::Plugin::URIDNSBL\n")
    dns = f"dns_available yes\ndns_server {nameserver}" if nameserver else "dns_available no"
    (site / "local.cf").write_text(f"{SPAMASSASSIN_SETTINGS}{dns}\n{settings}\n")
    return share


class SpamAssassin:
    """With the project's rules and no others. It makes network tests only with a `nameserver`."""

    def __init__(self, folder: Path, nameserver: str | None = None, settings: str = "") -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="spamassassin-", dir=folder))
        self._options = [] if nameserver else ["--local"]
        self.share = install_rules(self._folder, nameserver, settings)

    def run(self, *arguments: str | Path) -> str:
        return run_quietly(
            ["perl", "-T", "-I", unpacked("usr/share/perl5"), unpacked("usr/bin/spamassassin"),
             "--nocreate-prefs", f"--configpath={self._folder}", f"--siteconfigpath={self._folder}",
             "--prefs-file=/dev/null", *self._options, *arguments], {"HOME": self._folder})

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
