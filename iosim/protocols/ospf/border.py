"""What an area border router tells each area of the others (RFC 2328 section 12.4.3)."""

from typing import TYPE_CHECKING

from iosim.net.address import DEFAULT_ROUTE, IPV4, Prefix
from iosim.protocols.ospf import lsa
from iosim.protocols.ospf.area import Area
from iosim.protocols.ospf.config import BACKBONE
from iosim.protocols.ospf.lsa import Key, SummaryBody
from iosim.protocols.ospf.routes import INTRA, Path, Routes

if TYPE_CHECKING:
    from iosim.protocols.ospf.instance import Process


class Border:
    def __init__(self, process: "Process") -> None:
        self._process = process

    def active_ranges(self) -> dict[Prefix, tuple[Area, int]]:
        """Those with a network in them, each with its cost: on IOS, that of its cheapest part."""
        active = {}
        for area in self._process.areas.values():
            for outer, settings in area.config.ranges.items():
                costs = [
                    reach.cost
                    for prefix, reach in area.tree.networks.items()
                    if IPV4.covers(outer, prefix)
                ]
                if costs:
                    active[outer] = (area, min(costs) if settings.cost is None else settings.cost)
        return active

    def originate(self, routes: Routes) -> None:
        process = self._process
        for area in process.areas.values():
            networks, routers = {}, {}
            if process.is_border_router:
                networks = self._networks_for(area, routes)
                routers = {
                    router: path.reach.cost
                    for router, path in routes.boundary_routers.items()
                    if not area.kind and self._crosses(path, area)
                }
            identifiers = lsa.identifiers(list(networks))
            summaries = {
                identifiers[prefix]: SummaryBody(IPV4.masks[prefix.length], cost)
                for prefix, cost in networks.items()
                if cost < lsa.INFINITY
            }
            self._issue(area, lsa.SUMMARY, summaries)
            boundaries = {router: SummaryBody(0, cost) for router, cost in routers.items()}
            self._issue(area, lsa.ASBR_SUMMARY, boundaries)

    def _issue(self, area: Area, kind: int, bodies: dict[int, SummaryBody]) -> None:
        own = self._process.router_id
        contents = {Key(kind, name, own): area.content(body) for name, body in bodies.items()}
        area.database.originate(kind, contents)

    def _crosses(self, path: Path, into: Area) -> bool:
        """Only the backbone passes on what it has from other areas."""
        if (
            not path.area
            or path.external
            or path.area is into
            or any(hop.link.area is into for hop in path.reach.hops)
        ):
            return False
        return path.kind == INTRA or path.area.number == BACKBONE

    def _networks_for(self, into: Area, routes: Routes) -> dict[Prefix, int]:
        default = (
            {DEFAULT_ROUTE: into.config.default_cost}
            if into.kind == "stub" or into.config.no_summary
            else {}
        )
        if into.config.no_summary:
            return default
        is_transit = any(reach.flags & lsa.VIRTUAL_END for reach in into.tree.routers.values())

        def condenses(area: Area) -> bool:
            return area is not into and not (is_transit and area.number == BACKBONE)

        offered = [
            (prefix, area, cost)
            for prefix, (area, cost) in self.active_ranges().items()
            if condenses(area) and not area.config.ranges[prefix].not_advertise
        ]
        for prefix, path in routes.networks.items():
            if (
                (area := path.area)
                and self._crosses(path, into)
                and self._process.calculation.is_usable(prefix, path)
            ):
                ranges = area.config.ranges if path.kind == INTRA and condenses(area) else ()
                if not any(IPV4.covers(outer, prefix) for outer in ranges):
                    offered.append((prefix, area, path.reach.cost))
        permits = self._process.host.policy.prefix_list_permits
        return {
            prefix: cost
            for prefix, area, cost in offered
            if permits(IPV4, area.config.filters.get("out", ""), prefix)
            and permits(IPV4, into.config.filters.get("in", ""), prefix)
        } | default
