"""OSPF on a router: starts and stops its processes, and hands each its packets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from iosim.net.address import IPV4, Family
from iosim.net.interface import Interface, State
from iosim.net.packets import OSPF, IpPacket
from iosim.protocols.ospf import forecast
from iosim.protocols.ospf.config import BACKBONE, LinkConfig, OspfConfigs, ProcessConfig
from iosim.protocols.ospf.instance import Process
from iosim.protocols.ospf.link import Link
from iosim.protocols.ospf.overview import overview, route_counts
from iosim.protocols.ospf.packets import Packet
from iosim.routing.host import Heard, Host, Pulse, Service


class Ospf(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.processes: dict[ProcessConfig, Process] = {}
        self._nameless: set[ProcessConfig] = set()
        host.ip.protocols[OSPF] = self._receive
        host.interfaces.listeners.append(self._interface_changed)

    def reconfigure(self) -> None:
        configs = [each for _, each in sorted(self.host.config.part(OspfConfigs).processes.items())]
        wanted = [
            each for each in configs if not each.shutdown and self.host.ip.forwarding.routes(IPV4)
        ]
        for config, process in list(self.processes.items()):
            # A new router id waits for a clear, unless there is no neighbour to lose.
            renamed = config.router_id not in (0, process.router_id) and not process.neighbors
            if config not in wanted or renamed:
                self.processes.pop(config).stop()
        taken: set[Interface] = set()
        for config in wanted:
            if started := self.processes.get(config) or self._start(config):
                areas = {
                    each: started.area_of(each)
                    for each in self.host.interfaces
                    if each.state.up and each not in taken
                }
                interfaces = {
                    each: area
                    for each, area in areas.items()
                    if area is not None and not each.config.part(LinkConfig).shutdown
                }
                started.reconfigure(interfaces)
                taken.update(interfaces)

    def _start(self, config: ProcessConfig) -> Process | None:
        used = [each.router_id for each in self.processes.values()]
        used += [each.router_id for each in self.host.config.part(OspfConfigs).processes.values()]
        if router_id := config.router_id or self.host.highest_address(config.vrf, used):
            self.processes[config] = Process(self.host, config, router_id)
        elif config not in self._nameless:
            self._nameless.add(config)
            self.host.log(
                "OSPF-4-NORTRID",
                f"OSPF process {config.number} failed to allocate unique router-id and cannot start",
            )
        return self.processes.get(config)

    def restart(self, process: Process) -> None:
        self.processes.pop(process.config).stop()
        self._start(process.config)
        self.reconfigure()

    def _interface_changed(self, interface: Interface, old: State) -> None:
        if self.host.interfaces.have_booted:
            self.reconfigure()

    def link_for(self, ip: IpPacket, interface: Interface) -> Link | None:
        packet = ip.payload
        link = next(
            (
                p.by_interface[interface]
                for p in self.processes.values()
                if interface in p.by_interface
            ),
            None,
        )
        if (
            link
            and isinstance(packet, Packet)
            and packet.area == BACKBONE
            and not IPV4.is_multicast(ip.destination)
        ):
            return link.process.virtual_links.get((link.area.number, packet.router_id), link)
        return link

    def _receive(self, ip: IpPacket, interface: Interface) -> None:
        if isinstance(ip.payload, Packet) and (link := self.link_for(ip, interface)):
            link.receive(ip, ip.payload)

    def _links(self) -> Iterator[Link]:
        return (link for process in self.processes.values() for link in process.links)

    def pulses(self) -> Iterable[Pulse]:
        return (pulse for link in self._links() for pulse in forecast.pulses(link))

    def forecast(self, heard: list[Heard]) -> Iterable[str]:
        by_link = defaultdict(list)
        for each in heard:
            by_link[self.link_for(each.packet, each.interface)].append(each)
        return (
            reason
            for link in self._links()
            for reason in forecast.coming_changes(link, by_link[link])
        )

    def _running(self, vrf: str) -> list[Process]:
        return [each for each in self.processes.values() if each.config.vrf == vrf]

    def protocol_summary(self, vrf: str, family: Family) -> Iterable[str]:
        return (
            line for process in self._running(vrf) if family is IPV4 for line in overview(process)
        )

    def route_summary(self, vrf: str) -> Iterable[tuple[object, list[str]]]:
        return [(process.source, route_counts(process)) for process in self._running(vrf)]


SERVICE = Ospf
