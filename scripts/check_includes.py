"""Fails if a source file includes a header from a folder that does not come before its own."""

import re
import sys
from pathlib import Path

# A folder may include itself and those before it.
ORDER = [
    "lib/base", "lib/result", "lib/names", "lib/mail", "lib/url", "lib/dns", "lib/sandbox",
    "lib/record", "lib/solicit", "lib/dkim", "lib/attachment", "lib/extract", "lib/lookalike",
    "lib/pitch", "lib/lists", "lib/settings", "lib/check", "lib/output", "lib/api",
]
# Each of these may include all of the library, and not the other.
PROGRAMS = ["milter", "cli"]


def folder_of(path: Path) -> str:
    return "/".join(path.parts[:2 if path.parts[0] == "lib" else 1])


def may_include(source: Path, header: Path) -> bool:
    own, other = folder_of(source), folder_of(header)
    if "helper" in header.parts and "helper" not in source.parts:
        return False
    if own == other:
        return True
    before = ORDER if own in PROGRAMS else ORDER[:ORDER.index(own)] if own in ORDER else []
    return other in before


def faults_of(source: Path) -> list[str]:
    names = re.findall(r'^#include "(.+)"', source.read_text(), re.M)
    headers = [path for name in names for path in (Path("lib", name), Path(name)) if path.exists()]
    return [f"{source}: includes {header}, against the order in {sys.argv[0]}"
            for header in headers if not may_include(source, header)]


sources = [path for top in ["lib", *PROGRAMS] for path in sorted(Path(top).rglob("*.[ch]"))]
sys.exit("\n".join(fault for source in sources for fault in faults_of(source)) or None)
