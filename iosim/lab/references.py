"""The lists, route-maps, key chains and templates that a config uses but does not define."""

import re
from collections.abc import Iterator

from iosim.config.kept import LineClass
from iosim.lab.report import ERROR, Problem
from iosim.protocols.bfd.config import BfdConfig
from iosim.router.router import Router
from iosim.routing.keys import KeyChains
from iosim.routing.policy.config import Policy

_PERMITS_ALL, _PERMITS_NONE = "so it permits everything", "so it permits nothing"
_NEIGHBOR = r"(?:neighbor \S+ )?"
_NAMES_NOTHING = re.compile(r"^(no|default|banner) |(^| )(description|remark) ")
# Each kind of thing, how a command names it, and what follows if it does not exist.
_REFERENCES = (
    ("route-map", r"\S.*?\b(?:route|leak|advertise|unsuppress|attribute)-map (\S+)", _PERMITS_NONE),
    ("route-map", r".*? (?:non-exist|exist|suppress)-map (\S+)", _PERMITS_NONE),
    ("route-map", r"table-map (\S+)", _PERMITS_NONE),
    ("prefix-list", rf"{_NEIGHBOR}prefix-list (\S+) (?:in|out)", _PERMITS_ALL),
    ("prefix-list", r"match \S+ \S+ prefix-list (.+)", _PERMITS_ALL),
    ("prefix-list", r".*(?:distribute|filter)-list prefix(?:-list)? (\S+)", _PERMITS_ALL),
    (
        "access list",
        r"(?:ip access-group|ipv6 traffic-filter|(?:ipv6 )?access-class) (\S+) (?:in|out)",
        _PERMITS_ALL,
    ),
    ("access list", rf"{_NEIGHBOR}(?:distribute|offset)-list (?!0 )(\S+) (?:in|out)", _PERMITS_ALL),
    (
        "access list",
        r"match ip\S* (?:address|next-hop|route-source) (?!prefix-list)(.+)",
        _PERMITS_ALL,
    ),
    ("AS-path list", r"match as-path (.+)", _PERMITS_NONE),
    ("AS-path list", rf"{_NEIGHBOR}filter-list (\S+) (?:in|out)", _PERMITS_NONE),
    (
        "community list",
        r"(?:match community|set comm-list) (.+?)(?: exact\S*| delete)?$",
        "so it matches nothing",
    ),
    ("key chain", r".*authentication .*?key-?chain (?:eigrp \d+ )?(\S+)", "so there is no key"),
    ("BFD template", r"bfd template (\S+)", "so BFD does not run there"),
)


def _defined(router: Router) -> dict[str, set[str]]:
    policy = router.config.part(Policy)
    return {
        "route-map": set(policy.route_maps),
        "prefix-list": {name for _, name in policy.prefix_lists},
        "access list": {name for _, name in policy.access_lists},
        "AS-path list": set(policy.as_path_lists),
        "community list": set(policy.community_lists),
        "key chain": set(router.config.part(KeyChains).by_name),
        "BFD template": set(router.config.part(BfdConfig).templates),
    }


def _remedy(name: str, defined: set[str]) -> str:
    if similar := [each for each in sorted(defined) if each.lower() == name.lower()]:
        return f"names are case-sensitive: there is {similar[0]}"
    return "define it, or correct the name"


def undefined_names(router: Router) -> Iterator[Problem]:
    defined = _defined(router)
    words = set(router.config.text().split())  # a later line may have taken the reference away
    for finding in router.findings:
        if _NAMES_NOTHING.search(finding.command) or (
            finding.line_class is LineClass.INERT and "access-class " not in finding.command
        ):
            continue
        for kind, pattern, consequence in _REFERENCES:
            found = re.match(pattern, finding.command)
            for name in found[1].split() if found else ():
                if name not in defined[kind] and name in words:
                    message = f"{kind} {name} is not defined, {consequence}"
                    remedy = _remedy(name, defined[kind])
                    yield Problem(ERROR, router.name, finding.line, message, remedy)
