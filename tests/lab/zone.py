"""What the scripted name server knows, and the ways in which it can misbehave."""

import enum
import random

import dns.rdata

from lab import dnswire as wire
from lab.dnswire import Query, Record


class Fault(enum.Enum):
    SILENT = "never answers"
    SERVFAIL = "answers SERVFAIL"
    REFUSED = "answers REFUSED"
    TRUNCATED = "sets TC over UDP, and answers over TCP"
    TRUNCATED_THEN_SILENT = "sets TC over UDP, and never answers over TCP"
    NO_EDNS = "answers FORMERR to EDNS, and properly without it"
    GARBAGE = "sends the right ID, then random bytes"
    CUT_SHORT = "sends a listing that ends in the middle of its record"
    WRONG_NAME = "sends a listing in answer to another question"
    WRONG_ID = "sends a listing under another ID"
    REFERRAL = "does not recurse, and names the root servers instead"


class Zone:
    """Every name is NXDOMAIN until it is added. An owner may be a wildcard."""

    def __init__(self) -> None:
        self.authentic = False  # sets AD for those who ask for it
        self.negative_ttl = 300
        self._records: dict[str, list[Record]] = {}
        self._faults: dict[str | None, Fault | None] = {}
        self._random = random.Random(10023)

    def add(self, name: str, kind: str, *texts: str, ttl: int = 300) -> None:
        """Records of any type, written as in a zone file, with absolute names in their data."""
        for text in texts:
            data = dns.rdata.from_text("IN", kind, text)
            self.add_raw(name, Record(name.lower(), data.rdtype, ttl, data.to_wire()))

    def add_raw(self, name: str, record: Record) -> None:
        """Answers a query for the name with this record, whoever owns it."""
        self._records.setdefault(name.lower(), []).append(record)

    def txt(self, name: str, text: str | bytes, ttl: int = 300) -> None:
        """One TXT record, cut into strings of 255 bytes."""
        data = text.encode() if isinstance(text, str) else text
        strings = [data[at:at + 255] for at in range(0, len(data) or 1, 255)]
        self.add_raw(name, Record(name.lower(), wire.TXT, ttl, wire.pack_strings(*strings)))

    def sell(self, domain: str, *contents: str, ttl: int = 300) -> None:
        """Lists a domain, with a record for each content such as "fval=EUR999"."""
        for content in contents or [""]:
            self.txt(f"_for-sale.{domain}", f"v=FORSALE1;{content}", ttl)

    def remove(self, name: str) -> None:
        del self._records[name]

    def fail(self, fault: Fault | None, name: str | None = None) -> None:
        """Misbehaves for one name, for all below "*.NAME", or for all. None behaves again."""
        self._faults[name] = fault

    def respond(self, query: Query) -> bytes | None:
        fault = self._fault_for(query.name)
        return self._misbehave(fault, query) if fault else self._answer(query)

    def _fault_for(self, name: str) -> Fault | None:
        if not self._faults or name in self._faults:
            return self._faults.get(name)
        while name := name.partition(".")[2]:
            if f"*.{name}" in self._faults:
                return self._faults[f"*.{name}"]
        return self._faults.get(None)

    def _misbehave(self, fault: Fault, query: Query) -> bytes | None:
        lie = Record(query.name, wire.TXT, 300, wire.pack_strings(b"v=FORSALE1;fval=EUR666"))
        match fault:
            case Fault.SERVFAIL:
                return wire.pack_response(query, wire.RA | wire.SERVFAIL)
            case Fault.REFUSED:
                return wire.pack_response(query, wire.REFUSED)
            case Fault.TRUNCATED | Fault.TRUNCATED_THEN_SILENT if not query.over_tcp:
                return wire.pack_response(query, wire.RA | wire.TC)
            case Fault.NO_EDNS if query.edns_size:
                return wire.pack_response(query._replace(edns_size=0), wire.FORMERR)
            case Fault.TRUNCATED | Fault.NO_EDNS:
                return self._answer(query)
            case Fault.GARBAGE:
                return query.id.to_bytes(2, "big") + self._random.randbytes(80)
            case Fault.CUT_SHORT:
                return wire.pack_response(query._replace(edns_size=0), wire.RA, [lie])[:-5]
            case Fault.WRONG_NAME:
                other = wire.pack_name("_for-sale.other.example") + query.question[-4:]
                return wire.pack_response(query._replace(question=other), wire.RA, [lie])
            case Fault.WRONG_ID:
                return wire.pack_response(query._replace(id=query.id ^ 0x5555), wire.RA, [lie])
            case Fault.REFERRAL:
                root = Record("", wire.NS, 300, wire.pack_name("root.invalid"))
                return wire.pack_response(query, wire.NOERROR, [], [root])
        return None

    def _find(self, name: str) -> list[Record]:
        if name in self._records:
            return self._records[name]
        parent = name
        while parent := parent.partition(".")[2]:
            if wildcard := self._records.get(f"*.{parent}"):
                return [record._replace(owner=name) for record in wildcard]
            for record in self._records.get(parent, ()):
                if record.type == wire.DNAME:
                    target = name.removesuffix(parent) + wire.unpack_name(record.data)[0]
                    return [record, Record(name, wire.CNAME, record.ttl, wire.pack_name(target))]
        return []

    def _answer(self, query: Query) -> bytes:
        flags = wire.RA | (wire.AD if self.authentic and query.wants_ad else 0)
        answers: list[Record] = []
        records = self._find(query.name)
        while records and records[-1].type == wire.CNAME:
            if records[-1] in answers:
                return wire.pack_response(query, flags, answers)
            answers += records
            records = self._find(wire.unpack_name(records[-1].data)[0])
        if wanted := [record for record in records if record.type == query.type]:
            return wire.pack_response(query, flags, answers + wanted)
        return wire.pack_response(query, flags | (wire.NOERROR if records else wire.NXDOMAIN),
                                  answers, [wire.soa(3600, self.negative_ttl)])
