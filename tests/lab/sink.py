"""The next hop: an SMTP server that keeps, byte for byte, whatever an MTA delivers to it."""

import contextlib
import socketserver
import threading
from typing import Self

from lab.system import LOOPBACK, free_port


class Session(socketserver.StreamRequestHandler):
    server: "Sink"
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):
            self.converse()

    def converse(self) -> None:
        self.wfile.write(b"220 sink.invalid ESMTP\r\n")
        recipient = ""
        for line in self.rfile:
            verb = line[:4].upper()
            reply = b"250 Ok\r\n"
            if verb == b"EHLO":
                reply = b"250-sink.invalid\r\n250-8BITMIME\r\n250-SMTPUTF8\r\n250 PIPELINING\r\n"
            elif verb == b"RCPT":
                recipient = line.partition(b"<")[2].partition(b">")[0].decode()
                if recipient in self.server.unknown:
                    reply = b"550 5.1.1 No such user\r\n"
            elif verb == b"DATA":
                self.wfile.write(b"354 Go on\r\n")
                self.receive(recipient)
            elif verb == b"QUIT":
                reply = b"221 Bye\r\n"
            self.wfile.write(reply)

    def receive(self, recipient: str) -> None:
        lines: list[bytes] = []
        for line in self.rfile:
            if line == b".\r\n":
                earlier = self.server.received.get(recipient, [])
                self.server.received[recipient] = [*earlier, b"".join(lines)]
                return
            lines.append(line.removeprefix(b"."))


class Sink(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = True
    request_queue_size = 256

    def __init__(self) -> None:
        self.port = free_port()
        self.received: dict[str, list[bytes]] = {}  # by recipient
        self.unknown: set[str] = set()  # recipients that are refused
        super().__init__((LOOPBACK, self.port), Session)

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.shutdown()
        self.server_close()
