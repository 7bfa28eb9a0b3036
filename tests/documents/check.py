"""
Attaches each file of a folder to a message, and checks that the hosts in the folder's expected.tsv
are found and that no file is partial. docs/extraction.md describes that table.
"""

import argparse
import csv
import json
import sys
from pathlib import Path

from lab import product
from lab.documents import attaching


def check(path: Path, wanted: set[str]) -> bool:
    done = product.run("forsale", "scan", "-c", "/dev/null", "--json", "--no-dns", "-",
                       stdin=attaching(path.read_bytes()))
    result = json.loads(done.stdout)
    found = {host["host"] for host in result["hosts"]} - {"sender.invalid"}
    notes = {"missing": wanted - found, "partial": result.get("partial"),
             "unread": result.get("unread"), "also": found - wanted}
    is_right = not notes["missing"] and not notes["partial"]
    print(f"{'ok' if is_right else 'FAILED':7}{path.name}",
          *(f"{key}={','.join(sorted(words))}" for key, words in notes.items() if words))
    return is_right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    try:
        with (folder / "expected.tsv").open(encoding="utf-8-sig", newline="") as table:
            results = [check(folder / row["file"], set((row["must_find"] or "").split()))
                       for row in csv.DictReader(table, delimiter="\t")]
    except OSError as error:
        parser.error(str(error))
    print(f"{sum(results)} of {len(results)} files passed.")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
