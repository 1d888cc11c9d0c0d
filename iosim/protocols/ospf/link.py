"""OSPF on one interface: hellos, the interface state machine (RFC 2328 section 9), and packets."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, MINUTE, SECOND
from iosim.net.address import IPV4, Address, dotted
from iosim.net.forwarding import Hop
from iosim.net.interface import Interface
from iosim.net.names import Medium
from iosim.net.packets import NETWORK_CONTROL, OSPF, IpPacket
from iosim.protocols.ospf import authentication
from iosim.protocols.ospf.config import BACKBONE, LinkConfig
from iosim.protocols.ospf.election import Contender, elect
from iosim.protocols.ospf.flooding import Flooder
from iosim.protocols.ospf.lsa import NSSA, TAKES_EXTERNALS
from iosim.protocols.ospf.neighbor import Neighbor, State
from iosim.protocols.ospf.packets import (
    ALL_DESIGNATED,
    ALL_ROUTERS,
    DIGEST,
    HEADER_SIZE,
    NO_AUTHENTICATION,
    PASSWORD,
    Hello,
    Message,
    Packet,
)
from iosim.routing.liveness import Client, Peer

if TYPE_CHECKING:
    from iosim.protocols.ospf.area import Area

BROADCAST, NON_BROADCAST, POINT_TO_POINT, LOOPBACK = (
    "broadcast",
    "non-broadcast",
    "point-to-point",
    "loopback",
)
MULTIPOINT, VIRTUAL = "point-to-multipoint", "virtual"
_DEFAULT_KINDS = {Medium.ETHERNET: BROADCAST, Medium.LOOPBACK: LOOPBACK}
_METHODS = {"": PASSWORD, "message-digest": DIGEST}
_JITTER = 10  # percent
DETACHED = "Interface down or detached"


def network_kind(interface: Interface) -> str:
    configured = interface.config.part(LinkConfig).network
    if interface.medium is Medium.LOOPBACK and configured != POINT_TO_POINT:
        return LOOPBACK
    return configured or _DEFAULT_KINDS.get(interface.medium, POINT_TO_POINT)


class Link:
    def __init__(
        self, area: "Area", interface: Interface, address: Address, kind: str, passive: bool
    ) -> None:
        self.area, self.interface, self.address, self.kind, self.passive = (
            area,
            interface,
            address,
            kind,
            passive,
        )
        self.process, self.host = area.process, area.process.host
        self.name = str(interface.name)
        self.secondaries: list[Address] = []
        self.neighbors: dict[int, Neighbor] = {}  # by address
        self.ignored: dict[int, int] = {}  # neighbours that we have given up on, and until when
        self.designated = self.backup = 0
        self.flooder = Flooder(self)
        timer = self.host.scheduler.timer
        self.hello_timer, self.wait_timer = (
            timer(self._send_hello),
            timer(self._elect, significant=True),
        )
        self.pardon_timer = timer(self._pardon, significant=True)
        self._settings: object = None
        self._next_warning = 0
        self._groups = [ALL_ROUTERS] * self.speaks
        for group in self._groups:
            interface.join(IPV4, group)

    def start(self) -> None:
        if self.elects and self.config.priority:
            self.wait_timer.start(0 if self.passive else self.dead_interval * SECOND)

    def stop(self) -> None:
        if self.neighbors and self.interface.state.up:  # a last hello that names nobody
            self._emit(
                self.hello()._replace(neighbors=(), designated=0, backup=0), self._hello_targets()
            )
        for neighbor in list(self.neighbors.values()):
            self.drop(neighbor, DETACHED)
        for part in (self.hello_timer, self.wait_timer, self.pardon_timer, self.flooder):
            part.stop()
        for group in self._groups:
            self.interface.leave(IPV4, group)

    def reconfigure(self) -> None:
        settings = (
            self.config.lines(),
            self.area.options,
            self.method,
            list(self.process.config.neighbors),
        )
        if settings != self._settings:
            self._settings = settings
            self.hello_soon()
            self.neighbors_changed()
        for neighbor in self.neighbors.values():
            self.watch(neighbor)

    # Settings

    @property
    def config(self) -> LinkConfig:
        return self.interface.config.part(LinkConfig)

    @property
    def speaks(self) -> bool:
        return not self.passive and self.interface.medium is not Medium.LOOPBACK

    @property
    def elects(self) -> bool:
        return self.kind in (BROADCAST, NON_BROADCAST)

    @property
    def multicasts(self) -> bool:
        return self.kind in (BROADCAST, POINT_TO_POINT, MULTIPOINT)

    @property
    def cost(self) -> int:
        automatic = self.process.config.reference_bandwidth * 1000 // self.interface.state.bandwidth
        return self.config.cost or min(0xFFFF, max(1, automatic))

    @property
    def hello_interval(self) -> int:
        usual = 30 if self.kind.startswith((NON_BROADCAST, MULTIPOINT)) else 10
        return 0 if self.config.hello_multiplier else self.config.hello_interval or usual

    @property
    def hello_period(self) -> int:
        return self.hello_interval * SECOND or SECOND // self.config.hello_multiplier

    @property
    def dead_interval(self) -> int:
        return self.config.dead_interval or 4 * self.hello_interval or 1

    @property
    def method(self) -> int:
        own = self.config.authentication
        chosen = self.area.config.authentication if own is None else own
        return NO_AUTHENTICATION if chosen is None else _METHODS.get(chosen, NO_AUTHENTICATION)

    @property
    def mtu(self) -> int:
        """As database descriptions state it."""
        return self.interface.state.ip_mtu

    @property
    def room(self) -> int:
        """For a message in one packet."""
        return max(100, self.interface.state.ip_mtu - IPV4.header_size - HEADER_SIZE - 16)

    @property
    def uses_bfd(self) -> bool:
        return (
            self.process.config.all_interfaces_bfd if self.config.bfd is None else self.config.bfd
        )

    # The interface state machine

    @property
    def state(self) -> str:
        if not self.elects:
            return {
                LOOPBACK: "LOOPBACK",
                POINT_TO_POINT: "POINT_TO_POINT",
                VIRTUAL: "POINT_TO_POINT",
            }.get(self.kind, "POINT_TO_MULTIPOINT")
        return "WAITING" if self.wait_timer.running else self.role_of(self.address.host)

    def role_of(self, address: int) -> str:
        return (
            "DR" if address == self.designated else "BDR" if address == self.backup else "DROTHER"
        )

    def wants_adjacency(self, neighbor: Neighbor) -> bool:
        return not self.elects or not {self.designated, self.backup}.isdisjoint(
            (self.address.host, neighbor.address)
        )

    def neighbors_changed(self) -> None:
        if self.elects and not self.wait_timer.running:
            self._elect()

    def _elect(self) -> None:
        self.wait_timer.stop()
        own = Contender(
            self.config.priority,
            self.process.router_id,
            self.address.host,
            self.designated,
            self.backup,
        )
        others = [
            Contender(
                each.hello.priority,
                each.router_id,
                each.address,
                each.hello.designated,
                each.hello.backup,
            )
            for each in self.neighbors.values()
            if each.state >= State.TWO_WAY
        ]
        if (elected := elect(own, others)) != own[3:]:
            self.designated, self.backup = elected
            ids = {each.address: dotted(each.router_id) for each in (own, *others)}
            self.debug("DR/BDR election")
            self.debug(f"Elect BDR {ids.get(self.backup, '0.0.0.0')}")
            self.debug(f"Elect DR {ids.get(self.designated, '0.0.0.0')}")
            if self.speaks and (self.address.host in elected) != (ALL_DESIGNATED in self._groups):
                self._groups = [ALL_ROUTERS, *[ALL_DESIGNATED] * (self.address.host in elected)]
                (self.interface.join if self.address.host in elected else self.interface.leave)(
                    IPV4, ALL_DESIGNATED
                )
            for neighbor in list(self.neighbors.values()):
                neighbor.reconsider_adjacency()
            self.process.describe_soon()

    # Sending

    def hello(self) -> Hello:
        mask = IPV4.masks[self.address.subnet.length] if self.kind != VIRTUAL else 0
        heard = tuple(each.router_id for each in self.neighbors.values())
        return Hello(
            mask,
            self.hello_interval,
            self.area.options,
            self.config.priority,
            self.dead_interval,
            self.designated,
            self.backup,
            heard,
        )

    def static_neighbors(self) -> list[int]:
        return [
            each
            for each in self.process.config.neighbors
            if IPV4.contains(self.address.subnet, each) and not self.multicasts
        ]

    def _hello_targets(self) -> list[int]:
        return (
            [ALL_ROUTERS]
            if self.multicasts
            else list(dict.fromkeys([*self.static_neighbors(), *self.neighbors]))
        )

    def hello_soon(self) -> None:
        if self.speaks:
            self.hello_timer.start(MILLISECOND, significant=True)

    def _send_hello(self) -> None:
        self._emit(self.hello(), self._hello_targets())
        self.hello_timer.start(self.host.scheduler.jitter(self.hello_period, _JITTER))

    def send(self, message: Message, neighbor: Neighbor | None = None) -> None:
        """To one neighbour, or to all those that flooding must reach."""
        if self.kind == POINT_TO_POINT or (self.kind == BROADCAST and not neighbor):
            targets = [ALL_DESIGNATED if self.state == "DROTHER" else ALL_ROUTERS]
        else:
            targets = [
                each.address
                for each in ([neighbor] if neighbor else self.neighbors.values())
                if neighbor or each.state >= State.EXCHANGE
            ]
        self._emit(message, targets)

    def wrap(self, message: Message, targets: list[int]) -> Iterator[IpPacket]:
        bare = Packet(self.process.router_id, self.area.number, message, self.method)
        ttl = 255 if self.kind == VIRTUAL else 1
        for packet in authentication.sign(bare, self.config, self.host.scheduler.now // SECOND):
            for target in targets:
                yield IpPacket(IPV4, self.address.host, target, OSPF, packet, ttl, NETWORK_CONTROL)

    def hellos(self) -> Iterator[IpPacket]:
        return self.wrap(self.hello(), self._hello_targets() if self.speaks else [])

    @property
    def next_hop(self) -> int | None:
        return None

    def _emit(self, message: Message, targets: list[int]) -> None:
        for packet in self.wrap(message, targets):
            self.host.ip.send_via(Hop(self.interface, self.next_hop), packet)

    # Receiving

    def objection(self, ip: IpPacket, packet: Packet) -> str:
        """Why a packet cannot be from a neighbour of ours; empty if it can."""
        hello, ours = packet.message, self.hello()
        if not self.speaks:
            return "OSPF not enabled on interface"
        if packet.area != self.area.number:
            return f"mismatched area {dotted(packet.area)} in the header"
        if self.kind != VIRTUAL and not IPV4.contains(self.address.subnet, ip.source):
            return "src not on the same network"
        if packet.router_id == self.process.router_id:
            return "duplicate router-id"
        if refusal := authentication.objection(packet, self.method, self.config):
            return refusal
        if not isinstance(hello, Hello):
            return ""
        masks_differ = hello.mask != ours.mask and self.kind not in (POINT_TO_POINT, VIRTUAL)
        if masks_differ or (hello.interval, hello.dead_interval) != (
            ours.interval,
            ours.dead_interval,
        ):
            return (
                f"Mismatched hello parameters: Dead R {hello.dead_interval} C {ours.dead_interval}, "
                f"Hello R {hello.interval} C {ours.interval} Mask R {dotted(hello.mask)} C {dotted(ours.mask)}"
            )
        if (hello.options ^ ours.options) & (TAKES_EXTERNALS | NSSA):
            return f"mismatched {'NSSA' if (hello.options ^ ours.options) & NSSA else 'Stub/Transit area'} option bit"
        return ""

    def receive(self, ip: IpPacket, packet: Packet) -> None:
        neighbor = self.neighbors.get(ip.source)
        if objection := self.objection(ip, packet):
            self._refuse(ip, packet, objection)
        elif isinstance(packet.message, Hello):
            if ip.source not in self.ignored:
                self._receive_hello(ip.source, packet.router_id, packet.message)
        elif neighbor:
            neighbor.receive(packet.message)

    def _refuse(self, ip: IpPacket, packet: Packet, objection: str) -> None:
        source, area = dotted(ip.source), dotted(self.area.number)
        if self.speaks:
            self.debug(
                f"Rcv pkt from {source}, area {area} : {objection}",
                hello=objection.startswith("Mismatched hello"),
            )
        if objection.startswith("mismatched area") and packet.area == BACKBONE:
            self.host.log(
                "OSPF-4-ERRRCV",
                "Received invalid packet: mismatch area ID, from backbone area must be "
                f"virtual-link but not found from {source}, {self.name}",
            )
        elif objection == "duplicate router-id":
            self._warn(
                "OSPF-4-DUP_RTRID_NBR",
                f"OSPF detected duplicate router-id {dotted(packet.router_id)} from {source} on interface {self.name}",
            )

    def _warn(self, tag: str, text: str) -> None:
        if self.host.scheduler.now >= self._next_warning:
            self._next_warning = self.host.scheduler.now + MINUTE
            self.host.log(tag, text)

    def _receive_hello(self, address: int, router_id: int, hello: Hello) -> None:
        if (neighbor := self.neighbors.get(address)) and neighbor.router_id != router_id:
            self.drop(neighbor, "Router ID changed")
        if address not in self.neighbors:
            # A point-to-point network has room for one, so on a LAN each hello unseats the last.
            unseated = list(self.neighbors.values()) if self.kind == POINT_TO_POINT else []
            for other in unseated:
                self.drop(other, "Adjacency forced to reset")
            self.neighbors[address] = Neighbor(self, address, router_id, hello)
            if not unseated:
                self.hello_soon()
            if self.interface.medium is Medium.ETHERNET and self.kind != VIRTUAL:
                self.host.ip.resolver.resolve(self.interface, IPV4, address)
        if hello.designated and not self.elects:
            self._warn(
                "OSPF-4-NET_TYPE_MISMATCH",
                f"Received Hello from {dotted(router_id)} on {self.name} indicating a  potential network type mismatch",
            )
        neighbor = self.neighbors[address]
        if neighbor.receive_hello(hello):
            self.host.scheduler.note_change()
            backup_seen = hello.backup == address or (
                hello.designated == address and not hello.backup
            )
            if backup_seen and neighbor.state >= State.TWO_WAY:
                self.wait_timer.stop()
            self.neighbors_changed()

    def watch(self, neighbor: Neighbor) -> None:
        wanted = (
            self.uses_bfd and neighbor.state >= State.TWO_WAY and self.wants_adjacency(neighbor)
        )
        peer = Peer(self.interface, IPV4, neighbor.address) if wanted else None
        self.host.liveness.want(
            neighbor, peer, Client("OSPF", partial(self.drop, neighbor, "BFD node down"))
        )

    def drop(self, neighbor: Neighbor, reason: str) -> None:
        if self.neighbors.pop(neighbor.address, None):
            neighbor.kill(reason)
            self.neighbors_changed()

    def give_up_on(self, neighbor: Neighbor) -> None:
        self.drop(neighbor, "Too many retransmissions")
        self.ignored[neighbor.address] = self.host.scheduler.now + MINUTE
        self.pardon_timer.start_if_idle(MINUTE)

    def _pardon(self) -> None:
        now = self.host.scheduler.now
        self.ignored = {address: until for address, until in self.ignored.items() if until > now}
        if self.ignored:
            self.pardon_timer.start(min(self.ignored.values()) - now)

    def debug(self, text: str, *, hello: bool = False) -> None:
        flags = self.host.log.debugging
        if "ip ospf adj" in flags or (hello and "ip ospf hello" in flags):
            name = self.name if self.kind == VIRTUAL else self.interface.name.short
            self.host.log.debug(
                f"OSPF-{self.process.number} {'HELLO' if hello else 'ADJ':5} {name}: {text}"
            )
