"""What there is to say about a lab's configs as they are loaded."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from iosim.config.kept import LineClass, begins
from iosim.config.scripts import Line
from iosim.net.address import FAMILIES, IPV4
from iosim.net.config import InterfaceConfigs
from iosim.net.link import Link
from iosim.router.loader import Finding
from iosim.router.router import Router

ERROR, WARNING = "error", "warning"
_MOST_OF_A_FILE = 10
_MOST_CLASHES = 20


class Problem(NamedTuple):
    severity: str
    router: str
    line: Line
    message: str
    remedy: str

    @property
    def place(self) -> str:
        return (
            f"{self.line.file}:{self.line.number}"
            if self.line.number
            else self.line.file or self.router
        )


def line_of(router: Router, *starts: str) -> Line:
    """The config line that begins with each of these in turn: a block's, then one in it."""
    found = router.startup[0]._replace(text="", number=0) if router.startup else Line("")
    findings = _in_blocks(router.findings, starts[0] if starts else "")
    for start in starts:
        found = next((each.line for each in findings if begins(each.command, start)), found)
    return found


def _in_blocks(findings: list[Finding], header: str) -> Iterator[Finding]:
    inside = False
    for finding in findings:
        ends = finding.command.startswith(("interface ", "router ", "ipv6 router "))
        if inside := begins(finding.command, header) or (inside and not ends):
            yield finding


def summary(routers: Collection[Router], links: Collection[Link]) -> str:
    counts = Counter(finding.line_class for router in routers for finding in router.findings)
    classes = ", ".join(f"{counts[kind]} {kind.value}" for kind in LineClass if counts[kind])
    things = [
        f"{len(each)} {name}{'s' * (len(each) != 1)}"
        for name, each in (("router", routers), ("link", links))
    ]
    return f"Loaded {' and '.join(things)}. Config lines: {classes or 'none'}."


def line_problem(router: Router, finding: Finding) -> Problem:
    if finding.line_class is not LineClass.INVALID:
        return Problem(
            WARNING,
            router.name,
            finding.line,
            finding.cause,
            "it is kept, but results may differ from IOS",
        )
    remedy = (
        f"did you mean '{finding.suggestion}'?" if finding.suggestion else "correct it or remove it"
    )
    return Problem(
        ERROR,
        router.name,
        finding.line,
        f"ignored '{finding.line.text.strip()}': {finding.cause}",
        remedy,
    )


def clashes(routers: Collection[Router], links: Collection[Link]) -> Iterator[Problem]:
    """One hostname or one address in two places."""
    hostnames: dict[str, Router] = {}
    addresses: dict[object, str] = {}
    for router in routers:
        if (
            first := hostnames.setdefault(hostname := router.config.hostname, router)
        ) is not router:
            message = f"{router.name} has the hostname {hostname}, as {first.name} has"
            yield Problem(
                WARNING,
                router.name,
                line_of(router, "hostname"),
                message,
                "change one, or remove the file that is a copy",
            )
        for name, config in router.config.part(InterfaceConfigs).by_name.items():
            link, here = (
                router.ports[name].link if name in router.ports else None,
                f"{router.name}:{name.short}",
            )
            for family in () if config.shutdown else FAMILIES:
                for host, _ in (
                    config.ipv4
                    if family is IPV4
                    else (each for each, eui in config.ipv6.items() if not eui)
                ):
                    other = addresses.setdefault((config.vrf, family, host), here)
                    beside = link and addresses.setdefault((link, config.vlan, family, host), here)
                    if other != here:
                        yield Problem(
                            ERROR if beside not in (None, here) else WARNING,
                            router.name,
                            line_of(router, f"interface {name}", f"{family.keyword} address"),
                            f"{family.text(host)} is on both {other} and {here}",
                            "give one of them another address, unless it is meant as anycast",
                        )


def load_warnings(routers: Collection[Router], links: Collection[Link]) -> Iterator[str]:
    """One for each invalid line, and one for each kind of unsupported line."""
    for router in routers:
        kinds = defaultdict(list)
        for finding in (each for each in router.findings if each.cause):
            invalid = finding.line_class is LineClass.INVALID
            kinds[finding.line if invalid else tuple(finding.command.split()[:2])].append(finding)
        for first, *others in list(kinds.values())[:_MOST_OF_A_FILE]:
            problem = line_problem(router, first)
            more = f" (and {len(others)} more like it)" if others else ""
            yield f"{problem.place}: {problem.message}{more}; {problem.remedy}"
        if len(kinds) > _MOST_OF_A_FILE:
            yield f"{router.name}: and {len(kinds) - _MOST_OF_A_FILE} more; `iosim lint` lists them all"
    found = clashes(routers, links)
    for each in islice(found, _MOST_CLASHES):
        yield f"{each.place}: {each.message}; {each.remedy}"
    if next(found, None):
        yield "More hostnames or addresses are used twice; `iosim lint` lists them all"
