"""EIGRP on a router: starts and stops its processes, and hands each its packets."""

from collections.abc import Iterable, Iterator

from iosim.net.address import IPV4, Family
from iosim.net.interface import Interface, State
from iosim.net.packets import EIGRP, IpPacket
from iosim.protocols.eigrp.config import EigrpConfigs, ProcessConfig
from iosim.protocols.eigrp.instance import Process
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.overview import overview
from iosim.protocols.eigrp.packets import Packet
from iosim.routing.host import Heard, Host, Pulse, Service


class Eigrp(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.processes: dict[ProcessConfig, Process] = {}
        host.ip.protocols[EIGRP] = self._receive
        host.interfaces.listeners.append(self._interface_changed)

    def reconfigure(self) -> None:
        host = self.host
        wanted = [
            config
            for router, config in host.config.part(EigrpConfigs).processes()
            if config.asn and host.ip.forwarding.routes(config.family)
            if not (router.shutdown or config.shutdown)
        ]
        automatic = {}
        for config, process in list(self.processes.items()):
            if config not in wanted:
                self.processes.pop(config).stop("procinfo free")
            elif process.identity != (config.asn, config.weights, config.router_id):
                reweighed = config.weights != process.formula.weights
                automatic[config] = process.router_id if reweighed else 0
                self.processes.pop(config).stop(
                    "metric changed" if reweighed else "route configuration changed"
                )
        for config in wanted:
            if config not in self.processes:
                router_id = (
                    config.router_id or automatic.get(config) or host.highest_address(config.vrf)
                )
                if not router_id:
                    continue  # it starts once there is an address to take one from
                self.processes[config] = Process(host, config, router_id)
            self.processes[config].reconfigure()

    def _interface_changed(self, interface: Interface, old: State) -> None:
        if self.host.interfaces.have_booted:
            self.reconfigure()

    def _link_for(self, ip: IpPacket, interface: Interface) -> Link | None:
        assert isinstance(ip.payload, Packet)
        for process in self.processes.values():
            if (process.asn, process.family) == (
                ip.payload.asn,
                ip.family,
            ) and interface in process.links:
                return process.links[interface]
        return None

    def _receive(self, ip: IpPacket, interface: Interface) -> None:
        if isinstance(ip.payload, Packet) and (link := self._link_for(ip, interface)):
            link.receive(ip, ip.payload)

    def _links(self) -> Iterator[Link]:
        return (link for process in self.processes.values() for link in process.links.values())

    def pulses(self) -> Iterable[Pulse]:
        return (pulse for link in self._links() for pulse in link.pulses())

    def forecast(self, heard: list[Heard]) -> Iterable[str]:
        by_link: dict[Link | None, list[Heard]] = {}
        for each in heard:
            by_link.setdefault(self._link_for(each.packet, each.interface), []).append(each)
        return (reason for link in self._links() for reason in link.forecast(by_link.get(link, [])))

    def running(self, vrf: str, family: Family) -> list[Process]:
        return [
            each for each in self.processes.values() if (each.vrf, each.family) == (vrf, family)
        ]

    def protocol_summary(self, vrf: str, family: Family) -> Iterable[str]:
        return (line for process in self.running(vrf, family) for line in overview(process))

    def route_summary(self, vrf: str) -> Iterable[tuple[object, list[str]]]:
        return [(process.source, []) for process in self.running(vrf, IPV4)]


SERVICE = Eigrp
