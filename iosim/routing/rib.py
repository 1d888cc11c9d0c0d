"""The routing table of one VRF and address family."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, deque
from collections.abc import Callable, Iterator

from iosim.kernel.calendar import Scheduler
from iosim.net.address import DEFAULT_ROUTE, Family, Prefix
from iosim.net.forwarding import Hop
from iosim.routing.route import NextHop, Route, Source

UNUSABLE = 255
# The prefix, the route that it had, and the one that it has now.
Listener = Callable[[Prefix, Route | None, Route | None], None]
# Between equal distances, the protocol with the better default distance wins.
_PRECEDENCE = ("connected", "local", "static", "eigrp", "ospf", "rip", "bgp")


def _rank(source: Source, distance: int) -> tuple[int, int, int]:
    return distance, _PRECEDENCE.index(source.protocol), source.process


class Rib:
    def __init__(self, vrf: str, family: Family, scheduler: Scheduler) -> None:
        self.vrf, self.family = vrf, family
        self.routes: dict[Prefix, Route] = {}
        self.listeners: list[Listener] = []
        self.claims: dict[Prefix, list[Source]] = {}  # connected subnets that a protocol runs on
        self.default_networks: list[Prefix] = []
        self.redistributors: dict[Source, Callable[[Route], list[str] | None]] = {}
        self._scheduler = scheduler
        self._backups: dict[Prefix, list[Route]] = {}
        self._flagged: dict[Prefix, None] = {}
        self._length_counts: Counter[int] = Counter()
        self._lengths: list[int] = []
        self._trackers: dict[int, list[Callable[[], None]]] = {}
        self._tracked: list[int] = []
        self._news: deque[tuple[Prefix, Route | None, Route | None]] = deque()

    def offer(self, route: Route) -> None:
        """Add a route, or replace the one that its source offered before."""
        old = self.routes.get(route.prefix)
        if route.distance >= UNUSABLE:
            self.withdraw(route.prefix, route.source)
        elif not old or old[:-1] != route[:-1]:
            self._choose(route.prefix, route.source, route._replace(since=self._scheduler.now))

    def withdraw(self, prefix: Prefix, source: Source) -> None:
        if prefix in self.routes:
            self._choose(prefix, source, None)

    def freshen(self, prefix: Prefix, source: Source) -> None:
        """Restart a route's age, as a periodic update does."""
        if (route := self.routes.get(prefix)) and route.source == source:
            self.routes[prefix] = route._replace(since=self._scheduler.now)

    def outranks(self, prefix: Prefix, source: Source, distance: int) -> bool:
        """Whether another source has a route that would keep this one out."""
        rank = _rank(source, distance)
        return distance >= UNUSABLE or any(
            other.source != source and _rank(other.source, other.distance) < rank
            for other in self.offers(prefix)
        )

    def claim(self, prefix: Prefix, source: Source, claimed: bool) -> None:
        claims = [other for other in self.claims.pop(prefix, []) if other != source]
        if claims := claims + [source] * claimed:
            self.claims[prefix] = claims
        self.announce(prefix)

    def announce(self, prefix: Prefix) -> None:
        """Tell listeners that something about a route changed, though not the route itself."""
        if route := self.routes.get(prefix):
            self._notify(prefix, route, route)

    def offers(self, prefix: Prefix) -> list[Route]:
        best = self.routes.get(prefix)
        return [best, *self._backups.get(prefix, ())] if best else []

    def _choose(self, prefix: Prefix, source: Source, offered: Route | None) -> None:
        old = self.routes.get(prefix)
        offers = [route for route in self.offers(prefix) if route.source != source]
        offers += [offered] if offered else []
        self._backups.pop(prefix, None)
        if len(offers) > 1:
            offers.sort(key=lambda route: _rank(route.source, route.distance))
            self._backups[prefix] = offers[1:]
        new = offers[0] if offers else None
        if new is old:
            return
        if new:
            self.routes[prefix] = new if new is offered else new._replace(since=self._scheduler.now)
        else:
            del self.routes[prefix]
        if new and new.candidate_default:
            self._flagged[prefix] = None
        elif old and old.candidate_default:
            del self._flagged[prefix]
        if not (old and new):
            counts = self._length_counts
            counts[prefix.length] += 1 if new else -1
            if counts[prefix.length] <= 1:
                self._lengths = sorted(+counts, reverse=True)
        self._scheduler.note_change()
        self._notify(prefix, old, new)

    def _notify(self, prefix: Prefix, old: Route | None, new: Route | None) -> None:
        # A listener may change the table in turn; that news waits until this has gone round.
        self._news.append((prefix, old, new))
        if len(self._news) > 1:
            return
        try:
            while self._news:
                prefix, old, new = self._news[0]
                for listener in list(self.listeners):
                    listener(prefix, old, new)
                low = bisect_left(self._tracked, prefix.network)
                high = bisect_right(self._tracked, self.family.last(prefix))
                for address in self._tracked[low:high]:
                    for tracker in list(self._trackers.get(address, ())):
                        tracker()
                self._news.popleft()
        finally:
            self._news.clear()

    def track(self, address: int, tracker: Callable[[], None]) -> None:
        """Call `tracker` whenever a route that covers `address` changes."""
        if address not in self._trackers:
            insort(self._tracked, address)
        self._trackers.setdefault(address, []).append(tracker)

    def untrack(self, address: int, tracker: Callable[[], None]) -> None:
        self._trackers[address].remove(tracker)
        if not self._trackers[address]:
            del self._trackers[address]
            del self._tracked[bisect_left(self._tracked, address)]

    def matches(self, address: int) -> Iterator[Route]:
        """The routes that cover `address`, longest first."""
        masks, routes = self.family.masks, self.routes
        for length in self._lengths:
            # A plain tuple equals a Prefix, and is quicker to make.
            if route := routes.get((address & masks[length], length)):  # type: ignore[call-overload]
                yield route

    def longest_match(self, address: int, avoiding: tuple[Prefix, ...] = ()) -> Route | None:
        return next((r for r in self.matches(address) if r.prefix not in avoiding), None)

    def is_candidate_default(self, route: Route) -> bool:
        prefix = route.prefix
        return prefix == DEFAULT_ROUTE or route.candidate_default or prefix in self.default_networks

    def last_resort(self) -> Route | None:
        if default := self.routes.get(DEFAULT_ROUTE):
            return default
        flagged = (self.routes.get(prefix) for prefix in [*self.default_networks, *self._flagged])
        usable = [route for route in flagged if route and route.next_hops[0].address]
        return min(usable, key=lambda route: (route.distance, route.metric), default=None)

    def lookup(self, address: int) -> list[Hop]:
        route = self.longest_match(address) or self.last_resort()
        return self.resolve(route) if route else []

    def resolve(self, route: Route, chain: tuple[Prefix, ...] = ()) -> list[Hop]:
        """The interfaces and neighbours that a route comes down to, by way of other routes."""
        hops: list[Hop] = []
        for next_hop in route.next_hops:
            hops += self.resolve_next_hop(next_hop, (*chain, route.prefix))
        return list(dict.fromkeys(hops)) if len(hops) > 1 else hops

    def resolve_next_hop(self, next_hop: NextHop, chain: tuple[Prefix, ...] = ()) -> list[Hop]:
        if next_hop.interface:
            return [Hop(next_hop.interface, next_hop.address)]
        assert next_hop.address is not None
        via = self.longest_match(next_hop.address, chain)
        hops = self.resolve(via, chain) if via else []
        return [Hop(hop.interface, hop.address or next_hop.address) for hop in hops]


class Watch:
    """Collects the prefixes that change, and hands them over once the present event is done.

    A protocol that was told at once could be re-entered in the middle of its own work.
    """

    def __init__(
        self,
        rib: Rib,
        scheduler: Scheduler,
        wanted: Callable[[Prefix, Route | None, Route | None], bool],
        changed: Callable[[Prefix], None],
    ) -> None:
        self._rib, self._wanted, self._changed = rib, wanted, changed
        self._prefixes: dict[Prefix, None] = {}
        self._timer = scheduler.timer(self._hand_over, significant=True)
        rib.listeners.append(self._hear)

    def close(self) -> None:
        self._rib.listeners.remove(self._hear)
        self._timer.stop()

    def add(self, prefix: Prefix) -> None:
        self._prefixes[prefix] = None
        self._timer.start_if_idle(0)

    def _hear(self, prefix: Prefix, old: Route | None, new: Route | None) -> None:
        if self._wanted(prefix, old, new):
            self.add(prefix)

    def _hand_over(self) -> None:
        prefixes, self._prefixes = self._prefixes, {}
        for prefix in prefixes:
            self._changed(prefix)
