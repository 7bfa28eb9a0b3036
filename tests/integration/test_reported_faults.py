"""Links that other filters are known to lose, and other messages of the same kinds."""

import csv
import json
import plistlib
from email.message import EmailMessage

import pytest
from PIL import Image
from reportlab.graphics.barcode import qrencoder
from reportlab.pdfgen.canvas import Canvas

from lab import outlook
from lab.documents import (attaching, gzip_of, made_by, members_of, saved, seven_zip_of, tar_of,
                           word_file, zip_of)
from lab.system import TOP

FOLDER = TOP / "tests/data/reported-faults"
ROWS = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))
URL = "https://in.example.com/"
LINK = {"in.example.com": "link"}
LURE = b"From: it@lure.example\nSubject: Confirm\n\nSee " + URL.encode() + b"\n"
LURE_HOSTS = {"lure.example": "from", **LINK}


@pytest.fixture
def scan(forsale):
    """scan(message) gives, for each result, its hosts with their roles, and what was not read."""
    def describe(result):
        return {host["host"]: ",".join(host["roles"]) for host in result["hosts"]
                if host["host"] != "sender.invalid"} | {
                    key: ",".join(result[key]) for key in ("partial", "unread") if result[key]}

    def run(message, *options, **settings):
        done = forsale("scan", "--json", "--no-dns", *options, "-", stdin=message, **settings)
        return [describe(json.loads(line)) for line in done.stdout.splitlines()]
    return run


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_reported_message_gives_its_host(scan, row):
    [found] = scan((FOLDER / row["file"]).read_bytes(), *row["option"].split())

    assert row["with_role"] in found[row["must_find"]]


def pdf_of(*pages):
    def save(file):
        canvas = Canvas(file)
        canvas.linkURL(URL, (0, 0, 99, 99))
        for page in pages:
            for number, line in enumerate(page.splitlines()):
                canvas.drawString(72, 720 - 14 * number, line)
            canvas.showPage()
        canvas.save()
    return saved(save)


def encrypted(password, method, *options):
    return made_by(["qpdf", "--allow-weak-crypto", *options, "--encrypt", password, "owner",
                    *method.split(), "--", "in.pdf", "out.bin"],
                   {"in.pdf": pdf_of("page.example.com")})


@pytest.mark.parametrize("streams", ["disable", "generate"])
@pytest.mark.parametrize("method", [
    "40", "128 --use-aes=n", "128 --force-V4", "128 --use-aes=y", "256 --force-R5", "256"])
def test_a_pdf_is_decrypted_unless_it_has_a_password(scan, method, streams):
    option = f"--object-streams={streams}"

    assert scan(attaching(encrypted("", method, option))) == [{"unread": "document", **LINK}]
    assert scan(attaching(encrypted("secret", method, option))) == [
        {"unread": "document,encrypted"}]


def test_an_encrypted_pdf_in_an_archive_or_after_text_and_with_other_readers(scan):
    pdf = encrypted("", "256 --extract=n")

    assert scan(attaching(b"Hello\n" + pdf)) == [{"unread": "document", **LINK}]
    assert scan(attaching(zip_of({"a.pdf": pdf})), read_attachments="all") == [
        {"page.example.com": "mention", **LINK}]
    assert scan(attaching(pdf), read_attachments="none") == [{"unread": "document,encrypted"}]


def test_a_name_in_a_pdf_keeps_the_hyphen_at_which_its_line_ends(scan):
    pdf = pdf_of("We offer best-\ncoffee.com and -\ntea.com CHF 999.-\nmilk.ch and fine-",
                 "cocoa.com\n-2-", "juice.com")
    names = "best-coffee.com", "tea.com", "milk.ch", "fine-cocoa.com", "juice.com"

    assert scan(attaching(pdf), read_attachments="pdf-text") == [
        dict.fromkeys(names, "mention") | LINK]


def test_a_damaged_page_is_partial_and_the_others_are_kept(scan):
    pdf = pdf_of("first.example.com", "second.example.com")
    at = pdf.rindex(b">>\nstream\n") + 20

    assert scan(attaching(pdf[:at] + b"a" * 30 + pdf[at + 30:]), read_attachments="pdf-text") == [
        {"first.example.com": "mention", "partial": "attachment", **LINK}]


@pytest.mark.parametrize("form", [plistlib.FMT_BINARY, plistlib.FMT_XML])
@pytest.mark.parametrize("path", ["", "café", "a" * 300], ids=["short", "UTF-16", "long"])
def test_a_webloc(scan, form, path):
    file = plistlib.dumps({"URL": URL + path}, fmt=form)

    assert scan(attaching(file, zip_of({"a.webloc": file}), name="a.webloc")) == [LINK]


def test_a_webloc_that_was_cut_short_is_partial(scan):
    file = plistlib.dumps({"URL": URL}, fmt=plistlib.FMT_BINARY)

    assert scan(attaching(file[:-9])) == [{"partial": "attachment"}]


