"""Debian's OpenDKIM and spamass-milter, to stand in one chain with the filter."""

import base64
import shutil
import tempfile
from pathlib import Path

from lab.preload import shims
from lab.signing import SELECTOR, openssl
from lab.system import LOOPBACK, TOP, Process, free_port, is_listening, unpacked

SPAMD_SETTINGS = """\
required_score 100
use_bayes 0
dns_available no
add_header all Status _YESNO_, tests=_TESTS_
"""


class TcpServer(Process):
    port: int

    def is_ready(self) -> bool:
        return is_listening(self.port)

    def stop(self) -> None:
        """libmilter would take five seconds over SIGTERM."""
        self.kill()

    @property
    def socket(self) -> str:
        """Its name in Postfix's lists of milters."""
        return f"inet:{LOOPBACK}:{self.port}"


class OpenDkim(TcpServer):
    """Signs the domain's mail from `network`, and never verifies, so it needs no DNS."""

    def __init__(self, folder: Path, domain: str, network: str) -> None:
        folder = Path(tempfile.mkdtemp(prefix="opendkim-", dir=folder))
        self.port = free_port()
        key = openssl("genrsa", "-traditional", "1024")
        public = base64.b64encode(openssl("rsa", "-pubout", "-outform", "DER", stdin=key))
        self.record = b"v=DKIM1; k=rsa; p=" + public
        (folder / "key").write_bytes(key)
        (folder / "opendkim.conf").write_text(
            f"Mode s\nDomain {domain}\nSelector {SELECTOR}\nKeyFile {folder}/key\n"
            f"InternalHosts {network},{LOOPBACK}\nNameservers {LOOPBACK}\nRequireSafeKeys no\n"
            f"Socket inet:{self.port}@{LOOPBACK}\n")
        super().__init__([unpacked("usr/sbin/opendkim"), "-f", "-x", folder / "opendkim.conf"],
                         folder / "log", shims(folder, "confine"))


class Spamd(TcpServer):
    """SpamAssassin with the project's rules and no others, and without network tests."""

    def __init__(self, folder: Path) -> None:
        folder = Path(tempfile.mkdtemp(prefix="spamd-", dir=folder))
        folder.chmod(0o755)
        self.port = free_port()
        shutil.copy(TOP / "conf/spamassassin/forsale.cf", folder)
        (folder / "lab.pre").write_text("loadplugin Mail::SpamAssassin::Plugin::Check\n")
        (folder / "lab.cf").write_text(SPAMD_SETTINGS)
        # A copy, because spamd drops root, and the checkout may be closed to other users.
        modules = shutil.copytree(unpacked("usr/share/perl5/Mail"), folder / "perl/Mail").parent
        super().__init__(
            ["perl", "-T", "-I", modules, unpacked("usr/sbin/spamd"), "--local", "--nouser-config",
             "--username=nobody", "--max-children=1", "--syslog=stderr", f"--configpath={folder}",
             f"--siteconfigpath={folder}", f"--listen={LOOPBACK}:{self.port}"],
            folder / "log", {"HOME": str(folder)})


class SpamassMilter(TcpServer):
    def __init__(self, folder: Path, spamd: Spamd) -> None:
        folder = Path(tempfile.mkdtemp(prefix="spamass-milter-", dir=folder))
        self.port = free_port()
        # The path of spamc is compiled in, so the copy names one in its working folder.
        program = folder / "spamass-milter"
        program.write_bytes(unpacked("usr/sbin/spamass-milter").read_bytes().replace(
            b"/usr/bin/spamc\0", b"./spamc".ljust(len(b"/usr/bin/spamc\0"), b"\0")))
        program.chmod(0o755)
        (folder / "spamc").symlink_to(unpacked("usr/bin/spamc"))
        super().__init__(["env", "-C", folder, program, "-p", f"inet:{self.port}@{LOOPBACK}", "--",
                          "-d", LOOPBACK, "-p", str(spamd.port)],
                         folder / "log", shims(folder, "confine"))
