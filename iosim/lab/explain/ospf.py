"""OSPF: why two routers are not adjacent, why a path was chosen, and why a route is missing."""

from collections.abc import Iterator
from functools import partial

from iosim.lab.explain import igp
from iosim.lab.explain.evidence import Cause, End, Verdict, blame
from iosim.lab.explain.redistribution import not_taken_in
from iosim.lab.network import Network
from iosim.net.address import IPV4, Prefix, dotted
from iosim.protocols.ospf import authentication, lsa
from iosim.protocols.ospf.config import BACKBONE, OspfConfigs
from iosim.protocols.ospf.forecast import mtu_refused
from iosim.protocols.ospf.instance import Process
from iosim.protocols.ospf.link import LOOPBACK, POINT_TO_POINT, Link
from iosim.protocols.ospf.neighbor import Neighbor, State
from iosim.protocols.ospf.packets import Packet
from iosim.protocols.ospf.process import Ospf
from iosim.router.router import Router
from iosim.routing.policy.candidate import Candidate
from iosim.routing.policy.observing import observing
from iosim.routing.rib import Rib

_METHODS = ("none", "a password", "message-digest")


def _processes(router: Router, vrf: str) -> list[Process]:
    return [each for each in router.part(Ospf).processes.values() if each.config.vrf == vrf]


def _link(end: End) -> Link | None:
    links = (
        each.by_interface.get(end.interface)
        for each in _processes(end.router, end.interface.state.vrf)
    )
    return next(filter(None, links), None)


def _neighbor(near: End, far: End) -> Neighbor | None:
    link = _link(near)
    return link.neighbors.get(far.interface.state.link_source(IPV4) or 0) if link else None


def _is_up(near: End, far: End) -> bool:
    neighbor, theirs = _neighbor(near, far), _link(far)
    if not neighbor or not theirs or neighbor.link.elects != theirs.elects:
        return False
    return neighbor.state is State.FULL or (
        neighbor.state is State.TWO_WAY and bool(neighbor.link.designated)
    )


def sessions(network: Network, near: End) -> Iterator[Verdict]:
    def runs(end: End) -> bool:
        return bool(end.router.config.part(OspfConfigs).processes)

    return igp.verdicts(network, near, "OSPF", IPV4, runs, _is_up, partial(_objection, network))


def _objection(network: Network, near: End, far: End) -> Cause | None:
    links = []
    for end in (near, far):
        if not (link := _link(end)):
            return Cause(
                f"OSPF is not enabled on {end}: no `network` line covers it, and it has no `ip ospf ... area`",
                "",
                end.router,
                ("router ospf",),
                False,
            )
        if link.passive:
            return igp.passive(end, "router ospf", "passive-interface")
        links.append(link)
    (ours, theirs), port = links, f"interface {near.interface.name}"
    if ours.process.router_id == theirs.process.router_id:
        return Cause(
            f"both have the router id {dotted(ours.process.router_id)}",
            "change one, and `clear ip ospf process`",
            near.router,
            ("router ospf", "router-id"),
        )
    comparisons = [
        ("areas", int(ours.area.number), int(theirs.area.number), ("router ospf", "network")),
        ("authentication types", _METHODS[ours.method], _METHODS[theirs.method], (port,)),
        (
            "hello and dead intervals",
            *(f"{each.hello_interval}/{each.dead_interval}" for each in links),
            (port,),
        ),
        (
            "area types",
            ours.area.kind or "normal",
            theirs.area.kind or "normal",
            ("router ospf", "area"),
        ),
    ]
    if {ours.kind, theirs.kind} != {POINT_TO_POINT}:
        comparisons.append(
            ("masks", *(f"/{each.address.subnet.length}" for each in links), (port, "ip address"))
        )
    if ours.elects != theirs.elects:
        comparisons.append(("network types", ours.kind, theirs.kind, (port,)))
    if mtu_refused(ours, theirs) or mtu_refused(theirs, ours):
        comparisons.append(("MTUs", ours.mtu, theirs.mtu, (port,)))
    for what, one, other, clue in comparisons:
        if cause := igp.differ(str(what), near, one, far, other, *clue):  # type: ignore[misc]
            return cause
    if ours.elects and not (ours.config.priority or theirs.config.priority or ours.designated):
        return Cause(
            "both have priority 0, so there is no DR to be adjacent with",
            "raise one",
            near.router,
            (port, "ip ospf priority"),
        )
    return _refusal(network, near, ours, far, theirs) or _refusal(network, far, theirs, near, ours)


def _refusal(network: Network, near: End, ours: Link, far: End, theirs: Link) -> Cause | None:
    hellos, port = list(ours.hellos()), (f"interface {near.interface.name}",)
    if not hellos:
        idle = not any(theirs.hellos())
        return (
            Cause(
                "the network is non-broadcast, and neither names the other with `neighbor`",
                "",
                near.router,
                port,
            )
            if idle
            else None
        )
    packets = [each.payload for each in hellos if isinstance(each.payload, Packet)]
    if all(authentication.objection(each, theirs.method, theirs.config) for each in packets):
        ids = [
            ", ".join(map(str, link.config.digest_keys)) or "a password" for link in (ours, theirs)
        ]
        return Cause(
            f"the keys do not match: {near} has key {ids[0]}, {far} has key {ids[1]}".replace(
                "key a", "a"
            ),
            "number and string must agree",
            near.router,
            port,
        )
    return igp.blocked(network, near, far, hellos[0])


