"""Runs Rspamd and SpamAssassin over the corpus, and prints the table that peers.py reads.

Both only parse: they run no rule and ask no DNS. Their hosts are reduced to registrable domains
with the system's Public Suffix List, so that the three programs differ only in what they find.
"""

import argparse
import ctypes
import os
import subprocess
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lab.rspamd import rspamd_command
from lab.system import private_folder, unpacked
from scanning import corpus_messages

HERE = Path(__file__).parent
SUFFIXES = "/usr/share/publicsuffix/effective_tld_names.dat"


class SuffixList:
    def __init__(self) -> None:
        self._library = ctypes.CDLL("libpsl.so.5")
        self._library.psl_latest.restype = ctypes.c_void_p
        self._library.psl_registrable_domain.restype = ctypes.c_char_p
        self._list = ctypes.c_void_p(self._library.psl_latest(None))

    def domain(self, host: str) -> str:
        """Empty for an IP address, a public suffix, or what is no name."""
        try:
            name = host.strip(".").lower().encode("idna")
        except UnicodeError:
            return ""
        if name.rpartition(b".")[2].isdigit():
            return ""
        domain: bytes | None = self._library.psl_registrable_domain(self._list, name)
        return domain.decode() if domain else ""


def run_peer(command: Sequence[str | Path], environment: Mapping[str, str]) -> dict[str, set[str]]:
    """Each message's registrable domains, from lines of a path, a tab and hosts."""
    output = subprocess.run(command, env={"PATH": os.defpath, **environment},
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=True).stdout
    suffixes = SuffixList()
    rows = (line.partition("\t") for line in output.decode(errors="replace").split("\n"))
    return {Path(path).name: {suffixes.domain(host) for host in hosts.split()} - {""}
            for path, tab, hosts in rows if tab}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    messages = corpus_messages(parser.parse_args().corpus)
    with private_folder() as folder:
        for name, message in messages.items():
            (folder / name).write_bytes(message)
        (folder / "list").write_text("".join(f"{folder / name}\n" for name in messages))
        (folder / "home").mkdir()
        common = {"MESSAGES": str(folder / "list"), "HOME": str(folder / "home")}
        _, rspamd_paths = rspamd_command(folder / "unused", folder)
        with ThreadPoolExecutor() as pool:
            rspamd, spamassassin = pool.map(run_peer, [
                [unpacked("usr/bin/rspamadm"), "lua", "-b", "--script", HERE / "rspamd_hosts.lua"],
                ["perl", "-I", unpacked("usr/share/perl5"), HERE / "spamassassin_hosts.pl"],
            ], [
                {**common, **rspamd_paths, "SUFFIXES": SUFFIXES},
                {**common, "SUFFIXES": str(unpacked("usr/share/spamassassin/20_aux_tlds.cf"))},
            ])

    print("message", "both_peers", "one_peer", sep="\t")
    for name in messages:
        both, one = rspamd[name] & spamassassin[name], rspamd[name] ^ spamassassin[name]
        print(name, " ".join(sorted(both)), " ".join(sorted(one)), sep="\t")


if __name__ == "__main__":
    main()
