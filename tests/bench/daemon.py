"""make bench: the daemon beside its peers and its other builds, and how its cost grows."""

import argparse
import os
import random
import resource
import string
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from bench import through_postfix, workloads
from bench.contenders import Contender, idle_filter, ours, rspamd
from bench.replay import ENVELOPE, Cost, measure, record
from bench.sockets import Route, Routes, measure_routes
from lab import product
from lab.documents import attaching, word_file
from lab.mail import compose, linking_to
from lab.milter import MilterClient
from lab.nameserver import NameServer
from lab.signing import Key
from lab.system import BINARIES, LOOPBACK, free_port, private_folder

MB = 1_000_000


@dataclass
class Bench:
    folder: Path
    dns: NameServer
    corpus: list[bytes]
    contenders: list[Contender]  # the idle filter, Rspamd, ours
    plain: Path  # the folder of the PLAIN_LIBMILTER=1 build
    baseline: Path | None  # the folder of another version

    @property
    def daemon(self) -> Contender:
        return self.contenders[-1]


def show(title: str, names: Sequence[str], costs: Sequence[Cost]) -> None:
    print(f"\n{title:<52}{'CPU ms':>9}{'ratio':>8}{'p50 ms':>9}{'p99 ms':>9}")
    for name, cost in zip(names, costs):
        print(f"  {name:<50}{cost.cpu:>9.3f}{cost.cpu / costs[0].cpu:>8.2f}"
              f"{cost.p50:>9.3f}{cost.p99:>9.3f}", flush=True)


def compare(bench: Bench, title: str, messages: Sequence[bytes], repeats: int = 1) -> None:
    costs = measure(bench.contenders, messages, repeats)
    show(f"{title} ({len(messages)})", [contender.name for contender in bench.contenders], costs)
    print(f"  Rspamd takes {costs[1].cpu / costs[2].cpu:.1f} times our CPU")


def peers(bench: Bench) -> None:
    compare(bench, "The corpus", bench.corpus)
    compare(bench, "25 MB with a binary attachment", [workloads.with_attachment(25 * MB)], 4)
    print("\nPeak memory of all processes together, also with Word files and listed signers")
    bench.dns.sell("signer.example")
    key = Key().publish(bench.dns, "signer.example")
    for_helpers = [key.sign(compose("Hello.", "a@signer.example"), "signer.example"),
                   attaching(word_file("Hello."))]
    mail = workloads.sample(bench.corpus, 400) + for_helpers * 200
    for contender in bench.contenders:
        peak = contender.peak_together_mib(lambda: [record(contender, each) for each in mail])
        print(f"  {contender.name:<50}{peak:>9.1f} MiB")


def html(bench: Bench) -> None:
    if large_html := list(filter(workloads.is_large_html, bench.corpus)):
        compare(bench, "HTML mail over 20 KB", large_html, 3)


def builds(bench: Bench) -> None:
    """Many short turns, because the differences are small beside the machine's drift."""
    folders = {"this build": BINARIES, "PLAIN_LIBMILTER=1": bench.plain}
    if bench.baseline:
        folders = {"BASELINE": bench.baseline, **folders}
    sample = workloads.sample(bench.corpus, 400)
    with ExitStack() as stack:
        daemons = [stack.enter_context(ours(bench.folder, bench.dns.address, build))
                   for build in folders.values()]
        show(f"Ordinary mail by build ({len(sample)})", list(folders),
             measure(daemons, sample, rounds=31))


def postfix(bench: Bench) -> None:
    rates = through_postfix.rates(bench.folder, bench.contenders, bench.corpus)
    print(f"\n{'Through Postfix':<52}{'msg/s':>9}{'of idle':>8}  range")
    names = ["no filter", *(contender.name for contender in bench.contenders)]
    for name, (rate, least, most) in zip(names, rates):
        print(f"  {name:<50}{rate:>9.0f}{rate / rates[1][0]:>8.0%}  {least:.0f}-{most:.0f}")


def show_routes(title: str, routes: Sequence[Route], messages: Sequence[bytes]) -> None:
    show(f"{title}; times are whole SMTP sessions", [route.name for route in routes],
         measure_routes(routes, messages))


