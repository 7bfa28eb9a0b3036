"""Debian's Amavis as a content filter, with SpamAssassin and the project's rules inside."""

import re
import shutil
import tempfile
from pathlib import Path

from lab.mail import Annotated
from lab.readers import install_rules
from lab.system import LOOPBACK, Process, free_port, is_listening, unpacked

CONFIG = """\
$MYHOME = $TEMPBASE = $helpers_home = '{folder}';
$sa_configpath = $sa_siteconfigpath = '{folder}';
$myhostname = 'amavis.invalid';
$do_syslog = $enable_db = $enable_dkim_verification = 0;
$max_servers = 1;
$inet_socket_bind = '{host}';
$inet_socket_port = {port};
$unix_socketname = undef;
$forward_method = $notify_method = 'smtp:[{host}]:{next_hop}';
@local_domains_maps = @bypass_virus_checks_maps = (1);
$bypass_decode_parts = 1;
@decoders = ();
$sa_tag_level_deflt = -999;
$sa_tag2_level_deflt = $sa_kill_level_deflt = 99;
1;
"""


class Amavis(Process):
    """Takes mail on `port`, adds X-Spam-Status, and hands it to the port `next_hop`."""

    def __init__(self, folder: Path, next_hop: int, nameserver: str, settings: str = "") -> None:
        folder = Path(tempfile.mkdtemp(prefix="amavis-", dir=folder))
        self.port = free_port()
        install_rules(folder, nameserver, settings)
        # Amavis refuses a settings file in a folder that its user can write.
        config = folder.with_suffix(".conf")
        config.write_text(CONFIG.format(folder=folder, host=LOOPBACK, port=self.port,
                                        next_hop=next_hop))
        # Copies, because Amavis does not run as root, and the checkout may be closed to others.
        modules = shutil.copytree(unpacked("usr/share/perl5"), folder / "perl")
        program = Path(shutil.copy(unpacked("usr/sbin/amavisd"), folder))
        # It runs itself again to test its settings, so the first line has to name the modules.
        program.write_bytes(program.read_bytes().replace(b" -T", f" -T -I{modules}".encode(), 1))
        shutil.chown(folder, "mail")
        super().__init__(["setpriv", "--reuid=mail", "--regid=mail", "--clear-groups", program,
                          "-c", config, "foreground"], folder / "log")

    def is_ready(self) -> bool:
        return is_listening(self.port)


def amavis_scores(mail: Annotated) -> dict[str, float]:
    """Each of our rules that fired, with its score."""
    status = dict(mail.fields)[b"X-Spam-Status"].decode()
    return {name: float(score) for name, score in re.findall(r"(FORSALE_\w+)=([\d.]+)", status)}
