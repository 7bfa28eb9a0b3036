"""Where a listing sends people, and how much of its records a message keeps."""

import json
from concurrent.futures import ThreadPoolExecutor

from lab.audit import entries
from lab.mail import linking_to


def contacts(result):
    return [(header.value, header["domain"]) for header in result.headers("X-For-Sale-Contact")]


def test_each_host_of_each_valid_contact_gets_a_header(dns, daemon):
    dns.sell("a.example", "furi=https://Broker.example:8443/a", "furi=http://broker.example./b",
             "furi=https://b\u00fccher.example/", "furi=tel:+31201234567",
             "furi=mailto:x@mail.example,y@more.example?bcc=z%40hidden.example&body=a@no.example",
             "furi=https://user@unsafe.example/", "furi=ftp://files.example/")
    dns.sell("b.example", "furi=https://broker.example/b")
    dns.sell("c.example", "fval=EUR999")
    hosts = ["broker", "hidden", "mail", "more", "xn--bcher-kva"]
    assert contacts(daemon.check(linking_to("a.example", "b.example", "c.example"))) == [
        *((f"{host}.example", "a.example") for host in hosts), ("broker.example", "b.example")]


def test_many_contacts_push_out_none_of_another_listing(dns, daemon):
    dns.sell("a.example", *(f"furi=https://h{number}.example/" for number in range(70)))
    dns.sell("b.example", "furi=https://broker.example/")
    result = daemon.check(linking_to("a.example", "b.example"))
    assert len(contacts(result)) == 64 and ("broker.example", "b.example") in contacts(result)
    assert result.summary.list("partial") == ["headers"]


def test_a_contact_that_imitates_a_brand_is_flagged_also_behind_a_clean_one(dns, start_daemon):
    dns.sell("lure.example", "furi=https://a.example/", "furi=mailto:x@acmebank-login.example")
    dns.sell("ours.example", "furi=https://shop.acmebank.example/")
    daemon = start_daemon(protected_domains="acmebank.example")
    listings = daemon.check(linking_to("lure.example", "ours.example")).listings
    assert listings["lure.example"].list("flags") == ["contact-imitation"]
    assert listings["ours.example"].list("flags") == []


def test_the_header_shows_the_price_that_is_low(dns, daemon):
    dns.sell("a.example", "fval=EUR50000", "fval=USD1", "fval=GBP900")
    listing = daemon.check(linking_to("a.example")).listings["a.example"]
    assert (listing["fval"], listing.list("flags")) == ("USD1", ["low-price"])


def test_huge_records_cost_other_mail_nothing(folder, dns, start_daemon, forsale):
    noise = [f"fcod={number}; " + "\x01" * 220 for number in range(200)]
    dns.sell("big.example", *noise, "fval=EUR1", "furi=https://broker.example/")
    for number in range(40):
        dns.add(f"_for-sale.d{number}.example", "CNAME", "_for-sale.big.example.")
    dns.sell("small.example", "fval=EUR999", "ftxt=All yours.")
    log = folder / "audit.log"
    daemon = start_daemon(audit_log=log, dns_timeout="30s")
    large = linking_to("small.example", *(f"d{number}.example" for number in range(40)))
    with ThreadPoolExecutor(10) as pool:
        list(pool.map(daemon.check, [large, linking_to("small.example")] * 10))
    daemon.stop()

    lines = sorted(log.read_text().splitlines(keepends=True), key=len)
    assert len(lines) == 20 and len(lines[-1]) < 160_000
    shortest, longest = entries(lines[0] + lines[-1])
    assert (shortest["partial"], longest["partial"]) == ([], ["headers", "records"])
    cut, whole = longest["listings"][0], longest["listings"][-1]
    assert (cut["furi"], cut["fval"][0]["amount"]) == (["https://broker.example/"], "1")
    assert whole["ftxt"] == ["All yours."]
    looked_up, = json.loads(forsale("lookup", "--json", "big.example").stdout)["listings"]
    assert len(looked_up["fcod"]) == len(noise)
