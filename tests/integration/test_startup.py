"""Starting the daemon: what it refuses and how it says so, its socket, and its privileges."""

import grp
import os
import pwd
import shutil
import socket
import stat

import pytest

from lab import product
from lab.family import break_helpers_in
from lab.mail import compose, linking_to
from lab.product import Daemon
from lab.system import BINARIES, PATIENCE

pytestmark = pytest.mark.sanitized

EX_USAGE, EX_CONFIG = 64, 78


@pytest.fixture
def attempt(folder, dns, confined):
    """Runs the daemon to its end, on a socket of the test's unless the arguments name another."""
    def run(*arguments, config=""):
        (folder / "milter.conf").write_text(config)
        settings = {"nameservers": dns.address, "socket": f"unix:{folder}/attempt.sock"}
        return product.run("forsale-milter", "-c", folder / "milter.conf",
                           *product.options(settings), *arguments, environment=confined)
    return run


def assert_one_line(done, *words):
    assert done.returncode != 0 and done.stdout == ""
    assert done.stderr.count("\n") == 1, done.stderr
    for word in words:
        assert word in done.stderr


def test_a_mistyped_setting_is_placed_and_corrected(attempt):
    done = attempt(config="# Ours\n\ndns_timout = 1s\n")
    assert_one_line(done, "milter.conf", "3", "dns_timout", "dns_timeout")
    assert done.returncode == EX_CONFIG


@pytest.mark.parametrize("setting, remedy", [
    ("dns_timeout=soon", "2s"), ("max_lookups=-1", "1"), ("add_status=never", "always"),
    ("subdomains=perhaps", "yes"), ("socket=8891", "inet:"), ("socket_mode=999", "0660"),
    ("nameservers=127.0.0.256", "127.0.0.1"), ("trusted_networks=10.0.0.0/33", "/"),
    ("user=no-such-user", "user"), ("socket_group=no-such-group", "group"),
])
def test_a_bad_value_is_named_with_what_would_do(attempt, setting, remedy):
    key, value = setting.split("=")
    done = attempt("-o", setting)
    assert_one_line(done, key, value)
    assert remedy in done.stderr.replace(key, "", 1).replace(value, "")
    assert done.returncode == EX_CONFIG


@pytest.mark.parametrize("key", ["ignore_domains", "protected_domains", "public_suffix_list",
                                 "audit_log"])
def test_a_file_that_cannot_be_opened_is_named(folder, attempt, key):
    assert_one_line(attempt("-o", f"{key}={folder}/absent/file"), key, f"{folder}/absent/file",
                    "No such file")


@pytest.mark.parametrize("name, cause", [("absent.conf", "No such file"), ("", "directory")])
def test_a_settings_file_that_cannot_be_read_is_named(folder, attempt, name, cause):
    assert_one_line(attempt("-c", folder / name), str(folder / name), cause)


def test_an_unknown_option_is_a_usage_error(attempt):
    assert attempt("--frobnicate").returncode == EX_USAGE


def test_t_prints_settings_that_read_back_and_binds_nothing(folder, attempt):
    done = attempt("-t", "-o", "max_lookups=7", config="max_lookups = 9\nheader_text = yes\n")

    assert done.returncode == 0
    assert {"max_lookups = 7", "header_text = yes", "dns_timeout = 2s"} <= set(
        done.stdout.splitlines())
    assert not (folder / "attempt.sock").exists()
    assert attempt("-t", config=done.stdout).stdout == done.stdout


def test_t_warns_of_an_audit_log_without_a_folder(folder, attempt):
    done = attempt("-t", config=f"audit_log = {folder}/missing/audit.log\n")
    assert done.returncode == 0
    assert "warning" in done.stderr and f"no folder {folder}/missing/" in done.stderr

    done = attempt("-t", config=f"audit_log = {folder}/audit.log\n")
    assert (done.returncode, done.stderr) == (0, "")
    assert not (folder / "audit.log").exists()


