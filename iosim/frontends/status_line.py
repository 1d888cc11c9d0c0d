"""A line on the terminal whenever a command has been silent for a second."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from iosim.kernel.progress import Progress, reporting_to

DELAY, INTERVAL = 1.0, 0.25


def status(progress: Progress, began: float) -> str:
    """It fits one row, since only that much can be drawn over."""
    text = f"{progress} ({time.monotonic() - began:.0f} s; Ctrl-C stops)"
    return text[: shutil.get_terminal_size().columns - 1]


class _Line:
    def __init__(self, terminal: TextIO, progress: Progress) -> None:
        self._terminal, self._progress = terminal, progress
        self._began = self._silent_since = time.monotonic()
        self._shown, self._drawing = "", threading.Lock()
        self.hidden = False

    def keep_fresh(self, done: threading.Event) -> None:
        while not done.wait(INTERVAL):
            with self._drawing:
                if not self.hidden and time.monotonic() - self._silent_since >= DELAY:
                    self._draw(status(self._progress, self._began))

    def _draw(self, text: str) -> None:
        self._terminal.write(f"\r{text.ljust(len(self._shown))}\r")
        self._terminal.flush()
        self._shown = text

    @contextmanager
    def erased(self) -> Iterator[None]:
        with self._drawing:
            if self._shown:
                self._draw("")
            yield
            self._silent_since = time.monotonic()

    def hide(self, hidden: bool) -> None:
        with self.erased():
            self.hidden = hidden


class _Sharing:
    """A standard stream that takes the line away before it writes."""

    def __init__(self, stream: TextIO, line: _Line) -> None:
        self._stream, self.line = stream, line
        self._is_file = stream.seekable() and not stream.isatty()  # a pipe may lead to the screen

    def write(self, text: str) -> int:
        with nullcontext() if self._is_file or not text else self.line.erased():
            return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def showing() -> Iterator[None]:
    """Around a whole command, so that no part of it can be slow in silence."""
    if not sys.stderr.isatty():
        yield
        return
    progress, done = Progress(), threading.Event()
    line = _Line(sys.stderr, progress)
    out, err = (cast(TextIO, _Sharing(each, line)) for each in (sys.stdout, sys.stderr))
    threading.Thread(target=line.keep_fresh, args=(done,), daemon=True).start()
    try:
        with reporting_to(progress), redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        line.hide(True)
        done.set()


@contextmanager
def hidden() -> Iterator[None]:
    """While iosim waits for a person, or for clients."""
    if not isinstance(stream := sys.stderr, _Sharing) or stream.line.hidden:
        yield
        return
    stream.line.hide(True)
    try:
        yield
    finally:
        stream.line.hide(False)
