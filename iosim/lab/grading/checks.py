"""A check as `lab.yaml` states it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import yaml

from iosim.cli.regex import Regex
from iosim.lab.documents import Document
from iosim.net.arguments import any_address, any_prefix

# What a check is about, and the keys that may go with each.
KINDS = {
    "neighbor": ("protocol",),
    "route": ("via", "metric", "distance", "protocol"),
    "no-route": (),
    "ping": ("source",),
    "path": ("through", "avoids", "source"),
    "command": ("matches", "lacks"),
}
_COMMON = ("name", "points", "router", "vrf", "after", "within")
_VALUES: dict[str, tuple[Callable[[str], object], str]] = {
    **dict.fromkeys(("neighbor", "ping", "path", "source"), (any_address, "an address")),
    **dict.fromkeys(("route", "no-route"), (any_prefix, "a prefix such as 10.0.0.0/24")),
    **dict.fromkeys(("matches", "lacks"), (Regex, "a regular expression")),
    **dict.fromkeys(("metric", "distance"), (int, "a number")),
}


@dataclass(frozen=True)
class Check:
    place: str
    router: str
    kind: str
    subject: str
    options: dict[str, list[str]] = field(default_factory=dict)
    name: str = ""
    points: int = 1
    vrf: str = ""
    after: list[str] = field(default_factory=list)  # faults, as lab commands without the `lab`
    within: int | None = None

    def option(self, key: str) -> str:
        return next(iter(self.options.get(key, ())), "")


def read_check(document: Document, node: yaml.Node) -> Check:
    kinds = [key for key in document.mapping(node, "a check") if key in KINDS]
    if len(kinds) != 1:
        raise document.error(node, f"a check has exactly one of {', '.join(KINDS)}")
    kind = kinds[0]
    fields = document.mapping(node, f"a {kind} check", (kind, *KINDS[kind], *_COMMON))
    for key, value in fields.items():
        for text in document.texts(value, key) if key in _VALUES else ():
            try:
                _VALUES[key][0](text)
            except ValueError:
                raise document.error(value, f"{key}: '{text}' is not {_VALUES[key][1]}") from None
    after = document.texts(fields.get("after"), "after")
    if any(
        fault.split()[:1] not in (["cut"], ["power"], ["impair"], ["repair"]) for fault in after
    ):
        raise document.error(
            fields["after"], "after: a fault such as `cut R1:e0/0 silent` or `power R2 off`"
        )
    for lacking, message in (
        ("router" not in fields, "a check needs `router`, where it looks"),
        (
            "within" in fields and not after,
            "`within` needs `after`, the fault that starts its time",
        ),
        (
            kind == "command" and not fields.keys() & {"matches", "lacks"},
            "a command check needs `matches` or `lacks`",
        ),
    ):
        if lacking:
            raise document.error(node, message)
    return Check(
        document.place(node),
        document.text(fields["router"], "a router's name"),
        kind,
        document.text(fields[kind], kind),
        {key: document.texts(fields[key], key) for key in KINDS[kind] if key in fields},
        document.text(fields.get("name"), "name"),
        document.number(fields["points"], "points") if "points" in fields else 1,
        document.text(fields.get("vrf"), "vrf"),
        after,
        document.duration(fields["within"], "within") if "within" in fields else None,
    )
