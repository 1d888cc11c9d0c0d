"""The topology as SVG: addresses, AS boundaries, sessions, down links, and one prefix's next hops."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from iosim.lab.drawing.layout import Edge, Node, autonomous_system, edges_of, place
from iosim.lab.explain.evidence import Verdict
from iosim.lab.explain.sessions import verdicts
from iosim.lab.network import Network
from iosim.net.address import IPV4, IPV6, Family, Prefix
from iosim.net.config import GLOBAL_VRF, InterfaceConfigs
from iosim.net.link import Port
from iosim.net.names import Medium
from iosim.router.router import Router

Point = tuple[float, float]
_CELL, _MARGIN, _FONT = (330, 230), 130, 12
_INK, _FAINT, _DOWN, _BGP, _ROUTE = "#1f2933", "#52606d", "#c62828", "#6a1b9a", "#00796b"
_TINTS = ("#e3f2fd", "#fff3e0", "#e8f5e9", "#fce4ec", "#ede7f6", "#fffde7")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> "Box":
        return cls(
            centre[0] - width / 2,
            centre[1] - height / 2,
            centre[0] + width / 2,
            centre[1] + height / 2,
        )

    def touches(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


def _size(lines: list[str], font: int = _FONT) -> Point:
    """The font is monospaced, so that this holds in any viewer."""
    return max(
        len(line) + sum(each > "\u2e7f" for each in line) for line in lines
    ) * font * 0.61 + 6, len(lines) * (font + 2) + 2


def _along(a: Point, b: Point, share: float, bow: float = 0) -> Point:
    """On the curve from a to b that stands `bow` off the straight line at its middle."""
    length, off = math.dist(a, b) or 1, 4 * share * (1 - share) * bow
    return a[0] + (b[0] - a[0]) * share - (b[1] - a[1]) / length * off, a[1] + (
        b[1] - a[1]
    ) * share + (b[0] - a[0]) / length * off


class Picture:
    def __init__(self, network: Network) -> None:
        self._network, self._edges = network, edges_of(network)
        cells = place(network, self._edges)
        self._at = {
            node: (x * _CELL[0] + _MARGIN, y * _CELL[1] + _MARGIN) for node, (x, y) in cells.items()
        }
        self._verdicts = {
            router: list(verdicts(network, router)) for router in network.routers.values()
        }
        self._below: list[str] = []
        self._above: list[str] = []
        self._taken: list[Box] = []
        self._ink: list[Box] = []  # specks along the lines, which labels avoid where they can
        self._bows: dict[int, float] = {}

    def render(self, route: tuple[Family, Prefix] | None) -> str:
        self._boundaries()
        for node in self._at:
            self._node(node, route)
        self._lines()
        sessions = list(self._sessions())
        for edge in self._edges:
            self._port_labels(edge)
        for edge in self._edges:
            self._link_label(edge)
        for a, b, bow, text, colour in sessions:
            self._label(
                [text], [_along(a, b, share, bow) for share in (0.5, 0.4, 0.6, 0.3, 0.7)], colour
            )
        if route:
            self._next_hops(*route)
        title = self._network.manifest.title + (
            f"  (arrows: next hops to {route[0].prefix_text(route[1])})" if route else ""
        )
        left, top = (min(box[side] for box in self._taken) - 20 for side in (0, 1))
        right, bottom = (max(box[side] for box in self._taken) + 20 for side in (2, 3))
        if title := title.strip():
            top, right = top - 30, max(right, left + _size([title], 14)[0] + 40)
            self._text([title], (left + 20 + _size([title], 14)[0] / 2, top + 24), _INK, 14)
        width, height = round(right - left), round(bottom - top)
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width} '
                f'{height}" width="{width}" font-family="DejaVu Sans Mono, Menlo, Consolas, '
                'monospace" text-anchor="middle">',
                self._rectangle(Box(left, top, right, bottom), 'fill="white"'),
                *self._below,
                *self._above,
                "</svg>\n",
            ]
        )

    def _rectangle(self, box: Box, style: str) -> str:
        size = f'width="{box.right - box.left:.0f}" height="{box.bottom - box.top:.0f}"'
        return f'<rect x="{box.left:.0f}" y="{box.top:.0f}" {size} {style}/>'

    def _text(self, lines: list[str], centre: Point, colour: str, font: int = _FONT) -> None:
        for index, line in enumerate(lines):
            y = centre[1] + (index - (len(lines) - 1) / 2) * (font + 2) + font * 0.35
            self._above.append(
                f'<text x="{centre[0]:.0f}" y="{y:.0f}" font-size="{font}" fill="{colour}">{escape(line)}</text>'
            )

    def _label(self, lines: list[str], anchors: list[Point], colour: str) -> None:
        """At the free place that is nearest to the first anchor, and off the lines if it can be."""
        width, height = _size(lines)
        best: tuple[float, Point] | None = None
        for reach in range(1, 60):
            for rank, (x, y) in enumerate(anchors):
                for turn in range(8):
                    dx, dy = math.sin(turn * math.pi / 4), -math.cos(turn * math.pi / 4)
                    centre = (
                        x + dx * (width / 2 + 6 * reach - 2),
                        y + dy * (height / 2 + 6 * reach - 2),
                    )
                    box = Box.around(centre, width, height)
                    cost = reach * 3 + rank + turn % 2 + 9 * any(map(box.touches, self._ink))
                    if (not best or cost < best[0]) and not any(map(box.touches, self._taken)):
                        best = (cost, centre)
            if best and best[0] <= reach * 3 + 3:
                break
        centre = best[1] if best else anchors[0]
        self._taken.append(Box.around(centre, width, height))
        self._text(lines, centre, colour)

    def _curve(self, a: Point, b: Point, bow: float, style: str, tip: str = "") -> None:
        x, y = _along(a, b, 0.5, 2 * bow)
        way = f"M{a[0]:.0f} {a[1]:.0f} Q{x:.0f} {y:.0f} {b[0]:.0f} {b[1]:.0f}"
        title = f"<title>{escape(tip)}</title>" * bool(tip)
        self._below.append(f'<path d="{way}" fill="none" {style}>{title}</path>')
        specks = int(math.dist(a, b) / 12) + 1
        self._ink += [Box.around(_along(a, b, step / specks, bow), 4, 4) for step in range(specks)]

    def _boundaries(self) -> None:
        for number, asn in enumerate(sorted(set(filter(None, map(autonomous_system, self._at))))):
            members = [point for node, point in self._at.items() if autonomous_system(node) == asn]
            boxes = [_hull(members)]
            others = (
                point for node, point in self._at.items() if autonomous_system(node) not in (0, asn)
            )
            if any(boxes[0].touches(Box.around(point, 1, 1)) for point in others):
                boxes = [_hull([point]) for point in members]
            for box in boxes:
                self._below.append(
                    self._rectangle(
                        box,
                        f'rx="18" fill="{_TINTS[number % len(_TINTS)]}" stroke="#9aa5b1" stroke-dasharray="2 4"',
                    )
                )
                width, height = _size([f"AS {asn}"])
                centre = (box.left + 10 + width / 2, box.top + 6 + height / 2)
                self._taken += [
                    Box.around(centre, width, height),
                    Box.around(box[2:], 1, 1),
                    Box.around(box[:2], 1, 1),
                ]
                self._text([f"AS {asn}"], centre, _FAINT)

    def _node(self, node: Node, route: tuple[Family, Prefix] | None) -> None:
        lines, fill, stroke = ["LAN"], "#f5f7fa", _FAINT
        if isinstance(node, Router):
            configs = node.config.part(InterfaceConfigs).by_name
            loose = [
                each
                for name, each in sorted(configs.items(), key=lambda item: item[0])
                if each.ipv4 and not (name in node.ports and node.ports[name].link)
            ]
            stubs = [
                IPV4.prefix_text(each.ipv4[0].subnet)
                for each in loose
                if each.name.kind.medium is not Medium.TUNNEL and not each.name.is_sub
            ]
            lines = [
                node.name[:24] + " (off)" * (not node.host),
                *stubs[:2],
                *[f"and {len(stubs) - 2} more"] * (len(stubs) > 2),
            ]
            has_it = (
                route and node.host and route[1] in node.host.tables(GLOBAL_VRF, route[0]).routes
            )
            fill, stroke = "#e0f2f1" if has_it else "white", _INK if node.host else _DOWN
        width, height = _size(lines)
        box = Box.around(self._at[node], max(60, width + 14), height + 16)
        self._taken.append(box)
        self._above.append(
            self._rectangle(box, f'rx="8" fill="{fill}" stroke="{stroke}" stroke-width="2"')
        )
        top = self._at[node][1] - (len(lines) - 1) * (_FONT + 2) / 2
        self._text(lines[:1], (self._at[node][0], top), _INK)
        self._above[-1] = self._above[-1].replace("<text ", '<text font-weight="bold" ')
        self._text(lines[1:], (self._at[node][0], self._at[node][1] + (_FONT + 2) / 2), _FAINT)

    def _ends(self, edge: Edge) -> tuple[Point, Point, float]:
        return self._at[edge.ends[0]], self._at[edge.ends[1]], self._bows[id(edge)]

    def _lines(self) -> None:
        parallel, drawn = Counter(frozenset(edge.ends) for edge in self._edges), Counter[object]()
        for edge in self._edges:
            pair, (a, b) = frozenset(edge.ends), (self._at[end] for end in edge.ends)
            self._bows[id(edge)] = (
                (drawn[pair] - (parallel[pair] - 1) / 2) * 70 * (1 if a < b else -1)
            )
            drawn[pair] += 1
            style = f'stroke="{_INK}"' if edge.is_up else f'stroke="{_DOWN}" stroke-dasharray="8 6"'
            self._curve(
                *self._ends(edge),
                f'{style} stroke-width="2"',
                " -- ".join(str(port) for port in edge.ports if port),
            )

    def _sessions(self) -> Iterator[tuple[Point, Point, float, str, str]]:
        seen = set()
        for router, found in self._verdicts.items():
            for verdict in (each for each in found if each.protocol == "BGP" and each.far):
                if (
                    verdict.far
                    and (pair := frozenset((router, verdict.far))) not in seen
                    and not self._on_a_link(verdict)
                ):
                    seen.add(pair)
                    a, b, colour = (
                        self._at[router],
                        self._at[verdict.far],
                        _DOWN if verdict.cause else _BGP,
                    )
                    bow = min((48, -48, 75, -75), key=lambda bow: self._clutter(a, b, bow))
                    self._curve(
                        a, b, bow, f'stroke="{colour}" stroke-width="1.5" stroke-dasharray="3 4"'
                    )
                    yield a, b, bow, _session_name(router, verdict), colour

    def _clutter(self, a: Point, b: Point, bow: float) -> int:
        specks = [Box.around(_along(a, b, step / 10, bow), 50, 50) for step in range(3, 8)]
        return sum(box.touches(other) for box in specks for other in self._ink) + 20 * sum(
            box.touches(other) for box in specks for other in self._taken
        )

    def _on_a_link(self, verdict: Verdict) -> bool:
        link = verdict.interface and verdict.interface.port.link
        return bool(link and len(link.ports) == 2)

    def _address(self, port: Port) -> tuple[str, str]:
        """The port's label, and its subnet."""
        config = (
            self._network.routers[port.router].config.part(InterfaceConfigs).by_name.get(port.name)
        )
        if config and config.ipv4:
            host, subnet = config.ipv4[0]
            return (
                f"{port.name.short} .{'.'.join(IPV4.text(host).split('.')[min(3, subnet.length // 8) :])}",
                IPV4.prefix_text(subnet),
            )
        if config and (address := next(iter(config.ipv6), None)):
            return f"{port.name.short} ::{address.host & 0xFFFF:X}", IPV6.prefix_text(
                address.subnet
            )
        return port.name.short, ""

    def _port_labels(self, edge: Edge) -> None:
        a, b, bow = self._ends(edge)
        for port, near in zip(edge.ports, (True, False), strict=True):
            shares = [step / math.dist(a, b) for step in (55, 70, 85, 100)]
            if port:
                self._label(
                    [self._address(port)[0]],
                    [_along(a, b, share if near else 1 - share, bow) for share in shares],
                    _FAINT,
                )

    def _link_label(self, edge: Edge) -> None:
        port, router = edge.ports[0], self._network.routers[edge.ports[0].router]
        found = [
            each
            for each in self._verdicts[router]
            if each.interface and each.interface.port is port and each.far
        ]
        found = [
            each
            for each in found
            if (each.protocol != "BGP" or self._on_a_link(each))
            and not (each.cause and not each.cause.is_mistake)
        ]
        config = router.config.part(InterfaceConfigs).by_name.get(port.name)
        subnets = (
            [self._address(each)[1] for each in edge.ports if each]
            if edge.ports[1] or port is edge.link.ports[0]
            else []
        )
        lines = [
            *dict.fromkeys(subnets),
            ", ".join(dict.fromkeys(_session_name(router, each) for each in found)),
            config.description[:24] if config else "",
            "down" * (not edge.is_up),
        ]
        if lines := list(filter(None, lines)):
            a, b, bow = self._ends(edge)
            healthy = edge.is_up and not any(each.cause for each in found)
            self._label(
                lines,
                [_along(a, b, share, bow) for share in (0.5, 0.42, 0.58, 0.35, 0.65)],
                _INK if healthy else _DOWN,
            )

    def _next_hops(self, family: Family, prefix: Prefix) -> None:
        for edge in self._edges:
            a, b, bow = self._ends(edge)
            for port, near in zip(edge.ports, (True, False), strict=True):
                host = self._network.routers[port.router].host if port else None
                rib = host.tables(GLOBAL_VRF, family) if host else None
                route = (
                    next(
                        (
                            each
                            for each in rib.matches(prefix.network)
                            if each.prefix.length <= prefix.length
                        ),
                        None,
                    )
                    if rib
                    else None
                )
                if (
                    rib
                    and route
                    and any(
                        hop.address and hop.interface.way_down()[0][-1].port is port
                        for hop in rib.resolve(route)
                    )
                ):
                    share, step = (
                        (0.42, -14 / math.dist(a, b)) if near else (0.58, 14 / math.dist(a, b))
                    )
                    tip, tail = _along(a, b, share, bow), _along(a, b, share + step, bow)
                    dx, dy = (tip[0] - tail[0]) / 2, (tip[1] - tail[1]) / 2
                    corners = (tip, (tail[0] - dy, tail[1] + dx), (tail[0] + dy, tail[1] - dx))
                    self._above.append(
                        f'<polygon points="{" ".join(f"{x:.0f},{y:.0f}" for x, y in corners)}" fill="{_ROUTE}"/>'
                    )


def _hull(points: Sequence[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs) - 115, min(ys) - 85, max(xs) + 115, max(ys) + 85)


def _session_name(router: Router, verdict: Verdict) -> str:
    name = verdict.protocol.replace(" for IPv6", "v6")
    if name == "BGP" and verdict.far:
        name = "iBGP" if autonomous_system(router) == autonomous_system(verdict.far) else "eBGP"
    return name + " down" * bool(verdict.cause)
