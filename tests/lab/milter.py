"""The MTA's side of the milter protocol, spoken as Postfix speaks it."""

import itertools
import socket
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from lab import mail
from lab.mail import Annotated, Envelope
from lab.system import PATIENCE, LabError

MTA_NAME = "mx.example.net"
RECIPIENT = "reader@reader.invalid"
ALL_ACTIONS, ALL_STEPS = 0x1FF, 0x1FFFFF
ADD_HEADERS, CHANGE_HEADERS = 0x01, 0x10
CAN_SKIP, LEADING_SPACE = 0x400, 0x100000
CHUNK_SIZE = 65535

# Command: the flag that leaves it out, the flag for no reply, and the number of its macro list.
STEPS = {
    b"C": (0x001, 0x01000, 0), b"H": (0x002, 0x02000, 1), b"M": (0x004, 0x04000, 2),
    b"R": (0x008, 0x08000, 3), b"T": (0x200, 0x10000, 4), b"L": (0x020, 0x00080, 6),
    b"N": (0x040, 0x40000, 6), b"B": (0x010, 0x80000, 5), b"E": (0, 0, 5),
}
POSTFIX_MACROS = {
    0: "j {daemon_name} {daemon_addr} v _", 1: "{tls_version} {cipher}",
    2: "i {auth_type} {auth_authen} {auth_author} {mail_addr} {mail_host} {mail_mailer}",
    3: "i {rcpt_addr} {rcpt_host} {rcpt_mailer}", 4: "i", 5: "i", 6: "i",
}

# The path of a unix socket, or a host and port.
Address = str | tuple[str, int]
_queue_ids = itertools.count(0x4B0001)


class Disconnected(LabError):
    """The filter closed the connection."""


@dataclass
class Recording:
    data: bytearray
    step_replies: int = 0


def packet(command: bytes, data: bytes = b"") -> bytes:
    return struct.pack("!I", len(data) + 1) + command + data


def strings(*texts: str) -> bytes:
    return b"".join(text.encode(errors="surrogateescape") + b"\0" for text in texts)


def dial(address: Address) -> socket.socket:
    if isinstance(address, tuple):
        connection = socket.create_connection(address)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    else:
        connection = socket.socket(socket.AF_UNIX)
        try:
            connection.connect(address)
        except OSError:
            connection.close()
            raise
    connection.settimeout(PATIENCE)
    return connection


