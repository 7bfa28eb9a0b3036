"""Each flag that weighs a listing against its message: what fires it, and what just does not."""

import json

import pytest

from lab.mail import compose, linking_to


def html(body):
    return compose(body, "a@cheap.example", subtype="html")


def text(body, *fields):
    return compose(body, "a@cheap.example", *fields)


def flags(daemon, message, domain="cheap.example"):
    return daemon.check(message).listings[domain].list("flags")


@pytest.mark.parametrize("uri, firing, missing", [
    ("https://broker.example/cheap?from=dns",
     [text("http://BROKER.example/cheap?utm=1#top"),
      html('<a href="https://broker.example/cheap">Buy</a>'),
      text("https://track.example/r?u=https%3A%2F%2Fbroker.example%2Fcheap")],
     [text("https://broker.example/cheaper"), text("https://broker.example/Cheap"),
      text("https://broker.example/"), text("https://www.broker.example/cheap"),
      html('<img src="https://broker.example/cheap">')]),
    ("https://bücher.example", [text("https://xn--bcher-kva.example/")],
     [text("https://xn--bcher-kva.example/a")]),
    ("mailto:sales@broker.example?subject=x",
     [text("Hi", "Reply-To: Sales <sales@Broker.example>"), text("Write to sales@broker.example."),
      html('<a href="mailto:sales@broker.example">us</a>')],
     [text("Write to presales@broker.example."), text("Hi", "Cc: sales@broker.example")]),
    ("tel:+1-201-555-0123",
     [html('<a href="tel:+12015550123">call</a>'), text("Call +1 (201) 555-0123 now")],
     [html('<a href="tel:+12015550124">call</a>'), text("Call +1 201 555 01234")]),
], ids=["web", "idn", "mail", "phone"])
def test_self_promo(daemon, dns, uri, firing, missing):
    dns.sell("cheap.example", f"furi={uri}", "furi=https://a.example/")
    assert [flags(daemon, message) for message in firing] == [["self-promo"]] * len(firing)
    assert [flags(daemon, message) for message in missing] == [[]] * len(missing)


@pytest.mark.parametrize("uri, is_promotion", [
    ("https://cheap.example", False), ("https://www.cheap.example/", False),
    ("http://CHEAP.example/?from=dns", False), ("https://cheap.example/buy", True),
    ("https://sale.cheap.example/", True)])
def test_the_home_page_is_no_self_promo(daemon, dns, uri, is_promotion):
    dns.sell("cheap.example", f"furi={uri}")
    assert flags(daemon, text(f"Regards,\nAnn\n{uri}")) == ["self-promo"] * is_promotion


def test_more_links_than_can_be_remembered_leave_self_promo_in_doubt(daemon, dns):
    dns.sell("cheap.example", "furi=https://broker.example/cheap")
    padding = "\n".join(f"https://broker.example/{number}" for number in range(20_000))
    result = daemon.check(text(f"{padding}\nhttps://broker.example/cheap"))
    assert result.status == "yes" and result.summary["partial"] == "hosts"


def test_portfolio_counts_registrable_domains(daemon, dns):
    for number, domain in enumerate(("a.example", "b.example", "c.example", "www.a.example")):
        dns.sell(domain, f"fcod={number}")
    result = daemon.check(linking_to("a.example", "b.example", "c.example"))
    assert [listing["flags"] for listing in result.listings.values()] == ["portfolio"] * 3
    result = daemon.check(linking_to("www.a.example", "b.example", "clean.example"))
    assert len(result.listings) == 3 and "flags" not in result.summary


def test_masked(daemon, dns):
    dns.sell("cheap.example")
    link = '<a href="https://www.cheap.example/">{}</a>'.format
    for shown in ("https://bank.example/login", "www.ba<b>nk</b>.example", "bank.example"):
        assert flags(daemon, html(link(shown))) == ["masked"]
    for shown in ("shop.cheap.example", "Click here", "report.pdf"):
        assert flags(daemon, html(link(shown))) == []
    assert flags(daemon, html('<a href="https://bank.example/">cheap.example</a>')) == []


def test_low_price_follows_the_setting(start_daemon, dns):
    prices = {"a": "EUR99.99", "b": "EUR100", "c": "USD1", "d": "XYZ0.0"}
    for name, price in prices.items():
        dns.sell(f"{name}.example", f"fval={price}")
    daemon = start_daemon(low_price="EUR100")
    assert [flags(daemon, linking_to(f"{name}.example"), f"{name}.example")
            for name in prices] == [["low-price"], [], [], ["low-price"]]


def test_lookalike_names_the_brand_and_its_kind(start_daemon, forsale, dns):
    dns.sell("paypa1.example")
    dns.sell("paper.example")
    message = linking_to("paypa1.example", "paper.example")
    listings = start_daemon(protected_domains="paypal.example").check(message).listings
    del listings["paypa1.example"]["pitch_score"], listings["paper.example"]["pitch_score"]
    assert listings["paypa1.example"] == {
        "roles": "link", "flags": "lookalike", "brand": "paypal.example"}
    assert listings["paper.example"] == {"roles": "link"}
    done = forsale("scan", "--json", "-", stdin=message, protected_domains="paypal.example")
    assert json.loads(done.stdout)["listings"][1]["lookalike"] == "ascii-confusable"


def test_own_domain_is_flagged_and_logged(start_daemon, dns):
    dns.sell("shop.brand.example")
    dns.sell("unrelated.example")
    daemon = start_daemon(protected_domains="brand.example")
    assert flags(daemon, linking_to("unrelated.example"), "unrelated.example") == []
    assert flags(daemon, linking_to("shop.brand.example"), "shop.brand.example") == ["own-domain"]
    assert daemon.wait_for_log("own-domain: shop.brand.example").startswith("warning: ")
