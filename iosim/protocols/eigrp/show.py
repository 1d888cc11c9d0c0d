"""EIGRP's exec commands. Each has a classic and a named spelling, and works on either kind."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from iosim.cli.grammar import Mode
from iosim.cli.modes import PRIVILEGED_EXEC, USER_EXEC
from iosim.kernel.units import MILLISECOND, SECOND, age, stopwatch
from iosim.net.address import BY_KEYWORD, IPV4, IPV6, Family
from iosim.net.config import GLOBAL_VRF
from iosim.net.names import InterfaceName
from iosim.net.syslog import Syslog
from iosim.protocols.eigrp.instance import Process
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.overview import heading, parameters
from iosim.protocols.eigrp.packets import StubFlag
from iosim.protocols.eigrp.process import Eigrp
from iosim.protocols.eigrp.show_topology import topology_entry, topology_summary, topology_table
from iosim.routing.debug import debug_flag

_WORDS = {
    "eigrp": "EIGRP information",
    "address-family": "EIGRP address-family",
    "ipv4": "EIGRP IPv4 Address-Family",
    "ipv6": "EIGRP IPv6 Address-Family",
    "vrf": "Select a VPN Routing/Forwarding instance",
    "asn": "Autonomous System",
    "neighbors": "Neighbors",
    "interfaces": "Interfaces",
    "topology": "Topology Table",
    "traffic": "Traffic Statistics",
    "events": "Events logged",
    "detail": "Show detailed information",
    "active": "Show only active entries",
    "all-links": "Show all links in topology table",
    "zero-successors": "Show only zero successor entries",
    "summary": "Show a summary of the topology table",
    "prefix": "Prefix to display information about",
    "address": "Network to display information about",
    "mask": "Network mask",
    "peer": "Neighbor address",
    "soft": "Resynchronize, without dropping the neighbor",
}
_WHERE = "[vrf <vrf:vrf>] [<asn:1-65535>]"


def _command(mode: Mode, verb: str, syntax: str, act: Callable[..., Iterable[str] | None]) -> None:
    def run(
        eigrp: Eigrp, family: str, vrf: str = GLOBAL_VRF, asn: int = 0, **given: Any
    ) -> list[str]:
        processes = [p for p in eigrp.running(vrf, BY_KEYWORD[family]) if asn in (0, p.asn)]
        return [line for process in processes for line in act(process, **given) or ()]

    mode.command(f"{verb} <family:ip|ipv6> eigrp {_WHERE} {syntax}", "", _WORDS)(run)
    mode.command(f"{verb} eigrp address-family <family:ipv4|ipv6> {_WHERE} {syntax}", "", _WORDS)(
        run
    )


def _title(process: Process, what: str) -> str:
    return heading(process, what) + (f" VRF({process.vrf})" if process.vrf else "")


def neighbors(
    process: Process, depth: str = "", name: InterfaceName | None = None
) -> Iterator[str]:
    yield _title(process, "Neighbors")
    shown = [each for each in process.neighbors if name in (None, each.link.interface.name)]
    if shown:
        yield "H   Address                 Interface              Hold Uptime   SRTT   RTO  Q  Seq"
        yield "                                                   (sec)         (ms)       Cnt Num"
    for neighbor in sorted(shown, key=lambda each: (-each.since, -each.handle)):
        address = process.family.text(neighbor.address)
        yield (
            f"{neighbor.handle:<3} {address if process.family is IPV4 else 'Link-local address:':23} "
            f"{neighbor.link.interface.name.short:22}{neighbor.hold_timer.remaining // SECOND:5} "
            f"{age(process.host.scheduler.now - neighbor.since):8} "
            f"{max(1, neighbor.smoothed_rtt // MILLISECOND):4} {neighbor.rto // MILLISECOND:5}  "
            f"{len(neighbor.queue):<2} {neighbor.last_sequence}"
        )
        if process.family is IPV6:
            yield f"    {address}"
        if depth:
            yield from _neighbor_detail(process, neighbor)
    if depth:
        yield "Max Nbrs: 0, Current Nbrs: 0"


def _neighbor_detail(process: Process, neighbor: Neighbor) -> Iterator[str]:
    version = "{}.{}/{}.{}".format(*neighbor.software.release, *neighbor.software.tlv_version)
    prefixes = sum(neighbor in destination.paths for destination in process.table.values())
    if neighbor.link.static_neighbors:
        yield "   Static neighbor"
    yield (
        f"   Version {version}, Retrans: {neighbor.retransmissions}, Retries: {neighbor.retries}"
        + (f", Prefixes: {prefixes}" if prefixes else "")
        + ("" if neighbor.up else ", Waiting for Init, Waiting for Init Ack")
    )
    yield "   Topology-ids from peer - 0"
    if stub := StubFlag(neighbor.stub):
        kinds = "".join(f"{flag.name} " for flag in stub if flag is not StubFlag.LEAKING)
        receive_only = stub & StubFlag.RECEIVE_ONLY
        yield (
            f"   {'Receive-Only' if receive_only else 'Stub'} Peer "
            f"Advertising ({'No' if receive_only else kinds}) Routes"
        )
        yield "   Suppressing queries"


def interfaces(
    process: Process, depth: str = "", name: InterfaceName | None = None
) -> Iterator[str]:
    yield _title(process, "Interfaces")
    yield "                              Xmit Queue   PeerQ        Mean   Pacing Time   Multicast    Pending"
    yield "Interface              Peers  Un/Reliable  Un/Reliable  SRTT   Un/Reliable   Flow Timer   Routes"
    for interface, link in process.links.items():
        if name not in (None, interface.name):
            continue
        peers = len(link.neighbors)
        queued = sum(len(neighbor.queue) for neighbor in link.neighbors.values())
        # The time that half of the bandwidth allows for an acknowledgement, and for a full packet.
        pacing = [
            bool(peers) * 16 * size // interface.state.bandwidth
            for size in (40, interface.state.mtu)
        ]
        yield (
            f"{interface.name.short:22}{peers:4}        0/{len(link.backlog):<7} 0/{queued:<8}"
            f"{link.mean_srtt // MILLISECOND:5} {pacing[0]:7}/{pacing[1]:<7}"
            f"{bool(peers) * link.flow_time // MILLISECOND:7}{len(process.advertiser.changed) * bool(peers):12}"
        )
        if depth:
            yield from _interface_detail(link)


def _interface_detail(link: Link) -> Iterator[str]:
    settings, counts = link.settings, link.counters
    yield f"  Hello-interval is {settings.hello}, Hold-time is {settings.hold}"
    yield f"  Split-horizon is {'enabled' if settings.split_horizon else 'disabled'}"
    yield "  Next xmit serial <none>"
    yield f"  Packetized sent/expedited: {counts['packetized']}/0"
    yield f"  Hello's sent/expedited: {counts['hellos']}/{counts['expedited']}"
    yield (
        f"  Un/reliable mcasts: 0/{counts['reliable mcasts']}  "
        f"Un/reliable ucasts: {counts['unreliable ucasts']}/{counts['reliable ucasts']}"
    )
    yield f"  Mcast exceptions: {counts['conditional']}  CR packets: {counts['conditional']}  ACKs suppressed: 0"
    yield f"  Retransmissions sent: {counts['retransmissions']}  Out-of-sequence rcvd: {counts['out of sequence']}"
    if not settings.next_hop_self:
        yield "  Next-hop-self disabled, next-hop info forwarded, ECMP mode Enabled"
    yield "  Topology-ids on interface - 0 "
    mode, _, chain = link.authenticator
    keys = f'key-chain is "{chain}"' if chain else "key-chain is not set"
    described = f"{mode if mode == 'md5' else mode.upper()},  {keys}" if mode else "not set"
    yield f"  Authentication mode is {described}"
    if link.static_neighbors:
        yield "  Use unicast"
    if settings.bfd:
        yield "  BFD is enabled"
    yield "  Topologies advertised on this interface:  base"
    yield from ("  Topologies not advertised on this interface:", "")


def traffic(process: Process) -> Iterator[str]:
    yield _title(process, "Traffic Statistics")
    names = ("Hellos", "Updates", "Queries", "Replies", "Acks", "SIA-Queries", "SIA-Replies")
    kinds = ("HELLO", "UPDATE", "QUERY", "REPLY", "ACK", "SIAQUERY", "SIAREPLY")
    counts = process.journal.traffic
    for name, kind in zip(names, kinds, strict=True):
        yield f"  {name} sent/received: {counts['Sending', kind]}/{counts['Received', kind]}"


def events(process: Process) -> Iterator[str]:
    yield f"Event information for AS {process.asn}:"
    for number, (time, what, prefix, values) in enumerate(reversed(process.journal.events), 1):
        parts = [process.family.prefix_text(prefix)] if prefix else []
        yield f"{number:<4} {stopwatch(time)} {what}: {' '.join([*parts, *map(str, values)])} "


def clear_neighbors(
    process: Process,
    peer: tuple[Family, int] | None = None,
    name: InterfaceName | None = None,
    how: str = "",
) -> None:
    for interface, link in process.links.items():
        chosen = [n for n in link.neighbors.values() if peer in (None, (process.family, n.address))]
        if name not in (None, interface.name) or not chosen:
            continue
        if how:
            process.resync(link, "manually cleared")
        elif peer:
            link.drop(chosen[0], "manually cleared")
        else:
            link.reset("manually cleared")


_SOME = "[<depth:detail|>] [<name:interface>] [<depth:detail|>]"
for _syntax, _act in {
    f"neighbors {_SOME}": neighbors,
    f"interfaces {_SOME}": interfaces,
    "traffic": traffic,
    "events": events,
    "topology [<which:active|all-links|zero-successors>]": topology_table,
    "topology summary": topology_summary,
    "topology {<prefix:prefix> | <address:ipv4> [<mask:ipv4>]}": topology_entry,
}.items():
    _command(USER_EXEC, "show", _syntax, _act)
_command(
    PRIVILEGED_EXEC,
    "clear",
    "neighbors [<peer:address> | <name:interface>] [<how:soft|>]",
    clear_neighbors,
)
_command(PRIVILEGED_EXEC, "clear", "events", lambda process: process.journal.events.clear())


@USER_EXEC.command("show eigrp protocols", "EIGRP protocol information", _WORDS)
def show_eigrp_protocols(eigrp: Eigrp) -> Iterator[str]:
    for process in eigrp.processes.values():
        yield from (*parameters(process), "")


debug_flag(
    "eigrp fsm", "EIGRP Finite State Machine", "EIGRP Dual Finite State Machine events", _WORDS
)
debug_flag("ip eigrp", "EIGRP-IPv4 Route Event", "EIGRP route events")
debug_flag("ipv6 eigrp", "EIGRP-IPv6 Route Event", "EIGRP route events")
_KINDS = ("UPDATE", "QUERY", "REPLY", "HELLO", "ACK", "SIAQUERY", "SIAREPLY")
_PACKET_WORDS = {**_WORDS, **{kind.lower(): f"EIGRP {kind.lower()} packets" for kind in _KINDS}}


@PRIVILEGED_EXEC.command(
    f"debug eigrp packets {{{' | '.join(_KINDS).lower()} | terse | all}}*",
    "EIGRP packets",
    {**_PACKET_WORDS, "terse": "All packets except hellos", "all": "All packets"},
)
def debug_packets(
    log: Syslog,
    update: bool = False,
    query: bool = False,
    reply: bool = False,
    hello: bool = False,
    ack: bool = False,
    siaquery: bool = False,
    siareply: bool = False,
    terse: bool = False,
) -> list[str]:
    asked = zip(_KINDS, (update, query, reply, hello, ack, siaquery, siareply), strict=True)
    kinds = [kind for kind, on in asked if on] or [
        k for k in _KINDS if not (terse and k == "HELLO")
    ]
    log.debugging["eigrp packets"] = f"( {', '.join(kinds)} ) EIGRP Packet"
    return [f"    ({', '.join(kinds)})", "EIGRP Packet debugging is on"]


@PRIVILEGED_EXEC.command("undebug eigrp packets", "EIGRP packets", _WORDS)
@PRIVILEGED_EXEC.command("no debug eigrp packets", "EIGRP packets", _WORDS)
def undebug_packets(log: Syslog) -> list[str]:
    log.debugging.pop("eigrp packets", None)
    return ["EIGRP Packet debugging is off"]
