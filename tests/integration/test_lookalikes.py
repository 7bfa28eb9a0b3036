"""Lookalikes among a message's hosts: under a listing, and not listed at all."""

import json

from lab.mail import compose, linking_to
from lab.system import TOP

FILES = TOP / "tests/data/brand-team"


def scan(forsale, message, protected_domains="acmebank.com, ing.nl", **settings):
    return json.loads(forsale("scan", "--json", "-", stdin=message,
                              protected_domains=protected_domains, **settings).stdout)


def lookalike_headers(result):
    return [" ".join(value.decode().split()) for name, value in result.fields
            if name == b"X-For-Sale-Lookalike"]


def test_a_host_under_a_listing_makes_it_a_lookalike(forsale, dns):
    dns.sell("cheap.example")
    for message, brand in [((FILES / "brand-in-subdomain.eml").read_bytes(), "acmebank.com"),
                           (linking_to("www.cheap.example", "ing.cheap.example"), "ing.nl")]:
        [listing] = scan(forsale, message)["listings"]
        assert "lookalike" in listing["flags"]
        assert (listing["brand"], listing["lookalike"]) == (brand, "subdomain")
    for setting in ("lookalike_exceptions", "ignore_domains"):
        line = scan(forsale, linking_to("cheap.example", "ing.cheap.example"),
                    **{setting: "ing.cheap.example"})
        assert line["listings"][0]["flags"] == []


def test_unlisted_lookalikes_get_a_header_and_leave_the_status_alone(start_daemon, dns):
    daemon = start_daemon(protected_domains="acmebank.com, ing.nl", ignore_domains="acmebank.org",
                          lookalike_exceptions="acmebank-fans.net")
    dns.sell("acmebank.net")
    body = " ".join(f"https://{host}/" for host in [
        "a.acmebamk.com", "b.acmebamk.com", "www.acmebank.com.evil.example", "ing.unipi.it",
        "www.acmebank.com", "banking.com", "acmebank.org", "www.acmebank-fans.net"])
    result = daemon.check(compose(body, "a@mijning.nl"))
    assert result.status == "no" and "flags" not in result.summary
    headers = lookalike_headers(result)
    assert headers[0].startswith('mijning.nl; roles="') and headers[0].endswith("brand=ing.nl")
    assert headers[1:] == ['acmebamk.com; roles="link"; brand=acmebank.com',
                           'acmebank.com.evil.example; roles="link"; brand=acmebank.com']
    result = daemon.check(linking_to("www.acmebank.net"))
    assert list(result.listings) == ["acmebank.net"] and lookalike_headers(result) == []

    body = " ".join(f"https://acmebank-{number}.com/" for number in range(30))
    result = daemon.check(compose(body, "a@zz-acmebank.com"))
    headers = lookalike_headers(result)
    assert len(headers) == 16 and headers[0].startswith("zz-acmebank.com;")
    assert result.status == "no" and result.summary["partial"] == "headers"


def test_the_comparison_has_a_budget_and_senders_come_first(forsale):
    label = "-".join(["my"] * 20)
    body = " ".join(f"https://{label}.{label}.{label}.n{number}.example/" for number in range(300))
    line = scan(forsale, compose(body, "a@mijning.nl"), subdomains="no", max_lookups="400")
    assert line["partial"] == ["work"]
    assert [host["brand"] for host in line["hosts"] if "brand" in host] == ["ing.nl"]


def test_brand_lists_as_a_team_has_them(forsale, dns):
    dns.sell("acmebank.com")
    for name in ("brands.csv", "brands-semicolon.csv", "brands-www.txt"):
        line = scan(forsale, linking_to("acmebank.com"), protected_domains=str(FILES / name))
        assert line["listings"][0]["flags"] == ["own-domain"]
