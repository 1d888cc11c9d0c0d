"""The topology, in characters."""

from iosim.lab.drawing.layout import edges_of, place
from iosim.lab.network import Network
from iosim.router.router import Router

MOST_IN_A_TERMINAL = 24
_WIDTH, _ROW = 78, 4


def picture(network: Network, current: Router) -> list[str]:
    if len(network.routers) > MOST_IN_A_TERMINAL:
        return []
    widest = min(16, max(map(len, network.routers))) + 3
    column, edges = max(14, widest + 6), edges_of(network)
    points = {
        node: (x * column + widest // 2, y * _ROW)
        for node, (x, y) in place(network, edges, _WIDTH // column).items()
    }
    canvas = [
        [" "] * (max(x for x, _ in points.values()) + widest)
        for _ in range(max(y for _, y in points.values()) + 1)
    ]
    for edge in sorted(edges, key=lambda each: not each.is_up):
        (x, y), (far_x, far_y) = (points[end] for end in edge.ends)
        steps = abs(far_y - y) or abs(far_x - x)
        stroke = (
            "-"
            if y == far_y
            else "|"
            if x == far_x
            else "\\"
            if (far_x > x) == (far_y > y)
            else "/"
        )
        for step in range(1, steps):
            broken = not edge.is_up and step == steps // 2
            canvas[y + (far_y - y) * step // steps][x + (far_x - x) * step // steps] = (
                "X" if broken else stroke if edge.is_up else "."
            )
    for node, (x, y) in points.items():
        label = "(LAN)"
        if isinstance(node, Router):
            label = f"{'[' if node.host else '{'}{node.name[:16]}{'*' * (node is current)}{']' if node.host else '}'}"
        start = max(0, x - len(label) // 2)
        canvas[y][start : start + len(label)] = label
    return [f"  {''.join(row)}".rstrip() for row in canvas]
