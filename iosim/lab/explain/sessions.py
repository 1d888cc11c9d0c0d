"""`lab why-not`: every session that a router has or might have, and what keeps it down."""

from collections.abc import Callable, Iterator

from iosim.lab.explain import bfd_sessions, bgp_sessions, eigrp_sessions, ospf_sessions
from iosim.lab.explain.evidence import Cause, End, Verdict, owner_that_is_off, owners
from iosim.lab.network import Network
from iosim.net.address import Family
from iosim.net.names import InterfaceName
from iosim.router.router import Router

Subject = tuple[Family, int] | InterfaceName | Router | None


def verdicts(network: Network, router: Router) -> Iterator[Verdict]:
    for interface in router.host.interfaces if router.host else ():
        for protocol in (eigrp_sessions, ospf_sessions, bfd_sessions):
            yield from protocol.sessions(network, End(router, interface))
    yield from bgp_sessions.sessions(network, router)


def _readings(network: Network, subject: Subject) -> Iterator[Callable[[Verdict], object]]:
    """The ways to take what was asked about, from the most literal on."""
    if isinstance(subject, InterfaceName):
        yield (
            lambda each: (
                each.interface and subject in (each.interface.name, each.interface.name.parent)
            )
        )
    elif isinstance(subject, tuple):
        yield lambda each: subject[1] in each.addresses
        routers = [end.router for end in owners(network, *subject)]
        yield lambda each: each.far in routers
        yield lambda each: each.interface and each.interface.state.subnet_of(*subject)
    else:
        yield lambda each: subject in (None, each.far)


def _cause_lines(label: str, cause: Cause) -> list[str]:
    return [f"  {label}: {cause.text}.", *[f"  Fix: {cause.remedy}."] * bool(cause.remedy)]


def why_not(network: Network, router: Router, subject: Subject) -> Iterator[str]:
    every = [*verdicts(network, router), *bgp_sessions.unanswered(network, router)]
    # A protocol that only one of the two routers has is worth a word only if there is nothing else.
    mutual = [each for each in every if not (each.cause and each.cause.one_sided)]
    if subject is None:
        peers = {each.far for each in mutual}
        mutual = [each for each in every if each.peer and (each in mutual or each.far not in peers)]
    matching = (
        list(filter(fits, pool)) for fits in _readings(network, subject) for pool in (mutual, every)
    )
    chosen = next(filter(None, matching), [])
    for verdict in chosen:
        title = verdict.protocol + f" with {verdict.peer}" * bool(verdict.peer)
        if verdict.interface and verdict.protocol != "BGP":
            title += f" on {verdict.interface.name}"
        if verdict.cause:
            yield from (f"{title} is not up.", *_cause_lines("Cause", verdict.cause))
        elif threat := verdict.threat():
            yield from (f"{title} is up, for now.", *_cause_lines("Threat", threat))
        else:
            yield f"{title} is up."
    if not chosen:
        yield from _nothing_toward(network, router, subject)


def _nothing_toward(network: Network, router: Router, subject: Subject) -> Iterator[str]:
    start = f"{router.name} has no EIGRP, OSPF, BGP or BFD neighbour"
    if isinstance(subject, InterfaceName):
        yield f"{start} on {subject}, and neither end is configured for one."
    elif isinstance(subject, tuple):
        yield f"{start} at {subject[0].text(subject[1])}, and neither end is configured for one."
        off = owner_that_is_off(network, *subject)
        found = ", ".join(map(str, owners(network, *subject))) or (
            off and f"{off.name}, which is off"
        )
        yield f"The address is on {found}." if found else "No router has that address."
    elif subject:
        yield f"{router.name} and {subject.name} have no EIGRP, OSPF, BGP or BFD configured toward each other."
    else:
        yield f"{start}, and is not configured for one."
