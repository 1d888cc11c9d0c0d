"""A lab made again from its files and its history: to rewind, to grade, or to watch."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager

from iosim.kernel.clock import VirtualClock
from iosim.kernel.progress import stop_if_interrupted
from iosim.lab.console import Console
from iosim.lab.history import CANCEL, CONFIGURE, END, NOTE, Act, Moment, Point, Seat
from iosim.lab.network import Network
from iosim.lab.timekeeper import Timekeeper

Watcher = Callable[[Console, Act], None]


async def replay(
    timekeeper: Timekeeper,
    acts: Sequence[Act],
    end: Moment,
    write: Callable[[str], None] = lambda text: None,
    watch: Watcher | None = None,
) -> dict[Seat, Console]:
    """Nothing is written to disk, and no lab command runs but those that change the network."""
    network, consoles = timekeeper.network, dict[Seat, Console]()
    network.replaying = True
    with timekeeper.reporting("replaying", end.time):
        for act in acts:
            stop_if_interrupted()
            await timekeeper.go_to(act.moment)
            router = network.router(act.router)
            if act.seat not in consoles:
                consoles[act.seat] = Console(timekeeper, router, write, seat=act.seat)
            console = consoles[act.seat]
            console.waits_for_jobs = False
            console.connect(router)
            if watch:
                watch(console, act)
            await _repeat(console, act)
        await timekeeper.go_to(end)
    stop_if_interrupted()
    network.replaying = False
    return consoles


async def _repeat(console: Console, act: Act) -> None:
    if act.kind == CONFIGURE:
        console.begin_configuring()
    elif act.kind == END:
        console.end_configuring()
    elif act.kind == CANCEL:
        await console.cancel_job()
    elif act.kind != NOTE:
        await console.execute(act.text)


def _at_power_on(original: Timekeeper) -> Timekeeper:
    network = Network(
        original.network.files,
        original.network.seed,
        through_the_wire=original.network.through_the_wire,
    )
    timekeeper = Timekeeper(network, VirtualClock(network.calendar), original.nursery)
    timekeeper.start()
    return timekeeper


@asynccontextmanager
async def copy_of(
    original: Timekeeper, acts: Sequence[Act], moment: Moment
) -> AsyncIterator[Timekeeper]:
    """A lab as it was at that moment, to do with as one likes."""
    timekeeper = _at_power_on(original)
    try:
        await replay(timekeeper, acts, moment)
        timekeeper.network.read_only = True
        yield timekeeper
    finally:
        timekeeper.engine.close()


async def rewind(timekeeper: Timekeeper, point: Point) -> None:
    """If it is interrupted, nothing changes."""
    history, past = timekeeper.history, _at_power_on(timekeeper)
    try:
        history.stand_ins = await replay(past, history.acts[: point.acts], point.moment)
    except BaseException:
        past.engine.close()
        raise
    del history.acts[point.acts :]
    history.marks = {
        name: mark
        for name, mark in history.marks.items()
        if mark.acts <= point.acts and mark.moment.time <= point.moment.time
    }
    timekeeper.become(past)
