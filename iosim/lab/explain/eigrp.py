"""EIGRP: why two routers do not peer, why a path was chosen, and why a route was not passed on."""

from collections.abc import Iterator
from functools import partial

from iosim.lab.explain import igp
from iosim.lab.explain.evidence import Cause, End, Verdict, blame
from iosim.lab.explain.redistribution import not_taken_in
from iosim.lab.network import Network
from iosim.net.address import FAMILIES, IPV4, Family, Prefix, dotted
from iosim.protocols.eigrp.config import EigrpConfigs
from iosim.protocols.eigrp.installation import forwarding_paths
from iosim.protocols.eigrp.instance import Process
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.metric import DEFAULT_WEIGHTS, INFINITY, Formula, Metric
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.process import Eigrp
from iosim.protocols.eigrp.topology import Destination, Path, is_feasible
from iosim.router.router import Router
from iosim.routing.policy.observing import observing
from iosim.routing.rib import Rib


def _processes(end: End, family: Family) -> list[Process]:
    service: Eigrp = end.router.part(Eigrp)
    return service.running(end.interface.state.vrf, family)


def _neighbors(near: End, far: End, family: Family) -> list[Neighbor]:
    links = (
        each.links[near.interface]
        for each in _processes(near, family)
        if near.interface in each.links
    )
    return [each for link in links for each in link.peers if each.address in far.addresses(family)]


def sessions(network: Network, near: End) -> Iterator[Verdict]:
    for family in FAMILIES:

        def runs(end: End, family: Family = family) -> bool:
            return any(
                each.family is family
                for _, each in end.router.config.part(EigrpConfigs).processes()
            )

        name, objection = (
            "EIGRP" + " for IPv6" * (family is not IPV4),
            partial(_objection, network, family),
        )
        yield from igp.verdicts(
            network, near, name, family, runs, partial(_is_up, family), objection
        )


def _is_up(family: Family, near: End, far: End) -> bool:
    return bool(_neighbors(near, far, family))


def _objection(network: Network, family: Family, near: End, far: End) -> Cause | None:
    covering = []
    for end in (near, far):
        if not (processes := _processes(end, family)):
            return Cause(
                f"EIGRP is not running on {end.router.name}: it is shut down, "
                f"or lacks a router id or {family.name} routing",
                "",
                end.router,
                ("router eigrp",),
            )
        covering.append({each.asn: each for each in processes if end.interface in each.enabled})
        if not covering[-1]:
            how = (
                "no `network` line covers it"
                if family is IPV4
                else "it has no `ipv6 eigrp`, or is shut down under af-interface"
            )
            return Cause(
                f"EIGRP is not enabled on {end}: {how}", "", end.router, ("router eigrp",), False
            )
    if not (common := [asn for asn in covering[0] if asn in covering[1]]):
        ours, theirs = (" and ".join(map(str, each)) for each in covering)
        return igp.differ("AS numbers", near, ours, far, theirs, "router eigrp")
    links = []
    for end, processes_by_as in zip((near, far), covering, strict=True):
        if end.interface not in processes_by_as[common[0]].links:
            return igp.passive(end, "router eigrp", "passive-interface")
        links.append(processes_by_as[common[0]].links[end.interface])
    weights = [" ".join(map(str, link.process.formula.weights[:5])) for link in links]
    modes = [link.authenticator.mode or "none" for link in links]
    port = f"interface {near.interface.name}"
    return (
        igp.differ("K-values", near, weights[0], far, weights[1], "router eigrp", "metric weights")
        or igp.differ("authentication modes", near, modes[0], far, modes[1], port)
        or _refusal(network, near, links[0], far, links[1])
        or _refusal(network, far, links[1], near, links[0])
    )


def _refusal(network: Network, near: End, ours: Link, far: End, theirs: Link) -> Cause | None:
    hellos = [pulse.packet for pulse in ours.pulses()]
    port = (f"interface {near.interface.name}",)
    if not hellos:
        return Cause(
            f"{near} has no valid key to send with in key chain '{ours.authenticator.key_chain}'",
            "check the chain and its lifetimes",
            near.router,
            port,
        )
    hello = next((each for each in hellos if each.destination == theirs.source), hellos[0])
    if "authentication" in (objection := theirs.objection(hello)):
        chains = [link.authenticator.key_chain or "a password" for link in (ours, theirs)]
        return Cause(
            f"the keys do not match: {near} signs with {chains[0]}, {far} checks with {chains[1]}",
            "key number, string and lifetime must agree",
            near.router,
            port,
        )
    if objection or (ours.static_neighbors and hello.destination != theirs.source):
        return Cause(
            f"static neighbours are not configured alike at {near} and {far}",
            "each must name the other, or neither",
            near.router,
            ("router eigrp", "neighbor"),
        )
    if (ours.settings.hello or 0) >= (ours.settings.hold or 0):
        return Cause(
            f"{near} sends hellos every {ours.settings.hello} s but asks for a hold time of {ours.settings.hold} s",
            "raise the hold time",
            near.router,
            port,
        )
    return igp.blocked(network, near, far, hello)


