"""What the protocols that speak over one link have in common when they do not peer."""

from collections.abc import Callable, Iterator

from iosim.lab.explain.evidence import COMING_UP, Cause, End, Verdict, facing, link_trouble
from iosim.lab.explain.path import Tracer, filtered
from iosim.lab.network import Network
from iosim.net.address import IPV4, Family
from iosim.net.forwarding import Hop
from iosim.net.packets import IpPacket


def subnet_trouble(near: End, far: End, family: Family) -> Cause | None:
    for end in (near, far):
        if end.interface.state.link_source(family) is None:
            return Cause(
                f"{end} has no {family.name} address",
                "",
                end.router,
                (f"interface {end.interface.name}",),
                False,
            )
    if family is not IPV4:
        return None
    (ours, our_subnet), (theirs, their_subnet) = (
        near.interface.state.ipv4[0],
        far.interface.state.ipv4[0],
    )
    if (
        ours != theirs
        and near.interface.state.subnet_of(IPV4, theirs)
        and far.interface.state.subnet_of(IPV4, ours)
    ):
        return None
    return Cause(
        f"they {'have the same address' if ours == theirs else 'are not on a common subnet'}: "
        f"{near} has {IPV4.text(ours)}/{our_subnet.length}, {far} has {IPV4.text(theirs)}/{their_subnet.length}",
        "correct one address",
        near.router,
        (f"interface {near.interface.name}", "ip address"),
    )


def differ(
    what: str, near: End, ours: object, far: End, theirs: object, *clue: str
) -> Cause | None:
    if ours == theirs:
        return None
    return Cause(
        f"the {what} differ: {near} has {ours}, {far} has {theirs}",
        "make them the same",
        near.router,
        clue,
    )


def passive(end: End, *clue: str) -> Cause:
    return Cause(
        f"{end} is a passive interface, which sends no hellos",
        "`no passive-interface`",
        end.router,
        clue,
        False,
    )


def blocked(network: Network, near: End, far: End, packet: IpPacket) -> Cause | None:
    """Whether a protocol's packets get from one end to the other, to a group and to it alone."""
    address = far.interface.state.link_source(packet.family) or 0
    unicast, hop = packet._replace(destination=address), Hop(near.interface, address)
    if not far.host.ip.forwarding.permits(far.interface, packet, True, False):
        cause: Cause | None = filtered(far, packet, "in")
    else:
        cause = Tracer(network).obstacle(near.router, near.interface.state.vrf, unicast, hop)
    return cause and cause._replace(text=f"packets from {near} do not arrive: {cause.text}")


def verdicts(
    network: Network,
    near: End,
    protocol: str,
    family: Family,
    runs: Callable[[End], bool],
    is_up: Callable[[End, End], bool],
    objection: Callable[[End, End], Cause | None],
) -> Iterator[Verdict]:
    """`runs` is whether a router has the protocol at all; `objection` is the protocol's own."""
    ends = facing(network, near)
    if (
        not ends
        and runs(near)
        and near.interface.name.wirable
        and near.interface.state.link_source(family)
    ):
        alone = Cause(
            f"no other router is on the link of {near}",
            "check the wiring, addresses, VLANs and power",
            is_mistake=False,
        )
        yield Verdict(protocol, near.interface, "nobody", [], link_trouble(near, None) or alone)
    for far in (far for far in ends if runs(near) or runs(far)):
        cause = None
        if not (is_up(near, far) and is_up(far, near)):
            idle = next((end for end in (near, far) if not runs(end)), None)
            cause = link_trouble(near, far) or subnet_trouble(near, far, family)
            cause = (
                Cause(f"{idle.router.name} does not run {protocol}", is_mistake=False)
                if idle
                else cause
            )
            cause = cause or objection(near, far) or COMING_UP
        yield Verdict(protocol, near.interface, str(far), far.addresses(family), cause, far.router)
