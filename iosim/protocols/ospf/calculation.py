"""When routes are calculated, and what of them goes into the routing table."""

from typing import TYPE_CHECKING, NamedTuple

from iosim.kernel.units import MILLISECOND
from iosim.net.address import IPV4, Prefix
from iosim.protocols.ospf import lsa
from iosim.protocols.ospf.lsa import ExternalBody, Key
from iosim.protocols.ospf.routes import INTER, INTRA, Path, Routes
from iosim.protocols.ospf.spf import shortest_paths
from iosim.routing.policy.candidate import Candidate
from iosim.routing.route import NextHop, Route

if TYPE_CHECKING:
    from iosim.protocols.ospf.instance import Process

_CODES = {
    INTRA: "O",
    INTER: "O IA",
    "extern 1": "O E1",
    "extern 2": "O E2",
    "NSSA extern 1": "O N1",
    "NSSA extern 2": "O N2",
}
_EXTERNAL_DISCARD_DISTANCE = 254


class _ForwardMetric(NamedTuple):
    cost: int

    @property
    def kind_suffix(self) -> str:
        return f", forward metric {self.cost}"

    def route_lines(self) -> list[str]:
        return []


class Calculation:
    def __init__(self, process: "Process") -> None:
        self._process, self._scheduler = process, process.host.scheduler
        self.routes = Routes()
        self.installed: dict[Prefix, Route] = {}
        self.gateways: dict[int, tuple[int, int]] = {}
        self._last_run: int | None = None
        self._hold = 0
        self._full = self._scheduler.timer(self._run_spf, significant=True)
        self._partial = self._scheduler.timer(self.recalculate, significant=True)

    def stop(self) -> None:
        self._full.stop()
        self._partial.stop()
        for prefix in self.installed:
            self._process.rib.withdraw(prefix, self._process.source)

    def schedule(self, key: Key) -> None:
        """A change of topology waits for the SPF throttle; any other needs no new tree."""
        if key.kind > lsa.NETWORK:
            if key.advertiser != self._process.router_id:
                self.recalculate_soon()
        elif not self._full.running:
            delay, hold, longest = (
                each * MILLISECOND for each in self._process.config.spf_throttle
            )
            rest = (
                self._scheduler.now - self._last_run if self._last_run is not None else 2 * longest
            )
            self._hold = 0 if rest >= 2 * longest else min(longest, max(hold, 2 * self._hold))
            self._full.start(max(delay, self._hold - rest))

    def recalculate_soon(self) -> None:
        self._partial.start_if_idle(MILLISECOND)

    def _run_spf(self) -> None:
        self._last_run = self._scheduler.now
        for area in self._process.areas.values():
            area.tree = shortest_paths(area)
            area.calculations, area.calculated_at = area.calculations + 1, self._last_run
        self._process.follow_virtual_links()
        self.recalculate()

    def recalculate(self) -> None:
        self._partial.stop()
        self.routes = Routes()
        self.routes.calculate(self._process)
        self.install()
        self._process.border.originate(self.routes)
        self._process.origination.originate()

    def is_usable(self, prefix: Prefix, path: Path) -> bool:
        """An inter-area route is passed on only if it is in the table."""
        return path.kind == INTRA or prefix in self.installed

    def install(self) -> None:
        process, wanted = self._process, {}
        links = set(process.links)
        for prefix, path in self.routes.networks.items():
            # Between an interface going down and the next SPF, the tree still names it.
            hops = tuple(hop for hop in path.reach.hops if hop.link in links)
            if (
                hops
                and all(hop.address for hop in hops)
                and (
                    route := self._route(
                        prefix, path._replace(reach=path.reach._replace(hops=hops))
                    )
                )
            ):
                wanted[prefix] = route
        ranges = process.border.active_ranges() if process.is_border_router else {}
        discards = [
            (p, cost, process.config.distance)
            for p, (area, cost) in ranges.items()
            if not area.config.ranges[p].not_advertise
        ]
        discards += [
            (p, body.metric, _EXTERNAL_DISCARD_DISTANCE)
            for p, body in process.origination.summaries.items()
        ]
        for prefix, metric, distance in discards:
            null = (NextHop(None, process.host.interfaces.null, metric),)
            wanted.setdefault(
                prefix,
                Route(prefix, process.source, "O", distance, metric, null, INTRA, is_summary=True),
            )
        before, self.installed = self.installed, wanted
        for prefix in [prefix for prefix in before if prefix not in wanted]:
            process.rib.withdraw(prefix, process.source)
        for prefix, route in wanted.items():
            if route != before.get(prefix):
                process.rib.offer(route)
                self.gateways |= {
                    hop.learned_from: (route.distance, self._scheduler.now)
                    for hop in route.next_hops
                    if hop.learned_from
                }

    def _route(self, prefix: Prefix, path: Path) -> Route | None:
        process, config, policy = self._process, self._process.config, self._process.host.policy
        body = path.external.body if path.external else None
        tag = body.tag if isinstance(body, ExternalBody) else 0
        detail = _ForwardMetric(path.reach.cost) if path.kind.endswith("2") else None
        distance = config.distances.get(
            {INTRA: "intra-area", INTER: "inter-area"}.get(path.kind, "external"), config.distance
        )
        hops: dict[object, NextHop] = {}
        for link, address, origin in path.reach.hops:
            if config.distribute_lists or config.distance_rules:
                name = link.interface.name
                route = Candidate(
                    IPV4,
                    prefix,
                    path.metric,
                    tag,
                    address or 0,
                    origin,
                    name,
                    process.source,
                    path.kind,
                )
                if not config.distribute_lists.permit(policy, "in", route, None, name):
                    continue
                distance = config.distance_rules.distance(policy, route, distance)
            hops.setdefault(
                (link, address),
                NextHop(address, link.interface, path.metric, origin, detail=detail),
            )
        if not hops:
            return None
        chosen = sorted(hops.values(), key=lambda hop: hop.address or 0)[: config.maximum_paths]
        return Route(
            prefix,
            process.source,
            _CODES[path.kind],
            distance,
            path.metric,
            tuple(chosen),
            path.kind,
            tag,
        )
