"""forsale doctor finds each fault in a private Postfix set-up, and its commands mend it."""

import os
import shutil
import signal
from types import SimpleNamespace

import pytest

from lab.admin import Admin
from lab.family import break_helpers_in
from lab.mail import compose
from lab.manual import example
from lab.nameserver import NameServer
from lab.postfix import OWNER, Postfix
from lab.product import Daemon, run, tcp_socket
from lab.system import BINARIES, LOOPBACK, TOP, free_port, unpacked
from lab.zone import Fault

OURS = "unix:milters/forsale.sock"
ACCEPTING = f"{{ {OURS}, default_action=accept }}"
DKIM = "inet:localhost:8891"
DROP = "regexp:{{/^X-For-Sale/ IGNORE}}"
RULES = TOP / "conf/postfix/milter_header_checks"


class Site(SimpleNamespace):
    """A sound set-up. Postfix does not run unless a test starts it."""

    def set(self, **settings):
        lines = [line for line in self.admin.settings.read_text().splitlines(keepends=True)
                 if line.partition(" =")[0] not in settings]
        lines += [f"{key} = {value}\n" for key, value in settings.items()]
        self.admin.settings.write_text("".join(lines))

    def postconf(self, *arguments):
        return self.admin.run("postconf " + " ".join(f"'{word}'" for word in arguments)).strip()

    def restart_daemon(self):
        self.daemon.stop()
        self.daemon.start()

    def mend(self, kind, words):
        """Expects the finding, runs the commands for its kind, and expects it to be gone."""
        before = self.admin.files()
        diagnosis = self.admin.doctor()
        assert diagnosis.has(kind, words) and diagnosis.status == (kind == "fault"), diagnosis
        assert self.admin.files() == before and diagnosis.has("ok", "sandbox")

        self.admin.run(diagnosis.commands[kind])
        if "restart forsale-milter" in self.admin.notes.read_text():
            self.restart_daemon()
        else:
            self.daemon.reload()

        afterwards = self.admin.doctor()
        assert afterwards.status == 0 and not afterwards.has(kind, words), (diagnosis, afterwards)


@pytest.fixture
def site(folder, running, dns, confined):
    postfix = Postfix(folder)
    postfix.configure(settings={"smtpd_milters": ACCEPTING, "non_smtpd_milters": "$smtpd_milters",
                                "drop_ours": DROP, "header_checks": DROP, "mime_header_checks": "",
                                "nested_header_checks": "",
                                "milter_header_checks": f"regexp:{RULES}"})
    settings = {**postfix.unix_socket(), "nameservers": dns.address, "user": "nobody",
                "internal_networks": "127.0.0.0/8 ::1", "protected_domains": "acmebank.example"}
    daemon = Daemon(folder, None, config="".join(f"{k} = {v}\n" for k, v in settings.items()),
                    environment=confined)
    # The socket comes from the file alone, so that the doctor's commands can change it.
    del daemon.command[3:]
    site = Site(postfix=postfix, daemon=running(daemon),
                admin=Admin(folder, postfix, daemon.config_path))
    site.postconf("-P", "smtp/unix/smtp_header_checks=$drop_ours")
    site.listener = f"{LOOPBACK}:{postfix.port}/inet"
    return site


def test_a_sound_site_gets_neither_fault_nor_advice(site):
    diagnosis = site.admin.doctor("--postfix-config", site.postfix.config)
    assert (diagnosis.status, diagnosis.findings["advice"]) == (0, []), diagnosis
    assert diagnosis.has("ok", "sandbox") and diagnosis.has("ok", "resolver")


