"""All of a router's routing tables, and the connected routes in them."""

from collections.abc import Iterator
from functools import partial

from iosim.kernel.calendar import Scheduler
from iosim.net.address import FAMILIES, IPV4, IPV6, Family, Prefix, major_network
from iosim.net.interface import Interface, State
from iosim.net.ip import Ip
from iosim.net.syslog import Syslog
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, LOCAL, NextHop, Route, Source

IPV6_MULTICAST = Prefix(0xFF << 120, 8)


class Tables:
    def __init__(self, scheduler: Scheduler, ip: Ip, log: Syslog) -> None:
        self._scheduler, self._log = scheduler, log
        self._null = ip.interfaces.null
        self._ribs: dict[tuple[str, Family], Rib] = {}
        self._attached: dict[tuple[Rib, Prefix, Source], list[Interface]] = {}
        ip.forwarding.lookup = lambda vrf, family, address: self(vrf, family).lookup(address)
        ip.interfaces.listeners.append(self._interface_changed)

    def __call__(self, vrf: str, family: Family) -> Rib:
        if (vrf, family) not in self._ribs:
            rib = self._ribs[vrf, family] = Rib(vrf, family, self._scheduler)
            rib.listeners[partial(self._debug, family)] = lambda source: not self._log.debugging
            if family is IPV6:
                rib.offer(Route(IPV6_MULTICAST, LOCAL, "L", 0, 0, (NextHop(None, self._null),)))
        return self._ribs[vrf, family]

    def __iter__(self) -> Iterator[Rib]:
        return iter(self._ribs.values())

    def _interface_changed(self, interface: Interface, old: State) -> None:
        before, after = self._attachments(old), self._attachments(interface.state)
        for key in before + after:
            if key in before and key in after:
                continue
            rib, prefix, source = key
            interfaces = [other for other in self._attached.pop(key, []) if other is not interface]
            if interfaces := interfaces + [interface] * (key in after):
                self._attached[key] = interfaces
                hops = tuple(NextHop(None, each) for each in interfaces)
                host_route = rib.family is IPV6 and prefix.length == 128
                code = "L" if source is LOCAL else "LC" if host_route else "C"
                rib.offer(Route(prefix, source, code, 0, 0, hops))
            else:
                rib.withdraw(prefix, source)

    def _attachments(self, state: State) -> list[tuple[Rib, Prefix, Source]]:
        keys = []
        for family in FAMILIES:
            for host, subnet in state.live_addresses(family):
                rib = self(state.vrf, family)
                keys.append((rib, subnet, CONNECTED))
                if subnet.length < family.bits:
                    keys.append((rib, Prefix(host, family.bits), LOCAL))
        return keys

    def _debug(self, family: Family, prefix: Prefix, old: Route | None, new: Route | None) -> None:
        if not self._log.debugging or f"{family.keyword} routing" not in self._log.debugging:
            return
        tag, name = "RT" if family is IPV4 else "IPv6RT[default]", family.prefix_text(prefix)

        def paths(route: Route | None) -> list[str]:
            return [
                f"via {family.text(hop.address or 0)}, {route.source.protocol} "
                f"metric [{route.distance}/{hop.metric}]"
                for route in filter(None, [route])
                for hop in route.next_hops
            ]

        for path in paths(old):
            if path not in paths(new):
                self._log.debug(f"{tag}: del {family.text(prefix.network)} {path}")
        if not new:
            kind = "network" if family is IPV4 and prefix == major_network(prefix[0]) else "subnet"
            self._log.debug(f"{tag}: delete {kind} route to {name}")
        for path in paths(new):
            if path not in paths(old):
                self._log.debug(f"{tag}: add {name} {path}")
