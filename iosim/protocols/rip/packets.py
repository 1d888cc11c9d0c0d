"""RIP messages (RFC 2453 section 4)."""

from typing import NamedTuple

from iosim.net.address import IPV4, dotted

PORT = 520
GROUP = IPV4.parse("224.0.0.9")
REQUEST, RESPONSE = 1, 2
INFINITY = 16
MOST_ENTRIES = 25


class Entry(NamedTuple):
    address: int
    mask: int
    metric: int
    next_hop: int = 0
    tag: int = 0
    family: int = 2


WHOLE_TABLE = Entry(0, 0, INFINITY, family=0)


class Message(NamedTuple):
    command: int
    version: int
    entries: tuple[Entry, ...]
    authentication: bytes = b""  # what stands in the place of the first entry
    digest: bytes = b""
    # Not on the wire: a periodic update looks just like a triggered one.
    significant: bool = False

    @property
    def size(self) -> int:
        return 4 + 20 * (len(self.entries) + bool(self.authentication) + bool(self.digest))

    def describe(self) -> str:
        if self.command == REQUEST:
            return "RIP Request"
        names = [
            dotted(each.address)
            + f"/{each.mask.bit_count()}" * (self.version > 1)
            + " unreachable" * (each.metric >= INFINITY)
            for each in self.entries
        ]
        return f"RIP Update {', '.join(names[:4])}" + f" and {len(names) - 4} more" * (
            len(names) > 4
        )
