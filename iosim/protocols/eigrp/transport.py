"""Reliable packets on one link: multicast where it can be, with conditional receive for laggards."""

from collections import deque
from typing import TYPE_CHECKING, NamedTuple

from iosim.kernel.units import MILLISECOND, SECOND
from iosim.net.names import Medium
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.packets import CONDITIONAL_RECEIVE, Laggards, NextMulticast, Packet

if TYPE_CHECKING:
    from iosim.protocols.eigrp.link import Link


class _Waiting(NamedTuple):
    packet: Packet
    targets: list[Neighbor]
    multicast: bool


class Transport:
    def __init__(self, link: "Link") -> None:
        self._link = link
        self.backlog: deque[_Waiting] = deque()
        self._flow_timer = link.process.host.scheduler.timer(
            lambda: self.pump(patient=False), significant=True
        )

    def stop(self) -> None:
        self._flow_timer.stop()

    @property
    def mean_srtt(self) -> int:
        neighbors = self._link.neighbors.values()
        return sum(each.smoothed_rtt for each in neighbors) // (len(neighbors) or 1)

    @property
    def flow_time(self) -> int:
        return min(8 * SECOND, max(50 * MILLISECOND, 5 * self.mean_srtt))

    def send(self, packet: Packet, targets: list[Neighbor], *, multicast: bool) -> None:
        self._link.counters["packetized"] += 1
        self.backlog.append(_Waiting(packet, targets, multicast))
        self.pump()

    def pump(self, *, patient: bool = True) -> None:
        link = self._link
        while self.backlog:
            packet, targets, multicast = self.backlog[0]
            targets = [neighbor for neighbor in targets if neighbor.up]
            laggards = [neighbor for neighbor in targets if neighbor.queue]
            multicast = multicast and self._can_multicast and len(targets) == len(link.neighbors)
            if multicast and laggards and len(targets) > 1 and patient:
                # One slow neighbour holds the others up only until the flow timer runs out.
                self._flow_timer.start_if_idle(self.flow_time)
                return
            self.backlog.popleft()
            packet = packet._replace(sequence=link.process.next_sequence())
            multicast = multicast and len(laggards) < len(targets)
            if multicast:
                self._multicast(packet, laggards)
            for neighbor in targets:
                neighbor.enqueue(packet, already_sent=multicast and neighbor not in laggards)
        self._flow_timer.stop()

    @property
    def _can_multicast(self) -> bool:
        return self._link.interface.medium is Medium.ETHERNET and not self._link.static_neighbors

    def _multicast(self, packet: Packet, laggards: list[Neighbor]) -> None:
        link = self._link
        if laggards:
            excluded = Laggards(link.family, tuple(neighbor.address for neighbor in laggards))
            link.send_hello(link.hello_packet(None, excluded, NextMulticast(packet.sequence)))
            packet = packet._replace(flags=packet.flags | CONDITIONAL_RECEIVE)
            link.counters["conditional"] += 1
        link.send(packet, link.group)
