"""RIP in one VRF: the interfaces that it runs on, and the routes that it originates."""

from collections.abc import Iterable, Iterator

from iosim.kernel.units import MILLISECOND, SECOND
from iosim.net.address import DEFAULT_ROUTE, IPV4, Prefix, major_network
from iosim.net.interface import Interface
from iosim.net.packets import Udp
from iosim.protocols.rip.config import ProcessConfig
from iosim.protocols.rip.database import RIP, Database, Local
from iosim.protocols.rip.link import Link
from iosim.protocols.rip.packets import INFINITY, Message
from iosim.routing.host import Heard, Host
from iosim.routing.redistribution import candidate_for, concerns, imported
from iosim.routing.route import CONNECTED, STATIC, Route
from iosim.routing.watch import Watch

FLASH_DELAY = (1 * SECOND, 2 * SECOND)


class Process:
    def __init__(self, host: Host, config: ProcessConfig, router: ProcessConfig) -> None:
        self.host, self.config, self._router = host, config, router
        self.rib = host.tables(config.vrf, IPV4)
        self.links: dict[Interface, Link] = {}
        self.connected: dict[Prefix, Interface] = {}
        self.gateways: dict[int, tuple[int, int]] = {}
        self.database = Database(self)
        self._changed: set[Prefix] = set()
        self._rules: object = None
        self._flash = host.scheduler.timer(self._send_changes, significant=True)
        self._watch = Watch(self.rib, host.scheduler, self._matters, self._originate)
        self.rib.redistributors[RIP] = self._redistributes

    @property
    def version(self) -> int:
        return self.config.version or self._router.version

    @property
    def debugging(self) -> bool:
        return "ip rip" in self.host.log.debugging

    def is_passive(self, interface: Interface) -> bool:
        return interface.name in self._router.passive

    def has_subnets_of(self, prefix: Prefix) -> bool:
        return any(subnet != prefix == major_network(subnet.network) for subnet in self.connected)

    def stop(self) -> None:
        self._watch.close()
        self._flash.stop()
        for link in self.links.values():
            link.stop()
        for prefix in self.connected:
            self.rib.claim(prefix, RIP, False)
        del self.rib.redistributors[RIP]
        self.database.clear()

    def _covers(self, address: int) -> bool:
        return not self.config.networks.isdisjoint((major_network(address), DEFAULT_ROUTE))

    def reconfigure(self) -> None:
        config = self.config
        live = [
            each
            for each in self.host.interfaces
            if each.state.live_addresses(IPV4) and each.state.vrf == config.vrf
        ]
        wanted = [each for each in live if self._covers(each.state.ipv4[0].host)]
        for interface, link in list(self.links.items()):
            if interface not in wanted or link.address != interface.state.ipv4[0]:
                self.links.pop(interface).stop()
                self.database.interface_lost(interface)
        for interface in wanted:
            if interface not in self.links:
                self.links[interface] = Link(self, interface)
        before = self.connected
        self.connected = {
            subnet: each for each in live for host, subnet in each.state.ipv4 if self._covers(host)
        }
        for prefix in sorted(before.keys() ^ self.connected.keys()):
            self.rib.claim(prefix, RIP, prefix in self.connected)
            self._watch.add(prefix)
        policy = self.host.policy
        rules = (
            config.redistribute.fingerprint(policy),
            (config.default_metric, config.default_information, config.networks),
            policy.fingerprint(config.default_information or ""),
        )
        if rules != self._rules:
            self._rules = rules
            for prefix in [DEFAULT_ROUTE, *self.rib.routes]:
                self._watch.add(prefix)

    def relearn(self) -> None:
        for interface, link in self.links.items():
            self.database.interface_lost(interface)
            link.request()

    def trigger(self, prefix: Prefix) -> None:
        self._changed.add(prefix)
        self._flash.start_if_idle(
            self.host.scheduler.between(*FLASH_DELAY) // MILLISECOND * MILLISECOND
        )

    def _send_changes(self) -> None:
        changed, self._changed = self._changed, set()
        for link in self.links.values():
            link.send(link.updates(changed, significant=True), "flash update")

    def _matters(self, prefix: Prefix, old: Route | None, new: Route | None) -> bool:
        if self.config.default_information:
            self._watch.add(DEFAULT_ROUTE)
        others = [route for route in (old, new) if route and route.source != RIP]
        static = any(route.source is STATIC for route in others)
        return bool(others) and (
            static or prefix in self.database.routes or concerns(self.config.redistribute, old, new)
        )

    def _originate(self, prefixes: Iterable[Prefix]) -> None:
        for prefix in prefixes:
            self.database.set_local(prefix, self._local(prefix))

    def _local(self, prefix: Prefix) -> Local | None:
        config, policy, route = self.config, self.host.policy, self.rib.routes.get(prefix)
        if prefix in self.connected:
            return Local(1, self.connected[prefix])
        if prefix == DEFAULT_ROUTE and (condition := config.default_information) is not None:
            routes = (candidate_for(self.rib, each) for each in self.rib.routes.values())
            if not condition or any(policy.apply(condition, each) for each in routes):
                return Local(1)
        if (
            route
            and route.source is STATIC
            and route.next_hops[0].address is None
            and self._covers(prefix.network)
        ):
            return Local(1, source=STATIC)
        if not (found := imported(self.rib, prefix, config.redistribute, policy, RIP)):
            return None
        route, rule, candidate = found
        # With no seed metric, only connected and static routes are worth anything.
        inherent = 1 if rule.source in (CONNECTED, STATIC) else INFINITY
        default = inherent if rule.source == CONNECTED else config.default_metric or inherent
        metric = candidate.metric if candidate.metric_was_set else rule.metric or default
        if (metric or 1) >= INFINITY:
            return None
        return Local(metric or 1, None, rule.source, route.next_hops[0].address or 0, candidate.tag)

    def _redistributes(self, route: Route) -> list[str] | None:
        destination, rules = self.database.routes.get(route.prefix), self.config.redistribute
        if (
            destination
            and destination.local
            and (source := destination.local.source)
            and source in rules
        ):
            return [
                f"  Advertised by rip{rules[source].line().removeprefix(f'redistribute {source}')}"
            ]
        return (
            []
            if route.source == RIP or route.source in rules or route.prefix in self.connected
            else None
        )

    def forecast(self, heard: list[Heard]) -> Iterator[str]:
        """A periodic update may still have news: a worse path that is now the only one."""
        refreshed = set()
        for pulse, interface, packet, _ in heard:
            assert isinstance(packet.payload, Udp) and isinstance(packet.payload.payload, Message)
            link, message = self.links.get(interface), packet.payload.payload
            if not link or link.objection(packet, message):
                continue
            for offer in link.offers(packet.source, message):
                if pulse.interval < self.config.timers.invalid * SECOND:
                    refreshed.add(offer)
                if self.database.paths_after(offer) is not None:
                    yield f"RIP is about to hear of {IPV4.prefix_text(offer.prefix)}"
        for prefix, destination in self.database.routes.items():
            if any(offer not in refreshed for offer, _ in destination.paths.values()):
                yield f"the RIP route to {IPV4.prefix_text(prefix)} is about to time out"
