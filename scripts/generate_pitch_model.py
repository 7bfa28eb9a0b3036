"""Prints the rows of conf/pitch.model, for lib/pitch/model.c to compile in."""

import json
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "conf/pitch.model"

for line in SOURCE.read_text(encoding="utf-8").splitlines():
    if line.startswith(("+", "-")):
        weight, messages, feature = line.split("\t")
        name = json.dumps(feature, ensure_ascii=False).replace("?", r"\?")
        thousandths = round(1000 * float(weight))
        sys.stdout.buffer.write(f"{{{name}, {thousandths}, {messages}}},\n".encode())
