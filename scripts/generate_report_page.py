"""Prints the pieces of the HTML report's page as C strings, with the style and script inlined."""

import base64
import hashlib
import re
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "cli" / "report" / "format" / "page"


def inline(markup: str, placeholder: str, file: str) -> str:
    """Puts a file in, and the hash by which the Content-Security-Policy allows it."""
    text = "\n" + (PAGE / file).read_text(encoding="ascii")
    if "{{" in text or "</" in text:
        raise SystemExit(f"{file}: '{{{{' and '</' cannot stand inside the page")
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    markup = markup.replace(f"@{placeholder}_HASH@", f"sha256-{digest}")
    return markup.replace(f"@{placeholder}@", text)


def c_string(text: str) -> str:
    lines = re.sub(r'([\\"?])', r"\\\1", text).splitlines()
    return "\n".join(f'    "{line}\\n"' for line in lines)


markup = re.sub(r"(?m)^\s+", "", (PAGE / "report.html").read_text(encoding="ascii"))
markup = inline(inline(markup, "STYLE", "report.css"), "SCRIPT", "report.js")
_, *pieces = re.split(r"<!-- piece (\w+) -->\n", markup)
for name, text in zip(pieces[::2], pieces[1::2]):
    print(f"static const char page_{name}[] =\n{c_string(text)};\n")
