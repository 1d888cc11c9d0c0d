"""The VRFs that a router defines."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from iosim.config.kept import KeptLines
from iosim.config.layout import Place, Stanza, indented
from iosim.config.model import Part


@dataclass
class VrfConfig:
    header: str
    kept: KeptLines = field(default_factory=KeptLines)

    def _values(self, keyword: str) -> list[str]:
        lines = (line.text.split() for line in self.kept)
        return [words[1] for words in lines if words[0] == keyword and words[1:]]

    @property
    def distinguisher(self) -> str:
        return next(iter(self._values("rd")), "")

    @property
    def families(self) -> list[str]:
        is_legacy = self.header.startswith("ip vrf")
        return ["ipv4"] if is_legacy else sorted(set(self._values("address-family")))


@dataclass
class VrfConfigs(Part):
    by_name: dict[str, VrfConfig] = field(default_factory=dict)

    def stanzas(self) -> Iterator[Stanza]:
        for _, vrf in sorted(self.by_name.items()):
            yield Place.SYSTEM, [vrf.header, *indented(vrf.kept.render())]
