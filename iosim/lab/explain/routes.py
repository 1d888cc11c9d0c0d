"""`lab why`: why a router uses the route that it does, or where a missing one stopped."""

from collections.abc import Iterator

from iosim.lab.explain import bgp, eigrp, ospf, rip
from iosim.lab.explain.evidence import End, facing, link_trouble, powered
from iosim.lab.network import Network
from iosim.net.address import Family, Prefix
from iosim.router.router import Router
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, LOCAL, NextHop, Route
from iosim.routing.static import Destination, StaticConfig

_MOST_STOPS = 8


def meant_prefix(network: Network, rib: Rib, address: int) -> Prefix:
    """For a bare address: the route that it takes here or, failing that, the subnet it is in."""
    if (route := rib.longest_match(address)) and route.prefix.length:
        return route.prefix
    subnets = (
        each.state.subnet_of(rib.family, address)
        for _, host in powered(network)
        for each in host.interfaces
    )
    elsewhere = (
        each.longest_match(address)
        for _, host in powered(network)
        for each in host.tables
        if each.family is rib.family
    )
    known = [*filter(None, subnets)] or [
        each.prefix for each in elsewhere if each and each.prefix.length
    ]
    return max(
        known,
        key=lambda each: each.length,
        default=route.prefix if route else Prefix(address, rib.family.bits),
    )


def _ways(family: Family, route: Route) -> str:
    def way(hop: NextHop) -> str:
        return " ".join(
            [f"via {family.text(hop.address or 0)}"] * bool(hop.address)
            + [f"on {hop.interface}"] * bool(hop.interface)
        )

    return " and ".join(map(way, route.next_hops))


