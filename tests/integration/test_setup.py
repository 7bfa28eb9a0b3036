"""forsale setup postfix: what it does to the files, and to mail through real Postfix."""

import os
import shutil
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from lab.admin import Admin
from lab.mail import Envelope, compose
from lab.nameserver import NameServer
from lab.postfix import Postfix
from lab.product import Daemon
from lab.system import LOOPBACK, free_port, private_folder, unpacked

ENTRY = "{ unix:forsale-milter/milter.sock, default_action=accept }"

# What the README of version 0.2.0 had the admin run.
RELEASED_COMMANDS = f"""
postconf -e "smtpd_milters = {ENTRY} $(postconf -h smtpd_milters)"
postconf -xh non_smtpd_milters | grep -q forsale-milter/ ||
    postconf -e "non_smtpd_milters = {ENTRY} $(postconf -h non_smtpd_milters)"
table=$MAIL_CONFIG/forsale_outgoing_checks
echo '/^X-For-Sale/ IGNORE' > "$table"
postconf -e "forsale_outgoing_checks = regexp:$table $(postconf -h smtp_header_checks)"
postconf -P 'smtp/unix/smtp_header_checks=$forsale_outgoing_checks'
"""

OWN_MAIN = """
# Signing comes first.
signer = inet:localhost:8891
smtpd_milters = $signer,
    { inet:localhost:11332, default_action=tempfail }
non_smtpd_milters = $smtpd_milters
header_checks = regexp:{{/^X-Mailer: a, b/ IGNORE}}
mime_header_checks =
smtp_header_checks = regexp:{{/^X-Secret:/ IGNORE}}
"""

OWN_MASTER = """
192.0.2.1:25 inet n - y - - smtpd
    # This one has a list of its own.
    -o { smtpd_milters = $signer inet:localhost:8893 }
    -o cleanup_service_name=early -o content_filter=relay:[127.0.0.1]:10024
early unix n - y - 0 cleanup -o header_checks=
127.0.0.1:10025 inet n - y - - smtpd -o content_filter=
submission inet n - y - - smtpd -o smtpd_milters=
"""


def append(path, text):
    with path.open("a") as file:
        file.write(text)
    os.utime(path, (0, 0))  # Postfix waits for a file that was just changed.


def apply(admin, *options):
    done = admin.setup(*options or ["--apply"])
    assert (done.returncode, done.stderr) == (0, ""), done
    return done.stdout


def meaning(admin):
    return admin.run("postconf -n 2>&1; postconf -P; postconf -F '*/*/chroot'")


@pytest.fixture
def admin(folder):
    """Has Debian's master.cf and a main.cf with a history. Nothing runs."""
    postfix = Postfix(folder)
    main, master = postfix.config / "main.cf", postfix.config / "master.cf"
    main.write_text(main.read_text().replace("non_smtpd_milters = \n", "")
                    .replace("smtpd_milters = \n", ""))
    shutil.copy(unpacked("usr/share/postfix/master.cf.dist"), master)
    append(main, OWN_MAIN)
    append(master, OWN_MASTER)
    settings = folder / "settings"
    settings.write_text(f"socket = unix:{postfix.queue}/forsale-milter/milter.sock")
    admin = Admin(folder, postfix, settings)
    admin.main = main
    return admin


@pytest.mark.sanitized
def test_it_shows_applies_and_undoes_to_the_byte(admin):
    admin.main.chmod(0o640)
    before = admin.files()
    shown = apply(admin, "--postfix-config", admin.main.parent)
    assert f"  + forsale_milter = {ENTRY}\n" in shown and admin.files() == before

    assert apply(admin).startswith(shown.partition("\n\n")[0])
    applied = admin.files()
    assert admin.run("postconf -h smtpd_milters non_smtpd_milters mime_header_checks 2>&1;"
                     "postconf -Ph 192.0.2.1:25/inet/smtpd_milters early/unix/header_checks"
                     " submission/inet/smtpd_milters").splitlines() == [
        "$forsale_milter, $signer, { inet:localhost:11332, default_action=tempfail }",
        "$smtpd_milters", "", "$forsale_milter,$signer inet:localhost:8893",
        "$forsale_incoming_checks", ""]
    assert admin.main.stat().st_mode & 0o777 == 0o640
    assert admin.notes.read_text().endswith(" reload\n")

    assert apply(admin) == "There is nothing to change.\n" and admin.files() == applied
    for _ in range(2):
        apply(admin, "--undo")
        assert admin.files() == before


