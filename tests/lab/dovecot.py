"""Delivers mail with Debian's dovecot-lda and its Sieve plugin, into a private Maildir."""

import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from lab.manual import example
from lab.readers import run_quietly
from lab.system import TOP, unpacked

NOBODY = 65534
KEYWORDS_ONLY, FILING = (example("rules.md", key, {"/etc/dovecot/sieve": "~/site"})
                         for key in ("sieve_before", "sieve_after"))
SETTINGS = """\
base_dir = {home}/run
log_path = /dev/stderr
ssl = no
import_environment = LD_LIBRARY_PATH
stats_writer_socket_path =
postmaster_address = postmaster@reader.invalid
mail_home = {home}
mail_plugin_dir = {home}
protocol lda {{
  mail_plugins = sieve
}}
namespace inbox {{
  inbox = yes
}}
"""
ONLY_2_3 = "mail_location = maildir:~/Maildir\nplugin {\n  sieve = ~/own.sieve\n}\n"
ONLY_2_4 = """\
dovecot_config_version = 2.4.0
dovecot_storage_version = 2.4.0
default_internal_user = nobody
default_login_user = nobody
default_internal_group = nogroup
mail_driver = maildir
mail_path = ~/Maildir
sieve_script personal {
  path = ~/own.sieve
}
"""


def is_2_3() -> bool:
    return not (unpacked("usr/lib/dovecot") / "libdovecot-language.so.0").exists()


def for_this_version(settings: str) -> str:
    """Takes settings for Dovecot 2.3, and rewrites them for 2.4 as the manual says."""
    if is_2_3():
        return ONLY_2_3 + settings
    return ONLY_2_4 + re.sub(
        r"plugin \{\s*sieve_((before|after)\d*) = (\S+)\s*\}",
        r"sieve_script \1 {\n  type = \2\n  path = \3\n}",
        settings.replace("import_environment = LD_LIBRARY_PATH",
                         "import_environment {\n  LD_LIBRARY_PATH = %{env:LD_LIBRARY_PATH}\n}"))


class Dovecot:
    """One user, who has `folders` but is subscribed to none. Our scripts are in ~/site."""

    def __init__(self, folder: Path, settings: str, folders: Sequence[str] = (),
                 users_script: str = "") -> None:
        self.home = Path(tempfile.mkdtemp(prefix="dovecot-", dir=folder))
        self._owner = NOBODY if os.geteuid() == 0 else None
        self._copy_programs()
        shutil.copytree(TOP / "conf/sieve", self.home / "site")
        (self.home / "dovecot.conf").write_text(
            for_this_version(f"{SETTINGS.format(home=self.home)}{settings}\n"))
        if users_script:
            (self.home / "own.sieve").write_text(users_script)
        for name in ("", *(f".{name}" for name in folders)):
            for part in ("cur", "new", "tmp"):
                (self.home / "Maildir" / name / part).mkdir(parents=True)
        if self._owner:
            for path in (self.home, *self.home.rglob("*")):
                shutil.chown(path, self._owner, self._owner)

    def _copy_programs(self) -> None:
        """Dovecot refuses to deliver as root, and the checkout may be closed to other users."""
        libraries = unpacked("usr/lib/dovecot")
        for path in (unpacked("usr/bin/doveconf"), unpacked("usr/bin/doveadm"),
                     libraries / "dovecot-lda", libraries / "modules/lib90_sieve_plugin.so",
                     *libraries.glob("lib*.so.0")):
            shutil.copy(path, self.home)
        shutil.copytree(libraries / "modules/settings", self.home / "settings")
        # Some paths are compiled in, so the copies name others in their working folder.
        for name in ("libdovecot.so.0", "libdovecot-storage.so.0", "doveconf"):
            copy = self.home / name
            copy.write_bytes(re.sub(
                rb"/usr/(?:bin(/doveconf)|lib/dovecot/modules(/settings)?)\0",
                lambda path: path.expand(rb".\1\2").ljust(len(path[0]), b"\0"), copy.read_bytes()))

    def _run(self, program: str, *arguments: str, stdin: bytes = b"") -> str:
        return run_quietly([self.home / program, "-c", self.home / "dovecot.conf", *arguments],
                           {"HOME": self.home, "USER": "reader", "LD_LIBRARY_PATH": self.home},
                           self._owner, stdin)

    def deliver(self, message: bytes) -> tuple[str | None, set[str]]:
        """The one mailbox that the message was stored in, if any, and its keywords."""
        self._run("dovecot-lda", stdin=message)
        stored = [*self.home.glob("Maildir/**/cur/*"), *self.home.glob("Maildir/**/new/*")]
        if not stored:
            return None, set()
        path, = stored
        path.unlink()
        mailbox = path.parents[1]
        # A file's name ends in a letter for each keyword, which counts the lines of this table.
        keywords = {(mailbox / "dovecot-keywords").read_text().split()[1::2][ord(letter) - ord("a")]
                    for letter in path.name.partition(":2,")[2]}
        return mailbox.name[1:] if mailbox.name.startswith(".") else "INBOX", keywords

    def subscribed(self) -> set[str]:
        user = [] if is_2_3() else ["--no-userdb-lookup"]
        return set(self._run("doveadm", "mailbox", "list", *user, "-s").splitlines())
