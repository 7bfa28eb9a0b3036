"""What is attached is read by its content, and what is not read is named."""

import io
import json
import lzma
import random
import struct
import subprocess
import zlib
from functools import cache
from pathlib import Path

import pytest
from odf import opendocument, table, text
from PIL import Image, ImageOps

from lab import outlook
from lab.documents import (attaching, excel_file, gzip_of, made_by, members_of, old_excel_file,
                           pdf_file, photo, qr_code, saved, seven_zip_of, smime, tar_of, word_file,
                           zip_of)
from lab.mail import compose
from lab.outlook import BODY, COMPRESSED_RTF, HTML, compressed_rtf, msg_file, tnef_file
from lab.product import options
from lab.system import BINARIES, TOP

URL = "https://in.example.com/"
LINK = {"in.example.com": "link"}
NOTE = {"note.txt": URL.encode()}
RTF = rb'{\rtf1\ansi{\field{\*\fldinst HYPERLINK "https://in.example.com/"}{\fldrslt here}}}'
ENTITY = b"Content-Type: text/html\r\n\r\n<a href='https://in.example.com/'>here</a>"
SIGN = ("-sign", "-signer", "key.pem")


@pytest.fixture
def read(forsale):
    """read(file, ...) gives the attachments' hosts with their roles, and what was not read."""
    def run(*files, name="file.bin", **settings):
        done = forsale("scan", "--json", "--no-dns", "-", stdin=attaching(*files, name=name),
                       **settings)
        result = json.loads(done.stdout)
        found = {host["host"]: ",".join(host["roles"]) for host in result["hosts"]
                 if host["host"] != "sender.invalid"}
        return found | {key: ",".join(result[key]) for key in ("partial", "unread")
                        if result.get(key)}
    return run


@cache
def letter():
    return word_file(links={URL: "here"})


@cache
def code():
    return qr_code(URL)


def libreoffice(name):
    return (TOP / "tests/data/documents" / name).read_bytes()


def edited(package, members):
    return zip_of(members_of(package) | members)


def nested(content, depth):
    return nested(zip_of({"inner": content}), depth - 1) if depth else content


def test_word_text_is_joined_across_runs_but_not_across_paragraphs(read):
    document = word_file("We offer ru|ns.exam|ple.com", "next.example.com", links={URL: "here"})

    assert read(document) == {"runs.example.com": "mention", "next.example.com": "mention", **LINK}


def test_word_fields_are_links_and_hidden_text_splits_no_name(read):
    def mark(kind):
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    document = word_file(
        mark("begin") + '<w:r><w:instrText>HYPERLINK "https://fi</w:instrText></w:r>'
        '<w:r><w:instrText>eld.example.com/"</w:instrText></w:r>' + mark("end"),
        '<w:fldSimple w:instr="INCLUDEPICTURE &quot;https://image.example.com/a&quot; \\d"/>',
        "<w:r><w:t>kept.exam</w:t></w:r><w:r><w:rPr><w:vanish/></w:rPr><w:t>! </w:t></w:r>"
        "<w:del><w:r><w:delText>gone.example.com</w:delText></w:r></w:del>"
        "<w:r><w:t>ple.com</w:t></w:r>")

    assert read(document) == {"field.example.com": "link", "image.example.com": "image",
                              "kept.example.com": "mention", "gone.example.com": "mention"}


def test_moved_text_and_phonetic_guides_join_no_name(read):
    def run(text):
        return f"<w:r><w:t>{text}</w:t></w:r>"

    document = word_file(
        run("kept.exam") + f"<w:moveFrom>{run('moved.example.com')}</w:moveFrom>" + run("ple.com"),
        f"<w:r><w:ruby><w:rt>{run('guide')}</w:rt>"
        f"<w:rubyBase>{run('base.example.com')}</w:rubyBase></w:ruby></w:r>")

    assert read(document) == dict.fromkeys(
        ["kept.example.com", "moved.example.com", "base.example.com"], "mention")


def test_a_word_file_without_links_names_no_host_and_leaves_nothing_unread(read):
    assert read(word_file("Dear reader")) == {}


@pytest.mark.parametrize("name", ["word/picture.png", "word/styles.xml", "word/settings.xml"])
def test_a_part_is_known_by_its_root_element_and_not_by_its_name(read, name):
    members = members_of(word_file("renamed.example.com"))
    members[name] = members.pop("word/document.xml")
    members["_rels/.rels"] = members["_rels/.rels"].replace(b"word/document.xml", name.encode())

    assert read(zip_of(members)) == {"renamed.example.com": "mention"}


