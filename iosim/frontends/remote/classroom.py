"""The teacher's view: each pod's progress, and a shell that can move between pods."""

import asyncio
import re
from collections.abc import Callable, Iterator
from functools import partial

from iosim.frontends.editor import Ending, Entry
from iosim.frontends.screen import Screen
from iosim.frontends.shell import Shell
from iosim.lab.grading.judge import glance, judge, only_looks
from iosim.lab.history import NOTE
from iosim.lab.thread import LabThread

INTERVAL = 5.0
_POD = re.compile(r"\s*lab\s+(?:pods|pod\s+([0-9]{1,6}))\s*", re.I)


class Progress:
    """Checks that break a link are run only once all the others pass, since they need a copy."""

    def __init__(self, pods: list[LabThread]) -> None:
        self._pods, self.checks = pods, pods[0].network.manifest.checks
        self.passed = [0] * len(pods)
        self._judged: dict[int, tuple[object, int]] = {}

    async def _look(self, index: int) -> int:
        timekeeper = self._pods[index].timekeeper
        passed, looking = await glance(timekeeper, self.checks), sum(map(only_looks, self.checks))
        if passed < looking or looking == len(self.checks):
            return passed
        latest = next(
            (
                act
                for act in reversed(timekeeper.history.acts)
                if not act.looked and act.kind != NOTE
            ),
            None,
        )
        if index not in self._judged or self._judged[index][0] is not latest:
            self._judged[index] = (
                latest,
                sum(each.passed for each in await judge(timekeeper, self.checks)),
            )
        return self._judged[index][1]

    async def follow(self, announce: Callable[[str], None]) -> None:
        first = True
        while self.checks:
            for index, pod in enumerate(self._pods):
                before, self.passed[index] = (
                    self.passed[index],
                    await asyncio.wrap_future(pod.submit(partial(self._look, index))),
                )
                if first or before != self.passed[index]:
                    announce(self._row(index))
                await asyncio.sleep(0 if first else INTERVAL / len(self._pods))
            first = False

    def _row(self, index: int) -> str:
        passed, total = self.passed[index], len(self.checks)
        users = sum(len(router.users) for router in self._pods[index].network.routers.values())
        checks = f"[{'#' * passed:{total}}] {passed}/{total} checks, " * bool(total)
        return f"Pod {index + 1:3}: {checks}{users} logged in"

    def table(self) -> Iterator[str]:
        return map(self._row, range(len(self._pods)))


class TeacherShell(Shell):
    def __init__(self, pods: list[LabThread], screen: Screen, progress: Progress) -> None:
        super().__init__(pods[0], screen)
        self._pods, self._progress = pods, progress

    def announce(self, text: str) -> None:
        self._post(True, text)

    def _greet(self) -> None:
        self._screen.write(
            "This is your own console. `lab pods` shows progress, "
            "`lab pod N` moves to a pod, and `exit` stops serving.\n\n"
        )

    def _status(self) -> str:
        done = sum(each == len(self._progress.checks) for each in self._progress.passed)
        finished = f" | {done}/{len(self._pods)} pods done" * bool(self._progress.checks)
        return f"{super()._status()} | pod {self._pods.index(self._thread) + 1}{finished}"

    def _threads(self) -> list[LabThread]:
        return self._pods

    async def _act(self, entry: Entry) -> str | None:
        session = self._console.session
        if entry == (Ending.CTRL_C, "") and not (session.configurer or session.awaiting):
            return await super()._act(Entry(Ending.CTRL_D, ""))
        if entry.ending is not Ending.ENTER or not (found := _POD.fullmatch(entry.text)):
            return await super()._act(entry)
        if not found[1]:
            await self._screen.page("".join(f"{row}\n" for row in self._progress.table()), None)
        elif 1 <= int(found[1]) <= len(self._pods):
            self.attach(self._pods[int(found[1]) - 1])
        else:
            self._screen.write(f"% The pods are 1 to {len(self._pods)}\n")
        return ""
