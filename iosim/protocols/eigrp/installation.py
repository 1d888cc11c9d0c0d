"""Which paths may be used, and the route that they make in the routing table."""

from math import gcd
from typing import TYPE_CHECKING

from iosim.net.address import IPV4
from iosim.protocols.eigrp.neighbor import Neighbor
from iosim.protocols.eigrp.packets import CANDIDATE_DEFAULT
from iosim.protocols.eigrp.topology import Destination, Local, Path, is_feasible
from iosim.routing.route import NextHop, Route

if TYPE_CHECKING:
    from iosim.protocols.eigrp.instance import Process

_SHARES = 240  # what the best path gets, before the shares are reduced to lowest terms
_LARGEST_RIB_METRIC = 0xFFFFFFFF


def _preference(path: Path) -> tuple[int, int]:
    if path.via is Local.REDISTRIBUTED:
        return 2, 0  # a learned path that is usable at all has displaced its source
    if path.via is Local.SUMMARY:
        return (0 if path.administrative_distance < 90 else 3), 1
    if path.via is Local.CONNECTED:
        return 0, 0
    return 1, bool(path.route.external)


def rib_metric(process: "Process", distance: int) -> int:
    return distance // process.config.rib_scale if process.formula.wide else distance


def candidates(process: "Process", destination: Destination) -> list[Path]:
    """EIGRP uses and passes on only what the routing table would take from it."""
    rib, prefix = process.rib, destination.prefix
    usable = [
        path
        for path in destination.paths.values()
        if isinstance(path.via, Local)
        or (
            not rib.outranks(prefix, process.source, path.administrative_distance)
            and rib_metric(process, path.distance) < _LARGEST_RIB_METRIC
        )
    ]
    if len(usable) < 2:
        return usable
    best = min(map(_preference, usable))
    usable = [path for path in usable if _preference(path) == best]
    return sorted(usable, key=lambda path: path.distance)


def forwarding_paths(process: "Process", destination: Destination) -> list[Path]:
    """The successors, and with variance the feasible successors that are close enough."""
    topology, paths = process.config.topology, destination.successors
    if topology.variance > 1 and paths and not destination.active:
        limit = topology.variance * paths[0].distance
        paths = paths + [
            path
            for path in candidates(process, destination)
            if paths[0].distance < path.distance <= limit and is_feasible(path, destination)
        ]
    return paths[: topology.paths]


def table_route(process: "Process", destination: Destination) -> Route | None:
    paths = forwarding_paths(process, destination)
    if paths and paths[0].via is Local.REDISTRIBUTED and Local.SUMMARY in destination.paths:
        paths = [destination.paths[Local.SUMMARY]]
    if not paths or paths[0].via in (Local.CONNECTED, Local.REDISTRIBUTED):
        return None
    best = paths[0]
    shares = [max(1, (2 * _SHARES * best.distance // max(1, p.distance) + 1) // 2) for p in paths]
    hops = tuple(
        NextHop(
            path.route.next_hop or None,
            path.interface,
            rib_metric(process, path.distance),
            path.via.address if isinstance(path.via, Neighbor) else None,
            share // gcd(*shares),
            path.route.metric,
        )
        for path, share in zip(paths, shares, strict=True)
    )
    external = bool(best.route.external)
    return Route(
        destination.prefix,
        process.source,
        "D" if not external else "D EX" if process.family is IPV4 else "EX",
        best.administrative_distance,
        hops[0].metric,
        hops,
        "external" if external else "internal",
        best.route.tag,
        is_summary=best.via is Local.SUMMARY,
        candidate_default=bool(best.route.flags & CANDIDATE_DEFAULT),
    )
