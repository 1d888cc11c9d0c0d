"""What every explanation is made of: who faces whom, and the config line that is to blame."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from iosim.lab.network import Network
from iosim.lab.report import line_of
from iosim.net.address import IPV4, Family
from iosim.net.interface import ADMIN_DOWN, Interface
from iosim.net.link import Cut
from iosim.net.names import Medium
from iosim.router.router import Router
from iosim.routing.host import Host
from iosim.routing.policy.observing import Decision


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


COMING_UP = Cause("nothing stands in its way", "give it time, or `lab converge`", is_mistake=False)


def powered(network: Network) -> Iterator[tuple[Router, Host]]:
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
            found += [End(router, each) for each in subs[:1] or [main] * (not vlan)]
    return found


def port_trouble(end: End, *, sending: bool = True) -> Cause | None:
    interface, port = end.interface, end.interface.way_down()[0][-1].port
    if interface.state.status == ADMIN_DOWN:
        return Cause(
            f"{end} is shut down",
            "`no shutdown`",
            end.router,
            (f"interface {interface.name}", "shutdown"),
            False,
        )
    if port.cut and (sending or port.cut is not Cut.ONE_WAY):
        return Cause(
            f"the link is {port.cut.value} at {port}", f"`lab repair {port}`", is_mistake=False
        )
    if port.loss >= 1:
        return Cause(f"{port} loses every frame", f"`lab repair {port}`", is_mistake=False)
    return None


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
    return None


def blame(router: Router, decisions: list[Decision]) -> str:
    """The list or map entry that denied, from what policy recorded as it ran."""
    last = decisions[-1]
    if not last.exists:
        return f"{last.subject}, which is not defined, and so permits nothing"
    text = _entry(router, last) if last.entry else f"the implicit deny at the end of {last.subject}"
    earlier = [each for each in decisions[:-1] if each.permit == bool(last.entry)]
    if (
        last.subject.startswith("route-map")
        and earlier
        and not earlier[-1].subject.startswith("route-map")
    ):
        tested = earlier[-1]
        text += (
            f", having matched {_entry(router, tested)}"
            if last.entry
            else f", since {tested.subject} does not permit it"
        )
    return text


def _entry(router: Router, decision: Decision) -> str:
    text = " ".join(f"{decision.subject} {decision.entry}".split())
    line = line_of(router, text if text.startswith(("route-map", "access-list")) else f"ip {text}")
    return f"`{text}`" + f" ({PurePath(line.file).name}:{line.number})" * bool(line.number)
