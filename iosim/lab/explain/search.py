"""Follows a route from where it starts to each border with the routers that lack it."""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from iosim.kernel.progress import counted
from iosim.lab.explain import (
    bgp_routes,
    bgp_sessions,
    eigrp_routes,
    eigrp_sessions,
    ospf_routes,
    ospf_sessions,
    rip_routes,
)
from iosim.lab.explain.evidence import (
    End,
    Stop,
    Weight,
    configured_addresses,
    facing,
    is_off,
    off_on_link,
    owners,
    powered,
    table_in,
    table_name,
)
from iosim.lab.explain.sources import idle_sources
from iosim.lab.network import Network
from iosim.net.address import DEFAULT_ROUTE, IPV4, Prefix
from iosim.net.config import GLOBAL_VRF, InterfaceConfigs
from iosim.router.router import Router
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, LOCAL

_MOST_LISTED = 8


class Place(NamedTuple):
    """One routing table: to a route, each VRF is a router of its own."""

    router: Router
    vrf: str = GLOBAL_VRF

    @classmethod
    def of(cls, end: End) -> "Place":
        return cls(end.router, end.interface.state.vrf)

    def __str__(self) -> str:
        return self.router.name + f" (VRF {self.vrf})" * bool(self.vrf)


class Border(NamedTuple):
    holder: Place
    other: Place
    protocol: str
    stop: Stop

    def __str__(self) -> str:
        return f"{self.protocol}: " * bool(self.protocol) + self.stop.text


