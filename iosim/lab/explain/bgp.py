"""BGP: why a session is down, the step at which each path lost, and why a route was not passed on."""

from collections.abc import Callable, Iterator

from iosim.lab.explain.evidence import COMING_UP, Cause, Verdict, blame, link_trouble, owners
from iosim.lab.explain.path import Tracer
from iosim.lab.explain.redistribution import not_taken_in
from iosim.lab.network import Network
from iosim.net.address import Prefix, dotted
from iosim.net.packets import SYN, Segment
from iosim.net.tcp import packet_for
from iosim.net.tcp_connection import Endpoints
from iosim.protocols.bgp import bestpath
from iosim.protocols.bgp.attributes import ORIGIN_NAMES
from iosim.protocols.bgp.config import BgpConfig
from iosim.protocols.bgp.export import export
from iosim.protocols.bgp.filtering import denial
from iosim.protocols.bgp.loc_rib import LocRib
from iosim.protocols.bgp.neighbor import Neighbor
from iosim.protocols.bgp.packets import PORT
from iosim.protocols.bgp.peering import Peering
from iosim.protocols.bgp.process import Bgp
from iosim.protocols.bgp.table import Destination, Path, as_candidate
from iosim.router.router import Router
from iosim.routing.policy.observing import observing
from iosim.routing.rib import Rib

# Each step's name, and what to show of a path to make the step's outcome plain.
_STEPS: dict[str, tuple[str, Callable[[Path, BgpConfig], object]]] = {
    "weight": ("weight", lambda path, _: path.weight),
    "local_preference": (
        "local preference",
        lambda path, bgp: -bestpath.local_preference(path, path, None, bgp),
    ),
    "locally_originated": ("being locally originated", lambda path, _: path.kind.value),
    "as_path_length": ("AS path length", lambda path, _: path.attributes.as_path.length),
    "origin": ("origin", lambda path, _: ORIGIN_NAMES[path.attributes.origin]),
    "med": ("MED", lambda path, _: "none" if path.attributes.med is None else path.attributes.med),
    "external_over_internal": ("eBGP over iBGP", lambda path, _: path.kind.value),
    "igp_metric": ("IGP metric to the next hop", lambda path, _: path.igp_metric),
    "router_id": (
        "router id",
        lambda path, _: dotted(path.attributes.originator or path.router_id),
    ),
    "cluster_list_length": (
        "cluster list length",
        lambda path, _: len(path.attributes.cluster_list),
    ),
    "neighbor_address": ("neighbour address", lambda path, _: path.neighbor and path.neighbor.name),
    "path_identifier": ("path identifier", lambda path, _: path.received_id),
}
_RULES = {
    "Bestpath from this peer": "its best path is from that very neighbour",
    "Bestpath from iBGP peer": "iBGP split horizon: a route from one iBGP peer goes to no other; "
    "peer fully, or use a route reflector",
    "Well-known Community": "it carries no-export, no-advertise or local-AS",
    "Suppressed due to RIB failure": "it is a RIB failure, and `bgp suppress-inactive` is set",
    "Suppressed due to aggregation": "an `aggregate-address` suppresses it",
    "Conditional advertisement": "the condition of its `advertise-map` does not hold",
}


def neighbors(router: Router) -> list[Neighbor]:
    return [
        each
        for speaker in router.part(Bgp).speakers.values()
        for each in speaker.neighbors.values()
    ]


def counterpart(
    network: Network, near: Router, ours: Neighbor
) -> tuple[Router | None, Neighbor | None]:
    """The router at a neighbour's address, and what it has configured for any address of ours."""
    ends = [end for end in owners(network, ours.family, ours.address) if end.router is not near]
    ends.sort(key=lambda end: not neighbors(end.router))
    if not ends:
        return None, None
    mine = [
        each
        for each in neighbors(ends[0].router)
        if each.family is ours.family
        and any(i.owns(each.family, each.address) for i in ours.host.interfaces)
    ]
    mine.sort(
        key=lambda each: (
            each.address != ours.source_address(),
            each.source_address() != ours.address,
        )
    )
    return ends[0].router, next(iter(mine), None)


