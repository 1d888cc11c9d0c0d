"""Opening a lab, and the commands that type into one: `shell`, `exec`, `run` and `replay`."""

import json
import sys
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from iosim.config.cleaning import split_lines
from iosim.errors import ConvergenceError, IosimError
from iosim.frontends import progress
from iosim.frontends.faults import describe_fault
from iosim.kernel.units import stopwatch
from iosim.lab import sessions
from iosim.lab.api import start
from iosim.lab.console import Console, is_lab_command
from iosim.lab.files import LabFiles, decode_text, read_text
from iosim.lab.history import CANCEL, CONFIGURE, END, Act
from iosim.lab.replay import replay
from iosim.lab.report import summary
from iosim.lab.thread import LabThread
from iosim.router.router import Router
from iosim.version import VERSION

T = TypeVar("T")


@contextmanager
def opened(lab: str | LabFiles, seed: int) -> Iterator[LabThread]:
    began = time.monotonic()
    with progress.showing(lambda: f"Loading, for {time.monotonic() - began:.0f} s"):
        thread = start(lab, seed)
    try:
        yield thread
    finally:
        thread.close()


def _watched(thread: LabThread, work: Callable[[], Awaitable[T]]) -> T:
    with progress.showing(lambda: f"Running; the time is {stopwatch(thread.network.calendar.now)}"):
        return thread.call(work)


def converge(thread: LabThread) -> None:
    _watched(thread, thread.timekeeper.converge)


def converge_or_say(thread: LabThread) -> bool:
    """A lab that never converges can still be looked at."""
    try:
        converge(thread)
    except ConvergenceError as error:
        print(f"iosim: {error}", file=sys.stderr)
        return False
    return True


def settle(thread: LabThread, *, cold: bool = False) -> bool:
    network = thread.network
    for warning in [*network.warnings, summary(network.routers.values(), network.wiring.links)]:
        print(warning, file=sys.stderr)
    return cold or converge_or_say(thread)


def _failed(thread: LabThread, work: Callable[[], Awaitable[bool]]) -> bool:
    """A fault of ours in one command does not stop the next."""
    try:
        return _watched(thread, work)
    except IosimError:
        raise
    except Exception as error:
        print(f"iosim: {describe_fault(error, thread.timekeeper)}", file=sys.stderr)
        return True


async def _fails(console: Console, line: str) -> bool:
    return (await console.execute(line)).failed


def is_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def shell(lab: str, seed: int, cold: bool) -> int:
    if not is_terminal():
        return run_script(lab, seed, "-", cold)
    from iosim.frontends import shell

    with opened(lab, seed) as thread:
        try:
            settle(thread, cold=cold)
        except KeyboardInterrupt:
            print("Stopped before routing was quiet.", file=sys.stderr)
        return shell.run(thread)


def execute(lab: str, seed: int, lines: list[str], names: list[str] | None, as_json: bool) -> int:
    with opened(lab, seed) as thread:
        network = thread.network
        routers = [network.router(name) for name in names or network.routers]
        ok = settle(thread)
        output: list[str] = []
        console = Console(thread.timekeeper, routers[0], output.append)
        results = []
        for line in (line for text in lines for line in split_lines(text)):
            for router in routers[:1] if is_lab_command(line) else routers:
                console.connect(router)
                prompt = console.prompt
                failed = _failed(thread, partial(_fails, console, line))
                text = "".join(output)
                output.clear()
                ok = ok and not failed
                results.append(
                    {"router": router.name, "command": line, "output": text, "ok": not failed}
                )
                # A caret points into the line, so a failed line is shown even when it is the only one.
                echo = f"{prompt}{line}\n" if len(routers) * len(lines) > 1 or failed else ""
                if not as_json:
                    print(echo + text, end="")
                if failed:
                    print(f"iosim: '{line}' failed on {router.name}", file=sys.stderr)
    if as_json:
        print(json.dumps(results, indent=2))
    return 0 if ok else 1


class Transcript:
    """Writes a session as a terminal would show it, with log lines on lines of their own."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._in_mid_line = False

    def write(self, text: str) -> None:
        if text:
            self._write(text)
            self._in_mid_line = not text.endswith("\n")

    def log(self, line: str) -> None:
        self.write("\n" * self._in_mid_line + f"{line}\n")


async def play(console: Console, line: str) -> bool:
    """Type a line, with its echo. True if it failed."""
    console.write(f"{console.prompt}{line}\n")
    if line.endswith("?") and not console.session.awaiting and not line.lstrip().startswith("!"):
        await console.ask(line[:-1])
        return False
    return (await console.execute(line)).failed


def run_script(lab: str, seed: int, script: str, cold: bool) -> int:
    with opened(lab, seed) as thread:
        notes: list[str] = []
        text = (
            decode_text(sys.stdin.buffer.read())
            if script == "-"
            else read_text(Path(script), notes)
        )
        for note in notes:
            print(note, file=sys.stderr)
        ok, lines = settle(thread, cold=cold), split_lines(text)
        # Written from this thread, where a closed pipe can be handled.
        parts: list[str] = []
        transcript = Transcript(parts.append)
        first = next(iter(thread.network.routers.values()))
        console = Console(thread.timekeeper, first, transcript.write, transcript.log)
        for number, line in enumerate(lines, 1):
            failed = _failed(thread, partial(play, console, line))
            print("".join(parts), end="")
            parts.clear()
            if failed:
                ok = False
                print(f"{script}:{number}: '{line.strip()}' failed", file=sys.stderr)
    return 0 if ok else 1


def replay_session(session: str, shell: bool) -> int:
    saved, parts = sessions.read(Path(session)), list[str]()
    if saved.version != VERSION:
        print(
            f"iosim: saved by iosim {saved.version}; timings may differ in {VERSION}",
            file=sys.stderr,
        )
    transcript, heard = Transcript(parts.append), list[Router]()

    def watch(console: Console, act: Act) -> None:
        """Log lines are those of the router that was typed on last."""
        while heard:
            heard.pop().consoles.remove(transcript.log)
        heard.append(console.router)
        console.router.consoles.append(transcript.log)
        text = {CONFIGURE: "configure terminal", END: "end", CANCEL: "^C"}.get(act.kind, act.text)
        typed = "" if console.session.hides_input else text
        transcript.log(f"[{stopwatch(act.moment.time)}] {console.prompt}{typed}")

    with opened(saved.files, saved.seed) as thread:
        timekeeper, acts = thread.timekeeper, saved.history.acts
        try:
            _watched(thread, lambda: replay(timekeeper, acts, saved.end, transcript.write, watch))
        finally:
            print("".join(parts), end="")
        if not (shell and is_terminal()):
            return 0
        from iosim.frontends.shell import run

        timekeeper.history = saved.history
        return run(thread)
