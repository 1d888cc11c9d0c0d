"""IPv4 and IPv6: sending, receiving and forwarding packets, and the ICMP that goes with it."""

from collections.abc import Callable

from iosim.kernel.calendar import Scheduler
from iosim.kernel.units import MILLISECOND
from iosim.net.address import ALL_NODES, BROADCAST_MAC, IPV4, IPV6, Family, multicast_mac
from iosim.net.config import IpConfig
from iosim.net.forwarding import Fate, Forwarding, Hop, is_broadcast, to_many
from iosim.net.fragments import Reassembler, split
from iosim.net.interface import Interface
from iosim.net.interfaces import Interfaces
from iosim.net.names import Medium
from iosim.net.packets import (
    ICMP,
    ICMPV6,
    UDP,
    Arp,
    Frame,
    Icmp,
    IpPacket,
    Message,
    Udp,
    icmp_protocol,
)
from iosim.net.resolution import Resolver
from iosim.net.syslog import Syslog
from iosim.net.wire import MalformedPacket, decode_ip_header, encode

Receiver = Callable[[IpPacket, Interface], None]
# The ICMP packet, its interface, and for an error the header of the packet that it is about.
IcmpListener = Callable[[IpPacket, Interface, IpPacket | None], None]

_ERRORS = {
    Fate.FILTERED: Message.PROHIBITED,
    Fate.NO_ROUTE: Message.NO_ROUTE,
    Fate.TTL_EXPIRED: Message.TIME_EXCEEDED,
}
_LOOPBACK_DELAY = MILLISECOND // 10
# An enum's member is slow to look up for every packet.
_SERIAL, _ETHERNET, _LOCAL = Medium.SERIAL, Medium.ETHERNET, Fate.LOCAL


