"""Makes documents, archives and images with real producers, and attaches them to a message."""

import base64
import gzip
import io
import subprocess
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import docx
import openpyxl
import xlwt
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from lab.mail import with_crlf

Files = Mapping[str, bytes]


def attaching(*files: bytes, name: str = "file.bin",
              media_type: str = "application/octet-stream") -> bytes:
    """A message with these attachments. By default neither name nor type says what they are."""
    header = ("From: sender@sender.invalid\nTo: reader@reader.invalid\nSubject: A test\n"
              "Date: Mon, 7 Sep 2026 09:30:00 +0000\nMessage-ID: <1@sender.invalid>\n"
              "MIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=part\n\n"
              "--part\n\nSee the attachment.\n").encode()
    part = (f'--part\nContent-Type: {media_type}; name="{name}"\n'
            "Content-Transfer-Encoding: base64\n\n").encode()
    return with_crlf(header + b"".join(part + base64.encodebytes(file) for file in files)
                     + b"--part--\n")


def saved(save: Callable[[io.BytesIO], object]) -> bytes:
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def made_by(command: Sequence[str], files: Files) -> bytes:
    """Runs a command in a folder that holds these files, and returns the file "out.bin"."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return Path(folder, "out.bin").read_bytes()


def zip_of(files: Files) -> bytes:
    def save(file: io.BytesIO) -> None:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    return saved(save)


def members_of(archive: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def tar_of(files: Files) -> bytes:
    return made_by(["tar", "cf", "out.bin", *files], files)


def gzip_of(name: str, content: bytes) -> bytes:
    def save(file: io.BytesIO) -> None:
        with gzip.GzipFile(name, "wb", fileobj=file) as compressed:
            compressed.write(content)
    return saved(save)


def seven_zip_of(files: Files, *options: str) -> bytes:
    return made_by(["7z", "a", "-t7z", *options, "out.bin", *files], files)


def word_file(*paragraphs: str, links: Mapping[str, str] | None = None) -> bytes:
    """
    A "|" in a paragraph starts a new run, and a paragraph that starts with "<" is the XML of its
    content. `links` maps each URL to the text that it shows.
    """
    document = docx.Document()
    for content in paragraphs:
        paragraph = document.add_paragraph()
        if content.startswith("<"):
            paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{content}</w:p>"))
        else:
            for number, run in enumerate(content.split("|")):
                paragraph.add_run(run).bold = number % 2 == 1
    for url, text in (links or {}).items():
        link_id = document.part.relate_to(url, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        document.add_paragraph()._p.append(parse_xml(
            f'<w:hyperlink {nsdecls("w", "r")} r:id="{link_id}">'
            f"<w:r><w:t>{text}</w:t></w:r></w:hyperlink>"))
    return saved(document.save)


def excel_file(rows: Iterable[Sequence[object]], link: str | None = None) -> bytes:
    book = openpyxl.Workbook()
    sheet: Any = book.active
    for row in rows:
        sheet.append(row)
    sheet["A1"].hyperlink = link
    return saved(book.save)


def old_excel_file(rows: Iterable[Sequence[str]]) -> bytes:
    book = xlwt.Workbook()
    sheet = book.add_sheet("Names")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            sheet.write(y, x, xlwt.Formula(cell[1:]) if cell.startswith("=") else cell)
    return saved(book.save)


def pdf_file(text: str, password: str | None = None) -> bytes:
    def save(file: io.BytesIO) -> None:
        canvas = Canvas(file, encrypt=password)
        canvas.drawString(72, 720, text)
        canvas.save()
    return saved(save)


def qr_code(text: str, *options: str) -> bytes:
    return made_by(["qrencode", *options, "-o", "out.bin", text], {})


def photo(code: bytes, size: tuple[int, int] = (1600, 1200), **options: object) -> bytes:
    """A JPEG in which a QR code lies tilted on a grainy ground."""
    grain = Image.effect_noise((size[0] // 4, size[1] // 4), 25).resize(size)
    picture = Image.merge("RGB", [grain, Image.linear_gradient("L").resize(size), grain])
    side = size[1] // 4
    label = Image.open(io.BytesIO(code)).convert("RGBA").resize((side, side))
    label = label.rotate(12, Image.Resampling.BICUBIC, expand=True)
    picture.paste(label, (side, side), label)
    return saved(lambda file: picture.save(file, "JPEG", **options))


def smime(content: bytes, *options: str) -> bytes:
    """What `openssl cms OPTIONS` makes of the content, in DER. The key is in "key.pem"."""
    key = made_by(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "group:P-256", "-nodes",
                   "-subj", "/CN=Sender", "-keyout", "out.bin", "-out", "out.bin"], {})
    return made_by(["openssl", "cms", "-binary", "-in", "content", "-outform", "DER",
                    "-out", "out.bin", *options], {"content": content, "key.pem": key})
