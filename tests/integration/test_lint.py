"""forsale lint on zone files and on what DNS tools print, and the publisher's rules."""

import re
import subprocess

import pytest

from lab.system import TOP

ZONE = TOP / "tests/data/brand-team/zone.txt"
HEAD = "$ORIGIN cheap.example.\n$TTL 300\n"


def verdicts(done):
    return re.findall(r"^  (ok|warning|fault) ", done.stdout, re.M)


def test_a_valid_zone_has_no_fault(forsale):
    for done in (forsale("lint", str(ZONE)), forsale("lint", stdin=ZONE.read_text()),
                 forsale("lint", ZONE.read_text())):
        assert done.returncode == 0 and verdicts(done) == ["ok"] * 3
        assert "spf1" not in done.stdout and "with the text Call us" in done.stdout
    assert f"_for-sale.cheap.example ({ZONE}, line 9)" in forsale("lint", str(ZONE)).stdout


@pytest.mark.parametrize("lines, expected, words", [
    ('_FOR-SALE in 1h txt "v=FORSALE1;ftxt=a (b)  c" ; "(', ["ok"], "text a (b)  c"),
    ("_for-sale TXT v=FORSALE1\\;fcod=a", ["ok"], "code a"),
    ("_for-sale TYPE16 \\# 12 0b763d464f5253414c45313b", ["ok"], "no details"),
    ('@ ALIAS b.example.\n1 A 192.0.2.1\nin TXT "x"\n$ORIGIN sub\n\\095for-sale TXT "v=FORSALE1;"',
     ["ok"], "_for-sale.sub.cheap.example"),
    ('offer TXT "v=FORSALE1;"\n_for-sale CNAME offer', ["ok"], "offer.cheap.example"),
    ('_for-sale TXT "v=FORSALE1;fcod=a"\n_for-sale.b TXT "v=FORSALE1;fcod=a"', ["ok"] * 2, ""),
    ('_for-sale TXT "I am for sale"\n TXT "v=FORSALE1;"', ["warning", "ok"], "ignored"),
    ('_for-sale TXT "v=forsale1;"\n TXT "v=FORSALE1;"', ["fault", "ok"], "exactly"),
    ("_for-sale TXT v=FORSALE1;fval=EUR9", ["fault"], "exactly"),
    ('_for-sale TXT ( "v=FORSALE1;"\n@ A 192.0.2.1', ["fault"], "parentheses"),
    ('_for-sale TXT ( "v=FORSALE1;"\n "fcod=a" )', ["fault"], "single string"),
    ('_for_sale TXT "v=FORSALE1;"', ["fault"], "owner name"),
    ('@ TXT "v=FORSALE1;"', ["fault"], "owner name"),
    ('x._for-sale TXT "v=FORSALE1;"', ["fault"], "owner name"),
    ('_for-sale.* TXT "v=FORSALE1;"', ["fault"], "section 2.5"),
    ('_for-sale.2.0.192.in-addr.arpa. TXT "v=FORSALE1;"', ["fault"], ".arpa"),
    ('* TXT "v=FORSALE1;"', ["warning", "ok"], "wildcard"),
    ('_for-sale.cheap.example TXT "v=FORSALE1;"', ["warning", "ok"], "twice"),
    ('_for-sale TXT "v=FORSALE1;fcod=a"\n TXT "v=FORSALE1;fcod=\\097"', ["ok", "fault"],
     "duplicate"),
    ('_for-sale 3601 TXT "v=FORSALE1;"\n TXT "v=FORSALE1;fcod=a"', ["warning", "ok", "ok"], "TTL"),
    ('$TTL 1d\n_for-sale TXT "v=FORSALE1;"', ["warning", "ok"], "TTL"),
    ('_for-sale TXT "v=FORSALE1;ftxt=see https://a.example"', ["warning", "ok"], "furi"),
    ('_for-sale TXT "v=FORSALE1;ftxt=Hotel:5 stars, tel: 123, caf\u00e9"', ["ok"], ""),
    ('_for-sale TXT "v=FORSALE1;ftxt=cafe\u0301"', ["warning", "ok"], "NFC"),
])
def test_zone_syntax_and_the_publisher_s_rules(forsale, lines, expected, words):
    done = forsale("lint", stdin=HEAD + lines)
    assert verdicts(done) == expected and words in done.stdout
    assert done.returncode == ("fault" in expected)


def test_without_a_default_the_ttl_comes_from_the_soa(forsale):
    done = forsale("lint", stdin='@ IN SOA a b 1 2 3 4 86400\n_for-sale TXT "v=FORSALE1;"')
    assert verdicts(done) == ["warning", "ok"]


@pytest.mark.parametrize("line, status", [
    ('IN TXT "v=FORSALE1;"', 0), ('300 IN TXT "v=FORSALE1;"', 0), ('( "v=FORSALE1;" )', 0),
    ('  _for-sale.a.example. TXT "v=FORSALE1;"', 0), ("v=FORSALE1;ftxt=IN A (hurry", 0),
    ('a.example. IN TXT "v=FORSALE1;"', 1), ("Buy a domain", 1), ('@ IN TXT "v=spf1 -all"', 1),
])
def test_a_single_pasted_line(forsale, line, status):
    assert forsale("lint", line).returncode == forsale("lint", stdin=line).returncode == status


def test_what_is_left_unchecked_is_said(forsale):
    done = forsale("lint", stdin=HEAD + "$INCLUDE other.zone\n")
    assert done.returncode == 1 and "input:3: $INCLUDE is not followed" in done.stderr
    assert "no _for-sale TXT record" in done.stderr


@pytest.mark.parametrize("tool", [
    "dig -r -p {port} @{host} TXT {name}", "dig -r -p {port} @{host} +short TXT {name}",
    "dig -r -p {port} @{host} +multiline TXT {name}", "host -p {port} -t TXT {name} {host}",
    "host -v -p {port} -t TXT {name} {host}", "nslookup -port={port} -type=TXT {name} {host}",
])
def test_the_output_of_dns_tools(forsale, dns, tool):
    def lint(domain):
        host, port = dns.address.split(":")
        command = tool.format(host=host, port=port, name=f"_for-sale.{domain}.").split()
        return forsale("lint", stdin=subprocess.run(command, capture_output=True).stdout)

    dns.sell("cheap.example", "fval=EUR999", 'ftxt=café "(x"')
    dns.add("_for-sale.alias.example", "CNAME", "offer.broker.example.")
    dns.txt("offer.broker.example", "v=FORSALE1;fval=9,99")
    done = lint("cheap.example")
    assert done.returncode == 0 and verdicts(done) == ["ok"] * 2 and 'café "(x"' in done.stdout
    assert verdicts(lint("alias.example")) == ["fault"]
    done = lint("clean.example")
    assert done.returncode != 0 and verdicts(done) == []


def test_the_nslookup_of_windows(forsale):
    done = forsale("lint", stdin="Server:  UnKnown\r\nAddress:  192.0.2.1\r\n\r\n"
                   "Nicht autorisierende Antwort:\r\n_for_sale.a.example\ttext =\r\n\r\n"
                   '\t"v=FORSALE1;"\r\n')
    assert verdicts(done) == ["fault"] and "owner name" in done.stdout
    done = forsale("lint", stdin='_for-sale.a.example\ttext =\r\n\r\n\t"v=FORSALE1;ftxt=a"\r\n'
                   '\t"b"\r\n_for-sale.a.example\ttext =\r\n\r\n\t"v=FORSALE1;"\r\n')
    assert verdicts(done) == ["fault", "ok"] and "single string" in done.stdout
