"""EIGRP on one interface: hellos, finding and losing neighbours, and sending packets."""

from collections import Counter, deque
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, SECOND
from iosim.net.address import IPV4, IPV6
from iosim.net.forwarding import Hop
from iosim.net.interface import Interface
from iosim.net.names import Medium
from iosim.net.packets import EIGRP, NETWORK_CONTROL, IpPacket
from iosim.protocols.eigrp.authentication import Authenticator
from iosim.protocols.eigrp.config import LinkSettings
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.packets import (
    CONDITIONAL_RECEIVE,
    GOODBYE,
    GROUPS,
    INIT,
    RESTART,
    Authentication,
    Laggards,
    NextMulticast,
    Opcode,
    Packet,
    Parameters,
    Software,
    Stub,
    Tlv,
)
from iosim.routing.host import Heard, Pulse
from iosim.routing.liveness import Client, Peer

if TYPE_CHECKING:
    from iosim.protocols.eigrp.instance import Process

_JITTER = 15  # percent
_WARNING_INTERVAL = 10 * SECOND


class Link:
    def __init__(self, process: "Process", interface: Interface, settings: LinkSettings) -> None:
        self.process, self.interface, self.settings = process, interface, settings
        self.family = process.family
        self.source = interface.state.link_source(self.family) or 0
        self.metric = process.formula.of_interface(interface)
        self.static_neighbors: list[int] = []
        self.overflowed = False  # a route was dropped because its metric came to infinity
        self.policy: object = None  # a fingerprint of the filters in force
        self.neighbors: dict[int, Neighbor] = {}
        self.counters: Counter[str] = Counter()
        self.backlog: deque[tuple[Packet, list[Neighbor], bool]] = deque()
        scheduler = process.host.scheduler
        self._hello_timer = scheduler.timer(self._hello)
        self._flow_timer = scheduler.timer(lambda: self._pump(patient=False), significant=True)
        self._next_warning = 0
        self.hello = self.hello_packet()
        interface.join(self.family, GROUPS[self.family])
        self._hello_timer.start(scheduler.between(1, 10) * MILLISECOND, significant=True)

    @property
    def authenticator(self) -> Authenticator:
        mode, secret = self.settings.authentication or ("", None)
        return Authenticator(mode, secret.plain if secret else "", self.settings.key_chain or "")

    @property
    def peers(self) -> list[Neighbor]:
        return [neighbor for neighbor in self.neighbors.values() if neighbor.up]

    @property
    def mean_srtt(self) -> int:
        return sum(each.smoothed_rtt for each in self.neighbors.values()) // (
            len(self.neighbors) or 1
        )

    @property
    def flow_time(self) -> int:
        return min(8 * SECOND, max(50 * MILLISECOND, 5 * self.mean_srtt))

    def stop(self, reason: str) -> None:
        self.reset(reason)
        self._hello_timer.stop()
        self._flow_timer.stop()
        self.interface.leave(self.family, GROUPS[self.family])

    def reset(self, reason: str, *, goodbye: bool = True) -> None:
        if self.neighbors and goodbye:
            self._send_hello(self.hello_packet(GOODBYE))
        # All stop first, so that none is queried about the routes of another.
        for neighbor in self.neighbors.values():
            neighbor.stop()
        for neighbor in list(self.neighbors.values()):
            self.drop(neighbor, reason)

    def hello_soon(self) -> None:
        self._hello_timer.start(MILLISECOND, significant=True)

    def drop(self, neighbor: Neighbor, reason: str) -> None:
        if self.neighbors.get(neighbor.address) is not neighbor:
            return
        del self.neighbors[neighbor.address]
        neighbor.stop()
        self.process.host.liveness.want(neighbor, None)
        self.process.log_change(self, neighbor.address, f"down: {reason}")
        self.process.neighbor_down(neighbor)
        self._pump()

    def watch_neighbors(self) -> None:
        for neighbor in list(self.neighbors.values()):
            peer = (
                Peer(self.interface, self.family, neighbor.address) if self.settings.bfd else None
            )
            failed = Client("EIGRP", partial(self.drop, neighbor, "BFD peer down notified"))
            self.process.host.liveness.want(neighbor, peer, failed)

    # Sending

    def hello_packet(self, weights: tuple[int, ...] | None = None, *extra: Tlv) -> Packet:
        config = self.process.config
        parameters = Parameters(weights or self.process.formula.weights, self.settings.hold or 0)
        stub = [Stub(int(config.stub))] if config.stub else []
        return Packet(Opcode.HELLO, self.process.asn, (parameters, Software(), *stub, *extra))

    def _hello(self) -> None:
        self._send_hello(self.hello)
        interval = (self.settings.hello or 0) * SECOND
        self._hello_timer.start(self.process.host.scheduler.jitter(interval, _JITTER))

    def _send_hello(self, hello: Packet) -> None:
        for address in self.static_neighbors or [GROUPS[self.family]]:
            self._emit(hello, address)

    def send_reliably(self, packet: Packet, targets: list[Neighbor], *, multicast: bool) -> None:
        self.counters["packetized"] += 1
        self.backlog.append((packet, targets, multicast))
        self._pump()

    def _pump(self, *, patient: bool = True) -> None:
        while self.backlog:
            packet, targets, multicast = self.backlog[0]
            targets = [neighbor for neighbor in targets if neighbor.up]
            laggards = [neighbor for neighbor in targets if neighbor.queue]
            multicast = multicast and self._can_multicast and len(targets) == len(self.neighbors)
            if multicast and laggards and len(targets) > 1 and patient:
                # One slow neighbour holds the others up only until the flow timer runs out.
                self._flow_timer.start_if_idle(self.flow_time)
                return
            self.backlog.popleft()
            packet = packet._replace(sequence=self.process.next_sequence())
            multicast = multicast and len(laggards) < len(targets)
            if multicast:
                self._multicast(packet, laggards)
            for neighbor in targets:
                neighbor.enqueue(packet, already_sent=multicast and neighbor not in laggards)
        self._flow_timer.stop()

    @property
    def _can_multicast(self) -> bool:
        return self.interface.medium is Medium.ETHERNET and not self.static_neighbors

    def _multicast(self, packet: Packet, laggards: list[Neighbor]) -> None:
        if laggards:
            excluded = Laggards(self.family, tuple(neighbor.address for neighbor in laggards))
            self._send_hello(self.hello_packet(None, excluded, NextMulticast(packet.sequence)))
            packet = packet._replace(flags=packet.flags | CONDITIONAL_RECEIVE)
            self.counters["conditional"] += 1
        self._emit(packet, GROUPS[self.family])

    def transmit(self, packet: Packet, neighbor: Neighbor) -> None:
        self._emit(packet, neighbor.address)

    def _wrap(self, packet: Packet, address: int) -> IpPacket | None:
        process = self.process
        signed: Packet | None = packet
        if self.settings.authentication:
            signed = self.authenticator.sign(packet, process.key_chains, process.host.log.date)
        return signed and IpPacket(
            self.family, self.source, address, EIGRP, signed, 1, NETWORK_CONTROL
        )

    def _emit(self, packet: Packet, address: int) -> None:
        if wrapped := self._wrap(packet, address):
            to_all = address == GROUPS[self.family]
            if packet.name == "HELLO":
                self.counters["hellos"] += 1
            else:
                kind = f"{'reliable' if packet.sequence else 'unreliable'} {'mcasts' if to_all else 'ucasts'}"
                self.counters[kind] += 1
            self.process.journal.packet("Sending", wrapped, self, None if to_all else address)
            self.process.host.ip.send_via(Hop(self.interface), wrapped)

    # Receiving

    def objection(self, ip: IpPacket) -> str:
        """Why a packet cannot be from a neighbour of ours; empty if it can."""
        packet, process = ip.payload, self.process
        assert isinstance(packet, Packet)
        if self.family is IPV4 and not self.interface.state.subnet_of(IPV4, ip.source):
            return "not on common subnet"
        if self.family is IPV6 and not IPV6.is_link_local(ip.source):
            return "not link-local"
        to_all = ip.destination == GROUPS[self.family]
        unexpected = to_all or ip.source not in self.static_neighbors
        if unexpected if self.static_neighbors else not to_all and packet.name == "HELLO":
            return "multicast and unicast hellos do not mix"
        signed = packet.tlvs and isinstance(packet.tlvs[0], Authentication)
        if signed or self.settings.authentication:
            chains, date = process.key_chains, process.host.log.date
            if refusal := self.authenticator.objection(packet, chains, date):
                return refusal
        for tlv in packet.tlvs if packet.opcode is Opcode.HELLO else ():
            if isinstance(tlv, Parameters) and tlv.weights != process.formula.weights:
                return "goodbye" if tlv.weights == GOODBYE else "K-value mismatch"
        return "our own address" if ip.source == self.source else ""

    def receive(self, ip: IpPacket, packet: Packet) -> None:
        neighbor = self.neighbors.get(ip.source)
        if objection := self.objection(ip):
            self._refuse(ip, neighbor, objection)
            return
        self.process.journal.packet("Received", ip, self, ip.source)
        if packet.name == "HELLO":
            neighbor = self._receive_hello(neighbor or self._greet(ip.source), packet)
        if not neighbor:
            return
        if packet.flags & INIT and not packet.flags & RESTART:
            neighbor = self._receive_init(neighbor, packet)
        neighbor.hold_timer.start(neighbor.hold_time * SECOND)
        was_up = neighbor.up
        # An acknowledgement counts only from a neighbour whose own INIT we have seen.
        if neighbor.init_sequence is not None and neighbor.acknowledged(packet.acknowledgement):
            if not was_up:
                self.process.neighbor_up(neighbor)
            self._pump()
        if packet.sequence:
            self._receive_reliable(neighbor, packet)

    def _refuse(self, ip: IpPacket, neighbor: Neighbor | None, objection: str) -> None:
        process, host = self.process, self.process.host
        if objection == "not on common subnet" and host.scheduler.now >= self._next_warning:
            self._next_warning = host.scheduler.now + _WARNING_INTERVAL
            own = f"{IPV4.text(self.source)}/{self.interface.state.ipv4[0].subnet.length}"
            host.log(
                "DUAL-6-NBRINFO",
                f"{process.about(self, ip.source)} is blocked: {objection} ({own})",
            )
        elif "authentication" in objection:
            process.journal.ignored(self, ip, objection)
        reasons = {"goodbye": "Interface PEER-TERMINATION received", "K-value mismatch": objection}
        reason = "Auth failure" if "authentication" in objection else reasons.get(objection)
        if neighbor and reason:
            self.drop(neighbor, reason)
        elif objection == "K-value mismatch":
            process.log_change(self, ip.source, f"down: {objection}")

    def _greet(self, address: int) -> Neighbor:
        process = self.process
        neighbor = self.neighbors[address] = Neighbor(self, address, process.free_handle())
        process.log_change(self, address, "up: new adjacency")
        self.counters["expedited"] += 1
        self._send_hello(self.hello)  # so that it knows us before our INIT arrives
        neighbor.enqueue(Packet(Opcode.UPDATE, process.asn, (), INIT, process.next_sequence()))
        self.watch_neighbors()
        return neighbor

    def _receive_hello(self, neighbor: Neighbor, hello: Packet) -> Neighbor:
        stub, excluded = 0, False
        for tlv in hello.tlvs:
            if isinstance(tlv, Parameters):
                neighbor.hold_time = tlv.hold_time
            elif isinstance(tlv, Software):
                neighbor.software = tlv
            elif isinstance(tlv, Stub):
                stub = tlv.flags
            elif isinstance(tlv, Laggards):
                excluded = self.source in tlv.addresses
            elif isinstance(tlv, NextMulticast) and not excluded:
                neighbor.conditional_sequence = tlv.sequence
        if neighbor.up and stub != neighbor.stub:
            self.drop(neighbor, "peer info changed")
            return self._receive_hello(self._greet(neighbor.address), hello)
        neighbor.stub = stub
        return neighbor

    def _receive_init(self, neighbor: Neighbor, init: Packet) -> Neighbor:
        repeated = init.sequence == neighbor.init_sequence == neighbor.last_sequence
        if neighbor.up and not repeated:
            self.drop(old := neighbor, "peer restarted")
            neighbor = self._greet(old.address)
            neighbor.hold_time, neighbor.stub = old.hold_time, old.stub
        neighbor.init_sequence = neighbor.last_sequence = init.sequence
        return neighbor

    def _receive_reliable(self, neighbor: Neighbor, packet: Packet) -> None:
        barred = (
            packet.flags & CONDITIONAL_RECEIVE and packet.sequence != neighbor.conditional_sequence
        )
        if barred or not (neighbor.up or packet.sequence == neighbor.init_sequence):
            return
        fresh = packet.sequence > neighbor.last_sequence
        if fresh:
            neighbor.last_sequence = packet.sequence
        elif packet.sequence < neighbor.last_sequence:
            self.counters["out of sequence"] += 1
            return
        neighbor.acknowledge()
        if fresh:
            self.process.receive_routes(neighbor, packet)

    # Whether the link is quiet

    def pulses(self) -> Iterator[Pulse]:
        for address in self.static_neighbors or [GROUPS[self.family]]:
            if hello := self._wrap(self.hello, address):
                interval = (self.settings.hello or 0) * SECOND
                due = self._hello_timer.remaining
                yield Pulse(hello, self.process.vrf, self.interface, due, interval, self.objection)

    def forecast(self, heard: list[Heard]) -> Iterator[str]:
        ours = next(self.pulses(), None)
        acceptable = {each.packet.source: each for each in heard if not self.objection(each.packet)}
        for address, neighbor in self.neighbors.items():
            pulse = acceptable[address].pulse if address in acceptable else None
            in_time = pulse and pulse.due < neighbor.hold_timer.remaining
            if neighbor.up and not (
                pulse and in_time and pulse.interval < neighbor.hold_time * SECOND
            ):
                yield f"EIGRP neighbor {self.family.text(address)} is about to time out"
        for address, each in acceptable.items():
            known, their_objection = self.neighbors.get(address), each.pulse.note
            if ours and callable(their_objection) and each.answerable and not (known and known.up):
                to_them = (
                    ours.packet._replace(destination=address)
                    if self.static_neighbors
                    else ours.packet
                )
                if not their_objection(to_them):
                    yield f"EIGRP is about to peer with {self.family.text(address)}"