def why(network: Network, router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    family, name = rib.family, rib.family.prefix_text(prefix)
    if offers := rib.offers(prefix):
        yield f"{router.name} uses the {offers[0].source} route to {name}, {_ways(family, offers[0])}."
        yield (
            "The lowest administrative distance wins:"
            if len(offers) > 1
            else "No other source offers it to the routing table:"
        )
        for route in offers:
            yield f"  {route.source!s:12} distance {route.distance:3}, metric {route.metric}, {_ways(family, route)}"
    else:
        yield f"{router.name} has no route to {name}."
        if wider := next(
            (each for each in rib.matches(prefix.network) if each.prefix.length < prefix.length),
            None,
        ):
            yield f"Traffic to it follows the {wider.source} route to {family.prefix_text(wider.prefix)}."
    yield from _idle_sources(router, rib, prefix)
    for protocol in (eigrp, ospf, rip, bgp):
        yield from protocol.choice(router, rib, prefix)
    if not offers:
        yield from _Search(network, router, rib, prefix).report()


def _idle_sources(router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    """What the config has for a prefix that is not in force."""
    assert router.host
    for interface in router.host.interfaces:
        has_it = any(subnet == prefix for _, subnet in interface.state.addresses(rib.family))
        if (
            has_it
            and (trouble := link_trouble(End(router, interface), None))
            and not interface.state.up
        ):
            yield f"It is a subnet of {router.name}, but {trouble}."
    statics = router.config.part(StaticConfig).routes.get(
        Destination(rib.vrf, rib.family, prefix), ()
    )
    in_force = [each.distance for each in rib.offers(prefix) if each.source.protocol == "static"]
    for static in (each for each in statics if each.distance not in in_force):
        way = static.interface or rib.family.text(static.next_hop or 0)
        if in_force and static.distance > in_force[0]:
            yield f"The static route via {way} floats behind, at distance {static.distance}."
        else:
            why = (
                "its interface, or the BFD session that it depends on, is down"
                if static.interface
                else "there is no route to its next hop"
            )
            yield f"The static route of {router.name} via {way} is not in force: {why}."


class _Search:
    """Looks at each border between the routers that have a route and those that lack it."""

    def __init__(self, network: Network, asker: Router, rib: Rib, prefix: Prefix) -> None:
        self._network, self._asker, self._prefix, self._family = network, asker, prefix, rib.family
        self._holders: dict[Router, Rib] = {}
        for router, host in powered(network):
            having = [
                each for each in host.tables if each.family is rib.family and prefix in each.routes
            ]
            if having and router is not asker:
                self._holders[router] = min(having, key=lambda each: each.vrf != rib.vrf)

    def report(self) -> Iterator[str]:
        if not self._holders:
            idle = [
                line
                for router, host in powered(self._network)
                if router is not self._asker
                for rib in host.tables
                if rib.family is self._family
                for line in _idle_sources(router, rib, self._prefix)
            ]
            yield from dict.fromkeys(idle) or [
                "No router that is on has that prefix, with that length, in its routing table."
            ]
            return
        distances = self._lacking()
        stops = [
            stop for holder in self._holders for stop in self._stops(holder) if stop[1] in distances
        ]
        if not stops:
            origins = ", ".join(self._trail(each)[0].name for each in list(self._holders)[:1])
            yield (
                f"It starts at {origins}, but no routing protocol or link leads from "
                f"the routers that have it toward {self._asker.name}."
            )
        for holder, other, text in sorted(stops, key=lambda stop: distances[stop[1]])[:_MOST_STOPS]:
            origin, *rest = trail = self._trail(holder)
            source = (
                self._holders[origin].routes[self._prefix].source if origin in self._holders else ""
            )
            reaches = f", gets to {' -> '.join(each.name for each in rest)}" * (len(trail) > 1)
            yield f"It starts at {origin.name} as a {source} route{reaches}, and stops before {other.name}:"
            yield f"  {text}."

    def _ends(self, router: Router) -> Iterator[tuple[End, End]]:
        for interface in router.host.interfaces if router.host else ():
            yield from (
                (End(router, interface), far)
                for far in facing(self._network, End(router, interface))
            )

    def _lacking(self) -> dict[Router, int]:
        """The routers without the route that the asker can be reached from, and how far off each is."""
        distances, queue = {self._asker: 0}, [self._asker]
        for router in queue:
            peers = [
                bgp.counterpart(self._network, router, each)[0] for each in bgp.neighbors(router)
            ]
            for other in (*(far.router for _, far in self._ends(router)), *filter(None, peers)):
                if other not in distances and other not in self._holders:
                    distances[other] = distances[router] + 1
                    queue.append(other)
        return distances

    def _stops(self, holder: Router) -> Iterator[tuple[Router, Router, str]]:
        network, rib, prefix = self._network, self._holders[holder], self._prefix
        for near, far in self._ends(holder):
            if near.interface.state.vrf != rib.vrf or far.router in self._holders:
                continue
            for protocol in (eigrp, ospf, rip):
                yield from (
                    (holder, far.router, text)
                    for text in protocol.stoppage(network, near, far, rib, prefix)
                )
            for verdict in (
                each for protocol in (eigrp, ospf) for each in protocol.sessions(network, near)
            ):
                fits = ("IPv6" in verdict.protocol) == (
                    rib.family.version == 6
                ) and verdict.peer == str(far)
                if fits and verdict.cause and " does not run " not in verdict.cause.text:
                    yield (
                        holder,
                        far.router,
                        f"{verdict.protocol}: they are not neighbours: {verdict.cause}",
                    )
        yield from (
            (holder, far, text) for far, text in bgp.stoppages(network, holder, rib, prefix)
        )

    def _trail(self, router: Router) -> list[Router]:
        """From where the route starts to `router`, by whom each learned it from."""
        trail = [router]
        while (rib := self._holders.get(trail[0])) and (
            route := rib.routes[self._prefix]
        ).source not in (CONNECTED, LOCAL):
            hop = route.next_hops[0]
            address = (
                hop.learned_from
                if route.source.protocol == "bgp"
                else hop.learned_from and hop.address
            )
            senders = (
                each
                for each in self._holders
                if each.host
                and address
                and any(i.owns(self._family, address) for i in each.host.interfaces)
            )
            if not (sender := next((each for each in senders if each not in trail), None)):
                break
            trail.insert(0, sender)
        return trail