@pytest.mark.parametrize("milters, words, mended", [
    (DKIM, "not attached", f"{ACCEPTING}, {DKIM}"),
    (f"{DKIM} {ACCEPTING} {OURS}", "twice", f"{ACCEPTING}, {DKIM}"),
    (f"inet:localhost:11332,{OURS}", "after the scorer", f"{ACCEPTING}, inet:localhost:11332"),
    (f"{{ unix:spamass/spamass.sock, {{ default_action = reject }} }} {ACCEPTING}", "scorer",
     f"{ACCEPTING}, {{ unix:spamass/spamass.sock, {{ default_action = reject }} }}"),
    ("unix:$queue_directory/milters/forsale.sock", "inside the chroot", ACCEPTING),
    ("unix:forsale-milter/milter.sock", "does not lead", ACCEPTING),
], ids=["absent", "twice", "after Rspamd", "after spamass-milter", "absolute", "elsewhere"])
def test_a_wrong_list_of_milters(site, milters, words, mended):
    site.postconf("-e", f"smtpd_milters = {milters}")
    site.mend("fault", words)
    assert site.postconf("-xh", "smtpd_milters") == mended
    assert site.postconf("-h", "non_smtpd_milters") == "$smtpd_milters"


@pytest.mark.sanitized
def test_attached_twice_through_a_variable(site):
    site.postconf("-e", f"non_smtpd_milters = {OURS} $smtpd_milters")
    site.mend("fault", "non_smtpd_milters in main.cf attaches the filter twice")
    assert site.postconf("-h", "non_smtpd_milters") == "$smtpd_milters"


@pytest.mark.parametrize("override", [
    "smtpd_milters=", "our_list=", "receive_override_options=no_milters,no_address_mappings"])
def test_master_cf_takes_the_filter_off_the_listener(site, running, override):
    site.postconf("-e", f"our_list = {ACCEPTING}", "smtpd_milters = $our_list")
    site.postconf("-P", f"{site.listener}/{override}")
    site.mend("fault", "not attached")
    assert running(site.postfix).deliver(compose()).status == "no"


@pytest.mark.sanitized
def test_debians_own_master_cf(site):
    shutil.copy(unpacked("usr/share/postfix/master.cf.dist"), site.postfix.config / "master.cf")
    site.postconf("-e", "smtpd_milters =")
    assert site.admin.doctor().has("advice", "Forwarded mail")
    site.mend("fault", "not attached")
    assert site.admin.doctor().findings["advice"] == []


def test_a_mended_list_keeps_its_variables(site):
    site.postconf("-e", f"signer = {DKIM}", "scorer = inet:localhost:11332",
                  f"smtpd_milters = ${{signer}} $scorer {OURS}")
    site.mend("fault", "after the scorer")
    assert site.postconf("-h", "smtpd_milters") == "$forsale_milter, ${signer} $scorer"


def test_mending_one_listener_leaves_the_milters_of_the_others(site):
    site.postconf("-e", f"our_list = {OURS} {DKIM}", "smtpd_milters = $our_list")
    site.postconf("-P", f"{site.listener}/our_list=")
    site.mend("fault", "not attached")
    assert site.postconf("-xh", "smtpd_milters") == f"{ACCEPTING}, {DKIM}"


def test_smtpd_milter_maps_replaces_the_list(site):
    site.postconf("-e", "smtpd_milter_maps = inline:{ 127.0.0.1=DISABLE }")
    assert site.admin.doctor().status == 0
    site.postconf("-e", "smtpd_milter_maps = static:DISABLE")
    site.mend("fault", "smtpd_milter_maps")
    site.postconf("-e", f"smtpd_milter_maps = static:{OURS}", "smtpd_milters =")
    assert site.admin.doctor().status == 0


@pytest.mark.parametrize("listeners, status", [
    (["smtp", "submission -o smtpd_milters="], 0),
    (["192.0.2.1:smtp", "127.0.0.1:smtp -o smtpd_milters="], 0),
    (["192.0.2.1:smtp -o content_filter=relay:[::1]:10024", "127.0.0.1:smtp"], 0),
    (["192.0.2.1:smtp", "192.0.2.2:25 -o smtpd_milters="], 1),
    (["127.0.0.1:smtp -o smtpd_milters=", "2525"], 1),
    (["10025 -o content_filter= -o smtpd_milters=", "2525"], 0),
    (["2525", "2526 -o smtpd_proxy_filter=127.0.0.1:10024"], 1),
])
def test_only_listeners_for_incoming_mail_need_the_filter(site, listeners, status):
    site.postconf("-MX", site.listener)
    with (site.postfix.config / "master.cf").open("a") as master:
        for name, *options in map(str.split, listeners):
            print(name, "inet n - y - - smtpd", *options, file=master)
    os.utime(master.name, (0, 0))  # Postfix waits for a file that was just changed.
    diagnosis = site.admin.doctor()
    assert diagnosis.status == status, diagnosis


