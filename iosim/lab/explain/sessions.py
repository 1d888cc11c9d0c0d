"""`lab why-not`: every session that a router has or might have, and what keeps it down."""

from collections.abc import Iterator

from iosim.lab.explain import bfd, bgp, eigrp, ospf
from iosim.lab.explain.evidence import End, Verdict, owners
from iosim.lab.network import Network
from iosim.net.address import Family
from iosim.net.names import InterfaceName
from iosim.router.router import Router


def verdicts(network: Network, router: Router) -> Iterator[Verdict]:
    for interface in router.host.interfaces if router.host else ():
        for protocol in (eigrp, ospf, bfd):
            yield from protocol.sessions(network, End(router, interface))
    yield from bgp.sessions(network, router) if router.host else ()


def why_not(
    network: Network, router: Router, subject: tuple[Family, int] | InterfaceName | Router | None
) -> Iterator[str]:
    def concerns(verdict: Verdict) -> bool:
        interface = verdict.interface
        if isinstance(subject, InterfaceName):
            return bool(interface and interface.name == subject)
        if isinstance(subject, tuple):
            return subject[1] in verdict.addresses or bool(
                interface and not verdict.addresses and interface.state.subnet_of(*subject)
            )
        return subject in (None, verdict.far)

    chosen = list(filter(concerns, verdicts(network, router)))
    # A protocol that only one of the two routers has is worth a word only if there is nothing else.
    chosen = [
        each for each in chosen if not (each.cause and " does not run " in each.cause.text)
    ] or chosen
    for protocol, interface, peer, _, cause, _ in chosen:
        title = f"{protocol} with {peer}" + (
            f" on {interface.name}" if interface and protocol != "BGP" else ""
        )
        yield f"{title} is up." if not cause else f"{title} is not up: {cause}."
    if not chosen:
        yield f"{router.name} has no EIGRP, OSPF, BGP or BFD configured toward that."
        if isinstance(subject, tuple) and not isinstance(subject, InterfaceName):
            found = ", ".join(map(str, owners(network, *subject)))
            yield (
                f"The address is on {found}, which shares no link with {router.name}."
                if found
                else "No router that is on has that address."
            )
