"""One address family of an established session."""

from typing import TYPE_CHECKING

from iosim.net.address import IPV4, IPV6, Prefix
from iosim.protocols.bgp.adj_rib_in import AdjRibIn
from iosim.protocols.bgp.adj_rib_out import AdjRibOut
from iosim.protocols.bgp.fsm import Session
from iosim.protocols.bgp.loc_rib import LocRib
from iosim.protocols.bgp.packets import RouteRefresh, Update
from iosim.protocols.bgp.settings import PolicySettings
from iosim.protocols.bgp.table import Kind

if TYPE_CHECKING:
    from iosim.protocols.bgp.neighbor import Neighbor

# A change of these shows at once. A change of lists and maps waits for a clear or a refresh.
_IMMEDIATE = (
    "send_community",
    "next_hop_self",
    "next_hop_unchanged",
    "remove_private_as",
    "as_override",
    "advertise_paths",
)


class Peering:
    __slots__ = (
        "adj_rib_in", "adj_rib_out", "family", "filters_in", "filters_out", "is_external",
        "neighbor", "own_address", "own_numbers", "session", "settings", "subnet", "table",
    )  # fmt: skip

    def __init__(
        self, neighbor: "Neighbor", session: Session, table: LocRib, settings: PolicySettings
    ) -> None:
        self.neighbor, self.session, self.table = neighbor, session, table
        self.family = table.family
        self._take(settings)
        self.own_address = self.in_family(session.connection.ends.local)
        self.adj_rib_in, self.adj_rib_out = AdjRibIn(self), AdjRibOut(self)
        table.peerings.append(self)
        self.adj_rib_out.send_everything(first_time=True)

    def _take(self, settings: PolicySettings) -> None:
        """What every route would otherwise work out for itself."""
        self.settings, neighbor, bgp = settings, self.neighbor, self.table.bgp
        self.is_external = neighbor.kind is Kind.EXTERNAL
        self.own_numbers: tuple[int, ...] = (neighbor.own_as,)
        if (local_as := neighbor.settings.local_as) and not local_as.replace_as:
            self.own_numbers += (bgp.confederation or bgp.asn,)
        self.subnet: Prefix | None = None  # that is shared with the neighbour
        if neighbor.interface and neighbor.family is self.family:
            self.subnet = neighbor.interface.state.subnet_of(self.family, neighbor.address)
        self.filters_in, self.filters_out = (any(settings.filters(way)) for way in ("in", "out"))

    def in_family(self, address: int) -> int:
        """An address of the session as a next hop. Across families IOS makes up a useless one."""
        if self.neighbor.family is self.family:
            return address
        return 0xFFFF << 32 | address if self.family is IPV6 else address >> 96

    def reconfigure(self, settings: PolicySettings) -> None:
        old = self.settings
        self._take(settings)
        if any(getattr(old, name) != getattr(settings, name) for name in _IMMEDIATE):
            self.adj_rib_out.review()
        self.adj_rib_out.check_conditions(
            soon=(old.condition, old.default_originate)
            == (settings.condition, settings.default_originate)
        )
        if (old.soft_reconfiguration, old.allowas_in) != (
            settings.soft_reconfiguration,
            settings.allowas_in,
        ):
            self.adj_rib_in.forget_unmodified()
            self.session.send(RouteRefresh(self.family))
        if old.maximum_prefix != settings.maximum_prefix:
            self.adj_rib_in.check_limit()

    def receive(self, message: Update | RouteRefresh) -> None:
        if isinstance(message, Update):
            self.adj_rib_in.receive(message)
        else:
            self.adj_rib_out.send_everything()

    def refresh_inbound(self) -> None:
        if self.settings.soft_reconfiguration:
            self.adj_rib_in.apply_policy_again()
        else:
            self.session.send(RouteRefresh(self.family))

    def close(self, *, flapped: bool) -> None:
        self.table.peerings.remove(self)
        self.adj_rib_out.close()
        self.adj_rib_in.close(flapped=flapped)

    def debug(self, text: str) -> None:
        self.table.host.log.debug(f"BGP({int(self.family is not IPV4)}): {text}")

    @property
    def debugging(self) -> bool:
        return "ip bgp updates" in self.table.host.log.debugging