@pytest.mark.sanitized
def test_a_socket_outside_the_chroot(folder, site, running):
    site.set(socket=f"unix:{folder}/outside.sock", socket_group="")
    site.restart_daemon()
    site.postconf("-e", f"smtpd_milters = unix:{folder}/outside.sock")

    site.mend("fault", "outside Postfix's chroot")

    assert running(site.postfix).deliver(compose()).status == "no"


def test_without_a_chroot_the_socket_may_be_anywhere(folder, site):
    site.set(socket=f"unix:{folder}/outside.sock")
    site.restart_daemon()
    site.postconf("-e", f"smtpd_milters = unix:{folder}/outside.sock")
    site.postconf("-F", "*/*/chroot=n")
    assert site.admin.doctor().status == 0


@pytest.mark.parametrize("settings, folder_mode", [
    ({"socket_group": "root"}, 0o755), ({"socket_mode": "0600"}, 0o755), ({}, 0o700)])
def test_a_socket_that_is_closed_to_postfix(site, running, settings, folder_mode):
    site.set(**settings)
    site.restart_daemon()
    (site.postfix.queue / "milters").chmod(folder_mode)

    site.mend("fault", f"closed to Postfix's user, {OWNER}")

    site.restart_daemon()
    assert running(site.postfix).deliver(compose()).status == "no"


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_dead_socket(site, ending):
    getattr(site.daemon, ending)()
    site.mend("fault", "is dead")


def test_a_daemon_that_hangs_is_dead_too(site):
    site.daemon.child.send_signal(signal.SIGSTOP)
    diagnosis = site.admin.doctor()
    site.daemon.child.send_signal(signal.SIGCONT)
    assert diagnosis.has("fault", "timed out")


@pytest.mark.sanitized
def test_the_filter_on_tcp(site):
    socket = tcp_socket()
    site.set(socket=socket)
    site.restart_daemon()
    site.postconf("-e", f"smtpd_milters = {DKIM}")
    site.mend("fault", "not attached")
    port = socket.rpartition(":")[2]
    for entry in (f"inet:LocalHost:{port}", f"inet:{port}"):
        site.postconf("-e", f"smtpd_milters = {{ {entry}, default_action=Accept }}")
        assert site.admin.doctor().text.endswith("0 faults, 0 pieces of advice.\n")
    for entry in (f"inet:{port}@localhost", f"inet:[::1]:{port}"):
        site.postconf("-e", f"smtpd_milters = {entry}")
        site.mend("fault", "does not lead")
        assert site.postconf("-xh", "smtpd_milters") == f"{{ {socket}, default_action=accept }}"


@pytest.mark.sanitized
def test_a_proxy_filter_hides_the_message(site, running):
    back = f"{LOOPBACK}:{free_port()}"
    site.postconf("-M", f"{back}/inet={back} inet n - y - - smtpd"
                        " -o receive_override_options=no_milters")
    site.postconf("-P", f"{site.listener}/smtpd_proxy_filter={back}")

    site.mend("fault", "smtpd_proxy_filter")

    site.daemon.reload()
    assert running(site.postfix).deliver(compose()).status == "no"


def test_a_proxy_filter_that_delivers_elsewhere(site):
    site.postconf("-e", "smtpd_proxy_filter = 127.0.0.1:10025")
    site.mend("fault", "smtpd_proxy_filter")


@pytest.mark.sanitized
def test_a_content_filter_hands_mail_back_as_internal(site, running):
    port = free_port()
    site.postconf("-M", f"{LOOPBACK}:{port}/inet={LOOPBACK}:{port} inet n - y - - smtpd")
    site.postconf("-e", "header_checks =")
    site.postconf("-P", f"{site.listener}/content_filter=smtp:[{LOOPBACK}]:{port}")
    site.postconf("-P", f"{LOOPBACK}:{port}/inet/myhostname=back.example.net")

    site.mend("fault", "loses our headers")

    assert running(site.postfix).deliver(compose()).status == "no"


