"""The BGP table of one VRF and family: chooses among paths, installs the result, and announces it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from iosim.kernel.units import SECOND
from iosim.net.address import Prefix
from iosim.protocols.bgp import bestpath
from iosim.protocols.bgp.attributes import Attributes
from iosim.protocols.bgp.config import FamilyConfig
from iosim.protocols.bgp.next_hops import NextHops
from iosim.protocols.bgp.origination import Origination
from iosim.protocols.bgp.table import Destination, Kind, Path, as_candidate, describe
from iosim.routing.policy.candidate import Candidate
from iosim.routing.route import NextHop, Route

if TYPE_CHECKING:
    from iosim.protocols.bgp.instance import Speaker
    from iosim.protocols.bgp.peering import Peering


class RouteDetail(NamedTuple):
    """What the routing table keeps of a BGP path, for showing and for redistribution."""

    attributes: Attributes
    redistributable: bool
    dotted: bool

    def route_lines(self) -> list[str]:
        return [f"AS Hops {self.attributes.as_path.length}"]

    def inform(self, candidate: Candidate) -> None:
        describe(candidate, self.attributes, self.dotted)


class LocRib:
    def __init__(self, speaker: "Speaker", config: FamilyConfig) -> None:
        self.speaker, self.config, self.family = speaker, config, config.family
        self.host, self.bgp = speaker.host, speaker.config
        self.rib = self.host.tables(speaker.vrf, self.family)
        self.destinations: dict[Prefix, Destination] = {}
        self.peerings: list[Peering] = []
        self.version = 1
        self.prefixes_added = self.paths_added = 0
        self._rules: object = None
        self._was_dampening = False
        self.next_hops = NextHops(
            self.rib, self.host.scheduler, lambda: config.trigger_delay * SECOND, self.decide
        )
        self.origination = Origination(self)

    def stop(self) -> None:
        self.origination.stop()
        for destination in self.destinations.values():
            for path in list(destination.paths):
                self.remove(destination.prefix, path)
            self.rib.withdraw(destination.prefix, self.speaker.source)

    def reconfigure(self) -> None:
        bgp, config = self.bgp, self.config
        if self._was_dampening and not config.dampening:
            self.decide(self.forgive(self.destinations.values()))
        self._was_dampening = bool(config.dampening)
        self.origination.reconfigure()
        rules = (
            [value for value in vars(bgp).values() if isinstance(value, int)],
            [value for value in vars(config).values() if isinstance(value, int | str | tuple)],
            dict(config.maximum_paths),
            config.distance_rules.fingerprint(self.host.policy),
        )
        if rules != self._rules:
            self._rules = rules
            self.decide(list(self.destinations))

    def candidate(self, prefix: Prefix, path: Path) -> Candidate:
        candidate = as_candidate(self.family, prefix, path.attributes, self.bgp.as_dotted)
        candidate.advertiser = path.neighbor.address if path.neighbor else 0
        candidate.route_type = "local" if path.is_local else path.kind.value
        candidate.source = path.source or self.speaker.source
        return candidate

    def add(self, prefix: Prefix, path: Path) -> None:
        if prefix not in self.destinations:
            self.destinations[prefix] = Destination(prefix)
            self.prefixes_added += 1
        paths = self.destinations[prefix].paths
        path.sent_id = max((each.sent_id for each in paths), default=0) + 1
        paths.insert(0, path)
        self.paths_added += 1
        self.set_attributes(prefix, path, path.attributes)

    def set_attributes(self, prefix: Prefix, path: Path, attributes: Attributes) -> None:
        old, path.attributes = path.next_hop, attributes
        path.next_hop = None if path.is_local else self.next_hops.use(attributes.next_hop, prefix)
        if old:
            self.next_hops.release(old, prefix)

    def remove(self, prefix: Prefix, path: Path) -> None:
        self.destinations[prefix].paths.remove(path)
        if path.next_hop:
            self.next_hops.release(path.next_hop, prefix)
        if path.penalty:
            path.penalty.forget()

    def forgive(self, destinations: Iterable[Destination]) -> list[Prefix]:
        """Clear dampening's records. Returns the prefixes that had any."""
        forgiven = []
        for destination in destinations:
            for path in [path for path in destination.paths if path.penalty]:
                assert path.penalty
                path.penalty.forget()
                path.penalty = None
                if path.withdrawn:
                    self.remove(destination.prefix, path)
                forgiven.append(destination.prefix)
        return forgiven

    def synchronized(self, prefix: Prefix, path: Path) -> bool:
        if not self.config.synchronization or path.kind is not Kind.INTERNAL:
            return True
        route = self.rib.routes.get(prefix)
        return bool(route and route.source != self.speaker.source)

    def decide(self, prefixes: Iterable[Prefix]) -> None:
        for prefix in prefixes:
            if destination := self.destinations.get(prefix):
                self._decide(destination)

    def _decide(self, destination: Destination) -> None:
        prefix = destination.prefix
        usable = [
            path
            for path in destination.paths
            if path.reachable
            and not (path.withdrawn or path.damped)
            and self.synchronized(prefix, path)
        ]
        current = destination.best if destination.best in usable else None
        best = destination.best = bestpath.best_of(usable, current, self.bgp) if usable else None
        destination.multipaths = destination.additional = ()
        if (
            best
            and len(usable) > 1
            and (
                self.config.maximum_paths or self.config.select_paths or self.config.install_backup
            )
        ):
            self._choose_others(destination, best, [path for path in usable if path is not best])
        self._install(destination)
        destination.suppressed = self.origination.suppresses(destination)
        state = (
            [(path, path.attributes) for path in (best, *destination.additional) if path],
            destination.suppressed,
            destination.rib_failure,
        )
        if state != destination.announced and (best or destination.announced):
            destination.announced = state
            self.version += 1
            destination.version = self.version
            self.origination.component_changed(destination)
            for peering in self.peerings:
                peering.adj_rib_out.mark(prefix)
        if not destination.paths:
            del self.destinations[prefix]

    def _choose_others(self, destination: Destination, best: Path, others: list[Path]) -> None:
        """Only one path for each next hop is of any use."""
        distinct: dict[int, Path] = {best.attributes.next_hop: best}
        for path in bestpath.ranked(others, self.bgp):
            distinct.setdefault(path.attributes.next_hop, path)
        others, limits = list(distinct.values())[1:], self.config.maximum_paths
        kind = "eibgp" if "eibgp" in limits else "" if best.kind is Kind.EXTERNAL else "ibgp"
        if not best.is_local:
            equal = [
                p for p in others if bestpath.shares_load(p, best, self.bgp, mixed=kind == "eibgp")
            ]
            destination.multipaths = tuple(equal[: limits.get(kind, 1) - 1])
        selection = self.config.select_paths or "backup" * self.config.install_backup
        destination.additional = bestpath.selected(selection, best, others)

    def _distance(self, prefix: Prefix, path: Path) -> int:
        external, internal, local = self.config.distances
        network = self.config.networks.get(prefix)
        if path.is_local or (network and network.backdoor):
            return local
        distance = external if path.kind is Kind.EXTERNAL else internal
        if rules := self.config.distance_rules:
            return rules.distance(self.host.policy, self.candidate(prefix, path), distance)
        return distance

    def _install(self, destination: Destination) -> None:
        prefix, best, source = destination.prefix, destination.best, self.speaker.source
        destination.rib_failure = False
        if not best or best.kind is Kind.SOURCED:
            self.rib.withdraw(prefix, source)
            return
        hops = tuple(self._next_hop(path) for path in (best, *destination.multipaths))
        kind = (
            "locally generated"
            if best.is_local
            else "external"
            if best.kind is Kind.EXTERNAL
            else "internal"
        )
        distance, tag = self._distance(prefix, best), best.attributes.as_path.neighbor_as
        destination.rib_failure = self.rib.outranks(prefix, source, distance)
        self.rib.offer(Route(prefix, source, "B", distance, hops[0].metric, hops, kind, tag))

    def _next_hop(self, path: Path) -> NextHop:
        attributes, neighbor = path.attributes, path.neighbor
        passes_on = path.kind is not Kind.INTERNAL or self.config.redistribute_internal
        detail, metric = RouteDetail(attributes, passes_on, self.bgp.as_dotted), attributes.med or 0
        if not neighbor:
            return NextHop(0, self.host.interfaces.null, metric, detail=detail)
        if attributes.link_local and neighbor.interface:
            return NextHop(
                attributes.link_local, neighbor.interface, metric, neighbor.address, detail=detail
            )
        learned_from = neighbor.address if neighbor.family is self.family else attributes.next_hop
        return NextHop(attributes.next_hop, None, metric, learned_from, detail=detail)
