"""Adj-RIB-In: what one neighbour has told us, after loop checks, policy and dampening."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

from iosim.net.address import Prefix
from iosim.protocols.bgp.attributes import CONFED_SEQUENCE, Attributes
from iosim.protocols.bgp.config import Dampening
from iosim.protocols.bgp.dampening import ATTRIBUTE_CHANGE, WITHDRAWAL, Penalty
from iosim.protocols.bgp.filtering import denial
from iosim.protocols.bgp.fsm import error
from iosim.protocols.bgp.loc_rib import LocRib
from iosim.protocols.bgp.packets import Nlri, Update, afi
from iosim.protocols.bgp.table import Kind, Path, as_candidate, with_policy

if TYPE_CHECKING:
    from iosim.protocols.bgp.peering import Peering

_DEBUG_REASONS = {
    "AS_PATH loop": "AS-PATH contains our own AS",
    "ORIGINATOR loop": "ORIGINATOR is us",
    "CLUSTER_LIST loop": "CLUSTERLIST contains our own cluster ID",
    "NEXT_HOP is us": "NEXTHOP is our own address",
}


class AdjRibIn:
    def __init__(self, peering: "Peering") -> None:
        self._peering, self._neighbor, self._table = peering, peering.neighbor, peering.table
        self.paths: dict[Nlri, Path] = {}
        self.unmodified: dict[Nlri, Attributes] = {}  # with soft reconfiguration
        self.counts: Counter[str] = Counter()
        self.denied: Counter[str] = Counter()
        self._warned = False

    def close(self, *, flapped: bool) -> None:
        prefixes = [prefix for prefix, _ in self.paths]
        for nlri in list(self.paths):
            self._withdraw(nlri, flapped=flapped)
        self._table.decide(prefixes)

    def receive(self, update: Update) -> None:
        peering, attributes = self._peering, update.attributes
        if attributes and not self._well_formed(attributes):
            peering.session.close(error(3, 11))
            return
        for nlri in update.withdrawn:
            self._debug("rcv UPDATE about {} -- withdrawn", nlri)
            self.counts["explicit"] += nlri in self.paths
            self.unmodified.pop(nlri, None)
            self._withdraw(nlri, flapped=True)
        if attributes:
            if peering.debugging:
                peering.debug(
                    f"{self._neighbor.name} rcvd UPDATE w/ attr: {self._summary(attributes)}"
                )
            loop = self.loop(attributes)
            for nlri in update.announced:
                self.counts["implicit"] += nlri in self.paths
                self.unmodified.pop(nlri, None)
                if peering.settings.soft_reconfiguration and not loop:
                    self.unmodified[nlri] = attributes
                self._consider(nlri, attributes, loop)
        self._table.decide(prefix for prefix, _ in update.withdrawn + update.announced)
        self.check_limit()

    def apply_policy_again(self) -> None:
        for nlri, attributes in self.unmodified.items():
            self._consider(nlri, attributes, "", flapped=False)
        self._table.decide(prefix for prefix, _ in self.unmodified)
        self.check_limit()

    def _well_formed(self, attributes: Attributes) -> bool:
        """An external path begins with the neighbour's AS, and has no confederation in it."""
        path, neighbor = attributes.as_path, self._neighbor
        if neighbor.kind is not Kind.EXTERNAL:
            return True
        if any(segment.kind >= CONFED_SEQUENCE for segment in path):
            return False
        return (
            not self._table.bgp.enforce_first_as or path.neighbor_as == neighbor.settings.remote_as
        )

    def loop(self, attributes: Attributes) -> str:
        speaker, bgp, neighbor = self._table.speaker, self._table.bgp, self._neighbor
        ours = {bgp.asn, bgp.confederation}
        if neighbor.kind is Kind.EXTERNAL:
            ours.add(neighbor.own_as)
        if neighbor.kind is not Kind.INTERNAL:
            occurrences = sum(asn in ours for asn in attributes.as_path.asns)
            if occurrences > self._peering.settings.allowas_in:
                return "AS_PATH loop"
        if attributes.originator == speaker.router_id:
            return "ORIGINATOR loop"
        if speaker.cluster_id in attributes.cluster_list:
            return "CLUSTER_LIST loop"
        own = self._table.host.ip.forwarding.owner(
            speaker.vrf, self._table.family, attributes.next_hop
        )
        return "NEXT_HOP is us" if own else ""

    def _consider(
        self, nlri: Nlri, attributes: Attributes, refusal: str, flapped: bool = True
    ) -> None:
        peering, neighbor, table = self._peering, self._neighbor, self._table
        settings, local_as = peering.settings, neighbor.settings.local_as
        weight = settings.weight
        if local_as and not local_as.no_prepend and neighbor.kind is Kind.EXTERNAL:
            attributes = attributes._replace(as_path=attributes.as_path.prepended(local_as.asn))
        if not refusal and any(settings.filters("in")):
            route = as_candidate(table.family, nlri[0], attributes, table.bgp.as_dotted)
            route.advertiser, route.route_type = neighbor.address, neighbor.kind.value
            refusal = denial(table.host.policy, settings, "in", route)
            if route.next_hop_rule == "peer-address":
                route.next_hop, route.next_hop_was_set = peering.in_family(neighbor.address), True
            attributes = with_policy(attributes, route)
            weight = weight if route.weight is None else route.weight
        if refusal:
            self.denied[refusal] += 1
            self._debug(
                f"rcv UPDATE about {{}} -- DENIED due to: {_DEBUG_REASONS.get(refusal, refusal)};",
                nlri,
            )
            self._withdraw(nlri, flapped=False)
        else:
            self._debug("rcvd {}", nlri)
            self._accept(nlri, attributes, weight, flapped)

    def _accept(self, nlri: Nlri, attributes: Attributes, weight: int, flapped: bool) -> None:
        table, neighbor, (prefix, path_id) = self._table, self._neighbor, nlri
        self.counts["total"] += 1
        if path := self.paths.get(nlri) or self._history(nlri):
            if flapped and not path.withdrawn and path.attributes != attributes:
                self._penalize(prefix, path, ATTRIBUTE_CHANGE)
            path.weight, path.withdrawn, path.router_id = weight, False, neighbor.router_id
            table.set_attributes(prefix, path, attributes)
        else:
            path = Path(neighbor.kind, attributes, weight, neighbor, neighbor.router_id, path_id)
            table.add(prefix, path)
        self.paths[nlri] = path

    def _history(self, nlri: Nlri) -> Path | None:
        destination = (
            self._table.destinations.get(nlri[0]) if self._table.config.dampening else None
        )
        paths = destination.paths if destination else ()
        return next(
            (p for p in paths if p.neighbor is self._neighbor and p.received_id == nlri[1]), None
        )

    def _withdraw(self, nlri: Nlri, *, flapped: bool) -> None:
        if not (path := self.paths.pop(nlri, None)):
            return
        if flapped:
            self._penalize(nlri[0], path, WITHDRAWAL)
        if path.penalty:
            path.withdrawn = True
        else:
            self._table.remove(nlri[0], path)

    def _penalize(self, prefix: Prefix, path: Path, amount: int) -> None:
        table = self._table
        parameters = table.config.dampening if path.kind is Kind.EXTERNAL else None
        if parameters and table.config.dampening_map:
            route = table.candidate(prefix, path)
            matched = table.host.policy.apply(table.config.dampening_map, route) and route.dampening
            parameters = Dampening(*route.dampening) if matched else None
        if parameters:
            changed = partial(_penalty_changed, table, prefix, path)
            path.penalty = path.penalty or Penalty(table.host.scheduler, parameters, changed)
            path.penalty.add(amount)

    def check_limit(self) -> None:
        neighbor, count = self._neighbor, len(self.paths)
        if not (limit := self._peering.settings.maximum_prefix):
            return
        log, family = self._table.host.log, self._table.family
        source = (
            f"Number of prefixes received from {neighbor.name} (afi {int(family.version == 6)})"
        )
        if count > limit.most:
            log("BGP-3-MAXPFXEXCEED", f"{source}: {count} exceeds limit {limit.most}")
            if not limit.warning_only:
                neighbor.exceed_limit(limit.restart, afi(family) + b"\1" + limit.most.to_bytes(4))
        elif (high := count * 100 > limit.most * limit.threshold) != self._warned:
            self._warned = high
            if high:
                log("BGP-4-MAXPFX", f"{source} reaches {count}, max {limit.most}")

    def _summary(self, attributes: Attributes) -> str:
        parts = [
            f"nexthop {self._table.family.text(attributes.next_hop)}",
            f"origin {'ie?'[attributes.origin]}",
        ]
        if attributes.local_preference is not None:
            parts.append(f"localpref {attributes.local_preference}")
        if attributes.med is not None:
            parts.append(f"metric {attributes.med}")
        if attributes.as_path:
            parts.append(f"merged path {attributes.as_path.text()}, AS_PATH")
        return ", ".join(parts)

    def _debug(self, template: str, nlri: Nlri) -> None:
        if self._peering.debugging:
            text = template.format(self._table.family.prefix_text(nlri[0]))
            self._peering.debug(f"{self._neighbor.name} {text}")


def _penalty_changed(table: LocRib, prefix: Prefix, path: Path) -> None:
    if path.penalty and path.penalty.forgotten:
        path.penalty = None
        if path.withdrawn:
            table.remove(prefix, path)
    table.decide([prefix])
