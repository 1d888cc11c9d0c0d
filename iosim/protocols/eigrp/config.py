"""EIGRP's settings. Classic and named mode are two ways of writing the same objects."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from iosim.config.kept import KeptLines
from iosim.config.layout import InterfacePlace, Place, Stanza, indented, present
from iosim.config.model import Part
from iosim.net.address import IPV4, IPV6, Family, Prefix, dotted, major_network
from iosim.net.config import GLOBAL_VRF, InterfaceConfig
from iosim.net.names import InterfaceName
from iosim.protocols.eigrp.metric import DEFAULT_WEIGHTS
from iosim.protocols.eigrp.packets import StubFlag
from iosim.routing.filters import (
    DistanceRules,
    DistributeLists,
    InterfaceSet,
    OffsetLists,
)
from iosim.routing.keys import Secret
from iosim.routing.policy.candidate import Vector
from iosim.routing.redistribution import Redistributions

SUMMARY_DISTANCE = 5


class Summary(NamedTuple):
    leak_map: str = ""
    distance: int = SUMMARY_DISTANCE


def prefix_words(family: Family, prefix: Prefix) -> str:
    if family is IPV6:
        return family.prefix_text(prefix)
    return f"{dotted(prefix.network)} {dotted(IPV4.masks[prefix.length])}"


@dataclass
class LinkSettings:
    """One process's settings for one interface. None leaves a value to `af-interface default`."""

    family: Family
    hello: int | None = None
    hold: int | None = None
    split_horizon: bool | None = None
    next_hop_self: bool | None = None
    passive: bool | None = None
    shutdown: bool | None = None
    bfd: bool | None = None
    authentication: tuple[str, Secret | None] | None = None
    key_chain: str | None = None
    summaries: dict[Prefix, Summary] = field(default_factory=dict)
    kept: KeptLines = field(default_factory=KeptLines, compare=False)
    defaults: "LinkSettings | None" = field(default=None, compare=False)
    is_default: bool = False

    def get(self, name: str) -> Any:
        value = getattr(self, name)
        return self.inherited(name) if value is None else value

    def inherited(self, name: str) -> Any:
        return self.defaults.get(name) if self.defaults else _LINK_DEFAULTS.get(name)

    def set(self, name: str, value: object) -> None:
        setattr(self, name, None if value == self.inherited(name) else value)

    def _summary_words(self) -> Iterator[str]:
        for prefix, (leak_map, distance) in sorted(self.summaries.items()):
            options = present(
                distance != SUMMARY_DISTANCE and str(distance), leak_map and f"leak-map {leak_map}"
            )
            yield " ".join([prefix_words(self.family, prefix), *options])

    def classic_lines(self, asn: int) -> list[str]:
        ip, process = self.family.keyword, f"eigrp {asn}"
        return present(
            self.authentication and f"{ip} authentication mode {process} md5",
            self.key_chain and f"{ip} authentication key-chain {process} {self.key_chain}",
            self.hello and f"{ip} hello-interval {process} {self.hello}",
            self.hold and f"{ip} hold-time {process} {self.hold}",
            self.next_hop_self is False and f"no {ip} next-hop-self {process}",
            self.split_horizon is False and f"no {ip} split-horizon {process}",
            *(f"{ip} summary-address {process} {words}" for words in self._summary_words()),
        )

    def named_lines(self) -> list[str]:
        def flag(value: bool | None, word: str) -> str:
            return "" if value is None else word if value else f"no {word}"

        mode, secret = self.authentication or ("", None)
        authentication = " ".join(present("authentication mode", mode, secret and secret.typed))
        return present(
            *(f"summary-address {words}" for words in self._summary_words()),
            flag(self.shutdown, "shutdown"),
            self.authentication and (authentication if mode else "no authentication mode"),
            self.key_chain and f"authentication key-chain {self.key_chain}",
            flag(self.bfd, "bfd"),
            self.hello and f"hello-interval {self.hello}",
            self.hold and f"hold-time {self.hold}",
            flag(self.passive, "passive-interface"),
            flag(self.next_hop_self, "next-hop-self"),
            flag(self.split_horizon, "split-horizon"),
            *self.kept.render(),
        )


_LINK_DEFAULTS = {
    **{"hello": 5, "hold": 15, "split_horizon": True, "next_hop_self": True, "key_chain": ""},
    **{"passive": False, "shutdown": False, "bfd": False, "authentication": ("", None)},
}


