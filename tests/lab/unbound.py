"""Debian's Unbound, with no way out of this machine."""

import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from lab.system import LOOPBACK, Process, free_port, unpacked

SERVER = """\
server:
    interface: {host}@{port}
    outgoing-interface: {host}
    do-ip6: no
    do-not-query-localhost: no
    username: ""
    chroot: ""
    pidfile: ""
    directory: "{folder}"
    use-syslog: no
    verbosity: 1
    so-reuseport: no
    qname-minimisation: no
    trust-anchor-signaling: no
    local-zone: "test." nodefault
"""

ZONE = """\
server:
    local-zone: "{origin}." transparent
auth-zone:
    name: "{origin}."
    zonefile: "{origin}.zone"
    for-downstream: no
    fallback-enabled: no
"""


def zone_file(origin: str, records: str) -> str:
    """A whole zone from records whose names are relative to the origin."""
    return (f"$ORIGIN {origin}.\n$TTL 300\n@ SOA ns hostmaster 1 3600 600 86400 300\n"
            f"@ NS ns\nns A {LOOPBACK}\n{records}\n")


def signed(folder: Path, origin: str, records: str) -> tuple[str, str]:
    """A zone file signed with a new key, and the trust anchor for it."""
    def ldns(tool: str, *arguments: str) -> str:
        return subprocess.check_output([f"ldns-{tool}", *arguments], cwd=folder, text=True)

    (folder / f"{origin}.unsigned").write_text(zone_file(origin, records))
    key = ldns("keygen", "-k", "-a", "ECDSAP256SHA256", origin).strip()
    zone = ldns("signzone", "-f", "-", f"{origin}.unsigned", key)
    return zone, " ".join((folder / f"{key}.ds").read_text().split())


class Unbound(Process):
    """
    Resolves from the zone files given by origin, validating those that have a trust anchor (a DS
    or DNSKEY record). Other names go to the server at the port `upstream`, or else are refused.
    `more_config` is added to the end of unbound.conf.
    """

    def __init__(self, folder: Path, zones: Mapping[str, str] | None = None,
                 anchors: Sequence[str] = (), upstream: int | None = None,
                 more_config: str = "") -> None:
        self.port = free_port()
        self.address = f"{LOOPBACK}:{self.port}"
        folder = folder / f"unbound-{self.port}"
        folder.mkdir()
        text = SERVER.format(host=LOOPBACK, port=self.port, folder=folder)
        text += "".join(f'    trust-anchor: "{anchor}"\n' for anchor in anchors)
        if upstream:
            text += f'forward-zone:\n    name: "."\n    forward-addr: {LOOPBACK}@{upstream}\n'
        else:
            text += '    local-zone: "." refuse\n'
        for origin, zone in (zones or {}).items():
            (folder / f"{origin}.zone").write_text(zone)
            text += ZONE.format(origin=origin)
        (folder / "unbound.conf").write_text(text + more_config)
        super().__init__([unpacked("usr/sbin/unbound"), "-d", "-c", folder / "unbound.conf"],
                         folder / "log")

    def is_ready(self) -> bool:
        return "start of service" in self.log
