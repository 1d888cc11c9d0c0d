"""Adj-RIB-Out: what one neighbour has been told, and when and how it is told more."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, chain
from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, MINUTE, SECOND
from iosim.net.address import DEFAULT_ROUTE, Prefix
from iosim.protocols.bgp.attributes import Attributes
from iosim.protocols.bgp.bestpath import selected
from iosim.protocols.bgp.bundles import Bundle, Bundles
from iosim.protocols.bgp.export import export, is_plainly_due, rewrite
from iosim.protocols.bgp.packets import LARGEST_MESSAGE, SEND, Nlri, Update, nlri_sizes
from iosim.protocols.bgp.table import Kind, Path, as_candidate
from iosim.routing.redistribution import candidate_for

if TYPE_CHECKING:
    from iosim.protocols.bgp.peering import Peering

EXTERNAL_INTERVAL = 30  # seconds; inside an AS, and in a VRF, it is 0
SCAN_INTERVAL = MINUTE
Told = tuple[tuple[int, Attributes], ...]  # by path identifier


def advertisement_interval(kind: Kind, vrf: str, configured: int | None) -> int:
    if configured is not None:
        return configured
    return 0 if kind is Kind.INTERNAL or vrf else EXTERNAL_INTERVAL


class AdjRibOut:
    def __init__(self, peering: "Peering") -> None:
        self._peering, self._table = peering, peering.table
        self._scheduler = scheduler = peering.table.host.scheduler
        self._with_ids = peering.session.agreed(peering.family, SEND)
        self._sent: dict[Bundle, Told] = {}
        self.sent = _Sent(self._table.bundles, self._sent)
        self.counts: Counter[str] = Counter()
        self.denied: Counter[str] = Counter()
        self.version = 1
        self.condition_holds = False
        self.default: Attributes | None = None  # what default-originate sends
        self._pending: dict[Bundle, None] = {}
        self._held: dict[Bundle, None] = {}  # announcements that await the interval
        self._next_run = 0
        self._repeating = self._owes_end_of_rib = False
        self._soon = scheduler.timer(self._run, significant=True)
        self._later = scheduler.timer(self._run, significant=True)
        self._scanner = scheduler.timer(self.check_conditions, significant=True)

    def close(self) -> None:
        for timer in (self._soon, self._later, self._scanner):
            timer.stop()
        self._table.rib.listeners.pop(self._routing_table_changed, None)
        for bundle in self._sent:
            self._table.discard_if_unused(bundle)

    def has_sent(self, bundle: Bundle) -> bool:
        return bundle in self._sent

    def follow_split(self, bundle: Bundle, twin: Bundle) -> None:
        if bundle in self._sent:
            self._sent[twin] = self._sent[bundle]
        for waiting in (self._pending, self._held):
            if bundle in waiting:
                waiting[twin] = None

    def mark(self, bundle: Bundle) -> None:
        self._pending[bundle] = None
        self._soon.start_if_idle(MILLISECOND)
        if self._peering.settings.condition:
            self.check_conditions(soon=True)

    def review(self) -> None:
        self._pending.update(dict.fromkeys(self._table.bundles.of.values()))
        self._next_run = 0
        self._soon.start_if_idle(MILLISECOND)

    def send_everything(self, *, first_time: bool = False) -> None:
        self._repeating, self._owes_end_of_rib = True, self._owes_end_of_rib or first_time
        self.check_conditions()
        self.review()

    def _routing_table_changed(self, *_: object) -> None:
        self.check_conditions(soon=True)

    def check_conditions(self, *, soon: bool = False) -> None:
        """These look at a whole table, so IOS leaves them to its scanner, once a minute."""
        settings = self._peering.settings
        if settings.default_originate:
            self._table.rib.listeners[self._routing_table_changed] = None
        else:
            self._table.rib.listeners.pop(self._routing_table_changed, None)
        if soon:
            if settings.condition or settings.default_originate:
                self._scanner.start_if_idle(SCAN_INTERVAL - self._scheduler.now % SCAN_INTERVAL)
            return
        if (default := self._default_route()) != self.default:
            self.default = default
            self.mark(*self._table.bundles.holding([DEFAULT_ROUTE], create=True))
        table, holds = self._table, True
        if condition := settings.condition:
            routes = (
                table.candidate(p, each.best) for p, each in table.destinations.items() if each.best
            )
            exists = any(
                table.host.policy.apply(condition.condition_map, route) for route in routes
            )
            holds = exists == (condition.test == "exist-map")
        if holds != self.condition_holds:
            self.condition_holds = holds
            self.review()

    def _default_route(self) -> Attributes | None:
        table, route_map = self._table, self._peering.settings.default_originate
        if route_map is None:
            return None
        route = as_candidate(table.family, DEFAULT_ROUTE, Attributes(), False)
        if route_map:
            routes = (candidate_for(table.rib, each) for each in table.rib.routes.values())
            if not (
                match := next((r for r in routes if table.host.policy.apply(route_map, r)), None)
            ):
                return None
            route = match
        attributes = rewrite(self._peering, Path(Kind.SOURCED, Attributes()), route)
        bare = self._peering.neighbor.kind is Kind.EXTERNAL and not route.metric_was_set
        return attributes._replace(med=None) if bare else attributes

    def _wanted(self, bundle: Bundle) -> Told:
        if self.default and bundle.prefix == DEFAULT_ROUTE:
            return ((int(self._with_ids), self.default),)
        if not (best := bundle.best):
            return ()
        selection = self._peering.settings.advertise_paths if self._with_ids else None
        others = selected(selection, best, bundle.additional) if selection else ()
        wanted: Told = ()
        for path in (best, *others):
            if isinstance(outcome := export(self._peering, bundle, path), str):
                self.denied[outcome] += len(bundle.members)
            else:
                wanted += ((path.sent_id if self._with_ids else 0, outcome),)
        return wanted

    def _due(self, may_announce: bool) -> dict[Bundle, None]:
        if may_announce and self._held:
            self._pending, self._held = self._held | self._pending, {}
        if self._peering.filters_out or self._peering.settings.condition:
            for bundle in [each for each in self._pending if len(each.members) > 1 and each.best]:
                self._table.bundles.separate(bundle)
        due, self._pending = self._pending, {}
        return due

    def _run(self) -> None:
        """Withdrawals go at once; announcements go at most once in an interval."""
        peering, now = self._peering, self._scheduler.now
        may_announce = now >= self._next_run
        withdrawn: list[Nlri] = []
        announced: dict[Attributes, list[tuple[Bundle, int]]] = {}
        for bundle in self._due(may_announce):
            if not may_announce and bundle not in self._sent and is_plainly_due(peering, bundle):
                self._held[bundle] = None  # its attributes can wait to be worked out too
                continue
            wanted, sent = self._wanted(bundle), dict(self._sent.pop(bundle, ()))
            self._held.pop(bundle, None)
            told: Told = ()
            for path_id, attributes in wanted:
                before = sent.pop(path_id, None)
                is_news = self._repeating or before != attributes
                if is_news and may_announce:
                    announced.setdefault(attributes, []).append((bundle, path_id))
                    if before:
                        self.counts["implicit"] += len(bundle.members)
                    before = attributes
                elif is_news:
                    self._held[bundle] = None
                if before:
                    told += ((path_id, before),)
            for path_id in sent:
                withdrawn += bundle.nlris(path_id)
            if told:
                self._sent[bundle] = told
            elif sent:
                self._table.discard_if_unused(bundle)
        if withdrawn or announced or self._owes_end_of_rib:
            self._send(tuple(withdrawn), announced)
        self._repeating = False
        if announced:
            neighbor, configured = peering.neighbor, peering.settings.advertisement_interval
            self._next_run = now + SECOND * advertisement_interval(
                neighbor.kind, neighbor.speaker.vrf, configured
            )
        self._later.stop()
        if self._held:
            self._later.start(self._next_run - now)
        else:
            self.version = self._table.version

    def _send(
        self, withdrawn: tuple[Nlri, ...], announced: dict[Attributes, list[tuple[Bundle, int]]]
    ) -> None:
        peering, family, with_ids = self._peering, self._peering.family, self._with_ids
        updates = _packed(Update(family, withdrawn, None, (), with_ids)) if withdrawn else []
        for attributes, runs in announced.items():
            parts = [bundle.nlris(path_id) for bundle, path_id in runs]
            nlris = parts[0] if len(parts) == 1 else tuple(chain.from_iterable(parts))
            size = sum([bundle.nlri_size for bundle, _ in runs]) + 4 * with_ids * len(nlris)
            updates += _packed(Update(family, (), attributes, nlris, with_ids, size))
            self.counts["total"] += len(nlris)
        self.counts["explicit"] += len(withdrawn)
        self.counts["largest"] = max(
            self.counts["largest"], 0, *[len(u.announced) for u in updates]
        )
        for update in updates if peering.debugging else ():
            self._debug(update)
        if self._owes_end_of_rib:
            updates.append(Update(family))
        self._owes_end_of_rib = False
        peering.session.send(*updates)

    def _debug(self, update: Update) -> None:
        peering, family, path = self._peering, update.family, update.attributes
        for prefix, _ in update.withdrawn:
            peering.debug(
                f"(base) {peering.neighbor.name} send unreachable (format) {family.prefix_text(prefix)}"
            )
        for prefix, _ in update.announced if path else ():
            assert path
            peering.debug(
                f"(base) {peering.neighbor.name} send UPDATE (format) {family.prefix_text(prefix)}, "
                f"next {family.text(path.next_hop)}, metric {path.med or 0}, path {path.as_path.text() or 'Local'}"
            )


class _Sent(Mapping[Prefix, dict[int, Attributes]]):
    """What was sent, prefix by prefix."""

    __slots__ = ("_bundles", "_sent")

    def __init__(self, bundles: Bundles, sent: dict[Bundle, Told]) -> None:
        self._bundles, self._sent = bundles, sent

    def __getitem__(self, prefix: Prefix) -> dict[int, Attributes]:
        return dict(self._sent[self._bundles.of[prefix]])

    def __iter__(self) -> Iterator[Prefix]:
        return (prefix for bundle in self._sent for prefix in bundle.prefixes)

    def __len__(self) -> int:
        return sum(len(bundle.members) for bundle in self._sent)


def _packed(whole: Update) -> list[Update]:
    """As many prefixes to a message as fit."""
    if whole.size <= LARGEST_MESSAGE:
        return [whole]
    nlris, part = (
        whole.announced or whole.withdrawn,
        "announced" if whole.announced else "withdrawn",
    )
    ends = list(accumulate(nlri_sizes(nlris, whole.with_ids), initial=0))
    room, start, updates = LARGEST_MESSAGE - (whole.size - ends[-1]), 0, []
    while start < len(nlris):
        end = max(start + 1, bisect_right(ends, ends[start] + room) - 1)
        updates.append(replace(whole, **{part: nlris[start:end]}))  # type: ignore[arg-type]
        start = end
    return updates
