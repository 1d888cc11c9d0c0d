"""Static routes: in the table for as long as their next hop can be reached."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from iosim.config.layout import Place, Stanza
from iosim.config.model import Part
from iosim.net.address import IPV4, Family, Prefix, dotted, major_network
from iosim.net.config import GLOBAL_VRF
from iosim.net.interface import Interface, State
from iosim.net.names import InterfaceName, Medium
from iosim.routing.host import Host, Service
from iosim.routing.liveness import Client, Peer
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, LOCAL, STATIC, NextHop, Route


class Destination(NamedTuple):
    vrf: str
    family: Family
    prefix: Prefix


class StaticRoute(NamedTuple):
    interface: InterfaceName | None
    next_hop: int | None
    distance: int = 1
    tag: int = 0
    permanent: bool = False
    name: str = ""


@dataclass
class StaticConfig(Part):
    routes: dict[Destination, tuple[StaticRoute, ...]] = field(default_factory=dict)
    default_networks: list[int] = field(default_factory=list)
    bfd: list[tuple[Family, InterfaceName, int]] = field(default_factory=list)

    def stanzas(self) -> Iterator[Stanza]:
        for network in self.default_networks:
            yield Place.IP_SERVICES, [f"ip default-network {dotted(network)}"]
        for family, interface, address in self.bfd:
            line = f"{family.keyword} route static bfd {interface} {family.text(address)}"
            yield _place(family), [line]
        for destination in sorted(self.routes, key=lambda each: (each.vrf, each.prefix)):
            for route in self.routes[destination]:
                yield _place(destination.family), [_line(destination, route)]


def _place(family: Family) -> Place:
    return Place.STATIC_ROUTES if family is IPV4 else Place.IPV6_ROUTES


def _line(destination: Destination, route: StaticRoute) -> str:
    vrf, family, prefix = destination
    masked = (
        f"{dotted(prefix.network)} {dotted(IPV4.masks[prefix.length])}" if family is IPV4 else ""
    )
    words = (
        f"{family.keyword} route",
        vrf and f"vrf {vrf}",
        masked or family.prefix_text(prefix),
        route.interface and str(route.interface),
        route.next_hop is not None and family.text(route.next_hop),
        route.distance != 1 and str(route.distance),
        route.tag and f"tag {route.tag}",
        route.permanent and "permanent",
        route.name and f"name {route.name}",
    )
    return " ".join(word for word in words if isinstance(word, str) and word)


class StaticRouting(Service):
    configured_by = StaticConfig

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._config = host.config.part(StaticConfig)
        self._applied: dict[Destination, tuple[StaticRoute, ...]] = {}
        self._trackers: dict[Destination, Callable[[], None]] = {}
        self._monitored: list[tuple[Family, InterfaceName, int]] = []
        self._routing = True

    def reconfigure(self) -> None:
        wanted = self._config.routes | self._default_networks()
        for destination in [*self._applied, *wanted] if wanted != self._applied else ():
            if wanted.get(destination) != self._applied.get(destination):
                self._apply(destination, wanted.get(destination, ()))
        routing = self.host.ip.forwarding.config.routing
        if routing != self._routing or self._monitored != self._config.bfd:
            self._routing = routing
            self._monitor()
            self._evaluate_all()

    def _default_networks(self) -> dict[Destination, tuple[StaticRoute, ...]]:
        """A major network is flagged; for a subnet IOS makes a route to its major network."""
        rib = self.host.tables(GLOBAL_VRF, IPV4)
        majors = {network: major_network(network) for network in self._config.default_networks}
        flagged = [major for network, major in majors.items() if network == major.network]
        changed, rib.default_networks = set(flagged) ^ set(rib.default_networks), flagged
        for prefix in sorted(changed):
            rib.announce(prefix)
        return {
            Destination(GLOBAL_VRF, IPV4, major): (StaticRoute(None, network),)
            for network, major in majors.items()
            if network != major.network
        }

    def _monitor(self) -> None:
        client = Client("Static", self._evaluate_all, self._evaluate_all)
        for entry in [*self._monitored, *self._config.bfd]:
            family, name, address = entry
            interface = self.host.interfaces.get(name) if entry in self._config.bfd else None
            peer = Peer(interface, family, address) if interface else None
            self.host.liveness.want((STATIC, entry), peer, client)
        self._monitored = list(self._config.bfd)

    def _apply(self, destination: Destination, routes: tuple[StaticRoute, ...]) -> None:
        rib = self.host.tables(destination.vrf, destination.family)
        tracker = self._trackers.setdefault(destination, partial(self._evaluate, destination))
        for route in self._applied.pop(destination, ()):
            if route.next_hop is not None and not route.interface:
                rib.untrack(route.next_hop, tracker)
        for route in routes:
            if route.next_hop is not None and not route.interface:
                rib.track(route.next_hop, tracker)
        if routes:
            self._applied[destination] = routes
        else:
            del self._trackers[destination]
        self._evaluate(destination)

    def interface_changed(self, interface: Interface, old: State) -> None:
        if any(name == interface.name for _, name, _ in self._monitored):
            self._monitor()
        for destination, routes in list(self._applied.items()):
            if any(route.interface == interface.name for route in routes):
                self._evaluate(destination)

    def _evaluate_all(self) -> None:
        for destination in list(self._applied):
            self._evaluate(destination)

    def _evaluate(self, destination: Destination) -> None:
        vrf, family, prefix = destination
        rib = self.host.tables(vrf, family)
        routes = self._applied.get(destination, ()) if self._routing or family is not IPV4 else ()
        usable = [route for route in routes if self._usable(rib, prefix, route)]
        if not usable:
            rib.withdraw(prefix, STATIC)
            return
        best = min(usable, key=lambda route: route.distance)
        hops = tuple(
            NextHop(route.next_hop, self.host.interfaces.get(route.interface))
            for route in usable
            if route.distance == best.distance
        )
        route = Route(prefix, STATIC, "S", best.distance, 0, hops, tag=best.tag)
        rib.offer(route)
        # CEF finds a next hop's MAC address before any packet needs it.
        for interface, address in rib.resolve(route):
            if address and interface.medium is Medium.ETHERNET and interface.state.up:
                self.host.ip.resolver.resolve(interface, family, address)

    def _usable(self, rib: Rib, prefix: Prefix, route: StaticRoute) -> bool:
        if route.permanent:
            return not route.interface or bool(self.host.interfaces.get(route.interface))
        if route.interface:
            interface = self.host.interfaces.get(route.interface)
            if interface and (rib.family, route.interface, route.next_hop) in self._monitored:
                return (
                    Peer(interface, rib.family, route.next_hop or 0) in self.host.liveness.working
                )
            return bool(interface and interface.state.up)
        assert route.next_hop is not None
        via = rib.longest_match(route.next_hop, avoiding=(prefix,))
        # The default route does not count as a way to a next hop, nor does the route itself.
        if not via or not via.prefix.length or via.source is LOCAL:
            return False
        through_itself = rib.family.contains(prefix, route.next_hop)
        if through_itself and via.prefix.length < prefix.length and via.source is not CONNECTED:
            return False
        return bool(rib.resolve(via, (prefix,)))