@pytest.mark.sanitized
def test_undo_keeps_what_was_changed_since(admin):
    edits = "postconf -e biff=no; postconf -P relay/unix/smtp_helo_name=a.example"
    original = admin.files()
    admin.run(edits)
    wanted = meaning(admin)
    for path, text in original.items():
        path.write_bytes(text)
        append(path, "")
    apply(admin)
    admin.run(edits)
    append(admin.settings, "    192.0.2.0/24\n")

    apply(admin, "--undo")

    assert meaning(admin) == wanted and admin.files().keys() == original.keys()
    assert admin.settings.read_text().endswith("internal_networks = 127.0.0.1\n    192.0.2.0/24\n")


@pytest.mark.parametrize("completes", [False, True])
def test_the_set_up_of_the_released_readme(admin, completes):
    before, names = meaning(admin), admin.files().keys()
    apply(admin)
    complete = meaning(admin)
    apply(admin, "--undo")
    admin.run(RELEASED_COMMANDS)
    if completes:
        apply(admin)
        assert meaning(admin) == complete

    apply(admin, "--undo")

    assert meaning(admin) == before and admin.files().keys() == names


@pytest.mark.parametrize("damage, words", [
    ("""printf '#!/bin/sh\\n[ $3 = status ] || { echo broken >&2; exit 1; }' > $0/postfix""",
     "reload failed: broken"),
    ("echo 'no such field' >> $MAIL_CONFIG/master.cf; touch -d @0 $MAIL_CONFIG/master.cf",
     "master.cf"),
    ("echo '\ndns_timeuot = 1s' >> $1", "dns_timeuot"),
    ("echo '\nsocket = unix:/run/elsewhere.sock' >> $1", "move the socket"),
], ids=["reload", "master.cf", "settings", "chroot"])
def test_an_error_leaves_every_file_as_it_was(admin, damage, words):
    admin.run(damage.replace("$0", str(admin.commands)).replace("$1", str(admin.settings)))
    before = admin.files()
    done = admin.setup("--apply")
    assert done.returncode > 1 and words in done.stderr and admin.files() == before


@pytest.mark.sanitized
def test_the_last_file_cannot_be_written(admin):
    # No file can be made beside one whose name is as long as a name can be.
    admin.settings = admin.settings.rename(admin.settings.with_name("s" * 255))
    before = admin.files()
    done = admin.setup("--apply")
    assert "nothing was changed: cannot write" in done.stderr and admin.files() == before


def test_a_table_that_is_gone_and_settings_that_are_broken(admin, dns):
    before = admin.files()
    apply(admin)
    (admin.main.parent / "forsale_outgoing_checks").unlink()
    diagnosis = admin.doctor("-o", f"nameservers={dns.address}")
    assert diagnosis.has("fault", "forsale_outgoing_checks is missing"), diagnosis

    admin.settings.write_text("max_lookups = many\n")
    done = admin.setup("--undo")
    assert done.returncode == 0 and "max_lookups" in done.stderr
    assert admin.files() == {**before, admin.settings: b"max_lookups = many\n"}


def test_a_folder_that_postfix_cannot_name_in_a_list(folder, admin):
    shutil.copytree(admin.main.parent, folder / "a b")
    done = admin.setup("--apply", "--postfix-config", folder / "a b")
    assert done.returncode == 78 and "cannot name a table" in done.stderr


def test_a_transport_that_carries_inbound_mail_is_left_alone(admin):
    admin.run("postconf -e 'transport_maps = inline:{ *=smtp:[10.0.0.5] }'")
    assert "your own mail uses smtp/unix too" in apply(admin)
    assert "forsale_outgoing_checks" not in meaning(admin)


# The content filter of this site is a plain SMTP hop, back to a second listener.
RELAY, STRANGER = Envelope(client="192.0.2.25"), Envelope(client="203.0.113.9")
FORGED = ("x-for-sale-status: no", "X-Unverified-For-Sale: forged.example", "X-Secret: yes")
RELAYED = ("X-For-Sale-Status: yes; by=mx2.example;\n\tfound=2", "X-For-Sale: a.example",
           "X-For-Sale: b.example")
