"""What will not load, will not be modelled, or will not peer."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from iosim.config.model import DeviceConfig
from iosim.config.scripts import Line
from iosim.kernel.progress import counted
from iosim.lab.explain.evidence import Cause, Verdict, powered
from iosim.lab.explain.sessions import verdicts
from iosim.lab.network import Network
from iosim.lab.references import undefined_names
from iosim.lab.report import ERROR, WARNING, Problem, clashes, line_of, line_problem, trail
from iosim.net.address import IPV4, dotted
from iosim.net.config import InterfaceConfigs
from iosim.protocols.bgp.process import Bgp
from iosim.protocols.eigrp.config import EigrpConfigs
from iosim.protocols.eigrp.process import Eigrp
from iosim.protocols.ospf.config import OspfConfigs
from iosim.protocols.ospf.process import Ospf
from iosim.protocols.rip.config import RipRouter
from iosim.router.router import Router
from iosim.routing.policy.observing import observing


def _network_lines(config: DeviceConfig) -> Iterator[tuple[str, int, int]]:
    """The block, address and wildcard of each `network` that is to choose interfaces."""
    for block, eigrp in config.part(EigrpConfigs).processes():
        yield from ((block.header, *each) for each in eigrp.networks)
    for number, ospf in config.part(OspfConfigs).processes.items():
        yield from ((f"router ospf {number}", *each) for each in ospf.networks)
    if rip := config.part(RipRouter).config:
        for each in sorted(rip.networks):
            yield "router rip", each.network, IPV4.last(each) - each.network


def _idle_networks(router: Router) -> Iterator[Problem]:
    configs = router.config.part(InterfaceConfigs).by_name.values()
    hosts = [host for each in configs for host, _ in each.ipv4]
    for block, address, wildcard in _network_lines(router.config):
        if not any(host & ~wildcard == address for host in hosts):
            line = line_of(router, block, f"network {dotted(address)}")
            message = f"network {dotted(address)} under {block} matches no interface"
            yield Problem(
                WARNING, router.name, line, message, "correct its address or its wildcard"
            )


def _unannounced_networks(router: Router) -> Iterator[Problem]:
    speakers = router.part(Bgp).speakers.values()
    for table in (table for speaker in speakers for table in speaker.tables.values()):
        for prefix in (each for each in table.config.networks if each not in table.rib.routes):
            name = table.family.prefix_text(prefix)
            typed = dotted(prefix.network) if table.family is IPV4 else name
            yield Problem(
                WARNING,
                router.name,
                line_of(router, "router bgp", f"network {typed}"),
                f"network {name} under router bgp matches no route exactly, so it is not announced",
                "correct its mask, or add a route to Null0",
            )


class _RouterId(NamedTuple):
    scope: str  # within which it must be unique
    number: int
    block: str
    command: str


def _router_ids(router: Router) -> Iterator[_RouterId]:
    for each in router.part(Eigrp).processes.values():
        yield _RouterId(f"EIGRP {each.asn}", each.router_id, "router eigrp", "eigrp router-id")
    for each in router.part(Ospf).processes.values():
        yield _RouterId("OSPF", each.router_id, "router ospf", "router-id")
    for each in router.part(Bgp).speakers.values():
        yield _RouterId(f"BGP {each.config.asn}", each.router_id, "router bgp", "bgp router-id")


def _duplicate_ids(network: Network) -> Iterator[Problem]:
    owners: dict[tuple[str, int], Router] = {}
    for router, _ in powered(network):
        for scope, number, block, command in _router_ids(router):
            if number and (first := owners.setdefault((scope, number), router)) is not router:
                yield Problem(
                    ERROR,
                    router.name,
                    line_of(router, block, command),
                    f"{router.name} has the {scope} router id {dotted(number)}, as {first.name} has",
                    f"give each its own with `{command}`",
                )


class _Complaint(NamedTuple):
    """Why a session cannot come up, as one of its ends sees it."""

    router: Router
    verdict: Verdict
    cause: Cause

    @property
    def session(self) -> tuple[str, frozenset[str]]:
        """The same from both ends."""
        verdict, name = self.verdict, self.router.name
        if verdict.protocol == "BGP" or not verdict.interface:
            ends = {name, verdict.far.name if verdict.far else verdict.peer}
        else:
            ends = {f"{name}:{verdict.interface.name.short}", verdict.peer}
        return verdict.protocol, frozenset(ends)

    @property
    def culprit(self) -> Router:
        return self.cause.router or self.router

    def is_closer_than(self, other: "_Complaint") -> bool:
        """Of two settings that differ, often only one is written, and the other is the default."""
        ours, theirs = self.cause.clue, other.cause.clue
        return ours[-1:] == theirs[-1:] and len(trail(self.culprit, *ours)) > len(
            trail(other.culprit, *theirs)
        )

    def problem(self) -> Problem:
        router, verdict, cause = self
        return Problem(
            ERROR if verdict.far else WARNING,  # the neighbour may simply not have been pasted
            self.culprit.name,
            line_of(self.culprit, *cause.clue),
            f"{verdict.protocol} between {router.name} and {verdict.peer} cannot come up: {cause.text}",
            cause.remedy or "correct it at either end",
        )


def _cannot_peer(network: Network) -> Iterator[Problem]:
    complaints: dict[object, _Complaint] = {}
    for router, _ in counted("checking the neighbours of router", list(powered(network))):
        for verdict in verdicts(network, router):
            if verdict.cause and verdict.cause.is_mistake:
                new = _Complaint(router, verdict, verdict.cause)
                if new.session not in complaints or new.is_closer_than(complaints[new.session]):
                    complaints[new.session] = new
    return (each.problem() for each in complaints.values())


def _load_notes(network: Network) -> Iterator[Problem]:
    """Each note is `FILE[:LINE]: MESSAGE[; REMEDY]`."""
    for note in (*network.notes, *(f"{network.files.folder}: {each}" for each in network.doubts)):
        place, _, text = note.partition(": ")
        numbered = re.fullmatch(r"(.*):([0-9]+)", place)
        line = Line("", int(numbered[2]), numbered[1]) if numbered else Line("", 0, place)
        message, _, remedy = text.partition("; ")
        if not text.endswith("saved config"):
            yield Problem(WARNING, "", line, message, remedy or "check that this is meant")


def problems(network: Network, unrest: str | None) -> list[Problem]:
    """Of a network that has been given time to converge; `unrest` says why it did not."""
    routers = list(network.routers.values())
    found = [line_problem(router, each) for router in routers for each in router.findings.notable]
    found += _load_notes(network)
    if unrest:
        folder = Line("", 0, str(network.files.folder))
        found.append(Problem(ERROR, "", folder, unrest, "watch it with `lab trace`"))
    with observing():
        for router in counted("checking router", routers):
            found += [
                *undefined_names(router),
                *_idle_networks(router),
                *_unannounced_networks(router),
            ]
        found += [*clashes(routers), *_duplicate_ids(network), *_cannot_peer(network)]
    return sorted(dict.fromkeys(found), key=lambda each: (each.line.file, each.line.number))
