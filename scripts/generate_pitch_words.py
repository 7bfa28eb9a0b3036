"""Prints the tables of lib/pitch/words.c, made from the lists of words in lib/pitch."""

import io
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "lib/pitch"
CLASSES = ("sale", "offer", "deal", "domain", "trade", "service", "place", "yours", "filler",
           "agent", "desk", "plain", "currency", "dot", "relayed", "forward", "quote", "generic")
# words.c looks a phrase up by its first two bytes, so a star must come later.
PHRASE = re.compile(r"(?!.?\*)[\w.$]+\*?( [\w.]+\*?)*")


def fold(phrase: str) -> str:
    """Spells a phrase as fold.c spells a message: in lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", phrase.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.sub("[-'’]", " ", bare).split())


def entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """Yields each entry's place in the file, the class that it stands under, and its text."""
    heading = ""
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        line = line.partition("#")[0].strip()
        if line.startswith("["):
            heading = line.strip("[]").lower()
        else:
            for entry in filter(None, map(str.strip, line.split(","))):
                yield f"{path}:{number}", heading, entry


def read_phrases() -> dict[str, set[str]]:
    phrases = defaultdict(set)
    for path in sorted((FOLDER / "words").glob("*.txt")):
        for place, heading, entry in entries(path):
            if heading not in CLASSES:
                sys.exit(f'{place}: "{entry}" must stand under one of [{"], [".join(CLASSES)}]')
            if not PHRASE.fullmatch(fold(entry)):
                sys.exit(f'{place}: "{entry}" must be plain words; a star may end a '
                         "word, but not the first word before its third letter")
            phrases[fold(entry)].add(heading)
    return phrases


def print_strings(name: str, strings: list[str]) -> None:
    print(f"static const char *const {name}[] = {{")
    for string in strings:
        print(f'    "{string}",')
    print("};")


def main() -> None:
    assert isinstance(sys.stdout, io.TextIOWrapper)
    sys.stdout.reconfigure(encoding="utf-8")
    phrases = read_phrases()
    generic = [phrase for phrase, classes in phrases.items() if "generic" in classes]
    print("static const struct phrase phrases[] = {")
    for phrase, classes in sorted(phrases.items()):
        if bits := " | ".join(f"WORD_{name.upper()}" for name in sorted(classes - {"generic"})):
            print(f'    {{"{phrase}", {bits}}},')
    print("};")
    print_strings("generic_words", sorted(generic, key=lambda word: (-len(word), word)))
    print_strings("free_mail", [entry.lower() for _, _, entry in entries(FOLDER / "free_mail.txt")])


if __name__ == "__main__":
    main()
