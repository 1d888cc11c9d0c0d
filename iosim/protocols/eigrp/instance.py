"""One EIGRP process: one AS in one VRF and family. It joins its links to DUAL, and DUAL to the table."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from operator import is_

from iosim.kernel.units import MINUTE
from iosim.net.address import IPV4, Prefix
from iosim.net.interface import Interface
from iosim.net.names import Medium
from iosim.protocols.eigrp import installation
from iosim.protocols.eigrp.advertiser import Advertiser, as_candidate, with_policy
from iosim.protocols.eigrp.config import LinkSettings, ProcessConfig
from iosim.protocols.eigrp.dual import Dual
from iosim.protocols.eigrp.journal import Journal
from iosim.protocols.eigrp.link import Link
from iosim.protocols.eigrp.metric import INFINITY, Formula
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.origination import Origination
from iosim.protocols.eigrp.packets import ACTIVE, INIT, RESTART, Opcode, Packet, Route
from iosim.protocols.eigrp.summaries import Summaries
from iosim.protocols.eigrp.topology import Destination, Local, Path
from iosim.routing import route as table
from iosim.routing.host import Host
from iosim.routing.keys import KeyChains


class Process:
    def __init__(self, host: Host, config: ProcessConfig, router_id: int) -> None:
        self.host, self.config, self.router_id = host, config, router_id
        self.family, self.vrf, self.asn = config.family, config.vrf, config.asn
        self.identity = (config.asn, config.weights, config.router_id)
        self.title = f"EIGRP-{self.family.name}"
        self.source = table.Source("eigrp", self.asn)
        self.rib = host.tables(self.vrf, self.family)
        self.key_chains = host.config.part(KeyChains)
        self.formula = Formula(config.weights, wide=bool(config.name))
        self.table: dict[Prefix, Destination] = {}
        self.links: dict[Interface, Link] = {}
        self.enabled: dict[Interface, LinkSettings] = {}  # the passive ones too
        self.gateways: dict[int, tuple[int, int]] = {}  # for `show ip protocols`
        self.serial = 0
        self._sequence = count(1)
        self._stub = (config.stub, config.stub_leak_map)
        self._selection: object = None
        self.journal = Journal(self)
        self.advertiser = Advertiser(self)
        self.summaries = Summaries(self)
        self.origination = Origination(self)
        self.dual = Dual(
            host.scheduler,
            self,
            lambda: (config.topology.paths, config.topology.active_minutes * MINUTE),
        )
        self.rib.redistributors[self.source] = self._redistributes

    @property
    def neighbors(self) -> list[Neighbor]:
        return [neighbor for link in self.links.values() for neighbor in link.neighbors.values()]

    def next_sequence(self) -> int:
        return next(self._sequence)

    def free_handle(self) -> int:
        taken = {neighbor.handle for neighbor in self.neighbors}
        return next(handle for handle in count() if handle not in taken)

    def about(self, link: Link, address: int) -> str:
        return (
            f"{self.title} {self.asn}: Neighbor {self.family.text(address)} ({link.interface.name})"
        )

    def log_change(self, link: Link, address: int, change: str) -> None:
        self.host.scheduler.note_change()
        if self.config.log_changes:
            self.host.log("DUAL-5-NBRCHANGE", f"{self.about(link, address)} is {change}")

    def stop(self, reason: str) -> None:
        forgotten, self.table = self.table, {}
        for link in self.links.values():
            link.stop(reason)
        for part in (self.advertiser, self.summaries, self.origination):
            part.stop()
        del self.rib.redistributors[self.source]
        for prefix, destination in forgotten.items():
            if destination.active:
                destination.active.timer.stop()
            self.rib.withdraw(prefix, self.source)

    # Following the config and the interfaces

    def reconfigure(self) -> None:
        if self.formula.wide != bool(self.config.name):
            self._rescale()
        subnets, self.enabled = self._coverage()
        speaking = {i: settings for i, settings in self.enabled.items() if not settings.passive}
        for interface, link in list(self.links.items()):
            if interface not in speaking or link.source != interface.state.link_source(self.family):
                passive = interface in self.enabled and interface not in speaking
                reason = "address changed" if interface in speaking else "interface down"
                del self.links[interface]
                link.stop("interface passive" if passive else reason)
        for interface, settings in speaking.items():
            if interface not in self.links:
                self.links[interface] = Link(self, interface, settings)
            self._reconfigure_link(self.links[interface], settings)
        if self._stub != (stub := (self.config.stub, self.config.stub_leak_map)):
            self._stub = stub
            for link in self.links.values():
                link.reset("peer info changed")
        self.origination.reconfigure(subnets)
        self.summaries.reconfigure()
        self._reselect()

    def _coverage(self) -> tuple[dict[Prefix, Interface], dict[Interface, LinkSettings]]:
        """The subnets to advertise, and the interfaces to run on."""
        subnets: dict[Prefix, Interface] = {}
        enabled = {}
        for interface in self.host.interfaces:
            state = interface.state
            if not state.up or state.vrf != self.vrf or state.link_source(self.family) is None:
                continue
            if (settings := self.config.settings_for(interface.config)).shutdown:
                continue
            covered = [
                address
                for address in state.addresses(self.family)
                if self.family is not IPV4 or any(address.host in n for n in self.config.networks)
            ]
            subnets |= {subnet: interface for _, subnet in covered}
            if self.family is not IPV4 or state.ipv4[0] in covered:
                enabled[interface] = settings
        return subnets, enabled

    def _reconfigure_link(self, link: Link, settings: LinkSettings) -> None:
        config, policy, name = self.config, self.host.policy, link.interface.name
        static = [address for address, where in config.neighbors if where == name]
        if static != link.static_neighbors:
            link.reset("Static peer configured" if static else "static peer removed")
        elif settings.authentication != link.settings.authentication:
            link.reset("authentication mode changed")
        elif settings.key_chain != link.settings.key_chain and link.authenticator.mode:
            link.reset("keychain changed")
        old, link.settings, link.static_neighbors = link.settings, settings, static
        link.hello = link.hello_packet()
        if (old.hello, old.hold) != (settings.hello, settings.hold):
            link.hello_soon()
        link.watch_neighbors()
        fingerprint = (
            config.topology.distribute_lists.fingerprint(policy, name),
            config.topology.offset_lists.fingerprint(policy, name),
            config.topology.maximum_hops,
            policy.route_map_fingerprint(config.stub_leak_map),
            [
                policy.route_map_fingerprint(each.leak_map)
                for each in settings.summaries.values()
                if each.leak_map
            ],
        )
        if old.summaries != settings.summaries:
            self.resync(link, "summary configured")
        elif (old.split_horizon, old.next_hop_self) != (
            settings.split_horizon,
            settings.next_hop_self,
        ):
            self.resync(
                link,
                "split horizon changed"
                if old.next_hop_self == settings.next_hop_self
                else "next_hop_self value changed",
            )
        elif fingerprint != link.policy:
            self.resync(link, "route configuration changed")
        link.policy = fingerprint
        if link.metric != (metric := self.formula.of_interface(link.interface)):
            link.metric = metric
            if link.overflowed:
                link.overflowed = False
                self.resync(link, "metric changed")
            self._remeasure(link)

    def resync(self, link: Link, reason: str) -> None:
        """Without dropping anyone: what we filter is told again, and so is what we are told."""
        for neighbor in link.peers:
            self.log_change(link, neighbor.address, f"resync: {reason}")
            request = Packet(Opcode.UPDATE, self.asn, flags=INIT | RESTART)
            link.send_reliably(request, [neighbor], multicast=False)
        if link.peers:
            self.advertiser.mark(self.table.values())

    def _remeasure(self, link: Link | None) -> None:
        for destination in list(self.table.values()):
            for via, path in list(destination.paths.items()):
                if isinstance(via, Neighbor) and link in (None, via.link) and path.heard:
                    self.dual.update(destination, via, self._path(via, path.heard))

    def _reselect(self) -> None:
        topology = self.config.topology
        selection = (
            (topology.variance, topology.paths, topology.distances, self.config.rib_scale),
            topology.distance_rules.fingerprint(self.host.policy),
        )
        if selection != self._selection:
            self._selection = selection
            self._remeasure(None)

    def _rescale(self) -> None:
        """Between classic and wide metrics, no old distance can be compared with a new one."""
        self.formula = self.formula._replace(wide=bool(self.config.name))
        for destination in list(self.table.values()):
            destination.feasible_distance = INFINITY
            for via, path in list(destination.paths.items()):
                heard = isinstance(via, Neighbor) and path.heard and self._path(via, path.heard)
                distance = self.formula.composite(path.route.metric)
                destination.paths[via] = heard or replace(path, distance=distance)
            self.dual.reconsider(destination)

    # Routes in

    def neighbor_up(self, neighbor: Neighbor) -> None:
        self.journal.event(
            "Peer up", None, self.family.text(neighbor.address), neighbor.link.interface.name
        )
        self.host.scheduler.note_change()
        self.advertiser.send_table(neighbor)

    def neighbor_down(self, neighbor: Neighbor) -> None:
        link = neighbor.link
        self.journal.event(
            "NDB peer down", None, self.family.text(neighbor.address), link.interface.name
        )
        for destination in list(neighbor.destinations):
            self.dual.neighbor_lost(destination, neighbor)

    def receive_routes(self, neighbor: Neighbor, packet: Packet) -> None:
        if packet.flags & RESTART:
            self.log_change(neighbor.link, neighbor.address, "resync: peer graceful-restart")
            self.advertiser.flush()
            self.advertiser.send_table(neighbor)
        opcode = packet.opcode
        for route in packet.routes:
            path = self._path(neighbor, route)
            self.journal.received(opcode, route, neighbor, path)
            if opcode is Opcode.UPDATE and not path and route.prefix not in self.table:
                continue
            destination = self._destination(route)
            if path or opcode is Opcode.QUERY:
                neighbor.destinations[destination] = None
            if path:
                self.gateways[neighbor.address] = (
                    path.administrative_distance,
                    self.host.scheduler.now,
                )
            if opcode is Opcode.UPDATE:
                self.dual.update(destination, neighbor, path)
            elif opcode is Opcode.QUERY:
                self.dual.query(destination, neighbor, path)
            elif opcode is Opcode.REPLY:
                self.dual.reply(destination, neighbor, path)
            elif opcode is Opcode.SIAQUERY:
                self.advertiser.answer(destination, neighbor, Opcode.SIAREPLY)
            elif route.flags & ACTIVE:
                self.dual.sia_reply(destination, neighbor)
            self.advertiser.mark([destination])

    def _destination(self, route: Route) -> Destination:
        if route.prefix not in self.table:
            self.table[route.prefix] = Destination(route.prefix, route._replace(flags=0))
        return self.table[route.prefix]

    def _path(self, neighbor: Neighbor, heard: Route) -> Path | None:
        path = self.judge(neighbor, heard)
        if path == "router id":
            self.journal.event(
                "Ignored route, dup routerid", heard.prefix, IPV4.text(self.router_id)
            )
        elif path == "metric":
            neighbor.link.overflowed = True
        return None if isinstance(path, str) else path

    def judge(self, neighbor: Neighbor, heard: Route) -> Path | str:
        """What a neighbour's advertisement comes to here, or the rule that makes it of no use."""
        link, topology, formula = neighbor.link, self.config.topology, self.formula
        if not heard.metric.reachable or heard.metric.hops >= topology.maximum_hops:
            return "hop count"
        if self.router_id == (heard.external.router if heard.external else heard.originator):
            return "router id"
        route, distance = heard, topology.distances[bool(heard.external)]
        if topology.distribute_lists or topology.offset_lists or topology.distance_rules:
            policy, name = self.host.policy, link.interface.name
            unfiltered = Path(neighbor, heard, formula.composite(heard.metric.across(link.metric)))
            unfiltered.interface = link.interface
            candidate = as_candidate(unfiltered, neighbor.address)
            if not topology.distribute_lists.permit(policy, "in", candidate, None, name):
                return "distribute-list"
            route = with_policy(heard, candidate)
            amount = topology.offset_lists.amount(policy, "in", candidate, name)
            route = route._replace(metric=formula.offset(route.metric, amount))
            if not heard.external:
                distance = topology.distance_rules.distance(policy, candidate, distance)
        reported, metric = formula.composite(route.metric), route.metric.across(link.metric)
        if (total := formula.composite(metric)) >= INFINITY:
            return "metric"
        third_party = (
            route.next_hop not in (0, link.source) and link.interface.medium is Medium.ETHERNET
        )
        next_hop = route.next_hop if third_party else neighbor.address
        route = route._replace(metric=metric, next_hop=next_hop, flags=route.flags & ~ACTIVE)
        return Path(
            neighbor,
            route,
            total,
            reported,
            distance,
            link.interface,
            heard,
            next_hop_on=link.interface,
        )

    def set_local(self, prefix: Prefix, via: Local, path: Path | None) -> None:
        destination = self._destination(path.route) if path else self.table.get(prefix)
        if destination and destination.paths.get(via) != path:
            self.dual.update(destination, via, path)

    def forget_if_empty(self, destination: Destination) -> None:
        if not destination.paths and self.table.get(destination.prefix) is destination:
            del self.table[destination.prefix]
            for neighbor in self.neighbors:
                neighbor.destinations.pop(destination, None)

    def _redistributes(self, route: table.Route) -> list[str] | None:
        rules = self.config.topology.redistribute
        destination = self.table.get(route.prefix)
        path = destination.paths.get(Local.REDISTRIBUTED) if destination else None
        if path and path.source and path.source in rules:
            options = rules[path.source].line().removeprefix(f"redistribute {path.source}")
            return [f"  Advertised by {self.source}{options}"]
        ours = self.source in (route.source, *self.rib.claims.get(route.prefix, ()))
        return [] if ours or route.source in rules else None

    # What DUAL asks for

    def candidates(self, destination: Destination) -> list[Path]:
        return installation.candidates(self, destination)

    def query(self, destination: Destination, sparing: Neighbor | None) -> Iterable[Neighbor]:
        for neighbor in self.advertiser.query(destination, sparing):
            neighbor.destinations[destination] = None
            yield neighbor

    def reply(self, destination: Destination, neighbor: Neighbor) -> None:
        self.journal.event("Send reply", destination.prefix, self.family.text(neighbor.address))
        self.advertiser.answer(destination, neighbor, Opcode.REPLY)

    def sia_query(self, destination: Destination, neighbor: Neighbor) -> None:
        self.advertiser.answer(destination, neighbor, Opcode.SIAQUERY)

    def stuck(self, destination: Destination, neighbors: list[Neighbor]) -> None:
        name = self.family.prefix_text(destination.prefix)
        self.host.log(
            "DUAL-3-SIA", f"Route {name} stuck-in-active state in base {self.asn}.  Cleaning up"
        )
        for neighbor in neighbors:
            neighbor.link.drop(neighbor, "stuck in active")

    def note(self, destination: Destination, event: str) -> None:
        self.journal.dual(destination, event)

    def changed(self, destination: Destination) -> None:
        if destination.reported and destination.reported.route != destination.last_route:
            self.serial += 1
            destination.serial, destination.last_route = self.serial, destination.reported.route
        successors, installed = destination.successors, destination.installed
        same = len(successors) == len(installed) and all(map(is_, successors, installed))
        plain = successors and isinstance(successors[0].via, Neighbor)
        if not (same and plain and self.config.topology.variance == 1):
            self._install(destination)
        if not destination.active:
            self.summaries.component_changed(destination)
            self.advertiser.mark((destination,))

    def _install(self, destination: Destination) -> None:
        destination.installed = destination.successors
        before = self.rib.routes.get(destination.prefix)
        if route := installation.table_route(self, destination):
            self.rib.offer(route)
        else:
            self.rib.withdraw(destination.prefix, self.source)
        if route and self.rib.routes.get(destination.prefix) is not before:
            self.journal.installed(destination, [hop.address or 0 for hop in route.next_hops])
