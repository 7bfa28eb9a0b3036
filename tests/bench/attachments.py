"""
Times the daemon on messages with one attachment each. Each is compared, in the same run, with a
message whose attachment has the same size but is not read.
"""

import random
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass

from lab.documents import attaching, excel_file, pdf_file, photo, qr_code, word_file
from lab.nameserver import NameServer
from lab.product import Daemon
from lab.system import private_folder

HOST = "listed.example"
URL = f"https://{HOST}/"


@dataclass
class Case:
    name: str
    file: bytes
    repeats: int
    readers: str = "documents, archives"
    is_read: bool = True


def spreadsheet(rows: int) -> bytes:
    """Its names repeat, so that the limit on hosts does not end the reading early."""
    return excel_file([*((f"name{n % 50}.example.com", f"Lot {n}", n % 9000, "EUR")
                         for n in range(rows - 1)), [URL]])


def cases() -> Iterator[Case]:
    prose = "We write to confirm the terms that we |agreed on| last week, and the dates. " * 6
    yield Case("Word file of three pages", word_file(*[prose] * 20, links={URL: "here"}), 200)
    yield Case("spreadsheet of 10,000 rows", spreadsheet(10_000), 20)
    yield Case("spreadsheet of 100,000 rows", spreadsheet(100_000), 5)
    yield Case("PDF of one page, pdf-text", pdf_file(URL), 20, "pdf-text")
    yield Case("photo of 2 megapixels, qr", photo(qr_code(URL)), 10, "qr")
    large = photo(qr_code(URL), (4000, 3000), quality=90)
    yield Case("photo of 12 megapixels, qr", large, 5, "qr")
    yield Case("the same photo, by default", large, 5, is_read=False)


def median_ms(daemon: Daemon, file: bytes, repeats: int, status: str) -> float:
    """The first message fills the cache and starts the helper, and is not counted."""
    message, times = attaching(file), []
    with daemon.connect() as client:
        for _ in range(repeats + 1):
            client.begin()
            start = time.perf_counter()
            client.content(message)
            client.end()
            summary = client.result().summary
            times.append(1000 * (time.perf_counter() - start))
            assert summary.value == status and "partial" not in summary, summary
    return statistics.median(times[1:])


def main() -> None:
    print(f"{'Attachment':30}{'KB':>7}{'read, ms':>11}{'not read, ms':>14}{'ratio':>7}"
          f"{'daemon, MiB':>13}")
    with private_folder() as folder, NameServer() as dns:
        dns.sell(HOST)
        for case in cases():
            with Daemon(folder, dns.address, {"read_attachments": case.readers}) as daemon:
                noise = random.Random(1).randbytes(len(case.file))
                opaque = median_ms(daemon, noise, case.repeats, "no")
                read = median_ms(daemon, case.file, case.repeats, "yes" if case.is_read else "no")
                print(f"{case.name:30}{len(case.file) / 1000:7.0f}{read:11.1f}{opaque:14.1f}"
                      f"{read / opaque:7.1f}{daemon.peak_memory():13.0f}", flush=True)


if __name__ == "__main__":
    main()