@dataclass
class EigrpInterfaceConfig(Part):
    """Classic mode's settings, which stand under the interface."""

    settings: dict[tuple[Family, int], LinkSettings] = field(default_factory=dict)
    ipv6_processes: list[int] = field(default_factory=list)

    def of(self, family: Family, asn: int) -> LinkSettings:
        return self.settings.setdefault((family, asn), LinkSettings(family))

    def stanzas(self) -> Iterator[Stanza]:
        yield InterfacePlace.LAST, [f"ipv6 eigrp {asn}" for asn in sorted(self.ipv6_processes)]
        for (family, asn), settings in sorted(self.settings.items(), key=lambda item: item[0][1]):
            yield (
                InterfacePlace.IP if family is IPV4 else InterfacePlace.LAST,
                settings.classic_lines(asn),
            )


@dataclass
class TopologyConfig:
    """What named mode has under `topology base`."""

    family: Family
    variance: int = 1
    maximum_paths: int | None = None
    maximum_hops: int = 100
    distances: tuple[int, int] = (90, 170)
    active_minutes: int = 3  # 0 is disabled
    auto_summary: bool = False
    default_metric: Vector | None = None
    summary_metrics: dict[Prefix, tuple[Vector | None, int | None]] = field(default_factory=dict)
    distance_rules: DistanceRules = field(default_factory=DistanceRules)
    distribute_lists: DistributeLists = field(default_factory=DistributeLists)
    offset_lists: OffsetLists = field(default_factory=OffsetLists)
    redistribute: Redistributions = field(default_factory=Redistributions)
    kept: KeptLines = field(default_factory=KeptLines)

    @property
    def paths(self) -> int:
        return self.maximum_paths or (4 if self.family is IPV4 else 16)

    def early_lines(self) -> list[str]:
        return present(
            *self.distribute_lists.lines(),
            self.default_metric and f"default-metric {' '.join(map(str, self.default_metric))}",
            self.maximum_paths and f"maximum-paths {self.maximum_paths}",
            self.maximum_hops != 100 and f"metric maximum-hops {self.maximum_hops}",
            self.variance != 1 and f"variance {self.variance}",
        )

    def late_lines(self) -> list[str]:
        distance = "distance eigrp" if self.family is IPV4 else "distance"
        summary_metrics = (
            present(
                f"summary-metric {self.family.prefix_text(prefix)}",
                vector and " ".join(map(str, vector)),
                administrative and f"distance {administrative}",
            )
            for prefix, (vector, administrative) in sorted(self.summary_metrics.items())
        )
        return present(
            *self.redistribute.lines(),
            *self.offset_lists.lines(),
            *self.distance_rules.lines(),
            self.distances != (90, 170) and f"{distance} {self.distances[0]} {self.distances[1]}",
            self.auto_summary and "auto-summary",
            self.active_minutes != 3 and f"timers active-time {self.active_minutes or 'disabled'}",
            *map(" ".join, summary_metrics),
            *self.kept.render(),
        )


class Network(NamedTuple):
    address: int
    wildcard: int

    def __contains__(self, host: object) -> bool:
        return isinstance(host, int) and host & ~self.wildcard == self.address

    @classmethod
    def classful(cls, address: int) -> "Network":
        major = major_network(address) if address else Prefix(0, 0)
        return cls(major.network, IPV4.masks[major.length] ^ IPV4.masks[32])

    def line(self) -> str:
        plain = self == Network.classful(self.address)
        return f"network {dotted(self.address)}" + ("" if plain else f" {dotted(self.wildcard)}")