class Ip:
    __slots__ = (
        "_ident", "_next_unreachable", "_path_mtu", "_reassembler", "forwarding", "icmp_listeners",
        "interfaces", "protocols", "reserved_ports", "resolver", "scheduler", "tunnel_for", "udp_ports",
    )  # fmt: skip

    def __init__(
        self, scheduler: Scheduler, config: IpConfig, interfaces: Interfaces, log: Syslog
    ) -> None:
        self.scheduler = scheduler
        self.interfaces = interfaces
        self.forwarding = Forwarding(config, salt=scheduler.index)
        self.resolver = Resolver(scheduler, log, self.forwarding.proxies)
        self.protocols: dict[int, Receiver] = {ICMP: self._icmp, ICMPV6: self._icmp, UDP: self._udp}
        self.udp_ports: dict[int, Receiver] = {}
        self.reserved_ports: tuple[int, ...] = ()  # of services, whether they run or not
        self.icmp_listeners: list[IcmpListener] = []
        # Which tunnel, if any, a GRE packet that arrived on an interface comes out of.
        self.tunnel_for: Callable[[IpPacket, Interface], Interface | None] = lambda *_: None
        self._reassembler = Reassembler()
        self._path_mtu: dict[int, int] = {}  # IPv6 only: its routers do not fragment
        self._ident = 0
        self._next_unreachable = 0
        interfaces.listeners += [self.forwarding.interface_changed, self.resolver.interface_changed]
        interfaces.receivers[Arp] = self.resolver.receive_arp
        interfaces.receivers[IpPacket] = self._receive_frame

    def next_ident(self) -> int:
        self._ident = (self._ident + 1) & 0xFFFF
        return self._ident

    def send(self, vrf: str, packet: IpPacket) -> None:
        """Route a packet of our own."""
        if owner := self.forwarding.owner(vrf, packet.family, packet.destination):
            scheduler = self.scheduler
            scheduler.post(scheduler, _LOOPBACK_DELAY, lambda p: self._deliver(p, owner), packet)
        elif hop := self.forwarding.way_out(vrf, packet):
            self.send_via(hop, packet)

    def send_via(self, hop: Hop, packet: IpPacket) -> None:
        """Send a packet of our own by a given interface, whatever the routing table says."""
        mtu = hop.interface.state.payload_mtu(packet.family)
        if packet.family is IPV6:
            mtu = min(mtu, self._path_mtu.get(packet.destination, mtu))
        if not packet.dont_fragment or packet.size <= mtu:
            self._emit(hop, packet, mtu)

    def receive(self, packet: IpPacket, interface: Interface) -> None:
        fate = self.forwarding.fate(packet, interface, count=True)
        if fate is _LOCAL:
            self._deliver(packet, interface)
        elif isinstance(fate, Hop):
            mtu = fate.interface.state.payload_mtu(packet.family)
            if (packet.dont_fragment or packet.family is IPV6) and packet.size > mtu:
                self._complain(Message.TOO_BIG, packet, interface, mtu)
            else:
                self._emit(fate, packet.one_hop_on(), mtu)
        elif fate in _ERRORS:
            self._complain(_ERRORS[fate], packet, interface)

    def _receive_frame(self, interface: Interface, frame: Frame) -> None:
        assert isinstance(frame.payload, IpPacket)
        self.receive(frame.payload, interface)

    def _emit(self, hop: Hop, whole: IpPacket, mtu: int) -> None:
        interface, family, destination = hop.interface, whole.family, whole.destination
        size = whole.size
        for packet in (whole,) if size <= mtu else split(whole, mtu, self.next_ident()):
            size = size if packet is whole else packet.size
            if interface.tunnel:
                interface.tunnel.send(packet)
            elif interface.medium is _SERIAL:
                interface.transmit(0, packet, size)
            elif interface.medium is not _ETHERNET:
                interface.output.count(self.scheduler.now, size)
            elif family.is_multicast(destination):
                interface.transmit(multicast_mac(family, destination), packet, size)
            elif not hop.address and family is IPV4 and is_broadcast(interface, destination):
                interface.transmit(BROADCAST_MAC, packet, size)
            else:
                self.resolver.send(interface, hop.address or destination, packet, size)

    def _deliver(self, packet: IpPacket, interface: Interface) -> None:
        whole = self._reassembler.add(packet) if packet.fragment else packet
        if whole and (receiver := self.protocols.get(whole.protocol)):
            receiver(whole, interface)

    def _udp(self, packet: IpPacket, interface: Interface) -> None:
        assert isinstance(packet.payload, Udp)
        if receiver := self.udp_ports.get(packet.payload.destination_port):
            receiver(packet, interface)
        elif packet.payload.destination_port not in self.reserved_ports:
            self._complain(Message.PORT_UNREACHABLE, packet, interface)

    def _icmp(self, packet: IpPacket, interface: Interface) -> None:
        icmp = packet.payload
        if not isinstance(icmp, Icmp):
            return
        if icmp.message >= Message.NEIGHBOR_SOLICITATION:
            self.resolver.receive_nd(interface, packet, icmp)
        elif icmp.message is Message.ECHO_REQUEST:
            self._echo(packet, icmp, interface)
        else:
            try:
                quoted = decode_ip_header(icmp.body) if icmp.is_error else None
            except MalformedPacket:
                return
            if quoted and icmp.message is Message.TOO_BIG and packet.family is IPV6:
                self._path_mtu[quoted.destination] = icmp.word
            for listener in list(self.icmp_listeners):
                listener(packet, interface, quoted)

    def _echo(self, request: IpPacket, icmp: Icmp, interface: Interface) -> None:
        family, source = request.family, request.destination
        if to_many(request, interface):
            if family is IPV6 and source != ALL_NODES and (family, source) not in interface.groups:
                return
            source = self.forwarding.source_on(Hop(interface), family, request.source) or 0
        reply = icmp._replace(message=Message.ECHO_REPLY)
        self._answer(request, interface, source, reply)

    def _complain(
        self, message: Message, packet: IpPacket, interface: Interface, word: int = 0
    ) -> None:
        family, payload = packet.family, packet.payload
        if (isinstance(payload, Icmp) and payload.is_error) or to_many(packet, interface):
            return
        if packet.fragment and packet.fragment.offset:
            return
        if message is not Message.TIME_EXCEEDED and not self._may_say_unreachable(
            family, interface
        ):
            return
        source = self.forwarding.source_on(Hop(interface), family, packet.source)
        if source is not None:
            quote = encode(packet)[: family.header_size + (8 if family is IPV4 else 1192)]
            self._answer(packet, interface, source, Icmp(message, word, quote))

    def _may_say_unreachable(self, family: Family, interface: Interface) -> bool:
        if family is IPV6:
            return interface.config.ipv6_unreachables
        # The rate limit is why a ping into nowhere shows U.U.U.
        if not interface.config.unreachables or self.scheduler.now < self._next_unreachable:
            return False
        interval = self.forwarding.config.unreachable_interval * MILLISECOND
        self._next_unreachable = self.scheduler.now + interval
        return True

    def _answer(self, packet: IpPacket, interface: Interface, source: int, icmp: Icmp) -> None:
        family = packet.family
        ttl = 255 if family is IPV4 else 64
        answer = IpPacket(family, source, packet.source, icmp_protocol(family), icmp, ttl)
        if family.is_link_local(packet.source):
            self.send_via(Hop(interface), answer)
        else:
            self.send(interface.state.vrf, answer)