@pytest.mark.parametrize("make", [excel_file, old_excel_file])
def test_cells_are_apart_and_only_the_strings_of_formulas_count(read, make):
    rows = [["left.example.com", "right.example.com"],
            ['=HYPERLINK("https://in.exam"&"ple.com/","here")', "=SUM(A1:A2)"]]

    assert read(make(rows)) == {"left.example.com": "mention", "right.example.com": "mention",
                                **LINK}


def test_the_hyperlink_of_a_cell_is_a_link_and_a_function_is_no_host(read):
    assert read(excel_file([["here", "=STDEV.PA(B2:B3)"]], link=URL)) == LINK


def test_the_strings_of_an_old_excel_file_continue_across_records(read):
    names = [f"{'ü' * (n % 2)} {'-' * n} n{n}.example.com {'ж' * (n % 3)}" for n in range(400)]

    assert read(old_excel_file([name] for name in names)) == {
        f"n{n}.example.com": "mention" for n in range(400)}


def test_an_opendocument_spreadsheet(read):
    sheet, row = table.Table(name="Names"), table.TableRow()
    paragraph = text.P(text="ru")
    paragraph.addElement(text.Span(text="ns.example.com"))
    for content in paragraph, text.P(text="next.example.com"):
        cell = table.TableCell(formula=f'of:=HYPERLINK("{URL}";"here")')
        cell.addElement(content)
        row.addElement(cell)
    sheet.addElement(row)
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)

    assert read(saved(document.write)) == {"runs.example.com": "mention",
                                           "next.example.com": "mention", **LINK}


@pytest.mark.parametrize("name", ["letter.doc", "letter.rtf", "letter.fodt"])
def test_a_letter_that_libreoffice_saved(read, name):
    mentioned = ["www.shown.example.org", "runs.example.net", "note.example.net",
                 "xn--bcher-kva.example.com", "xn--e1afmkfd.xn--p1ai", "left.example.com",
                 "right.example.com"]

    found = read(libreoffice(name))

    assert found.pop("target.example.com") == "link"
    assert sorted(found) == sorted(mentioned)


def test_a_sheet_that_libreoffice_saved(read):
    assert read(libreoffice("sheet.xls")) == {
        "cell.example.com": "link", "formula.example.com": "link", "a.example.com": "mention",
        "b.example.com": "mention", "result.example.com": "mention"}


