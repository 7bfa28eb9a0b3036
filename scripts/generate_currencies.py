"""Prints the ISO 4217 codes of the iso-codes package as C strings."""

import json
from pathlib import Path

SOURCE = Path("/usr/share/iso-codes/json/iso_4217.json")

for currency in json.loads(SOURCE.read_text(encoding="utf-8"))["4217"]:
    print(f'"{currency["alpha_3"]}",')
