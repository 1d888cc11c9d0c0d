"""BFD's settings: an interface's own, or a template's."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from iosim.config.kept import KeptLines
from iosim.config.layout import InterfacePlace, Place, Stanza, indented, present
from iosim.config.model import Part


class Intervals(NamedTuple):
    tx: int  # milliseconds
    rx: int
    multiplier: int = 3


class Method(NamedTuple):
    """Of authentication."""

    kind: str
    chain: str


class Settings(NamedTuple):
    intervals: Intervals
    echo: bool
    slow: int  # milliseconds between control packets while echo does the work
    demand: bool = False
    authentication: Method | None = None
    template: str = ""


@dataclass
class Template:
    intervals: Intervals | None = None
    echo: bool = False
    demand: bool = False
    authentication: Method | None = None
    kept: KeptLines = field(default_factory=KeptLines)

    def lines(self) -> list[str]:
        return present(
            self.intervals and "interval min-tx {} min-rx {} multiplier {}".format(*self.intervals),
            self.authentication and "authentication {} keychain {}".format(*self.authentication),
            self.echo and "echo",
            self.demand and "demand",
            *self.kept.render(),
        )


@dataclass
class BfdInterfaceConfig(Part):
    intervals: Intervals | None = None
    echo: bool = True
    template: str = ""

    def stanzas(self) -> Iterator[Stanza]:
        yield (
            InterfacePlace.LAST,
            present(
                self.intervals
                and "bfd interval {} min_rx {} multiplier {}".format(*self.intervals),
                not self.echo and "no bfd echo",
                self.template and f"bfd template {self.template}",
            ),
        )


@dataclass
class BfdConfig(Part):
    templates: dict[str, Template] = field(default_factory=dict)
    slow: int = 1000

    def settings_for(self, interface: BfdInterfaceConfig) -> Settings | None:
        """None where BFD cannot run."""
        if interface.intervals:
            return Settings(interface.intervals, interface.echo, self.slow)
        if (found := self.templates.get(interface.template)) and found.intervals:
            return Settings(
                found.intervals,
                found.echo,
                self.slow,
                found.demand,
                found.authentication,
                interface.template,
            )
        return None

    def stanzas(self) -> Iterator[Stanza]:
        yield Place.SYSTEM, present(self.slow != BfdConfig.slow and f"bfd slow-timers {self.slow}")
        for name, template in self.templates.items():
            yield Place.SYSTEM, [f"bfd-template single-hop {name}", *indented(template.lines())]
