"""Debian's Rspamd as a milter, with the project's rules and no others."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from lab.mail import Annotated
from lab.system import LOOPBACK, TOP, Process, free_port, is_listening, unpacked

RULES = TOP / "conf/rspamd/forsale.lua"
# With Hyperscan and the full suffix list, the first start compiles patterns for half a minute.
CONFIG = """\
options {{
  pidfile = "{folder}/pid";
  tempdir = "{folder}";
  hs_cache_dir = "{folder}";
  url_tld = "{folder}/suffixes";
  filters = "";
  disable_hyperscan = true;
  disable_monitoring = true;
  dns {{ nameserver = ["{nameserver}"]; }}
}}
logging {{ type = "console"; level = "notice"; }}
actions {{ reject = 15; }}
lua = "{rules}";
modules {{
  path = "{share}/plugins/milter_headers.lua";
  path = "{share}/plugins/rbl.lua";
  try_path = "{folder}/plugins.d/";
}}
milter_headers {{ use = ["x-spamd-result"]; skip_local = false; }}
worker "rspamd_proxy" {{
  bind_socket = "{address}";
  milter = yes;
  count = 1;
  upstream "local" {{ default = yes; self_scan = yes; }}
}}
{extra}
"""


def rspamd_command(config: Path, folder: Path) -> tuple[list[str | Path], dict[str, str]]:
    """The command and environment that keep the unpacked Rspamd inside the folder."""
    share = unpacked("usr/share/rspamd")
    paths = dict.fromkeys(("CONFDIR", "LOCAL_CONFDIR", "RUNDIR", "DBDIR", "LOGDIR"), folder)
    paths |= {"SHAREDIR": share, "LUALIBDIR": share / "lualib", "RULESDIR": share / "rules",
              "PLUGINSDIR": share / "plugins", "LD_LIBRARY_PATH": unpacked("usr/lib/rspamd")}
    return ([unpacked("usr/bin/rspamd"), "--no-fork", "--insecure", "-c", config],
            {name: str(path) for name, path in paths.items()})


class Rspamd(Process):
    """
    Adds X-Spamd-Result to mail. It rejects at Debian's threshold, and marks nothing. With
    `files`, its settings folder gets those texts in place of our rules, and Rspamd's own Lua rules
    run too, since it is they that look for an admin's files.
    """

    def __init__(self, folder: Path, nameserver: str, extra_config: str = "",
                 files: Mapping[str, str] | None = None) -> None:
        folder = Path(tempfile.mkdtemp(prefix="rspamd-", dir=folder))
        share = unpacked("usr/share/rspamd")
        self.port = free_port()
        self.socket = f"inet:{LOOPBACK}:{self.port}"
        (folder / "suffixes").write_text("example\n")
        rules = RULES if files is None else share / "rules/rspamd.lua"
        for name, text in (files or {}).items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        (folder / "rspamd.conf").write_text(CONFIG.format(
            folder=folder, nameserver=nameserver, share=share, extra=extra_config,
            rules=rules, address=f"{LOOPBACK}:{self.port}"))
        command, environment = rspamd_command(folder / "rspamd.conf", folder)
        super().__init__(command, folder / "log", environment)

    def is_ready(self) -> bool:
        return is_listening(self.port)

    def stop(self) -> None:
        """Newer versions take a quarter of a minute to stop when asked."""
        self.kill()


def rspamd_scores(mail: Annotated, prefix: str = "FORSALE_") -> dict[str, float]:
    """Each symbol with that prefix that fired, with its score."""
    result = dict(mail.fields)[b"X-Spamd-Result"].decode()
    return {name: float(score)
            for name, score in re.findall(rf"\s({prefix}\w+)\(([-\d.]+)\)", result)}
