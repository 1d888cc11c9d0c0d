"""Whether the network will change if it is left alone.

With no significant event in the calendar, a change can still be on its way: a neighbour that is
about to time out, or one that the next hello will find. So each packet that a protocol repeats is
followed through the network, unsent, and each protocol is asked what it makes of those that arrive.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from iosim.net.forwarding import Fate, Hop, to_many
from iosim.net.interface import Interface
from iosim.net.names import Medium
from iosim.net.packets import Gre, IpPacket
from iosim.router.router import Router
from iosim.routing.host import Heard, Host

_DEEPEST_TUNNEL = 4


class Arrival(NamedTuple):
    host: Host
    interface: Interface
    packet: IpPacket


class Forecast:
    def __init__(self, routers: Mapping[str, Router]) -> None:
        self._hosts = {name: router.host for name, router in routers.items() if router.host}

    def coming_changes(self) -> Iterator[str]:
        heard: dict[tuple[int, type], list[Heard]] = defaultdict(list)
        for host in self._hosts.values():
            for service in host.services:
                for pulse in service.pulses():
                    out = Hop(pulse.interface, pulse.next_hop) if pulse.interface else None
                    for arrival in self.follow(host, pulse.vrf, pulse.packet, out):
                        answerable = self._answer_returns(arrival, host, bool(pulse.interface))
                        key = (arrival.host.scheduler.index, type(service))
                        heard[key].append(Heard(pulse, *arrival[1:], answerable))
        for name, host in self._hosts.items():
            for service in host.services:
                for reason in service.forecast(
                    heard.get((host.scheduler.index, type(service)), [])
                ):
                    yield f"{name}: {reason}"

    def follow(
        self, host: Host, vrf: str, packet: IpPacket, out: Hop | None = None, depth: int = 0
    ) -> Iterator[Arrival]:
        """Where a packet that `host` sent now would be delivered."""
        hop = out or host.ip.forwarding.way_out(vrf, packet)
        journeys = [(host, hop, packet)] if hop else []
        while journeys:
            for arrival in self.across(*journeys.pop(), depth):
                there, interface, packet = arrival
                fate = there.ip.forwarding.fate(packet, interface, count=False)
                if fate is Fate.LOCAL:
                    yield arrival
                elif isinstance(fate, Hop):
                    journeys.append((there, fate, packet.one_hop_on()))

    def _answer_returns(self, arrival: Arrival, sender: Host, on_link: bool) -> bool:
        there, interface, packet = arrival
        answer = packet.reversed()._replace(ttl=255)
        if to_many(packet, interface):
            answer = answer._replace(source=interface.state.link_source(packet.family) or 0)
        if swap_ports := getattr(packet.payload, "reversed", None):
            answer = answer._replace(payload=swap_ports())
        returns = self.follow(
            there, interface.state.vrf, answer, Hop(interface) if on_link else None
        )
        return any(back.host is sender for back in returns)

    def across(self, host: Host, hop: Hop, packet: IpPacket, depth: int) -> Iterator[Arrival]:
        interface, family = hop.interface, packet.family
        if not interface.state.up:
            return
        if interface.tunnel and depth < _DEEPEST_TUNNEL:
            outer = interface.tunnel.wrap(packet)
            for there, entrance, arrived in self.follow(
                host, interface.tunnel.vrf, outer, None, depth + 1
            ):
                if (end := there.ip.tunnel_for(arrived, entrance)) and isinstance(
                    outer.payload, Gre
                ):
                    yield Arrival(there, end, packet)
            return
        chain, vlan = interface.way_down()
        port, neighbor = chain[-1].port, hop.address or packet.destination
        to_all = interface.medium is Medium.SERIAL or to_many(packet, interface)
        known = host.ip.resolver.entries.get((interface, family, neighbor))
        asker = host.ip.forwarding.source_on(hop, family, neighbor) or 0
        for far in port.audience():
            far_host = self._hosts.get(far.router)
            socket = far_host.interfaces.get(far.name) if far_host else None
            if not far_host or not socket or not (way_up := socket.way_up(vlan)):
                continue
            if known and known.mac and not to_all:
                addressed = known.mac == way_up[-1].port.mac
            else:
                addressed = to_all or (
                    far_host.ip.resolver.answers_for(way_up[-1], family, neighbor, asker)
                    and port in far.audience()
                )
            if addressed:
                yield Arrival(far_host, way_up[-1], packet)
