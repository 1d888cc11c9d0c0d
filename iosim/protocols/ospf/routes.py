"""From the areas' trees to a routing table: inter-area and external routes (RFC 2328 16.2 to 16.4)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from iosim.net.address import IPV4, Prefix
from iosim.protocols.ospf import lsa
from iosim.protocols.ospf.area import Area
from iosim.protocols.ospf.config import BACKBONE
from iosim.protocols.ospf.lsa import INFINITY, ExternalBody, Lsa, SummaryBody, masked
from iosim.protocols.ospf.spf import Reach

if TYPE_CHECKING:
    from iosim.protocols.ospf.instance import Process

K = TypeVar("K")
INTRA, INTER = "intra area", "inter area"


class Path(NamedTuple):
    kind: str  # as `show ip route PREFIX` names it
    rank: tuple[int, ...]  # the lower wins
    reach: Reach
    area: Area | None
    external: Lsa | None = None

    @property
    def metric(self) -> int:
        body = self.external.body if self.external else None
        return (
            body.metric
            if isinstance(body, ExternalBody) and body.metric_type == 2
            else self.reach.cost
        )

    @property
    def tag(self) -> int:
        body = self.external.body if self.external else None
        return body.tag if isinstance(body, ExternalBody) else 0


class Routes:
    def __init__(self) -> None:
        self.networks: dict[Prefix, Path] = {}
        self.boundary_routers: dict[int, Path] = {}

    def calculate(self, process: "Process") -> None:
        for area in process.areas.values():
            for prefix, reach in area.tree.networks.items():
                _offer(self.networks, prefix, Path(INTRA, (0, reach.cost), reach, area))
            for router, reach in area.tree.routers.items():
                if reach.flags & lsa.BOUNDARY and not area.kind:
                    _offer(self.boundary_routers, router, Path(INTRA, (0, reach.cost), reach, area))
        for area in process.areas.values():
            # A border router with a way into the backbone believes no other area (RFC 3509).
            if area.number == BACKBONE or not process.has_backbone_connection:
                self._add_summaries(process, area)
        for area in process.areas.values():
            if any(reach.flags & lsa.VIRTUAL_END for reach in area.tree.routers.values()):
                self._take_shortcuts(area)
        internal = dict(self.networks)
        for each in process.externals.live(lsa.EXTERNAL):
            boundary = self.boundary_routers.get(each.header.key.advertiser)
            self._add_external(each, boundary and boundary.reach, None, internal)
        for area in process.areas.values():
            for each in area.database.live(lsa.NSSA_EXTERNAL):
                from_a_peer = (
                    process.is_border_router
                    and not each.header.options & lsa.PROPAGATE
                    and not each.header.key.identifier
                )
                way = area.tree.routers.get(each.header.key.advertiser)
                if way and way.flags & lsa.BOUNDARY and not from_a_peer:
                    self._add_external(each, way, area, internal)

    def _add_summaries(self, process: "Process", area: Area) -> None:
        own = process.border.active_ranges() if process.is_border_router else {}
        for prefix, reach in _summaries(area, lsa.SUMMARY):
            if prefix not in own:
                _offer(self.networks, prefix, Path(INTER, (1, reach.cost), reach, area))
        for prefix, reach in _summaries(area, lsa.ASBR_SUMMARY):
            if prefix.network != process.router_id:
                _offer(
                    self.boundary_routers, prefix.network, Path(INTER, (1, reach.cost), reach, area)
                )

    def _take_shortcuts(self, transit: Area) -> None:
        """Traffic need not follow a virtual link to its far end (section 16.3)."""
        for prefix, reach in _summaries(transit, lsa.SUMMARY):
            if (path := self.networks.get(prefix)) and path.area and path.area.number == BACKBONE:
                known = {hop.way for hop in path.reach.hops}
                if reach.cost < path.reach.cost or any(hop.way not in known for hop in reach.hops):
                    self.networks[prefix] = path._replace(reach=reach.joined(path.reach))

    def _add_external(
        self, each: Lsa, reach: Reach | None, nssa: Area | None, internal: dict[Prefix, Path]
    ) -> None:
        body, key = each.body, each.header.key
        assert isinstance(body, ExternalBody)
        if not reach or body.metric >= INFINITY:
            return
        if body.forward:
            covering = (
                internal.get(IPV4.prefix(body.forward, length)) for length in range(32, 0, -1)
            )
            way = next(filter(None, covering), None)
            if (
                not way
                or (nssa and way.area is not nssa)
                or any(hop.link.address.host == body.forward for hop in way.reach.hops)
            ):
                return
            reach = way.reach._replace(
                hops=tuple(
                    hop._replace(address=hop.address or body.forward) for hop in way.reach.hops
                )
            )
        reach = reach.onward(body.metric if body.metric_type == 1 else 0, key.advertiser)
        # Between equals: a type 7 that is to be translated, then a type 5, then the rest (RFC 3101).
        tie = 1 if not nssa else 0 if each.header.options & lsa.PROPAGATE else 2
        rank = (2, reach.cost, tie) if body.metric_type == 1 else (3, body.metric, reach.cost, tie)
        kind = f"{'NSSA ' * bool(nssa)}extern {body.metric_type}"
        _offer(
            self.networks, masked(key.identifier, body.mask), Path(kind, rank, reach, nssa, each)
        )


def _summaries(area: Area, kind: int) -> Iterator[tuple[Prefix, Reach]]:
    for header, body in area.database.live(kind):
        border = area.tree.routers.get(header.key.advertiser)
        if (
            border
            and border.flags & lsa.BORDER
            and isinstance(body, SummaryBody)
            and body.metric < INFINITY
        ):
            prefix = masked(
                header.key.identifier, body.mask if kind == lsa.SUMMARY else IPV4.masks[32]
            )
            yield prefix, border.onward(body.metric, header.key.advertiser)


def _offer(table: dict[K, Path], key: K, path: Path) -> None:
    known = table.get(key)
    if known and path.rank == known.rank:
        path = known._replace(reach=path.reach.joined(known.reach))
    if not known or path.rank <= known.rank:
        table[key] = path
