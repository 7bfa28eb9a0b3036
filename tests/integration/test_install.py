"""make install and make uninstall, staged in a private folder."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from lab.mail import compose
from lab.system import TOP, free_port

SETTINGS = "etc/forsale-milter/forsale-milter.conf"


def run(*command, stdin=None, **environment):
    clean = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", **environment}
    done = subprocess.run(command, input=stdin, env=clean, cwd=TOP, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def make(target, stage):
    # The programs are built, and other tests are running them.
    return run("make", "--assume-old=all", target, f"DESTDIR={stage}")


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


@pytest.fixture
def stage(folder):
    make("install", folder / "stage")
    return folder / "stage"


def test_everything_is_installed_with_its_paths_filled_in(stage):
    assert files_in(stage) >= {SETTINGS, *(
        f"usr/local/{path}" for path in (
            "bin/forsale", "sbin/forsale-milter", "lib/libforsale.so", "lib/libforsale.so.0",
            "libexec/forsale-milter/forsale-helper", "libexec/forsale-milter/forsale-helper-dkim",
            "lib/systemd/system/forsale-milter.service", "lib/sysusers.d/forsale-milter.conf",
            "share/man/man1/forsale.1", "share/man/man5/forsale-milter.conf.5",
            "share/man/man8/forsale-milter.8", "share/bash-completion/completions/forsale",
            "share/forsale-milter/audit-log.schema.json", "share/forsale-milter/rspamd/forsale.lua",
            "share/forsale-milter/logrotate/forsale-milter",
            "share/forsale-milter/spamassassin/forsale.cf",
            "share/forsale-milter/sieve/forsale.sieve",
            "share/forsale-milter/sieve/forsale-file.sieve",
            "share/forsale-milter/prometheus/forsale.yml",
            "share/forsale-milter/postfix/milter_header_checks"))}
    for name in files_in(stage):
        content = (stage / name).read_bytes()
        assert content.startswith(b"\x7fELF") or not re.search(rb"@[A-Z]+@", content), name
        assert (stage / name).stat().st_mode & 0o777 in (0o644, 0o755), name
    unit = (stage / "usr/local/lib/systemd/system/forsale-milter.service").read_text()
    for program in re.findall(r"^ExecStart\w*=\+?/(\S+)", unit, re.M):
        assert os.access(stage / program, os.X_OK)


def test_the_programs_know_where_their_helpers_are_installed(stage):
    for name in ("bin/forsale", "sbin/forsale-milter", "lib/libforsale.so.0"):
        assert b"/usr/local/libexec/forsale-milter/" in (stage / "usr/local" / name).read_bytes()


def test_spamassassins_rules_know_where_their_plugin_is_installed(stage):
    rules = (stage / "usr/local/share/forsale-milter/spamassassin/forsale.cf").read_text()
    included, = re.findall(r"^include /(.*)", rules, re.M)
    assert (stage / included).exists() and (stage / included).with_suffix(".pm").exists()


def test_uninstall_removes_all_of_it(stage):
    make("uninstall", stage)
    assert not files_in(stage) and not list(stage.rglob("*forsale*"))


def test_changed_settings_outlive_install_and_uninstall(stage):
    (stage / SETTINGS).write_text("max_lookups = 7\n")
    assert f"KEEP {stage / SETTINGS}" in make("install", stage)
    make("uninstall", stage)
    assert files_in(stage) == {SETTINGS}
    assert (stage / SETTINGS).read_text() == "max_lookups = 7\n"


def test_the_library_has_a_soname_and_exports_just_what_its_header_declares(stage):
    library = stage / "usr/local/lib/libforsale.so"
    assert "soname: [libforsale.so.0]" in run("readelf", "--dynamic", library)
    exported = {line.split()[-1].partition("@")[0]
                for line in run("nm", "--dynamic", "--defined-only", library).splitlines()
                if line.split()[1] != "A"}
    header = run("cc", "-E", stage / "usr/local/include/forsale/forsale.h")
    assert exported == set(re.findall(r"\b(forsale_\w+)\(", header))
    assert exported == set(re.findall(r"^ (forsale_\w+)@", (
        TOP / "debian/libforsale0.symbols").read_text(), re.M))


def test_the_example_compiles_against_the_installed_library_and_runs(stage, folder, dns):
    flags = run("pkg-config", "--cflags", "--libs", "forsale", PKG_CONFIG_SYSROOT_DIR=str(stage),
                PKG_CONFIG_LIBDIR=str(stage / "usr/local/lib/pkgconfig")).split()
    assert f"-I{stage}/usr/local/include" in flags
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-o", folder / "example",
        "docs/examples/check_message.c", *flags)
    dns.sell("cheap.example", "fval=EUR999")
    output = run(folder / "example", f"nameservers={dns.address}",
                 stdin=compose("https://cheap.example/").decode(),
                 LD_LIBRARY_PATH=str(stage / "usr/local/lib"))
    assert "cheap.example" in output and "999" in output


def test_the_package_has_the_version_of_the_programs():
    version = re.search(r"\((.*?)\)", (TOP / "debian/changelog").read_text())[1]
    assert run("build/forsale", "--version").split()[-1] == version


def test_the_package_declares_what_the_build_needs():
    lists = "".join(path.read_text() for path in (TOP / "scripts/packages").glob("build*"))
    needed = set(re.findall(r"^\w\S+", lists, re.M))
    declared = set(re.findall(r"^ (\S+),$", (TOP / "debian/control").read_text().split("\n\n")[0],
                              re.M))
    assert needed - declared == {"gcc", "libc6-dev", "publicsuffix"}


def test_the_programs_call_nothing_that_glibc_2_34_lacks(stage):
    programs = [path for path in stage.rglob("*")
                if path.is_file() and path.read_bytes().startswith(b"\x7fELF")]
    calls = re.findall(r" (\w+)@GLIBC_2\.(\d+)", run("nm", "--dynamic", *programs))
    assert ("getentropy", "25") in calls
    # Newer headers rename strtol and its like, which older versions have under their own names.
    assert not {name for name, minor in calls
                if int(minor) > 34 and not name.startswith("__isoc23_")}


def test_the_container_takes_settings_from_the_environment(stage, dns):
    def in_container(*command):
        return run("conf/container/with-settings", *command, "-c", "/dev/null",
                   PATH=f"{stage}/usr/local/bin:{stage}/usr/local/sbin:{os.environ['PATH']}",
                   FORSALE_NAMESERVERS=dns.address, FORSALE_IGNORE_DOMAINS="a.example, b.example",
                   FORSALE_MAX_LOOKUPS="7", FORSALE_MILTER_SERVICE_PORT="8895")

    dns.sell("cheap.example", "fval=EUR999")
    assert "ignore_domains = a.example, b.example" in in_container("forsale-milter", "-t")
    assert "max_lookups = 9" in in_container("-t", "-o", "max_lookups=9")
    assert "999" in in_container("forsale", "lookup", "cheap.example")


def test_the_health_check_of_the_container_follows_the_daemon(start_daemon):
    address = f"127.0.0.1:{free_port()}"

    def check():
        return subprocess.run([TOP / "conf/container/health-check"], capture_output=True,
                              env={"FORSALE_METRICS_LISTEN": address}).returncode

    assert check() == 1
    start_daemon(metrics_listen=address)
    assert check() == 0


@pytest.mark.parametrize("settings", [{}, {"user": "nobody"}])
def test_the_socket_keeps_the_group_of_a_setgid_folder(folder, start_daemon, settings):
    shutil.chown(folder, group="mail")
    folder.chmod(0o2755)
    assert Path(start_daemon(**settings).address).group() == "mail"
