"""A line on the terminal for whatever takes more than a second."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY, _INTERVAL = 1.0, 0.25


@contextmanager
def showing(status: Callable[[], str]) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        shown = ""
        while not done.wait(_INTERVAL if shown else DELAY):
            shown = status().ljust(len(shown))
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)
        print(f"\r{' ' * len(shown)}\r" * bool(shown), end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=tick, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield
    finally:
        done.set()
        if thread.ident:
            thread.join()


def bar(done: int, total: int) -> str:
    return f"[{'#' * (30 * done // total):30}] {done}/{total}"
