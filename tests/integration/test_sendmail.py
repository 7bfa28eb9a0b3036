"""Debian's Sendmail, attached with the line that docs/postfix.md gives."""

import smtplib

import pytest

from lab.mail import Envelope, compose, linking_to
from lab.manual import example
from lab.sendmail import Sendmail
from lab.system import free_port
from lab.traffic import Traffic

FORGED = ["X-For-Sale-Status: no", "x-for-sale: a.example", "X-For-Sale: b.example"]


@pytest.fixture
def start_sendmail(folder, running, start_daemon):
    def start(flags="", **settings):
        daemon = start_daemon(**settings)
        filters = example("postfix.md", "INPUT_MAIL_FILTER",
                          {"unix:/run/forsale-milter/milter.sock": daemon.socket + flags})
        sendmail = running(Sendmail(folder, filters))
        sendmail.daemon = daemon
        return sendmail
    return start


@pytest.mark.parametrize("kind", ["unix", "tcp"])
def test_mail_arrives_unchanged_but_for_our_headers(dns, start_sendmail, kind):
    for role in ("helo", "envelope", "link"):
        dns.sell(f"{role}.example", "fval=EUR999", "furi=https://broker.example/a-long-enough-path")
    settings = {"socket": f"inet:{free_port()}@127.0.0.1"} if kind == "tcp" else {}
    sendmail = start_sendmail(**settings)
    body = ".\nGrüße \n" + "filler\n" * 20000 + "https://link.example/"

    delivered = sendmail.deliver(compose(body, "a@a.example", *FORGED, "X-Tight:no space"),
                                 Envelope(sender="a@envelope.example", helo="helo.example"))

    assert delivered.as_sent() == compose(body, "a@a.example", "X-Tight:no space")
    assert (delivered.status, delivered.summary["by"]) == ("yes", "mx.example.net")
    assert {domain: listing["roles"] for domain, listing in delivered.listings.items()} == {
        f"{role}.example": role for role in ("helo", "envelope", "link")}
    queue_id = sendmail.wait_for_log("from=<").split()[2]
    assert sendmail.daemon.wait_for_log(queue_id).startswith(queue_id)


def test_trusted_networks_sees_the_client(start_sendmail):
    message = compose("Hello.", "a@a.example", *FORGED)
    assert start_sendmail(trusted_networks="127.0.0.0/8").deliver(message).as_sent() == message


def test_with_the_filter_down_mail_passes(start_sendmail):
    sendmail = start_sendmail()
    sendmail.daemon.stop()
    assert sendmail.deliver(linking_to("a.example")).ours == []


def test_with_the_filter_down_and_f_t_mail_is_deferred(start_sendmail):
    sendmail = start_sendmail(flags=", F=T")
    sendmail.daemon.stop()
    with pytest.raises(smtplib.SMTPResponseException) as refusal:
        sendmail.submit(compose())
    assert refusal.value.smtp_code // 100 == 4


def test_parallel_sessions_lose_nothing(dns, start_sendmail):
    dns.txt("*.example", "v=FORSALE1;")
    with Traffic(start_sendmail()) as traffic:
        traffic.let_pass(16)
    assert {message.counts["found"] for message in traffic.delivered()} == {2}