ATTACHED = (b"From: a@cheap.example\r\nMIME-Version: 1.0\r\n"
            b"Content-Type: multipart/mixed; boundary=b\r\n\r\n"
            b"--b\r\nX-For-Sale: part\r\nContent-Type: message/rfc822\r\n\r\n"
            b"X-For-Sale-Status: yes\r\nFrom: b@old.invalid\r\n\r\nHello.\r\n--b--\r\n")


@pytest.fixture(scope="module", params=["plain", "relays and a content filter"])
def site(request, confined):
    with ExitStack() as stack:
        start = stack.enter_context
        folder, dns = start(private_folder()), start(NameServer())
        dns.sell("cheap.example")
        postfix = Postfix(folder)
        postfix.configure(settings={"header_checks": "regexp:{{/^X-Secret:/ IGNORE}}"})
        settings = {**postfix.unix_socket(), "nameservers": dns.address}
        has_relays = request.param != "plain"
        if has_relays:
            settings["trusted_networks"] = RELAY.client
            back = free_port()
            append(postfix.config / "master.cf", f"{LOOPBACK}:{back} inet n - y - - smtpd"
                                                 " -o content_filter= -o myhostname=back.example\n")
            append(postfix.config / "main.cf", f"content_filter = relay:[{LOOPBACK}]:{back}\n")
        daemon = Daemon(folder, None, config="".join(f"{k} = {v}\n" for k, v in settings.items()),
                        settings={"socket": settings["socket"]}, environment=confined)
        admin = Admin(folder, postfix, daemon.config_path)
        apply(admin)
        yield SimpleNamespace(daemon=start(daemon), postfix=start(postfix), has_relays=has_relays)


@pytest.mark.sanitized
def test_mail_while_the_daemon_is_up(site):
    mail = site.postfix.deliver(compose("Hello.", "a@cheap.example", *FORGED), STRANGER)
    assert (mail.status, list(mail.listings)) == ("yes", ["cheap.example"])
    assert b"forged" not in mail.message and b"X-Secret" not in mail.message
    assert b"Unverified" not in mail.message
    assert site.postfix.deliver(ATTACHED, STRANGER).body == ATTACHED.partition(b"\r\n\r\n")[2]

    mail = site.postfix.deliver(compose("Hello.", "a@sender.invalid", *RELAYED, *FORGED[1:]), RELAY)
    if site.has_relays:
        assert [b":".join(field).decode() for field in mail.ours] == list(RELAYED)
    else:
        assert mail.status == "no"
    assert b"Unverified" not in mail.message


def test_mail_while_the_daemon_is_down(site):
    message = compose("Hello.", "a@cheap.example", *FORGED, *RELAYED)
    site.daemon.stop()
    mails = [site.postfix.deliver(message, STRANGER),
             site.postfix.collect(site.postfix.submit_locally(message))]
    site.daemon.start()
    for mail in mails:
        assert mail.ours == [] and b"forged" not in mail.message
        assert (b"Unverified" in mail.message) == site.has_relays


def test_a_content_filter_that_hands_mail_back_through_sendmail(folder, running, dns, confined):
    postfix = Postfix(folder)
    script = folder / "hand-back"
    script.write_text(f'#!/bin/sh\ncat > {folder}/piped/new && mv {folder}/piped/new "$1"\n')
    script.chmod(0o755)
    piped = folder / "piped/message"
    piped.parent.mkdir()
    piped.parent.chmod(0o777)
    append(postfix.config / "master.cf",
           f"scorer unix - n n - - pipe user=nobody argv={script} {piped}\n")
    admin = Admin(folder, postfix, folder / "settings")
    admin.run(f"postconf -P {LOOPBACK}:{postfix.port}/inet/content_filter=scorer")
    settings = postfix.unix_socket()
    admin.settings.write_text(f"socket = {settings['socket']}\n")
    apply(admin)
    running(Daemon(folder, dns.address, settings, admin.settings.read_text(), confined))

    running(postfix).submit(compose("Hello.", "a@sender.invalid", *FORGED), STRANGER)
    postfix.wait_for(piped.exists, "the content filter")
    # The lab has no setgid postdrop, so the test takes the last step for the filter.
    assert postfix.collect(postfix.submit_locally(piped.read_bytes())).status == "no"
