"""Messages between routers, as a ladder: time runs down, and each router has a rail."""

from collections.abc import Iterator

from iosim.kernel.units import stopwatch
from iosim.lab.trace import Crossing
from iosim.net.address import IPV4, Family, Prefix
from iosim.net.packets import Gre, Icmp, IpPacket, Payload, Segment, Udp
from iosim.net.packets import Message as IcmpMessage
from iosim.protocols.bgp.packets import Notification, Open, Update
from iosim.protocols.eigrp.packets import Packet as EigrpPacket
from iosim.protocols.ospf import lsa
from iosim.protocols.ospf.packets import Packet as OspfPacket
from iosim.protocols.ospf.packets import Update as OspfUpdate
from iosim.protocols.rip.packets import RESPONSE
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
    return not crossing.frame.payload.significant and not any(
        isinstance(each, Open | Notification)
        or (isinstance(each, Icmp) and each.message < IcmpMessage.NEIGHBOR_SOLICITATION)
        for each in _contents(crossing)
    )


def _names(entry: lsa.Lsa, prefix: Prefix) -> bool:
    header, body = entry
    if isinstance(body, lsa.RouterBody):
        stubs = (each for each in body.links if each.kind == lsa.STUB)
        return any(lsa.masked(each.identifier, each.data) == prefix for each in stubs)
    if isinstance(body, bytes) or header.key.kind == lsa.ASBR_SUMMARY:
        return False
    return lsa.masked(header.key.identifier, body.mask) == prefix


def _narrowed(message: object, family: Family, prefix: Prefix) -> Payload | None:
    """The message with all but one prefix left out; None if it is not about that one."""
    if isinstance(message, EigrpPacket):
        routes = tuple(
            each for each in message.routes if (each.family, each.prefix) == (family, prefix)
        )
        return message._replace(tlvs=routes) if routes else None
    if isinstance(message, Update) and message.family is family:
        gone, new = (
            tuple(n for n in nlris if n[0] == prefix)
            for nlris in (message.withdrawn, message.announced)
        )
        return (
            Update(family, withdrawn=gone, attributes=message.attributes, announced=new)
            if gone or new
            else None
        )
    if isinstance(message, RipMessage) and family is IPV4 and message.command == RESPONSE:
        masks = (0, IPV4.masks[prefix.length])  # version 1 sends none
        entries = tuple(
            each
            for each in message.entries
            if each.address == prefix.network and each.mask in masks
        )
        return message._replace(entries=entries) if entries else None
    if (
        isinstance(message, OspfPacket)
        and isinstance(message.message, OspfUpdate)
        and family is IPV4
    ):
        lsas = tuple(each for each in message.message.lsas if _names(each, prefix))
        return message._replace(message=message.message._replace(lsas=lsas)) if lsas else None
    return None


def caption(crossing: Crossing, about: tuple[Family, Prefix] | None) -> str:
    """With a prefix, only what is said of it: empty if that is nothing."""
    if not about:
        return crossing.frame.payload.describe()
    messages = (_narrowed(each, *about) for each in _contents(crossing))
    return "; ".join(each.describe() for each in messages if each)


def ladder(
    crossings: list[Crossing], order: list[str], about: tuple[Family, Prefix] | None
) -> Iterator[str]:
    involved = {port.router for each in crossings for port in (each.sender, each.receiver)}
    rails = [name for name in order if name in involved]
    if len(rails) > _MOST_RAILS:
        yield from (
            f"{stopwatch(each.time)}  {each.sender} -> {each.receiver}  {caption(each, about)}"
            for each in crossings
        )
        return
    gap = max(6, max(map(len, rails)) + 1)
    yield f"{'':14}{''.join(name.ljust(gap) for name in rails)}".rstrip()
    for each in crossings:
        row = list(("|".ljust(gap) * len(rails)).rstrip())
        start, end = (rails.index(port.router) * gap for port in (each.sender, each.receiver))
        low, high = sorted((start, end))
        if high > low:
            row[low + 1 : high] = (
                ("-" * (high - low - 2) + ">") if end > start else ("<" + "-" * (high - low - 2))
            )
        yield f"{stopwatch(each.time)}  {''.join(row)}  {caption(each, about)}"
