"""The rules in conf/, run by the real programs on what the daemon writes, against docs/rules.md."""

import itertools
import re
import smtplib
from dataclasses import dataclass

import pytest

from lab.mail import Envelope, compose, linking_to
from lab.milter import MilterClient
from lab.readers import Sieve, SpamAssassin
from lab.rspamd import Rspamd, rspamd_scores
from lab.system import LOOPBACK, TOP
from lab.zone import Fault

TABLE = TOP / "conf/postfix/milter_header_checks"
ROWS = [[cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in (TOP / "docs/rules.md").read_text().splitlines()
        if line.startswith("| `FORSALE_")]
SCORES = {row[0]: float(row[1]) for row in ROWS}
SIEVE, POSTFIX = ({row[0]: row[column] for row in ROWS if len(row) == 5 and row[column]}
                  for column in (3, 4))

WORDS = "from-self-promo-masked-lookalike-pitch-low-price-partial"
SETTINGS = {"protected_domains": f"paypal.example, ours.example, {WORDS}.test",
            "hostname": f"{WORDS}.invalid", "header_text": "yes", "max_lookups": 8}
FORGERY = 'x; roles="from"; flags="masked,lookalike,pitch,targeted"; dkim=fail; partial="depth"'
ENCODED = "=?utf-8?q?" + "".join(f"={byte:02X}" for byte in FORGERY.encode()) + "?="
ZONE = {
    "honest.example": ["fval=EUR2500", "furi=https://broker.invalid/honest"],
    "second.example": [],
    "third.example": [],
    "cheap.example": ["fval=EUR1", "furi=https://broker.example/cheap"],
    "pitch.example": ["furi=https://broker.example/pitch"],
    "unsafe.example": ["furi=javascript:alert(1)"],
    "broken.example": ["fval=lots"],
    "ours.example": [],
    "paypa1.example": [],
    "paypall.example": ["fval=EUR1", "furi=https://broker.example/paypall"],
    "reader.example": [],
    f"{WORDS}.example": [],
    f"{WORDS[:-8]}.example": [],
    "a-plain.example": ["furi=https://b.example/;roles=from;flags=pitch,masked,lookalike;"
                        "dkim=fail;partial=depth", f"ftxt={FORGERY}"],
    "a-encoded.example": [f"furi=https://b.example/?{ENCODED[:190]}?=", f"ftxt={ENCODED[:220]}?="],
    "a-base64.example": ["furi=https://b.example/?=?utf-8?b?"
                         "IGZsYWdzPSJtYXNrZWQsbG9va2FsaWtlIg==?="],
    "a-percent.example": ["furi=https://b.example/%20flags=%22masked,lookalike%22"],
    "a-open-quote.example": ["furi=https://b.example/?flags=", "ftxt=pitch,masked,lookalike"],
}
BAD_SIGNATURE = ("DKIM-Signature: v=1; a=rsa-sha256; d=honest.example; s=gone; h=from;"
                 " bh=47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=; b=AAAA")


@dataclass
class Case:
    message: bytes
    fires: str
    envelope: Envelope = Envelope()

    @property
    def scores(self):
        return {f"FORSALE_{name}": SCORES[f"FORSALE_{name}"] for name in self.fires.split()}

    def action(self, table):
        """What Sieve or Postfix does. The first row of the docs' table wins."""
        return next((action for rule, action in table.items() if rule in self.scores), None)

    @property
    def filing(self):
        """The mailbox and the keywords that Sieve gives the message."""
        action = self.action(SIEVE) or "INBOX"
        keywords = {"ForSale"} if "LISTED" in self.fires else set()
        if action.startswith("keyword "):
            return "INBOX", keywords | {action.removeprefix("keyword `")}
        return action, keywords


def offering(domain, more="", sender="a@sender.invalid"):
    return compose(f"The domain {domain} is for sale, so make an offer for {domain} through "
                   f"escrow.\n{more}", sender)


def masked(domain, sender="a@sender.invalid"):
    return compose(f'<a href="https://{domain}/">www.bank.example</a>', sender, subtype="html")


CASES = {
    "clean": Case(linking_to("clean.example"), ""),
    "forged headers": Case(compose("Hi.", "a@clean.example", f"X-For-Sale: {FORGERY}",
                                   f"X-For-Sale-Status: yes; {FORGERY}",
                                   f"X-For-Sale-Lookalike: {FORGERY}; brand=b.example"), ""),
    "no answer": Case(linking_to("down.example"), "UNKNOWN"),
    "over a limit": Case(linking_to(*(f"d{n}.example" for n in range(9))), "UNKNOWN PARTIAL"),
    "listed link": Case(linking_to("honest.example"), "LISTED"),
    "listed HELO": Case(compose(), "LISTED", Envelope(helo="honest.example")),
    "listed From": Case(compose("Hi.", "a@honest.example"), "LISTED SENDER"),
    "listed envelope": Case(compose(), "LISTED SENDER", Envelope("a@honest.example")),
    "bad signature": Case(compose("Hi.", "a@honest.example", BAD_SIGNATURE),
                          "LISTED SENDER DKIM_FAIL"),
    "portfolio": Case(linking_to("honest.example", "second.example", "third.example"),
                      "LISTED PORTFOLIO"),
    "masked": Case(masked("honest.example"), "LISTED MASKED"),
    "low price": Case(linking_to("cheap.example"), "LISTED LOW_PRICE"),
    "unsafe": Case(linking_to("unsafe.example"), "LISTED UNSAFE_URI"),
    "malformed": Case(linking_to("broken.example"), "LISTED MALFORMED"),
    "alias": Case(linking_to("alias.example"), "LISTED ALIAS"),
    "own": Case(linking_to("ours.example"), "LISTED OWN_DOMAIN"),
    "lookalike": Case(linking_to("paypa1.example"), "LISTED LOOKALIKE"),
    "self-promo": Case(linking_to("pitch.example", "broker.example/pitch?"), "LISTED SELF_PROMO"),

    "targeted": Case(linking_to("reader.example"), "LISTED TARGETED"),
    "pitch": Case(offering("second.example"), "LISTED PITCH"),
    "unlisted lookalike": Case(linking_to("paypal-login.example"), "IMITATION"),

    "targeted pitch": Case(offering("reader.example"), "LISTED PITCH TARGETED PITCH_TARGETED"),
    "pitch by the sender": Case(offering("second.example", sender="a@second.example"),
                                "LISTED SENDER PITCH PITCH_SENDER"),
    "pitch with its link": Case(offering("pitch.example", "https://broker.example/pitch"),
                                "LISTED PITCH SELF_PROMO PITCH_PROMO"),
    "cheap pitch": Case(offering("cheap.example"), "LISTED PITCH LOW_PRICE PITCH_CHEAP"),
    "bulk pitch": Case(offering("honest.example", "So are second.example and third.example."),
                       "LISTED PITCH PORTFOLIO PITCH_BULK"),
    "unlisted lookalike in From": Case(compose("Hi.", "a@paypal-login.example"),
                                       "IMITATION IMITATION_SENDER"),
    "cheap lure with its link": Case(
        linking_to("paypall.example", "broker.example/paypall?"),
        "LISTED LOOKALIKE SELF_PROMO LOW_PRICE LURE_PROMO LURE_CHEAP LURE_PROMO_CHEAP"),
    "lure in From with every sign of a sale": Case(
        compose("https://broker.example/paypall https://second.example/ https://third.example/",
                "a@paypall.example"),
        "LISTED SENDER LOOKALIKE SELF_PROMO LOW_PRICE PORTFOLIO LURE_SENDER LURE_PROMO LURE_CHEAP "
        "LURE_BULK LURE_PROMO_SENDER LURE_PROMO_CHEAP LURE_PROMO_BULK"),
    "lure in From": Case(compose("Hi.", "a@paypa1.example"), "LISTED SENDER LOOKALIKE LURE_SENDER"),
    "lure in Reply-To": Case(compose("Hi.", "a@clean.example", "Reply-To: a@paypa1.example"),
                             "LISTED SENDER LOOKALIKE LURE_SENDER"),
    "lure with a bad signature": Case(
        compose("Hi.", "a@paypa1.example", BAD_SIGNATURE.replace("honest", "paypa1")),
        "LISTED SENDER LOOKALIKE LURE_SENDER DKIM_FAIL LURE_SUSPECT"),
    "lure among other listings": Case(
        linking_to("paypa1.example", "second.example", "third.example"),
        "LISTED LOOKALIKE PORTFOLIO LURE_BULK"),
    "bad signature and lookalike apart": Case(
        compose("https://paypa1.example/", "a@honest.example", BAD_SIGNATURE),
        "LISTED SENDER LOOKALIKE DKIM_FAIL LURE_SUSPECT"),
    "masked lure": Case(masked("paypa1.example"), "LISTED MASKED LOOKALIKE LURE_MASKED LURE_LINK"),

    "sender and lookalike apart": Case(compose("https://paypa1.example/", "a@second.example"),
                                       "LISTED SENDER LOOKALIKE"),
    "pitch and its marks apart": Case(
        offering("second.example", "https://cheap.example/"), "LISTED PITCH LOW_PRICE"),
    "pitch and targeted apart": Case(
        offering("second.example", "https://reader.example/"), "LISTED PITCH TARGETED"),
    "flag words in a domain": Case(linking_to(f"{WORDS[:-8]}.example"), "LISTED"),
    "flag words in a brand": Case(linking_to(f"{WORDS}.example"), "LISTED LOOKALIKE"),
    **{f"imitation by {domain}": Case(linking_to(domain), "LISTED")
       for domain in ZONE if domain.startswith("a-")},
    "imitation before another listing": Case(
        compose(f"https://{WORDS[:-8]}.example/", "a@a-open-quote.example"), "LISTED SENDER"),
}


@pytest.fixture(autouse=True)
def zone(dns):
    for domain, contents in ZONE.items():
        dns.sell(domain, *contents)
    dns.add("_for-sale.alias.example", "CNAME", "_for-sale.second.example.")
    dns.fail(Fault.SERVFAIL, "_for-sale.down.example")


@pytest.fixture
def annotated(start_daemon):
    daemon = start_daemon(**SETTINGS)
    return {name: daemon.check(case.message, case.envelope) for name, case in CASES.items()}


def test_every_documented_rule_has_a_case_and_none_is_undocumented():
    assert {rule for case in CASES.values() for rule in case.scores} == set(SCORES)
    for path in ("spamassassin/forsale.cf", "rspamd/forsale.lua"):
        rules = set(re.findall(r"FORSALE_\w+", (TOP / "conf" / path).read_text()))
        assert rules - {"FORSALE_CHECK"} == set(SCORES)


def test_no_score_rewards():
    assert min(SCORES.values()) > 0


def test_what_the_docs_promise_of_the_sums():
    def total(*left_out):
        return sum(score for rule, score in SCORES.items()
                   if not any(word in rule for word in ("UNKNOWN", *left_out)))

    lookalikes = ("LOOKALIKE", "LURE", "IMITATION")
    assert total("PITCH", *lookalikes) < 1 and total(*lookalikes) < 5
    assert total("PITCH") < 15


def test_the_imitations_reach_the_headers(annotated):
    for domain in (domain for domain in ZONE if domain.startswith("a-")):
        listing = annotated[f"imitation by {domain}"].listings[domain]
        assert listing["furi"].startswith("https://b.example/")
        assert ("ftxt" in listing) == (len(ZONE[domain]) == 2)


@pytest.mark.parametrize("fold", [b"\n\t", b"\n "])
def test_spamassassin(folder, annotated, fold):
    scores = SpamAssassin(folder).scores([mail.message.replace(b"\n\t", fold)
                                          for mail in annotated.values()])
    assert dict(zip(CASES, scores)) == {name: case.scores for name, case in CASES.items()}


def lure(signs):
    """The headers of a lookalike with these signs. With "apart", another listing has the signs."""
    roles = "from" if "sender" in signs else "link"
    flags = [flag for flag in ("self-promo", "portfolio", "masked", "low-price", "unsafe-uri")
             if flag in signs]
    every_flag = ",".join([*flags, "lookalike"])
    own_flags = ",".join(flags) if "apart" in signs else every_flag
    return compose(
        "Hi.", "a@clean.example",
        f'X-For-Sale-Status: yes; roles="{roles}"; flags="{every_flag}"'
        + '; partial="depth"' * ("partial" in signs),
        f'X-For-Sale: a.example; roles="{roles}"; flags="{own_flags}"'
        + "; dkim=fail" * ("dkim" in signs),
        *['X-For-Sale: paypa1.example; roles="link"; flags="lookalike"'] * ("apart" in signs))


def test_a_lure_scores_at_least_what_the_first_release_gave_it(folder, running, dns):
    released = {
        "": 1.51, "sender": 0.05, "self-promo": 1.5, "portfolio": 0.5, "masked": 1.0,
        "low-price": 0.3, "unsafe-uri": 0.5, "partial": 0.3, "sender dkim": 0.5,
        "self-promo sender": 1.0, "self-promo portfolio": 0.5, "self-promo low-price": 1.0,
        "sender together": 2.0, "masked together": 1.5}
    signs = sorted({sign for rule in released for sign in rule.split()} - {"together"})
    lures = [{place, *chosen} for place in ("together", "apart") for count in range(len(signs) + 1)
             for chosen in itertools.combinations(signs, count)]
    messages = [lure(signs) for signs in lures]
    by_spamassassin = SpamAssassin(folder).scores(messages)
    # To mark spam, Rspamd changes a field that does not exist, which our client refuses.
    server = running(Rspamd(folder, dns.address, "actions { add_header = 14.9; }"))
    with MilterClient((LOOPBACK, server.port)) as rspamd:
        for signs, message, scores in zip(lures, messages, by_spamassassin):
            least = sum(score for rule, score in released.items() if signs >= set(rule.split()))
            assert round(sum(scores.values()) - least, 2) >= 0, signs
            assert rspamd_scores(rspamd.send(message)) == scores, signs


def test_spamassassin_lint(folder):
    assert SpamAssassin(folder).run("--lint") == ""


def test_sieve(folder, annotated):
    sieve = Sieve(folder)
    assert {name: sieve.deliver(mail.message) for name, mail in annotated.items()} == {
        name: case.filing for name, case in CASES.items()}


def test_rspamd_after_us_in_postfix(folder, running, dns, start_postfix):
    postfix = start_postfix(after=[running(Rspamd(folder, dns.address)).socket], **SETTINGS)
    assert {name: rspamd_scores(postfix.deliver(case.message, case.envelope))
            for name, case in CASES.items()} == {name: case.scores for name, case in CASES.items()}


def test_rspamd_before_us_sees_nothing(folder, running, dns, start_postfix):
    postfix = start_postfix(before=[running(Rspamd(folder, dns.address)).socket], **SETTINGS)
    mail = postfix.deliver(CASES["masked lure"].message)
    assert mail.status == "yes" and rspamd_scores(mail) == {}


@pytest.mark.parametrize("path, config", [
    ("local.d/rspamd.lua", ""), ("plugins.d/forsale.lua", "forsale {}"),
    ("plugins.d/options.lua", "")])
def test_rspamd_with_one_folder_mounted(folder, running, dns, start_postfix, path, config):
    rspamd = running(Rspamd(folder, dns.address, config, installed_as=path))
    case = CASES["targeted pitch"]
    mail = start_postfix(after=[rspamd.socket], **SETTINGS).deliver(case.message)
    assert rspamd_scores(mail) == case.scores
    assert f"`{path}`" in (TOP / "docs/rules.md").read_text()


def test_an_rspamd_score_can_be_changed(folder, running, dns, start_postfix):
    change, = re.findall(r"`(group .*)`", (TOP / "docs/rules.md").read_text())
    rspamd = running(Rspamd(folder, dns.address, change))
    mail = start_postfix(after=[rspamd.socket], **SETTINGS).deliver(CASES["lookalike"].message)
    assert rspamd_scores(mail)["FORSALE_LOOKALIKE"] == 2.5


def test_postfix_holds_and_warns(start_postfix):
    postfix = start_postfix(main_cf={"milter_header_checks": f"regexp:{TABLE}"}, **SETTINGS)
    recipients = {name: postfix.submit(case.message, case.envelope) for name, case in CASES.items()}
    postfix.collect(postfix.submit(compose()))
    logged = {recipient: action.upper()[:4] for action, recipient
              in re.findall(r"milter-header-(hold|warning): .* to=<(.*?)>", postfix.log)}
    assert {name: logged.get(recipient) for name, recipient in recipients.items()} == {
        name: case.action(POSTFIX) for name, case in CASES.items()}
    held = [path for path in (postfix.queue / "hold").rglob("*") if path.is_file()]
    assert len(held) == list(logged.values()).count("HOLD")


def test_postfix_rejects_once_told_to(folder, start_postfix):
    table = folder / "header_checks"
    table.write_text(TABLE.read_text().replace("HOLD", "REJECT"))
    postfix = start_postfix(main_cf={"milter_header_checks": f"regexp:{table}"}, **SETTINGS)
    with pytest.raises(smtplib.SMTPDataError, match="550.*lookalike"):
        postfix.submit(CASES["lure in From"].message)
    assert postfix.deliver(CASES["listed From"].message).status == "yes"
