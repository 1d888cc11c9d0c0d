"""`iosim serve`."""

import asyncio
import ipaddress
import os
import secrets
import signal
import sys
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, ExitStack, suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from iosim.errors import LabError
from iosim.frontends.batch import converge_or_say, is_terminal, opened, settle
from iosim.frontends.faults import describe_fault
from iosim.frontends.remote.classroom import Progress, TeacherShell
from iosim.frontends.remote.limits import Gate
from iosim.frontends.remote.telnet import TelnetConnection
from iosim.frontends.remote.visit import HARMLESS, Seat
from iosim.frontends.shell import full_screen
from iosim.lab.console import LAB
from iosim.lab.files import locate
from iosim.lab.thread import LabThread

TELNET, SSH = 2301, 22001
MOST_PODS = 200
_Listen = Callable[[Seat, int], Awaitable[Any]]


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _default_key() -> Path:
    folder = (
        os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA") or Path.home() / ".config"
    )
    return Path(folder) / "iosim" / "ssh_host_key"


def _allowed(names: str) -> frozenset[str]:
    verbs, asked = (
        {command.text.split()[1] for command in LAB.commands},
        {each.strip() for each in names.split(",") if each.strip()},
    )
    if unknown := asked - verbs - HARMLESS:
        raise LabError(f"--allow: there is no `lab {min(unknown)}`")
    return HARMLESS | asked


def _first_ports(telnet: int | None, ssh: int | None) -> dict[str, int]:
    has_ssh, missing = (
        find_spec("asyncssh"),
        "SSH needs the package asyncssh: install iosim with its [ssh] extra",
    )
    if ssh is not None and not has_ssh:
        raise LabError(missing)
    if telnet is None and ssh is None:
        telnet, ssh = TELNET, SSH if has_ssh else None
        print(f"{missing}\n" * (not has_ssh), end="", file=sys.stderr)
    return {kind: port for kind, port in (("Telnet", telnet), ("SSH", ssh)) if port is not None}


def serve(
    lab: str,
    seed: int,
    telnet: int | None,
    ssh: int | None,
    host: str,
    user: str,
    pods: int,
    allow: str,
    host_key: str | None,
) -> int:
    if not 1 <= pods <= MOST_PODS:
        raise LabError(f"--pods must be 1 to {MOST_PODS}")
    files, allowed, ports = locate(lab), _allowed(allow), _first_ports(telnet, ssh)
    gate = Gate(
        user,
        os.environ.get("IOSIM_PASSWORD") or secrets.token_urlsafe(12),
        guards_telnet=not _is_loopback(host),
    )
    with ExitStack() as stack:
        threads = [
            stack.enter_context(opened(files.for_pod(n + 1) if pods > 1 else files, seed))
            for n in range(pods)
        ]
        for thread in threads:
            settle(thread) if thread is threads[0] else converge_or_say(thread)
        server = _Server(
            threads, allowed, host, ports, gate, Path(host_key) if host_key else _default_key()
        )
        with suppress(KeyboardInterrupt):
            asyncio.run(server.run())
    return 0


class _Server:
    def __init__(
        self,
        pods: list[LabThread],
        allowed: frozenset[str],
        host: str,
        ports: dict[str, int],
        gate: Gate,
        key: Path,
    ) -> None:
        self._pods, self._host, self._ports, self._gate, self._key = pods, host, ports, gate, key
        self._seats = [Seat(pod, name, allowed) for pod in pods for name in pod.network.routers]
        self._tasks: set[asyncio.Task[None]] = set()

    def _listener(self, kind: str) -> _Listen:
        if kind == "Telnet":
            loop = asyncio.get_running_loop()
            return lambda seat, port: loop.create_server(
                partial(TelnetConnection, seat, port, self._gate, self._tasks), self._host, port
            )
        from iosim.frontends.remote import ssh

        key = ssh.host_key(self._key)
        return lambda seat, port: ssh.listen(seat, self._host, port, self._gate, key, self._tasks)

    async def _open(self, stack: AsyncExitStack) -> None:
        for kind, first in self._ports.items():
            if not 1 <= first <= 65536 - len(self._seats):
                raise LabError(
                    f"--{kind.lower()} {first}: {len(self._seats)} ports from there must lie within 1 to 65535"
                )
            listen = self._listener(kind)
            for port, seat in enumerate(self._seats, first):
                try:
                    stack.callback((await listen(seat, port)).close)
                except OSError as error:
                    cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error
                    raise LabError(
                        f"cannot listen on {self._host} port {port}: {cause}; choose others with --{kind.lower()} PORT"
                    ) from None

    def _table(self) -> Iterator[str]:
        width, several = max(6, *(len(seat.router) for seat in self._seats)), len(self._pods) > 1
        yield f"Listening on {self._host}."
        yield (
            "Pod  " * several
            + f"{'Router':{width}}"
            + "".join(f"  {kind:>6}" for kind in self._ports)
        )
        for index, seat in enumerate(self._seats):
            pod = f"{self._pods.index(seat.thread) + 1:3}  " * several
            yield f"{pod}{seat.router:{width}}" + "".join(
                f"  {first + index:6}" for first in self._ports.values()
            )
        if "SSH" in self._ports or self._gate.guards_telnet:
            password = (
                "from IOSIM_PASSWORD" if os.environ.get("IOSIM_PASSWORD") else self._gate.password
            )
            yield f"User {self._gate.user}, password {password}" + " (telnet asks for neither)" * (
                "Telnet" in self._ports and not self._gate.guards_telnet
            )

    async def run(self) -> None:
        async with AsyncExitStack() as stack:
            await self._open(stack)
            for pod in self._pods:
                pod.timekeeper.on_fault = lambda error: print(
                    describe_fault(error), file=sys.stderr
                )
                await asyncio.wrap_future(pod.submit(partial(_start_clock, pod)))
            progress, announce, stopped = (
                Progress(self._pods),
                partial(print, flush=True),
                asyncio.Event(),
            )
            waits = [asyncio.create_task(stopped.wait())]
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
            print(*self._table(), sep="\n", flush=True)
            if is_terminal():
                shell = TeacherShell(self._pods, stack.enter_context(full_screen()), progress)
                waits.append(asyncio.create_task(shell.run()))  # type: ignore[arg-type]
                announce = partial(shell.announce)
            self._tasks.add(asyncio.create_task(progress.follow(announce)))
            try:
                for finished in (await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED))[0]:
                    finished.result()
            finally:
                for task in (tasks := [*waits, *self._tasks]):
                    task.cancel()
                await asyncio.wait(tasks, timeout=5)
                for pod in self._pods:  # before the loop that they post to
                    pod.close()


async def _start_clock(pod: LabThread) -> None:
    pod.timekeeper.clock.pace(running=True)
