"""Prints the words of lib/lookalike/bait-words.txt as C strings."""

import re
import sys
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "lib/lookalike/bait-words.txt"

words = set(re.sub("#.*", "", SOURCE.read_text(encoding="utf-8-sig")).lower().split())
for word in sorted(words):
    if not re.fullmatch("[a-z]{2,}", word):
        sys.exit(f'{SOURCE}: "{word}" must be two or more letters from a to z')
    print(f'"{word}",')
