"""Adj-RIB-Out: what one neighbour has been told, and when and how it is told more."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, MINUTE, SECOND
from iosim.net.address import DEFAULT_ROUTE, Family, Prefix
from iosim.protocols.bgp.attributes import Attributes
from iosim.protocols.bgp.bestpath import selected
from iosim.protocols.bgp.export import export, rewrite
from iosim.protocols.bgp.packets import LARGEST_MESSAGE, SEND, Nlri, Update, nlri_size
from iosim.protocols.bgp.table import Kind, Path, as_candidate
from iosim.routing.redistribution import candidate_for

if TYPE_CHECKING:
    from iosim.protocols.bgp.peering import Peering

EXTERNAL_INTERVAL = 30  # seconds; inside an AS, and in a VRF, it is 0
SCAN_INTERVAL = MINUTE


def advertisement_interval(kind: Kind, vrf: str, configured: int | None) -> int:
    if configured is not None:
        return configured
    return 0 if kind is Kind.INTERNAL or vrf else EXTERNAL_INTERVAL


class AdjRibOut:
    def __init__(self, peering: "Peering") -> None:
        self._peering, self._table = peering, peering.table
        self._scheduler = scheduler = peering.table.host.scheduler
        self._with_ids = peering.session.agreed(peering.family, SEND)
        self.sent: dict[Prefix, dict[int, Attributes]] = {}
        self.counts: Counter[str] = Counter()
        self.denied: Counter[str] = Counter()
        self.version = 1
        self.condition_holds = False
        self.default: Attributes | None = None  # what default-originate sends
        self._pending: dict[Prefix, None] = {}
        self._held: dict[Prefix, None] = {}  # announcements that await the interval
        self._next_run = 0
        self._repeating = self._owes_end_of_rib = False
        self._soon = scheduler.timer(self._run, significant=True)
        self._later = scheduler.timer(self._run, significant=True)
        self._scanner = scheduler.timer(self.check_conditions, significant=True)
        self._table.rib.listeners.append(self._routing_table_changed)

    def close(self) -> None:
        for timer in (self._soon, self._later, self._scanner):
            timer.stop()
        self._table.rib.listeners.remove(self._routing_table_changed)

    def mark(self, prefix: Prefix) -> None:
        self._pending[prefix] = None
        self._soon.start_if_idle(MILLISECOND)
        if self._peering.settings.condition:
            self.check_conditions(soon=True)

    def review(self) -> None:
        self._pending.update(dict.fromkeys([*self._table.destinations, *self.sent]))
        self._next_run = 0
        self._soon.start_if_idle(MILLISECOND)

    def send_everything(self, *, first_time: bool = False) -> None:
        self._repeating, self._owes_end_of_rib = True, self._owes_end_of_rib or first_time
        self.check_conditions()
        self.review()

    def _routing_table_changed(self, *_: object) -> None:
        if self._peering.settings.default_originate:
            self.check_conditions(soon=True)

    def check_conditions(self, *, soon: bool = False) -> None:
        """These look at a whole table, so IOS leaves them to its scanner, once a minute."""
        settings = self._peering.settings
        if soon:
            if settings.condition or settings.default_originate:
                self._scanner.start_if_idle(SCAN_INTERVAL - self._scheduler.now % SCAN_INTERVAL)
            return
        if (default := self._default_route()) != self.default:
            self.default = default
            self.mark(DEFAULT_ROUTE)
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

    def _wanted(self, prefix: Prefix) -> dict[int, Attributes]:
        if self.default and prefix == DEFAULT_ROUTE:
            return {int(self._with_ids): self.default}
        destination = self._table.destinations.get(prefix)
        if not destination or not (best := destination.best):
            return {}
        selection = self._peering.settings.advertise_paths if self._with_ids else None
        wanted = {}
        for path in (
            (best, *selected(selection, best, destination.additional)) if selection else (best,)
        ):
            if isinstance(outcome := export(self._peering, destination, path), str):
                self.denied[outcome] += 1
            else:
                wanted[path.sent_id if self._with_ids else 0] = outcome
        return wanted

    def _run(self) -> None:
        """Withdrawals go at once; announcements go at most once in an interval."""
        peering, now = self._peering, self._scheduler.now
        may_announce = now >= self._next_run
        prefixes, self._pending = self._pending, {}
        if may_announce:
            prefixes, self._held = self._held | prefixes, {}
        withdrawn: list[Nlri] = []
        announced: dict[Attributes, list[Nlri]] = defaultdict(list)
        for prefix in prefixes:
            wanted, sent = self._wanted(prefix), self.sent.pop(prefix, {})
            withdrawn += [(prefix, path_id) for path_id in sent if path_id not in wanted]
            news = [n for n, path in wanted.items() if self._repeating or sent.get(n) != path]
            self._held.pop(prefix, None)
            if news and not may_announce:
                self._held[prefix] = None
                wanted = {path_id: sent[path_id] for path_id in wanted if path_id in sent}
            for path_id in news if may_announce else ():
                announced[wanted[path_id]].append((prefix, path_id))
                self.counts["implicit"] += path_id in sent
            if wanted:
                self.sent[prefix] = wanted
        self._send(withdrawn, announced)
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

    def _send(self, withdrawn: list[Nlri], announced: dict[Attributes, list[Nlri]]) -> None:
        peering, family = self._peering, self._peering.family
        updates = [
            Update(family, nlris, with_ids=self._with_ids)
            for nlris in _packed(family, None, withdrawn, self._with_ids)
        ]
        for attributes, all_nlris in announced.items():
            updates += [
                Update(family, (), attributes, nlris, self._with_ids)
                for nlris in _packed(family, attributes, all_nlris, self._with_ids)
            ]
            self.counts["total"] += len(all_nlris)
        self.counts["explicit"] += len(withdrawn)
        for update in updates:
            self.counts["largest"] = max(self.counts["largest"], len(update.announced))
            if peering.debugging:
                self._debug(update)
        if self._owes_end_of_rib:
            updates.append(Update(family))
        self._repeating = self._owes_end_of_rib = False
        if updates:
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


def _packed(
    family: Family, attributes: Attributes | None, nlris: list[Nlri], with_ids: bool
) -> Iterator[tuple[Nlri, ...]]:
    """As many prefixes to a message as fit."""
    room = LARGEST_MESSAGE - Update(family, (), attributes).size if nlris else 0
    start = used = 0
    for index, nlri in enumerate(nlris):
        if used + nlri_size(nlri, with_ids) > room and index > start:
            yield tuple(nlris[start:index])
            start, used = index, 0
        used += nlri_size(nlri, with_ids)
    if nlris:
        yield tuple(nlris[start:])