def code_in_charset(eci, data):
    code = qrencoder.QRCode(None, qrencoder.QRErrorCorrectLevel.M)
    code.addData(qrencoder.QRECI(eci))
    code.addData(qrencoder.QR8bitByte(data))
    code.make()
    size = code.getModuleCount()
    image = Image.new("L", (size, size))
    image.putdata([0 if code.isDark(y, x) else 255 for y in range(size) for x in range(size)])
    return saved(lambda file: image.resize((4 * size,) * 2, Image.NEAREST).save(file, "PNG"))


@pytest.mark.parametrize("eci, charset, label", [
    (2, "cp437", "bücher"), (3, "latin-1", "bücher"), (7, "iso8859-5", "дом"),
    (17, "iso8859-15", "cœur"), (20, "sjis", "日本"), (26, "utf-8", "bücher")])
def test_a_qr_code_that_declares_its_charset(scan, eci, charset, label):
    code = code_in_charset(eci, f"https://{label}.com/".encode(charset))

    assert scan(attaching(code), read_attachments="qr") == [
        {f"{label}.com".encode("idna").decode(): "link"}]


@pytest.mark.parametrize("charset, label", [
    ("windows-1252", "cœur"), ("koi8-r", "дом"), ("Shift_JIS", "日本")])
def test_office_xml_in_a_legacy_charset(scan, charset, label):
    members = members_of(word_file(f"https://{label}.com/"))
    xml = members["word/document.xml"].decode().replace("UTF-8", charset)
    members["word/document.xml"] = xml.encode(charset)

    assert scan(attaching(zip_of(members))) == [{f"{label}.com".encode("idna").decode(): "link"}]


ARCHIVES = {
    "zip": lambda: zip_of({"note.txt": b"Hello", "a/lure.eml": LURE}),
    "zip in a zip": lambda: zip_of({"a.zip": zip_of({"lure.txt": LURE})}),
    "7z": lambda: seven_zip_of({"lure.eml": LURE}),
    "tar.gz": lambda: gzip_of("a.tar", tar_of({"lure.eml": LURE})),
    "gzip": lambda: gzip_of("", LURE),
    "msg in a zip": lambda: zip_of({"lure.msg": outlook.msg_file(
        {outlook.AUTHOR_ADDRESS: "it@lure.example", outlook.BODY: URL})}),
}


@pytest.mark.parametrize("kind", ARCHIVES)
def test_a_report_in_an_archive(scan, kind):
    assert scan(attaching(ARCHIVES[kind]()), "--attached") == [LURE_HOSTS]


def test_a_report_whose_archive_has_a_password_is_checked_too(scan):
    locked = seven_zip_of({"lure.eml": LURE}, "-psecret")

    assert scan(attaching(LURE, locked), "--attached")[1]["unread"] == "encrypted"


def forward(text, subject="Look", html=None):
    message = EmailMessage()
    message["From"], message["Subject"] = "pat@sender.invalid", subject
    message.set_content(text)
    if html:
        message.add_alternative(html, subtype="html")
    return message.as_bytes()


FORWARDS = {
    "Thunderbird": ("Look", "-------- Forwarded Message --------\nSubject: \tConfirm\n"
                    "Date: \tSun, 13 Dec 2026\nFrom: \tIT <it@lure.example>\n"
                    "To: \tpat@corp.example\n"),
    "Apple Mail": ("Look", "> Begin forwarded message:\n> \n> From: IT <it@lure.example>\n"
                   "> Subject: Confirm\n> Date: 13 December 2026\n> To: pat@corp.example\n"),
    "Outlook": ("FW: Confirm", "________\nFrom: IT <it@lure.example<mailto:it@lure.example>>\n"
                "Sent: Sunday\nTo: pat@corp.example\nSubject: Confirm\n"),
    "old Outlook": ("WG: Confirm", "-----Urspr\u00fcngliche Nachricht-----\n"
                    "Von: IT [mailto:it@lure.example]\nGesendet: Sonntag\nBetreff: Confirm\n"),
    "French": ("TR : Confirm", "De\u00a0: IT <it@lure.example>\nObjet\u00a0: Confirm\n"),
    "bold and wrapped": ("Fwd: Confirm", "*From:* IT <\nit@lure.example>\n*Subject:* Confirm\n"),
}


@pytest.mark.parametrize("client", FORWARDS)
def test_an_inline_forward(scan, client):
    subject, block = FORWARDS[client]

    assert scan(forward(f"Real?\n\n{block}\n{URL}\n", subject), "--attached") == [LURE_HOSTS]


def test_an_inline_forward_keeps_the_links_of_its_html(scan):
    html = ("<b>From:</b> IT &lt;it@lure.example&gt;<br><b>Subject:</b> Confirm"
            f"<p><a href={URL}>here</a>")

    assert scan(forward("", "FW: Confirm", html), "--attached") == [
        {"lure.example": "from,mailto", **LINK}]


def test_a_quoted_header_does_not_replace_a_message_that_is_no_forward(scan):
    text = "https://own.example/\n\nFrom: it@lure.example\nSubject: Confirm\n"
    itself = {"own.example": "link", "lure.example": "mailto"}

    assert scan(forward(text, "RE: Confirm"), "--attached") == [itself]
    assert scan(forward(text), "--attached") == [itself | {"lure.example": "from,mailto"}, itself]
