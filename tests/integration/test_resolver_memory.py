"""The resolver while allocations fail, which each release of c-ares takes differently."""

import time
from contextlib import suppress

import pytest

from lab.mail import linking_to
from lab.milter import Disconnected
from lab.preload import ScarceMemory
from lab.system import wait_until
from lab.zone import Fault


@pytest.mark.plain
def test_failed_allocations_never_turn_a_listing_into_no(folder, dns, start_daemon):
    memory = ScarceMemory(folder)
    dns.txt("*.example", "v=FORSALE1;")
    dns.fail(Fault.TRUNCATED, "*.large.example")
    daemon = start_daemon(environment=memory.environment, dns_timeout="100ms")
    for number in range(60):
        with daemon.connect() as client, suppress(Disconnected, ConnectionError):
            client.begin()
            client.content(linking_to(*(f"n{number}-{n}.example" for n in range(10)),
                                      *(f"n{number}-{n}.large.example" for n in range(5))))
            memory.fail_one_in((25, 100, 400)[number % 3])
            client.end()
            result = client.result()
            assert not result.ours or result.status != "no"
        memory.fail_one_in(0)

    assert memory.failures() > 60
    wait_until(lambda: daemon.check(linking_to(f"{time.time_ns()}.example")).status == "yes",
               "lookups to work again")