def tcp(bench: Bench) -> None:
    with ExitStack() as stack:
        start = Routes(stack, bench.folder, bench.dns.address)
        routes = [start.postfix("unix socket", "unix"), start.postfix("TCP", "tcp"),
                  start.postfix("TCP through HAProxy", "haproxy"),
                  start.postfix("unix socket, PLAIN_LIBMILTER=1", "unix", bench.plain),
                  start.postfix("TCP, PLAIN_LIBMILTER=1", "tcp", bench.plain)]
        if bench.baseline:
            routes.append(start.postfix("TCP, BASELINE", "tcp", bench.baseline))
        show_routes("Behind Postfix", routes, workloads.sample(bench.corpus, 100))
    with ExitStack() as stack:
        start = Routes(stack, bench.folder, bench.dns.address)
        routes = [start.sendmail("unix socket", "unix"), start.sendmail("TCP", "tcp"),
                  start.sendmail("TCP through HAProxy's unix socket", "haproxy"),
                  start.sendmail("TCP, PLAIN_LIBMILTER=1", "tcp", bench.plain)]
        show_routes("Behind Sendmail", routes, workloads.sample(bench.corpus, 20))


def cold(bench: Bench) -> None:
    bench.dns.delay(0.2)
    print("\nA cold cache, and a resolver that takes 200 ms")
    for count in (1, 50):
        message = linking_to(*(f"c{count}-{number}.example" for number in range(count)))
        start = time.perf_counter()
        _, result = record(bench.daemon, message)
        print(f"  {count:>2} new domains: {1000 * (time.perf_counter() - start):.0f} ms, "
              f"status {result.status}")
    bench.dns.delay(0)


def dkim(bench: Bench) -> None:
    bench.dns.sell("listed.example", ttl=3600)
    key = Key().publish(bench.dns, "listed.example")
    message = workloads.newsletter(30_000)
    mail = {"unsigned": message, "the signer is not for sale": key.sign(message, "sender.example"),
            "the signer is for sale (RSA 2048)": key.sign(message, "listed.example")}
    _, result = record(bench.daemon, mail["the signer is for sale (RSA 2048)"])
    assert result.listings["listed.example"]["dkim"] == "pass"
    show("DKIM, 30 KB of HTML", list(mail),
         [measure([bench.daemon], [signed], 200)[0] for signed in mail.values()])


def scan(bench: Bench) -> None:
    mbox = bench.folder / "corpus.mbox"
    mbox.write_bytes(b"".join(b"From a Mon Sep  7 09:30:00 2026\n"
                              + message.replace(b"\nFrom ", b"\n>From ") + b"\n\n"
                              for message in bench.corpus))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        product.run("forsale", "scan", "-c", "/dev/null", "--no-dns", "--json", mbox)
        times.append(time.perf_counter() - start)
    print(f"\nforsale scan --no-dns --json: {mbox.stat().st_size / MB / sorted(times)[2]:.0f} MB/s")


def with_open_connections(daemon: Contender, count: int, sample: Sequence[bytes]) -> Cost:
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(MilterClient(daemon.address, ENVELOPE)).begin()
        cost = measure([daemon], sample)[0]
    return cost


def look_up_names(daemon: Contender, numbers: range) -> None:
    for first in numbers[::100]:
        record(daemon, compose(" ".join(f"n{first + n}.example" for n in range(100))))


def with_cached_names(bench: Bench, count: int, sample: Sequence[bytes]) -> Cost:
    with ours(bench.folder, bench.dns.address) as daemon:
        look_up_names(daemon, range(count))
        return measure([daemon], sample)[0]


def memory(bench: Bench) -> None:
    """The cache is full once a batch of new names has pushed old ones out."""
    batch = 10_000
    settings = {"metrics_listen": f"{LOOPBACK}:{free_port()}"}
    with ours(bench.folder, bench.dns.address, settings=settings) as daemon:
        assert isinstance(daemon.process, product.Daemon)
        asked = cached = 0
        while cached > asked - batch / 2:
            look_up_names(daemon, range(asked, asked + batch))
            asked += batch
            cached = int(daemon.process.metrics()["forsale_cache_entries"])
        for message in workloads.sample(bench.corpus, 1000):
            record(daemon, message)
        print(f"\nPeak memory with the cache full ({cached:,} names): {daemon.peak_mib():.1f} MiB")


