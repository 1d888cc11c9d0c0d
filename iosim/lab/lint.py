"""What will not load, will not be modelled, or will not peer."""

import re
from collections.abc import Iterator

from iosim.config.kept import LineClass
from iosim.config.scripts import Line
from iosim.lab.explain.evidence import powered
from iosim.lab.explain.sessions import verdicts
from iosim.lab.network import Network
from iosim.lab.report import ERROR, WARNING, Problem, clashes, line_of, line_problem
from iosim.net.address import IPV4, dotted
from iosim.net.config import InterfaceConfigs
from iosim.protocols.bfd.config import BfdConfig
from iosim.protocols.bgp.process import Bgp
from iosim.protocols.eigrp.config import EigrpConfigs
from iosim.protocols.eigrp.process import Eigrp
from iosim.protocols.ospf.config import OspfConfigs
from iosim.protocols.ospf.process import Ospf
from iosim.protocols.rip.config import RipRouter
from iosim.router.router import Router
from iosim.routing.keys import KeyChains
from iosim.routing.policy.config import Policy
from iosim.routing.policy.observing import observing

_PERMITS_ALL, _PERMITS_NONE = "so it permits everything", "so it permits nothing"
# How a command names each kind of thing, and what follows if that does not exist.
_NEIGHBOR = r"(?:neighbor \S+ )?"
_NAMES_NOTHING = re.compile(r"^(no|default|banner) |(^| )(description|remark) ")
_REFERENCES = (
    ("route-map", r"\S.*?\b(?:route|leak|advertise|unsuppress|attribute)-map (\S+)", _PERMITS_NONE),
    ("route-map", r".*? (?:non-exist|exist|suppress)-map (\S+)", _PERMITS_NONE),
    ("route-map", r"table-map (\S+)", _PERMITS_NONE),
    ("prefix-list", rf"{_NEIGHBOR}prefix-list (\S+) (?:in|out)", _PERMITS_ALL),
    ("prefix-list", r"match \S+ \S+ prefix-list (.+)", _PERMITS_ALL),
    ("prefix-list", r".*(?:distribute|filter)-list prefix(?:-list)? (\S+)", _PERMITS_ALL),
    (
        "access list",
        r"(?:ip access-group|ipv6 traffic-filter|access-class) (\S+) (?:in|out)",
        _PERMITS_ALL,
    ),
    ("access list", rf"{_NEIGHBOR}(?:distribute|offset)-list (?!0 )(\S+) (?:in|out)", _PERMITS_ALL),
    (
        "access list",
        r"match ip\S* (?:address|next-hop|route-source) (?!prefix-list)(.+)",
        _PERMITS_ALL,
    ),
    ("AS-path list", r"match as-path (.+)", _PERMITS_NONE),
    ("AS-path list", rf"{_NEIGHBOR}filter-list (\S+) (?:in|out)", _PERMITS_NONE),
    (
        "community list",
        r"(?:match community|set comm-list) (.+?)(?: exact\S*| delete)?$",
        "so it matches nothing",
    ),
    ("key chain", r".*authentication .*?key-?chain (?:eigrp \d+ )?(\S+)", "so there is no key"),
    ("BFD template", r"bfd template (\S+)", "so BFD does not run there"),
)


def _defined(router: Router) -> dict[str, set[str]]:
    policy = router.config.part(Policy)
    return {
        "route-map": set(policy.route_maps),
        "prefix-list": {name for _, name in policy.prefix_lists},
        "access list": {name for _, name in policy.access_lists},
        "AS-path list": set(policy.as_path_lists),
        "community list": set(policy.community_lists),
        "key chain": set(router.config.part(KeyChains).by_name),
        "BFD template": set(router.config.part(BfdConfig).templates),
    }


def _undefined(router: Router) -> Iterator[Problem]:
    defined, words = _defined(router), set(router.config.text().split())
    for finding in router.findings:
        if _NAMES_NOTHING.search(finding.command) or (
            finding.line_class is LineClass.INERT and "access-class " not in finding.command
        ):
            continue
        for kind, pattern, consequence in _REFERENCES:
            found = re.match(pattern, finding.command)
            for name in found[1].split() if found else ():
                if name not in defined[kind] and name in words:
                    similar = [
                        each for each in sorted(defined[kind]) if each.lower() == name.lower()
                    ]
                    remedy = (
                        f"names are case-sensitive: there is {similar[0]}"
                        if similar
                        else "define it, or correct the name"
                    )
                    yield Problem(
                        ERROR,
                        router.name,
                        finding.line,
                        f"{kind} {name} is not defined, {consequence}",
                        remedy,
                    )


