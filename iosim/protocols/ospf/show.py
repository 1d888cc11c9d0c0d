"""OSPF's exec commands."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from iosim.cli.modes import PRIVILEGED_EXEC, USER_EXEC
from iosim.cli.results import Ask, CommandError
from iosim.kernel.units import age
from iosim.net.address import dotted
from iosim.net.names import InterfaceName
from iosim.protocols.ospf import lsa, show_database
from iosim.protocols.ospf.instance import Process
from iosim.protocols.ospf.link import LOOPBACK, VIRTUAL, Link
from iosim.protocols.ospf.neighbor import Neighbor, State
from iosim.protocols.ospf.overview import general
from iosim.protocols.ospf.packets import DIGEST, PASSWORD
from iosim.protocols.ospf.process import Ospf
from iosim.protocols.ospf.routes import INTRA
from iosim.routing.debug import debug_flag

_WORDS = {
    "ospf": "OSPF information",
    "number": "Process ID number",
    "neighbor": "Neighbor list",
    "interface": "Interface information",
    "database": "Database summary",
    "virtual-links": "Virtual link information",
    "border-routers": "Border and Boundary Router Information",
    "brief": "Brief summary of OSPF interfaces",
    "process": "Reset OSPF process",
    "detail": "Detail of all neighbors",
    "peer": "Neighbor ID",
    "identifier": "Link state ID (as an IP address)",
    "self-originate": "Self-originated link states",
    **dict.fromkeys(("adv-router", "advertiser"), "Advertising Router link states"),
    **{kind: f"{kind.capitalize()} link states" for kind in show_database.KINDS},
}
_SHORT_STATES = {
    "LOOPBACK": "LOOP",
    "POINT_TO_POINT": "P2P",
    "POINT_TO_MULTIPOINT": "P2MP",
    "DROTHER": "DROTH",
    "WAITING": "WAIT",
}


def _processes(ospf: Ospf, number: int) -> list[Process]:
    chosen = [each for each in ospf.processes.values() if number in (0, each.number)]
    if number and not chosen:
        raise CommandError(f"%OSPF: No router process {number}")
    return chosen


def _show(syntax: str, act: Callable[..., Iterable[str]], heading: tuple[str, ...] = ()) -> None:
    @USER_EXEC.command(f"show ip ospf [<number:1-65535>] {syntax}", "", _WORDS)
    def run(ospf: Ospf, number: int = 0, **given: Any) -> list[str]:
        lines = [line for process in _processes(ospf, number) for line in act(process, **given)]
        return [*heading, *lines] if lines else []


def _links(process: Process, name: InterfaceName | None) -> list[Link]:
    """The newest first, as IOS lists them."""
    return [
        link
        for area in process.areas.values()
        for link in reversed(area.links)
        if not name or link.name == str(name)
    ]


def neighbor_rows(process: Process, name: InterfaceName | None = None) -> Iterator[str]:
    for link in _links(process, name):
        for each in sorted(link.neighbors.values(), key=lambda each: each.router_id):
            role, priority = (
                (link.role_of(each.address), each.hello.priority) if link.elects else ("  -", 0)
            )
            dead = "    -" if link.kind == VIRTUAL else age(each.dead_timer.remaining)
            yield (
                f"{dotted(each.router_id):15} {priority:3}   {f'{each.state!s}/{role}':15} "
                f"{dead:11} {dotted(each.address):15} {link.name}"
            )
        for address in link.static_neighbors():
            if address not in link.neighbors:
                yield f"{'N/A':15}   0   ATTEMPT/DROTHER    -        {dotted(address):15} {link.name}"


def neighbor_details(
    process: Process, name: InterfaceName | None = None, peer: int = 0
) -> Iterator[str]:
    chosen: Iterator[Neighbor] = (
        n
        for link in _links(process, name)
        for n in link.neighbors.values()
        if peer in (0, n.router_id)
    )
    for each in chosen:
        link, hello = each.link, each.hello
        yield f" Neighbor {dotted(each.router_id)}, interface address {dotted(each.address)}"
        yield (
            f"    In the area {link.area.number} via interface {link.name}"
            + ", BFD enabled" * link.uses_bfd
        )
        yield (
            f"    Neighbor priority is {hello.priority * link.elects}, "
            f"State is {each.state!s}, {each.changes} state changes"
        )
        yield f"    DR is {dotted(hello.designated)} BDR is {dotted(hello.backup)}"
        # Later releases name the bits here, in a form that ntc-templates refuses.
        yield f"    Options is 0x{hello.options:X}"
        yield f"    Dead timer due in {age(each.dead_timer.remaining)}"
        yield f"    Neighbor is up for {age(process.host.scheduler.now - each.since)}"
        in_area = [n for peer_link in link.area.links for n in peer_link.neighbors.values()]
        in_process = [n for peer_link in process.links for n in peer_link.neighbors.values()]
        yield (
            f"    Index {in_area.index(each) + 1}/{in_process.index(each) + 1}, "
            f"retransmission queue length {len(each.unacknowledged)}, "
            f"number of retransmission {each.retransmissions}"
        )


def _adjacent(link: Link) -> list[Neighbor]:
    return [each for each in link.neighbors.values() if each.state is State.FULL]


def interface_rows(process: Process) -> Iterator[str]:
    for link in _links(process, None):
        name = (
            link.name.removeprefix("OSPF_") if link.kind == VIRTUAL else link.interface.name.short
        )
        address = f"{dotted(link.address.host)}/{link.address.subnet.length}"
        yield (
            f"{name:12} {process.number:<5} {link.area.number!s:15} {address:18} {link.cost:<5} "
            f"{_SHORT_STATES.get(link.state, link.state):5} {len(_adjacent(link))}/{len(link.neighbors)}"
        )


def _timers(link: Link) -> str:
    hello = link.hello_interval or f"{link.hello_period // 1000} msec"
    return (
        f"  Timer intervals configured, Hello {hello}, Dead {link.dead_interval}, "
        f"Wait {link.dead_interval}, Retransmit {link.config.retransmit_interval}"
    )


def interface_details(process: Process, name: InterfaceName | None = None) -> Iterator[str]:
    for link in _links(process, name):
        config, attachment = (
            link.config,
            "Interface Enable" if link.config.process else "Network Statement",
        )
        kind = (
            "VIRTUAL_LINK"
            if link.kind == VIRTUAL
            else link.kind.split()[0].upper().replace("-", "_")
        )
        yield f"{link.name} is up, line protocol is up "
        yield (
            f"  Internet Address {dotted(link.address.host)}/{link.address.subnet.length}, "
            f"Area {link.area.number}, Attached via {attachment}"
        )
        yield (
            f"  Process ID {process.number}, Router ID {dotted(process.router_id)}, "
            f"Network Type {kind}, Cost: {link.cost}"
        )
        yield "  Topology-MTID    Cost    Disabled    Shutdown      Topology Name"
        yield f"        0           {link.cost:<9} no          no            Base"
        if config.process:
            yield (
                f"  Enabled by interface config, "
                f"{'including' if config.secondaries else 'excluding'} secondary ip addresses"
            )
        yield from (
            ["  Loopback interface is treated as a stub Host"]
            if link.kind == LOOPBACK
            else _operation(link)
        )


def _operation(link: Link) -> Iterator[str]:
    config = link.config
    yield (
        f"  Transmit Delay is {config.transmit_delay} sec, State {link.state}"
        + f", Priority {config.priority}" * link.elects
        + ", BFD enabled" * link.uses_bfd
    )
    ids = {address: each.router_id for address, each in link.neighbors.items()} | {
        link.address.host: link.process.router_id
    }
    for title, address in (
        ("Designated Router", link.designated),
        ("Backup Designated router", link.backup),
    ) * link.elects:
        yield (
            f"  {title} (ID) {dotted(ids[address])}, Interface address {dotted(address)}"
            if address in ids
            else f"  No {title.lower()} on this network"
        )
    yield from (_timers(link), f"    oob-resync timeout {max(40, link.dead_interval)}")
    yield (
        "    No Hellos (Passive interface) "
        if link.passive
        else f"    Hello due in {age(link.hello_timer.remaining)}"
    )
    if link.wait_timer.running:
        yield f"    Wait time before Designated router selection {age(link.wait_timer.remaining)}"
    yield (
        f"  Index {link.area.links.index(link) + 1}/{link.process.links.index(link) + 1}, "
        f"flood queue length {len(link.flooder.queue)}"
    )
    yield f"  Neighbor Count is {len(link.neighbors)}, Adjacent neighbor count is {len(_adjacent(link))} "
    for each in _adjacent(link):
        role = {"DR": "  (Designated Router)", "BDR": "  (Backup Designated Router)"}.get(
            link.role_of(each.address), ""
        )
        yield f"    Adjacent with neighbor {dotted(each.router_id)}{role}"
    yield "  Suppress hello for 0 neighbor(s)"
    if link.method == PASSWORD:
        yield "  Simple password authentication enabled"
    elif link.method == DIGEST:
        yield "  Cryptographic authentication enabled"
        yield (
            f"    Youngest key id is {[*config.digest_keys][-1]}"
            if config.digest_keys
            else "      No key configured, using default key id 0"
        )


def virtual_links(process: Process) -> Iterator[str]:
    for (area, peer), (name, _) in process.configured_virtual_links().items():
        link = process.virtual_links.get((area, peer))
        yield f"Virtual Link {name} to router {dotted(peer)} is {'up' if link else 'down'}"
        yield f"  Transit area {area}" + (f", via interface {link.interface.name}" if link else "")
        if link:
            yield " Topology-MTID    Cost    Disabled     Shutdown      Topology Name"
            yield f"        0           {link.cost:<9} no          no            Base"
            yield from (
                f"  Transmit Delay is {link.config.transmit_delay} sec, State POINT_TO_POINT,",
                _timers(link),
            )
            yield from (f"    Adjacency State {each.state!s}" for each in link.neighbors.values())


def border_routers(process: Process) -> Iterator[str]:
    yield from (*show_database.title(process), "", "                Base Topology (MTID 0)", "")
    yield from (
        "Internal Router Routing Table",
        "Codes: i - Intra-area route, I - Inter-area route",
        "",
    )
    rows = [
        ("i", router, reach, area)
        for area in process.areas.values()
        for router, reach in area.tree.routers.items()
    ]
    for router, path in process.calculation.routes.boundary_routers.items():
        if path.kind != INTRA and path.area:
            rows.append(("I", router, path.reach._replace(flags=lsa.BOUNDARY), path.area))
    for code, router, reach, area in rows:
        roles = "/".join(
            name for bit, name in ((lsa.BORDER, "ABR"), (lsa.BOUNDARY, "ASBR")) if reach.flags & bit
        )
        for hop in reach.hops if roles else ():
            yield (
                f"{code} {dotted(router)} [{reach.cost}] via {dotted(hop.address or 0)}, "
                f"{hop.link.name}, {roles}, Area {area.number}, SPF {area.calculations}"
            )


_show("", general)
_show(
    "neighbor [<name:interface>]",
    neighbor_rows,
    ("", "Neighbor ID     Pri   State           Dead Time   Address         Interface"),
)
_show("neighbor [<name:interface>] {<peer:ipv4> [detail] | detail}", neighbor_details)
_show(
    "interface brief",
    interface_rows,
    ("Interface    PID   Area            IP Address/Mask    Cost  State Nbrs F/C",),
)
_show("interface [<name:interface>]", interface_details)
_show("virtual-links", virtual_links)
_show("border-routers", border_routers)
_show(
    f"database [<kind:{'|'.join(show_database.KINDS)}> [<identifier:ipv4>]] "
    f"[adv-router <advertiser:ipv4> | <own:self-originate|>]",
    show_database.database,
)


@PRIVILEGED_EXEC.command("clear ip ospf [<number:1-65535>] process", "Reset OSPF process", _WORDS)
def clear_process(ospf: Ospf, number: int = 0) -> Ask:
    def reset(answer: str) -> None:
        if answer.strip().lower() in ("y", "ye", "yes"):
            for process in _processes(ospf, number):
                ospf.restart(process)

    return Ask(
        f"Reset {f'OSPF process {number}' if number else 'ALL OSPF processes'}? [no]: ",
        reset,
        unattended="yes",
    )


debug_flag("ip ospf adj", "OSPF adjacency", "OSPF adjacency events", _WORDS)
debug_flag("ip ospf hello", "OSPF hello", "OSPF hellos that are refused", _WORDS)
