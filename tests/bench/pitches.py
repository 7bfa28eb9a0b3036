"""make bench ONLY=pitches: what judging costs when every domain is listed, and training."""

import argparse
import itertools
import json
import resource
from contextlib import ExitStack
from pathlib import Path

from bench import workloads
from bench.contenders import ours
from bench.daemon import show
from bench.replay import measure
from eval.cases import DATA, written
from eval.scoring import save
from lab import product
from lab.nameserver import NameServer
from lab.system import BINARIES, private_folder


def judging(folder: Path, corpus: list[bytes], baseline: Path | None) -> None:
    sample = workloads.sample(corpus, 600)
    found = product.run("forsale", "scan", "-c", "/dev/null", "--json", "--assume-listed",
                        save(sample, folder / "sample")).stdout.split("\n")[:-1]
    builds: dict[str, tuple[Path | None, dict[str, object]]] = {
        "BASELINE": (baseline, {}), "pitch = no": (BINARIES, {"pitch": "no"}),
        "this build": (BINARIES, {})}
    if not baseline:
        del builds["BASELINE"]
    with NameServer() as dns, ExitStack() as stack:
        dns.keeps_queries, dns.negative_ttl = False, 3600
        for domain in {each["domain"] for line in found for each in json.loads(line)["listings"]}:
            dns.sell(domain, ttl=3600)
        daemons = [stack.enter_context(ours(folder, dns.address, build or BINARIES, settings))
                   for build, settings in builds.values()]
        show(f"Every domain listed ({len(sample)})", list(builds),
             measure(daemons, sample, rounds=15))


def training(folder: Path, corpus: list[bytes]) -> None:
    def cycled(messages: list[bytes], count: int, name: str) -> Path:
        return save(itertools.islice(itertools.cycle(messages), count), folder / name)

    pitches = [case.message for case in written(*DATA.glob("fitted/*/pitches.txt"))]
    paths = ["--pitches", cycled(pitches, 3000, "p"), "--honest", cycled(corpus, 7000, "h")]
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    product.run("forsale", "train", "-c", "/dev/null", *map(str, paths),
                "--output", folder / "model").check_returncode()
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    print(f"\nforsale train on 10,000 messages: {seconds:.1f} s of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="a folder of .txt or .eml messages")
    parser.add_argument("--baseline", type=Path, help="a folder with another version's programs")
    arguments = parser.parse_args()
    corpus = workloads.read_corpus(arguments.corpus) if arguments.corpus else (
        workloads.made_up_corpus())
    with private_folder() as folder:
        judging(folder, corpus, arguments.baseline)
        training(folder, corpus)


if __name__ == "__main__":
    main()
