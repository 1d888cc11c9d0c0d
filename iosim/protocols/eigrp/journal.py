"""What a process records of its own work: traffic counts, the event log, and debug lines."""

from collections import Counter, deque
from typing import TYPE_CHECKING

from iosim.net.address import Prefix
from iosim.net.packets import IpPacket
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.metric import INFINITY
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.packets import Opcode, Packet, Route
from iosim.protocols.eigrp.topology import Destination, Path

if TYPE_CHECKING:
    from iosim.protocols.eigrp.instance import Process

EVENTS_KEPT = 500
_KINDS = {opcode: opcode.name.lower() for opcode in Opcode}
_FLAG_NAMES = ((1, "INIT"), (2, "CR"), (4, "RS"), (8, "EOT"))


class Journal:
    def __init__(self, process: "Process") -> None:
        self._process = process
        self._log = process.host.log
        self.traffic: Counter[tuple[str, str]] = Counter()
        # Kept as their parts, since few are ever shown.
        self.events: deque[tuple[int, str, Prefix | None, tuple[object, ...]]] = deque(
            maxlen=EVENTS_KEPT
        )

    def event(self, what: str, prefix: Prefix | None, *values: object) -> None:
        self.events.append((self._process.host.scheduler.now, what, prefix, values))

    def number(self, distance: int) -> int:
        """Infinity as the debugs print it."""
        return min(distance, (1 << 56) - 1 if self._process.formula.wide else (1 << 32) - 1)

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
        self._log.debug(
            f"EIGRP: {verb} {packet.name} on {link.interface.name.short} - paklen {packet.size - 20}{whom}"
        )
        self._log.debug(
            f"  AS {packet.asn}, Flags {packet.flags:#x}:({flags}), "
            f"Seq {packet.sequence}/{packet.acknowledgement} interfaceQ 0/0 "
            f"iidbQ un/rely 0/{len(link.backlog)}{queues}"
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
        family, kind = route.family, _KINDS[opcode]
        if path:
            distances = (path.distance, path.reported_distance)
        else:
            distances = (self.number(INFINITY), self.number(INFINITY))
        self.event(f"Rcv {kind} dest/nh", route.prefix, family.text(neighbor.address))
        self.event(f"Rcv {kind} met/succmet", None, "metric({}) metric({})".format(*distances))
        if not self._log.debugging:
            return
        name = family.prefix_text(route.prefix)
        if "eigrp fsm" in self._log.debugging:
            via = family.text(neighbor.address)
            self._fsm(f"rcv{kind}: {name} via {via} metric {distances[0]}/{distances[1]} on tid 0")
        if f"{family.keyword} eigrp" in self._log.debugging:
            self._fsm(
                f"{'Ext' if route.external else 'Int'} {name} M {distances[0]} SM {distances[1]}"
            )

    def advertised(self, route: Route, link: Link) -> None:
        if self._log.debugging and f"{route.family.keyword} eigrp" in self._log.debugging:
            what = "do advertise" if route.metric.reachable else "poison advertise"
            name = route.family.prefix_text(route.prefix)
            self._fsm(f"table(default): {name} - {what} out {link.interface.name}")

    def dual(self, destination: Destination, event: str) -> None:
        searched = event.endswith("found")
        if not searched:
            self.event(
                "State change" if " " not in event else "Rcv reply", destination.prefix, event
            )
        if "eigrp fsm" not in self._log.debugging:
            return
        family = self._process.family
        name = family.prefix_text(destination.prefix)
        if not searched:
            self._fsm(event if " " in event else f"dest({name}) {event}")
            return
        feasible = self.number(destination.feasible_distance)
        reported = self.number(destination.reported.distance if destination.reported else INFINITY)
        self._fsm(f"Find FS for dest {name}. FD is {feasible}, RD is {reported} on tid 0")
        for path in destination.paths.values():
            via = family.text(path.via.address if isinstance(path.via, Neighbor) else 0)
            self._fsm(f"       {via} metric {path.distance}/{path.reported_distance}")
        best = min((path.distance for path in destination.paths.values()), default=INFINITY)
        self._fsm(f"       {event} Dmin is {self.number(best)}")

    def installed(self, destination: Destination, hops: list[int]) -> None:
        family, asn = self._process.family, self._process.asn
        for hop in hops:
            self.event("Route installed", destination.prefix, family.text(hop))
            if "eigrp fsm" in self._log.debugging:
                name = family.prefix_text(destination.prefix)
                self._log.debug(f"DUAL: AS({asn}) RT installed {name} via {family.text(hop)}")