def growth(bench: Bench) -> None:
    sample = bench.corpus[::10]
    show("Ten times the size", ["1 MB of HTML", "10 MB of HTML"],
         [measure([bench.daemon], [workloads.newsletter(size * MB)], 3)[0] for size in (1, 10)])
    show("Ten times the connections", ["100 open", "1,000 open"],
         [with_open_connections(bench.daemon, count, sample) for count in (100, 1000)])
    show("Ten times the cache", ["10,000 names", "100,000 names"],
         [with_cached_names(bench, count, sample) for count in (10_000, 100_000)])


def customer_settings(folder: Path, count: int) -> dict[str, object]:
    """Each has three brands, two allowed senders and a skipped address. The last gets the mail."""
    rng = random.Random(1)
    names = ["".join(rng.choices(string.ascii_lowercase, k=9)) for _ in range(count)]
    domains = [f"{name}.com" for name in names[1:]] + ["reader.invalid"]
    lines = {"recipient_brands": "{domain} {name}.com {name}.nl my{name}.com\n",
             "allow_senders": "news.{name}.com sales@{name}.net\n",
             "skip_recipients": "domains@{domain}\n"}
    for key, line in lines.items():
        (folder / f"{key}-{count}").write_text("".join(
            line.format(domain=domain, name=name) for domain, name in zip(domains, names)))
    return {key: folder / f"{key}-{count}" for key in lines}


def customers(bench: Bench) -> None:
    choices: dict[str, dict[str, object]] = {
        "three protected_domains": {"protected_domains": "acmebank.com acmebank.nl myacmebank.com"},
        "1 customer": customer_settings(bench.folder, 1),
        "10,000 customers": customer_settings(bench.folder, 10_000)}
    with ExitStack() as stack:
        daemons = [stack.enter_context(ours(bench.folder, bench.dns.address, settings=settings))
                   for settings in choices.values()]
        show("recipient_brands, allow_senders, skip_recipients", list(choices),
             measure(daemons, workloads.sample(bench.corpus, 400), rounds=15))
        for name, daemon in zip(choices, daemons):
            assert isinstance(daemon.process, product.Daemon)
            peak, before = daemon.peak_mib(), daemon.cpu_seconds()
            daemon.process.reload()
            print(f"  {name}: {peak:.1f} MiB, and a reload takes "
                  f"{1000 * (daemon.cpu_seconds() - before):.0f} ms of CPU")


SECTIONS: dict[str, Callable[[Bench], None]] = {
    section.__name__: section for section in (
        peers, html, builds, postfix, tcp, cold, dkim, scan, memory, growth, customers)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="a folder of .txt or .eml messages")
    parser.add_argument("--plain", type=Path, required=True, help="the plain build's folder")
    parser.add_argument("--baseline", type=Path, help="a folder with another version's programs")
    parser.add_argument("--only", choices=SECTIONS, action="append")
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    corpus = workloads.read_corpus(arguments.corpus) if arguments.corpus else (
        workloads.made_up_corpus())
    source = arguments.corpus or "a generator (CORPUS names real mail)"
    print(f"{len(corpus)} messages from {source}, on {os.cpu_count()} cores")
    with ExitStack() as stack:
        folder = stack.enter_context(private_folder())
        dns = stack.enter_context(NameServer())
        dns.keeps_queries, dns.negative_ttl = False, 3600
        contenders = [stack.enter_context(contender) for contender in (
            idle_filter(folder), rspamd(folder, dns.address), ours(folder, dns.address))]
        for name in arguments.only or SECTIONS:
            SECTIONS[name](Bench(folder, dns, corpus, contenders, arguments.plain,
                                 arguments.baseline))


if __name__ == "__main__":
    main()