def _idle_networks(router: Router) -> Iterator[Problem]:
    config = router.config
    hosts = [
        host for each in config.part(InterfaceConfigs).by_name.values() for host, _ in each.ipv4
    ]
    ranges = [
        (block.header, *each)
        for block, process in config.part(EigrpConfigs).processes()
        for each in process.networks
    ]
    ranges += [
        (f"router ospf {number}", *each)
        for number, process in config.part(OspfConfigs).processes.items()
        for each in process.networks
    ]
    rip = config.part(RipRouter).config
    ranges += [
        ("router rip", each.network, IPV4.last(each) - each.network)
        for each in sorted(rip.networks if rip else ())
    ]
    for block, address, wildcard in ranges:
        if not any(host & ~wildcard == address for host in hosts):
            line = line_of(router, block, f"network {dotted(address)}")
            yield Problem(
                WARNING,
                router.name,
                line,
                f"network {dotted(address)} under {block} matches no interface",
                "correct its address or its wildcard",
            )
    for table in (
        table for speaker in router.part(Bgp).speakers.values() for table in speaker.tables.values()
    ):
        for prefix in (each for each in table.config.networks if each not in table.rib.routes):
            name = table.family.prefix_text(prefix)
            line = line_of(
                router,
                "router bgp",
                f"network {dotted(prefix.network) if table.family is IPV4 else name}",
            )
            message = (
                f"network {name} under router bgp matches no route exactly, so it is not announced"
            )
            yield Problem(
                WARNING, router.name, line, message, "correct its mask, or add a route to Null0"
            )


def _duplicate_ids(network: Network) -> Iterator[Problem]:
    first: dict[tuple[str, int], Router] = {}
    for router, _ in powered(network):
        ids = [
            (f"EIGRP {each.asn}", each.router_id, "router eigrp", "eigrp router-id")
            for each in router.part(Eigrp).processes.values()
        ]
        ids += [
            ("OSPF", each.router_id, "router ospf", "router-id")
            for each in router.part(Ospf).processes.values()
        ]
        ids += [
            (f"BGP {each.config.asn}", each.router_id, "router bgp", "bgp router-id")
            for each in router.part(Bgp).speakers.values()
        ]
        for protocol, router_id, *clue in ids:
            if (
                router_id
                and (other := first.setdefault((protocol, router_id), router)) is not router
            ):
                message = f"{router.name} has the {protocol} router id {dotted(router_id)}, as {other.name} has"
                yield Problem(
                    ERROR,
                    router.name,
                    line_of(router, *clue),
                    message,
                    f"give each its own with `{clue[1]}`",
                )


def _cannot_peer(network: Network) -> Iterator[Problem]:
    reported = set()
    for router, _ in powered(network):
        for verdict in verdicts(network, router):
            cause, pair = verdict.cause, (verdict.protocol, verdict.peer)
            if verdict.protocol == "BGP":
                mirror = pair = (
                    "BGP",
                    " ".join(
                        sorted([router.name, verdict.far.name if verdict.far else verdict.peer])
                    ),
                )
            else:
                mirror = (
                    verdict.protocol,
                    f"{router.name}:{verdict.interface.name.short if verdict.interface else ''}",
                )
            if cause and cause.is_mistake and pair not in reported:
                reported.add(mirror)
                culprit, message = (
                    cause.router or router,
                    f"{verdict.protocol} between {router.name} and {verdict.peer} cannot come up: {cause.text}",
                )
                # A neighbour that is not in the lab may simply not have been pasted.
                yield Problem(
                    ERROR if verdict.far else WARNING,
                    culprit.name,
                    line_of(culprit, *cause.clue),
                    message,
                    cause.remedy or "correct it at either end",
                )


def problems(network: Network, unrest: str | None) -> list[Problem]:
    """Of a network that has been given time to converge; `unrest` says why it did not."""
    routers = list(network.routers.values())
    found = [
        line_problem(router, each) for router in routers for each in router.findings if each.cause
    ]
    folder = str(network.files.folder)
    for note in (*network.notes, *(f"{folder}: {doubt}" for doubt in network.doubts)):
        place, _, text = note.partition(": ")
        file, number = re.fullmatch(r"(.*?)(?::([0-9]+))?", place).groups()  # type: ignore[union-attr]
        message, _, remedy = text.partition("; ")
        if not text.endswith("saved config"):
            line = Line("", int(number or 0), file)
            found.append(Problem(WARNING, "", line, message, remedy or "check that this is meant"))
    if unrest:
        found.append(Problem(ERROR, "", Line("", 0, folder), unrest, "watch it with `lab trace`"))
    with observing():
        found += [
            each
            for router in routers
            for check in (_undefined, _idle_networks)
            for each in check(router)
        ]
        found += [
            *clashes(routers, network.wiring.links),
            *_duplicate_ids(network),
            *_cannot_peer(network),
        ]
    return sorted(dict.fromkeys(found), key=lambda each: (each.line.file, each.line.number))