class MilterClient:
    """
    One SMTP session. send() is begin(), content(), end() and result() in a row. Any reply that
    would reject, defer, discard or rewrite the mail raises LabError.
    """

    def __init__(self, address: Address, envelope: Envelope = Envelope(), version: int = 6,
                 actions: int = ALL_ACTIONS, steps: int = ALL_STEPS) -> None:
        self.envelope = envelope
        self.queue_id = ""
        self.socket = dial(address)
        self._input = self.socket.makefile("rb")
        self._output = bytearray()
        self._macros = {"j": MTA_NAME, "{daemon_name}": MTA_NAME, "v": "Postfix 3.7",
                        "{client_addr}": envelope.client}
        self._accepted = False
        self._recording: Recording | None = None
        try:
            self._negotiate(version, actions, steps)
            self._greet()
        except BaseException:
            self.drop()
            raise

    def next_session(self, envelope: Envelope) -> None:
        """Ends the SMTP session with SMFIC_QUIT_NC, and begins another on the same connection."""
        self._output += packet(b"K")
        self.envelope, self._accepted = envelope, False
        self._greet()

    def send(self, message: bytes, envelope: Envelope | None = None,
             recipients: Sequence[str] = (RECIPIENT,)) -> Annotated:
        self.begin(envelope, recipients)
        self.content(message)
        self.end()
        return self.result()

    def begin(self, envelope: Envelope | None = None,
              recipients: Sequence[str] = (RECIPIENT,)) -> None:
        """MAIL, RCPT and DATA."""
        envelope = envelope or self.envelope
        self._accepted = self._session_accepted
        for name in ("i", "{auth_authen}", "{auth_type}"):
            self._macros.pop(name, None)
        self._macros["{mail_addr}"] = envelope.sender
        if envelope.login:
            self._macros.update({"{auth_authen}": envelope.login, "{auth_type}": "PLAIN"})
        self._step(b"M", strings(f"<{envelope.sender}>", *envelope.parameters))
        for recipient in recipients:
            self._step(b"R", strings(f"<{recipient}>"))
        self.queue_id = self._macros["i"] = f"{next(_queue_ids):X}"
        self._step(b"T")
        self.flush()

    def content(self, message: bytes, chunk_size: int = CHUNK_SIZE) -> None:
        self._fields, self._body = mail.split(mail.with_crlf(message))
        for name, value in self._fields:
            shown = value if self.steps & LEADING_SPACE else value.removeprefix(b" ")
            self._step(b"L", name + b"\0" + shown.partition(b"\0")[0] + b"\0")
        self._step(b"N")
        for at in range(0, len(self._body), chunk_size):
            if self._step(b"B", self._body[at:at + chunk_size]) == b"s":
                break
        self.flush()

    def end(self) -> None:
        """Sends the end of the message, and does not wait."""
        if not self._accepted:
            self._output += self._macro_packet(b"E") + packet(b"E")
            self.flush()

    def result(self) -> Annotated:
        """The message with the filter's header changes made."""
        if not self._accepted:
            for command, data in self.changes():
                self._apply(command, data)
        return Annotated(mail.join(self._fields, self._body))

    def changes(self) -> Iterator[tuple[bytes, bytes]]:
        """The filter's replies to the end of a message, up to its verdict."""
        while (reply := self._read())[0] not in b"ac":
            yield reply

    def record(self, message: bytes) -> Recording:
        """Sends the message, and keeps the bytes for load tests to replay on any connection."""
        self._recording = recording = Recording(bytearray())
        self.send(message)
        self._recording = None
        return recording

    def finish_replay(self, recording: Recording) -> bytes:
        """After a recording's data was written to `socket`: the header changes, run together."""
        for _ in range(recording.step_replies):
            self._read()
        return b"".join(data for _, data in self.changes())

    def abort(self) -> None:
        self.socket.sendall(packet(b"A"))

    def flush(self) -> None:
        if self._recording:
            self._recording.data += self._output
        self.socket.sendall(self._output)
        self._output.clear()

    def drop(self) -> None:
        """Closes the connection without a word."""
        self._input.close()
        self.socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        try:
            self.socket.sendall(packet(b"Q"))
        except OSError:
            pass  # The filter or the test has hung up already.
        self.drop()

    def _negotiate(self, version: int, actions: int, steps: int) -> None:
        self._output += packet(b"O", struct.pack("!3I", version, actions, steps))
        self.flush()
        command, data = self._read()
        self.actions: int = int.from_bytes(data[4:8], "big")
        self.steps: int = int.from_bytes(data[8:12], "big")
        if command != b"O" or self.actions & ~actions or self.steps & ~steps:
            raise LabError(f"the filter asks for what was not offered: {command + data!r}")
        self._macro_lists = dict(POSTFIX_MACROS)
        rest = data[12:]
        while rest:
            stage = int.from_bytes(rest[:4], "big")
            names, _, rest = rest[4:].partition(b"\0")
            self._macro_lists[stage] = names.decode().replace(",", " ")

    def _greet(self) -> None:
        client = self.envelope.client
        family = b"6" if ":" in client else b"4"
        self._step(b"C", strings("unknown") + family + b"\x30\x39" + strings(client))
        self._step(b"H", strings(self.envelope.helo))
        self.flush()
        self._session_accepted = self._accepted

    def _macro_packet(self, command: bytes) -> bytes:
        names = self._macro_lists[STEPS[command][2]].split()
        known = [strings(name, self._macros[name]) for name in names if name in self._macros]
        return packet(b"D", command + b"".join(known)) if names else b""

    def _step(self, command: bytes, data: bytes = b"") -> bytes:
        left_out, no_reply, _ = STEPS[command]
        if self._accepted:
            return b"a"
        # Postfix sends the macros of an SMTP command even when it leaves out the command itself.
        if not self.steps & left_out or command in b"CHMRT":
            self._output += self._macro_packet(command)
        if self.steps & left_out:
            return b"c"
        self._output += packet(command, data)
        if self.steps & no_reply:
            return b"c"
        self.flush()
        verdict = self._read()[0]
        if self._recording:
            self._recording.step_replies += 1
        if verdict not in (b"acs" if self.steps & CAN_SKIP else b"ac"):
            raise LabError(f"the filter answered {verdict!r} to {command!r}")
        self._accepted = verdict == b"a"
        return verdict

    def _read(self) -> tuple[bytes, bytes]:
        while True:
            length = int.from_bytes(self._input.read(4), "big")
            data = self._input.read(length)
            if not data or len(data) < length:
                raise Disconnected("the filter closed the connection")
            if data != b"p":  # "Still working."
                return data[:1], data[1:]

    def _apply(self, command: bytes, data: bytes) -> None:
        needed = {b"h": ADD_HEADERS, b"i": ADD_HEADERS, b"m": CHANGE_HEADERS}.get(command, 0)
        if not self.actions & needed:
            raise LabError(f"the filter answered {command + data!r} to the end of the message")
        if command == b"h":
            data = struct.pack("!I", len(self._fields)) + data
        index = int.from_bytes(data[:4], "big")
        name, value, _ = data[4:].split(b"\0")
        field = (name, value if self.steps & LEADING_SPACE else b" " + value)
        if command != b"m":
            self._fields.insert(index, field)
            return
        places = [at for at, (key, _) in enumerate(self._fields) if key.lower() == name.lower()]
        if not 1 <= index <= len(places):
            raise LabError(f"the filter changes {name!r} number {index} of {len(places)}")
        self._fields[places[index - 1]:places[index - 1] + 1] = [field] if value else []
