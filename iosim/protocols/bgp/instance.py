"""The BGP speaker of one VRF: its identifier, its tables and its neighbours."""

from iosim.net.address import FAMILIES, IPV4, Family
from iosim.protocols.bgp.config import Scope
from iosim.protocols.bgp.loc_rib import LocRib
from iosim.protocols.bgp.neighbor import Neighbor, cease
from iosim.routing.host import Host
from iosim.routing.route import Source


class Speaker:
    __slots__ = (
        "_automatic_id", "config", "host", "neighbors", "router_id", "scope", "source", "tables",
        "vrf",
    )  # fmt: skip

    def __init__(self, host: Host, scope: Scope) -> None:
        self.host, self.scope, self.config, self.vrf = host, scope, scope.bgp, scope.vrf
        self.source = Source("bgp", self.config.asn)
        self.router_id = self._automatic_id = 0
        self.tables: dict[Family, LocRib] = {}
        self.neighbors: dict[tuple[Family, int], Neighbor] = {}

    @property
    def cluster_id(self) -> int:
        return self.config.cluster_id or self.router_id

    def stop(self) -> None:
        for neighbor in self.neighbors.values():
            neighbor.remove(cease("BGP protocol initialization", 3))
        for table in self.tables.values():
            table.stop()

    def reconfigure(self) -> None:
        scope, host = self.scope, self.host
        configured = scope.router_id or self.config.scope().router_id
        if configured or not self._automatic_id:
            self._automatic_id = (
                0 if configured else host.highest_address("") or host.highest_address(self.vrf)
            )
        self.router_id = configured or self._automatic_id
        families = {
            f: scope.families[f]
            for f in FAMILIES
            if f in scope.families and host.ip.forwarding.routes(f)
        }
        gone = [
            self.tables.pop(f)
            for f, table in list(self.tables.items())
            if table.config is not families.get(f)
        ]
        for neighbor in self.neighbors.values():
            if any(table.family in neighbor.peerings for table in gone):
                neighbor.reset(cease("Capability changed", 6))
        for table in gone:
            table.stop()
        for family, config in families.items():
            if family not in self.tables:
                self.tables[family] = LocRib(self, config)
        self._reconfigure_neighbors()
        for table in self.tables.values():
            table.reconfigure()

    def _reconfigure_neighbors(self) -> None:
        wanted = {each.address: each for each in self.scope.neighbors.values() if each.address}
        for address, neighbor in list(self.neighbors.items()):
            if wanted.get(address) is not neighbor.config:
                self.neighbors.pop(address).remove(cease("Neighbor deleted", 3))
        for address, config in wanted.items():
            if address not in self.neighbors:
                self.neighbors[address] = Neighbor(self, config)
            self.neighbors[address].reconfigure()

    def sorted_neighbors(self, family: Family | None = None) -> list[Neighbor]:
        chosen = (
            each for each in self.neighbors.values() if family is None or family in each.policies
        )
        return sorted(chosen, key=lambda each: (each.family is not IPV4, each.address))
