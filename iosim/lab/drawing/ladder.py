"""Messages between routers, as a ladder: time runs down, and each router has a rail."""

import re
from collections.abc import Iterator

from iosim.kernel.units import stopwatch
from iosim.lab.trace import Crossing
from iosim.net.address import Family, Prefix
from iosim.net.packets import Gre, IpPacket, Segment, Udp
from iosim.protocols.bgp.packets import Notification, Open, Update
from iosim.protocols.eigrp.packets import Packet as EigrpPacket
from iosim.protocols.ospf.packets import Packet as OspfPacket
from iosim.protocols.ospf.packets import Update as OspfUpdate
from iosim.protocols.rip.packets import Message as RipMessage

PROTOCOLS = ("arp", "bfd", "bgp", "cdp", "eigrp", "icmp", "ospf", "rip", "tcp")
_MOST_RAILS = 10


def _contents(crossing: Crossing) -> list[object]:
    payload: object = crossing.frame.payload
    while isinstance(payload, IpPacket | Udp | Gre):
        payload = payload.inner if isinstance(payload, Gre) else payload.payload
    if isinstance(payload, Segment) and payload.data and not isinstance(payload.data, bytes):
        return [piece.message for piece in payload.data]
    return [payload]


def protocol_of(crossing: Crossing) -> str:
    return crossing.frame.payload.describe().removeprefix("GRE ").split()[0].lower()


def is_routine(crossing: Crossing) -> bool:
    """Hellos, keepalives and the like."""
    opening = any(isinstance(each, Open | Notification) for each in _contents(crossing))
    return not (
        crossing.frame.payload.significant
        or opening
        or re.search("ICMP [^n]", crossing.frame.payload.describe())
    )


def concerns(crossing: Crossing, family: Family, prefix: Prefix) -> bool:
    for message in _contents(crossing):
        named: list[object] = []
        if isinstance(message, EigrpPacket):
            named = [route.prefix for route in message.routes if route.family is family]
        elif isinstance(message, Update) and message.family is family:
            named = [each for each, _ in (*message.withdrawn, *message.announced)]
        elif isinstance(message, RipMessage):
            named = [prefix for entry in message.entries if entry.address == prefix.network]
        elif isinstance(message, OspfPacket) and isinstance(message.message, OspfUpdate):
            for header, body in message.message.lsas:
                ids = [
                    header.key.identifier,
                    *(link.identifier for link in getattr(body, "links", ())),
                ]
                named += [family.prefix(each, prefix.length) for each in ids]
        if prefix in named:
            return True
    return False


def ladder(crossings: list[Crossing], order: list[str]) -> Iterator[str]:
    involved = {port.router for each in crossings for port in (each.sender, each.receiver)}
    rails = [name for name in order if name in involved]
    if len(rails) > _MOST_RAILS:
        yield from (
            f"{stopwatch(each.time)}  {each.sender} -> {each.receiver}  {each.frame.payload.describe()}"
            for each in crossings
        )
        return
    gap = max(6, max(map(len, rails)) + 1)
    yield f"{'':14}{''.join(name.ljust(gap) for name in rails)}".rstrip()
    for time, sender, receiver, frame in crossings:
        row = list(("|".ljust(gap) * len(rails)).rstrip())
        start, end = (rails.index(port.router) * gap for port in (sender, receiver))
        low, high = sorted((start, end))
        if high > low:
            row[low + 1 : high] = (
                ("-" * (high - low - 2) + ">") if end > start else ("<" + "-" * (high - low - 2))
            )
        yield f"{stopwatch(time)}  {''.join(row)}  {frame.payload.describe()}"
