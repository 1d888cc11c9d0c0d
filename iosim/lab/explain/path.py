"""The way that a packet would take, along every equal-cost branch."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from iosim.lab.explain.evidence import (
    Cause,
    End,
    facing,
    is_off,
    link_trouble,
    owner_that_is_off,
    table_in,
)
from iosim.lab.network import Network
from iosim.lab.quiet import Forecast
from iosim.net.address import IPV4, Family
from iosim.net.forwarding import Fate, Hop
from iosim.net.names import Medium
from iosim.net.packets import Icmp, IpPacket, Message, icmp_protocol
from iosim.router.router import Router
from iosim.routing.policy.acl import Entry

MOST_BRANCHES = 16


class Leg(NamedTuple):
    start: End
    hop: Hop


class Branch(NamedTuple):
    legs: tuple[Leg, ...]
    last: Router
    vrf: str
    fault: Cause | None = None

    @property
    def routers(self) -> list[Router]:
        return [*(leg.start.router for leg in self.legs), self.last]


def echo(
    family: Family, source: int, destination: int, message: Message = Message.ECHO_REQUEST
) -> IpPacket:
    return IpPacket(family, source, destination, icmp_protocol(family), Icmp(message, 0, b""))


class Tracer:
    def __init__(self, network: Network) -> None:
        self.network, self._forecast = network, Forecast(network.routers)
        self._routers = {router.scheduler.index: router for router in network.routers.values()}

    def branches(
        self, router: Router, vrf: str, packet: IpPacket, out: Hop | None = None
    ) -> list[Branch]:
        return list(islice(self._from(router, vrf, packet, (), out), MOST_BRANCHES))

    def obstacle(
        self, router: Router, vrf: str, packet: IpPacket, out: Hop | None = None
    ) -> Cause | None:
        return next(
            (each.fault for each in self.branches(router, vrf, packet, out) if each.fault), None
        )

    def _from(
        self,
        router: Router,
        vrf: str,
        packet: IpPacket,
        legs: tuple[Leg, ...],
        out: Hop | None = None,
    ) -> Iterator[Branch]:
        assert router.host
        forwarding, name = router.host.ip.forwarding, packet.family.text(packet.destination)
        hops = [out] if out else forwarding.hops(vrf, packet.family, packet.destination)
        if forwarding.owner(vrf, packet.family, packet.destination):
            yield Branch(legs, router, vrf)
        elif any(
            leg.start.router is router and leg.start.interface.state.vrf == vrf for leg in legs
        ):
            names = [leg.start.router.name for leg in legs]
            circle = " -> ".join([*names[names.index(router.name) :], router.name])
            yield Branch(legs, router, vrf, Cause(f"a loop: {circle}"))
        elif not hops:
            remedy = f"ask `lab why {name}{f' vrf {vrf}' * bool(vrf)}` there"
            yield Branch(legs, router, vrf, Cause(f"{router.name} has no route to {name}", remedy))
        else:
            for hop in sorted(hops, key=lambda each: (each.interface.name, each.address or 0)):
                yield from self._across(End(router, hop.interface), vrf, hop, packet, legs)

    def _across(
        self, start: End, vrf: str, hop: Hop, packet: IpPacket, before: tuple[Leg, ...]
    ) -> Iterator[Branch]:
        legs, router = (*before, Leg(start, hop)), start.router
        if hop.interface.medium is Medium.NULL:
            route = _route(router, vrf, packet.family, packet.destination)
            text = f"{router.name} discards it: its {route} leads to Null0"
            yield Branch(before, router, vrf, Cause(text))
        elif before and not start.host.ip.forwarding.permits(hop.interface, packet, False, False):
            yield Branch(before, router, vrf, filtered(start, packet, "out"))
        elif not (arrival := next(self._forecast.across(start.host, hop, packet, 0), None)):
            yield Branch(before, router, vrf, self._unheard(start, hop, packet))
        else:
            far = End(self._routers[arrival.host.scheduler.index], arrival.interface)
            fate = far.host.ip.forwarding.fate(packet, far.interface, count=False)
            vrf = far.interface.state.vrf
            if not far.host.ip.forwarding.permits(far.interface, packet, True, False):
                yield Branch(legs, far.router, vrf, filtered(far, packet, "in"))
            elif fate is Fate.LOCAL:
                yield Branch(legs, far.router, vrf)
            elif fate is Fate.TTL_EXPIRED:
                yield Branch(legs, far.router, vrf, Cause(f"its TTL runs out at {far.router.name}"))
            elif fate is Fate.IGNORED:
                yield Branch(legs, far.router, vrf, _ignored(far, packet.family))
            else:
                yield from self._from(far.router, vrf, packet._replace(ttl=packet.ttl - 1), legs)

    def _unheard(self, start: End, hop: Hop, packet: IpPacket) -> Cause:
        address = hop.address or packet.destination
        far = next(
            (end for end in facing(self.network, start) if address in end.addresses(packet.family)),
            None,
        )
        if start.interface.tunnel and start.interface.state.up:
            outer = self.obstacle(
                start.router, start.interface.tunnel.vrf, start.interface.tunnel.wrap(packet)
            )
            return outer or Cause(
                f"no tunnel at the far end has the source, destination and key that {start} expects"
            )
        if off := not far and owner_that_is_off(self.network, packet.family, address):
            return is_off(off)
        nobody = Cause(f"nobody answers for {packet.family.text(address)} on {start}")
        return link_trouble(start, far) or nobody


def _ignored(end: End, family: Family) -> Cause:
    if end.interface.state.link_source(family) is None:
        return Cause(f"{end} has no {family.name} address")
    command = "`ip routing`" if family is IPV4 else "`ipv6 unicast-routing`"
    return Cause(f"{end.router.name} does not route {family.name}", f"it needs {command}")


def _route(router: Router, vrf: str, family: Family, destination: int) -> str:
    rib = table_in(router, vrf, family)
    route = rib and (rib.longest_match(destination) or rib.last_resort())
    return (
        f"{route.source} route {family.prefix_text(route.prefix)}" if route else "default gateway"
    )


def filtered(end: End, packet: IpPacket, direction: str) -> Cause:
    name = end.interface.config.access_groups[packet.family, direction]
    verdict = end.host.policy.access_lists[packet.family, name].verdict(packet)
    entry = (
        f"`{verdict.sequence} {verdict.rule.text(packet.family, shown=True)}`"
        if isinstance(verdict, Entry)
        else "its implicit deny"
    )
    clue = (
        f"interface {end.interface.name}",
        "ip access-group" if packet.family is IPV4 else "ipv6 traffic-filter",
    )
    return Cause(
        f"access list {name}, {direction} on {end}, drops it by {entry}", "", end.router, clue
    )


def there_and_back(
    network: Network, router: Router, vrf: str, family: Family, destination: int, source: int | None
) -> tuple[int | None, list[Branch], list[Branch]]:
    """The source that a ping would have, its ways out, and the ways that its answer would return."""
    assert router.host
    tracer = Tracer(network)
    source = source or router.host.ip.forwarding.source_for(vrf, family, destination)
    there = tracer.branches(router, vrf, echo(family, source or 0, destination))
    arrived = next((each for each in there if not each.fault), None)
    answer = echo(family, destination, source or 0, Message.ECHO_REPLY)
    back = tracer.branches(arrived.last, arrived.vrf, answer) if arrived else []
    astray = Cause(f"another router has {family.text(source or 0)} too")
    back = [
        each if each.fault or each.last is router else each._replace(fault=astray) for each in back
    ]
    return source, there, back


def describe(branches: list[Branch], family: Family, destination: int) -> Iterator[str]:
    previous: tuple[Leg, ...] = ()
    for number, branch in enumerate(branches, 1):
        if len(branches) > 1:
            yield f"  Branch {number} of {len(branches)}{'+' * (len(branches) == MOST_BRANCHES)}:"
        for index, (start, hop) in enumerate(branch.legs):
            if branch.legs[: index + 1] == previous[: index + 1]:
                continue
            by = _route(start.router, start.interface.state.vrf, family, destination)
            yield f"    {index + 1:2} {start!s:16} to {family.text(hop.address or destination):16} by its {by}"
        yield f"    {len(branch.legs) + 1:2} {branch.last.name:16} " + (
            f"LOST: {branch.fault}" if branch.fault else "delivered"
        )
        previous = branch.legs
