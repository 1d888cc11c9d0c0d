"""What every explanation is made of: who faces whom, and what can be wrong between them."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

from iosim.kernel.progress import stop_if_interrupted
from iosim.lab.network import Network
from iosim.net.address import FAMILIES, IPV4, Address, Family
from iosim.net.config import InterfaceConfigs
from iosim.net.interface import ADMIN_DOWN, Interface
from iosim.net.names import Medium
from iosim.router.router import Router
from iosim.routing.host import Host
from iosim.routing.rib import Rib


class End(NamedTuple):
    router: Router
    interface: Interface

    @property
    def host(self) -> Host:
        assert self.router.host
        return self.router.host

    def __str__(self) -> str:
        return f"{self.router.name}:{self.interface.name.short}"

    def addresses(self, family: Family) -> list[int]:
        state = self.interface.state
        return [host for host, _ in state.addresses(family)] + [state.link_local or 0] * (
            family is not IPV4
        )


class Cause(NamedTuple):
    text: str
    remedy: str = ""
    router: Router | None = None  # whose config is to be looked at
    clue: tuple[str, ...] = ()  # how its line begins, after its block's
    is_mistake: bool = True  # False for what may well be meant, such as a passive interface
    one_sided: bool = False  # only one of the two routers has the protocol at all

    def __str__(self) -> str:
        return self.text + f"; {self.remedy}" * bool(self.remedy)


class Verdict(NamedTuple):
    """On one session, seen from one end. It is up if there is no cause."""

    protocol: str
    interface: Interface | None
    peer: str
    addresses: list[int]
    cause: Cause | None = None
    far: Router | None = None
    threat: Callable[[], Cause | None] = lambda: None  # to one that is up; costly, so on demand


class Weight(IntEnum):
    """How much a stop says. Routes stop in many places by design, and those must not drown the one."""

    BLOCKED = 0  # the protocol has the route, or is told to take it in
    NOT_TAKEN_IN = 1
    ONE_SIDED = 2
    NO_PROTOCOL = 3


class Stop(NamedTuple):
    """Why one protocol does not get a route from one router to the next."""

    text: str
    weight: Weight = Weight.BLOCKED


COMING_UP = Cause(
    "none was found, so it should be on its way up",
    "give it time with `lab converge`",
    is_mistake=False,
)


def is_off(router: Router) -> Cause:
    return Cause(f"{router.name} is off", f"`lab power {router.name} on`", is_mistake=False)


def table_name(vrf: str) -> str:
    return f"VRF {vrf}" if vrf else "the global table"


def table_in(router: Router, vrf: str, family: Family) -> Rib | None:
    """Unlike `host.tables`, this never makes one."""
    tables = router.host.tables if router.host else ()
    return next((each for each in tables if (each.vrf, each.family) == (vrf, family)), None)


def configured_addresses(router: Router, family: Family) -> list[Address]:
    """These are known even while the router is off."""
    configs = router.config.part(InterfaceConfigs).by_name.values()
    return [address for each in configs for address in (each.ipv4 if family is IPV4 else each.ipv6)]


def owner_that_is_off(network: Network, family: Family, address: int) -> Router | None:
    for router in network.routers.values():
        if not router.host and any(
            each.host == address for each in configured_addresses(router, family)
        ):
            return router
    return None


def powered(network: Network) -> Iterator[tuple[Router, Host]]:
    stop_if_interrupted()  # an explanation is slow when it scans the routers over and over
    return ((router, router.host) for router in network.routers.values() if router.host)


def owners(network: Network, family: Family, address: int) -> list[End]:
    """The interfaces that are configured with an address: those that are up come first."""
    found = [
        End(router, each)
        for router, host in powered(network)
        for each in host.interfaces
        if each.owns(family, address)
    ]
    return sorted(found, key=lambda end: not end.interface.state.up)


def facing(network: Network, near: End) -> list[End]:
    """The routed interfaces at the other ends of a link, whatever state they are in."""
    if near.interface.tunnel:
        ends = (
            End(router, each)
            for router, host in powered(network)
            for each in host.interfaces
            if each.tunnel
        )
        return [
            e
            for e in ends
            if e.router is not near.router
            and any(near.interface.state.subnet_of(IPV4, a) for a in e.addresses(IPV4))
        ]
    chain, vlan = near.interface.way_down()
    wire, found = (chain[-1].members or chain)[-1].port, []
    for port in wire.link.ports if wire.link else ():
        router = network.routers[port.router]
        if port is not wire and router.host and (socket := router.host.interfaces.get(port.name)):
            main = socket.channel or socket
            subs = [
                sub
                for sub in main.subinterfaces
                if not sub.port.link
                and (
                    sub.config.vlan == vlan
                    if vlan
                    else sub.config.native or sub.medium is Medium.SERIAL
                )
            ]
            reached = subs[:1] or [main] * (not vlan)
            if not any(each.state.ipv4 or each.state.ipv6 for each in reached):
                # One on our subnet was meant to face us, though in the wrong VLAN.
                meant = [
                    each
                    for each in (main, *main.subinterfaces)
                    if (each is main or not each.port.link)
                    and _share_a_subnet(near.interface, each)
                ]
                reached = meant[:1] or reached
            found += [End(router, each) for each in reached]
    return found


def _share_a_subnet(one: Interface, other: Interface) -> bool:
    return any(
        other.state.subnet_of(family, host)
        for family in FAMILIES
        for host, _ in one.state.addresses(family)
    )


def off_on_link(network: Network, near: End) -> list[Router]:
    link = near.interface.way_down()[0][-1].port.link
    routers = (network.routers[port.router] for port in (link.ports if link else ()))
    return [each for each in routers if not each.host]


def port_trouble(end: End) -> Cause | None:
    interface, port = end.interface, end.interface.way_down()[0][-1].port
    for each in filter(None, (interface.parent, interface)):
        if each.state.status == ADMIN_DOWN:
            clue = (f"interface {each.name}", "shutdown")
            text = f"{End(end.router, each)} is shut down"
            return Cause(text, "`no shutdown`", end.router, clue, False)
    if port.cut:
        return Cause(
            f"the link is {port.cut.value} at {port}", f"`lab repair {port}`", is_mistake=False
        )
    if port.loss >= 1:
        return Cause(f"{port} loses every frame", f"`lab repair {port}`", is_mistake=False)
    return None


def why_down(network: Network, end: End) -> Cause | None:
    """Of an interface that is down: the cause may be at the other end of its cable."""
    if end.interface.state.up:
        return None
    if off := not port_trouble(end) and off_on_link(network, end):
        return is_off(off[0])
    return link_trouble(end, next(iter(facing(network, end)), None))


def link_trouble(near: End, far: End | None) -> Cause | None:
    """What keeps two interfaces from exchanging any packet at all."""
    ends = [near, *filter(None, [far])]
    if trouble := next(filter(None, map(port_trouble, ends)), None):
        return trouble
    for end in ends:
        if not end.interface.state.up:
            why = (
                ": it needs a source that is up, a route to its destination, and answers to any keepalives"
                * bool(end.interface.tunnel)
            )
            return Cause(f"{end} is down{why}", is_mistake=False)
    vlans = [end.interface.way_down()[1] or "none" for end in ends]
    if vlans[0] != vlans[-1]:
        text = f"the VLANs differ: {near} has {vlans[0]}, {far} has {vlans[1]}"
        clue = (f"interface {near.interface.name}", "encapsulation")
        return Cause(text, "make them the same", near.router, clue)
    return None
