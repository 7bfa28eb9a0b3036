"""Mail past every limit passes whole, says so, and costs little."""

import base64
import zlib

import pytest

from lab.samples import OVERSIZED

pytestmark = pytest.mark.soak


@pytest.mark.parametrize("build", OVERSIZED)
def test_it_passes_through_postfix_unaltered(dns, start_postfix, build):
    dns.sell("listed.example")
    # Postfix has limits of its own, at which it would refuse the message.
    postfix = start_postfix(main_cf={"mime_nesting_limit": 10000})
    message = build()

    delivered = postfix.deliver(message)

    assert delivered.as_sent() == message
    assert list(delivered.listings) == ["listed.example"]
    assert delivered.summary.list("partial") == OVERSIZED[build]
    assert postfix.balance() == 1


@pytest.mark.plain
@pytest.mark.parametrize("build", OVERSIZED)
def test_it_is_answered_within_3_seconds_of_cpu_and_64_mib(daemon, build):
    with daemon.connect() as client:
        client.begin()
        client.content(build())
        client.end()
        result = client.result()

    print(f"\n{build.__name__}: {daemon.cpu_seconds():.2f} s of CPU, "
          f"{daemon.peak_memory():.0f} MiB at the peak")
    assert result.status == ("unknown" if OVERSIZED[build] else "no")
    assert daemon.cpu_seconds() < 3
    assert daemon.peak_memory() < 64


def test_the_author_is_checked_when_the_budget_of_work_runs_out(dns, daemon):
    dns.sell("listed.example")
    links = b"".join(b"/URI(www.a.example/%d)" % number for number in range(999)) * 1200
    pdf = b"%PDF-1.5\n<</Type/ObjStm/Filter/FlateDecode>>stream\n" + zlib.compress(links, 1)
    message = (b"From: a@listed.example\nContent-Type: application/pdf\n"
               b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(pdf))

    with daemon.connect() as client:
        client.begin()
        client.content(message.replace(b"\n", b"\r\n"))
        client.end()
        result = client.result()

    assert list(result.listings) == ["listed.example"]
    assert result.summary.list("partial") == ["work"]