def sessions(network: Network, router: Router) -> Iterator[Verdict]:
    for ours in neighbors(router):
        far, theirs = counterpart(network, router, ours)
        cause = (
            None
            if ours.established
            else _objection(network, router, ours, far, theirs) or COMING_UP
        )
        yield Verdict(
            "BGP",
            ours.connected_interface(),
            ours.name + (f" ({far.name})" if far else ""),
            [ours.address],
            cause,
            far,
        )


def _about(
    router: Router,
    neighbor: Neighbor,
    text: str,
    remedy: str = "",
    option: str = "",
    is_mistake: bool = True,
) -> Cause:
    return Cause(
        text,
        remedy,
        router,
        ("router bgp", f"neighbor {neighbor.name} {option}".rstrip()),
        is_mistake,
    )


def _objection(
    network: Network, near: Router, ours: Neighbor, far: Router | None, theirs: Neighbor | None
) -> Cause | None:
    if not far:
        return _about(
            near,
            ours,
            f"no other router that is on has the address {ours.name}",
            "correct the neighbor line",
        )
    if trouble := link_trouble(
        next(end for end in owners(network, ours.family, ours.address) if end.router is far), None
    ):
        return trouble
    if not theirs:
        source = ours.family.text(ours.source_address() or 0)
        return _about(
            near,
            ours,
            f"{far.name} has no `neighbor` line for {source} or any other address of {near.name}",
            "add one there",
        )
    both = ((near, ours, far, theirs), (far, theirs, near, ours))
    for check in (_unwilling, _disagreement):
        if cause := next(filter(None, (check(*each) for each in both)), None):
            return cause
    if not any(
        one.source_address() == other.address
        and (other.source_address() == one.address or not other.settings.update_source)
        for _, one, _, other in both
    ):
        sources = [each.family.text(each.source_address() or 0) for each in (ours, theirs)]
        text = (
            f"{near.name} connects from {sources[0]} but {far.name} expects {theirs.name}; "
            f"{far.name} connects from {sources[1]} but {near.name} expects {ours.name}"
        )
        return _about(near, ours, text, "set `update-source`")
    return next(filter(None, (_lost(network, *each) for each in both)), None)


def _unwilling(router: Router, ours: Neighbor, far: Router, theirs: Neighbor) -> Cause | None:
    name, settings = router.name, ours.settings
    if settings.shutdown:
        return _about(
            router,
            ours,
            f"{name} has `neighbor {ours.name} shutdown`",
            "remove it",
            "shutdown",
            False,
        )
    if ours.over_limit:
        return _about(
            router,
            ours,
            f"{far.name} sent more than the `maximum-prefix` of {name}",
            "raise it, and `clear ip bgp`",
            "maximum-prefix",
        )
    if not ours.speaker.router_id:
        return _about(
            router,
            ours,
            f"{name} has no IPv4 address to take a router id from",
            "set `bgp router-id`",
        )
    if not ours.policies:
        return _about(
            router,
            ours,
            f"{name} has not activated {ours.name} in any address family that it routes",
            "`activate` it",
        )
    if not ours.has_route and not (theirs.has_route and ours.rib.longest_match(ours.address)):
        near = next(
            (end for end in ours.host.interfaces if end.state.subnet_of(ours.family, ours.address)),
            None,
        )
        why = (
            f", since {near.name} is {near.state.status}"
            if near
            else ", and a default route does not count"
        )
        return _about(
            router,
            ours,
            f"{name} has no route to {ours.name}{why}",
            f"ask `lab why {ours.name}` there",
            "",
            not near,
        )
    if ours.single_hop and not settings.disable_connected_check and not ours.connected_interface():
        return _about(
            router,
            ours,
            f"{ours.name} is an eBGP neighbour that is not directly connected to {name}",
            "set `ebgp-multihop`",
        )
    return None


