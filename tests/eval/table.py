"""Prints how many pitches and honest messages reach each score. `make eval` runs it."""

import argparse
import dataclasses
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from eval.cases import Case, reference, stored, written
from eval.scoring import SETTINGS, annotate, domains_of, points
from lab.nameserver import NameServer
from lab.product import Daemon
from lab.system import private_folder

PITCH_POINTS, HONEST_POINTS = 2, 1


@dataclass
class Row:
    title: str
    cases: list[Case]
    are_pitches: bool
    target: float | None = None  # the least share of pitches, or the most of honest mail

    def counts(self, score: float) -> bool:
        return score >= (PITCH_POINTS if self.are_pitches else HONEST_POINTS)

    def meets_target(self, share: float) -> bool:
        return self.target is None or (share >= self.target if self.are_pitches
                                       else share <= self.target)


def written_rows() -> Iterator[Row]:
    yield Row("Reference pitches that reach 2 points", reference("pitch"), True, 0.9)
    yield Row("Reference honest mail that reaches 1 point", reference("honest"), False, 0.05)
    yield Row("Tuning pitches that reach 2 points", written("tuning-pitches.txt"), True, 0.9)
    yield Row("Tuning honest mail that reaches 1 point", written("tuning-honest.txt"), False, 0.05)
    yield Row("Held-out pitches that reach 2 points", written("held-out-pitches.txt"), True)
    yield Row("Held-out honest mail that reaches 1 point", written("held-out-honest.txt"), False)


def listing(cases: list[Case], domains: dict[str, set[str]]) -> list[Case]:
    return [dataclasses.replace(case, listings={domain: [f"furi=https://www.{domain}/"]
                                                for domain in domains.get(case.name, ())})
            for case in cases]


def corpus_rows(corpus: Path) -> Iterator[Row]:
    ham, spam = (sorted(path for path in corpus.glob(f"*{kind}*/[0-9]*") if path.suffix != ".json")
                 for kind in ("ham", "spam"))
    if not ham:
        sys.exit(f"{corpus} has no folder such as easy-ham-1; see docs/pitches.md")
    cases = list(stored(ham))
    yield Row("Real ham that reaches 1 point, its author's domain listed",
              listing(cases, domains_of(ham, lambda roles: "from" in roles)), False, 0.0025)
    yield Row("Real ham that reaches 1 point, every domain listed",
              listing(cases, domains_of(ham, bool)), False, 0.01)
    if spam:
        yield Row("Real spam that reaches 1 point, every domain listed",
                  listing(list(stored(spam)), domains_of(spam, bool)), False)


def report(row: Row, scores: list[float], verbose: bool) -> bool:
    """Prints one row of the table, and returns whether it meets its target."""
    count = sum(map(row.counts, scores))
    share = count / len(scores)
    is_met = row.meets_target(share)
    target = "" if row.target is None else (
        f"at {'least' if row.are_pitches else 'most'} {100 * row.target:g}%")
    print(f"{row.title:58} {count:4} of {len(scores):4} {share:7.2%}  {target}"
          f"{'' if is_met else ': MISSED'}".rstrip(), flush=True)
    for case, score in zip(row.cases, scores):
        if verbose and row.counts(score) != row.are_pitches:
            print(f"    {score:4.2f} {case.name}")
    return is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="the SpamAssassin public corpus")
    parser.add_argument("--verbose", action="store_true", help="name the messages that go wrong")
    arguments = parser.parse_args()
    rows = [*written_rows(), *(corpus_rows(arguments.corpus) if arguments.corpus else ())]
    with private_folder() as folder, NameServer() as dns:
        dns.keeps_queries, dns.negative_ttl = False, 0
        with Daemon(folder, dns.address, SETTINGS) as daemon:
            met = [report(row, points(annotate(row.cases, daemon, dns), folder), arguments.verbose)
                   for row in rows]
    if not arguments.corpus:
        print("Add CORPUS=DIR for the rows of real mail.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
