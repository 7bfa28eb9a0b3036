"""Prints how much mail is flagged that the model was not fitted to. `make eval` runs it."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from eval.cases import Case, held_out, is_held_back, reference, stored
from eval.model import fit
from eval.scoring import flagged
from lab.system import private_folder


@dataclass
class Row:
    title: str
    cases: list[Case]
    are_pitches: bool
    bound: float  # the least share of pitches that CI accepts, or the most of honest mail

    def holds(self, count: int) -> bool:
        share = count / len(self.cases)
        return share >= self.bound if self.are_pitches else share <= self.bound


def written_rows() -> list[Row]:
    return [
        Row("Reference pitches", reference("pitch") + reference("pitch", "close-calls"), True, 0.9),
        Row("Reference honest mail", reference("honest") + reference("honest", "close-calls"),
            False, 0.05),
        Row("Plain pitches", held_out("pitches", "00"), True, 0.85),
        Row("Plain honest mail", held_out("honest", "00"), False, 0.05),
        Row("Blind pitches", held_out("pitches", "[a-z]"), True, 0.9),
        Row("Blind close calls", held_out("honest", "[a-z]"), False, 0.09),
    ]


def show(row: Row, settings: list[str]) -> bool:
    with private_folder() as folder:
        count = sum(flagged(row.cases, folder, *settings))
    print(f"{row.title:26} {count:4} of {len(row.cases):4} {count / len(row.cases):7.2%}"
          f"{'' if row.holds(count) else f': beyond {row.bound:.1%}'}", flush=True)
    return row.holds(count)


def show_real(corpus: Path, settings: list[str]) -> list[bool]:
    """The shipped model has seen all of the corpus, so these rows get one that has seen half."""
    ham, spam = stored(corpus, "ham"), stored(corpus, "spam")
    rows = [Row("Real ham", list(filter(is_held_back, ham)), False, 0.001),
            Row("Real spam for other goods", list(filter(is_held_back, spam)), False, 0.01)]
    with private_folder() as folder:
        fit([case for case in ham + spam if not is_held_back(case)], folder / "half.model")
        return [show(row, [*settings, f"pitch_model={folder}/half.model"]) for row in rows]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="the SpamAssassin public corpus")
    parser.add_argument("settings", nargs="*", help="such as pitch_threshold=50")
    arguments = parser.parse_args()
    held = show_real(arguments.corpus, arguments.settings) if arguments.corpus else []
    held += [show(row, arguments.settings) for row in written_rows()]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
