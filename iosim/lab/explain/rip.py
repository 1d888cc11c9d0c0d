"""RIP: why a path was chosen, and why a route was not passed on. It has no sessions."""

from collections.abc import Iterator

from iosim.lab.explain import igp
from iosim.lab.explain.evidence import End, blame, link_trouble
from iosim.lab.explain.redistribution import not_taken_in
from iosim.lab.network import Network
from iosim.net.address import IPV4, Prefix, dotted
from iosim.net.packets import Udp
from iosim.protocols.rip.database import RIP
from iosim.protocols.rip.instance import Process
from iosim.protocols.rip.packets import INFINITY, Message
from iosim.protocols.rip.process import Rip
from iosim.router.router import Router
from iosim.routing.policy.observing import observing
from iosim.routing.rib import Rib


def choice(router: Router, rib: Rib, prefix: Prefix) -> Iterator[str]:
    process = router.part(Rip).processes.get(rib.vrf) if rib.family is IPV4 else None
    if destination := process and process.database.routes.get(prefix):
        if destination.held_down:
            yield "RIP has not heard of it for the invalid time, and holds it down."
        for offer, _ in destination.paths.values():
            yield f"RIP keeps only the fewest hops: {offer.metric}, from {dotted(offer.sender)} on {offer.interface}."


def stoppage(network: Network, holder: End, other: End, rib: Rib, prefix: Prefix) -> Iterator[str]:
    ours, theirs = (
        end.router.part(Rip).processes.get(end.interface.state.vrf) for end in (holder, other)
    )
    if ours and theirs and rib.family is IPV4:
        cause = link_trouble(holder, other) or igp.subnet_trouble(holder, other, IPV4)
        yield f"RIP: {cause or _stopped(network, holder, ours, other, theirs, rib, prefix)}"


def _stopped(
    network: Network,
    holder: End,
    ours: Process,
    other: End,
    theirs: Process,
    rib: Rib,
    prefix: Prefix,
) -> str:
    for end, process in ((holder, ours), (other, theirs)):
        if end.interface not in process.links:
            return f"no `network` line covers {end}"
    link, far, name = (
        ours.links[holder.interface],
        theirs.links[other.interface],
        holder.router.name,
    )
    if not (destination := ours.database.routes.get(prefix)):
        return not_taken_in(
            holder.router,
            rib,
            rib.routes[prefix],
            ours.config.redistribute,
            RIP,
            "with no seed metric: give `metric` or `default-metric`",
        )
    sent_as = link.advertised_as(destination, link.versions("send")[-1])
    if isinstance(sent_as, str):
        return f"{holder} keeps it back by {sent_as}"
    if sent_as != prefix:
        return (
            f"{holder} sends the summary {IPV4.prefix_text(sent_as)} in its place; "
            f"version 2 with `no auto-summary` would not"
        )
    with observing() as decisions:
        packet = next(link.updates({prefix}), None)
    if not packet:
        return (
            f"the outbound distribute-list of {name} denies it, by {blame(holder.router, decisions)}"
            if decisions
            else f"{holder} is passive"
        )
    message = packet.payload.payload if isinstance(packet.payload, Udp) else None
    assert isinstance(message, Message)
    if objection := far.objection(packet, message):
        return f"{other} ignores the version {message.version} updates of {name}: {objection}"
    with observing() as decisions:
        offer = next(far.offers(packet.source, message), None)
    if not offer and decisions:
        return f"the inbound distribute-list of {other.router.name} denies it, by {blame(other.router, decisions)}"
    if offer and offer.metric >= INFINITY:
        return f"its metric reaches {INFINITY} hops, which is unreachable"
    return str(igp.blocked(network, holder, other, packet) or "it waits for the next update")
