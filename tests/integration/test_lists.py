"""Lists in the settings and on standard input: read rightly, or said to be passed over."""

import json

from lab.mail import linking_to
from lab.product import run


def scan(forsale, *hosts, **settings):
    done = forsale("scan", "--no-dns", "--json", "-", stdin=linking_to(*hosts), **settings)
    assert done.returncode == 0, done.stderr
    brands = {host["host"]: host.get("brand") for host in json.loads(done.stdout)["hosts"]}
    return [brands[host] for host in hosts], [line for line in done.stderr.splitlines()
                                              if "warning" in line]


def test_every_program_says_what_was_passed_over_and_where(forsale, start_daemon, folder):
    brands = folder / "brands.csv"
    brands.write_text("Acme,acmebank\nZenith,zenithpay.com\nOrbit,orbitair.cmo\n")
    daemon = start_daemon(config=f"ignore_domains = a.example\nignore_domains = ignore.txt\n"
                                 f"protected_domains = {brands}, more.csv\n")
    config = daemon.config_path
    outputs = [daemon.log, run(*daemon.command, "-t").stderr,
               forsale("scan", "-c", config, "--no-dns", "-", stdin=linking_to()).stderr,
               forsale("report", "-c", config, "/dev/null").stderr]
    for output in outputs:
        for words in [f"{config}:1: ignore_domains: passed over",
                      f'{config}:2: ignore_domains: "ignore.txt" is taken for a domain',
                      f'{config}:3: protected_domains: "more.csv" is taken for a domain',
                      f'{brands}:1: passed over "Acme,acmebank"', f'{brands}:3: "orbitair.cmo"']:
            assert words in output


def test_a_relative_path_under_a_real_suffix(forsale, folder, monkeypatch):
    (folder / "brands.md").write_text("acmebank.com\n")
    monkeypatch.chdir(folder)
    [warning] = scan(forsale, "a.example", protected_domains="brands.md")[1]
    assert "to read that file, give its path from /" in warning
    assert "give - < brands.md" in forsale("lookup", "brands.md").stderr


def test_warnings_are_bounded_and_counted(forsale, folder):
    (folder / "brands").write_text("Name,Domain\nA,acmebank.com\n" + "B,\n" * 60)
    warnings = scan(forsale, "a.example", protected_domains=folder / "brands")[1]
    assert len(warnings) == 51 and "10 more warnings" in warnings[-1]


def test_a_path_may_hold_spaces(forsale, folder):
    (folder / "Our").mkdir()
    (folder / "Our lists").mkdir()
    path = folder / "Our lists/brands, all.csv"
    path.write_text("Name,Domain\nAcme,acmebank.com\n")
    for value in [f"{path}", f'"{path}"', f"a.nl, '{path}', b.nl", f"a.nl {path} b.nl",
                  f"{path}:2 b.nl", f'"{path}":domain,b.nl', f'b.nl "{path}:2"']:
        assert scan(forsale, "acmebamk.com", protected_domains=value) == (["acmebank.com"], [])
    done = forsale("scan", "-", ignore_domains=f'"{folder}/no such list"')
    assert done.returncode == 78 and f"{folder}/no such list" in done.stderr


def test_a_tenant_is_ours_and_its_neighbours_are_not(forsale):
    hosts = ["acmebank.deskly.com", "acmebank-help.deskly.com", "deskly.net"]
    assert scan(forsale, *hosts, protected_domains="acmebank.com acmebank.deskly.com") == (
        [None, "acmebank.com", None], [])
    [warning] = scan(forsale, *hosts, protected_domains="acmebank.deskly.com")[1]
    assert "add the domain above if that is yours" in warning


def test_lookup_reads_json_and_tells_of_a_doubtful_title(forsale, dns):
    dns.sell("acmebamk.com")
    twisted = json.dumps([{"dns_ns": ["ns.example"], "domain": name, "fuzzer": "replacement"}
                          for name in ("acmebank.com", "acmebamk.com")], indent=4)
    done = forsale("lookup", "--listed", "-", stdin=twisted)
    assert done.stdout.startswith("acmebamk.com: for sale") and not done.stderr
    done = forsale("lookup", "-", stdin="Acmebank\nacmebamk.com\n")
    assert done.returncode == 0 and 'standard input:1: passed over "Acmebank"' in done.stderr
