"""Name servers that are given by host name, or by resolv.conf."""

import random

import pytest

from lab.mail import linking_to
from lab.nameserver import NameServer
from lab.network import LINK_LOCAL, private_network
from lab.system import free_port
from lab.zone import Fault

pytestmark = pytest.mark.threads


def loopback_address():
    return "127." + ".".join(str(random.SystemRandom().randrange(2, 255)) for _ in range(3))


class PrivateEtc:
    """A program under `wrapper` sees these files in /etc, and `resolver` as its system's DNS."""

    def __init__(self, folder, running):
        address = loopback_address()
        self.resolver = running(NameServer(address, 53))
        self.hosts = folder / "hosts"
        self.hosts.write_text("")
        (folder / "resolv.conf").write_text(f"nameserver {address}\nsearch internal.example\n")
        self.wrapper = [
            "unshare", "--mount", "sh", "-ec",
            'for file in hosts resolv.conf; do mount --bind "$0/$file" /etc/$file; done; exec "$@"',
            str(folder)]


@pytest.fixture
def etc(folder, running):
    return PrivateEtc(folder, running)


def selling_server(running, port, domain):
    address = loopback_address()
    server = running(NameServer(address, port))
    server.sell(domain)
    return server, address


def test_without_the_setting_resolv_conf_names_the_servers(etc, start_daemon):
    etc.resolver.sell("a.example")
    daemon = start_daemon(config="nameservers =", nameservers=None, wrapper=etc.wrapper)
    assert daemon.check(linking_to("a.example")).status == "yes"


def test_a_link_local_server_is_reached_through_its_interface(start_daemon):
    with private_network(), NameServer("::") as server:
        server.sell("a.example")
        server.fail(Fault.TRUNCATED)
        daemon = start_daemon(nameservers=f"[{LINK_LOCAL}%lo]:{server.port}")
        assert daemon.check(linking_to("a.example")).status == "yes"


def test_each_address_of_a_name_in_the_hosts_file_is_tried(running, etc, start_daemon):
    server, address = selling_server(running, free_port(), "a.example")
    etc.hosts.write_text(f"127.0.0.1 unbound\n{address} unbound\n")
    daemon = start_daemon(nameservers=f"unbound:{server.port}", wrapper=etc.wrapper,
                          dns_timeout="20s")
    assert daemon.check(linking_to("a.example")).status == "yes"


@pytest.mark.parametrize("old_server", ["closes its port", "falls silent"])
def test_no_message_is_lost_when_the_address_changes(running, etc, start_daemon, old_server):
    port, old_address = free_port(), loopback_address()
    name = "unbound.internal.example"
    etc.resolver.add(name, "A", old_address)
    daemon = start_daemon(nameservers=f"unbound:{port}", wrapper=etc.wrapper, dns_timeout="20s")
    with NameServer(old_address, port):
        assert daemon.check(linking_to("a.example")).status == "no"
    if old_server == "falls silent":
        running(NameServer(old_address, port)).fail(Fault.SILENT)

    etc.resolver.remove(name)
    etc.resolver.add(name, "A", selling_server(running, port, "b.example")[1])

    assert daemon.check(linking_to("b.example")).status == "yes"


def test_the_last_address_serves_while_the_name_is_gone(running, etc, start_daemon):
    server, address = selling_server(running, free_port(), "b.example")
    etc.resolver.add("unbound.example", "A", address)
    daemon = start_daemon(nameservers=f"unbound.example:{server.port}", wrapper=etc.wrapper,
                          dns_timeout="20s")
    assert daemon.check(linking_to("a.example")).status == "no"
    etc.resolver.remove("unbound.example")
    etc.resolver.queries.clear()
    respond = server.respond
    server.respond = lambda query: respond(query) if etc.resolver.queries else None

    assert daemon.check(linking_to("b.example")).status == "yes"


def test_the_daemon_starts_before_its_name_server_exists(running, etc, start_daemon):
    port = free_port()
    daemon = start_daemon(nameservers=f"unbound:{port}", wrapper=etc.wrapper, dns_timeout="20s")
    assert daemon.check(linking_to("a.example", "b.test")).status == "unknown"
    daemon.wait_for_log("no address was found for the host name in nameservers")

    _, address = selling_server(running, port, "c.example")
    etc.resolver.add("unbound.internal.example", "A", address)

    assert daemon.check(linking_to("c.example")).status == "yes"
