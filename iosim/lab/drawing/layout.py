"""Where a lab's routers and LANs stand on a grid. Both the terminal and the SVG draw from this."""

import math
import random
from dataclasses import dataclass

from iosim.lab.network import Network
from iosim.net.link import Link, Port
from iosim.protocols.bgp.running_config import BgpRouter
from iosim.router.router import Router

MOST_DRAWN = 60
Node = Router | Link  # a link of three ends or more is drawn as a node of its own
Cell = tuple[int, int]


@dataclass
class Edge:
    link: Link
    ends: tuple[Node, Node]
    ports: tuple[Port, Port | None]

    @property
    def is_up(self) -> bool:
        return all(port.lit and port.carrier and not port.cut for port in self.ports if port)


def autonomous_system(node: Node) -> int:
    bgp = node.config.part(BgpRouter).config if isinstance(node, Router) else None
    return bgp.asn if bgp else 0


def edges_of(network: Network) -> list[Edge]:
    edges = []
    for link in network.wiring.links:
        routers = [network.routers[port.router] for port in link.ports]
        if len(routers) == 2:
            edges += [Edge(link, (routers[0], routers[1]), (link.ports[0], link.ports[1]))] * (
                routers[0] is not routers[1]
            )
        else:
            edges += [
                Edge(link, (router, link), (port, None))
                for router, port in zip(routers, link.ports, strict=True)
            ]
    return edges


def _side(a: Cell, b: Cell, c: Cell) -> int:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


class _Annealer:
    """Moves one node at a time toward short lines that neither cross nor pass over a node."""

    def __init__(
        self, count: int, pairs: list[tuple[int, int]], groups: list[list[int]], columns: int
    ) -> None:
        self._pairs, self._groups, self._random = pairs, groups, random.Random(count).random
        self._columns = min(columns, max(3, math.ceil(math.sqrt(count) * 1.6)))
        self._rows = math.ceil(count * 2.2 / self._columns) + 1
        self._touching = [[pair for pair in pairs if node in pair] for node in range(count)]
        self.cells: list[Cell] = [
            (index % self._columns, index // self._columns) for index in range(count)
        ]

    def _passes_over(self, pair: tuple[int, int], node: int) -> bool:
        a, b, c = self.cells[pair[0]], self.cells[pair[1]], self.cells[node]
        if not (
            min(a[0], b[0]) <= c[0] <= max(a[0], b[0])
            and min(a[1], b[1]) <= c[1] <= max(a[1], b[1])
        ):
            return False
        return (
            node not in pair and _side(a, b, c) ** 2 * 4 < (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
        )

    def _cost(self, moved: set[int]) -> float:
        """Of all that depends on where these nodes are."""
        cells, cost = self.cells, 0.0
        own = {pair: None for node in moved for pair in self._touching[node]}
        for pair in self._pairs:
            if pair not in own:
                cost += 60 * sum(self._passes_over(pair, node) for node in moved)
                continue
            a, b = cells[pair[0]], cells[pair[1]]
            cost += (
                (a[0] - b[0]) ** 2
                + 1.1 * (a[1] - b[1]) ** 2
                + 60 * sum(self._passes_over(pair, n) for n in range(len(cells)))
            )
            for other in self._pairs:
                c, d = cells[other[0]], cells[other[1]]
                if _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0:
                    cost += 4 if other in own else 8
        for group in self._groups:
            xs, ys = [cells[n][0] for n in group], [cells[n][1] for n in group]
            inside = sum(min(xs) <= x <= max(xs) and min(ys) <= y <= max(ys) for x, y in cells)
            cost += 25 * (inside - len(group)) + 0.5 * (max(xs) - min(xs) + max(ys) - min(ys))
        return cost + sum(
            0.05 * (cells[node][1] + abs(cells[node][0] - node * self._columns / len(cells)))
            for node in moved
        )

    def run(self) -> None:
        cells, steps = (
            self.cells,
            min(9000, 500 * len(self.cells), 400_000 // (len(self._pairs) + 1)),
        )
        for step in range(steps):
            node = int(self._random() * len(cells))
            target = (int(self._random() * self._columns), int(self._random() * self._rows))
            if self._touching[node] and self._random() < 0.6:  # beside one of its neighbours
                x, y = cells[
                    sum(self._touching[node][int(self._random() * len(self._touching[node]))])
                    - node
                ]
                target = (
                    min(self._columns - 1, max(0, x + int(self._random() * 3) - 1)),
                    max(0, y + int(self._random() * 3) - 1),
                )
            other = cells.index(target) if target in cells else node
            before, old = self._cost({node, other}), cells[node]
            cells[other], cells[node] = old, target
            if self._cost({node, other}) - before > -12 * (1 - step / steps) ** 3 * math.log(
                self._random() or 1
            ):
                cells[node], cells[other] = old, target if other != node else old


def place(network: Network, edges: list[Edge], columns: int = 12) -> dict[Node, Cell]:
    nodes: list[Node] = [
        *network.routers.values(),
        *dict.fromkeys(e.link for e in edges if not e.ports[1]),
    ]
    index = {node: number for number, node in enumerate(nodes)}
    pairs = sorted(
        {
            (min(index[a], index[b]), max(index[a], index[b]))
            for a, b in (edge.ends for edge in edges)
        }
    )
    systems = {
        asn: [index[n] for n in nodes if autonomous_system(n) == asn]
        for asn in filter(None, map(autonomous_system, nodes))
    }
    annealer = _Annealer(
        len(nodes), pairs, [group for group in systems.values() if len(group) > 1], columns
    )
    annealer.run()
    xs, ys = (sorted({cell[axis] for cell in annealer.cells}) for axis in (0, 1))
    return {
        node: (x - xs[0], y - ys[0]) for node, (x, y) in zip(nodes, annealer.cells, strict=True)
    }
