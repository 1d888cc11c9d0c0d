"""A seat at the lab: a session on each router, one of them connected, and the `lab` commands."""

import inspect
import re
from collections.abc import Callable

from iosim.cli.dispatch import invoke
from iosim.cli.grammar import Mode
from iosim.cli.help import Choices, Context
from iosim.cli.parser import Failure, explain, parse
from iosim.cli.results import CommandError, Outcome
from iosim.cli.session import Session
from iosim.errors import IosimError
from iosim.lab.timekeeper import Interrupted, Timekeeper
from iosim.router.loader import HEADER
from iosim.router.router import Router

LAB = Mode("", "Lab commands", configures=False)
_LAB_WORD = re.compile(r"\s*(do\s+)?(?=lab(\s|$))", re.IGNORECASE)
_ENTERS_CONFIG = re.compile(r"\s*(en(a(b(le?)?)?)?|conf\w*(\s+t\w*)?)\s*$", re.IGNORECASE)


def is_lab_command(line: str) -> bool:
    return bool(_LAB_WORD.match(line))


class Console:
    def __init__(
        self,
        timekeeper: Timekeeper,
        router: Router,
        write: Callable[[str], None],
        log: Callable[[str], None] | None = None,
        *,
        interactive: bool = False,
    ) -> None:
        """`log` gets the connected router's log lines, and the lab's own remarks."""
        self.timekeeper, self.network = timekeeper, timekeeper.network
        self.write, self.log = write, log
        self.interactive = interactive
        self.waits_for_jobs = True
        self.router = router
        self._sessions: dict[Router, tuple[object, Session]] = {}
        self._deputy: Console | None = None
        self.connect(router)

    def connect(self, router: Router) -> None:
        if self.log:
            if self.log in self.router.consoles:
                self.router.consoles.remove(self.log)
            router.consoles.append(self.log)
        self.router = router

    @property
    def deputy(self) -> "Console":
        """A second seat, for commands that run later and must not disturb this one's mode."""
        if not self._deputy:
            self._deputy = Console(self.timekeeper, self.router, self.write)
            self._deputy.waits_for_jobs = False
        return self._deputy

    @property
    def session(self) -> Session:
        router = self.router
        config, session = self._sessions.get(router, (None, None))
        if not session or config is not router.config:  # a session does not outlive a power cut
            session = Session(router, self.write, interactive=self.interactive)
            self._sessions[router] = (router.config, session)
        return session

    @property
    def prompt(self) -> str:
        return self.session.prompt if self.router.host else f"{self.router.name}(off)#"

    async def execute(self, line: str) -> Outcome:
        session, router = self.session, self.router
        try:
            if not session.awaiting and (lab := _LAB_WORD.match(line)):
                session.logged_out = False
                return await self._lab_command(line, lab.end())
            if not router.host and line.strip() and not re.match(r"\s*(!|exit\b|quit\b)", line):
                raise CommandError(
                    f"% {router.name} is off; `lab power {router.name} on` starts it"
                )
            engine = self.timekeeper.engine
            configuring = bool(session.configurer)
            outcome = await engine.call(router.scheduler, lambda: session.execute(line))
            for remark in self.network.rewire(router) if configuring else ():
                if self.log:
                    self.log(f"% {remark}")
            if (job := session.job) and self.waits_for_jobs:
                try:
                    await self.timekeeper.finish(job)
                finally:
                    await engine.call(router.scheduler, job.cancel)
            return outcome
        except CommandError as error:
            self.write(f"{error}\n")
        except IosimError as error:
            self.write(f"% {str(error)[:1].upper()}{str(error)[1:]}\n")
        except Interrupted:
            self.timekeeper.clock.pace()
        return Outcome(failed=True)

    async def feed(self, line: str) -> Outcome:
        """A line of a config that may or may not begin with `configure terminal`, or `end` early."""
        session = self.session
        if not session.awaiting and not is_lab_command(line) and self.router.host:
            if HEADER.match(line) or (session.configurer and _ENTERS_CONFIG.match(line)):
                return Outcome()
            if not session.configurer and self.is_configuration(line):
                session.begin_configuring()
        return await self.execute(line)

    def is_configuration(self, line: str) -> bool:
        session = self.session
        return session.is_global_command(line) and not session.is_exec_command(line)

    async def _lab_command(self, line: str, offset: int) -> Outcome:
        match = parse(LAB, line, offset)
        if isinstance(match, Failure):
            self.write(explain(match, line, self.prompt))
            return Outcome(failed=True)
        try:
            result = invoke(match, self, self)
            self.session.show(await result if inspect.isawaitable(result) else result)
        finally:
            self.network.calendar.changes += 1
            self.timekeeper.clock.pace()
        return Outcome()

    def help(self, line: str) -> str:
        """What `?` prints."""
        listings = [choices.listing(self.prompt) for choices in self._choices(line)]
        return next((text for text in listings if not text.startswith("% Unrec")), listings[0])

    def complete(self, line: str) -> str | None:
        """What Tab makes of the line."""
        choices = next((each for each in self._choices(line) if each.fitting()), None)
        return choices.completion() if choices else None

    def _choices(self, line: str) -> list[Choices]:
        lab = _LAB_WORD.match(line)
        if lab and line[lab.end() + 3 :]:
            choices = Choices(Context(LAB, lab.end()), line)
            if {"ROUTER", "ROUTER:PORT"} & set(choices.values):
                choices.keywords |= self._names(ports="ROUTER:PORT" in choices.values)
            return [choices]
        every = self.session.choices(line)
        if len(line.split()) <= 1 and not line.lstrip()[-1:].isspace():
            every[0].keywords["lab"] = "Control the lab: its clock, links and routers"
        return every

    def _names(self, *, ports: bool) -> dict[str, str]:
        routers = self.network.routers.values()
        if ports:
            return {
                str(p): "" for router in routers for p in router.ports.values() if p.name.wirable
            }
        return dict.fromkeys(self.network.routers, "")
