"""Prints the sorted CRC-32 values of the English words that lib/names/dictionary.c knows."""

import zlib
from pathlib import Path

SOURCE = Path("/usr/share/dict/american-english")

entries = {entry for entry in SOURCE.read_bytes().split() if entry.isalpha()}
# Names have a capital and are left out. So are words that are also abbreviations, like UPS.
words = {word for word in entries if word.islower() and word.upper() not in entries}
for checksum in sorted({zlib.crc32(word) for word in words}):
    print(f"{checksum}U,")