@dataclass(eq=False)
class ProcessConfig:
    family: Family
    asn: int
    vrf: str = GLOBAL_VRF
    name: str = ""  # of a named-mode router
    networks: list[Network] = field(default_factory=list)
    router_id: int = 0
    weights: tuple[int, ...] = DEFAULT_WEIGHTS
    rib_scale: int = 128
    stub: StubFlag = field(default=StubFlag(0))
    stub_leak_map: str = ""
    shutdown: bool = False
    log_changes: bool = True
    neighbors: list[tuple[int, InterfaceName]] = field(default_factory=list)
    passive: InterfaceSet = field(default_factory=InterfaceSet)
    bfd: InterfaceSet = field(default_factory=InterfaceSet)
    af_interfaces: dict[InterfaceName, LinkSettings] = field(default_factory=dict)
    kept: KeptLines = field(default_factory=KeptLines)

    def __post_init__(self) -> None:
        self.topology = TopologyConfig(self.family)
        self.af_default = LinkSettings(self.family, is_default=True)

    def part(self, kind: type) -> TopologyConfig:
        """Classic mode has the topology's commands in the router's own mode."""
        return self.topology

    def af_interface(self, name: InterfaceName) -> LinkSettings:
        return self.af_interfaces.setdefault(
            name, LinkSettings(self.family, defaults=self.af_default)
        )

    def settings_for(self, interface: InterfaceConfig) -> LinkSettings:
        """With every value filled in, and as a copy that later commands do not change."""
        name, classic = interface.name, interface.part(EigrpInterfaceConfig)
        if self.name:
            own = self.af_interfaces.get(name) or LinkSettings(
                self.family, defaults=self.af_default
            )
        else:
            own = classic.settings.get((self.family, self.asn)) or LinkSettings(self.family)
        values = {
            each.name: own.get(each.name) for each in fields(own) if each.name in _LINK_DEFAULTS
        }
        settings = LinkSettings(self.family, summaries=dict(own.summaries), **values)
        if not self.name:
            settings.passive, settings.bfd = name in self.passive, name in self.bfd
            settings.shutdown = self.family is IPV6 and self.asn not in classic.ipv6_processes
        return settings

    def stub_words(self) -> list[str]:
        words = [flag.name.lower().replace("_", "-") for flag in self.stub if flag.name]
        return [f"leak-map {self.stub_leak_map}" if word == "leaking" else word for word in words]

    def _own_lines(self) -> list[str]:
        stub = self.stub_words()
        return present(
            *(f"neighbor {self.family.text(address)} {name}" for address, name in self.neighbors),
            self.weights != DEFAULT_WEIGHTS
            and f"metric weights 0 {' '.join(map(str, self.weights[: 6 if self.name else 5]))}",
            self.rib_scale != 128 and f"metric rib-scale {self.rib_scale}",
            self.router_id and f"eigrp router-id {dotted(self.router_id)}",
            bool(stub) and f"eigrp stub {' '.join(stub)}",
            not self.log_changes and "no eigrp log-neighbor-changes",
            self.shutdown and "shutdown",
            *self.kept.render(),
        )

    def classic_lines(self) -> list[str]:
        return [
            *self.topology.early_lines(),
            *self.bfd.bfd_lines(),
            *(network.line() for network in sorted(self.networks)),
            *self.topology.late_lines(),
            *self.passive.passive_lines(),
            *self._own_lines(),
        ]

    def named_lines(self) -> list[str]:
        lines = []
        interfaces = [("default", self.af_default), *sorted(self.af_interfaces.items(), key=_first)]
        for name, settings in interfaces:
            if body := settings.named_lines():
                lines += ["!", f"af-interface {name}", *indented(body), "exit-af-interface"]
        topology = [*self.topology.early_lines(), *self.topology.late_lines()]
        lines += ["!", "topology base", *indented(topology), "exit-af-topology"]
        return [*lines, *(network.line() for network in sorted(self.networks)), *self._own_lines()]

    def address_family_lines(self) -> list[str]:
        header = present(
            f"address-family ipv{self.family.version}",
            self.name and "unicast",
            self.vrf and f"vrf {self.vrf}",
            self.asn and f"autonomous-system {self.asn}",
        )
        body = self.named_lines() if self.name else self.classic_lines()
        return ["!", " ".join(header), *indented(body), "exit-address-family"]


def _first(pair: tuple[Any, object]) -> Any:
    return pair[0]


@dataclass(eq=False)
class RouterConfig:
    """One `router eigrp` or `ipv6 router eigrp` block, and the processes in it."""

    header: str
    siblings: "EigrpConfigs"
    name: str = ""
    main: ProcessConfig | None = None  # in classic mode, the one in the global table
    families: list[ProcessConfig] = field(default_factory=list)
    shutdown: bool = False
    kept: KeptLines = field(default_factory=KeptLines)

    def part(self, kind: type) -> ProcessConfig | TopologyConfig | None:
        return self.main.topology if self.main and kind is TopologyConfig else self.main

    def lines(self) -> list[str]:
        body = [line for process in self.families for line in process.address_family_lines()]
        body += self.main.classic_lines() if self.main else []
        return [self.header, *indented([*body, *self.kept.render(), *["shutdown"] * self.shutdown])]


@dataclass
class EigrpConfigs(Part):
    routers: dict[str, RouterConfig] = field(default_factory=dict)  # by header

    def processes(self) -> Iterator[tuple[RouterConfig, ProcessConfig]]:
        for router in self.routers.values():
            for process in [*filter(None, [router.main]), *router.families]:
                yield router, process

    def stanzas(self) -> Iterator[Stanza]:
        for header, router in self.routers.items():
            yield Place.IPV6_ROUTES if header.startswith("ipv6") else Place.EIGRP, router.lines()
