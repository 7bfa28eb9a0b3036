"""How our programs find, start and end the helper. tests/unit/sandbox tests the confinement."""

import functools
import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lab import helpers, product
from lab.mail import compose
from lab.signing import Key
from lab.system import BINARIES, TOP, free_port, wait_until

HELPER = "forsale-helper-dkim"
new_key = functools.cache(Key)


@pytest.fixture
def signed(dns):
    dns.sell("cheap.example")
    key = new_key().publish(dns, "cheap.example")
    return lambda body="Hello\n", signer="cheap.example": key.sign(
        compose(body, f"a@{signer}"), signer)


def verdict(daemon, message):
    return daemon.check(message).listings["cheap.example"]["dkim"]


def put(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(source, target))


@pytest.fixture
def start_copy(start_daemon):
    """start_copy(path, ...) runs a copy of the daemon at that path."""
    def start(path, **settings):
        put(BINARIES / "forsale-milter", path)
        return start_daemon(wrapper=["sh", "-c", 'shift; exec "$0" "$@"', path], **settings)
    return start


def test_only_the_helper_links_libopendkim():
    def links_it(name):
        return "libopendkim" in subprocess.check_output(["ldd", BINARIES / name], text=True)

    names = ["forsale-milter", "forsale", "libforsale.so", "forsale-helper", HELPER]
    assert [name for name in names if links_it(name)] == [HELPER]


def test_mail_of_an_unlisted_signer_starts_no_helper(dns, daemon, signed):
    dns.delay(0.05)
    assert daemon.check(signed(signer="other.example")).status == "no"
    assert helpers.supervisors(daemon) == []


@pytest.mark.threads
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_the_helper_outlasts_a_reload_but_not_the_daemon(daemon, signed, end):
    assert verdict(daemon, signed()) == "pass"
    [supervisor] = helpers.supervisors(daemon)
    assert os.stat(f"/proc/{supervisor}").st_uid == helpers.NOBODY
    daemon.reload("cache_size = 1M")
    assert verdict(daemon, signed()) == "pass"
    assert helpers.supervisors(daemon) == [supervisor]
    wait_until(lambda: not helpers.workers(daemon), "the workers to be reaped")
    getattr(daemon, end)()
    wait_until(lambda: helpers.has_ended(supervisor), "the helper to end")


def test_a_slow_sender_holds_no_helper(daemon, signed):
    with daemon.connect() as client:
        client.begin()
        client.content(signed("A line\n" * 20000))
        assert verdict(daemon, signed()) == "pass"
        wait_until(lambda: not helpers.workers(daemon), "the other message's worker to end")
        client.end()
        assert client.result().listings["cheap.example"]["dkim"] == "pass"


@pytest.mark.plain
def test_a_killed_worker_costs_its_message_a_temperror(start_daemon, signed):
    daemon = start_daemon(metrics_listen=f"127.0.0.1:{free_port()}")
    large = signed(("word " * 15 + "\n") * 100_000)

    def is_hit():
        with ThreadPoolExecutor(1) as pool:
            checking = pool.submit(verdict, daemon, large)
            while not checking.done():
                helpers.send(helpers.workers(daemon), signal.SIGKILL)
        assert checking.result() in ("pass", "temperror")
        return checking.result() == "temperror"

    wait_until(is_hit, "a worker to be caught at its job")
    daemon.wait_for_log("a dkim job failed: it died of signal 9")
    assert daemon.metrics()['forsale_sandbox_failures_total{reason="crashed"}'] == 1
    assert verdict(daemon, large) == "pass"
    assert daemon.peak_memory() < 64


def test_the_helper_still_starts_after_root_is_dropped_and_its_file_replaced(
        folder, start_copy, signed):
    helper = put(BINARIES / HELPER, folder / "usr" / HELPER)
    (folder / "usr").chmod(0o700)
    daemon = start_copy(folder / "usr/forsale-milter", user="nobody")
    helper.unlink()
    put("/bin/false", helper)
    assert verdict(daemon, signed()) == "pass"


def test_another_user_s_helper_is_passed_over_until_root_owns_it(folder, start_copy, signed):
    shutil.chown(put(BINARIES / HELPER, folder / "bin" / HELPER), "nobody")
    daemon = start_copy(folder / "bin/forsale-milter")
    held = [os.path.realpath(file) for file in Path(f"/proc/{daemon.child.pid}/fd").iterdir()]
    assert str(folder / "bin" / HELPER) not in held
    shutil.chown(folder / "bin" / HELPER, "root")
    assert verdict(daemon, signed()) == "pass"


def test_a_broken_helper_is_logged_and_holds_up_no_mail(folder, start_copy, signed):
    put("/bin/false", folder / HELPER)
    daemon = start_copy(folder / "forsale-milter")
    assert verdict(daemon, signed()) == "temperror"
    daemon.wait_for_log("a dkim job failed")
    assert helpers.supervisors(daemon) == []


def test_a_helper_of_another_version_refuses_and_says_why():
    done = product.run(HELPER, "0.0.1/0", "dkim")
    assert done.returncode != 0 and "its caller of 0.0.1/0" in done.stderr


def test_a_program_that_uses_libforsale_finds_the_helper(folder, dns, signed):
    put(BINARIES / HELPER, folder / "lib/triplet" / HELPER)
    library = put(BINARIES / "libforsale.so.0", folder / "lib/triplet/libforsale.so.0")
    subprocess.run(["cc", f"-I{TOP}/include", TOP / "docs/examples/check_message.c", library, "-o",
                    folder / "example"], check=True)
    headers = subprocess.check_output([folder / "example", f"nameservers={dns.address}"],
                                      input=signed(), cwd=folder,
                                      env={"LD_LIBRARY_PATH": "lib/triplet"})
    assert b"dkim=pass" in headers
