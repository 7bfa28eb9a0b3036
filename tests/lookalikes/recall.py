"""Prints how many of dnstwist's imitations of some brands are taken for lookalikes.

Usage: recall.py MEASURE BRAND...

dnstwist only lists its names here. It asks no DNS.
"""

import subprocess
import sys
from collections import Counter

SHORTEST_LONG_BRAND = 6
DICTIONARY = "/usr/share/dnstwist/dictionaries/english.dict"
FUZZERS = {
    "homoglyphs": "homoglyph,cyrillic",
    "dictionary": "dictionary",
    "the rest": "addition,bitsquatting,hyphenation,insertion,omission,repetition,replacement,"
                "subdomain,transposition,vowel-swap,various",
}


def imitations(brand: str, fuzzers: str) -> set[str]:
    command = ["dnstwist", "--format", "list", "--fuzzers", fuzzers, "--dictionary", DICTIONARY]
    return set(subprocess.check_output([*command, brand], text=True).split()) - {brand}


def count_matches(measure: str, brand: str, names: set[str]) -> int:
    output = subprocess.check_output([measure, "--untimed", brand], input="\n".join(names),
                                     text=True)
    return int(output.splitlines()[-1].split()[0])


def print_row(title: str, found: Counter[str], tried: Counter[str]) -> None:
    shares = [(found[kind], tried[kind]) for kind in FUZZERS] + [(found.total(), tried.total())]
    print(f"{title:16}" + "".join(f"{part / whole:8.1%} of {whole:<6}" for part, whole in shares))


def main(measure: str, *brands: str) -> None:
    print(" " * 18 + "".join(f"{kind:18}" for kind in [*FUZZERS, "all"]))
    totals: dict[str, tuple[Counter[str], Counter[str]]] = {}
    for brand in brands:
        names = {kind: imitations(brand, fuzzers) for kind, fuzzers in FUZZERS.items()}
        tried = Counter({kind: len(names[kind]) for kind in names})
        found = Counter({kind: count_matches(measure, brand, names[kind]) for kind in names})
        print_row(brand, found, tried)
        group = "long" if len(brand.split(".")[0]) >= SHORTEST_LONG_BRAND else "short"
        all_found, all_tried = totals.setdefault(group, (Counter(), Counter()))
        all_found.update(found)
        all_tried.update(tried)
    for group, (found, tried) in totals.items():
        print_row(f"{group} brands", found, tried)


if __name__ == "__main__":
    main(*sys.argv[1:])
