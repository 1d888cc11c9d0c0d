"""Looking at what policy would do: its hit counters stay put, and it says which entry decided."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Decision(NamedTuple):
    permit: bool
    subject: str  # such as `prefix-list P`
    entry: str  # as the config has it; empty if no entry matched
    exists: bool = True


DECISIONS: ContextVar[list[Decision] | None] = ContextVar("decisions", default=None)


@contextmanager
def observing() -> Iterator[list[Decision]]:
    decisions: list[Decision] = []
    token = DECISIONS.set(decisions)
    try:
        yield decisions
    finally:
        DECISIONS.reset(token)


def decided(permit: bool, subject: str, entry: str = "", exists: bool = True) -> bool:
    if (decisions := DECISIONS.get()) is not None:
        decisions.append(Decision(permit, subject, entry, exists))
    return permit
