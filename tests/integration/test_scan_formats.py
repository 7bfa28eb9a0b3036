"""forsale scan over mail that must be taken apart first: abuse reports, Apple Mail and Outlook."""

import base64
from email.message import EmailMessage

import pytest

from lab import outlook
from lab.audit import entries, listed, mbox
from lab.mail import compose, linking_to
from lab.signing import Key

LINK = b'<a href="https://cheap.example/">Pay</a>'
OUTER = b"From: a@sender.example\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nHello\n--b\n"
TAKEN_OUT = (b"Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n"
             b"X-Apple-Content-Length: 40\n\n\n")


@pytest.fixture
def scan(forsale, dns):
    dns.sell("cheap.example")

    def run(*arguments, **keywords):
        done = forsale("scan", "--json", *arguments, **keywords)
        assert done.returncode == 0, done.stderr
        return entries(done.stdout)
    return run


def report_with(*attachments):
    """Each attachment is its media type, its file name and its bytes."""
    report = EmailMessage()
    report["From"] = "user@reporter.example"
    report.set_content("Is this real? See https://helpdesk.example/")
    for kind, name, content in attachments:
        report.add_attachment(content, *kind.split("/"), filename=name)
    return report.as_bytes()


def test_each_attached_message_is_checked_as_the_mail(scan, dns):
    lure = Key().publish(dns, "cheap.example").sign(compose("Pay\n", "it@cheap.example"),
                                                    "cheap.example")
    inline = OUTER + b"Content-Type: message/rfc822\n\n" + lure + b"\n--b--\n"
    files = report_with(("application/octet-stream", "a.eml", lure), ("image/png", "b.png", b"x"),
                        ("message/rfc822", "c", linking_to("clean.example")))
    found = scan("--attached", "-", stdin=mbox(inline, files))
    assert [(entry["source"], listed(entry)) for entry in found] == [
        ("-:1#1", ["cheap.example"]), ("-:2#1", ["cheap.example"]), ("-:2#2", [])]
    for entry in found[:2]:
        assert (entry["listings"][0]["roles"], entry["listings"][0]["dkim"]) == (
            ["from", "dkim"], "pass")
    assert not {"reporter.example", "helpdesk.example"} & set(dns.domains())


def test_a_report_without_an_attached_message_is_checked_itself(forsale, dns):
    dns.sell("cheap.example")
    done = forsale("scan", "--attached", "-", stdin=linking_to("cheap.example"))
    assert done.stdout.startswith("-: yes") and "the message itself was checked" in done.stderr


def outlook_file(text, **keywords):
    return outlook.msg_file({outlook.SUBJECT: "A test", outlook.BODY: text}, **keywords)


def test_an_outlook_file_is_read_directly_and_as_an_attachment(scan, folder):
    lure = outlook_file("Pay at https://cheap.example/")
    (folder / "lure.MSG").write_bytes(lure)
    (folder / "report.eml").write_bytes(report_with(("application/vnd.ms-outlook", "a", lure)))
    (folder / "report.msg").write_bytes(outlook_file(
        "See https://helpdesk.example/", files={"a.eml": linking_to("cheap.example")}))
    assert [listed(entry) for entry in scan("-", stdin=lure)] == [["cheap.example"]]
    found = scan("--attached", folder)
    assert [(entry["source"].removeprefix(f"{folder}/"), listed(entry)) for entry in found] == [
        (source, ["cheap.example"]) for source in ("lure.MSG", "report.eml#1", "report.msg#1")]


def test_the_text_says_why_a_message_is_a_pitch_and_what_was_not_read(forsale, dns):
    dns.sell("cheap.example")
    pitch = EmailMessage()
    pitch["From"], pitch["Subject"] = "a@acmebank-login.example", "cheap.example is for sale"
    pitch.set_content("The domain name cheap.example is for sale for $900. Make an offer.")
    pitch.add_attachment(b"Rar!\x1a\x07\x01\x00" + bytes(99), "application", "x-rar")
    text = forsale("scan", "-", stdin=pitch.as_bytes(), protected_domains="acmebank.example").stdout
    assert "not read: archive" in text and "    because  " in text
    assert "  acmebank-login.example as from\n    imitates acmebank.example (" in text


def write_apple_store(folder, parts, files):
    message = OUTER + parts + b"--b--\n"
    files = {"Messages/7.partial.emlx": b"%d\n%s<plist/>" % (len(message), message), **files}
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


@pytest.mark.parametrize("parts, files", [
    (TAKEN_OUT, {"Attachments/7/2/page": LINK, "Attachments/7/2/.DS_Store": b"\0"}),
    (b"Content-Type: multipart/related; boundary=c\n\n--c\n\nx\n--c\n" + TAKEN_OUT + b"--c--\n",
     {"Attachments/7/2.2/a.html": b" " * 1000 + LINK + b"!"}),
    (b"Content-Type: message/rfc822\nX-Apple-Content-Length: 9\n\n",
     {"Attachments/7/2/a.eml": linking_to("cheap.example")}),
    (TAKEN_OUT.replace(b"quoted-printable", b"base64"),
     {"Messages/7.2.emlxpart": base64.encodebytes(LINK)}),
    (b"Content-Type: message/rfc822\n\n" + TAKEN_OUT, {"Attachments/7/2.1/page": LINK}),
    (b"Content-Type: message/rfc822\n\nContent-Type: multipart/mixed; boundary=c\n\n--c\n\nx\n--c\n"
     + TAKEN_OUT + b"--c--\n", {"Attachments/7/2.2/page": LINK}),
], ids=["plain", "nested", "message", "old", "in a message", "in a message's parts"])
def test_apple_mail_gets_its_attachments_back(scan, folder, parts, files):
    write_apple_store(folder, parts, files)
    for path in (folder, folder / "Messages/7.partial.emlx"):
        assert [listed(entry) for entry in scan(path)] == [["cheap.example"]]


def test_an_attachment_that_apple_mail_never_fetched_leaves_the_status_unknown(forsale, folder):
    write_apple_store(folder, TAKEN_OUT, {})
    text = forsale("scan", folder).stdout
    assert ": unknown" in text and "a part of the message is missing" in text


def test_the_signature_of_a_rebuilt_message_is_not_called_a_failure(scan, dns, folder):
    signed = Key().publish(dns, "cheap.example").sign(compose("Hi\n", "a@cheap.example"),
                                                      "cheap.example") + b"Changed\r\n"
    for name in ("1.emlx", "2.partial.emlx"):
        (folder / name).write_bytes(b"%d\n%s" % (len(signed), signed))
    assert [entry["listings"][0]["dkim"] for entry in scan(folder)] == ["fail", "temperror"]