def test_a_content_filter_hands_mail_back_through_sendmail(site):
    site.postconf("-M", "scorer/unix=scorer unix - n n - - pipe user=nobody argv=/bin/cat")
    site.postconf("-e", "content_filter = scorer", f"smtpd_milters = {ACCEPTING} {DKIM}",
                  "header_checks =")
    site.mend("fault", "loses our headers")
    assert site.postconf("-Ph", "pickup/unix/cleanup_service_name",
                         "forsale-keep-cleanup/unix/forsale_milter") == "forsale-keep-cleanup"


INNER = "smtp:[10.0.0.5]"


@pytest.mark.parametrize("route", [
    f"relay_transport = {INNER}",
    f"virtual_transport = {INNER}; virtual_mailbox_domains = box.example",
    f"fallback_transport = {INNER}",
    f"transport_maps = inline:{{ reader.invalid={INNER}, other.example=smtp:[10.0.0.6] }}",
    f"transport_maps = inline:{{ Sub.Reader.Invalid={INNER} }}",
    f"transport_maps = inline:{{ ann@reader.invalid={INNER} }}",
    f"transport_maps = proxy:inline:{{ .invalid={INNER} }}",
    f"transport_maps = inline:{{ *={INNER} }}",
    f"transport_maps = inline:{{ filed.example={INNER} }}; relay_domains = $config_directory/own",
    f"transport_maps = inline:{{ db.example={INNER} }}; relay_domains = regexp:{{{{/^db/ ok}}}}",
    "smtp_header_checks = $drop_ours"])
def test_a_route_to_an_inner_server_loses_the_headers(site, route):
    (site.postfix.config / "own").write_text("# ours\nfirst.example, Filed.Example\n")
    site.postconf("-e", *route.split("; "))
    if "_transport =" in route:
        site.mend("fault", "take our headers off")
        return
    diagnosis = site.admin.doctor()
    assert diagnosis.has("fault", "take our headers off"), diagnosis
    assert diagnosis.commands["fault"].startswith("    # ") and "--apply" in diagnosis.text
    # The table is the admin's own, so the doctor says in words what to write there.
    mended = route.replace(INNER, "relay:[10.0.0.5]").replace("$drop_ours", "")
    site.postconf("-e", *mended.split("; "))
    assert site.admin.doctor().status == 0


@pytest.mark.sanitized
def test_routes_through_tables_of_patterns_and_of_senders(site):
    site.postconf("-e", f"transport_maps = inline:{{ *={INNER}, .invalid=relay:[10.0.0.5] }}")
    assert site.admin.doctor().text.endswith("0 faults, 0 pieces of advice.\n")

    site.postconf("-e", f"transport_maps = regexp:{{{{/@reader/ {INNER}}}}}")
    diagnosis = site.admin.doctor()
    assert diagnosis.has("fault", "take our headers off") and diagnosis.has("advice", "not checked")

    for route in (INNER, "relay:[smarthost.example]"):
        site.postconf("-e", f"transport_maps = inline:{{ aliased.example={route} }}")
        assert site.admin.doctor().has("advice", "such as aliased.example")

    site.postconf("-M", "bulk/unix=bulk unix - - y - - smtp")
    site.postconf("-e", "transport_maps =",
                  "sender_dependent_default_transport_maps = inline:{ @news.example=bulk: }")
    site.mend("advice", "sender_dependent_default_transport_maps")


@pytest.mark.sanitized
def test_forged_headers_and_trusted_relays(site):
    site.postconf("-X", "nested_header_checks")
    assert site.admin.doctor().has("fault", "change attached messages")
    site.postconf("-e", "header_checks =")
    site.mend("advice", "forged headers reach your rules")
    site.set(trusted_networks="192.0.2.25")
    site.mend("fault", "mail from trusted_networks")


def test_no_rule_engine_reads_our_headers(site):
    site.postconf("-X", "milter_header_checks")
    rspamd = site.postfix.folder / "rspamd/local.d"
    rspamd.mkdir(parents=True)
    line = example("rules.md", "local.d/rspamd.lua", {}).splitlines()[2]
    (rspamd / "rspamd.lua").write_text("-- " + line)
    assert site.admin.doctor().has("advice", "No rule engine")
    (rspamd / "rspamd.lua").write_text(line)
    assert site.admin.doctor().has("ok", "local.d/rspamd.lua")