def _disagreement(router: Router, ours: Neighbor, far: Router, theirs: Neighbor) -> Cause | None:
    refusal = ours.objection(theirs.own_open())
    families = [" and ".join(family.name for family in each.policies) for each in (ours, theirs)]
    reasons = {
        2: (
            f"{router.name} expects AS {ours.settings.remote_as}, but {far.name} is in AS {theirs.own_as}",
            "correct `remote-as`",
            "remote-as",
        ),
        3: (
            f"both have the router id {dotted(ours.speaker.router_id)}",
            "change one with `bgp router-id`",
            "",
        ),
        6: (
            f"the hold time of {far.name}, {theirs.own_open().hold_time} s, "
            f"is below the least that {router.name} accepts",
            "correct `timers`",
            "timers",
        ),
        8: (
            f"they have no address family in common: {router.name} has {families[0]}, {far.name} has {families[1]}",
            "`activate` the same at both ends",
            "",
        ),
    }
    if refusal and refusal.sent:
        return _about(router, ours, *reasons[refusal.sent.subcode])
    if ours.tcp_options().password != theirs.tcp_options().password:
        held = ["a password" if each.settings.password else "none" for each in (ours, theirs)]
        return _about(
            router,
            ours,
            f"the passwords differ: {router.name} has {held[0]}, "
            f"{far.name} has {'another' if held[0] == held[1] else held[1]}",
            "make them the same",
            "password",
        )
    if (
        ours.settings.connection_mode
        and ours.settings.connection_mode == theirs.settings.connection_mode
    ):
        return _about(
            router,
            ours,
            f"both have `transport connection-mode {ours.settings.connection_mode}`",
            "change one",
            "transport",
        )
    return None


def _lost(
    network: Network, router: Router, ours: Neighbor, far: Router, theirs: Neighbor
) -> Cause | None:
    ends, ttl = (
        Endpoints(ours.speaker.vrf, ours.family, theirs.address, 11000, ours.address, PORT),
        ours.tcp_options().ttl,
    )
    for branch in Tracer(network).branches(
        router, ends.vrf, packet_for(ends, Segment(11000, PORT, 0, 0, SYN), ttl)
    ):
        if branch.fault:
            remedy = "raise `ebgp-multihop`" if "TTL" in branch.fault.text else branch.fault.remedy
            return _about(
                router,
                ours,
                f"TCP from {router.name} does not reach {ours.name}: {branch.fault.text}",
                remedy,
                "",
                branch.fault.is_mistake,
            )
        if (left := ttl + 1 - len(branch.legs)) < theirs.tcp_options().minimum_ttl:
            text = (
                f"packets from {router.name} arrive with TTL {left}, and the `ttl-security` "
                f"of {far.name} wants {theirs.tcp_options().minimum_ttl}"
            )
            return _about(
                far,
                theirs,
                text,
                "set `ttl-security` at both ends, with enough hops",
                "ttl-security",
            )
    return None


def table_of(router: Router, rib: Rib) -> LocRib | None:
    speaker = router.part(Bgp).speakers.get(rib.vrf)
    return speaker and speaker.tables.get(rib.family)  # type: ignore[no-any-return]


def _standing(table: LocRib, destination: Destination, path: Path) -> str:
    best, hop = destination.best, table.family.text(path.attributes.next_hop)
    if path.withdrawn or path.damped:
        return (
            "withdrawn, and kept only as history" if path.withdrawn else "suppressed by dampening"
        )
    if not path.reachable:
        return f"unusable: its next hop {hop} is unreachable; give it a route, or use `next-hop-self` at the sender"
    if not table.synchronized(destination.prefix, path):
        return "unusable: `synchronization` is on, and no IGP has the prefix"
    if path is best or not best:
        return (
            "best"
            + ", but a RIB failure: another source has a better distance" * destination.rib_failure
        )
    step = bestpath.deciding_step(best, path, best, table.bgp)
    shares = ", but shares the load as a multipath" * (path in destination.multipaths)
    if step == "oldest":
        return (
            f"lost at age: it is no better than the external path that was in use before it{shares}"
        )
    if step is None:
        return (
            f"lost at {_STEPS.get(path.lost_by, ('age',))[0]} to a path that "
            f"itself lost later; `bgp deterministic-med` avoids that"
        )
    name, show = _STEPS[step]
    return f"lost at {name}: {show(path, table.bgp)} against {show(best, table.bgp)}{shares}"