def test_a_sandbox_that_cannot_start_is_a_warning(folder, running, dns):
    shutil.copy(BINARIES / "forsale-milter", folder)
    break_helpers_in(folder)
    daemon = Daemon(folder, dns.address)
    daemon.command[0] = str(folder / "forsale-milter")

    assert running(daemon).lines_with("warning: the sandbox cannot start")
    assert daemon.check(compose()).status == "no"
    done = product.run(*daemon.command, "-t")
    assert done.returncode == 0 and "warning: the sandbox cannot start" in done.stderr


def test_a_socket_in_use_is_left_to_its_owner(start_daemon, attempt, either_socket):
    first = start_daemon(**either_socket)

    assert_one_line(attempt("-o", f"socket={first.socket}"), first.socket.rpartition(":")[2],
                    "in use", "stop")
    assert first.check(compose()).status == "no"


def test_a_metrics_port_in_use_is_named(dns, attempt):
    assert_one_line(attempt("-o", f"metrics_listen={dns.address}"), "metrics_listen", "in use")


def test_a_missing_socket_folder_is_named(folder, attempt):
    assert_one_line(attempt("-o", f"socket=unix:{folder}/absent/a.sock"), f"{folder}/absent")


def test_a_file_in_the_place_of_the_socket_is_kept(folder, attempt):
    (folder / "attempt.sock").write_text("precious")
    assert_one_line(attempt(), "attempt.sock")
    assert (folder / "attempt.sock").read_text() == "precious"


def test_the_socket_of_a_killed_daemon_is_taken_over(start_daemon, either_socket):
    daemon = start_daemon(**either_socket)
    with daemon.connect():
        daemon.kill()
        daemon.start()
    assert daemon.check(compose()).status == "no"


def test_the_socket_has_its_mode_and_group(start_daemon):
    default = os.stat(start_daemon().address)
    chosen = os.stat(start_daemon(socket_mode="0620", socket_group="mail").address)

    assert stat.S_IMODE(default.st_mode) == 0o660
    assert (stat.S_IMODE(chosen.st_mode), chosen.st_gid) == (0o620, grp.getgrnam("mail").gr_gid)


def test_root_is_dropped_in_every_thread(dns, start_daemon):
    dns.sell("a.example")
    daemon = start_daemon(user="nobody")
    assert daemon.check(linking_to("a.example")).status == "yes"

    nobody = pwd.getpwnam("nobody")
    for thread in os.scandir(f"/proc/{daemon.child.pid}/task"):
        with open(f"{thread.path}/status") as file:
            status = {line.split(":")[0]: line.split()[1:] for line in file}
        assert status["Uid"] == [str(nobody.pw_uid)] * 4
        assert status["Gid"] == [str(nobody.pw_gid)] * 4
        assert "0" not in status["Groups"] and int(status["CapEff"][0], 16) == 0
    assert not daemon.lines_with("as root")


def test_staying_root_gets_a_warning(daemon):
    assert "user" in daemon.wait_for_log("as root")


def test_systemd_is_told_of_each_state(folder, start_daemon):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"{folder}/notify")
        manager.settimeout(PATIENCE)
        daemon = start_daemon(environment={"NOTIFY_SOCKET": f"{folder}/notify"})
        daemon.reload()
        daemon.stop()
        states = [manager.recv(1024).split(b"\n")[0] for _ in range(4)]
    assert states == [b"READY=1", b"RELOADING=1", b"READY=1", b"STOPPING=1"]


def test_syslog_gets_each_message_at_mail_info(start_daemon):
    daemon = start_daemon(log="syslog")
    with daemon.connect() as client:
        client.send(compose())
    assert daemon.wait_for_log(client.queue_id).startswith(f"syslog <22> {client.queue_id}: ")
    assert len(daemon.lines_with(client.queue_id)) == 1