def _arithmetic(formula: Formula, metric: Metric) -> str:
    bandwidth, microseconds = f"10^7 / {metric.bandwidth} kb/s", f"{metric.delay / 10**6:.10g} us"
    throughput, latency, scale = (
        (bandwidth, microseconds, 65536)
        if formula.wide
        else (bandwidth, f"{microseconds} / 10", 256)
    )
    if formula.weights == DEFAULT_WEIGHTS:
        return f"{scale} x ({throughput} + {latency})"
    k1, k2, k3, k4, k5, _ = formula.weights
    terms = (
        [f"{k1} x {throughput}"] * bool(k1)
        + [f"{k2} x {throughput} / (256 - {metric.load})"] * bool(k2)
        + [f"{k3} x {latency}"] * bool(k3)
    )
    return f"{scale} x ({' + '.join(terms)})" + f" x {k5} / ({metric.reliability} + {k4})" * bool(
        k5
    )


def _standing(process: Process, destination: Destination, path: Path) -> str:
    reported, feasible = path.reported_distance, destination.feasible_distance
    if process.rib.outranks(destination.prefix, process.source, path.administrative_distance):
        return f"not used: its distance of {path.administrative_distance} does not get it into the routing table"
    if destination.active or feasible >= INFINITY:
        return f"reported distance {reported}"
    if not is_feasible(path, destination):
        return f"not feasible: reported distance {reported} is not below the feasible distance {feasible}"
    role = "successor" if path in destination.successors else "feasible successor"
    role += ", in use by variance" * (
        role != "successor" and path in forwarding_paths(process, destination)
    )
    role += ", but external, and an internal path comes first" * bool(
        path.route.external and not destination.successors[0].route.external
    )
    return f"{role}: reported distance {reported} < feasible distance {feasible}"


def choice(router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    for process in router.part(Eigrp).running(rib.vrf, rib.family):
        destination = process.table.get(prefix)
        learned = (
            [each for each in destination.paths.values() if isinstance(each.via, Neighbor)]
            if destination
            else []
        )
        if destination and destination.active:
            awaited = ", ".join(
                rib.family.text(each.address) for each in destination.active.awaited
            )
            yield f"EIGRP {process.asn} is Active for it, and waits for replies from {awaited}."
        if learned:
            yield f"EIGRP {process.asn} has heard of it from:"
        for path in sorted(learned, key=lambda each: each.distance):
            yield (
                f"  {rib.family.text(path.route.next_hop)} on {path.interface}: "
                f"{_arithmetic(process.formula, path.route.metric)} = {path.distance}"
            )
            yield f"    {_standing(process, destination, path)}"


def stoppage(network: Network, holder: End, other: End, rib: Rib, prefix: Prefix) -> Iterator[str]:
    """Over a session that is up."""
    for neighbor in _neighbors(holder, other, rib.family):
        back = [
            each
            for each in _neighbors(other, holder, rib.family)
            if each.link.process.asn == neighbor.link.process.asn
        ]
        if back:
            yield f"EIGRP: {_stopped(holder, neighbor.link, other, back[0], rib, prefix)}"


def _stopped(
    holder: End, link: Link, other: End, hearer: Neighbor, rib: Rib, prefix: Prefix
) -> str:
    process, name, route = link.process, holder.router.name, rib.routes[prefix]
    if not (destination := process.table.get(prefix)):
        seedless = "with no seed metric: give `metric` or `default-metric`"
        return not_taken_in(
            holder.router,
            rib,
            route,
            process.config.topology.redistribute,
            process.source,
            seedless,
        )
    with observing() as decisions:
        offered = process.advertiser.offer(destination, link)
    if offered == "distribute-list":
        return f"the outbound distribute-list of {name} denies it, by {blame(holder.router, decisions)}"
    if isinstance(offered, str):
        covering = [
            rib.family.prefix_text(each)
            for each in process.summaries.on_links.get(link, ())
            if rib.family.covers(each, prefix)
        ]
        return {
            "no successor": f"{name} uses the {route.source} route, "
            f"and EIGRP passes on only what it has in the routing table",
            "split horizon": f"split horizon: {name} learned it on {holder.interface.name}, "
            f"and does not send it back out there",
            "summary": f"{holder} sends the summary {', '.join(covering)} in its place",
            "stub": f"{name} is a stub (`eigrp stub {' '.join(process.config.stub_words())}`), "
            f"and this route is of no kind that it offers",
        }[offered]
    receiver = hearer.link.process
    with observing() as decisions:
        judged = receiver.judge(hearer, offered)
    if judged == "distribute-list":
        return f"the inbound distribute-list of {other.router.name} denies it, by {blame(other.router, decisions)}"
    if isinstance(judged, str):
        return {
            "hop count": f"it is past the `metric maximum-hops "
            f"{receiver.config.topology.maximum_hops}` of {other.router.name}",
            "router id": f"it bears the router id {dotted(receiver.router_id)}, "
            f"which {other.router.name} has too, and so takes for a loop",
            "metric": f"its metric comes to infinity at {other.router.name}",
        }[judged]
    if judged.administrative_distance == 255:
        return f"{other.router.name} gives it distance 255"
    return f"it is on its way to {other.router.name}, or its metric is too large for the routing table there"
