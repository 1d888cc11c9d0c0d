"""RIP's settings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from iosim.config.kept import KeptLines
from iosim.config.layout import Place, Stanza, indented, present
from iosim.config.model import Part
from iosim.net.address import DEFAULT_ROUTE, Prefix, dotted, major_network
from iosim.net.config import GLOBAL_VRF
from iosim.routing.filters import DistanceRules, DistributeLists, InterfaceSet, OffsetLists
from iosim.routing.redistribution import Redistributions


class Timers(NamedTuple):
    update: int = 30
    invalid: int = 180
    holddown: int = 180
    flush: int = 240


@dataclass(eq=False)
class ProcessConfig:
    vrf: str = GLOBAL_VRF
    version: int = 0  # 0 sends version 1 and takes both
    networks: set[Prefix] = field(default_factory=set)
    neighbors: set[int] = field(default_factory=set)
    timers: Timers = field(default_factory=Timers)
    auto_summary: bool = True
    validate_source: bool = True
    default_information: str | None = None  # the route-map, or empty for none
    default_metric: int | None = None
    distance: int = 120
    maximum_paths: int = 4
    passive: InterfaceSet = field(default_factory=InterfaceSet)
    redistribute: Redistributions = field(default_factory=Redistributions)
    distribute_lists: DistributeLists = field(default_factory=DistributeLists)
    offset_lists: OffsetLists = field(default_factory=OffsetLists)
    distance_rules: DistanceRules = field(default_factory=DistanceRules)
    families: dict[str, "ProcessConfig"] = field(default_factory=dict)  # of the global one, by VRF
    kept: KeptLines = field(default_factory=KeptLines)

    def covers(self, address: int) -> bool:
        return major_network(address) in self.networks or DEFAULT_ROUTE in self.networks

    def lines(self) -> list[str]:
        condition = self.default_information
        lines = present(
            self.version and f"version {self.version}",
            not self.validate_source and "no validate-update-source",
            self.timers != Timers() and f"timers basic {' '.join(map(str, self.timers))}",
            *self.redistribute.lines(),
            *self.passive.passive_lines(),
            *self.offset_lists.lines(),
            *(f"network {dotted(network)}" for network, _ in sorted(self.networks)),
            *(f"neighbor {dotted(address)}" for address in sorted(self.neighbors)),
            condition is not None
            and "default-information originate" + (condition and f" route-map {condition}"),
            self.default_metric and f"default-metric {self.default_metric}",
            self.maximum_paths != 4 and f"maximum-paths {self.maximum_paths}",
            *self.distribute_lists.lines(),
            *self.distance_rules.lines(),
            self.distance != 120 and f"distance {self.distance}",
            not self.auto_summary and "no auto-summary",
            *self.kept.render(),
        )
        for vrf, family in sorted(self.families.items()):
            lines += [
                "!",
                f"address-family ipv4 vrf {vrf}",
                *indented(family.lines()),
                "exit-address-family",
            ]
        return lines


@dataclass
class RipRouter(Part):
    config: ProcessConfig | None = None

    def stanzas(self) -> Iterator[Stanza]:
        if self.config:
            yield Place.RIP, ["router rip", *indented(self.config.lines())]
