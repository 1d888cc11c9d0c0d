"""Moves a lab's clock: by a duration, until it is quiet, one step, or in pace with the wall."""

import heapq
import math
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from functools import partial

import trio

from iosim.cli.results import Job
from iosim.errors import ConvergenceError
from iosim.kernel.clock import VirtualClock
from iosim.kernel.engine import Engine
from iosim.kernel.units import HOUR, MINUTE, SECOND, duration
from iosim.lab.network import Network
from iosim.lab.quiet import Forecast
from iosim.net.address import Prefix
from iosim.routing.rib import Rib

# Longer than the slowest timer that holds up a change: dampening, at an hour.
CONVERGENCE_LIMIT = 2 * HOUR
# Routes are watched for oscillation only once converging has taken suspiciously long.
_SUSPICIOUS_TIME, _SUSPICIOUS_WINDOWS = 5 * MINUTE, 20_000
_OSCILLATION = 40  # changes of one route on one router
_RECHECK = 5 * SECOND
_CATCH_UP_BUDGET = 0.05  # wall seconds, so that typing stays responsive at any speed


class Interrupted(Exception):
    """Ctrl-C."""


class Timekeeper:
    """Whoever runs the clock or touches a router holds `turn`."""

    def __init__(self, network: Network, clock: VirtualClock, nursery: trio.Nursery) -> None:
        self.network, self.clock = network, clock
        self.calendar = network.calendar
        self.engine = Engine(network.calendar, nursery)
        self.turn = trio.Lock()
        self.interrupted = False
        self.on_fault: Callable[[Exception], None] = lambda error: None
        self._agenda: list[tuple[int, int, Callable[[], Awaitable[None]]]] = []
        self._appointments = 0
        self._stirred = trio.Event()
        self._verdict = (-1, False)

    def at(self, time: int, action: Callable[[], Awaitable[None]]) -> None:
        self._appointments += 1
        heapq.heappush(self._agenda, (time, self._appointments, action))

    def interrupt(self) -> None:
        self.interrupted = True
        self.stir()

    def stir(self) -> None:
        """Wake whoever is waiting for something to happen."""
        self._stirred.set()
        self._stirred = trio.Event()

    @property
    def next_time(self) -> int | None:
        times = [self.calendar.next_time, *(time for time, _, _ in self._agenda[:1])]
        return min((time for time in times if time is not None), default=None)

    @property
    def was_quiet(self) -> bool:
        """As of the last look; safe to read from another thread."""
        return self._verdict[1]

    def is_quiet(self) -> bool:
        calendar = self.calendar
        if self._verdict[0] != calendar.changes:
            quiet = not calendar.outstanding and not any(self.coming_changes())
            self._verdict = (calendar.changes, quiet)
        return self._verdict[1]

    def coming_changes(self) -> Iterator[str]:
        return Forecast(self.network.routers).coming_changes()

    async def run(self, until: int, stop: Callable[[], bool] = bool) -> bool:
        """True if `stop` ended the run before `until`."""

        def stopped() -> bool:
            return self.interrupted or stop()

        while True:
            self.engine.lookahead = self.network.wiring.shortest_delay
            appointed = bool(self._agenda) and self._agenda[0][0] <= until
            if await self.engine.run(self._agenda[0][0] if appointed else until, stopped):
                if self.interrupted:
                    raise Interrupted
                return True
            if not appointed:
                return False
            await heapq.heappop(self._agenda)[2]()

    async def step(self, noticed: Callable[[], bool]) -> None:
        """Run events one at a time until something has been `noticed`."""
        limit = self.calendar.now + CONVERGENCE_LIMIT
        while not noticed() and (time := self.next_time) is not None and time < limit:
            if self.interrupted:
                raise Interrupted
            if time == self.calendar.next_time:
                await self.engine.step()
            else:
                self.calendar.now = time
                await heapq.heappop(self._agenda)[2]()
                return

    async def converge(self) -> None:
        start = self.calendar.now
        budget = iter(range(_SUSPICIOUS_WINDOWS, -1, -1))
        if await self._run_until_quiet(start + _SUSPICIOUS_TIME, lambda: not next(budget, 0)):
            return
        with self._counting_route_changes() as (changes, restless):
            if await self._run_until_quiet(start + CONVERGENCE_LIMIT, lambda: bool(restless)):
                return
        often = _OSCILLATION // 4 if restless else 4
        keys = sorted((k for k, n in changes.items() if n >= often), key=lambda k: k[1])
        prefixes = list(dict.fromkeys(rib.family.prefix_text(prefix) for rib, prefix in keys))
        listed = ", ".join([*prefixes[:10], *["..."] * (len(prefixes) > 10)])
        cause = f"these routes keep changing: {listed}" if prefixes else ""
        cause = cause or next(self.coming_changes(), "a protocol keeps starting over")
        elapsed = duration((self.calendar.now - start) // SECOND * SECOND)
        raise ConvergenceError(f"routing is not quiet after {elapsed}; {cause}", prefixes)

    async def _run_until_quiet(self, limit: int, give_up: Callable[[], bool]) -> bool:
        calendar, gave_up = self.calendar, False

        def look_again(seen: int) -> bool:
            nonlocal gave_up
            gave_up = give_up()
            return gave_up or (calendar.changes != seen and not calendar.outstanding)

        while not self.is_quiet():
            if gave_up or calendar.now >= limit:
                return False
            until = min(limit, calendar.now + _RECHECK)
            if not await self.run(until, partial(look_again, calendar.changes)):
                calendar.changes += 1  # a forecast can also go stale with time alone
        return True

    @contextmanager
    def _counting_route_changes(self) -> Iterator[tuple[Counter[tuple[Rib, Prefix]], list[Prefix]]]:
        changes: Counter[tuple[Rib, Prefix]] = Counter()
        restless: list[Prefix] = []

        def count(rib: Rib, prefix: Prefix, *_: object) -> None:
            changes[rib, prefix] += 1
            if changes[rib, prefix] == _OSCILLATION:
                restless.append(prefix)

        hosts = (router.host for router in self.network.routers.values() if router.host)
        listeners = [(rib, partial(count, rib)) for host in hosts for rib in host.tables]
        for rib, listener in listeners:
            rib.listeners.append(listener)
        try:
            yield changes, restless
        finally:
            for rib, listener in listeners:
                rib.listeners.remove(listener)

    async def finish(self, job: Job) -> None:
        """Wait for a job: in real time if the clock is running, and otherwise by running it."""
        while not job.done and self.clock.running:
            if self.interrupted:
                raise Interrupted
            self.stir()
            self.turn.release()
            try:
                await self._stirred.wait()
            finally:
                with trio.CancelScope(shield=True):
                    await self.turn.acquire()
        while not job.done and self.next_time is not None:
            await self.run(self.calendar.now + HOUR, lambda: job.done)

    async def catch_up(self) -> None:
        """Bring a running clock's network up to the wall clock."""
        if self.clock.running:
            deadline = self.clock.wall() + _CATCH_UP_BUDGET
            if await self.run(self.clock.due, lambda: self.clock.wall() > deadline):
                self.clock.pace()  # too fast for this machine: run as fast as it can
            self.is_quiet()

    async def pace(self) -> None:
        """Keep up with the wall clock while running, asleep between events."""
        while True:
            time = self.next_time if self.clock.running else None
            with trio.move_on_at(math.inf if time is None else time / SECOND):
                await self._stirred.wait()
            async with self.turn:
                try:
                    await self.catch_up()
                except Interrupted:
                    pass  # it is meant for a command, which will see it too
                except Exception as error:
                    self.on_fault(error)
            self.stir()
