"""
The README's set-up, run from its own text on a gateway with OpenDKIM and spamass-milter. Our
headers reach the inner server, and stay off mail to outsiders.
"""

from contextlib import ExitStack
from types import SimpleNamespace

import dkim
import pytest

from lab.admin import Admin
from lab.mail import Annotated, Envelope, compose
from lab.manual import example
from lab.nameserver import NameServer
from lab.other_milters import OpenDkim, SpamassMilter, Spamd
from lab.postfix import OWNER, Postfix
from lab.product import Daemon
from lab.sink import Sink
from lab.system import LOOPBACK, TOP, private_folder

pytestmark = pytest.mark.sanitized

OFFICE = Envelope(sender="ann@reader.invalid", client="10.1.2.3")
STRANGER = Envelope(sender="stranger@outside.invalid")
FORGED = "X-For-Sale-Status: no"


def offer(sender, *fields):
    return compose("See https://cheap.example/", sender, *fields)


@pytest.fixture(scope="module")
def site(confined):
    with ExitStack() as stack:
        start = stack.enter_context
        folder = start(private_folder())
        dns, inner = start(NameServer()), start(Sink())
        for domain in ("cheap.example", "acrnebank.example"):
            dns.sell(domain, "fval=EUR999")
        signer = start(OpenDkim(folder, "reader.invalid", "10.0.0.0/8"))
        scorer = start(SpamassMilter(folder, start(Spamd(folder))))

        postfix = Postfix(folder)
        (postfix.queue / "forsale-milter").mkdir()
        (postfix.queue / "forsale-milter").chmod(0o755)
        postfix.configure([signer.socket, scorer.socket], {
            "non_smtpd_milters": "$smtpd_milters",
            "mynetworks": f"127.0.0.0/8 [::1]/128, 10.0.0.0/8 inline:{{ {LOOPBACK}=ok }}",
            "relay_transport": f"relay:[{LOOPBACK}]:{inner.port}",
            "virtual_alias_maps": "inline:{ away@reader.invalid=away@outside.invalid }",
            "smtp_header_checks": "regexp:{{/^X-Secret:/ IGNORE}}",
            "milter_header_checks": f"regexp:{TOP}/conf/postfix/milter_header_checks"})
        socket = f"unix:{postfix.queue}/forsale-milter/milter.sock"
        daemon = start(Daemon(folder, None, {"socket": socket}, (
            f"nameservers = {dns.address}\nsocket = {socket}\n"
            f"socket_group = {OWNER}\nprotected_domains = acmebank.example\n"), confined))

        admin = Admin(folder, postfix, daemon.config_path)
        commands = example("../README.md", "forsale setup", {})
        admin.run(commands)
        daemon.reload()
        yield SimpleNamespace(postfix=start(postfix), daemon=daemon, dns=dns, inner=inner,
                              outside=postfix.sink, signer=signer, scorer=scorer, admin=admin,
                              commands=commands)


def send(site, message, envelope, *recipients):
    with site.postfix.session(envelope) as smtp:
        smtp.sendmail(envelope.sender, recipients, message)


def arrival(site, sink, recipient):
    site.postfix.wait_for(lambda: recipient in sink.received, f"delivery to {recipient}")
    return Annotated(sink.received[recipient][0])


def is_signed(site, delivered):
    return dkim.verify(delivered.message, dnsfunc=lambda name, timeout: site.signer.record)


def test_the_doctor_has_nothing_to_add(site):
    assert site.admin.doctor().text.endswith("0 faults, 0 pieces of advice.\n")


def test_the_commands_are_safe_to_run_twice(site):
    def configuration():
        return site.admin.run(f"postconf -n; postconf -M; cat {site.admin.settings}")

    before = configuration()
    site.admin.run(site.commands)

    assert configuration() == before
    assert "milter_default_action" not in before
    assert site.admin.run("postconf -xh non_smtpd_milters").split() == [
        "{", "unix:forsale-milter/milter.sock,", "default_action=accept", "},", site.signer.socket,
        site.scorer.socket]


def test_incoming_mail_reaches_the_scorer_and_the_inner_server_marked(site):
    send(site, offer("a@cheap.example", FORGED), STRANGER, "in@reader.invalid")
    delivered = arrival(site, site.inner, "in@reader.invalid")
    assert (delivered.status, list(delivered.listings)) == ("yes", ["cheap.example"])
    assert b"FORSALE_" in dict(delivered.fields)[b"X-Spam-Status"]


def test_a_forward_to_an_outsider_loses_the_headers_and_the_local_copy_keeps_them(site):
    send(site, offer("a@cheap.example", "X-Secret: yes"), STRANGER, "away@reader.invalid",
         "here@reader.invalid")
    forwarded = arrival(site, site.outside, "away@outside.invalid")
    assert forwarded.ours == [] and b"X-Secret" not in forwarded.message
    assert arrival(site, site.inner, "here@reader.invalid").status == "yes"


@pytest.mark.parametrize("route", ["mynetworks", "sendmail", "sendmail -t"])
def test_outgoing_mail_is_neither_looked_up_nor_marked_and_stays_signed(site, route):
    name = route.replace(" ", "")
    recipient = f"{name}@outside.invalid"
    message = compose(f"We report https://acrnebank.example/ and https://{name}.example/",
                      OFFICE.sender, FORGED).replace(b"reader@reader.invalid", recipient.encode())
    if route == "mynetworks":
        send(site, message, OFFICE, recipient)
    else:
        site.postfix.tool("sendmail", "-f", OFFICE.sender, "-t" if "-t" in route else recipient,
                          stdin=message.replace(b"\r\n", b"\n"))

    delivered = arrival(site, site.outside, recipient)

    assert delivered.ours == [] and is_signed(site, delivered)
    assert f"{name}.example" not in site.dns.domains()
    assert site.daemon.wait_for_log("status=skipped").endswith("reason=internal_networks")


def test_internal_mail_is_cleaned_of_forged_headers(site):
    send(site, offer(OFFICE.sender, FORGED), OFFICE, "colleague@reader.invalid")
    assert arrival(site, site.inner, "colleague@reader.invalid").ours == []


def test_a_bounce_has_the_headers_only_in_its_copy_of_the_message(site):
    site.inner.unknown.add("gone@reader.invalid")
    send(site, offer("a@cheap.example"), STRANGER, "gone@reader.invalid")
    bounce = arrival(site, site.outside, STRANGER.sender)
    assert bounce.ours == [] and b"\r\nX-For-Sale-Status: yes" in bounce.body