CONTAINERS = {
    "zip": lambda: zip_of(NOTE),
    "zip after other bytes": lambda: b"\1" * 100 + zip_of(NOTE),
    "zip with a name in Japanese": lambda: zip_of({"一覧.html": f"<a href={URL}>".encode()}),
    "zip with a PDF's link": lambda: zip_of({"a": b"%PDF-1.4\n<< /URI (" + URL.encode() + b") >>"}),
    "zip with a message": lambda: zip_of({"a.eml": attaching(letter())}),
    "zip in seven more": lambda: nested(zip_of(NOTE), 7),
    "7z": lambda: seven_zip_of({"a.docx": letter()}),
    "tar": lambda: tar_of(NOTE),
    "gzip": lambda: gzip_of("", URL.encode()),
    "gzip files in a row": lambda: gzip_of("a.txt", b"https://in.") + gzip_of("", b"example.com"),
    "tar.gz": lambda: gzip_of("a.tar", tar_of({"a.rtf": RTF})),
    "document in a document": lambda: edited(word_file(), {"word/embeddings/a.docx": letter()}),
    "web archive in a document": lambda: edited(word_file(), {"word/chunk.mht": (
        b"MIME-Version: 1.0\r\nContent-Transfer-Encoding: quoted-printable\r\n"
        + ENTITY.replace(b"=", b"=3D").replace(b"exam", b"ex=\r\nam"))}),
    "signed": lambda: smime(ENTITY, *SIGN, "-nodetach"),
    "signed as a stream": lambda: smime(ENTITY, *SIGN, "-nodetach", "-stream"),
    "signed, in PEM": lambda: smime(ENTITY, *SIGN, "-nodetach", "-outform", "PEM"),
    "signed document": lambda: smime(letter(), *SIGN, "-nodetach"),
    "TNEF text": lambda: tnef_file({BODY: URL}),
    "TNEF HTML": lambda: tnef_file({HTML: ENTITY}),
    "TNEF RTF": lambda: tnef_file({COMPRESSED_RTF: compressed_rtf(RTF)}),
    "TNEF attachment": lambda: tnef_file({}, {"a.bin": b"\0\1", "a.docx": letter()}),
    "msg text": lambda: msg_file({BODY: URL}),
    "msg HTML": lambda: msg_file({HTML: ENTITY}),
    "msg RTF": lambda: msg_file({COMPRESSED_RTF: compressed_rtf(RTF)}),
    "msg attachment": lambda: msg_file({}, {"a.zip": zip_of(NOTE)}),
    "msg in a msg": lambda: msg_file({}, embedded=outlook.msg_streams({BODY: URL})),
    "object in a msg": lambda: msg_file({}, embedded={"Package": letter()}),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_link_is_found_inside(read, kind):
    unread = {"unread": "document"} if "PDF" in kind else {}

    assert read(CONTAINERS[kind]()) == LINK | unread


@pytest.mark.parametrize("name", ["photo.jpg", "list.txt", "offer.pdf"])
def test_a_misleading_name_does_not_matter(read, name):
    assert read(letter(), name=name) == LINK


def test_a_member_that_only_starts_like_a_picture_is_still_read_by_its_name(read):
    assert read(zip_of({"a.html": b"GIF89a<p>" + ENTITY})) == {"unread": "image", **LINK}


def test_a_list_that_excel_saved_in_utf_16_is_read_inside_an_archive(read):
    assert read(zip_of({"list.csv": f"Name;Price\r\n{URL};5\r\n".encode("utf-16")})) == LINK


def test_the_html_of_an_outlook_message_is_decoded_once(read):
    html = '<meta charset="windows-1251"><a href="https://пример.рф/">here</a>'.encode("cp1251")

    assert read(msg_file({HTML: html, outlook.HTML_CODEPAGE: 1251})) == {
        "xn--e1afmkfd.xn--p1ai": "link"}


def test_a_saved_outlook_message_is_scanned_as_the_message_that_it_holds(forsale, folder):
    path = folder / "saved.msg"
    path.write_bytes(msg_file(
        {outlook.AUTHOR_NAME: 'A "B"\r\nX: y', outlook.AUTHOR_ADDRESS: "a@from.example.com",
         outlook.SUBJECT: "subject.example.com", outlook.SUBMIT_TIME: 133_000_000_000_000_000,
         COMPRESSED_RTF: compressed_rtf(RTF)},
        {"a.txt": b"https://file.example.com/"}, to=["reader@reader.invalid"],
        embedded={"Package": word_file("object.example.com")}))

    result = json.loads(forsale("scan", "--json", "--no-dns", path).stdout)

    assert {host["host"]: ",".join(host["roles"]) for host in result["hosts"]} == {
        "from.example.com": "from", "subject.example.com": "mention", "file.example.com": "link",
        "object.example.com": "mention", **LINK}
    assert result["time"].startswith("2022-06-18T04:26:40")


def test_a_listed_link_in_a_document_is_flagged_in_the_daemon(dns, daemon):
    dns.sell("listed.example")
    document = word_file(links={"https://listed.example/": "www.bank.example.com"})

    result = daemon.check(attaching(zip_of({"invoice.docx": document})))

    assert result.status == "yes"
    assert result.listings["listed.example"].list("roles") == ["link"]
    assert "masked" in result.listings["listed.example"].list("flags")


def test_the_text_of_a_pdf_is_read_on_request(read):
    pdf = pdf_file("We offer page.example.com")

    assert read(pdf) == {"unread": "document"}
    assert read(zip_of({"a.pdf": pdf}), read_attachments="all") == {"page.example.com": "mention"}
    assert read(pdf_file("a.example.com", "secret"), read_attachments="pdf-text") == {
        "unread": "encrypted"}


def inverted(png):
    image = ImageOps.invert(Image.open(io.BytesIO(png)).convert("RGBA").convert("L"))
    return saved(lambda file: image.save(file, "PNG"))


IMAGES = {
    "PNG": code,
    "one pixel for each module": lambda: qr_code(URL, "--size=1", "--margin=0"),
    "transparent": lambda: qr_code(URL, "--background=00000000"),
    "light on dark": lambda: inverted(code()),
    "photo": lambda: photo(code(), (800, 600)),
    "progressive photo": lambda: photo(code(), (800, 600), progressive=True),
    "photo for print": lambda: saved(lambda file: Image.open(
        io.BytesIO(photo(code(), (800, 600)))).convert("CMYK").save(file, "JPEG")),
    "in a document": lambda: edited(word_file(), {"word/media/image1.png": code()}),
}


@pytest.mark.parametrize("kind", IMAGES)
def test_a_qr_code_is_read_on_request(read, kind):
    image = IMAGES[kind]()

    assert read(image) == {"unread": "image"}
    assert read(image, read_attachments="documents, qr") == LINK


def test_each_reader_is_switched_by_itself(read):
    document, archive = word_file("document.example.com"), zip_of(NOTE)

    assert read(document, archive, read_attachments="none") == {"unread": "document,archive"}
    assert read(document, archive, read_attachments="archives") == {"unread": "document", **LINK}
    assert read(document, archive, read_attachments="documents") == {
        "document.example.com": "mention", "unread": "archive"}


def blank_image(kind, size):
    return saved(lambda file: Image.new("L", size).save(file, kind))


ENCRYPTED_MANIFEST = (b'<manifest xmlns="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">'
                      b"<file-entry><encryption-data/></file-entry></manifest>")
IMPORT_OF_A_XML = (b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/">'
                   b'<Relationship Type="relationships/aFChunk" Target="a.xml"/></Relationships>')
UNREAD = {
    "zip with a password": ("encrypted", lambda: made_by(
        ["7z", "a", "-tzip", "-psecret", "out.bin", "note.txt"], NOTE)),
    "7z with a password": ("encrypted", lambda: seven_zip_of(NOTE, "-psecret")),
    "7z with hidden names": ("encrypted", lambda: seven_zip_of(NOTE, "-psecret", "-mhe=on")),
    "enveloped S/MIME": ("encrypted", lambda: smime(ENTITY, "-encrypt", "-recip", "key.pem")),
    "enveloped, in PEM": ("encrypted", lambda: smime(
        ENTITY, "-encrypt", "-recip", "key.pem", "-outform", "PEM")),
    "Office with a password": ("encrypted", lambda: outlook.compound_file(
        {"EncryptionInfo": b"1", "EncryptedPackage": b"2"})),
    "OpenDocument with a password": ("encrypted", lambda: zip_of(
        {"content.xml": b"\x80\x81", "META-INF/manifest.xml": ENCRYPTED_MANIFEST})),
    "PowerPoint 97": ("document", lambda: outlook.compound_file({"PowerPoint Document": b"1"})),
    "binary Excel": ("document", lambda: zip_of(
        {"[Content_Types].xml": b"<Types/>", "xl/workbook.bin": b"\x83\1\0"})),
    "HTML in a document, named as XML": ("document", lambda: edited(word_file(), {
        "word/a.xml": b"<html/>", "word/_rels/document.xml.rels": IMPORT_OF_A_XML})),
    "Deflate64": ("archive", lambda: made_by(
        ["7z", "a", "-tzip", "-mm=Deflate64", "out.bin", "a"], {"a": URL.encode() * 50})),
    "xz in a zip": ("archive", lambda: zip_of({"a.xz": lzma.compress(URL.encode())})),
    "disc image": ("archive", lambda: bytes(32768) + b"\1CD001\1" + bytes(2041)),
    "GIF": ("image", lambda: blank_image("GIF", (100, 100))),
    "tracking pixel": (None, lambda: blank_image("PNG", (1, 1))),
    "detached signature": (None, lambda: smime(ENTITY, *SIGN)),
}


@pytest.mark.parametrize("kind", UNREAD)
def test_what_cannot_be_read_is_named(read, kind):
    name, make = UNREAD[kind]

    assert read(make(), read_attachments="all") == ({"unread": name} if name else {})


def test_ordinary_mail_starts_no_helper(daemon):
    message = attaching(blank_image("PNG", (200, 60)), smime(ENTITY, *SIGN), pdf_file("Hello"))

    result = daemon.check(message)

    assert (result.status, result.summary.list("unread")) == ("no", ["document", "image"])
    tasks = Path(f"/proc/{daemon.child.pid}/task")
    assert [child for task in tasks.iterdir() for child in (task / "children").read_text()] == []


def noise():
    return random.Random(1).randbytes(20000)


WHOLE_FILES = {
    "docx": letter,
    "zip": lambda: zip_of({"a.bin": noise()}),
    "7z": lambda: seven_zip_of({"a.bin": noise()}),
    "gzip": lambda: gzip_of("a.bin", noise()),
    "tar": lambda: tar_of({"a.bin": noise()}),
    "doc": lambda: libreoffice("letter.doc"),
    "xls": lambda: libreoffice("sheet.xls"),
    "RTF": lambda: libreoffice("letter.rtf"),
    "TNEF": lambda: tnef_file({}, {"a.bin": noise()}),
    "msg": lambda: msg_file({}, {"a.bin": noise()}),
    "signed": lambda: smime(noise(), *SIGN, "-nodetach"),
    "PNG": code,
    "JPEG": lambda: photo(code(), (400, 300)),
}


@pytest.mark.parametrize("kind", WHOLE_FILES)
def test_a_file_that_was_cut_short_is_partial(read, kind):
    whole = WHOLE_FILES[kind]()

    assert read(whole[:len(whole) // 2], read_attachments="all")["partial"] == "attachment"


@pytest.mark.parametrize("kind", ["zip", "7z", "gzip"])
def test_a_wrong_checksum_is_partial(read, kind):
    damaged = bytearray(WHOLE_FILES[kind]())
    damaged[10000] ^= 1

    assert read(bytes(damaged)) == {"partial": "attachment"}


def test_a_word_97_file_that_lost_the_end_of_its_directory_is_partial(read):
    assert read(libreoffice("letter.doc")[:-100])["partial"] == "attachment"


def test_what_comes_before_damage_and_beside_it_is_kept(read):
    cut = zip_of({**NOTE, "a.bin": noise()})[:10000]

    assert read(cut, word_file("beside.example.com")) == {
        "beside.example.com": "mention", "partial": "attachment", **LINK}


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def jpeg_that_claims(width, height):
    jpeg = bytearray(blank_image("JPEG", (64, 64)))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5, height, width)
    return bytes(jpeg)


LAUGHS = b"<!DOCTYPE a [<!ENTITY e0 'ha'>" + b"".join(
    b"<!ENTITY e%d '%s'>" % (n + 1, b"&e%d;" % n * 10) for n in range(12)) + b"]><a>&e12;</a>"
BOMBS = {
    "ratio in a zip": lambda: [zip_of({"a.bin": bytes(30 << 20)})],
    "ratio in layers": lambda: [gzip_of("", gzip_of("", bytes(1 << 20)) * 4000)],
    "ratio in a 7z": lambda: [seven_zip_of({"a.bin": bytes(20 << 20)}, "-mx=1")],
    "ratio in a document": lambda: [edited(excel_file([]), {"xl/a.xml": (
        b'<a xmlns="http://schemas.openxmlformats.org/">' + b"<c/>" * (8 << 20) + b"</a>")})],
    "entities": lambda: [edited(letter(), {"word/document.xml": LAUGHS})],
    "depth of archives": lambda: [nested(zip_of(NOTE), 8)],
    "depth of elements": lambda: [edited(letter(), {"word/a.xml": (
        b'<a xmlns="http://schemas.openxmlformats.org/">' + b"<a>" * 1001 + b"</a>" * 1002)})],
    "depth of groups": lambda: [b"{\\rtf1" + b"{" * 100000 + b"}" * 100001],
    "members": lambda: [zip_of({str(n): b"" for n in range(10001)})],
    "attachments": lambda: [b"{\\rtf1}"] * 501,
    "pixels of a PNG": lambda: [b"\x89PNG\r\n\x1a\n" + png_chunk(
        b"IHDR", struct.pack(">II5B", 50000, 50000, 1, 0, 0, 0, 0))
        + png_chunk(b"IDAT", zlib.compress(bytes(1 << 20))) + png_chunk(b"IEND", b"")],
    "pixels of a JPEG": lambda: [jpeg_that_claims(60000, 60000)],
}


@pytest.mark.plain
def test_bombs_are_partial_and_cost_the_daemon_little(start_daemon):
    daemon = start_daemon(read_attachments="all")

    results = {kind: daemon.check(attaching(*make())) for kind, make in BOMBS.items()}

    assert {kind: (result.status, result.summary.get("partial"))
            for kind, result in results.items()} == dict.fromkeys(BOMBS, ("unknown", "attachment"))
    assert daemon.peak_memory() < 64
    assert daemon.check(compose()).status == "no"


@pytest.mark.plain
@pytest.mark.parametrize("reader, files, package", [
    ("pdf-text", "/usr/bin/pdftotext", "poppler-utils"),
    ("qr", "/usr/lib/*/libzbar.so.0", "libzbar0")])
def test_a_reader_without_its_package_is_refused_by_name(dns, reader, files, package):
    def check_settings(readers):
        """The package is hidden from this one command, in a mount namespace of its own."""
        hide = f'mount --bind /dev/null {files} && exec "$@"'
        settings = options({"nameservers": dns.address, "read_attachments": readers})
        return subprocess.run(
            ["unshare", "--mount", "sh", "-c", hide, "sh", BINARIES / "forsale-milter", "-t",
             "-c", "/dev/null", *settings], capture_output=True, text=True)

    refused = check_settings(reader)

    assert refused.returncode != 0
    assert "read_attachments" in refused.stderr
    assert f"install the package {package}" in refused.stderr
    assert check_settings("documents, archives").returncode == 0
