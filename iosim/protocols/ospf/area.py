"""One area: its interfaces, its database, and the router- and network-LSAs that describe them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from iosim.net.address import IPV4, Prefix
from iosim.protocols.ospf import lsa
from iosim.protocols.ospf.config import AreaConfig
from iosim.protocols.ospf.database import Content, Database, Entry
from iosim.protocols.ospf.interface_config import AreaId
from iosim.protocols.ospf.link import LOOPBACK, MULTIPOINT, VIRTUAL, Link
from iosim.protocols.ospf.lsa import Key, NetworkBody, RouterBody, RouterLink
from iosim.protocols.ospf.neighbor import State
from iosim.protocols.ospf.spf import Tree
from iosim.protocols.ospf.virtual import VirtualLink

if TYPE_CHECKING:
    from iosim.protocols.ospf.instance import Process


class Area:
    def __init__(self, process: "Process", number: AreaId) -> None:
        self.process, self.number = process, number
        self.kind = self.config.kind
        self.options = {"stub": 0, "nssa": lsa.NSSA}.get(self.kind, lsa.TAKES_EXTERNALS)
        self.links: list[Link] = []
        self.database = Database(process, lambda: self.links)
        self.tree = Tree()
        self.calculations = 0
        self.calculated_at = 0

    @property
    def config(self) -> AreaConfig:
        return self.process.config.areas.get(self.number) or AreaConfig()

    def content(self, body: lsa.Body) -> Content:
        return Content(self.options | lsa.DEMAND_CIRCUITS, body)

    def database_for(self, kind: int) -> Database | None:
        """None for a kind of LSA that has no place in this area."""
        if kind == lsa.EXTERNAL:
            return None if self.kind else self.process.externals
        known = lsa.ROUTER <= kind <= lsa.ASBR_SUMMARY or (
            kind == lsa.NSSA_EXTERNAL and self.kind == "nssa"
        )
        return self.database if known else None

    def find(self, key: Key) -> Entry | None:
        database = self.database_for(key.kind)
        return database.entries.get(key) if database else None

    def entries(self, *, with_externals: bool) -> list[Entry]:
        outside = self.process.externals.entries if with_externals and not self.kind else {}
        return [*self.database.entries.values(), *outside.values()]

    def describe(self) -> None:
        """Originate our router-LSA, and a network-LSA wherever we are the DR (section 12.4)."""
        process = self.process
        carries = any(
            isinstance(link, VirtualLink) and link.transit.link.area is self and _full(link)
            for link in process.links
        )
        is_boundary = process.is_boundary_router and self.kind != "stub"
        flags = (
            lsa.BORDER * process.is_border_router
            | lsa.BOUNDARY * is_boundary
            | lsa.VIRTUAL_END * carries
        )
        links = tuple(each for link in reversed(self.links) for each in self._router_links(link))
        own = Key(lsa.ROUTER, process.router_id, process.router_id)
        self.database.originate(lsa.ROUTER, {own: self.content(RouterBody(flags, links))})
        networks = {}
        for link in self.links:
            if link.state == "DR" and (attached := sorted(_full(link).values())):
                key = Key(lsa.NETWORK, link.address.host, process.router_id)
                mask = IPV4.masks[link.address.subnet.length]
                networks[key] = self.content(NetworkBody(mask, (process.router_id, *attached)))
        self.database.originate(lsa.NETWORK, networks)

    def _router_links(self, link: Link) -> Iterator[RouterLink]:
        config, host, full = self.process.config, link.address.host, _full(link)

        def stub(prefix: Prefix, cost: int) -> RouterLink:
            return RouterLink(prefix.network, IPV4.masks[prefix.length], lsa.STUB, cost)

        def through(identifier: int, kind: int, cost: int | None = None) -> RouterLink:
            return RouterLink(
                identifier, host, kind, 0xFFFF if config.max_metric else cost or link.cost
            )

        if link.kind == LOOPBACK:
            yield stub(Prefix(host, 32), link.cost)
        elif link.kind == VIRTUAL:
            yield from (through(peer, lsa.VIRTUAL) for peer in full.values())
        elif link.kind.startswith(MULTIPOINT):
            for address, peer in full.items():
                named = config.neighbors.get(address)
                yield through(peer, lsa.POINT_TO_POINT, named.cost if named else None)
            yield stub(Prefix(host, 32), 0)
        elif link.elects and (link.designated in full or (link.state == "DR" and full)):
            yield through(link.designated, lsa.TRANSIT)
        else:
            yield from (
                through(peer, lsa.POINT_TO_POINT) for peer in full.values() if not link.elects
            )
            yield stub(link.address.subnet, link.cost)
        yield from (stub(subnet, link.cost) for _, subnet in link.secondaries)


def _full(link: Link) -> dict[int, int]:
    """The router ids of the fully adjacent neighbours, by address."""
    return {
        address: each.router_id
        for address, each in link.neighbors.items()
        if each.state is State.FULL
    }
