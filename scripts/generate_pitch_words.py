"""Prints the tables of lib/pitch/words.c, made from lib/pitch/words.txt."""

import re
import sys
import unicodedata
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "lib/pitch/words.txt"


def fold(text: str) -> str:
    """Spells text as fold.c does: in lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def main() -> None:
    text = fold(re.sub("#.*", "", SOURCE.read_text(encoding="utf-8-sig")))
    classes = {name: set(words.split()) for name, words in re.findall(r"\[(\w+)\]([^[]*)", text)}
    lines = []
    for name in ("generic", "free_mail"):
        longest_first = sorted(classes.pop(name), key=lambda word: (-len(word), word))
        lines += [f"static const char *const {name}_words[] = {{",
                  *(f'"{word}",' for word in longest_first), "};"]
    lines += ["const char *const word_class_names[] = {",
              *(f'[WORD_{name.upper()}] = "<{name}>",' for name in classes), "};"]
    rows = sorted((word, name) for name, words in classes.items() for word in words)
    lines += ["static const struct word words[] = {",
              *(f'{{"{word.rstrip("*")}", {int("*" in word)}, WORD_{name.upper()}}},'
                for word, name in rows), "};\n"]
    sys.stdout.buffer.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
