"""RIP on one interface: the updates that it sends, and what it makes of those that it gets."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, SECOND
from iosim.net.address import (
    DEFAULT_ROUTE,
    IPV4,
    LIMITED_BROADCAST,
    Prefix,
    dotted,
    major_network,
    mask_length,
)
from iosim.net.forwarding import Hop
from iosim.net.interface import Interface
from iosim.net.names import Medium
from iosim.net.packets import NETWORK_CONTROL, UDP, IpPacket, Udp
from iosim.protocols.rip.authentication import is_authentic, sign
from iosim.protocols.rip.config import RipInterfaceConfig
from iosim.protocols.rip.database import RIP, Destination, Offer
from iosim.protocols.rip.packets import (
    GROUP,
    INFINITY,
    MOST_ENTRIES,
    PORT,
    REQUEST,
    RESPONSE,
    WHOLE_TABLE,
    Entry,
    Message,
)
from iosim.routing.keys import KeyChains
from iosim.routing.policy.candidate import Candidate

if TYPE_CHECKING:
    from iosim.protocols.rip.instance import Process

_JITTER = 15  # percent


class Link:
    def __init__(self, process: "Process", interface: Interface) -> None:
        self.process, self.interface, self._host = process, interface, process.host
        self.address = interface.state.ipv4[0]
        self._asked = False
        self.timer = process.host.scheduler.timer(self._periodic)
        self.timer.start(process.host.scheduler.between(1, 10) * MILLISECOND, significant=True)
        interface.join(IPV4, GROUP)

    def stop(self) -> None:
        self.timer.stop()
        self.interface.leave(IPV4, GROUP)

    @property
    def config(self) -> RipInterfaceConfig:
        return self.interface.config.part(RipInterfaceConfig)

    def versions(self, way: str) -> tuple[int, ...]:
        version = self.process.version
        return self.config.versions.get(way) or (
            (version,) if version else (1,) if way == "send" else (1, 2)
        )

    def _destinations(self, version: int) -> list[int]:
        if self.interface.medium is Medium.LOOPBACK:
            return []
        everyone = (
            []
            if self.process.is_passive(self.interface)
            else [GROUP if version > 1 else LIMITED_BROADCAST]
        )
        return everyone + sorted(
            each
            for each in self.process.config.neighbors
            if IPV4.contains(self.address.subnet, each)
        )

    # Sending

    def advertised_as(self, destination: Destination, version: int) -> Prefix | str:
        """The prefix under which a route goes out here, or the rule that keeps it back."""
        prefix, local = destination.prefix, destination.local
        learned_here = any(
            offer.interface is self.interface for offer, _ in destination.paths.values()
        )
        if self.interface.config.split_horizon and (
            learned_here or (local and local.interface is self.interface)
        ):
            return "split horizon"
        major = major_network(prefix.network)
        foreign = prefix.length >= major.length and major != major_network(self.address.host)
        if foreign and (version == 1 or self.process.config.auto_summary):
            return major
        if version == 1:
            fits = prefix.length in (0, 32, self.address.subnet.length)
            return prefix if fits else "version 1, which cannot carry its mask"
        return min(
            (each for each in self.config.summaries if IPV4.covers(each, prefix)),
            key=lambda p: p.length,
            default=prefix,
        )

    def entries(self, version: int, only: Collection[Prefix] | None = None) -> list[Entry]:
        best: dict[Prefix, tuple[int, int, Destination]] = {}
        wanted = set()
        for destination in self.process.database.routes.values():
            if isinstance(prefix := self.advertised_as(destination, version), str):
                continue
            local, path = destination.local, destination.best
            metric, tag = (
                (local.metric, local.tag)
                if local
                else (path.metric + 1, path.tag)
                if path
                else (INFINITY, 0)
            )
            if prefix not in best or metric < best[prefix][0]:
                best[prefix] = (metric, tag, destination)
            if only is None or destination.prefix in only:
                wanted.add(prefix)
        entries = []
        config, policy, name = self.process.config, self._host.policy, self.interface.name
        for prefix in sorted(wanted):
            metric, tag, destination = best[prefix]
            route = Candidate(IPV4, prefix, metric, tag)
            source = destination.local and destination.local.source
            if config.distribute_lists.permit(
                policy, "out", route, None, name, *[source] * bool(source)
            ):
                metric = min(
                    INFINITY, metric + config.offset_lists.amount(policy, "out", route, name)
                )
                mask, tag = (
                    (IPV4.masks[prefix.length], route.tag & 0xFFFF) if version > 1 else (0, 0)
                )
                entries.append(Entry(prefix.network, mask, metric, tag=tag))
        return entries

    def _packets(
        self, command: int, version: int, entries: list[Entry], to: int, significant: bool
    ) -> Iterator[IpPacket]:
        room = MOST_ENTRIES - bool(self.config.key_chain)
        for start in range(0, len(entries), room):
            message = Message(
                command, version, tuple(entries[start : start + room]), significant=significant
            )
            message = sign(
                message, self.config, self._host.config.part(KeyChains), self._host.log.date
            )
            yield IpPacket(
                IPV4, self.address.host, to, UDP, Udp(PORT, PORT, message), 2, NETWORK_CONTROL
            )

    def updates(
        self, only: Collection[Prefix] | None = None, significant: bool = False
    ) -> Iterator[IpPacket]:
        for version in self.versions("send"):
            for address in self._destinations(version):
                yield from self._packets(
                    RESPONSE, version, self.entries(version, only), address, significant
                )

    def send(self, packets: Iterator[IpPacket], kind: str = "update") -> None:
        for packet in packets:
            assert isinstance(packet.payload, Udp) and isinstance(packet.payload.payload, Message)
            message = packet.payload.payload
            if self.process.debugging:
                where = f"{dotted(packet.destination)} via {self.interface.name} ({dotted(packet.source)})"
                self._host.log.debug(f"RIP: sending v{message.version} {kind} to {where}")
                for entry in message.entries if message.command == RESPONSE else ():
                    self._host.log.debug(
                        f"\t{_name(entry, message)}, metric {entry.metric}, tag {entry.tag}"
                    )
            self._host.ip.send_via(Hop(self.interface), packet)

    def _periodic(self) -> None:
        if not self._asked:
            self._asked = True
            self.request()
        self.send(self.updates())
        self.timer.start(
            self._host.scheduler.jitter(self.process.config.timers.update * SECOND, _JITTER)
        )

    def request(self) -> None:
        for version in self.versions("send"):
            for address in self._destinations(version):
                self.send(self._packets(REQUEST, version, [WHOLE_TABLE], address, True), "request")

    # Receiving

    def objection(self, ip: IpPacket, message: Message) -> str:
        if message.version not in self.versions("receive"):
            return "illegal version"
        if self.process.config.validate_source and not self.interface.state.subnet_of(
            IPV4, ip.source
        ):
            return "bad source"
        if not is_authentic(
            message, self.config, self._host.config.part(KeyChains), self._host.log.date
        ):
            return "invalid authentication"
        return "sourced from one of our addresses" if self.interface.owns(IPV4, ip.source) else ""

    def _prefix(self, entry: Entry, version: int) -> Prefix | None:
        """Version 1 has no masks: a subnet of our own network is taken to have ours."""
        if version > 1 and entry.mask:
            length = mask_length(entry.mask)
            return None if length is None else IPV4.prefix(entry.address, length)
        major = major_network(entry.address) if entry.address else DEFAULT_ROUTE
        if entry.address == major.network:
            return major
        subnet = IPV4.prefix(entry.address, self.address.subnet.length)
        ours = major == major_network(self.address.host) and subnet.network == entry.address
        return subnet if ours else Prefix(entry.address, 32)

    def offers(self, sender: int, message: Message) -> Iterator[Offer]:
        config, policy, name = self.process.config, self._host.policy, self.interface.name
        for entry in message.entries:
            prefix = self._prefix(entry, message.version)
            if not prefix or (message.version == 1 and self.process.has_subnets_of(prefix)):
                continue
            route = Candidate(IPV4, prefix, entry.metric, entry.tag, sender, sender, name, RIP)
            if config.distribute_lists.permit(policy, "in", route, None, name):
                metric = min(
                    INFINITY, entry.metric + config.offset_lists.amount(policy, "in", route, name)
                )
                distance = config.distance_rules.distance(policy, route, config.distance)
                yield Offer(
                    prefix,
                    self.interface,
                    sender,
                    entry.next_hop or sender,
                    metric,
                    route.tag,
                    distance,
                )

    def receive(self, ip: IpPacket, message: Message) -> None:
        objection, debug = self.objection(ip, message), self.process.debugging
        sender = dotted(ip.source)
        if objection:
            if debug:
                self._host.log.debug(
                    f"RIP: ignored v{message.version} packet from {sender} ({objection})"
                )
        elif message.command == REQUEST:
            if not self.process.is_passive(self.interface):
                self.send(
                    self._packets(
                        RESPONSE, message.version, self.entries(message.version), ip.source, True
                    )
                )
        else:
            if debug:
                self._host.log.debug(
                    f"RIP: received v{message.version} update from {sender} on {self.interface.name}"
                )
                for entry in message.entries:
                    lost = "  (inaccessible)" * (entry.metric >= INFINITY)
                    self._host.log.debug(
                        f"     {_name(entry, message)} in {entry.metric} hops{lost}"
                    )
            self.process.gateways[ip.source] = (
                self.process.config.distance,
                self._host.scheduler.now,
            )
            for offer in self.offers(ip.source, message):
                self.process.database.learn(offer)


def _name(entry: Entry, message: Message) -> str:
    details = (
        f"/{entry.mask.bit_count()} via {dotted(entry.next_hop)}" if message.version > 1 else ""
    )
    return dotted(entry.address) + details
