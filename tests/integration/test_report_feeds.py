"""The report's feeds: what they hold, and that the programs that block can load them."""

import json
import smtplib
import subprocess
import uuid

import pytest

from lab.audit import line
from lab.mail import Envelope, compose, linking_to
from lab.milter import MilterClient
from lab.postfix import Postfix
from lab.rspamd import Rspamd, rspamd_scores
from lab.system import LOOPBACK, unpacked, wait_until

BRANDS = {"protected_domains": "acmebank.com"}
LOOKALIKES = ["acmebank-login.com", "acmebank-pay.com", "acmebank-pay.zendesk.com"]


@pytest.fixture
def feed(forsale, dns):
    dns.sell("acmebank-login.com")
    log = forsale("scan", "--json", "-", stdin=linking_to(*LOOKALIKES, "acmebank.okta.com")).stdout
    log += line("plain.example") + line("offer.example", flags=["pitch"]) + line("my.acmebank.com")
    return lambda form, *options, more="": forsale("report", "--format", form, *options, "-",
                                                   stdin=log + more, **BRANDS)


def test_a_list_holds_lookalikes_unless_asked_for_more(feed):
    done = feed("list")
    assert done.stdout.splitlines() == LOOKALIKES
    assert "acmebank.okta.com may be your own tenant" in done.stderr
    assert feed("list", "--unlisted").stdout.split() == LOOKALIKES[1:]
    assert feed("list", "--flag", "pitch", "--flag", "lookalike").stdout.split() == [
        *LOOKALIKES, "offer.example"]
    assert feed("list", "--flag", "own-domain").stdout == ""
    assert feed("list", "--flag", "pitch").stderr == ""
    assert feed("list", more=line("acmebank.myworkday.com")).stdout.split() == LOOKALIKES
    assert feed("list", "--brand", "othercorp.com").stdout == ""


def test_a_feed_never_holds_what_must_not_be_blocked(forsale):
    names = ["acmebank.com", "www.acmebank.com", "parent.example", "friend.example",
             "a.friend.example", "partner.example", "co.uk", "com", "github.io", "sharepoint.com",
             "192.0.2.1", "32.1.2.0.192.rpz-ip", "a b.example", "$INCLUDE", "fine.example"]
    log = "".join(line(name, flags=["pitch", "lookalike"]) for name in names)
    done = forsale("report", "--format", "list", "--flag", "pitch", "-", stdin=log,
                   protected_domains="acmebank.com shop.parent.example",
                   lookalike_exceptions="friend.example mail.partner.example")
    assert done.stdout == "fine.example\n"
    done = forsale("report", "--format", "list", "-", stdin=log, protected_domains="/nonexistent")
    assert (done.returncode, done.stdout) == (78, "")


def test_unbound_loads_the_zone(feed, start_unbound, forsale, dns, folder):
    too_long = ".".join(["acmebank-login", *["a" * 56] * 4, "example"])
    done = feed("rpz", more=line(too_long))
    assert f"{too_long} is too long" in done.stderr
    (folder / "rpz").write_text(done.stdout)
    unbound = start_unbound(upstream=dns.port, more_config=(
        'server:\n module-config: "respip iterator"\n'
        f'rpz:\n name: "lookalikes.rpz.example."\n zonefile: "{folder}/rpz"\n'))
    dns.sell("plain.example")
    names = ["acmebank-login.com", "plain.example"]
    for server, listed in (dns, names), (unbound, names[1:]):
        answers = forsale("lookup", "--json", *names, nameservers=server.address).stdout
        assert [json.loads(text)["status"] for text in answers.splitlines()] == [
            "yes" if name in listed else "no" for name in names]


def test_postfix_loads_the_list(feed, running, folder):
    table = subprocess.check_output(["sed", "s/$/ REJECT/"], input=feed("list").stdout, text=True)
    (folder / "lookalikes").write_text(table)
    postfix = Postfix(folder)
    postfix.configure(settings={
        "smtpd_delay_reject": "no",
        "smtpd_sender_restrictions": f"check_sender_access texthash:{folder}/lookalikes"})
    with smtplib.SMTP(LOOPBACK, running(postfix).port, "client.example") as smtp:
        smtp.ehlo()
        senders = ["a@acmebank-pay.com", "a@mail.acmebank-login.com", "a@acmebank.com"]
        assert [smtp.mail(sender)[0] for sender in senders] == [554, 554, 250]


def test_rspamd_loads_the_list(feed, running, dns, folder):
    (folder / "lookalikes").write_text(feed("list").stdout)
    rule = f'type = "from"; filter = "email:domain"; map = "{folder}/lookalikes"; score = 6;'
    plugin = unpacked("usr/share/rspamd/plugins/multimap.lua").read_text()
    rspamd = running(Rspamd(folder, dns.address, f"multimap {{ FORSALE_FEED {{ {rule} }} }}",
                            files={"plugins.d/multimap.lua": plugin}))

    def is_listed(sender):
        with MilterClient((LOOPBACK, rspamd.port), Envelope(sender=sender)) as client:
            return "FORSALE_FEED" in rspamd_scores(client.send(compose("Hello", sender)))

    wait_until(lambda: is_listed("a@acmebank-pay.com"), "the map")
    assert not is_listed("a@acmebank.com")


def test_the_event_keeps_to_misp_s_format(feed):
    """MISP's schema refuses unknown keys, and wants strings for all but a few truth values."""
    (name, event), = json.loads(feed("misp").stdout).items()
    attributes = event.pop("Attribute")
    assert name == "Event" and event.pop("published") is False
    assert set(event) == {"uuid", "info", "date", "threat_level_id", "analysis", "distribution"}
    assert [(item["type"], item["category"], item["value"], item.pop("to_ids"))
            for item in attributes] == [
        ("domain", "Network activity", domain, True) for domain in LOOKALIKES]
    assert {key for item in attributes for key in item} == {
        "uuid", "type", "category", "value", "comment"}
    assert attributes[0]["comment"].startswith("for sale; lookalike; imitates acmebank.com (")
    objects = [event, *attributes]
    assert all(isinstance(value, str) for item in objects for value in item.values())
    assert len({item["uuid"] for item in objects if uuid.UUID(item["uuid"]).version == 4}) == 4