def choice(router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    table = table_of(router, rib)
    if table and (destination := table.destinations.get(prefix)):
        yield f"BGP has {len(destination.paths)} path{'s' * (len(destination.paths) > 1)}:"
        for path in sorted(destination.paths, key=lambda each: each is not destination.best):
            source = f"from {path.neighbor.name}" if path.neighbor else "its own"
            yield (
                f"  {source}, AS path [{path.attributes.as_path.text(table.bgp.as_dotted)}]: "
                f"{_standing(table, destination, path)}"
            )


def stoppages(
    network: Network, holder: Router, rib: Rib, prefix: Prefix
) -> Iterator[tuple[Router, str]]:
    """For each neighbour of a router that has the route: why it does not have it from there."""
    for ours in neighbors(holder):
        far, theirs = counterpart(network, holder, ours)
        if not far or ours.speaker.vrf != rib.vrf:
            continue
        if not ours.established or not theirs:
            yield (
                far,
                f"BGP: the session is down: {_objection(network, holder, ours, far, theirs) or COMING_UP}",
            )
        elif rib.family in ours.peerings and rib.family in theirs.peerings:
            yield (
                far,
                f"BGP: {_stopped(holder, ours.peerings[rib.family], far, theirs.peerings[rib.family], prefix)}",
            )
        elif rib.family in (ours.family, *ours.policies, *theirs.policies):
            yield far, f"BGP: {rib.family.name} is not activated at both ends of the session"


def _not_originated(holder: Router, table: LocRib, prefix: Prefix) -> str:
    near = [
        each
        for each in table.config.networks
        if table.family.overlap(each, prefix) and each not in table.rib.routes
    ]
    if near and table.rib.routes[prefix].source not in table.config.redistribute:
        return (
            f"the `network` line of {holder.name} is for {table.family.prefix_text(near[0])}, "
            f"and only an exact match in the routing table is originated"
        )
    if prefix in table.config.networks:
        return f"the `network` line of {holder.name} is a backdoor, or its route-map denies it"
    default = "a default route also needs `default-information originate`"
    return not_taken_in(
        holder,
        table.rib,
        table.rib.routes[prefix],
        table.config.redistribute,
        table.speaker.source,
        default,
    )


def _stopped(
    holder: Router, sender: Peering, far: Router, receiver: Peering, prefix: Prefix
) -> str:
    destination, table = sender.table.destinations.get(prefix), receiver.table
    if not destination or not destination.best:
        return (
            _standing(sender.table, destination, destination.paths[0])
            if destination
            else _not_originated(holder, sender.table, prefix)
        )
    if (known := table.destinations.get(prefix)) and (
        paths := [p for p in known.paths if p.neighbor is receiver.neighbor]
    ):
        return f"{far.name} has it, but it is {_standing(table, known, paths[0])}"
    with observing() as decisions:
        attributes = export(sender, destination, destination.best)
    if isinstance(attributes, str):
        return f"{holder.name} does not send it: " + (
            _RULES.get(attributes)
            or f"its outbound {attributes} denies it, by {blame(holder, decisions)}"
        )
    if loop := receiver.adj_rib_in.loop(attributes):
        text = f"an AS loop: its AS path, {attributes.as_path.text()}, has AS {table.bgp.asn} in it; see `allowas-in`"
        return (
            f"{far.name} drops it: "
            f"{text if loop.startswith('AS_PATH') else f'{loop}, by its router id, cluster id or address'}"
        )
    route = as_candidate(table.family, prefix, attributes, table.bgp.as_dotted)
    route.advertiser, route.route_type = receiver.neighbor.address, receiver.neighbor.kind.value
    with observing() as decisions:
        if kind := denial(table.host.policy, receiver.settings, "in", route):
            return f"the inbound {kind} of {far.name} denies it, by {blame(far, decisions)}"
    return (
        "policy now lets it pass: it waits for the advertisement interval or, "
        "if policy changed, for `clear ip bgp * soft`"
    )
