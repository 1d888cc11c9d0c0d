"""The entries of the BGP table."""

from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from iosim.net.address import Family, Prefix
from iosim.protocols.bgp.attributes import ORIGIN_NAMES, Attributes
from iosim.routing.policy.candidate import Candidate
from iosim.routing.route import Source

if TYPE_CHECKING:
    from iosim.protocols.bgp.bundles import Bundle
    from iosim.protocols.bgp.dampening import Penalty
    from iosim.protocols.bgp.neighbor import Neighbor

LOCAL_WEIGHT = 32768


class Kind(Enum):
    """Where a path is from."""

    SOURCED = "sourced"
    AGGREGATED = "aggregated"
    EXTERNAL = "external"
    CONFEDERATION = "confed-external"
    INTERNAL = "internal"


@dataclass(slots=True, eq=False)
class NextHop:
    """Shared by the paths that have this next hop."""

    address: int
    metric: int | None = None  # of the route to it; None while there is none
    users: dict["Bundle", int] = field(default_factory=dict)  # and how many paths of each


@dataclass(slots=True, eq=False)
class Path:
    kind: Kind
    attributes: Attributes
    weight: int = LOCAL_WEIGHT
    neighbor: "Neighbor | None" = None
    router_id: int = 0  # of the neighbour
    received_id: int = 0
    sent_id: int = 0
    next_hop: NextHop | None = None
    source: Source | None = None  # of a redistributed path
    penalty: "Penalty | None" = None
    withdrawn: bool = False  # kept only as dampening's history
    rank: int = 0  # in the first steps of the decision process; lower is better
    lost_by: str = ""  # the step at which it lost, if it got as far as MED

    @property
    def is_local(self) -> bool:
        return self.neighbor is None

    @property
    def reachable(self) -> bool:
        return not self.next_hop or self.next_hop.metric is not None

    @property
    def usable(self) -> bool:
        return self.reachable and not (self.withdrawn or (self.penalty and self.damped))

    @property
    def igp_metric(self) -> int:
        return self.next_hop.metric or 0 if self.next_hop else 0

    @property
    def damped(self) -> bool:
        return bool(self.penalty and self.penalty.suppressed)


@dataclass(slots=True, eq=False)
class Destination:
    prefix: Prefix
    paths: list[Path] = field(default_factory=list)  # newest first, as IOS compares and shows them
    best: Path | None = None
    multipaths: tuple[Path, ...] = ()
    additional: tuple[Path, ...] = ()  # in order of preference
    version: int = 0
    rib_failure: bool = False
    suppressed: bool = False


@dataclass(slots=True)
class Activity:
    """Prefixes that went one way over a session, as `show ip bgp neighbors` counts them."""

    total: int = 0
    implicit: int = 0  # withdrawals, by announcing something else
    explicit: int = 0
    largest: int = 0  # in one UPDATE
    denied: dict[str, int] = field(default_factory=dict)  # by reason

    def deny(self, reason: str, count: int) -> None:
        self.denied[reason] = self.denied.get(reason, 0) + count


def as_candidate(family: Family, prefix: Prefix, attributes: Attributes, dotted: bool) -> Candidate:
    candidate = Candidate(family, prefix, attributes.med, next_hop=attributes.next_hop)
    describe(candidate, attributes, dotted)
    return candidate


def describe(candidate: Candidate, attributes: Attributes, dotted: bool) -> None:
    candidate.as_path, candidate.communities = (
        attributes.as_path.text(dotted),
        attributes.communities,
    )
    candidate.local_preference = attributes.local_preference


def with_policy(attributes: Attributes, candidate: Candidate) -> Attributes:
    """Take over what a route-map set."""
    path = attributes.as_path
    last = (path.neighbor_as,) * candidate.prepend_last if path.neighbor_as else ()
    return attributes._replace(
        origin=ORIGIN_NAMES.index(candidate.origin) if candidate.origin else attributes.origin,
        as_path=path.prepended(*candidate.prepend, *last),
        next_hop=candidate.next_hop if candidate.next_hop_was_set else attributes.next_hop,
        link_local=0 if candidate.next_hop_was_set else attributes.link_local,
        med=candidate.metric if candidate.metric_was_set else attributes.med,
        local_preference=candidate.local_preference,
        communities=candidate.communities,
    )