def choice(router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    for process in _processes(router, rib.vrf) if rib.family is IPV4 else ():
        path = process.calculation.routes.networks.get(prefix)
        if not path or not all(hop.address for hop in path.reach.hops):
            continue
        where = f" in area {path.area.number}" if path.area else ""
        yield f"OSPF {process.number} has it as {path.kind}{where}, metric {path.metric}:"
        for link, address, origin in path.reach.hops:
            rest = (
                f"{path.reach.cost - link.cost} beyond"
                + " to where it leaves OSPF, which only breaks ties" * path.kind.endswith("2")
            )
            yield (
                f"  {dotted(address or 0)} on {link.name}: cost {link.cost} there, "
                f"and {rest}; from the LSA of {dotted(origin)}"
            )
            route = Candidate(
                IPV4,
                prefix,
                path.metric,
                0,
                address or 0,
                origin,
                link.interface.name,
                process.source,
                path.kind,
            )
            with observing() as decisions:
                if not process.config.distribute_lists.permit(
                    process.host.policy, "in", route, None, link.interface.name
                ):
                    yield f"    kept out of the routing table by the distribute-list, by {blame(router, decisions)}"


def stoppage(network: Network, holder: End, other: End, rib: Rib, prefix: Prefix) -> Iterator[str]:
    link, theirs = _link(holder), _link(other)
    if link and theirs and rib.family is IPV4 and _is_up(holder, other):
        yield f"OSPF: {_stopped(holder, link, other, theirs, rib, prefix)}"


def _stopped(holder: End, link: Link, other: End, theirs: Link, rib: Rib, prefix: Prefix) -> str:
    process, name, area = link.process, holder.router.name, link.area
    path, own = (
        process.calculation.routes.networks.get(prefix),
        prefix in process.origination.redistributed,
    )
    if prefix in theirs.process.calculation.routes.networks:
        filtered = " ".join(line.strip() for line in list(choice(other.router, rib, prefix))[2:])
        return f"{other.router.name} calculates it, but it is {filtered or 'given distance 255'}"
    if any(each.kind == LOOPBACK and each.address.subnet == prefix for each in process.links):
        return (
            f"{name} advertises a loopback as a /32, unless it has `ip ospf network point-to-point`"
        )
    if not path and not own:
        if not prefix.length:
            return f"{name} has no `default-information originate`; redistribution never takes a default route"
        return not_taken_in(
            holder.router,
            rib,
            rib.routes[prefix],
            process.config.redistribute,
            process.source,
            "without `subnets`, which takes only classful networks",
        )
    if not path or path.external:
        if area.kind and not (own and area.kind == "nssa"):
            return f"area {area.number} is {area.kind}, and external routes do not enter it"
        if covering := [each for each in process.config.summaries if IPV4.covers(each, prefix)]:
            return (
                f"{name} sends its `summary-address` {IPV4.prefix_text(covering[0])} in its place"
            )
        known = [
            each.body
            for each in theirs.process.externals.live(lsa.EXTERNAL)
            if each.header.key.identifier == prefix.network
        ]
        forward = next((each.forward for each in known if isinstance(each, lsa.ExternalBody)), 0)
        return (
            f"{other.router.name} has no OSPF route to "
            f"{f'its forwarding address {dotted(forward)}' if forward else 'the router that originates it'}"
        )
    if path.area and path.area is not area:
        return _not_summarized(holder, link, path.area.number, prefix)
    return (
        f"{other.router.name} has not yet run SPF, or as a border router "
        f"takes inter-area routes only from the backbone"
    )


def _not_summarized(holder: End, link: Link, source: int, prefix: Prefix) -> str:
    process, name, area = link.process, holder.router.name, link.area
    origin = next(each for number, each in process.areas.items() if number == source)
    if not process.is_border_router:
        return (
            f"{name} joins areas {source} and {area.number} but is not in area {BACKBONE}, "
            f"so it is no border router; it needs a link or a virtual link there"
        )
    if area.config.no_summary:
        return f"area {area.number} is `no-summary` on {name}, and gets only a default route"
    for outer, settings in origin.config.ranges.items():
        if IPV4.covers(outer, prefix):
            return f"the `area {source} range` {IPV4.prefix_text(outer)} of {name} " + (
                "is `not-advertise`" if settings.not_advertise else "goes in its place"
            )
    with observing() as decisions:
        lists = (origin.config.filters.get("out", ""), area.config.filters.get("in", ""))
        if not all(process.host.policy.prefix_list_permits(IPV4, each, prefix) for each in lists):
            return f"an area filter-list of {name} denies it, by {blame(holder.router, decisions)}"
    return f"{name} has it as an inter-area route from area {source}, and only the backbone passes those on"
