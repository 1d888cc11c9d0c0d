"""Running a lab's checks on copies of it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractAsyncContextManager, suppress
from typing import NamedTuple

from iosim.cli.regex import Regex
from iosim.errors import ConvergenceError, LabError
from iosim.kernel.units import duration
from iosim.lab.console import Console
from iosim.lab.explain.evidence import owners
from iosim.lab.explain.path import there_and_back
from iosim.lab.explain.sessions import verdicts
from iosim.lab.grading.checks import Check
from iosim.lab.replay import copy_of
from iosim.lab.timekeeper import Timekeeper
from iosim.net.arguments import any_address, any_prefix
from iosim.router.router import Router
from iosim.routing.policy.observing import observing
from iosim.routing.route import Route


class Result(NamedTuple):
    name: str
    passed: bool
    points: int
    expected: str
    found: str
    hint: str


def expectation(check: Check) -> str:
    option, options = check.option, check.options

    def clause(key: str, words: str) -> str:
        return f" {words} {' and '.join(options[key])}".rstrip() if key in options else ""

    text = {
        "neighbor": f"has {option('protocol').upper() or 'a session'} up with {check.subject}",
        "route": f"has a route to "
        f"{check.subject}{clause('protocol', 'from')}{clause('via', 'via')}"
        f"{clause('metric', 'with metric')}{clause('distance', 'at distance')}",
        "no-route": f"has no route to {check.subject}",
        "ping": f"can ping {check.subject}{clause('source', 'from')}",
        "path": f"reaches {check.subject}{clause('through', 'through')}{clause('avoids', 'avoiding')}",
        "command": f"prints, for `{check.subject}`,{clause('matches', 'a match for')}{clause('lacks', 'no match for')}",
    }[check.kind]
    after = (
        f" {f'within {duration(check.within)} of' if check.within is not None else 'after'} "
        f"`{'; '.join(check.after)}`"
    )
    return f"{check.router} {text}{after * bool(check.after)}"


class _Examiner:
    """Each method returns what is wrong, or nothing."""

    def __init__(self, timekeeper: Timekeeper, check: Check) -> None:
        self.timekeeper, self.network, self.check = timekeeper, timekeeper.network, check
        self._output: list[str] = []

    @property
    def router(self) -> Router:
        return self.network.router(self.check.router)

    async def type(self, line: str) -> str:
        console = Console(self.timekeeper, self.router, self._output.append)
        console.records = False
        self._output.clear()
        if (await console.execute(line)).failed:
            raise LabError(f"`{line}` failed: {' '.join(''.join(self._output).split())}")
        return "".join(self._output)

    async def fault(self) -> str:
        if not self.router.host:
            return f"{self.router.name} is off"
        if self.check.kind == "command":
            return await self._command()
        tests: dict[str, Callable[[], str]] = {
            "neighbor": self._neighbor,
            "route": self._route,
            "no-route": self._no_route,
        }
        return tests.get(self.check.kind, self._path)()

    def _neighbor(self) -> str:
        wanted, address = self.check.option("protocol").upper(), any_address(self.check.subject)[1]
        found = [
            each
            for each in verdicts(self.network, self.router)
            if address in each.addresses and each.protocol.upper().startswith(wanted)
        ]
        return "" if any(not each.cause for each in found) else "it is not up"

    def _found_route(self) -> Route | None:
        assert self.router.host
        family, prefix = any_prefix(self.check.subject)
        return self.router.host.tables(self.check.vrf, family).routes.get(prefix)

    def _describe(self, route: Route) -> str:
        family = any_prefix(self.check.subject)[0]
        hops = " and ".join(
            family.text(hop.address) if hop.address else str(hop.interface)
            for hop in route.next_hops
        )
        return f"a route from {route.source} via {hops} with metric {route.metric} at distance {route.distance}"

    def _no_route(self) -> str:
        return self._describe(route) if (route := self._found_route()) else ""

    def _route(self) -> str:
        check, family = self.check, any_prefix(self.check.subject)[0]
        if not (route := self._found_route()):
            return "no route"
        # A next hop answers to its address, to its router's name, and to the interface it leaves by.
        names = [
            {
                family.text(hop.address or 0),
                str(hop.interface).upper(),
                *(
                    end.router.name.upper()
                    for end in owners(self.network, family, hop.address or 0)
                ),
            }
            for hop in route.next_hops
        ]
        via = {each.upper() for each in check.options.get("via", ())}
        wrong_way = via and not (all(each & via for each in names) and via <= set().union(*names))
        facts = {
            "metric": route.metric,
            "distance": route.distance,
            "protocol": route.source.protocol,
        }
        wrong = any(
            check.option(key).lower() not in ("", str(value)) for key, value in facts.items()
        )
        return self._describe(route) if wrong_way or wrong else ""

    def _path(self) -> str:
        check, (family, address), host = (
            self.check,
            any_address(self.check.subject),
            self.router.host,
        )
        source = any_address(check.option("source"))[1] if check.option("source") else None
        if host and source and not host.ip.forwarding.owner(check.vrf, family, source):
            return f"no interface that is up has {check.option('source')}"
        _, there, back = there_and_back(
            self.network, self.router, check.vrf, family, address, source
        )
        for way, branches in (("there", there), ("back", back if check.kind == "ping" else [])):
            if lost := next((each for each in branches if each.fault), None):
                return f"on the way {way}, it is lost at {lost.last.name}"
        through, avoids = (
            {self.network.router(name) for name in check.options.get(key, ())}
            for key in ("through", "avoids")
        )
        astray = (
            each.routers
            for each in there
            if not through <= set(each.routers) or avoids & set(each.routers)
        )
        return " -> ".join(router.name for router in next(astray, ()))

    async def _command(self) -> str:
        lines = (await self.type(self.check.subject)).splitlines()
        for pattern in self.check.options.get("lacks", ()):
            if line := next(filter(Regex(pattern).search, lines), None):
                return f"the line `{line.strip()}`"
        missing = (
            each
            for each in self.check.options.get("matches", ())
            if not any(map(Regex(each).search, lines))
        )
        return next((f"no line that matches {each}" for each in missing), "")


async def _examine(timekeeper: Timekeeper, check: Check) -> str:
    examiner = _Examiner(timekeeper, check)
    for fault in check.after:
        await examiner.type(f"lab {fault}")
    if check.within is not None:
        await timekeeper.run(timekeeper.calendar.now + check.within)
    elif check.after:
        await timekeeper.converge()
    return await examiner.fault()


def _result(check: Check, found: str) -> Result:
    ask = {"neighbor": "lab why-not", "ping": "lab path", "path": "lab path", "command": ""}.get(
        check.kind, "lab why"
    )
    source = f" source {check.option('source')}" * bool(check.option("source"))
    hint = (
        f"on {check.router}: {f'{ask} {check.subject}{source}'.strip()}"
        + f", after `lab {'; lab '.join(check.after)}`" * bool(check.after)
    )
    return Result(
        check.name or expectation(check),
        not found,
        check.points,
        expectation(check),
        found,
        hint if found else "",
    )


async def glance(timekeeper: Timekeeper, checks: list[Check]) -> int:
    """How many of the checks that only look pass in the lab itself, as it is this instant."""
    passed = 0
    for check in filter(only_looks, checks):
        with suppress(LabError), observing():
            passed += not await _Examiner(timekeeper, check).fault()
    return passed


def only_looks(check: Check) -> bool:
    return not check.after and (check.kind != "command" or check.subject.startswith("show "))


async def judge(original: Timekeeper, checks: list[Check]) -> list[Result]:
    """The lab goes on meanwhile, so its turn must be held."""
    acts, moment = list(original.history.acts), original.moment
    async with original.out_of_turn(), original.grading:
        return await _judge(lambda: copy_of(original, acts, moment), checks)


async def _judge(
    copy: Callable[[], AbstractAsyncContextManager[Timekeeper]], checks: list[Check]
) -> list[Result]:
    """Checks that break something each get a copy of their own."""
    found: dict[int, str] = {}
    plain = [index for index, check in enumerate(checks) if not check.after]
    for group in [plain] * bool(plain) + [
        [index] for index, check in enumerate(checks) if check.after
    ]:
        async with copy() as timekeeper:
            try:
                await timekeeper.converge()
            except ConvergenceError as error:
                return [_result(check, str(error)) for check in checks]
            for index in group:
                try:
                    found[index] = await _examine(timekeeper, checks[index])
                except (LabError, ConvergenceError) as error:
                    found[index] = str(error)
    return [_result(check, found[index]) for index, check in enumerate(checks)]


def report(results: list[Result]) -> Iterator[str]:
    for result in results:
        yield f"{'PASS' if result.passed else 'FAIL'}  {result.name}"
        if not result.passed:
            yield from [f"      expected: {result.expected}"] * (result.expected != result.name)
            yield from (f"      found: {result.found}", f"      ask {result.hint}")
    earned, most = (
        sum(each.points for each in results if each.passed or every) for every in (False, True)
    )
    yield f"{sum(each.passed for each in results)} of {len(results)} checks pass: {earned}/{most} points."