class Search:
    def __init__(self, network: Network, asker: Router, rib: Rib, prefix: Prefix) -> None:
        self._network, self._prefix, self._family = network, prefix, rib.family
        self._asker = Place(asker, rib.vrf)
        self._holders = {
            Place(router, each.vrf): each
            for router, host in powered(network)
            for each in host.tables
            if each.family is rib.family
            and (route := each.routes.get(prefix))
            and route.source is not LOCAL
        }

    def who_does_not_offer(self) -> Iterator[str]:
        """For a router that has the route: the neighbours that have it too, and keep it back."""
        lines = [
            f"  {holder}, {border}."
            for holder in dict.fromkeys(self._beside(self._asker))
            if holder in self._holders
            for border in self._borders(holder, [self._asker])
            if border.stop.weight is Weight.BLOCKED and border.protocol
        ]
        yield from ["Not offered by:", *lines[:_MOST_LISTED]] if lines else []
        yield from [f"  and {len(lines) - _MOST_LISTED} more."] * (len(lines) > _MOST_LISTED)

    def where_it_stops(self) -> Iterator[str]:
        distances = self._lacking()
        yield from (defaults := list(self._refused_defaults(distances)))
        if not self._holders:
            yield from (idle := dict.fromkeys(self._never_starts()))
            yield from () if idle or defaults else self._nobody_has_it()
            return
        holders = counted("asking router", self._holders)
        borders = self._telling(
            [each for holder in holders for each in self._borders(holder, distances)]
        )
        borders.sort(key=lambda each: distances[each.other])
        if not borders and not defaults:
            origin = self._trail(next(iter(self._holders)))[0]
            yield f"It starts at {origin}, but no link leads from the routers that have it toward {self._asker}."
        for (holder, other), found in groupby(borders[:_MOST_LISTED], key=lambda each: each[:2]):
            origin, *rest = self._trail(holder)
            source = self._holders[origin].routes[self._prefix].source
            article = "an" if source.protocol in ("eigrp", "ospf") else "a"
            reaches = f", gets to {' -> '.join(map(str, rest))}" * bool(rest)
            yield f"It starts at {origin} as {article} {source} route{reaches}, and stops before {other}:"
            yield from dict.fromkeys(f"  {each}." for each in found)
        if len(borders) > _MOST_LISTED:
            yield f"It stops in {len(borders) - _MOST_LISTED} more places, further off."

    def _refused_defaults(self, lacking: Collection[Place]) -> Iterator[str]:
        for place in lacking if self._prefix == DEFAULT_ROUTE else ():
            for ours in bgp_sessions.neighbors(place.router):
                end, theirs = bgp_sessions.counterpart(self._network, place.router, ours)
                receiver = (
                    ours.peerings.get(self._family) if ours.speaker.vrf == place.vrf else None
                )
                sender = theirs.peerings.get(self._family) if theirs else None
                if end and sender and receiver and sender.settings.default_originate is not None:
                    yield f"{end.router.name} has `default-originate` for {place}, but:"
                    yield f"  BGP: {bgp_routes.default_refused(end.router, sender, place.router, receiver)}."

    def _never_starts(self) -> Iterator[str]:
        for router in self._network.routers.values():
            if not router.host:
                if any(
                    each.subnet == self._prefix
                    for each in configured_addresses(router, self._family)
                ):
                    yield f"It is a subnet of {router.name}, but {is_off(router)}."
                continue
            for vrf in dict.fromkeys(
                [GLOBAL_VRF, *(each.state.vrf for each in router.host.interfaces)]
            ):
                # A table whose every interface is down may never have been made.
                rib = table_in(router, vrf, self._family) or Rib(
                    vrf, self._family, router.scheduler
                )
                if Place(router, vrf) != self._asker:
                    yield from idle_sources(self._network, router, rib, self._prefix)

    def _nobody_has_it(self) -> Iterator[str]:
        yield "No router has that prefix, with that length, in its routing table."
        for router, host in powered(self._network):
            for rib in (each for each in host.tables if each.family is self._family):
                for route in rib.matches(self._prefix.network):
                    if route.source is CONNECTED and router is not self._asker.router:
                        name = self._family.prefix_text(route.prefix)
                        yield f"{Place(router, rib.vrf)} has {name}, which may be what you mean."
                        return

    @staticmethod
    def _telling(borders: list[Border]) -> list[Border]:
        """Each router's weightiest; and that no protocol runs, only if nothing else was found."""
        best: dict[Place, Weight] = {}
        for each in borders:
            best[each.holder] = min(each.stop.weight, best.get(each.holder, Weight.NO_PROTOCOL))
        limit = max(min(best.values(), default=Weight.BLOCKED), Weight.NOT_TAKEN_IN)
        return [each for each in borders if each.stop.weight == best[each.holder] <= limit]

    def _ends(self, place: Place) -> list[End]:
        interfaces = place.router.host.interfaces if place.router.host else ()
        return [End(place.router, each) for each in interfaces if each.state.vrf == place.vrf]

    def _beside(self, place: Place) -> Iterator[Place]:
        """Over a link or a BGP session, working or not."""
        network = self._network
        if not place.router.host:
            links = [port.link for port in place.router.ports.values() if port.link]
            for port in (port for link in links for port in link.ports):
                router = network.routers[port.router]
                config = router.config.part(InterfaceConfigs).by_name.get(port.name)
                yield Place(router, config.vrf if config and router.host else GLOBAL_VRF)
        for near in self._ends(place):
            yield from map(Place.of, facing(network, near))
            yield from map(Place, off_on_link(network, near))
        for neighbor in bgp_sessions.neighbors(place.router):
            if neighbor.speaker.vrf == place.vrf:
                end, _ = bgp_sessions.counterpart(network, place.router, neighbor)
                yield from [Place.of(end)] if end else []

    def _lacking(self) -> dict[Place, int]:
        """The places without the route that the asker can be reached from, and how far off each is."""
        distances, queue = {self._asker: 0}, [self._asker]
        for place in queue:
            for other in self._beside(place):
                if other not in distances and other not in self._holders:
                    distances[other] = distances[place] + 1
                    queue.append(other)
        return distances

    def _borders(self, holder: Place, wanted: Collection[Place]) -> Iterator[Border]:
        network, rib, prefix = self._network, self._holders[holder], self._prefix
        for near in self._ends(holder):
            for other in map(Place, off_on_link(network, near)):
                if other in wanted:
                    yield Border(holder, other, "", Stop(str(is_off(other.router))))
            for far in facing(network, near):
                if (other := Place.of(far)) in wanted:
                    yield from (
                        Border(holder, other, *each) for each in self._over_link(near, far, rib)
                    )
                    text = (
                        f"no {self._family.name} routing protocol runs between {holder} and {other}"
                    )
                    yield Border(holder, other, "", Stop(text, Weight.NO_PROTOCOL))
        for ours in bgp_sessions.neighbors(holder.router):
            end, theirs = bgp_sessions.counterpart(network, holder.router, ours)
            if ours.speaker.vrf == holder.vrf and end and (other := Place.of(end)) in wanted:
                for stop in bgp_routes.stoppage(
                    network, holder.router, rib, prefix, ours, end, theirs
                ):
                    yield Border(holder, other, "BGP", stop)
        yield from self._unanswered(holder, wanted)
        yield from self._other_tables(holder, wanted)

    def _over_link(self, near: End, far: End, rib: Rib) -> Iterator[tuple[str, Stop]]:
        network, prefix = self._network, self._prefix
        for name, module in (("EIGRP", eigrp_routes), ("OSPF", ospf_routes), ("RIP", rip_routes)):
            yield from ((name, each) for each in module.stoppage(network, near, far, rib, prefix))
        for sessions, routes in ((eigrp_sessions, eigrp_routes), (ospf_sessions, ospf_routes)):
            for verdict in sessions.sessions(network, near):
                fits = ("IPv6" in verdict.protocol) != (self._family is IPV4)
                if not (fits and verdict.peer == str(far) and (cause := verdict.cause)):
                    continue
                weight = (
                    Weight.BLOCKED
                    if routes.carries(near.router, rib, prefix)
                    else Weight.NOT_TAKEN_IN
                )
                stop = Stop(f"they are not neighbours: {cause}", weight)
                yield (
                    verdict.protocol,
                    Stop(cause.text, Weight.ONE_SIDED) if cause.one_sided else stop,
                )

    def _unanswered(self, holder: Place, wanted: Collection[Place]) -> Iterator[Border]:
        """BGP sessions that only the router without the route has configured."""
        for other in wanted:
            for theirs in bgp_sessions.neighbors(other.router):
                if theirs.established or theirs.speaker.vrf != other.vrf:
                    continue
                if not any(
                    end.interface.owns(theirs.family, theirs.address) for end in self._ends(holder)
                ):
                    continue
                end, ours = bgp_sessions.counterpart(self._network, other.router, theirs)
                if not ours or ours.speaker.vrf != holder.vrf:
                    cause = bgp_sessions.objection(self._network, other.router, theirs, end, ours)
                    yield Border(holder, other, "BGP", Stop(f"the session is down: {cause}"))

    def _other_tables(self, holder: Place, wanted: Collection[Place]) -> Iterator[Border]:
        for other in (each for each in wanted if each.router is holder.router):
            ends = [end for end in self._ends(other) if facing(self._network, end)]
            side = f"{ends[0]} is in" if ends else "not in"
            text = f"{holder.router.name} has it in {table_name(holder.vrf)}, but {side} {table_name(other.vrf)}"
            yield Border(holder, other, "", Stop(text))

    def _trail(self, place: Place) -> list[Place]:
        """From where the route starts to `place`, by whom each learned it from."""
        trail = [place]
        while (
            hop := (route := self._holders[trail[0]].routes[self._prefix]).next_hops[0]
        ).learned_from:
            if route.source.protocol == "bgp":
                ends = owners(self._network, self._family, hop.learned_from)
            else:
                ends = (
                    facing(self._network, End(trail[0].router, hop.interface))
                    if hop.interface
                    else []
                )
                ends = [end for end in ends if hop.address in end.addresses(self._family)]
            senders = [
                each for each in map(Place.of, ends) if each in self._holders and each not in trail
            ]
            if not senders:
                break
            trail.insert(0, senders[0])
        return trail
