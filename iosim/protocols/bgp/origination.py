"""The paths that this router itself puts into BGP: networks, redistribution and aggregates."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from iosim.net.address import DEFAULT_ROUTE, Prefix
from iosim.protocols.bgp.attributes import AS_SET, IGP, INCOMPLETE, AsPath, Attributes, Segment
from iosim.protocols.bgp.config import Aggregate, Network
from iosim.protocols.bgp.table import (
    LOCAL_WEIGHT,
    Destination,
    Kind,
    Path,
    as_candidate,
    with_policy,
)
from iosim.routing.policy.candidate import Candidate
from iosim.routing.redistribution import candidate_for, concerns, imported
from iosim.routing.route import LOCAL, Route, Source
from iosim.routing.watch import Watch

if TYPE_CHECKING:
    from iosim.protocols.bgp.loc_rib import LocRib


class Sourced(NamedTuple):
    attributes: Attributes
    weight: int
    source: Source | None = None


class Origination:
    __slots__ = (
        "_aggregates", "_components", "_config", "_networks", "_policy", "_rules", "_source",
        "_stale", "_table", "_timer", "_watch",
    )  # fmt: skip

    def __init__(self, table: "LocRib") -> None:
        self._table, self._config = table, table.config
        self._policy, self._source = table.host.policy, table.speaker.source
        self._networks: dict[Prefix, Network] = {}
        self._rules: object = None
        self._aggregates: object = None
        self._components: dict[Prefix, dict[Prefix, Path]] = {}
        self._stale: dict[Prefix, None] = {}
        self._timer = table.host.scheduler.timer(self._aggregate_stale, significant=True)
        self._watch = Watch(
            table.rib, table.host.scheduler, self._matters, self._routes_changed, self._source
        )
        table.rib.redistributors[self._source] = self._redistributes

    def stop(self) -> None:
        self._watch.close()
        self._timer.stop()
        del self._table.rib.redistributors[self._source]

    def reconfigure(self) -> None:
        config, policy, table = self._config, self._policy, self._table
        maps = sorted({network.route_map for network in config.networks.values()})
        rules = (
            config.default_information,
            config.default_metric,
            *config.redistribute.fingerprint(policy),
            *(policy.route_map_fingerprint(name) for name in maps if name),
        )
        if rules != self._rules:
            self._rules = rules
            for prefix, route in table.rib.routes.items():
                if route.source != self._source:
                    self._watch.add(prefix)
        if config.networks != self._networks:
            for prefix, _ in sorted(config.networks.items() ^ self._networks.items()):
                self._watch.add(prefix)
            self._networks = dict(config.networks)
        aggregates = tuple(
            (prefix, aggregate, [policy.route_map_fingerprint(name) for name in aggregate[2:]])
            for prefix, aggregate in config.aggregates.items()
        )
        if aggregates != self._aggregates:
            self._aggregates = aggregates
            self._stale.update(dict.fromkeys([*self._components, *config.aggregates]))
            self._components = {prefix: {} for prefix in config.aggregates}
            for destination in table.bundles.all():
                self.component_changed(destination)
            table.decide_for(table.bundles.all(), afresh=True)
            self._timer.start_if_idle(0)

    def _matters(self, prefix: Prefix, old: Route | None, new: Route | None) -> bool:
        if (not old or old.source == self._source) and (not new or new.source == self._source):
            return False
        config = self._config
        known = prefix in config.networks or prefix in self._table.destinations
        return known or concerns(config.redistribute, old, new)

    def _routes_changed(self, prefixes: Iterable[Prefix]) -> None:
        alike: dict[Sourced | None, list[Prefix]] = {}
        for prefix in prefixes:
            alike.setdefault(self._network(prefix) or self._redistributed(prefix), []).append(
                prefix
            )
        for sourced, group in alike.items():
            self._set(group, Kind.SOURCED, sourced)

    def _set(self, prefixes: list[Prefix], kind: Kind, new: Sourced | None) -> None:
        table = self._table
        bundles = table.bundles.holding(prefixes, create=bool(new))
        for bundle in bundles:
            old = next((each for each in bundle.paths if each.kind is kind), None)
            if old and new:
                old.weight, old.source = new.weight, new.source
                table.set_attributes(bundle, old, new.attributes)
            elif old:
                table.remove(bundle, old)
            elif new:
                table.add(bundle, Path(kind, new.attributes, new.weight, source=new.source))
        table.decide_for(bundles, afresh=True)

    def _network(self, prefix: Prefix) -> Sourced | None:
        """Only an exact match in the routing table is originated."""
        network, route = self._config.networks.get(prefix), self._table.rib.routes.get(prefix)
        if not network or network.backdoor or not route or route.source in (self._source, LOCAL):
            return None
        candidate = candidate_for(self._table.rib, route)
        if network.route_map and not self._policy.apply(network.route_map, candidate):
            return None
        return self._sourced(route, candidate, network.route_map, IGP, route.metric)

    def _redistributed(self, prefix: Prefix) -> Sourced | None:
        config = self._config
        if prefix == DEFAULT_ROUTE and not config.default_information:
            return None
        if not (
            found := imported(
                self._table.rib, prefix, config.redistribute, self._policy, self._source
            )
        ):
            return None
        route, rule, candidate = found
        metric = rule.metric if rule.metric is not None else config.default_metric or route.metric
        return self._sourced(route, candidate, rule.route_map, INCOMPLETE, metric)

    def _sourced(
        self, route: Route, candidate: Candidate, route_map: str, origin: int, metric: int
    ) -> Sourced:
        next_hop = max(hop.address or 0 for hop in route.next_hops)
        next_hop = 0 if self._table.family.is_link_local(next_hop) else next_hop
        attributes = Attributes(origin, next_hop=next_hop, med=metric)
        if route_map or route.next_hops[0].detail:
            attributes = with_policy(attributes, candidate)._replace(as_path=AsPath())
        weight = LOCAL_WEIGHT if candidate.weight is None else candidate.weight
        return Sourced(attributes, weight, route.source)

    def _redistributes(self, route: Route) -> list[str] | None:
        destination = self._table.destinations.get(route.prefix)
        if destination and any(path.kind is Kind.SOURCED for path in destination.paths):
            return [f"  Advertised by {self._source}"]
        return [] if route.source in self._config.redistribute else None

    def _covering(self, prefix: Prefix) -> list[tuple[Prefix, Aggregate]]:
        covers, aggregates = self._table.family.covers, self._config.aggregates
        return [
            (outer, each)
            for outer, each in aggregates.items()
            if outer != prefix and covers(outer, prefix)
        ]

    def _permits(self, route_map: str, prefix: Prefix, path: Path) -> bool:
        return self._policy.apply(route_map, self._table.candidate(prefix, path))

    def suppresses(self, destination: Destination) -> bool:
        """A suppress-map suppresses what it permits."""
        best = destination.best
        return bool(best and self._config.aggregates) and any(
            self._permits(each.suppress_map, destination.prefix, best)
            if best and each.suppress_map
            else each.summary_only
            for _, each in self._covering(destination.prefix)
        )

    def component_changed(self, destination: Destination) -> None:
        prefix, best = destination.prefix, destination.best
        for outer, aggregate in self._covering(prefix) if self._config.aggregates else ():
            components = self._components.setdefault(outer, {})
            if best and (
                not aggregate.advertise_map or self._permits(aggregate.advertise_map, prefix, best)
            ):
                components[prefix] = best
            else:
                components.pop(prefix, None)
            self._stale[outer] = None
            self._timer.start_if_idle(0)

    def _aggregate_stale(self) -> None:
        stale, self._stale = self._stale, {}
        for prefix in stale:
            self._set([prefix], Kind.AGGREGATED, self._aggregate(prefix))

    def _aggregate(self, prefix: Prefix) -> Sourced | None:
        table, aggregate = self._table, self._config.aggregates.get(prefix)
        parts = [path.attributes for _, path in sorted(self._components.get(prefix, {}).items())]
        if not aggregate or not parts:
            return None
        aggregator = (table.bgp.confederation or table.bgp.asn, table.speaker.router_id)
        attributes = Attributes(aggregator=aggregator, atomic_aggregate=not aggregate.as_set)
        if aggregate.as_set:
            paths = (part.as_path.leaving_confederation() for part in parts)
            members = tuple(sorted({asn for path in paths for asn in path.asns}))[:255]
            attributes = attributes._replace(
                origin=max(part.origin for part in parts),
                as_path=AsPath([Segment(AS_SET, members)] if members else []),
                communities=tuple(sorted({each for part in parts for each in part.communities})),
                local_preference=table.bgp.local_preference,
                atomic_aggregate=any(part.atomic_aggregate for part in parts),
            )
        candidate = as_candidate(table.family, prefix, attributes, table.bgp.as_dotted)
        if aggregate.attribute_map and self._policy.apply(aggregate.attribute_map, candidate):
            attributes = with_policy(attributes, candidate)
        return Sourced(attributes, LOCAL_WEIGHT if candidate.weight is None else candidate.weight)
