"""A steady load of mail through an MTA, with a check afterwards that none was lost or altered."""

import itertools
import os
import smtplib
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Self

from lab.mail import Annotated, Envelope, compose
from lab.mta import Mta
from lab.system import LOOPBACK, PATIENCE

SOAK = bool(os.environ.get("FORSALE_SOAK"))
DIRECT = Envelope(client=LOOPBACK)


def scaled(short: int, long: int) -> int:
    """A size for `make test`, and one for `make soak`."""
    return long if SOAK else short


def numbered(number: int, forged: bool) -> bytes:
    """Names two domains that no other message does, and grows to several milter chunks."""
    filler = f"{'.' * 70}\n" * (1500 if number % 16 == 0 else number % 16)
    return compose(f'{filler}<a href="https://link{number}.example/">Go</a>',
                   f"a@from{number}.example", *["X-For-Sale: forged.example"] * forged,
                   subtype="html")


class Traffic:
    """Sends from several threads inside `with`. A deferred message is sent again, as by an MTA."""

    def __init__(self, mta: Mta, senders: int = 8,
                 message: Callable[[int, bool], bytes] = numbered) -> None:
        self.mta = mta
        self.deferrals: list[int] = []
        self._senders = senders
        self._message = message
        self._sent: dict[str, int] = {}
        self._numbers = itertools.count()
        self._stopping = threading.Event()

    def __enter__(self) -> Self:
        self._pool = ThreadPoolExecutor(self._senders)
        self._jobs = [self._pool.submit(self._keep_sending) for _ in range(self._senders)]
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._pool.shutdown()
        for job in self._jobs:
            job.result()

    def let_pass(self, count: int) -> None:
        """Returns when that many more messages have been accepted."""
        goal = len(self._sent) + count
        self.mta.wait_for(lambda: len(self._sent) >= goal or any(job.done() for job in self._jobs),
                          f"{count} more messages", PATIENCE + count)

    def delivered(self, cleaned: bool = True) -> list[Annotated]:
        """
        Every accepted message, after checking that it came out once and unaltered. Unless
        `cleaned` is false, its forged header must be gone.
        """
        assert self.mta.balance() == len(self._sent)
        messages = []
        for recipient, number in self._sent.items():
            message = Annotated(self.mta.sink.received[recipient][0])
            forged = not cleaned and b"forged.example" in message.message
            assert message.as_sent() == self._message(number, forged), message.fields
            messages.append(message)
        return messages

    def report(self, fault: str) -> None:
        print(f"\n{fault}: {len(self._sent)} in and out, {len(self.deferrals)} deferrals")

    def _keep_sending(self) -> None:
        while not self._stopping.is_set():
            number = next(self._numbers)
            while not self._try(number) and not self._stopping.wait(0.02):
                continue

    def _try(self, number: int) -> bool:
        try:
            self._sent[self.mta.submit(self._message(number, True), DIRECT)] = number
        except smtplib.SMTPResponseException as refusal:
            if refusal.smtp_code >= 500:
                raise
        except smtplib.SMTPRecipientsRefused as refusal:
            if any(code >= 500 for code, _ in refusal.recipients.values()):
                raise
        else:
            return True
        self.deferrals.append(number)
        return False
