"""Which routes of the table a protocol takes in from other sources, and what policy makes of them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from iosim.net.address import IPV4, Prefix
from iosim.routing.policy.candidate import Candidate, Vector
from iosim.routing.policy.config import Policy
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, Route, Source

# The words of `match`, and the kinds of OSPF route that they stand for.
OSPF_MATCHES = {
    "internal": ("intra area", "inter area"),
    "external 1": ("extern 1",),
    "external 2": ("extern 2",),
    "nssa-external 1": ("NSSA extern 1",),
    "nssa-external 2": ("NSSA extern 2",),
}


class Redistribute(NamedTuple):
    """One `redistribute` command. Each protocol offers only the options that it has."""

    source: Source
    metric: int | None = None
    vector: Vector | None = None
    metric_type: int = 2
    subnets: bool = False
    match: tuple[str, ...] = ()
    tag: int = 0
    route_map: str = ""
    include_connected: bool = False

    def line(self) -> str:
        words = (
            f"redistribute {self.source}",
            self.metric is not None and f"metric {self.metric}",
            self.vector and f"metric {' '.join(map(str, self.vector))}",
            self.metric_type == 1 and "metric-type 1",
            self.subnets and "subnets",
            self.match and f"match {' '.join(self.match)}",
            self.tag and f"tag {self.tag}",
            self.route_map and f"route-map {self.route_map}",
            self.include_connected and "include-connected",
        )
        return " ".join(word for word in words if isinstance(word, str) and word)


class Redistributions(dict[Source, Redistribute]):
    __slots__ = ()

    def lines(self) -> Iterator[str]:
        first = ("connected", "static")
        for source in sorted(self, key=lambda each: (each.protocol not in first, each)):
            yield self[source].line()

    def configure(self, source: Source, negated: bool, options: dict[str, Any]) -> None:
        """As on IOS, options add to those given before, and `no` with options removes only them."""
        rule = self.get(source, Redistribute(source))
        if not negated:
            self[source] = rule._replace(**options)
        elif options and source in self:
            self[source] = rule._replace(**{key: rule._field_defaults[key] for key in options})
        else:
            self.pop(source, None)

    def fingerprint(self, policy: Policy) -> list[object]:
        """Changes whenever the routes taken in might."""
        return [(rule, policy.route_map_fingerprint(rule.route_map)) for rule in self.values()]


class Imported(NamedTuple):
    route: Route
    rule: Redistribute
    candidate: Candidate


def candidate_for(rib: Rib, route: Route) -> Candidate:
    hop = route.next_hops[0]
    candidate = Candidate(rib.family, route.prefix, route.metric, route.tag, hop.address or 0)
    candidate.advertiser, candidate.source = hop.learned_from or 0, route.source
    candidate.interface = hop.interface.name if hop.interface else None
    candidate.route_type = route.kind
    if inform := getattr(hop.detail, "inform", None):
        inform(candidate)  # BGP adds its AS path and communities
    return candidate


def imported(
    rib: Rib,
    prefix: Prefix,
    rules: Redistributions,
    policy: Policy,
    into: Source,
    admits: Callable[[Route, Redistribute], bool] = lambda route, rule: True,
) -> Imported | None:
    route = rib.routes.get(prefix)
    if not route or route.source == into:
        return None
    rule = rules.get(route.source)
    if route.source is CONNECTED and not rule:
        # For IPv4, a protocol's routes include the subnets that it runs on.
        claimed = (rules.get(source) for source in rib.claims.get(prefix, ()) if source != into)
        rule = next((r for r in claimed if r and (rib.family is IPV4 or r.include_connected)), None)
    elif rule and route.source.protocol == "ospf":
        match = rule.match or (("internal",) if into.protocol == "bgp" else OSPF_MATCHES)
        if not any(route.kind in OSPF_MATCHES[word] for word in match):
            return None
    elif rule and not getattr(route.next_hops[0].detail, "redistributable", True):
        return None
    if not rule or not admits(route, rule):
        return None
    candidate = candidate_for(rib, route)
    candidate.tag = rule.tag or candidate.tag
    candidate.metric_type = rule.metric_type
    if rule.route_map and not policy.apply(rule.route_map, candidate):
        return None
    return Imported(route, rule, candidate)


def concerns(rules: Redistributions, old: Route | None, new: Route | None) -> bool:
    """Whether a change of the table could change what these rules take in."""
    return bool(rules) and any(
        route and (route.source in rules or route.source is CONNECTED) for route in (old, new)
    )
