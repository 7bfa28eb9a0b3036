"""The rules in conf/, run by the real programs on what the daemon writes, against docs/rules.md."""

import re
import shutil
import smtplib
import subprocess
from dataclasses import dataclass

import pytest

from lab.amavis import Amavis, amavis_scores
from lab.blocklists import RSPAMD_LISTS, SPAMASSASSIN_LISTS
from lab.dovecot import FILING, KEYWORDS_ONLY, Dovecot
from lab.mail import Envelope, compose, linking_to
from lab.manual import example
from lab.milter import MilterClient
from lab.postfix import Postfix
from lab.readers import SpamAssassin
from lab.rspamd import RULES, Rspamd, rspamd_scores
from lab.system import LOOPBACK, TOP, LabError, free_port
from lab.zone import Fault

TABLE = TOP / "conf/postfix/milter_header_checks"
PAGE = (TOP / "docs/rules.md").read_text()
ROWS = [[cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in PAGE.splitlines() if line.startswith("| `FORSALE_")]
TOKENS = re.findall(r"`([A-Z_]+)`", PAGE.partition("| Rules |")[2].partition("\n\n")[0])
SCORES = {row[0]: float(row[1]) for row in ROWS} | {f"FORSALE_{name}": 0.01 for name in TOKENS}
KEYWORDS, FOLDERS, POSTFIX = ({row[0]: row[column] for row in ROWS if row[column]}
                              for column in (3, 4, 5))
BLOCKLISTED = "FORSALE_CONTACT_BLOCKLISTED"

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
    "scam.example": ["furi=https://broker.example/scam", "furi=mailto:a@listed-contact.example"],
    "phishy.example": ["furi=https://paypal-login.example/"],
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
        return (self.action(FOLDERS) or "INBOX",
                {keyword for rule, keyword in KEYWORDS.items() if rule in self.scores})


def offering(domain, more="", sender="a@sender.invalid"):
    return compose(f"I own the domain {domain} and am selling it. Are you interested in buying "
                   f"{domain}? Make me an offer.\n{more}", sender)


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
    "contact imitation": Case(linking_to("phishy.example"), "LISTED CONTACT_IMITATION"),
    "self-promo": Case(linking_to("pitch.example", "broker.example/pitch?"), "LISTED SELF_PROMO"),

    "targeted": Case(linking_to("reader.example"), "LISTED TARGETED"),
    "pitch": Case(offering("second.example"), "LISTED PITCH"),
    "unlisted lookalike": Case(linking_to("paypal-login.example"), "IMITATION"),

    "targeted pitch": Case(offering("reader.example"), "LISTED PITCH TARGETED PITCH_TARGETED"),
    "pitch by the sender": Case(offering("second.example", sender="a@second.example"),
                                "LISTED SENDER PITCH PITCH_SENDER"),
    "pitch with its link": Case(offering("pitch.example", "https://broker.example/pitch"),
                                "LISTED PITCH SELF_PROMO PITCH_PROMO"),
    "blocklisted contact": Case(offering("scam.example"), "LISTED PITCH CONTACT_BLOCKLISTED"),
    "link to a listing with a blocklisted contact": Case(
        compose("https://scam.example/", "a@honest.example"), "LISTED SENDER"),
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
    "masked lure in From": Case(masked("paypa1.example", "a@paypa1.example"),
                                "LISTED SENDER MASKED LOOKALIKE LURE_SENDER LURE_MASKED LURE_LINK"),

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
    dns.add("listed-contact.example.bits.example", "A", "127.0.0.2")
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
    def total(case):
        return sum(CASES[case].scores.values())

    assert (int(total("pitch")), int(total("targeted pitch"))) == (2, 3)
    assert total("masked lure in From") > 5
    assert sum(score for rule, score in SCORES.items()
               if not re.search("LOOKALIKE|LURE|_IMITATION_", rule)) < 5


def test_the_imitations_reach_the_headers(annotated):
    for domain in (domain for domain in ZONE if domain.startswith("a-")):
        listing = annotated[f"imitation by {domain}"].listings[domain]
        assert listing["furi"].startswith("https://b.example/")
        assert ("ftxt" in listing) == (len(ZONE[domain]) == 2)


@pytest.mark.parametrize("fold", [b"\n\t", b"\n "])
def test_spamassassin(folder, dns, annotated, fold):
    scores = SpamAssassin(folder, dns.address, SPAMASSASSIN_LISTS).scores(
        [mail.message.replace(b"\n\t", fold) for mail in annotated.values()])
    assert dict(zip(CASES, scores)) == {name: case.scores for name, case in CASES.items()}


@pytest.fixture(params=["spamassassin", "rspamd"])
def score(request, folder, running, dns):
    """score(messages) gives what fired for each, our rules and the lists' alike."""
    def by_rspamd(messages, settings):
        server = running(Rspamd(folder, dns.address, RSPAMD_LISTS + settings))
        with MilterClient((LOOPBACK, server.port)) as client:
            return [rspamd_scores(client.send(message), "(?:FORSALE|LIST)_")
                    for message in messages]

    def run(messages, **settings):
        more = settings.get(request.param, "")
        if request.param == "rspamd":
            return by_rspamd(messages, more)
        return SpamAssassin(folder, dns.address, SPAMASSASSIN_LISTS + more).scores(messages)
    return run


def with_contacts(*hosts, listing='roles="mention"; flags="pitch"', body="Hi."):
    """The contacts are those of a.example. Another listing is a sender, and has none."""
    return compose(body, "a@clean.invalid", f"X-For-Sale: a.example; {listing}",
                   'X-For-Sale: aa.example; roles="from"',
                   *(f"X-For-Sale-Contact: {host};\n\tdomain=a.example" for host in hosts))


def test_the_worst_case_stays_under_ten(score, dns):
    dns.add("*.bits.example", "A", "127.0.0.2")
    dns.add("*.any.example", "A", "127.0.0.2")
    signs = ('roles="from"; flags="pitch,targeted,self-promo,portfolio,masked,low-price,unsafe-uri,'
             'malformed,alias,lookalike,own-domain,contact-imitation"')
    yes, unknown = score([compose(
        "Hi.", "a@clean.invalid", f'X-For-Sale-Status: {status}; {signs}; partial="depth"',
        *(f"X-For-Sale: d{n}.example; {signs}; dkim=fail" for n in range(16)),
        *(f"X-For-Sale-Contact: c{n}.example; domain=d{n % 16}.example" for n in range(64)),
        *(f'X-For-Sale-Lookalike: l{n}.example; roles="from"; brand=b.example' for n in range(16)))
        for status in ("yes", "unknown")])
    assert yes | unknown == SCORES
    assert sum((yes | unknown).values()) < 10


def test_which_answers_of_a_blocklist_count(score, dns):
    answers = {
        "www.phish.example.key.codes": ("127.0.1.4", True),
        "black.example.bits": ("127.0.0.6", True),
        "any.example.any": ("127.0.0.9", True),
        "www.unscored-code.example.key.codes": ("127.0.1.200", False),
        "www.unknown-code.example.key.codes": ("127.0.1.44", False),
        "other-bit.example.bits": ("127.0.0.4", False),
        "blocked.example.bits": ("127.0.0.1", False),
        "every-bit.example.bits": ("127.0.0.255", False),
        "open-resolver.example.bits": ("127.255.255.254", False),
        "bad-key.example.any": ("127.255.255.250", False),
        "hijacked.example.bits": ("192.0.2.2", False),
        "white.example.white": ("127.0.0.2", False),
        "exempt.example.bits": ("127.0.0.2", False),
    }
    for name, (answer, _) in answers.items():
        dns.add(f"{name}.example", "A", answer)
    hosts = [f"www.{name.removeprefix('www.').partition('.')[0]}.example" for name in answers]
    dns.fail(Fault.SERVFAIL, "*.down.example.key.codes.example")
    clean = [f"c{n}.example" for n in range(62)]

    *scores, last, linked = score([
        *map(with_contacts, hosts), with_contacts("www.down.example", *clean, "black.example"),
        with_contacts("black.example", body="https://black.example/")])

    assert dict(zip(answers, scores)) == {
        name: {BLOCKLISTED: 1.0} if counts else {} for name, (_, counts) in answers.items()}
    assert last == {BLOCKLISTED: 1.0}
    assert linked == {BLOCKLISTED: 1.0, "LIST_BLACK": 3.0}
    assert {name for name in dns.names() if "phish" in name} == {
        "www.phish.example.key.codes.example", "phish.example.bits.example",
        "phish.example.any.example"}


def test_only_the_contacts_of_a_suspect_listing_are_asked_about(score, dns):
    listings = {
        'roles="mention";\n\tflags="pitch"': True, 'roles="link"; flags="masked,lookalike"': True,
        **{f'roles="{role}"': True for role in ("envelope", "from", "sender", "reply-to,link")},
        'roles="helo,dkim,link"; flags="targeted,contact-imitation"': False,
        'roles="link"; pitch_score=40; reasons="pitch,lookalike,sender,from,targeted"': False,
        'roles="link"; furi="https://b.example/;roles=from;flags="; ftxt*=pitch': False,
    }
    dns.add("*.bits.example", "A", "127.0.0.2")
    scores = score([with_contacts(f"contact{n}.example", listing=listing)
                    for n, listing in enumerate(listings)])
    for n, suspect in enumerate(listings.values()):
        assert (BLOCKLISTED in scores[n]) == suspect, n
        assert any(f"contact{n}." in name for name in dns.names()) == suspect, n


def test_a_score_of_zero_stops_the_queries(score, dns):
    assert score([with_contacts("contact.example")], spamassassin=f"score {BLOCKLISTED} 0",
                 rspamd=f'group "forsale" {{ symbols {{ {BLOCKLISTED} {{ weight = 0; }} }} }}'
                 ) == [{}]
    assert not [name for name in dns.names() if "contact" in name]


def test_rspamd_hashes_a_contact_as_it_does_a_link(folder, running, dns):
    lists = RSPAMD_LISTS.replace("urls = true;", 'urls = true; hash = "blake2"; hash_len = 32; '
                                                 'hash_format = "base32";')
    with MilterClient((LOOPBACK, running(Rspamd(folder, dns.address, lists)).port)) as rspamd:
        rspamd.send(linking_to("www.bad.example"))
        hashed, = {name for name in dns.names() if name.endswith(".any.example")}
        dns.add(hashed, "A", "127.0.0.2")
        assert rspamd_scores(rspamd.send(with_contacts("www.bad.example"))) == {BLOCKLISTED: 1.0}


def test_spamassassin_asks_about_a_contacts_address(folder, dns):
    dns.add("bad.example", "A", "192.0.2.9")
    dns.add("9.2.0.192.addresses.example", "A", "127.0.0.2")
    spamassassin = SpamAssassin(folder, dns.address, """
        uridnssub LIST addresses.example. A 127.0.0.2
        body LIST eval:check_uridnsbl('LIST')
        tflags LIST net a
        meta OURS_ALONE FORSALE_CONTACT_BLOCKLISTED && !LIST
        meta NEITHER !FORSALE_CONTACT_BLOCKLISTED && !LIST""")
    assert spamassassin.scores([with_contacts("bad.example"), with_contacts("good.example")]) == [
        {BLOCKLISTED: 1.0, "OURS_ALONE": 1.0}, {"NEITHER": 1.0}]


def test_spamassassin_with_our_files_whole_broken_and_gone(folder):
    spamassassin = SpamAssassin(folder, settings="score FORSALE_LOOKALIKE 2.5\nfull OTHER /Hi/")
    assert spamassassin.run("--lint") == ""
    (spamassassin.share / "forsale.pm").write_text("die 'a fault of ours';")
    with pytest.raises(LabError, match="a fault of ours"):
        spamassassin.run("--lint")
    shutil.rmtree(spamassassin.share)
    assert spamassassin.run("--lint") == ""


def test_sieve(folder, annotated):
    dovecot = Dovecot(folder, KEYWORDS_ONLY + FILING)
    assert {name: dovecot.deliver(mail.message) for name, mail in annotated.items()} == {
        name: case.filing for name, case in CASES.items()}


def test_amavis_as_postfixs_content_filter(folder, running, dns, start_daemon):
    postfix, back = Postfix(folder), free_port()
    amavis = running(Amavis(folder, back, dns.address, SPAMASSASSIN_LISTS))
    with (postfix.config / "master.cf").open("a") as services:
        services.write(f"{LOOPBACK}:{back} inet n - y - - smtpd -o content_filter="
                       " -o receive_override_options=no_milters\n")
    postfix.configure([start_daemon(**postfix.unix_socket(), **SETTINGS).socket],
                      {"content_filter": f"smtp:[{LOOPBACK}]:{amavis.port}"})
    running(postfix)
    for name in ("forged headers", "targeted pitch", "masked lure in From", "blocklisted contact"):
        mail = postfix.deliver(CASES[name].message)
        assert amavis_scores(mail) == CASES[name].scores and mail.status in ("yes", "no")


def test_rspamd_after_us_in_postfix(folder, running, dns, start_postfix):
    rspamd = running(Rspamd(folder, dns.address, RSPAMD_LISTS))
    postfix = start_postfix(after=[rspamd.socket], **SETTINGS)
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
    rspamd = running(Rspamd(folder, dns.address, config, {path: RULES.read_text()}))
    case = CASES["targeted pitch"]
    mail = start_postfix(after=[rspamd.socket], **SETTINGS).deliver(case.message)
    assert rspamd_scores(mail) == case.scores
    assert f"`{path}`" in PAGE


def loader(path):
    """What the manual adds to local.d/rspamd.lua."""
    block = example("rules.md", "dofile", {"/usr/share/forsale-milter/rspamd/forsale.lua": path})
    return block.partition("'END'")[2].partition("END")[0]


def rspamd_result(folder, running, dns, files, config=""):
    pitch = b'X-For-Sale-Status: yes; flags="pitch"\r\n' + compose()
    server = running(Rspamd(folder, dns.address, config, files))
    with MilterClient((LOOPBACK, server.port)) as rspamd:
        return rspamd_scores(rspamd.send(pitch), "(?:FORSALE|SITE)_"), server.log


@pytest.mark.parametrize("other, text, more", [
    ("rspamd.local.lua", f"dofile('{RULES}')", {}),
    ("lua/rspamd.local.lua",
     "rspamd_config.SITE_RULE = { score = 1, callback = function() return true end }",
     {"SITE_RULE": 1.0})], ids=["loaded twice", "beside mailcow's rules"])
def test_the_line_that_loads_us_into_rspamd(folder, running, dns, other, text, more):
    files = {"local.d/rspamd.lua": "-- no line end" + loader(RULES), other: text}
    scores, log = rspamd_result(folder, running, dns, files)
    assert scores == CASES["pitch"].scores | more
    assert "duplicate" not in log


def test_rspamd_runs_once_our_file_is_gone(folder, running, dns):
    change, = re.findall(r"`(group .*)`", PAGE)
    assert rspamd_result(folder, running, dns, {"local.d/rspamd.lua": loader(folder / "gone.lua")},
                         f"forsale {{}}\n{change}")[0] == {}


@pytest.mark.parametrize("action", ["remove", "purge"])
@pytest.mark.parametrize("line, left", [("dofile('{}')", True), ("-- dofile('{}')", False),
                                        (loader("{}"), False)], ids=["old", "comment", "new"])
def test_removing_the_package_keeps_the_old_line_harmless(folder, action, line, left):
    rules = folder / "usr/share/forsale-milter/rspamd/forsale.lua"
    (folder / "etc/rspamd").mkdir(parents=True)
    (folder / "etc/rspamd/rspamd.local.lua").write_text(line.format(rules))
    part, = re.findall(r"^rules=.*?^fi$", (TOP / "debian/forsale-milter.postrm").read_text(),
                       re.M | re.S)
    script = re.sub(r"(?=/(?:etc|usr)/)", str(folder), part)
    done = subprocess.run(["sh", "-c", script, "postrm", action], capture_output=True, text=True)
    assert (done.returncode, rules.exists(), "rspamd.local.lua" in done.stderr) == (0, left, left)


def test_rspamd_reports_a_fault_in_our_file(folder, running, dns):
    (folder / "broken.lua").write_text("error('a fault of ours')")
    with pytest.raises(LabError, match="a fault of ours"):
        rspamd_result(folder, running, dns, {"local.d/rspamd.lua": loader(folder / "broken.lua")})


def test_an_rspamd_score_can_be_changed(folder, running, dns, start_postfix):
    change, = re.findall(r"`(group .*)`", PAGE)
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
