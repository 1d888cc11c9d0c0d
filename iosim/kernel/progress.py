"""How slow work says what it is doing, and learns that Ctrl-C was pressed.

Each request has a `Progress` of its own, so one user's Ctrl-C never stops another's command. Work
stops only where it asks, and it asks only where stopping leaves the lab whole.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


class Interrupted(Exception):
    """Ctrl-C."""


class Progress:
    """Whoever waits for the work reads and interrupts this, from another thread."""

    def __init__(self) -> None:
        self.interrupted = False
        self.stages: list[Callable[[], str]] = []

    def __str__(self) -> str:
        text = ", ".join(describe() for describe in tuple(self.stages)) or "working"
        return text[0].upper() + text[1:]


_current: ContextVar[Progress] = ContextVar("progress")


def current() -> Progress:
    return _current.get(None) or Progress()


@contextmanager
def reporting_to(progress: Progress) -> Iterator[None]:
    token = _current.set(progress)
    try:
        yield
    finally:
        _current.reset(token)


def stop_if_interrupted() -> None:
    if (progress := _current.get(None)) and progress.interrupted:
        raise Interrupted


@contextmanager
def stage(describe: Callable[[], str]) -> Iterator[None]:
    stages = current().stages
    stages.append(describe)
    try:
        yield
    finally:
        stages.remove(describe)


def counted(what: str, items: Collection[T]) -> Iterator[T]:
    """The items, reported as in `loading router 3 of 40`. The work may stop before any of them."""
    progress, number = current(), 0
    with stage(lambda: f"{what} {number} of {len(items)}"):
        for item in items:
            if progress.interrupted:
                raise Interrupted
            number += 1
            yield item


def stoppable(items: Iterable[T]) -> Iterator[T]:
    """The items, where it is not known how many there will be."""
    progress = current()
    for item in items:
        if progress.interrupted:
            raise Interrupted
        yield item
