"""Where a packet goes next. Nothing here changes state, so a path can be traced without sending."""

import zlib
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from iosim.net.address import FAMILIES, IPV4, IPV6, LIMITED_BROADCAST, Family
from iosim.net.config import IpConfig
from iosim.net.interface import Interface, State
from iosim.net.names import Medium
from iosim.net.packets import IpPacket
from iosim.net.resolution import asking_address


class Hop(NamedTuple):
    interface: Interface
    address: int | None = None  # None: the destination itself is on the link


class Fate(Enum):
    LOCAL = auto()
    IGNORED = auto()
    FILTERED = auto()
    NO_ROUTE = auto()
    TTL_EXPIRED = auto()


_LOCAL = Fate.LOCAL  # an enum's member is slow to look up for every packet
Lookup = Callable[[str, Family, int], Sequence[Hop]]
# The interface, the packet, whether it is coming in, and whether to count the match.
Filter = Callable[[Interface, IpPacket, bool, bool], bool]


class Forwarding:
    __slots__ = ("_local", "_salt", "config", "lookup", "permits")

    def __init__(self, config: IpConfig, salt: int) -> None:
        self.config = config
        # The routing layer supplies both.
        self.lookup: Lookup = lambda vrf, family, address: ()
        self.permits: Filter = lambda interface, packet, inward, count: True
        self._salt = salt
        self._local: dict[tuple[str, Family, int], list[Interface]] = {}

    def interface_changed(self, interface: Interface, old: State) -> None:
        new = interface.state
        for family in FAMILIES:
            for host, _ in old.live_addresses(family):
                owners = self._local[old.vrf, family, host]
                owners.remove(interface)
                if not owners:
                    del self._local[old.vrf, family, host]
            for host, _ in new.live_addresses(family):
                self._local.setdefault((new.vrf, family, host), []).append(interface)

    def owner(self, vrf: str, family: Family, address: int) -> Interface | None:
        owners = self._local.get((vrf, family, address))
        return owners[0] if owners else None

    def routes(self, family: Family) -> bool:
        return self.config.routing if family is IPV4 else self.config.ipv6_routing

    def hops(self, vrf: str, family: Family, destination: int) -> Sequence[Hop]:
        hops = self.lookup(vrf, family, destination)
        gateway = self.config.default_gateway
        if not hops and family is IPV4 and not self.config.routing and gateway:
            return [Hop(hop.interface, gateway) for hop in self.lookup(vrf, family, gateway)]
        return hops

    def way_out(self, vrf: str, packet: IpPacket) -> Hop | None:
        hops = self.hops(vrf, packet.family, packet.destination)
        if len(hops) <= 1:
            return hops[0] if hops else None
        # One path for each pair of hosts, like CEF. The salt keeps routers from all agreeing.
        flow = b"%d %d %d" % (packet.source, packet.destination, self._salt)
        return hops[(zlib.crc32(flow) >> 7) % len(hops)]

    def source_for(self, vrf: str, family: Family, destination: int) -> int | None:
        """The address that a packet of our own to `destination` comes from."""
        if self.owner(vrf, family, destination):
            return destination
        hops = self.hops(vrf, family, destination)
        return self.source_on(hops[0], family, destination) if hops else None

    def source_on(self, hop: Hop, family: Family, destination: int) -> int | None:
        state = hop.interface.state
        if family is IPV6 and (
            family.is_link_local(destination) or family.is_multicast(destination)
        ):
            return state.link_local
        source = asking_address(hop.interface, family, hop.address or destination)
        if source is not None and not family.is_link_local(source):
            return source
        mine = [host for vrf, kind, host in self._local if (vrf, kind) == (state.vrf, family)]
        return next((host for host, _ in state.addresses(family)), max(mine, default=None))

    def proxies(self, interface: Interface, address: int) -> bool:
        """Proxy ARP answers for what we can reach by some other interface."""
        hops = self.hops(interface.state.vrf, IPV4, address)
        return (
            self.config.routing
            and interface.config.proxy_arp
            and bool(hops)
            and not interface.state.subnet_of(IPV4, address)
            and all(hop.interface is not interface for hop in hops)
            and hops[0].interface.medium is not Medium.NULL
        )

    def fate(self, packet: IpPacket, interface: Interface, *, count: bool) -> Hop | Fate:
        """What becomes of a packet that arrived on `interface`."""
        family, destination, state = packet.family, packet.destination, interface.state
        if state.link_source(family) is None:
            return Fate.IGNORED
        if interface.config.access_groups and not self.permits(interface, packet, True, count):
            return Fate.FILTERED
        if (state.vrf, family, destination) in self._local:
            return _LOCAL
        if family.is_multicast(destination):
            # All IPv6 groups pass, for Neighbor Discovery; whoever handles them looks closer.
            joined = family is IPV6 or (family, destination) in interface.groups
            return _LOCAL if joined else Fate.IGNORED
        if family is IPV6 and family.is_link_local(destination):
            return _LOCAL if destination == state.link_local else Fate.IGNORED
        if family is IPV4 and is_broadcast(interface, destination):
            return _LOCAL
        if not self.routes(family):
            return Fate.IGNORED
        if packet.ttl <= 1:
            return Fate.TTL_EXPIRED
        hop = self.way_out(state.vrf, packet)
        if hop is None or hop.interface.medium is Medium.NULL:
            return Fate.NO_ROUTE
        is_open = not hop.interface.config.access_groups
        return (
            hop if is_open or self.permits(hop.interface, packet, False, count) else Fate.FILTERED
        )


def is_broadcast(interface: Interface, address: int) -> bool:
    for _, (network, length) in interface.state.ipv4:
        if length < 31 and address == network | LIMITED_BROADCAST >> length:
            return True
    return address == LIMITED_BROADCAST


def to_many(packet: IpPacket, interface: Interface) -> bool:
    if packet.family.is_multicast(packet.destination):
        return True
    return packet.family is IPV4 and is_broadcast(interface, packet.destination)
