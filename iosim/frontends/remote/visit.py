"""One remote user at one router, on the same console that the shell uses."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from iosim.cli.results import Outcome
from iosim.errors import LabError
from iosim.frontends.editor import Ending
from iosim.frontends.faults import describe_fault
from iosim.frontends.remote import limits
from iosim.frontends.remote.terminal import BREAKS, Terminal
from iosim.lab.console import Console
from iosim.lab.thread import LabThread
from iosim.router.banners import Banners
from iosim.router.router import User

T = TypeVar("T")
# The lab commands that change nothing and touch no file.
HARMLESS = frozenset(
    {"help", "show", "why", "why-not", "path", "trace", "lesson", "tasks", "hint", "check"}
)


class Seat(NamedTuple):
    """What a port leads to."""

    thread: LabThread
    router: str
    allowed: frozenset[str]

    def banner(self, kind: str) -> str:
        router = self.thread.network.routers.get(self.router)
        text = router.config.part(Banners).texts.get(kind) if router else None
        return f"{text}\n" if text else ""


class Visit:
    def __init__(self, seat: Seat, terminal: Terminal, user: User) -> None:
        self._seat, self._terminal, self._user = seat, terminal, user
        self._loop = asyncio.get_running_loop()
        self._output: deque[str] = deque()

    async def _in_lab(self, work: Callable[[], Awaitable[T]]) -> T:
        return await asyncio.wrap_future(self._seat.thread.submit(work))

    def _write(self, text: str) -> None:
        """Called in the lab's thread."""
        if not self._terminal.lost:
            self._output.append(text)

    def _log(self, line: str) -> None:
        if self._console.session.monitoring and not self._terminal.lost:
            self._loop.call_soon_threadsafe(self._terminal.interject, line)

    async def _arrive(self, interactive: bool) -> None:
        timekeeper = self._seat.thread.timekeeper
        self._router = router = timekeeper.network.router(self._seat.router)
        self._number = router.log_in(self._user)
        seat = timekeeper.new_seat(interactive, f"vty{self._number}", self._user.name)
        self._console = Console(timekeeper, router, self._write, self._log, seat=seat)
        self._console.allowed, self._console.waits_for_jobs = self._seat.allowed, False

    async def _leave(self) -> None:
        await self._console.cancel_job()
        self._console.end_configuring()
        self._console.disconnect()
        self._router.users.pop(self._number, None)

    async def run(self, command: str | None = None) -> int:
        """With a command, that alone. Returns an exit status."""
        try:
            await self._in_lab(partial(self._arrive, command is None))
        except LabError as error:
            self._terminal.write(f"% {error}\n")
            return 1
        try:
            if command is None:
                await self._converse()
                return 0
            self._console.session.length = 0
            return int(any([await self._execute(line) for line in command.splitlines()]))
        except (EOFError, LabError):
            return 0
        finally:
            with suppress(LabError):
                await self._in_lab(self._leave)

    async def _converse(self) -> None:
        terminal, console, text = self._terminal, self._console, ""
        terminal.write(f"{self._seat.banner('motd')}{self._seat.banner('exec')}\n")
        while not console.session.logged_out:
            is_command = not (console.session.awaiting or console.session.hides_input)
            complete = console.complete if is_command else None
            ending, line = await terminal.read(
                console.prompt, text, hidden=console.session.hides_input, complete=complete
            )
            text = line if ending is Ending.HELP else ""
            if ending is Ending.HELP:
                await self._finish(partial(console.ask, line))
            elif ending is Ending.ENTER or (ending is Ending.CTRL_Z and line.strip()):
                await self._execute(line)
            if ending in (Ending.CTRL_C, Ending.CTRL_Z):
                await self._in_lab(self._end_configuring)

    async def _end_configuring(self) -> None:
        self._console.end_configuring()

    async def _execute(self, line: str) -> bool:
        """True if it failed."""
        if len(line) > limits.LONGEST_LINE:
            self._terminal.write(f"% The line is longer than {limits.LONGEST_LINE} characters\n")
            return True
        outcome = await self._finish(partial(self._console.execute, line))
        return isinstance(outcome, Outcome) and outcome.failed

    async def _finish(self, work: Callable[[], Awaitable[object]]) -> object:
        """A ping goes on in the lab's own time, and holds up nobody else."""
        terminal, console = self._terminal, self._console
        try:
            outcome = await self._in_lab(work)
        except LabError:
            raise
        except Exception as error:
            self._output.append(f"% {describe_fault(error)}\n")
            outcome = Outcome(failed=True)
        session = console.session
        while True:
            is_done = not session.job or session.job.done or session is not console.session
            while self._output:
                await terminal.page(self._output.popleft(), session.length)
            if is_done:
                return outcome
            if terminal.lost or any(key in terminal.keys for key in BREAKS):
                terminal.keys.clear()
                await self._in_lab(console.cancel_job)
            await asyncio.sleep(0.02)
