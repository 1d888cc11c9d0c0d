"""Announces this router on each port, and remembers what its neighbours announce."""

from functools import partial

from iosim.kernel.calendar import Timer
from iosim.kernel.units import MILLISECOND, SECOND
from iosim.net.address import IPV4
from iosim.net.interface import CDP_MAC, Interface, State
from iosim.net.packets import Frame
from iosim.protocols.cdp import wire as wire
from iosim.protocols.cdp.config import CdpConfig, CdpInterfaceConfig
from iosim.protocols.cdp.packets import Announcement
from iosim.routing.host import Host, Service

INTERVAL, HOLD_TIME = 60, 180


class Cdp(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.config = host.config.part(CdpConfig)
        self.neighbors: dict[tuple[Interface, str, str], tuple[Announcement, int]] = {}
        self._timers: dict[Interface, Timer] = {}
        host.interfaces.listeners.append(self._interface_changed)
        host.interfaces.receivers[Announcement] = self._receive

    def reconfigure(self) -> None:
        for interface in self.host.interfaces:
            self._interface_changed(interface, interface.state)

    def _interface_changed(self, interface: Interface, old: State) -> None:
        # A subinterface speaks only where it has a wire of its own, and so stands for a port.
        name = interface.name
        wanted = (
            self.config.run
            and interface.state.up
            and name.wirable
            and (bool(interface.port.link) or (name.kind.physical and not name.is_sub))
            and interface.config.part(CdpInterfaceConfig).enabled
        )
        if wanted and interface not in self._timers:
            self._timers[interface] = self.host.scheduler.timer(partial(self._announce, interface))
            self._timers[interface].start(MILLISECOND)
        elif not wanted and interface in self._timers:
            self._timers.pop(interface).stop()
            self.neighbors = {
                key: n for key, n in self.neighbors.items() if key[0] is not interface
            }

    def _announce(self, interface: Interface) -> None:
        host = self.host
        address, routes = interface.state.link_source(IPV4), host.ip.forwarding.config.routing
        announcement = Announcement(
            host.config.hostname, str(interface.name), address, HOLD_TIME, routes
        )
        interface.transmit(CDP_MAC, announcement)
        self._timers[interface].start(host.scheduler.jitter(INTERVAL * SECOND, 15))

    def _receive(self, interface: Interface, frame: Frame) -> None:
        cdp, now = frame.payload, self.host.scheduler.now
        assert isinstance(cdp, Announcement)
        if interface in self._timers:
            key = (interface, cdp.device, cdp.port)
            # A newcomer is answered at once, so that it need not wait a minute to learn of us.
            if self.neighbors.get(key, (cdp, 0))[1] <= now:
                self._timers[interface].start(MILLISECOND)
            self.neighbors[key] = (cdp, now + cdp.hold_time * SECOND)


SERVICE = Cdp
