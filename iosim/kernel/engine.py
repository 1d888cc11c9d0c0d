"""Runs the calendar: one trio task for each router, woken with a batch of due events.

Nothing that one router does can reach another sooner than `lookahead`, the shortest link delay.
So all events in a window of that length can be handed out at once, and the order in which trio
then runs the tasks (which it shuffles on purpose) cannot matter.
"""

import heapq
from collections.abc import Callable
from typing import TypeVar

import trio

from iosim.kernel.calendar import Calendar, Scheduler
from iosim.kernel.units import MILLISECOND

T = TypeVar("T")


class Engine:
    def __init__(self, calendar: Calendar, nursery: trio.Nursery) -> None:
        self.calendar = calendar
        self.lookahead = MILLISECOND
        self._nursery = nursery
        self._parked: dict[Scheduler, trio.lowlevel.ParkingLot] = {}
        self._all_done = trio.lowlevel.ParkingLot()
        self._scopes: list[trio.CancelScope] = []
        self._busy = 0
        self._window_end = 0
        self._reached = 0
        self._failure: Exception | None = None

    async def spawn(self, scheduler: Scheduler, name: str) -> None:
        await self._nursery.start(self._router_task, scheduler, name=name)

    def close(self) -> None:
        for scope in self._scopes:
            scope.cancel()

    async def run(self, until: int, stop: Callable[[], bool] = bool) -> bool:
        """Run every event up to and including `until`. True if `stop` ended the run first."""
        events = self.calendar.events
        while not stop():
            if not events or events[0][0] > until:
                self.calendar.now = max(self.calendar.now, until)
                return False
            window_end = min(events[0][0] + self.lookahead, until + 1)
            woken = []
            while events and events[0][0] < window_end:
                event = heapq.heappop(events)
                owner = event[3]
                if not owner.batch:
                    woken.append(owner)
                owner.batch.append(event)  # popped in order, so already a heap
            await self._wake(woken, window_end)
        return True

    async def step(self) -> None:
        """Run the next event alone."""
        event = heapq.heappop(self.calendar.events)
        event[3].batch.append(event)
        await self._wake([event[3]], window_end=0)

    async def call(self, scheduler: Scheduler, action: Callable[[], T]) -> T:
        """Run `action` now, in the task of the router that owns `scheduler`."""
        result: list[T] = []
        now = self.calendar.now
        scheduler.batch.append((now, 0, 0, scheduler, lambda _: result.append(action()), 0, False))
        await self._wake([scheduler], window_end=0)
        return result[0]

    async def _wake(self, routers: list[Scheduler], window_end: int) -> None:
        self._window_end, self._reached = window_end, self.calendar.now
        self._busy = len(routers)
        for scheduler in routers:
            self._parked[scheduler].unpark()
        await self._all_done.park()
        self.calendar.now = self._reached
        if failure := self._failure:
            self._failure = None
            raise failure

    async def _router_task(
        self, scheduler: Scheduler, task_status: trio.TaskStatus[None] = trio.TASK_STATUS_IGNORED
    ) -> None:
        idle = self._parked[scheduler] = trio.lowlevel.ParkingLot()
        with trio.CancelScope() as scope:
            self._scopes.append(scope)
            task_status.started()
            await self._serve(scheduler, idle)

    async def _serve(self, scheduler: Scheduler, idle: trio.lowlevel.ParkingLot) -> None:
        while True:
            await idle.park()
            try:
                self._reached = max(self._reached, scheduler.run_batch(self._window_end))
            except Exception as error:
                # Raised to whoever is running the clock, so one fault does not end the lab.
                self._failure = error
            self._busy -= 1
            if not self._busy:
                self._all_done.unpark()
