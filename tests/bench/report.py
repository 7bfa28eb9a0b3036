"""
Times `forsale report` over synthetic audit logs, and shows that its memory follows the number of
domains and not of lines. With --write it only writes such a log.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

START = 1_790_812_800  # 2026-10-01
DAY = 86_400
DAYS = 60
TIME_LIMIT = 15
WORDS = ("amber atlas birch cedar cloud coral delta ember fjord garden harbour iris juniper kite "
         "lumen maple north orbit pixel quartz river solar tidal urban velvet willow").split()
BROKERS = ["https://broker.example/buy/"] * 4 + ["https://market.example/d/"] * 2 + [
    "https://auctions.example/lot/", "https://parking.example/?d=", "mailto:sales@"]
BRANDED = {
    2: ("exarnple-bank.example", "ascii-confusable"),
    9: ("xn--exmple-bank-zij.example", "confusable"),
    14: ("example-bank-login.example", "added-word"),
    20: ("promo.example-bank.example", None),
    27: ("example-bnak.example", "typo"),
    35: ("example-bank.test", "other-suffix"),
}


class Cost(NamedTuple):
    elapsed: float
    cpu: float
    peak: float


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def listing(number: int, late: bool) -> dict[str, object]:
    """Domain `number` as it is listed in the first or the second half of the period."""
    chance = random.Random(number)
    series, word = divmod(number, len(WORDS))
    second = WORDS[(series + 7 * word + 3) % len(WORDS)]
    name = f"{WORDS[word]}{second}{series // len(WORDS) or ''}.example"
    name, kind = BRANDED.get(number, (name, None))
    flags = [flag for flag in ("self-promo", "portfolio", "masked") if chance.random() < 0.15]
    amount = chance.randrange(3, 90) * (40 if late and number % 7 == 2 else 50)
    prices = [{"currency": chance.choice(["EUR", "USD"]), "amount": str(amount)}]
    found: dict[str, object] = {
        "domain": name, "roles": ["link"], "flags": flags, "ttl": 300, "dnssec": False,
        "fval": prices if number % 5 else [], "furi": [chance.choice(BROKERS) + name],
        "ftxt": ["Serious offers only"] if number % 6 == 3 else [], "fcod": [], "problems": []}
    if number % 3 == 2:
        found.update(roles=["envelope", "from", "link"], dkim=chance.choice(["pass", "none"]))
    if number in BRANDED:
        flags.append("lookalike" if kind else "own-domain")
    if kind:
        found.update(brand="example-bank.example", lookalike=kind)
    return found


def log_lines(count: int, domains: int) -> Iterator[str]:
    """About 1.1 KB a line: eight hosts and one to three listings. One in fifty is unknown."""
    chance = random.Random(10023)
    listings = [[compact(listing(n, late)) for n in range(domains)] for late in (False, True)]
    hosts = compact([{"host": f"www.{word}.example", "domain": f"{word}.example", "roles": ["link"]}
                     for word in WORDS[:8]])
    weights = [chance.uniform(0.7, 1.4) * (0.35 if day % 7 in (2, 3) else 1) for day in range(DAYS)]
    for day in sorted(chance.choices(range(DAYS), weights, k=count)):
        when = time.gmtime(START + day * DAY + chance.randrange(DAY))
        wanted = 0 if chance.random() < 0.02 else chance.choice([1, 1, 1, 1, 2, 3])
        found = [listings[day >= DAYS // 2][number]
                 for number in {int(domains * chance.random() ** 2) for _ in range(wanted)}]
        queue_id = f"{chance.getrandbits(40):010X}"
        yield (f'{{"v":1,"time":"{time.strftime("%Y-%m-%dT%H:%M:%SZ", when)}",'
               f'"by":"mx{chance.randrange(1, 3)}.example.net","queue_id":"{queue_id}",'
               f'"client":"192.0.2.7","mail_from":"news@sender.example",'
               f'"message_id":"<{queue_id}@sender.example>",'
               f'"status":"{"yes" if found else "unknown"}","checked":16,"found":{len(found)},'
               f'"failed":{int(not found)},"skipped":0,"partial":[],"hosts":{hosts},'
               f'"listings":[{",".join(found)}],"solicit":[]}}\n')


def measure(forsale: str, log: Path, form: str, lines: int, options: Sequence[str] = ()) -> Cost:
    """GNU time measures, since a child of this script would inherit its peak memory."""
    command = [forsale, "report", "-c", "/dev/null", "--format", form, *options, str(log)]
    done = subprocess.run(["time", "-f", "%e %U %S %M", *command], capture_output=True, check=True)
    if form == "json" and json.loads(done.stdout)["summary"]["messages"] != lines:
        sys.exit("the report did not count every line")
    elapsed, user, system, kibibytes = map(float, done.stderr.split())
    return Cost(elapsed, user + system, kibibytes / 1024)


def benchmark_state(forsale: str, log: Path, lines: int, domains: int) -> None:
    """A first run over the whole log, and then one after a hundred more lines."""
    options = ["--state", str(log.with_name("state"))]
    first = measure(forsale, log, "json", lines, options)
    with log.open("a") as file:
        file.writelines(line.replace("<", "<later") for line in log_lines(100, domains))
    later = measure(forsale, log, "json", 100, options)
    print(f"With --state: {first.cpu:.2f} s of CPU and {first.peak:.0f} MiB at first; "
          f"{later.cpu:.2f} s for 100 more lines, {later.cpu / first.cpu:.1%} of that. "
          f"The state has {log.with_name('state').stat().st_size / 1e6:.0f} MB.", flush=True)
    if later.cpu > first.cpu / 20:
        sys.exit("missed: a run with --state costs what is new")


def benchmark(forsale: str, lines: int, domains: int) -> None:
    print("    lines  domains  log MB  format  elapsed s  CPU s  peak MiB")
    cases = [(lines, domains, "json"), (lines // 10, domains, "json"),
             (lines, domains * 10, "json")]
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "audit.log"
        for case in cases:
            count, names, _ = case
            with log.open("w") as file:
                file.writelines(log_lines(count, names))
            for form in ("text", "csv", "json", "html") if case == cases[0] else ("json",):
                cost = results[count, names, form] = measure(forsale, log, form, count)
                print(f"{count:9} {names:8} {log.stat().st_size / 1e6:7.0f} {form:>7} "
                      f"{cost.elapsed:10.2f} {cost.cpu:6.2f} {cost.peak:9.1f}", flush=True)
            if case == cases[0]:
                benchmark_state(forsale, log, count, names)
    whole, tenth, _ = (results[case].peak for case in cases)
    print(f"Ten times the lines take {whole / tenth:.2f} times the memory.")
    if whole > 1.25 * tenth or max(cost.elapsed for cost in results.values()) > TIME_LIMIT:
        sys.exit(f"missed: under {TIME_LIMIT} s, in memory that does not follow the lines")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forsale", default="build/forsale")
    parser.add_argument("--lines", type=int, default=1_000_000)
    parser.add_argument("--domains", type=int, default=10_000)
    parser.add_argument("--write", action="store_true", help="write the log to standard output")
    arguments = parser.parse_args()
    if arguments.write:
        sys.stdout.writelines(log_lines(arguments.lines, arguments.domains))
    else:
        benchmark(arguments.forsale, arguments.lines, arguments.domains)


if __name__ == "__main__":
    main()
