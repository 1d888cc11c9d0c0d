"""`lab.yaml`: a lab's title and wiring."""

from dataclasses import dataclass, field
from pathlib import Path

import yaml

from iosim.errors import LabError
from iosim.kernel.units import parse_duration
from iosim.lab.files import read_text
from iosim.net.link import DEFAULT_DELAY

FORMAT = 1


@dataclass(frozen=True)
class LinkSpec:
    place: str  # file and line, for errors
    ends: list[str]
    switched: bool = False
    delay: int = DEFAULT_DELAY


@dataclass(frozen=True)
class Manifest:
    title: str = ""
    intro: str = ""
    links: list[LinkSpec] | None = field(default=None)  # None: wire by subnet


def read_manifest(path: Path | None) -> Manifest:
    return _Reader(path).manifest() if path else Manifest()


class _Reader:
    """Works on YAML's nodes and not on Python values, because only nodes know their line."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def manifest(self) -> Manifest:
        try:
            root = yaml.compose(read_text(self._path), Loader=yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            problem = getattr(error, "problem", None) or str(error).splitlines()[0]
            line = f":{mark.line + 1}" if mark else ""
            raise LabError(f"{self._path}{line}: not valid YAML: {problem}") from None
        if root is None:
            return Manifest()
        # The format comes first, because a newer one explains any key that we do not know.
        for key, value in root.value if isinstance(root, yaml.MappingNode) else ():
            if key.value == "format" and self._text(value, "format") != str(FORMAT):
                raise self._error(
                    value, f"format {value.value} is not one that this iosim reads (1)"
                )
        fields = self._mapping(root, "a lab", ("format", "title", "intro", "links"))
        title, intro = (self._text(fields[k], k) if k in fields else "" for k in ("title", "intro"))
        if "links" not in fields:
            return Manifest(title, intro)
        return Manifest(title, intro, [self._link(n) for n in self._list(fields["links"], "links")])

    def _link(self, node: yaml.Node) -> LinkSpec:
        fields = self._mapping(node, "a link", ("ends", "switched", "delay"))
        if "ends" not in fields:
            raise self._error(node, "a link needs `ends`, such as [R1:e0/0, R2:e0/0]")
        ends = [
            self._text(end, "a port such as R1:e0/0") for end in self._list(fields["ends"], "ends")
        ]
        switched, delay = False, DEFAULT_DELAY
        if value := fields.get("switched"):
            if not value.tag.endswith(":bool"):
                raise self._error(value, "switched must be true or false")
            switched = value.value.lower() in ("true", "yes", "on")
        if value := fields.get("delay"):
            try:
                if (text := self._text(value, "delay"))[-1:].isdigit():
                    raise ValueError(f"'{text}' needs a unit, as in {text}ms")
                delay = parse_duration(text)
            except ValueError as error:
                raise self._error(value, f"delay: {error}") from None
        return LinkSpec(f"{self._path}:{node.start_mark.line + 1}", ends, switched, delay)

    def _mapping(self, node: yaml.Node, what: str, keys: tuple[str, ...]) -> dict[str, yaml.Node]:
        if not isinstance(node, yaml.MappingNode):
            raise self._error(node, f"{what} must be a mapping with the keys {', '.join(keys)}")
        fields: dict[str, yaml.Node] = {}
        for key, value in node.value:
            if (name := self._text(key, "a key")) not in keys:
                raise self._error(key, f"unknown key '{name}'; {what} has {', '.join(keys)}")
            if name in fields:
                raise self._error(key, f"'{name}' is given twice")
            fields[name] = value
        return fields

    def _list(self, node: yaml.Node, what: str) -> list[yaml.Node]:
        if not isinstance(node, yaml.SequenceNode):
            raise self._error(node, f"{what} must be a list")
        return list(node.value)

    def _text(self, node: yaml.Node, what: str) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, f"expected {what} here, not a list or mapping")
        return str(node.value)

    def _error(self, node: yaml.Node, cause: str) -> LabError:
        return LabError(f"{self._path}:{node.start_mark.line + 1}: {' '.join(cause.split())}")