@pytest.mark.sanitized
def test_the_daemon_has_older_settings_than_the_file(folder, site):
    brands = folder / "brands"
    brands.write_text("acmebank.example\n")
    site.set(max_lookups=7, protected_domains=brands)
    site.mend("advice", "older settings than the file: max_lookups, protected_domains.")
    brands.write_text("acmebank.example\nacmeshop.example\n")
    site.mend("advice", "older settings than the file: protected_domains.")
    assert "restart" not in site.admin.notes.read_text()

    site.set(socket_mode="0666")
    site.daemon.reload()
    site.mend("advice", "older settings than the file: socket_mode.")


def test_a_resolver_that_does_not_answer(running, site):
    broken = running(NameServer())
    broken.fail(Fault.REFUSED)
    site.set(nameservers=broken.address)
    diagnosis = site.admin.doctor()
    assert diagnosis.status == 1 and diagnosis.has("fault", "resolver does not answer")


def test_a_sandbox_that_cannot_start(folder, site):
    shutil.copy(BINARIES / "forsale", folder)
    break_helpers_in(folder)
    diagnosis = site.admin.doctor(program=folder / "forsale")
    assert diagnosis.status == 1 and diagnosis.has("fault", "sandbox cannot start")

    site.admin.run(diagnosis.commands["fault"])

    assert site.admin.doctor(program=folder / "forsale").status == 0


@pytest.mark.sanitized
def test_advice_on_outgoing_mail_keeps_what_is_there(site):
    site.set(internal_networks="\n  192.0.2.1", max_lookups=9)
    site.postconf("-PX", "smtp/unix/smtp_header_checks")
    site.postconf("-e", "mynetworks = 127.0.0.0/8 [::1]/128 10.0.0.0/8 !172.16.0.1 172.16.0.0/12",
                  "smtp_header_checks = regexp:{{/^User-Agent: a, b/ IGNORE}}")
    assert site.admin.doctor().has("advice", "Forwarded mail carries")

    site.mend("advice", "Outgoing mail from")

    assert site.admin.doctor().findings["advice"] == []
    assert site.admin.settings.read_text().endswith(
        "example\nmax_lookups = 9\n\n"
        "internal_networks = 192.0.2.1 127.0.0.0/8 [::1]/128 10.0.0.0/8\n")
    assert site.postconf("-h", "smtp_header_checks").endswith("a, b/ IGNORE}}")


@pytest.mark.sanitized
def test_advice_on_the_default_action_leaves_other_milters_alone(site):
    site.postconf("-e", f"smtpd_milters = {{ {OURS}, connect_timeout=5s }} {DKIM}")
    action = site.postconf("-h", "milter_default_action")

    site.mend("advice", "While the filter is down, mail is deferred")

    assert site.postconf("-xh", "smtpd_milters", "milter_default_action").splitlines() == [
        f"{{ {OURS}, connect_timeout=5s, default_action=accept }}, {DKIM}", action]


def test_advice_without_a_value_to_offer_cannot_be_run(site):
    site.set(protected_domains="")
    diagnosis, before = site.admin.doctor(), site.admin.files()
    assert diagnosis.status == 0 and diagnosis.has("advice", "protected_domains")
    site.admin.run(diagnosis.commands["advice"])
    assert site.admin.files() == before


def test_a_file_of_brands_without_any(folder, site):
    (folder / "brands").write_text("# none yet\n")
    site.set(protected_domains=folder / "brands")
    words = "holds no domain"
    assert site.admin.doctor().has("advice", words)
    assert words in run(*site.daemon.command, "-t").stderr
    site.daemon.reload()
    site.restart_daemon()
    assert len(site.daemon.lines_with(f"{folder}/brands {words}")) == 2


@pytest.mark.sanitized
def test_configuration_that_cannot_be_read(folder, site):
    assert site.admin.doctor("--postfix-config", folder / "absent").has("fault", "absent/main.cf")
    site.set(max_lookups="many")
    diagnosis = site.admin.doctor()
    assert diagnosis.status == 1 and diagnosis.has("fault", "max_lookups")
