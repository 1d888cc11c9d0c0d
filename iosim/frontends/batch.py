"""`iosim exec` and `iosim run`."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from iosim.errors import ConvergenceError
from iosim.lab.api import start
from iosim.lab.console import Console, is_lab_command
from iosim.lab.files import decode_text, read_text
from iosim.lab.thread import LabThread
from iosim.router.loader import split_lines


@contextmanager
def opened(lab: str, seed: int) -> Iterator[LabThread]:
    thread = start(lab, seed)
    try:
        yield thread
    finally:
        thread.close()


def settle(thread: LabThread, *, cold: bool = False) -> bool:
    """Print the load's warnings and converge. A lab that never does can still be looked at."""
    for warning in thread.network.warnings:
        print(warning, file=sys.stderr)
    try:
        if not cold:
            thread.call(thread.timekeeper.converge)
    except ConvergenceError as error:
        print(f"iosim: {error}", file=sys.stderr)
        return False
    return True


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
                failed = thread.call(partial(console.execute, line)).failed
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
    console.write(f"{console.prompt}{line.replace(chr(3), '^C')}\n")
    if line.endswith("?") and not console.session.awaiting and not line.lstrip().startswith("!"):
        console.write(console.help(line[:-1]))
        return False
    return (await console.execute(line)).failed


def run_script(lab: str, seed: int, script: str, cold: bool) -> int:
    with opened(lab, seed) as thread:
        text = decode_text(sys.stdin.buffer.read()) if script == "-" else read_text(Path(script))
        ok, lines = settle(thread, cold=cold), split_lines(text)
        # Written from this thread, where a closed pipe can be handled.
        parts: list[str] = []
        transcript = Transcript(parts.append)
        first = next(iter(thread.network.routers.values()))
        console = Console(thread.timekeeper, first, transcript.write, transcript.log)
        for number, line in enumerate(lines, 1):
            failed = thread.call(partial(play, console, line))
            print("".join(parts), end="")
            parts.clear()
            if failed:
                ok = False
                print(f"{script}:{number}: '{line.strip()}' failed", file=sys.stderr)
    return 0 if ok else 1
