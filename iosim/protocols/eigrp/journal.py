"""What a process records of its own work: traffic counts, the event log, and debug lines."""

from collections import Counter, deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

from iosim.config.layout import present
from iosim.kernel.units import stopwatch
from iosim.net.address import Prefix
from iosim.net.packets import IpPacket
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.metric import INFINITY
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.packets import HEADER_SIZE, Opcode, Packet, Route
from iosim.protocols.eigrp.topology import Destination, Path
from iosim.routing.route import NextHop

if TYPE_CHECKING:
    from iosim.protocols.eigrp.instance import Process

EVENTS_KEPT = 500
# The time, what happened, a prefix, an address, and a note or two distances. Plain tuples that are
# worded only when shown, since every route received makes two and few are ever seen.
_Event = tuple[int, str, Prefix | None, int | None, str | tuple[int, int]]
_RECEIPTS = {
    opcode: (kind := opcode.name.lower(), f"Rcv {kind} dest/nh", f"Rcv {kind} met/succmet")
    for opcode in Opcode
}
# Infinity as the debugs print it, for a distance and a reported distance: classic, and wide.
_UNREACHABLE = [(each, each) for each in ((1 << 32) - 1, (1 << 56) - 1)]
_FLAG_NAMES = ((1, "INIT"), (2, "CR"), (4, "RS"), (8, "EOT"))


class Journal:
    def __init__(self, process: "Process") -> None:
        self._process = process
        self._log = process.host.log
        self.traffic: Counter[tuple[str, str]] = Counter()
        self.events: deque[_Event] = deque(maxlen=EVENTS_KEPT)
        self._calendar = process.host.scheduler.calendar

    def event(self, what: str, prefix: Prefix | None, address: int | None, note: str = "") -> None:
        self.events.append((self._calendar.now, what, prefix, address, note))

    def event_lines(self) -> Iterator[str]:
        """The newest first."""
        family = self._process.family
        for time, what, prefix, address, note in reversed(self.events):
            words = present(
                prefix and family.prefix_text(prefix),
                address is not None and family.text(address),
                note if isinstance(note, str) else "metric({}) metric({})".format(*note),
            )
            yield f"{stopwatch(time)} {what}: {' '.join(words)} "

    def _number(self, distance: int) -> int:
        return min(distance, _UNREACHABLE[self._process.formula.wide][0])

    def packet(self, verb: str, ip: IpPacket, link: Link, neighbor: int | None) -> None:
        packet = ip.payload
        assert isinstance(packet, Packet)
        self.traffic[verb, packet.name] += 1
        wanted = self._log.debugging.get("eigrp packets")
        if not wanted or packet.name not in wanted.replace(",", " ").split():
            return
        peer = link.neighbors.get(neighbor or 0)
        whom = f" nbr {ip.family.text(neighbor)}" if neighbor else ""
        if peer and verb == "Sending" and packet.sequence and peer.retries:
            whom += f", retry {peer.retries}, RTO {peer.rto // 1000}"
        flags = ",".join(name for bit, name in _FLAG_NAMES if packet.flags & bit) or "NULL"
        queues = f" peerQ un/rely 0/{len(peer.queue)}" if peer else ""
        port, length = link.interface.name.short, packet.size - HEADER_SIZE
        self._log.debug(f"EIGRP: {verb} {packet.name} on {port} - paklen {length}{whom}")
        self._log.debug(
            f"  AS {packet.asn}, Flags {packet.flags:#x}:({flags}), "
            f"Seq {packet.sequence}/{packet.acknowledgement} interfaceQ 0/0 "
            f"iidbQ un/rely 0/{len(link.transport.backlog)}{queues}"
        )

    def ignored(self, link: Link, ip: IpPacket, why: str) -> None:
        if "eigrp packets" in self._log.debugging and isinstance(ip.payload, Packet):
            self._log.debug(
                f"EIGRP: {link.interface.name.short}: ignored packet from "
                f"{ip.family.text(ip.source)}, opcode = {int(ip.payload.opcode)} ({why})"
            )

    def _fsm(self, text: str) -> None:
        self._log.debug(f"{self._process.title}({self._process.asn}): {text}")

    def received(self, opcode: Opcode, route: Route, neighbor: Neighbor, path: Path | None) -> None:
        if path:
            distances = (path.distance, path.reported_distance)
        else:
            distances = _UNREACHABLE[self._process.formula.wide]
        now, (kind, of_route, of_metric) = self._calendar.now, _RECEIPTS[opcode]
        self.events.append((now, of_route, route.prefix, neighbor.address, ""))
        self.events.append((now, of_metric, None, None, distances))
        if not self._log.debugging:
            return
        family = route.family
        name = family.prefix_text(route.prefix)
        if "eigrp fsm" in self._log.debugging:
            via = family.text(neighbor.address)
            self._fsm(f"rcv{kind}: {name} via {via} metric {distances[0]}/{distances[1]} on tid 0")
        if f"{family.keyword} eigrp" in self._log.debugging:
            self._fsm(
                f"{'Ext' if route.external else 'Int'} {name} M {distances[0]} SM {distances[1]}"
            )

    def advertised(self, routes: list[Route], link: Link) -> None:
        if f"{link.family.keyword} eigrp" not in self._log.debugging:
            return
        for route in routes:
            what = "do advertise" if route.metric.reachable else "poison advertise"
            name = route.family.prefix_text(route.prefix)
            self._fsm(f"table(default): {name} - {what} out {link.interface.name}")

    def state_changed(self, destination: Destination, state: str) -> None:
        self.event("State change", destination.prefix, None, state)
        if "eigrp fsm" in self._log.debugging:
            self._fsm(f"dest({self._process.family.prefix_text(destination.prefix)}) {state}")

    def counted_reply(self, destination: Destination, awaited: int) -> None:
        self.event("Rcv reply", destination.prefix, None, note := f"reply count is {awaited}")
        if "eigrp fsm" in self._log.debugging:
            self._fsm(note)

    def searched(self, destination: Destination, found: bool) -> None:
        if "eigrp fsm" not in self._log.debugging:
            return
        family = self._process.family
        name = family.prefix_text(destination.prefix)
        feasible = self._number(destination.feasible_distance)
        reported = self._number(destination.reported.distance if destination.reported else INFINITY)
        self._fsm(f"Find FS for dest {name}. FD is {feasible}, RD is {reported} on tid 0")
        for path in destination.paths.values():
            via = family.text(path.via.address if isinstance(path.via, Neighbor) else 0)
            self._fsm(f"       {via} metric {path.distance}/{path.reported_distance}")
        best = min((path.distance for path in destination.paths.values()), default=INFINITY)
        self._fsm(f"       {'found' if found else 'not found'} Dmin is {self._number(best)}")

    def installed(self, prefix: Prefix, hops: tuple[NextHop, ...]) -> None:
        for hop in hops:
            self.event("Route installed", prefix, address := hop.address or 0)
            if "eigrp fsm" in self._log.debugging:
                family, asn = self._process.family, self._process.asn
                name, via = family.prefix_text(prefix), family.text(address)
                self._log.debug(f"DUAL: AS({asn}) RT installed {name} via {via}")
